"""Measure routes that SSRP did not make, and list the limits that they break."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ssrp_core.base.arrays import Floats
from ssrp_core.base.units import MILE_M, some_of
from ssrp_core.check.verify import AT_THE_DOOR_M, breaches
from ssrp_core.errors import InputError
from ssrp_core.io.current_routes import CurrentRoutes, GivenStop
from ssrp_core.io.tables.locations import unswapped
from ssrp_core.model import LatLon, Plan, Roster, Student
from ssrp_core.model.evidence import Evidence
from ssrp_core.planning.measure import Call, Tracer
from ssrp_core.planning.pose import unplaced
from ssrp_core.settings import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.streets.snapping import offsets_m

_FURTHEST_GUESS_M = MILE_M  # nobody is assumed to walk further, unless the policy lets them
_AT_SCHOOL_M = 100


def evaluate(
    roster: Roster,
    streets: Streets,
    settings: Settings,
    given: CurrentRoutes,
    *,
    school: str | None = None,
) -> Plan:
    """Students that the routes do not name are put at the nearest stop that has room."""
    own = unswapped(roster.of_school(roster.school(school)), streets.covers)
    (target,), notes = own.schools, [*own.notes, *given.notes]
    stops = _on_the_map(given, streets, settings, target.place(), notes)
    roads = SchoolMap(streets, target, own.students, settings, stops=[stop.at for _, stop in stops])
    students = [s for s in own.students if unplaced(roads, s, settings) is None]
    homes = [roads.homes[student.id] for student in students]
    along_m = np.array(
        [dijkstra(roads.walk.weight, indices=v)[[h.vertex for h in homes]] for v in roads.stops]
    )
    if barred := [
        stop.row for (_, stop), v in zip(stops, roads.stops, strict=True) if not roads.reachable[v]
    ]:
        raise InputError(
            f"The rules leave no way for a bus to reach {some_of('row', barred)} of the routes. "
            "Remove the rule, or move the stop."
        )
    is_door = np.array([s.walk_limit_m(settings) == 0 for s in students], bool)
    mid_block = ~roads.corner[roads.stops][:, None]
    at_door = (is_door & (along_m <= AT_THE_DOOR_M)) | (mid_block & (along_m == 0))
    walk_m = np.where(at_door, 0, along_m + np.array([roads.setback_m(home) for home in homes]))

    stop_of = _named_riders(stops, students, walk_m, notes)
    if any(not stop.ids and stop.count != 0 for _, stop in stops):
        walk_m[:, [roads.zone_walk(s, settings) is not None for s in students]] = np.inf
        guessed = _guess_riders(stops, students, walk_m, stop_of, settings)
        notes += [
            f"The file does not say where {guessed:,} of the students board, so each was put at "
            "the nearest stop with room."
        ] * bool(guessed)
    runs: dict[str, list[Call]] = {}
    for index, (route, stop) in enumerate(stops):
        riders = [
            (students[i], bool(at_door[index, i])) for i, at in stop_of.items() if at == index
        ]
        runs.setdefault(route, []).append(Call(int(roads.stops[index]), riders, stop.name))
    why = dict.fromkeys((s.id for s in students), "Today's routes have no stop for this student.")
    evidence = Evidence.of_given_routes(-(-len(stop_of) // settings.most_seats))
    plan = Tracer(roads, target, own.students, settings).plan(runs, why, evidence)
    return replace(plan, notes=(*notes, *plan.notes), breaches=breaches(plan, own.students, roads))


def _on_the_map(
    given: CurrentRoutes, streets: Streets, settings: Settings, school: LatLon, notes: list[str]
) -> list[tuple[str, GivenStop]]:
    """Every stop in order with its route, without strays and without a last row for the school."""
    kept = []
    for route, stops in given.routes.items():
        for stop in stops:
            if not streets.covers(stop.at) and streets.covers(stop.at[::-1]):
                stop = replace(stop, at=stop.at[::-1])
                notes += ["Latitude and longitude were swapped in the routes, and were put right."]
            points = np.array([stop.at, school])
            if not streets.covers(stop.at) or offsets_m(streets, points)[0] > settings.max_snap_m:
                notes.append(
                    f"Row {stop.row} of the routes is left out: it is off the map. Check its "
                    "coordinates."
                )
                continue
            at_school = np.linalg.norm(np.diff(streets.project(points), axis=0)) < _AT_SCHOOL_M
            if not (at_school and stop.row == stops[-1].row and not stop.ids and not stop.count):
                kept.append((route, stop))
    notes[:] = dict.fromkeys(notes)
    if not kept:
        raise InputError("None of the routes' stops is on the map. Check their coordinates.")
    return kept


def _named_riders(
    stops: list[tuple[str, GivenStop]], students: list[Student], walk_m: Floats, notes: list[str]
) -> dict[int, int]:
    number = {student.id: i for i, student in enumerate(students)}
    stop_of: dict[int, int] = {}
    odd: dict[str, list[str]] = {}
    for index, (_, stop) in enumerate(stops):
        for key in stop.ids:
            if key not in number:
                odd.setdefault("not among the school's usable rows", []).append(key)
            elif number[key] in stop_of:
                odd.setdefault("at an earlier stop too", []).append(key)
            elif np.isinf(walk_m[index, number[key]]):
                odd.setdefault("with no way to walk to the stop", []).append(key)
            else:
                stop_of[number[key]] = index
    notes += [
        f"Passed over in the routes, as {why}: {some_of('student', keys)}."
        for why, keys in odd.items()
    ]
    return stop_of


def _guess_riders(
    stops: list[tuple[str, GivenStop]],
    students: list[Student],
    walk_m: Floats,
    stop_of: dict[int, int],
    settings: Settings,
) -> int:
    """Fills in `stop_of`, shortest walks first. Returns how many students it placed."""
    open_stops = [i for i, (_, stop) in enumerate(stops) if not stop.ids and stop.count != 0]
    loads, boarded = Counter(stops[i][0] for i in stop_of.values()), Counter[int]()
    furthest_m, before = max(_FURTHEST_GUESS_M, settings.max_walk_m), len(stop_of)
    for rider in np.argsort(walk_m[open_stops].min(axis=0), kind="stable").tolist():
        if rider in stop_of:
            continue
        near = sorted(
            (i for i in open_stops if walk_m[i, rider] <= furthest_m),
            key=lambda i: walk_m[i, rider],
        )
        roomy = [
            i
            for i in near
            if walk_m[i, rider] <= students[rider].walk_limit_m(settings) + 1e-6
            and (
                loads[stops[i][0]] < settings.most_seats
                if (most := stops[i][1].count) is None
                else boarded[i] < most
            )
        ]
        for index in (roomy or near)[:1]:
            stop_of[rider] = index
            loads[stops[index][0]] += 1
            boarded[index] += 1
    return len(stop_of) - before
