"""Each child's way from the door: on the streets, allowed, and as long as is stated."""

from collections.abc import Iterator

import numpy as np

from ssrp_core.check.inquiry import ROUNDING, SAME_PLACE_M, Inquiry, apart_m, misstated
from ssrp_core.check.lines import Steps, follow, spread, steps_of
from ssrp_core.model.findings import Finding, breach, finding
from ssrp_core.model.plan import PlannedStudent, Stop
from ssrp_core.model.roster import LatLon

AT_THE_DOOR_M = 25.0  # a stop this near serves as the door
_ON_THE_LINE_M = 1.0  # a home this near to the middle of the street is on neither side
_WITHIN_M = 0.1
_UNLAWFUL = 1e9


def walk_faults(case: Inquiry) -> Iterator[Finding]:
    """Of everyone who walks to a stop or to school, and everyone picked up at the door."""
    plan, settings = case.plan, case.plan.settings
    walkers = [s for s in plan.students if s.walk_path or s.mode == "walk"]
    lines = steps_of(case.streets, [student.walk_path for student in walkers])
    steps = {student.id: line for student, line in zip(walkers, lines, strict=True)}
    for route, stop in ((run, stop) for run in plan.routes for stop in run.stops):
        riders = [case.students[key] for key in stop.students]
        doors = any(not rider.walk_path for rider in riders)
        yield from misstated(f"{route.name}, {stop.name}", "door", stop.door, doors)
        yield from [finding("empty_stop", route.name, stop_id=stop.id)] * (not riders)
        for rider in riders:
            if rider.walk_path:
                yield from _line_faults(
                    case, rider, steps[rider.id], (stop.lat, stop.lon), stop.name
                )
                yield from _stop_faults(case, rider, stop, riders)
            else:
                yield from _door_faults(case, rider, stop)

    zone_m, school = settings.walk_zone_m, case.kerb(case.layout.school)
    for student in plan.students:
        may_walk = zone_m is not None and not student.door and student.id in case.layout.homes
        if student.mode == "walk":
            yield from _line_faults(case, student, steps[student.id], school, "the school")
            if not may_walk or student.walk_m > (zone_m or 0) + ROUNDING:
                yield finding("outside_zone", student.id)
        elif may_walk and student.mode != "unserved":
            home = case.layout.homes[student.id]
            if case.walks.to_school(home).weight + home.setback_m <= (zone_m or 0) - ROUNDING:
                yield finding("inside_zone", student.id)


def _line_faults(
    case: Inquiry, student: PlannedStudent, steps: Steps, goal: LatLon, goal_name: str
) -> Iterator[Finding]:
    streets, path, key = case.streets, student.walk_path, student.id
    home, place = case.layout.homes[key], f"Student {key}"
    for point, end, name in ((path[:1], case.kerb(home), "the home"), (path[-1:], goal, goal_name)):
        if not point or not apart_m(point[0], end) <= SAME_PLACE_M:
            yield finding("wrong_end", key, place=place, end=name)
            return
    on_foot = streets.walkable if case.plan.settings.realistic else streets.drivable
    lawful = on_foot[steps.segment] | ~steps.moving
    closed = case.rules.closed("no_walk", steps.as_pieces()) & steps.moving
    chosen = follow(steps, len(path) - 1, _UNLAWFUL * (~lawful + closed / 2) + steps.metres)
    if isinstance(chosen, int):
        yield finding("off_streets", key, place=place, point=chosen)
        return
    for row in chosen[~lawful[chosen]][:1]:
        yield finding(
            "walk_barred", key, street=str(streets.name[steps.segment[row]]), rule=["map", ""]
        )
    for row in chosen[closed[chosen]][:1]:
        rule = case.rules.nearest("no_walk", path[steps.step[row]])
        yield breach("walk_barred", key, street=str(streets.name[steps.segment[row]]), rule=rule)
    low, high = spread(steps, chosen, lawful, steps.metres).sum(axis=1) + home.setback_m
    yield from misstated(place, "walk_m", student.walk_m, low, high, _WITHIN_M)


def _stop_faults(
    case: Inquiry, rider: PlannedStudent, stop: Stop, riders: list[PlannedStudent]
) -> Iterator[Finding]:
    settings, layout, at = case.plan.settings, case.layout, (stop.lat, stop.lon)
    if rider.walk_m > (limit_m := rider.walk_limit_m(settings)) + ROUNDING:
        figures = {"found": rider.walk_m, "limit": limit_m, "door": rider.door}
        yield breach("over_walk", rider.id, **figures, units=settings.units)
    vertex = case.vertex_of(at)
    ordinary = vertex is not None and layout.corners[vertex] and settings.approved_stops != "only"
    if vertex is None or not (ordinary or layout.approved[vertex]):
        yield finding("not_a_corner", rider.id, stop=stop.name)
    elif settings.dead_ends == "avoid" and _could_walk_out(case, vertex, rider, riders):
        yield breach("in_a_dead_end", rider.id)


def _could_walk_out(
    case: Inquiry, vertex: int, rider: PlannedStudent, riders: list[PlannedStudent]
) -> bool:
    settings, layout, drives = case.plan.settings, case.layout, case.drives
    if drives.through[vertex] or layout.approved[vertex]:
        return False
    home = layout.homes[rider.id]
    family = [other for other in riders if (other.lat, other.lon) == (rider.lat, rider.lon)]
    limit_m = min(other.walk_limit_m(settings) for other in family) - home.setback_m - ROUNDING
    outside = (layout.corners | layout.approved) & drives.through
    corners = case.walks.near(np.array([home.vertex]), outside, max(0, limit_m))[home.vertex][0]
    corners = corners[~case.rules.inside("no_stop", layout.lat_lon[corners])]
    rides_s = drives.seconds_to(drives.terminals[0])[drives.sites_at(corners)[0]]
    dwell_s = settings.dwell_s(len(family), sum(other.wheelchair for other in family))
    return bool((rides_s + dwell_s <= settings.max_ride_s).any())


def _door_faults(case: Inquiry, rider: PlannedStudent, stop: Stop) -> Iterator[Finding]:
    home, place = case.layout.homes[rider.id], f"Student {rider.id}"
    yield from misstated(place, "walk_m", rider.walk_m, 0.0)
    away_m = apart_m(case.kerb(home), (stop.lat, stop.lon))
    if not away_m <= 1.02 * AT_THE_DOOR_M:
        yield finding(
            "wrong_end", rider.id, place=f"{place}, picked up at the door", end="the home"
        )
    elif away_m > SAME_PLACE_M:
        yield finding("beside_the_door", rider.id)
    elif case.headed and stop.heading is not None:
        (east, north), heading = home.to_door_xy, np.radians(stop.heading)
        right_m = east * np.cos(heading) - north * np.sin(heading)
        if right_m * (1 if case.plan.settings.traffic_side == "right" else -1) <= -_ON_THE_LINE_M:
            # No breach where a bus can come only one way.
            site = case.drives.site_facing(home.vertex, stop.heading)
            if site not in case.drives.door_sites(home.vertex, home.to_door_xy):
                yield breach("across_the_street", rider.id)
