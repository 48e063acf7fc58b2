"""From stops in order to a `Plan`, with paths, names and figures from the streets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ssrp_core.evidence import Evidence
from ssrp_core.model import Cost, Plan, PlannedStudent, Route, School, Stop, Student
from ssrp_core.rules import is_grade_header
from ssrp_core.settings import Settings
from ssrp_core.solver.problem import Solution, Tour
from ssrp_core.streets.paths import drive, drives_to, paths_from
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.translate.to_problem import Posed, unplaced
from ssrp_core.units import MILE_M, UNITS, count, some_of

_FAR_BACK_M = 0.1 * MILE_M


class Call(NamedTuple):
    """A bus at a stop: who boards, each with whether it is their door, and the stop's own name."""

    vertex: int
    riders: Sequence[tuple[Student, bool]]
    name: str = ""


Runs = Mapping[str, Sequence[Call]]  # by the route's name


@dataclass(frozen=True)
class Tracer:
    """One school under one set of settings."""

    roads: SchoolMap
    school: School
    students: Sequence[Student]
    settings: Settings

    def plan_of_tours(self, posed: Posed, solution: Solution, evidence: Evidence) -> Plan:
        tours = enumerate(sorted(solution, key=self._bearing), start=1)
        runs = {f"Bus {number}": calls_of(posed, tour) for number, tour in tours}
        return self.plan(runs, posed.no_bus, evidence)

    def plan(self, runs: Runs, no_bus: Mapping[str, str], evidence: Evidence) -> Plan:
        """Students on no run take the alternate mode if there is one. `no_bus` may say why."""
        roads, settings = self.roads, self.settings
        planned: dict[str, PlannedStudent] = {}
        routes = tuple(self._route(name, calls, planned) for name, calls in runs.items())
        for student in self.students:
            if (why := unplaced(roads, student, settings)) is not None:
                planned[student.id] = _planned(student, mode="unserved", reason=why)
            elif student.id not in planned and (walk := roads.zone_walk(student, settings)):
                planned[student.id] = _planned(
                    student,
                    mode="walk",
                    walk_m=walk.length_m + roads.setback_m(roads.homes[student.id]),
                    walk_path=tuple(roads.trace(roads.walk, walk.vertices[::-1])[0]),
                    reason="Lives within the walk zone.",
                )
        left = [student for student in self.students if student.id not in planned]
        alternate = 0.0
        if settings.alternate_cost_per_mile is None:
            for student in left:
                why = no_bus.get(student.id) or _no_seat(settings)
                planned[student.id] = _planned(student, mode="unserved", reason=why)
        else:
            drives = drives_to(roads.car, roads.school, [roads.homes[s.id].vertex for s in left])
            for student, path in zip(left, drives, strict=True):
                alternate += (price := settings.alternate_cost_per_mile * path.length_m / MILE_M)
                why = no_bus.get(student.id) or _why_alternate(settings, len(routes), price)
                planned[student.id] = _planned(
                    student, mode="alternate", ride_s=path.weight, reason=why
                )

        buses = settings.bus_cost * len(routes)
        mileage = settings.cost_per_mile * sum(route.distance_m for route in routes) / MILE_M
        return Plan(
            settings=settings,
            school=self.school,
            cost=Cost(
                total=buses + mileage + alternate, buses=buses, mileage=mileage, alternate=alternate
            ),
            routes=routes,
            students=tuple(planned[student.id] for student in self.students),
            evidence=evidence,
            notes=(
                *self._set_back([s for s in planned.values() if s.mode == "bus"]),
                *self._no_grades(),
            ),
        )

    def _route(self, name: str, calls: Sequence[Call], planned: dict[str, PlannedStudent]) -> Route:
        """Trace one run, and enter its students in `planned`."""
        roads, settings = self.roads, self.settings
        sites = [*(call.vertex for call in calls), roads.school]
        legs = [drive(roads.drive, tail, head) for tail, head in pairwise(sites)]
        vertices = [sites[0], *(vertex for leg in legs for vertex in leg.vertices[1:])]
        from_depot_m = (
            0 if roads.depot is None else drive(roads.drive, roads.depot, sites[0]).length_m
        )
        path, stretches = roads.trace(roads.drive, vertices)
        point_of = [*(first for first, _, _ in stretches), len(path) - 1]
        stops, ride_s, arcs_before = [], 0.0, len(stretches)
        for (vertex, riders, label), leg in zip(calls[::-1], legs[::-1], strict=True):
            ride_s += leg.weight + settings.dwell_stop_s + settings.dwell_student_s * len(riders)
            homes = [roads.homes[student.id] for student, _ in riders]
            walks = paths_from(
                roads.walk, vertex, [h.vertex for h in homes], settings.max_walk_m + 1
            )
            for (student, door), home, walk in zip(riders, homes, walks, strict=True):
                planned[student.id] = _planned(
                    student,
                    mode="bus",
                    ride_s=ride_s,
                    walk_m=0.0 if door else walk.length_m + roads.setback_m(home),
                    walk_path=()
                    if door
                    else tuple(roads.trace(roads.walk, walk.vertices[::-1])[0]),
                )
            lat, lon = roads.point(vertex)
            arcs_before -= len(leg.vertices) - 1
            doors = {door for _, door in riders}
            stops.append(
                Stop(
                    name=label or self._stop_name(vertex, door=doors == {True}),
                    lat=lat,
                    lon=lon,
                    students=tuple(student.id for student, _ in riders),
                    ride_s=ride_s,
                    door=True in doors,
                    path_index=point_of[arcs_before],
                )
            )
        return Route(
            name=name,
            distance_m=from_depot_m + sum(leg.length_m for leg in legs),
            ride_s=ride_s,
            path=tuple(path),
            stretches=tuple(stretches),
            stops=tuple(stops[::-1]),
        )

    def _stop_name(self, vertex: int, *, door: bool) -> str:
        """Cross streets; failing those, the street and the nearest other; at worst, coordinates."""
        here = self.roads.streets_at(vertex)
        if len(here) >= 2:
            place = " & ".join(here[:2])
        elif other := self.roads.street_near(vertex, besides=here):
            place = f"{here[0] if here else 'Unnamed street'} near {other}"
        else:
            place = "{}{:.5f}, {:.5f}".format(
                f"{here[0]} at " if here else "", *self.roads.point(vertex)
            )
        return f"Door pickup, {place}" if door else place

    def _bearing(self, tour: Tour) -> float:
        """Buses are numbered clockwise from north, so that small changes keep their names."""
        lat_lon = self.roads.lat_lon
        north, east = np.mean(lat_lon[[v.site for v in tour]], axis=0) - lat_lon[self.roads.school]
        return math.atan2(east, north) % math.tau

    def _no_grades(self) -> tuple[str, ...]:
        known = any(is_grade_header(header) for s in self.students[:1] for header in s.columns)
        note = "The roster has no Grade column, so the walking limits by grade do nothing."
        return (note,) if self.settings.grade_walks and not known else ()

    def _set_back(self, riders: list[PlannedStudent]) -> tuple[str, ...]:
        far = [s.id for s in riders if self.roads.setback_m(self.roads.homes[s.id]) > _FAR_BACK_M]
        distance = UNITS[self.settings.units].walk(_FAR_BACK_M)
        note = (
            f"The nearest street that a bus can use is over {distance} from the home of "
            f"{some_of('student', sorted(far))}. Check that they can reach it."
        )
        return (note,) if far else ()


def calls_of(posed: Posed, tour: Tour) -> list[Call]:
    door = posed.problem.door
    return [
        Call(site, [(s, bool(door[r])) for r in riders for s in posed.households[r]])
        for site, riders in tour
    ]


def _why_alternate(settings: Settings, buses: int, price: float) -> str:
    if settings.max_buses is not None and buses >= settings.max_buses:
        return (
            f"With {count(buses, 'bus', 'buses')}, the alternate mode (${price:.2f}) serves best."
        )
    return f"The alternate mode (${price:.2f}) makes the plan cheaper than a bus seat would."


def _no_seat(settings: Settings) -> str:
    if settings.max_buses is None:
        return "No place was found on a bus. Search longer, or offer an alternate mode."
    fleet = count(settings.max_buses, "bus", "buses")
    return f"No place was found on the {fleet} allowed. Allow more, or offer an alternate mode."


def _planned(student: Student, **outcome: Any) -> PlannedStudent:
    return PlannedStudent(**{f.name: getattr(student, f.name) for f in fields(Student)}, **outcome)
