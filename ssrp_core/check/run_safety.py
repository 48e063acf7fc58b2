"""Whether a bus fits its streets, and stops and turns round where that is safe."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.check.inquiry import Inquiry, apart_m
from ssrp_core.check.lines import Steps, steps_of
from ssrp_core.model.findings import Finding, breach, half
from ssrp_core.model.plan import DepotLeg, Route, Stop
from ssrp_core.streets.roads import SafeRoads
from ssrp_core.streets.stopping import stop_hazard


def line_hazards(
    case: Inquiry, route: Route, line: Route | DepotLeg, steps: Steps
) -> Iterator[Finding]:
    """`steps` has one row for each step of the line."""
    if (roads := case.safe_roads) is None:
        return
    way, facts = (steps.backward.astype(int), steps.segment), roads.facts
    unfit = {}
    lawful = np.array([case.streets.forward, case.streets.backward])[way]  # else it is untrue
    for row in np.flatnonzero(
        steps.moving & lawful & ~np.array([roads.forward, roads.backward])[way]
    ):
        segment = int(steps.segment[row])
        if tag := roads.cause(segment, bool(steps.backward[row])).cause:
            unfit[tag, case.streets.name[segment]] = case.place(
                "unfit_street", route.name, line.path[row], segment, (), tag=tag
            )
    yield from (replace(found, breach=True) for found in unfit.values())

    served = {stop.path_index for stop in route.stops if line is route} | {0, len(line.path) - 1}
    only = np.concatenate([[False], roads.access_only[way], [False]])
    for first, end in np.flatnonzero(np.diff(only)).reshape(-1, 2).tolist():
        if served.isdisjoint(range(first, end + 1)):
            yield case.place("access_only", route.name, line.path[first], steps.segment[first], ())

    for index, dead_end in (turn for turn in line.turn_rounds if 0 <= turn[0] < len(steps.step)):
        node, segment = int(steps.origin[index]), int(steps.segment[index])
        here = np.flatnonzero((case.streets.tail == node) | (case.streets.head == node))
        aboard = [
            k
            for stop in route.stops
            if line is route and (stop.path_index <= index) == (case.plan.direction == "morning")
            for k in stop.students
        ]
        if facts.road.main[np.append(here, segment)].any():
            yield replace(
                case.place("unsafe_turn", route.name, line.path[index], segment, ()), breach=True
            )
        elif node < 0 or not facts.turning_node[node]:
            code = "reversing" if dead_end else "turn_in_junction"
            yield case.place(code, route.name, line.path[index], segment, aboard)


def school_side(case: Inquiry, route: Route, steps: Steps) -> Iterator[Finding]:
    """On a hard road, an afternoon's children board on the school's side if a bus can."""
    layout, first = case.layout, steps.rows(np.flatnonzero(steps.moving)[:1])
    if case.plan.direction == "morning" or not case.current or not len(first.step):
        return
    if layout.hard[layout.school.vertex]:
        pieces = case.drives.ways_from_school()
        segments = layout.pieces.segment[np.maximum(pieces, ~pieces)]
        if not ((segments == first.segment) & ((pieces < 0) == first.backward)).any():
            yield breach("school_across", route.name)


def stop_hazards(case: Inquiry, route: Route) -> Iterator[Finding]:
    """An approved stop overrides the map, and a note says so."""
    if (roads := case.safe_roads) is None:
        return
    places = [(stop.lat, stop.lon) for stop in route.stops]
    spots, xy = (
        steps_of(case.streets, [[at] * 2 for at in places]),
        case.streets.project(np.array(places)),
    )
    for stop, at, here, point in zip(route.stops, places, spots, xy, strict=True):
        segments = here.segment[(here.miss_m <= here.miss_m.min(initial=1) + 0.01)]
        if not len(segments := segments[roads.facts.street[segments]]):
            continue
        hazard = stop_hazard(roads, _driven(roads, segments), point)
        hards = (case.hazards(case.students[key]) for key in stop.students)
        hard = [
            segment for hazards in hards if hazards for segment in segments[hazards.hard[segments]]
        ]
        if case.is_approved(at) and (hazard or hard):
            yield case.place(
                "approved_stop",
                route.name,
                at,
                segments[0],
                (),
                stop=stop.name,
                hazard=hazard or "hard_road",
            )
        elif hazard:
            found = case.place(
                "stop_unsafe",
                route.name,
                at,
                segments[0],
                (),
                stop=stop.name,
                stop_id=stop.id,
                hazard=hazard,
            )
            yield replace(found, breach=True)
        if hard:
            yield case.place(
                "stop_on_hard_road",
                route.name,
                at,
                hard[0],
                stop.students,
                stop=stop.name,
                **half(case.plan.direction),
            )
    yield from _unseen_turn(case, route, case.plan.settings.inward(spots)[0])
    least_m = case.plan.settings.stop_spacing_m * case.current
    corners = [
        stop for stop in route.stops if not stop.door and not case.is_approved((stop.lat, stop.lon))
    ]
    for first, second in combinations(corners, 2):
        away_m = apart_m((first.lat, first.lon), (second.lat, second.lon))
        if 0.5 < away_m < 0.99 * least_m and not any(
            _is_needed(case, stop) for stop in (first, second)
        ):
            figures = {
                "stop": first.name,
                "other": second.name,
                "stop_id": first.id,
                "least_m": least_m,
            }
            yield breach("stops_too_close", route.name, **figures, units=case.plan.settings.units)


def _unseen_turn(case: Inquiry, route: Route, here: Steps) -> Iterator[Finding]:
    """With no depot, the line shows no turn before a morning's first stop, or after the last."""
    stop = case.plan.settings.inward(route.stops)[0]
    vertex = case.vertex_of(at := (stop.lat, stop.lon))
    if not case.current or route.depot_leg or vertex is None or not len(here.segment):
        return
    if (site := case.drives.site_facing(vertex, stop.heading)) < 0:
        return
    if case.plan.direction == "afternoon":
        if not case.drives.open_ended[site]:
            yield case.place("turn_to_leave", route.name, at, here.segment[0], stop.students)
        return
    onward = route.stops[1].path_index if route.stops[1:] else len(route.path)
    turns_next = any(index <= onward for index, _ in route.turn_rounds)
    if not turns_next and not case.drives.is_through(np.array([site]))[0]:
        yield case.place("turn_to_start", route.name, at, here.segment[0], ())


def _driven(roads: SafeRoads, segments: Ints) -> Ints:
    """Of streets that lie on top of each other, a bus may be on the safe one."""
    streets, unsafe = roads.streets, roads.facts.no_stopping[segments]
    ends = np.append(streets.tail[np.unique(segments)], streets.head[np.unique(segments)])
    apart = len(np.unique(ends)) == len(ends)
    return segments[~unsafe] if apart and not np.all(unsafe) else segments


def _is_needed(case: Inquiry, stop: Stop) -> bool:
    """Whether it stands in for a door that a bus cannot easily call at."""
    riders = [case.students[key] for key in stop.students]
    return any(not case.door_is_easy(rider) for rider in riders)
