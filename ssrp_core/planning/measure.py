"""From stops in order to a `Plan`, with paths, names and figures from the streets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.base.units import MILE_M, UNITS, count, some_of
from ssrp_core.model import Cost, DepotLeg, Plan, PlannedStudent, Route, School, Stop, Student
from ssrp_core.model.evidence import Evidence
from ssrp_core.planning.pose import Posed, fleet_of, types_on_hand, unplaced
from ssrp_core.routing.headings import best_headings
from ssrp_core.routing.problem import Solution, Tour
from ssrp_core.settings import Settings
from ssrp_core.settings.rules import is_grade_header
from ssrp_core.streets.paths import drives_to, paths_from
from ssrp_core.streets.school_map import SchoolMap

_FAR_BACK_M = 0.1 * MILE_M
_NO_MODE = " No alternate mode is open to this student."


class Call(NamedTuple):
    """A bus at a stop: who boards, each with whether it is their door, and the stop's own name."""

    vertex: int
    riders: Sequence[tuple[Student, bool]]
    name: str = ""

    def dwell_s(self, settings: Settings) -> float:
        return settings.dwell_s(len(self.riders), sum(s.wheelchair for s, _ in self.riders))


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
        runs = {f"Bus {number}": calls_of(posed, tour, self.roads) for number, tour in tours}
        return self.plan(runs, posed.no_bus, evidence)

    def plan(
        self,
        runs: Runs,
        no_bus: Mapping[str, str],
        evidence: Evidence,
        chosen_modes: Mapping[str, str | None] | None = None,
    ) -> Plan:
        """Students on no run take their chosen or cheapest alternate mode. `no_bus` may say why."""
        roads, settings = self.roads, self.settings
        planned: dict[str, PlannedStudent] = {}
        routes = tuple(
            self._route(name, calls, kind, planned)
            for (name, calls), kind in zip(runs.items(), self._bus_types(runs), strict=True)
        )
        for student in self.students:
            if (why := unplaced(roads, student, settings)) is not None:
                planned[student.id] = _planned(student, mode="unserved", reason=why)
            elif student.id not in planned and (walk := roads.zone_walk(student, settings)):
                planned[student.id] = _planned(
                    student,
                    mode="walk",
                    walk_m=walk.length_m + roads.setback_m(roads.homes[student.id]),
                    walk_path=roads.walked(walk),
                    reason="Lives within the walk zone.",
                )
        left = [student for student in self.students if student.id not in planned]
        offered = [student for student in left if student.alternate_modes(settings)]
        drives = drives_to(roads.car, roads.school, [roads.homes[s.id].vertex for s in offered])
        alternate = 0.0
        for student, path in zip(offered, drives, strict=True):
            chosen = (chosen_modes or {}).get(student.id)
            _, price, mode = min(
                (mode.name != chosen, mode.price(path.length_m), mode.name)
                for mode in student.alternate_modes(settings)
            )
            alternate += price
            why = no_bus.get(student.id) or _why_alternate(settings, len(routes), mode, price)
            planned[student.id] = _planned(
                student, mode="alternate", alternate=mode, ride_s=path.weight, reason=why
            )
        for student in (student for student in left if student.id not in planned):
            why = no_bus.get(student.id) or _no_seat(settings, student)
            why = why.removesuffix(_NO_MODE) + _NO_MODE * bool(settings.modes)
            planned[student.id] = _planned(student, mode="unserved", reason=why)

        prices = {kind.name: kind.cost for kind in settings.bus_types}
        buses = sum((prices.get(route.bus_type or "", settings.bus_cost) for route in routes), 0.0)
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

    def _bus_types(self, runs: Runs) -> list[str | None]:
        """The cheapest that the fleet can give."""
        if not self.settings.bus_types:
            return [None] * len(runs)
        aboard = [[s for call in calls for s, _ in call.riders] for calls in runs.values()]
        chairs = [sum(student.wheelchair for student in students) for students in aboard]
        types = fleet_of(self.settings).types_for(list(map(len, aboard)), chairs)
        return [types_on_hand(self.settings)[kind].name for kind in types]

    def _sites(self, calls: Sequence[Call]) -> list[int]:
        """The heading at each call. For the solver's tours, this is at least as good as its own."""
        bus, settings = self.roads.bus, self.settings
        choices = list(map(self._headings, calls))
        if all(len(sites) == 1 for sites in choices):
            return [int(sites[0]) for sites in choices]
        allowed_s = settings.max_ride_s - sum(call.dwell_s(settings) for call in calls)
        return best_headings(bus.hierarchy, choices, bus.school, bus.depot, allowed_s)

    def _headings(self, call: Call) -> Ints:
        """With every door at the kerb, or else as many as can be."""
        bus, homes = self.roads.bus, [self.roads.homes[s.id] for s, door in call.riders if door]
        if not homes:
            return bus.sites_at(np.array([call.vertex]))[0]
        kerbs = [bus.door_sites(call.vertex, home.to_door_xy) for home in homes]
        sites, doors = np.unique(np.concatenate(kerbs), return_counts=True)
        return np.asarray(sites[doors == doors.max()])

    def _route(
        self,
        name: str,
        calls: Sequence[Call],
        bus_type: str | None,
        planned: dict[str, PlannedStudent],
    ) -> Route:
        """Trace one run, and enter its students in `planned`."""
        roads, settings, bus = self.roads, self.settings, self.roads.bus
        sites, turn_rounds = self._sites(calls), []
        legs = [bus.leg(tail, head) for tail, head in pairwise([*sites, bus.school])]
        from_depot = self._depot_leg(sites[0])
        path, stretches = roads.trace(calls[0].vertex, [p for leg in legs for p in leg.pieces])
        point_of = [*(first for first, _, _ in stretches), len(path) - 1]
        stops, ride_s, arcs_before = [], 0.0, len(stretches)
        for call, site, leg in zip(calls[::-1], sites[::-1], legs[::-1], strict=True):
            vertex, riders, label = call
            ride_s += leg.time_s + call.dwell_s(settings)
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
                    walk_path=() if door else roads.walked(walk),
                )
            lat, lon = roads.point(vertex)
            arcs_before -= len(leg.pieces)
            turn_rounds += [
                (point_of[arcs_before + i], dead_end) for i, dead_end in leg.turn_rounds
            ]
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
                    heading=roads.bus.heading(site),
                )
            )
        return Route(
            name=name,
            distance_m=sum(
                (leg.length_m for leg in legs), from_depot.distance_m if from_depot else 0
            ),
            ride_s=ride_s,
            path=tuple(path),
            stretches=tuple(stretches),
            stops=tuple(stops[::-1]),
            turn_rounds=tuple(sorted(turn_rounds)),
            bus_type=bus_type,
            from_depot=from_depot,
        )

    def _depot_leg(self, first_site: int) -> DepotLeg | None:
        bus = self.roads.bus
        if bus.depot is None:
            return None
        leg = bus.leg(bus.depot, first_site)
        path, stretches = self.roads.trace(int(bus.vertex[bus.depot]), leg.pieces)
        return DepotLeg(
            distance_m=leg.length_m,
            time_s=leg.time_s,
            path=tuple(path),
            stretches=tuple(stretches),
            turn_rounds=tuple((stretches[i][0], dead_end) for i, dead_end in leg.turn_rounds),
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
        stops = self.roads.bus.vertex[[visit.site for visit in tour]]
        north, east = np.mean(lat_lon[stops], axis=0) - lat_lon[self.roads.school]
        return math.atan2(east, north) % math.tau

    def _no_grades(self) -> tuple[str, ...]:
        known = any(is_grade_header(header) for s in self.students[:1] for header in s.columns)
        graded = [f"nobody may use {m.name}" for m in self.settings.modes if m.grades is not None]
        graded += ["the walking limits by grade do nothing"] * bool(self.settings.grade_walks)
        return () if known else tuple(f"The roster has no Grade column, so {so}." for so in graded)

    def _set_back(self, riders: list[PlannedStudent]) -> tuple[str, ...]:
        far = [s.id for s in riders if self.roads.setback_m(self.roads.homes[s.id]) > _FAR_BACK_M]
        distance = UNITS[self.settings.units].walk(_FAR_BACK_M)
        note = (
            f"The nearest street that a bus can use is over {distance} from the home of "
            f"{some_of('student', sorted(far))}. Check that they can reach it."
        )
        return (note,) if far else ()


def calls_of(posed: Posed, tour: Tour, roads: SchoolMap) -> list[Call]:
    door = posed.problem.door
    return [
        Call(
            int(roads.bus.vertex[site]),
            [(s, bool(door[r])) for r in riders for s in posed.households[r]],
        )
        for site, riders in tour
    ]


def _why_alternate(settings: Settings, buses: int, mode: str, price: float) -> str:
    if settings.most_buses is not None and buses >= settings.most_buses:
        return f"With {count(buses, 'bus', 'buses')}, this serves best: {mode}, ${price:.2f}."
    return f"This makes the plan cheaper than a bus seat would: {mode}, ${price:.2f}."


def _no_seat(settings: Settings, student: Student) -> str:
    place = "wheelchair place" if student.wheelchair else "place"
    if settings.most_buses is not None:
        fleet = f"the {count(settings.most_buses, 'bus', 'buses')} allowed"
    elif any(kind.count is not None for kind in settings.fleet):
        fleet = "the fleet's buses"
    else:
        return f"No {place} was found on a bus. Search longer, or offer an alternate mode."
    return f"No {place} was found on {fleet}. Allow more, or offer an alternate mode."


def _planned(student: Student, **outcome: Any) -> PlannedStudent:
    return PlannedStudent(**{f.name: getattr(student, f.name) for f in fields(Student)}, **outcome)
