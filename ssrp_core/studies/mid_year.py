"""Fit a newer roster into a plan that is already running, changing as little as possible."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ssrp_core.evidence import Evidence
from ssrp_core.inputs.locations import unswapped
from ssrp_core.memo import Memo
from ssrp_core.model import Plan, Roster
from ssrp_core.settings import Settings
from ssrp_core.solver.problem import Problem, Tour, Visit, riders_of
from ssrp_core.streets.network import Streets
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.translate.to_plan import Tracer, calls_of
from ssrp_core.translate.to_problem import Posed, pose
from ssrp_core.verify import verify

_SAME_STOP_M = 2.0


def update_plan(old: Plan, roster: Roster, streets: Streets, settings: Settings) -> Plan:
    """Whoever can keep their stop and bus does. The rest take the cheapest place that is free."""
    own = unswapped(roster.of_school(roster.school(old.school.name)), streets.covers)
    roads = SchoolMap(streets, own.schools[0], own.students, settings)
    posed = pose(roads, own.students, settings, Memo())
    problem, tours = posed.problem, _kept_tours(old, roads, posed)

    by_alternate = {student.id for student in old.by_mode("alternate")}
    for rider in np.flatnonzero(problem.left_off(tuple(tours.values()))).tolist():
        price = problem.alternate_price[rider]
        if math.isfinite(price) and posed.households[rider][0].id in by_alternate:
            continue
        offers = [
            (*offer, name)
            for name, tour in tours.items()
            for offer in _offers(problem, tour, rider)
        ]
        if problem.max_buses is None or len(tours) < problem.max_buses:
            taken = {*tours, *(route.name for route in old.routes)}
            name = next(f"Bus {n}" for n in range(1, len(taken) + 2) if f"Bus {n}" not in taken)
            offers += [(*offer, name) for offer in _offers(problem, (), rider)]
        if offers and (best := min(offers))[0] <= price:
            tours[best[-1]] = best[-2]

    riding = problem.load(rider for tour in tours.values() for rider in riders_of(tour))
    evidence = replace(Evidence.of_given_routes(-(-riding // settings.capacity)), status="updated")
    runs = {name: calls_of(posed, tour) for name, tour in tours.items()}
    plan = Tracer(roads, own.schools[0], own.students, settings).plan(runs, posed.no_bus, evidence)
    verify(plan, own.students, roads)
    return replace(plan, notes=(*own.notes, *plan.notes))


def _kept_tours(old: Plan, roads: SchoolMap, posed: Posed) -> dict[str, Tour]:
    """The old routes, without those who have left, moved away, or no longer fit."""
    problem, tours, seated = posed.problem, {}, set[int]()
    rider_of = {s.id: rider for rider, household in enumerate(posed.households) for s in household}
    for route in old.routes[: problem.max_buses]:
        sites, offsets_m = roads.locate(np.array([(stop.lat, stop.lon) for stop in route.stops]))
        visits, grown = [], set[int]()
        for stop, site, offset_m in zip(route.stops, sites.tolist(), offsets_m, strict=True):
            here = {rider_of[key] for key in stop.students if key in rider_of} - seated
            riders = [
                r
                for r in sorted(here)
                if offset_m < _SAME_STOP_M and site in problem.reach.row(r)[0]
            ]
            grown.update(
                r for r in riders if any(s.id not in stop.students for s in posed.households[r])
            )
            seated.update(riders)
            visits.append(Visit(site, tuple(riders)))
        tour = _without(tuple(visits), None)
        # A family that has grown gives up its seats before anyone else does.
        for rider in sorted(riders_of(tour), key=lambda rider: rider not in grown):
            if not _fits(problem, tour):
                tour = _without(tour, rider)
        if tour:
            tours[route.name] = tour
    return tours


def _without(tour: Tour, rider: int | None) -> Tour:
    visits = (Visit(site, tuple(r for r in riders if r != rider)) for site, riders in tour)
    return tuple(visit for visit in visits if visit.riders)


def _fits(problem: Problem, tour: Tour) -> bool:
    if problem.load(riders_of(tour)) > problem.capacity:
        return False
    return not tour or problem.measure(tour)[1] <= problem.max_ride_s


def _offers(problem: Problem, tour: Tour, rider: int) -> Iterator[tuple[float, bool, float, Tour]]:
    """Ways onto a bus: the added cost, whether it needs a new stop, the walk, and the new tour."""
    sites, walks_m = problem.reach.row(rider)
    if not len(sites) or problem.load([*riders_of(tour), rider]) > problem.capacity:
        return
    spare_s = problem.max_ride_s - (problem.measure(tour)[1] if tour else 0)
    for position, (site, riders) in enumerate(tour):
        if site in sites and problem.dwell_s([rider]) - problem.dwell_stop_s <= spare_s:
            joined = (*tour[:position], Visit(site, (*riders, rider)), *tour[position + 1 :])
            yield 0.0, False, float(walks_m[sites == site][0]), joined

    path = np.array([*(visit.site for visit in tour), problem.school])
    added = []  # metres, then seconds: by position and site
    starts = (
        problem.from_depot_m(sites) - (problem.from_depot_m(path[:1]) if tour else 0),
        np.zeros(len(sites)),
    )
    going, coming = problem.travel.between(path[:-1], sites), problem.travel.between(sites, path)
    legs = problem.travel.between(path[:-1], path[1:])
    for start, there, onward, leg in zip(starts, going, coming, legs, strict=True):
        added.append(np.vstack([start, there - leg.diagonal()[:, None].astype(float)]) + onward.T)
    cost = np.round(
        problem.cost_per_m * np.maximum(added[0], 0) + (0 if tour else problem.bus_cost), 4
    )
    cost[added[1] + problem.dwell_s([rider]) > spare_s] = np.inf
    choice, position = np.unravel_index(
        cost.T.argmin(), cost.T.shape
    )  # of equals, the nearest site
    if np.isfinite(cost[position, choice]):
        longer = (*tour[:position], Visit(int(sites[choice]), (rider,)), *tour[position:])
        yield float(cost[position, choice]), True, float(walks_m[choice]), longer
