"""Measure routes that SSRP did not make, and list the limits that they break."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.units import MILE_M, some_of
from ssrp_core.check.walks import BESIDE_THE_DOOR_M
from ssrp_core.errors import InputError
from ssrp_core.io.current_routes import CurrentRoutes, GivenStop
from ssrp_core.model.assignment import Assignment, Call, OffBus
from ssrp_core.model.evidence import Evidence
from ssrp_core.model.findings import Finding, finding, half
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster, Student
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import checked_plan
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import offsets_m
from ssrp_core.studies.route_runs import runs_of
from ssrp_core.studies.student_ids import plain_id, typed_id

_FURTHEST_GUESS_M = MILE_M  # nobody is assumed to walk further, unless the policy lets them


def evaluate(
    roster: Roster,
    streets: Streets,
    settings: Settings,
    given: CurrentRoutes,
    *,
    school: str | None = None,
) -> Plan:
    """Students that the routes do not name are put at the nearest stop that has room."""
    if given.direction != settings.direction:
        raise InputError(
            f"These routes are the {given.direction}'s, and the settings are for the "
            f"{settings.direction}. Change the direction, or load the routes for it."
        )
    own = roster.of_school(roster.school(school)).unswapped(streets.covers)
    notes = [*own.findings, *given.findings]
    on_the_map = _on_the_map(given, streets, settings, notes)
    lat, _, lon = (settings.depot or "").partition(",")
    depot = (float(lat), float(lon)) if settings.depot else None
    driven, aside = runs_of(on_the_map, own.schools[0], depot, settings)
    stops = [(name, stop) for name, some in driven.items() for stop in some]
    if not stops:
        raise InputError(
            "Every row of the routes is the school or a garage. Add a row for each stop."
        )
    notes += aside
    ground = Ground.of(own, streets, settings, [stop.at for _, stop in stops])
    vertices = [ground.layout.vertex_at(stop.at) for _, stop in stops]
    reachable = ground.drives_to(vertices).reachable[vertices]
    if barred := [s.rows[0] for (_, s), open_ in zip(stops, reachable, strict=True) if not open_]:
        raise InputError(
            f"The rules leave no way for a bus to reach {some_of('row', barred)} of the routes. "
            "Remove the rule, or move the stop."
        )
    students = [student for student in own.students if not ground.unplaced(student)]
    homes = [ground.layout.homes[student.id] for student in students]
    along_m = ground.walks.heedless.metres(vertices, homes)
    is_door = np.array([s.walk_limit_m(settings) == 0 for s in students], bool)
    mid_block = ~ground.stopping.corners[vertices][:, None]
    at_door = (is_door & (along_m <= BESIDE_THE_DOOR_M)) | (mid_block & (along_m == 0))
    walk_m = np.where(at_door, 0, along_m + np.array([home.setback_m for home in homes]))

    away = {student.id for student in own.students if not student.rides_in(settings.direction)}
    stop_of = _named_riders(stops, students, away, walk_m, notes)
    if any(not stop.ids and stop.count != 0 for _, stop in stops):
        walk_m[:, [ground.in_walk_zone(s) for s in students]] = np.inf
        if guessed := _guess_riders(stops, students, walk_m, stop_of, settings):
            notes.append(finding("riders_guessed", guessed=guessed, **half(settings.direction)))
    runs: dict[str, tuple[Call, ...]] = {}
    for index, (route, stop) in enumerate(stops):
        riders = {students[i].id: at_door[index, i] for i, at in stop_of.items() if at == index}
        doors = frozenset(filter(riders.get, riders))
        call = Call(at=stop.at, students=tuple(riders), doors=doors, name=stop.name)
        runs[route] = *runs.get(route, ()), call
    others = {student.id: OffBus(finding("no_stop_today", student.id)) for student in students}
    return checked_plan(Assignment(runs, others), ground, Evidence(status="given"), notes)


def _on_the_map(
    given: CurrentRoutes, streets: Streets, settings: Settings, notes: list[Finding]
) -> dict[str, list[GivenStop]]:
    """Each route's rows, without strays."""
    kept: dict[str, list[GivenStop]] = {}
    for route, stops in given.routes.items():
        for stop in stops:
            if not streets.covers(stop.at) and streets.covers(stop.at[::-1]):
                stop = replace(stop, at=stop.at[::-1])
                notes += [finding("routes_swapped")]
            point = np.array([stop.at])
            if not streets.covers(stop.at) or offsets_m(streets, point)[0] > settings.max_snap_m:
                notes += [finding("route_row_off_map", row=row) for row in stop.rows]
            else:
                kept.setdefault(route, []).append(stop)
    notes[:] = dict.fromkeys(notes)
    if not kept:
        raise InputError("None of the routes' stops is on the map. Check their coordinates.")
    return kept


def _named_riders(
    stops: list[tuple[str, GivenStop]],
    students: list[Student],
    away: set[str],
    walk_m: Floats,
    notes: list[Finding],
) -> dict[int, int]:
    number = {student.id: i for i, student in enumerate(students)}
    stop_of: dict[int, int] = {}
    odd: dict[str, list[str]] = {}
    respelt = _respelt({key for _, stop in stops for key in stop.ids}, students)
    if respelt:
        notes.append(finding("rider_ids_changed", students=sorted(respelt.values())))
    for index, (_, stop) in enumerate(stops):
        for key in (respelt.get(typed, typed) for typed in stop.ids):
            if key not in number:
                odd.setdefault("other_half" if key in away else "unknown", []).append(key)
            elif number[key] in stop_of:
                odd.setdefault("boards_twice", []).append(key)
            elif np.isinf(walk_m[index, number[key]]):
                odd.setdefault("no_walk", []).append(key)
            else:
                stop_of[number[key]] = index
    notes += [finding("riders_passed_over", cause=why, students=keys) for why, keys in odd.items()]
    return stop_of


def _respelt(typed: set[str], students: list[Student]) -> dict[str, str]:
    """The roster's id for each that a spreadsheet has changed, where it can be only one."""
    unnamed = [student.id for student in students if typed_id(student) and student.id not in typed]
    times, own = Counter(map(plain_id, unnamed)), {plain_id(key): key for key in unnamed}
    unknown = typed - {student.id for student in students}
    return {key: own[plain_id(key)] for key in unknown if times[plain_id(key)] == 1}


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
