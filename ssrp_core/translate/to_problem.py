"""From students on a map to the solver's `Problem`."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ssrp_core.arrays import Floats, Ints
from ssrp_core.memo import Memo
from ssrp_core.model import Student
from ssrp_core.settings import Settings
from ssrp_core.solver.problem import Problem, Reach, drives_to
from ssrp_core.streets import paths
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.streets.snapping import off_the_map
from ssrp_core.units import MILE_M

LARGEST_HOUSEHOLD = 8  # more students than this at one address are not one family
_NOWHERE: tuple[Ints, Floats] = np.empty(0, np.int64), np.empty(0)


@dataclass(frozen=True)
class Posed:
    """A problem, the students behind each of its riders, and why some cannot take a bus."""

    problem: Problem
    households: list[list[Student]]
    no_bus: dict[str, str]


def pose(
    roads: SchoolMap,
    students: Sequence[Student],
    settings: Settings,
    memo: Memo,
    must_ride: Collection[str] = (),
) -> Posed:
    no_bus = {s.id: why for s in students if (why := unplaced(roads, s, settings)) is not None}
    placed = [
        student
        for student in students
        if student.id not in no_bus and roads.zone_walk(student, settings) is None
    ]
    homes = np.unique([roads.homes[student.id].vertex for student in placed]).astype(np.int64)
    radius_m = max(settings.max_walk_m, settings.virtual_walk_m)
    near = memo.get("walks", (roads, radius_m), lambda: roads.corners_near(homes, radius_m))
    sites = np.unique(np.concatenate([homes, *(corners for corners, _ in near.values())]))
    direct_m, direct_s = np.full((2, len(roads.lat_lon)), np.inf)
    direct_m[sites], direct_s[sites] = drives_to(roads.hierarchy, roads.school, sites)

    households, reach, virtual, door = [], [], [], []
    waiting = _households(placed, settings, together=roads.from_doors)[::-1]
    while waiting:
        household = waiting.pop()
        home = roads.homes[household[0].id]
        dwell_s = settings.dwell_stop_s + settings.dwell_student_s * len(household)
        corners, walk_m = near[home.vertex]
        walk_m = walk_m + roads.setback_m(home)
        limit_m = min(student.walk_limit_m(settings) for student in household)
        in_time = direct_s[corners] + dwell_s <= settings.max_ride_s
        usable = in_time & (walk_m <= limit_m + 1e-6) & (limit_m > 0)
        if (approved := usable & roads.approved[corners]).any():
            usable = approved
        at_door = not usable.any()
        why = (
            _no_door_pickup(roads, home.vertex, limit_m, direct_s[home.vertex] + dwell_s, settings)
            if at_door
            else None
        )
        if why is not None:
            if len(household) > 1:  # apart, they board faster and some may walk further
                waiting += [[student] for student in household]
                continue
            no_bus[household[0].id] = why
            reach.append(_NOWHERE)
            virtual.append(_NOWHERE)
        elif at_door:
            joinable = in_time & (walk_m <= settings.virtual_walk_m)
            reach.append((np.array([home.vertex]), np.zeros(1)))
            virtual.append((corners[joinable], walk_m[joinable]))
        else:
            reach.append((corners[usable], walk_m[usable]))
            virtual.append(_NOWHERE)
        households.append(household)
        door.append(at_door)

    seats = np.array([len(household) for household in households], np.int64)
    prices = np.full(len(seats), np.inf)
    if settings.alternate_cost_per_mile is not None:
        doors = [roads.homes[household[0].id].vertex for household in households]
        drive_m = direct_m[doors]
        if roads.car is not roads.drive:  # a taxi is not bound by the rules for buses
            drive_m = np.array(
                [path.length_m for path in paths.drives_to(roads.car, roads.school, doors)]
            )
        prices = settings.alternate_cost_per_mile * drive_m / MILE_M * seats
        prices[[any(s.id in must_ride for s in household) for household in households]] = np.inf
    problem = Problem(
        travel=roads.hierarchy,
        school=roads.school,
        seats=seats,
        reach=Reach.from_rows(reach),
        door=np.array(door, bool),
        virtual=Reach.from_rows(virtual),
        alternate_price=prices,
        capacity=settings.capacity,
        max_ride_s=settings.max_ride_s,
        dwell_stop_s=settings.dwell_stop_s,
        dwell_student_s=settings.dwell_student_s,
        bus_cost=settings.bus_cost,
        cost_per_m=settings.cost_per_mile / MILE_M,
        walk_cost_per_m=settings.walk_cost_per_mile / MILE_M,
        max_buses=settings.max_buses,
        depot=roads.depot,
    )
    return Posed(problem, households, no_bus)


def unplaced(roads: SchoolMap, student: Student, settings: Settings) -> str | None:
    if student.problem is not None:
        return student.problem
    return off_the_map(student, roads.homes[student.id].offset_m, settings)


def _no_door_pickup(
    roads: SchoolMap, door: int, limit_m: float, ride_s: float, settings: Settings
) -> str | None:
    """Why a bus cannot come to a home that has no stop in walking range, if it cannot."""
    if not roads.may_stop[door]:
        return (
            f"No bus may stop at the door, because of {roads.barrier(door)}, and no stop is in "
            "walking range. Change the rule, or use an alternate mode."
        )
    if settings.approved_stops == "only" and limit_m > 0:
        return "The rule allows only an approved stop, and none is in range. Approve one nearer."
    if ride_s <= settings.max_ride_s:
        return None
    return (
        f"Even a direct bus takes {ride_s / 60:.1f} min, over the ride limit of "
        f"{settings.max_ride_s / 60:g} min. Raise the limit, or use an alternate mode."
    )


def _households(
    students: list[Student], settings: Settings, *, together: bool
) -> list[list[Student]]:
    """Siblings stay together. A crowded address is planned a student at a time."""
    if not together:
        return [[student] for student in students]
    by_address = defaultdict(list)
    for student in students:
        by_address[student.lat, student.lon].append(student)
    most = min(LARGEST_HOUSEHOLD, settings.capacity)
    return [
        household
        for address in by_address.values()
        for household in ([address] if len(address) <= most else [[s] for s in address])
    ]
