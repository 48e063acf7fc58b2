"""Measure a plan again on the streets, from its coordinates alone and none of the solver's sums."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ssrp_core.base.units import MILE_M, UNITS, count
from ssrp_core.errors import VerificationError
from ssrp_core.model import DepotLeg, Plan, PlannedStudent, Route, Stop, Student
from ssrp_core.settings.vehicles import TAXI
from ssrp_core.streets.driving import Leg
from ssrp_core.streets.paths import drives_to, paths_from
from ssrp_core.streets.school_map import SchoolMap

AT_THE_DOOR_M = 25.0  # a stop this near along the street serves as the door
_ROUNDING = 1e-3  # metres, seconds or dollars


class _Breach(str):
    """A fault that is a broken limit, truly stated."""


class _Unusual(str):
    """A fault in a plan of SSRP's, though a district's own routes are free to have it."""


def verify(plan: Plan, students: Sequence[Student], roads: SchoolMap) -> None:
    """Raise unless the plan accounts for these students, keeps its limits and tells the truth."""
    _withhold(plan, faults(plan, students, roads))


def _withhold(plan: Plan, found: list[str]) -> None:
    if found:
        raise VerificationError(
            f"The plan for {plan.school.name} failed its check on the streets, so it is withheld: "
            f"{'; '.join(found[:3])}. This is a fault in SSRP. Try another seed, and report it."
        )


def breaches(plan: Plan, students: Sequence[Student], roads: SchoolMap) -> tuple[str, ...]:
    """The limits that given routes break. Raises if the plan misstates anything."""
    found = faults(plan, students, roads)
    _withhold(plan, [f for f in found if not isinstance(f, _Breach | _Unusual)])
    return tuple(str(fault) for fault in found if isinstance(fault, _Breach))


def faults(plan: Plan, students: Sequence[Student], roads: SchoolMap) -> list[str]:
    if found := list(_accounting(plan, students)):
        return found
    by_id = {student.id: student for student in plan.students}
    found += _fleet_faults(plan, by_id)
    for route in plan.routes:
        found += _route_faults(plan, route, by_id, roads)
    return [*found, *_zone_faults(plan, roads), *_cost_faults(plan, roads)]


def _accounting(plan: Plan, students: Sequence[Student]) -> Iterator[str]:
    listed = Counter(student.id for student in plan.students)
    if listed != Counter({student.id: 1 for student in students}):
        yield "the plan's students are not the school's, once each"
    boardings = Counter(i for route in plan.routes for stop in route.stops for i in stop.students)
    yield from (f"student {i} boards but is not listed" for i in boardings if i not in listed)
    for student in plan.students:
        if boardings[student.id] != (student.mode == "bus"):
            yield f"student {student.id} ({student.mode}) boards {boardings[student.id]} times"
        if student.mode != "bus" and not student.reason:
            yield f"student {student.id} has no bus and no reason"
        if student.mode != "unserved" and student.problem is not None:
            yield f"student {student.id} is planned from a row that cannot be used"


def _fleet_faults(plan: Plan, students: dict[str, PlannedStudent]) -> Iterator[str]:
    if plan.settings.max_buses is not None and len(plan.routes) > plan.settings.max_buses:
        yield _Breach(f"{len(plan.routes)} buses are more than the fleet has")
    for bus, used in Counter(map(plan.bus_of, plan.routes)).items():
        if bus.count is not None and used > bus.count:
            yield _Breach(f"The plan uses {used} of the type {bus.name}, and there are {bus.count}")
    for route in plan.routes:
        bus = plan.bus_of(route)
        chairs = sum(students[key].wheelchair for stop in route.stops for key in stop.students)
        if route.bus_type != (bus.name if plan.settings.bus_types else None):
            yield f"{route.name} is of a type that the fleet lacks"
        if route.load > bus.seats:
            yield _Breach(f"{route.name} carries {route.load} students on {bus.seats} seats")
        if chairs > bus.wheelchairs:
            yield _Breach(
                f"{route.name} carries {count(chairs, 'wheelchair')}, with "
                f"{count(bus.wheelchairs, 'place')}"
            )


def _route_faults(
    plan: Plan, route: Route, students: dict[str, PlannedStudent], roads: SchoolMap
) -> Iterator[str]:
    settings = plan.settings
    if not route.stops:
        yield f"{route.name} has no stops"
        return
    if not all(stop.students for stop in route.stops):
        yield _Unusual(f"{route.name} stops for nobody")
    if roads.locate(np.array([(stop.lat, stop.lon) for stop in route.stops]))[1].max() > 0.1:
        yield f"{route.name} has a stop that is off the streets"
        return
    bus, sites = roads.bus, roads.sites_of(route)
    if min(sites) < 0:
        yield f"{route.name} has a stop that no bus can reach"
        return
    legs = [bus.leg(*leg) for leg in pairwise([*sites, bus.school])]
    yield from _turning_faults(route.name, route, legs, roads)
    distance_m = sum(leg.length_m for leg in legs)
    if bus.depot is not None:
        empty, stated = bus.leg(bus.depot, sites[0]), route.from_depot
        distance_m += empty.length_m
        if (
            not stated
            or _differ(stated.distance_m, empty.length_m)
            or _differ(stated.time_s, empty.time_s)
        ):
            yield f"{route.name}: the drive from the depot is misstated"
        else:
            yield from _turning_faults(route.name, stated, [empty], roads)
    ride_s = 0.0
    for stop, site, leg in zip(route.stops[::-1], sites[::-1], legs[::-1], strict=True):
        riders, vertex = [students[i] for i in stop.students], int(bus.vertex[site])
        ride_s += leg.time_s + settings.dwell_s(len(riders), sum(s.wheelchair for s in riders))
        if any(_differ(rider.ride_s, ride_s) for rider in riders) or _differ(stop.ride_s, ride_s):
            yield f"{route.name}: the ride from {stop.name} is misstated"
        if not roads.may_stop[vertex]:
            yield _Breach(f"{route.name} may not stop at {stop.name}: {roads.barrier(vertex)}")
        yield from _walk_faults(plan, stop, site, riders, roads)
    if ride_s > settings.max_ride_s + _ROUNDING:
        yield _Breach(f"{route.name} takes {ride_s / 60:.1f} min, over the ride limit")
    if _differ(route.ride_s, ride_s) or _differ(route.distance_m, distance_m):
        yield f"{route.name}: its distance or time is misstated"


def _turning_faults(
    name: str, line: Route | DepotLeg, legs: list[Leg], roads: SchoolMap
) -> Iterator[str]:
    """The legs turn round only where they may. The line must do so there alone."""
    stated = [dead_end for _, dead_end in line.turn_rounds]
    if stated != [dead_end for leg in legs for _, dead_end in leg.turn_rounds]:
        yield f"{name}: where it turns round is misstated"
    marked, path = {index for index, _ in line.turn_rounds}, line.path
    doubles_back = (i for i, _, _ in line.stretches[1:] if path[i - 1] == path[i + 1] != path[i])
    if roads.headed and any(i not in marked for i in doubles_back):
        yield f"{name} turns round where it may not"


def _walk_faults(
    plan: Plan, stop: Stop, site: int, riders: list[PlannedStudent], roads: SchoolMap
) -> Iterator[str]:
    vertex = int(roads.bus.vertex[site])
    homes = [roads.homes[rider.id] for rider in riders]
    walks = paths_from(roads.walk, vertex, [h.vertex for h in homes], plan.settings.max_walk_m + 1)
    for rider, home, walk in zip(riders, homes, walks, strict=True):
        if home.offset_m > plan.settings.max_snap_m:
            yield f"student {rider.id} lives off the map"
        if stop.door and walk.length_m <= AT_THE_DOOR_M and rider.walk_m == 0:
            if home.vertex != vertex:
                yield _Unusual(f"student {rider.id} is picked up beside the door")
            elif site not in roads.bus.door_sites(vertex, home.to_door_xy):
                yield _Breach(f"Student {rider.id} is picked up across the street from the door")
            continue
        walk_m = walk.length_m + roads.setback_m(home)
        if walk_m > (limit_m := rider.walk_limit_m(plan.settings)) + _ROUNDING:
            show = UNITS[plan.settings.units].walk
            limit = "a door pickup" if rider.door else show(limit_m)
            yield _Breach(
                f"Student {rider.id} walks further than allowed: {show(walk_m)}, against {limit}"
            )
        if _differ(rider.walk_m, walk_m):
            yield f"student {rider.id}: the walk is misstated"
        if not roads.corner[vertex]:
            yield _Unusual(f"student {rider.id} walks to {stop.name}, where no stop may be")
        elif _could_walk_out(plan, vertex, rider, riders, roads):
            yield _Breach(f"Student {rider.id} boards in a dead end, and could walk out of it")


def _could_walk_out(
    plan: Plan, vertex: int, rider: PlannedStudent, riders: list[PlannedStudent], roads: SchoolMap
) -> bool:
    settings, home = plan.settings, roads.homes[rider.id]
    if settings.dead_ends == "allow" or roads.bus.through[vertex] or roads.approved[vertex]:
        return False
    family = [other for other in riders if (other.lat, other.lon) == (rider.lat, rider.lon)]
    limit_m = min(other.walk_limit_m(settings) for other in family) - roads.setback_m(home)
    corners = roads.corners_near(np.array([home.vertex]), max(0, limit_m - _ROUNDING))[home.vertex][
        0
    ]
    sites = roads.bus.sites_at(corners[roads.bus.through[corners]])[0]
    dwell_s = settings.dwell_s(len(family), sum(other.wheelchair for other in family))
    return bool((roads.bus.to_school_s[sites] + dwell_s <= settings.max_ride_s).any())


def _zone_faults(plan: Plan, roads: SchoolMap) -> Iterator[str]:
    zone_m = plan.settings.walk_zone_m
    able = [
        s
        for s in plan.students
        if s.mode == "walk" or (zone_m is not None and s.mode != "unserved")
    ]
    homes = [roads.homes[student.id] for student in able]
    walks = (
        paths_from(roads.walk, roads.school, [home.vertex for home in homes], math.inf)
        if able
        else []
    )
    for student, home, walk in zip(able, homes, walks, strict=True):
        walk_m = walk.length_m + roads.setback_m(home)
        inside = zone_m is not None and not student.door and walk_m <= zone_m
        if student.mode == "walk" and (not inside or _differ(student.walk_m, walk_m)):
            yield f"student {student.id} walks from outside the walk zone, or not as stated"
        elif student.mode != "walk" and inside:
            yield _Unusual(f"student {student.id} is driven from inside the walk zone")


def _cost_faults(plan: Plan, roads: SchoolMap) -> Iterator[str]:
    settings, cost = plan.settings, plan.cost
    students, alternate = plan.by_mode("alternate"), 0.0
    drives = drives_to(roads.car, roads.school, [roads.homes[s.id].vertex for s in students])
    for student, path in zip(students, drives, strict=True):
        name = student.alternate or TAXI
        if modes := [mode for mode in student.alternate_modes(settings) if mode.name == name]:
            alternate += modes[0].price(path.length_m)
        else:
            yield f"student {student.id} takes an alternate mode that is not offered to them"
    parts = (
        sum(plan.bus_of(route).cost for route in plan.routes),
        settings.cost_per_mile * plan.distance_m / MILE_M,
        alternate,
    )
    stated = cost.buses, cost.mileage, cost.alternate, cost.total
    if any(map(_differ, stated, (*parts, sum(parts)))):
        yield f"the cost is misstated: it is {sum(parts):.2f}"


def _differ(stated: float, measured: float) -> bool:
    return not abs(stated - measured) <= _ROUNDING
