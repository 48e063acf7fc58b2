"""Whether a child's walk is safe for that child."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ssrp_core.check.crossings import crossings
from ssrp_core.check.inquiry import Inquiry
from ssrp_core.check.lines import Steps
from ssrp_core.model.findings import Finding, breach
from ssrp_core.model.plan import PlannedStudent, Stop
from ssrp_core.model.roster import LatLon

_CODES = {"mapped": "crossing", "approved": "approved_crossing", "unsafe": "unsafe_crossing"}


def walk_hazards(
    case: Inquiry, student: PlannedStudent, steps: Steps, stop: Stop | None
) -> Iterator[Finding]:
    """`steps` has one row for each step of the walk. With no stop it ends at school."""
    roads, hazards, path, key = (
        case.safe_roads,
        case.hazards(student),
        student.walk_path,
        student.id,
    )
    if roads is None or hazards is None:
        return
    yield from walled_off(case, student, path[0])
    facts, segment = roads.facts, steps.segment
    shut, bare = ~hazards.open[segment], ~hazards.along[:, segment].any(axis=0)
    for row in np.flatnonzero(steps.moving & (shut | bare))[:1]:
        tag = (
            facts.foot_passage(segment[row], roads.hours, student.wheelchair).cause
            if shut[row]
            else ""
        )
        yield replace(
            case.place("unsafe_walk", key, path[row], segment[row], (), tag=tag), breach=True
        )
    unknown = np.maximum(facts.road.sidewalk_left[segment], facts.road.sidewalk_right[segment]) < 0
    rows = np.flatnonzero(
        steps.moving & unknown & (facts.road.main[segment] | hazards.hard[segment])
    )
    for row in rows[np.unique(case.streets.name[segment[rows]], return_index=True)[1]]:
        yield case.place("unknown_sidewalk", "", path[row], segment[row], [key])
    passed = np.flatnonzero(steps.origin >= 0)
    for row in passed[facts.rail_node[steps.origin[passed]]]:
        yield case.place("walk_over_rails", "", path[row], segment[row], [key])

    nodes = np.append(steps.origin, steps.target[-1:])
    if not (hazards.hard[segment].any() or hazards.hard_node[nodes[nodes >= 0]].any()):
        return
    east, north = case.layout.homes[key].to_door_xy
    if stop is None:
        kerb = float(np.degrees(np.arctan2(*case.layout.school.to_door_xy)))
    elif stop.heading is None or case.is_approved((stop.lat, stop.lon)):
        kerb = None
    else:  # just short of the stop, on the side of the bus's door
        kerb = stop.heading + 180 + (-45 if case.plan.settings.traffic_side == "right" else 45)
    xy = case.streets.project(np.array(path))
    for point, road, how in crossings(
        hazards, steps, xy, float(np.degrees(np.arctan2(east, north))), kerb
    ):
        unsafe = how == "unsafe"
        found = case.place(_CODES[how], key * unsafe, path[point], road, [key] * (how == "mapped"))
        yield replace(found, breach=unsafe)


def walled_off(case: Inquiry, student: PlannedStudent, kerb: LatLon) -> Iterator[Finding]:
    """Only a plan from before the safety rules could join a home to a street over a barrier."""
    if not case.current and case.joiner is not None:
        leg = shapely.linestrings(
            [case.streets.project(np.array([(student.lat, student.lon), kerb]))]
        )
        if np.isinf(case.joiner.wall_price(leg)[0]):
            yield breach("over_a_wall", student.id)
