"""Between the solver's tours, which end at school, and an assignment in driving order."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ssrp_core.model.assignment import Assignment, Call, run_names
from ssrp_core.planning.pose import Posed
from ssrp_core.routing.problem import Solution, Tour, Visit


def assignment_of(posed: Posed, tours: Mapping[str, Tour]) -> Assignment:
    """These runs, beside all that was settled before the problem was posed."""
    settled, driven = posed.held.settled, posed.ground.settings.inward
    runs = {name: driven(_call(posed, visit) for visit in tour) for name, tour in tours.items()}
    return replace(settled, off_bus={**posed.no_bus, **settled.off_bus}).with_runs(runs)


def numbered(posed: Posed, solution: Solution) -> Assignment:
    """Buses are numbered clockwise from north, so that small changes keep their names."""
    layout, vertex = posed.ground.layout, posed.ground.drives.vertex

    def bearing(tour: Tour) -> float:
        stops = layout.lat_lon[vertex[[visit.site for visit in tour]]]
        north, east = np.mean(stops, axis=0) - layout.lat_lon[layout.school.vertex]
        return math.atan2(east, north) % math.tau

    names = run_names(posed.held.settled.runs, len(solution))
    made = assignment_of(posed, dict(zip(names, sorted(solution, key=bearing), strict=True)))
    return replace(made, runs=dict(sorted(made.runs.items(), key=lambda r: (len(r[0]), r[0]))))


def tours_of(posed: Posed, runs: Iterable[Iterable[Call]]) -> list[Tour]:
    """A tour for each run, without the riders who may not board where it has them."""
    ground, reach, seated, tours = posed.ground, posed.problem.reach, set[int](), []
    rider_of = {s.id: rider for rider, household in enumerate(posed.households) for s in household}
    for calls in runs:
        visits = []
        for call in ground.settings.inward(calls):
            site = ground.drives.site_facing(ground.layout.vertex_at(call.at), call.heading)
            here = sorted({rider_of[key] for key in call.students if key in rider_of} - seated)
            if riders := tuple(rider for rider in here if site in reach.row(rider)[0]):
                seated.update(riders)
                visits.append(Visit(site, riders))
        tours.append(tuple(visits))
    return tours


def _call(posed: Posed, visit: Visit) -> Call:
    """A stop that was held keeps its id and name, and its doors stay doors."""
    layout, vertex = posed.ground.layout, int(posed.ground.drives.vertex[visit.site])
    call, students, doors = Call(at=layout.point(vertex)), list[str](), set[str]()
    for rider in visit.riders:
        keys = [student.id for student in posed.households[rider]]
        at_door = bool(posed.problem.door[rider]) and layout.homes[keys[0]].vertex == vertex
        for held in (posed.held.stops[key] for key in keys if key in posed.held.stops):
            if layout.vertex_at(held.at) == vertex:
                call, at_door = held, not held.doors.isdisjoint(keys)
        students += keys
        doors.update(keys if at_door else ())
    students.sort(key=lambda key: (*call.students, key).index(key))
    return replace(call, students=tuple(students), doors=frozenset(doors))
