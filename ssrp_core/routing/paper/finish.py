"""Turn chosen trips into tours that visit each door, and measure them again."""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ssrp_core.routing.headings import best_headings
from ssrp_core.routing.insertion import within_limits
from ssrp_core.routing.paper.path_tsp import best_order
from ssrp_core.routing.paper.stops import PlannedStop
from ssrp_core.routing.problem import Problem, Solution, Tour, Visit, riders_of

_ROUNDS_OF_HEADINGS = 3


def finish(problem: Problem, stops: Sequence[PlannedStop], trips: list[list[int]]) -> Solution:
    """Each trip lists its stops in driving order. A stop in two trips stays with the first."""
    tours, served = [], set[int]()
    for trip in trips:
        visits = [visit for i in trip if i not in served for visit in _visits(problem, stops[i])]
        served.update(trip)
        if visits:
            tours.append(_faced(problem, _release(problem, _routed(problem, _merged(visits)))))
    worth = [
        t for t in tours if t and problem.tour_cost(t) < problem.skip_price[riders_of(t)].sum()
    ]
    if problem.max_buses is not None:
        worth.sort(key=lambda tour: -problem.skip_price[riders_of(tour)].sum())
    return within_limits(problem, tuple(worth[: problem.max_buses]))


def reorder(problem: Problem, tour: Tour) -> Tour:
    """The same visits in the shortest order found within the ride limit."""
    sites = np.array([*(visit.site for visit in tour), problem.school])
    distance_m, time_s = (m.astype(float) for m in problem.travel.between(sites, sites))
    allowed_s = problem.max_ride_s - sum(problem.dwell_s(visit.riders) for visit in tour)
    order = best_order(distance_m, time_s, problem.from_depot_m(sites[:-1]), allowed_s)
    return tuple(tour[i] for i in order)


def _routed(problem: Problem, tour: Tour) -> Tour:
    """The best order depends on the headings, and the best headings on the order."""
    for _ in range(1 if problem.place is None else _ROUNDS_OF_HEADINGS):
        before, tour = tour, reorder(problem, _faced(problem, tour))
        if tour == before:
            break
    return tour


def _faced(problem: Problem, tour: Tour) -> Tour:
    """The same stops in the same order, each with its best heading."""
    if (place := problem.place) is None:
        return tour
    choices = []
    for site, riders in tour:
        rows = (problem.reach.row(rider)[0] for rider in riders)
        choices.append(reduce(np.intersect1d, (row[place[row] == place[site]] for row in rows)))
    allowed_s = problem.max_ride_s - sum(problem.dwell_s(visit.riders) for visit in tour)
    sites = best_headings(problem.travel, choices, problem.school, problem.depot, allowed_s)
    return tuple(Visit(site, visit.riders) for site, visit in zip(sites, tour, strict=True))


def _visits(problem: Problem, stop: PlannedStop) -> list[Visit]:
    walkers = tuple(rider for rider in stop.riders if not problem.door[rider])
    doors = [Visit(int(problem.reach.row(r)[0][0]), (r,)) for r in stop.riders if problem.door[r]]
    doors.sort(key=lambda visit: visit.site != stop.site)
    return [Visit(stop.site, walkers), *doors] if walkers else doors


def _merged(visits: list[Visit]) -> Tour:
    riders: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for visit in visits:
        riders[visit.site] += visit.riders
    return tuple(Visit(*visit) for visit in riders.items())


def _release(problem: Problem, tour: Tour) -> Tour:
    """Drop each visit whose riders go more cheaply by the alternate mode than by its detour."""
    prices = {visit: problem.alternate_price[list(visit.riders)].sum() for visit in tour}
    for visit in tour:
        if np.isfinite(prices[visit]) and len(tour) > 1:
            rest = tuple(other for other in tour if other != visit)
            if problem.tour_cost(rest) + prices[visit] < problem.tour_cost(tour):
                tour = rest
    return tour
