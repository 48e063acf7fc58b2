"""From the solver's tours to a `Plan`, with paths, names and figures from the streets."""

import math
from collections.abc import Sequence
from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np

from ssrp_core.model import Cost, Evidence, Plan, PlannedStudent, Route, School, Stop, Student
from ssrp_core.settings import Settings
from ssrp_core.solver.problem import Solution, Tour
from ssrp_core.streets.paths import drive, drives_to, paths_from
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.translate.to_problem import Posed
from ssrp_core.units import MILE_M, UNITS, count, some_of

_FAR_BACK_M = 0.1 * MILE_M


def build_plan(
    roads: SchoolMap,
    school: School,
    students: Sequence[Student],
    settings: Settings,
    posed: Posed,
    solution: Solution,
    evidence: Evidence,
) -> Plan:
    planned: dict[str, PlannedStudent] = {}
    routes = tuple(
        _route(roads, settings, posed, tour, f"Bus {number}", planned)
        for number, tour in enumerate(sorted(solution, key=lambda t: _bearing(roads, t)), start=1)
    )
    left = [s for household in posed.households for s in household if s.id not in planned]
    alternate = 0.0
    if settings.alternate_cost_per_mile is not None:
        drives = drives_to(roads.drive, roads.school, [roads.homes[s.id].vertex for s in left])
        for student, path in zip(left, drives, strict=True):
            price = settings.alternate_cost_per_mile * path.length_m / MILE_M
            alternate += price
            why = posed.no_bus.get(student.id) or _why_alternate(settings, len(routes), price)
            planned[student.id] = _planned(
                student, mode="alternate", ride_s=path.weight, reason=why
            )
    for student in students:
        if student.id not in planned:
            why = posed.no_bus.get(student.id) or _no_seat(settings)
            planned[student.id] = _planned(student, mode="unserved", reason=why)

    buses = settings.bus_cost * len(routes)
    mileage = settings.cost_per_mile * sum(route.distance_m for route in routes) / MILE_M
    return Plan(
        settings=settings,
        school=school,
        cost=Cost(
            total=buses + mileage + alternate, buses=buses, mileage=mileage, alternate=alternate
        ),
        routes=routes,
        students=tuple(planned[student.id] for student in students),
        evidence=evidence,
        notes=_set_back(roads, settings, [s for s in planned.values() if s.mode == "bus"]),
    )


def _set_back(
    roads: SchoolMap, settings: Settings, riders: list[PlannedStudent]
) -> tuple[str, ...]:
    far = [s.id for s in riders if roads.setback_m(roads.homes[s.id]) > _FAR_BACK_M]
    note = (
        f"The nearest street that a bus can use is over {UNITS[settings.units].walk(_FAR_BACK_M)} "
        f"from the home of {some_of('student', sorted(far))}. Check that they can reach it."
    )
    return (note,) if far else ()


def _route(
    roads: SchoolMap,
    settings: Settings,
    posed: Posed,
    tour: Tour,
    name: str,
    planned: dict[str, PlannedStudent],
) -> Route:
    """Trace one tour, and enter its students in `planned`."""
    sites = [*(visit.site for visit in tour), roads.school]
    legs = [drive(roads.drive, tail, head) for tail, head in pairwise(sites)]
    stops, ride_s = [], 0.0
    for visit, leg in zip(tour[::-1], legs[::-1], strict=True):
        ride_s += leg.weight + posed.problem.dwell_s(visit.riders)
        riders = [(s, posed.problem.door[r]) for r in visit.riders for s in posed.households[r]]
        homes = [roads.homes[student.id] for student, _ in riders]
        walks = paths_from(
            roads.walk, visit.site, [h.vertex for h in homes], settings.max_walk_m + 1
        )
        for (student, door), home, walk in zip(riders, homes, walks, strict=True):
            planned[student.id] = _planned(
                student,
                mode="bus",
                ride_s=ride_s,
                walk_m=0.0 if door else walk.length_m + roads.setback_m(home),
                walk_path=() if door else tuple(roads.shape(roads.walk, walk.vertices[::-1])),
            )
        lat, lon = roads.point(visit.site)
        door = any(door for _, door in riders)
        ids = tuple(student.id for student, _ in riders)
        label = _stop_name(roads, visit.site, door=all(door for _, door in riders))
        stops.append(Stop(name=label, lat=lat, lon=lon, students=ids, ride_s=ride_s, door=door))
    vertices = [sites[0], *(vertex for leg in legs for vertex in leg.vertices[1:])]
    return Route(
        name=name,
        distance_m=sum(leg.length_m for leg in legs),
        ride_s=ride_s,
        path=tuple(roads.shape(roads.drive, vertices)),
        stops=tuple(stops[::-1]),
    )


def _stop_name(roads: SchoolMap, vertex: int, *, door: bool) -> str:
    """Cross streets; failing those, the street and the nearest other; at worst, coordinates."""
    here = roads.streets_at(vertex)
    if len(here) >= 2:
        place = " & ".join(here[:2])
    elif other := roads.street_near(vertex, besides=here):
        place = f"{here[0] if here else 'Unnamed street'} near {other}"
    else:
        place = "{}{:.5f}, {:.5f}".format(f"{here[0]} at " if here else "", *roads.point(vertex))
    return f"Door pickup, {place}" if door else place


def _bearing(roads: SchoolMap, tour: Tour) -> float:
    """Buses are numbered clockwise from north, so that small changes keep their names."""
    north, east = (
        np.mean(roads.lat_lon[[v.site for v in tour]], axis=0) - roads.lat_lon[roads.school]
    )
    return math.atan2(east, north) % math.tau


def _why_alternate(settings: Settings, buses: int, price: float) -> str:
    if settings.max_buses is not None and buses >= settings.max_buses:
        return (
            f"With {count(buses, 'bus', 'buses')}, the alternate mode (${price:.2f}) serves best."
        )
    return f"The alternate mode (${price:.2f}) makes the plan cheaper than a bus seat would."


def _no_seat(settings: Settings) -> str:
    fleet = count(settings.max_buses or 0, "bus", "buses")
    return f"No place was found on the {fleet} allowed. Allow more, or offer an alternate mode."


def _planned(student: Student, **outcome: Any) -> PlannedStudent:
    return PlannedStudent(**{f.name: getattr(student, f.name) for f in fields(Student)}, **outcome)
