"""Take riders off tours and put them on, one at a time, moving nobody else."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ssrp_core.routing.problem import Problem, Solution, Tour, Visit, riders_of


class _Offer(NamedTuple):
    """A way onto a bus. The least is the best."""

    cost: float
    new_stop: bool
    walk_m: float
    tour: Tour


def within_limits(problem: Problem, solution: Solution) -> Solution:
    """Make tours that were planned for the largest bus fit the fleet that there is."""
    if problem.allows(solution):
        return solution
    tours = trimmed(problem, list(solution), lambda _: 0)
    for rider in np.flatnonzero(problem.left_off(tuple(tours)) & ~problem.left_off(solution)):
        seat(problem, tours, int(rider))
    return tuple(tour for tour in tours if tour)


def trimmed(problem: Problem, tours: list[Tour], claim: Callable[[int], int]) -> list[Tour]:
    """Drop riders, those of least `claim` first, until each tour fits. Some may be left empty."""
    fleet, kept = problem.buses, []
    types = fleet.types_for(*problem.needs(tuple(tours)))
    left = fleet.available.copy()
    for tour, kind in zip(tours, types, strict=True):
        left[kind] -= 1
        tour = _without(tour, None) if left[kind] >= 0 else ()
        for rider in sorted(riders_of(tour), key=lambda r: (not problem.chairs[r], claim(r))):
            if problem.chairs[rider] and problem.needs((tour,))[1][0] > fleet.chairs[kind]:
                tour = _without(tour, rider)
        for rider in sorted(riders_of(tour), key=lambda r: (claim(r), problem.chairs[r])):
            if problem.load(riders_of(tour)) <= fleet.seats[kind] and problem.in_time(tour):
                break
            tour = _without(tour, rider)
        kept.append(tour)
    return kept


def mended(problem: Problem, tours: list[Tour], claim: Callable[[int], int]) -> Solution:
    """Those who cannot stay take the cheapest place that is free, and nobody else moves."""
    tours = trimmed(problem, tours, claim)
    for rider in np.flatnonzero(problem.left_off(tuple(tours))).tolist():
        seat(problem, tours, rider)
    return tuple(filter(None, tours))


def seat(problem: Problem, tours: list[Tour], rider: int) -> None:
    """At the cheapest free place, which may be on a new bus, unless the alternate mode is less."""
    running = [index for index, tour in enumerate(tours) if tour]
    needs = np.zeros((2, len(running) + 1), np.int64)
    needs[:, :-1] = problem.needs(tuple(tours[index] for index in running))
    price = problem.buses.price_of(*needs[:, :-1])
    may_add = problem.max_buses is None or len(running) < problem.max_buses
    offers = []
    for column, index in enumerate([*running, *[len(tours)] * may_add]):
        tour = tours[index] if index < len(tours) else ()
        grown = needs[:, : len(running) + (not tour)].copy()
        grown[:, column] += problem.seats[rider], problem.chairs[rider]
        if (extra := problem.buses.price_of(*grown) - price) < np.inf:
            offers += [
                (offer._replace(cost=offer.cost + extra), index)
                for offer in _offers(problem, tour, rider)
            ]
    if offers and min(offers)[0].cost <= problem.alternate_price[rider]:
        best, index = min(offers)
        tours[index : index + 1] = [best.tour]


def _without(tour: Tour, rider: int | None) -> Tour:
    visits = (Visit(site, tuple(r for r in riders if r != rider)) for site, riders in tour)
    return tuple(visit for visit in visits if visit.riders)


def _offers(problem: Problem, tour: Tour, rider: int) -> Iterator[_Offer]:
    sites, walks_m = problem.reach.row(rider)
    if not len(sites):
        return
    spare_s = problem.max_ride_s - (problem.measure(tour)[1] if tour else 0)
    for position, (site, riders) in enumerate(tour):
        if site in sites and problem.boarding_s[rider] <= spare_s:
            joined = (*tour[:position], Visit(site, (*riders, rider)), *tour[position + 1 :])
            yield _Offer(0.0, False, float(walks_m[sites == site][0]), joined)

    path = np.array([*(visit.site for visit in tour), problem.school])
    added = []  # metres, then seconds: by position and site
    first_m = problem.from_depot_m(path[:1]) if tour else 0
    starts = problem.from_depot_m(sites) - first_m, np.zeros(len(sites))
    going, coming = problem.travel.between(path[:-1], sites), problem.travel.between(sites, path)
    legs = problem.travel.between(path[:-1], path[1:])
    for start, there, onward, leg in zip(starts, going, coming, legs, strict=True):
        added.append(np.vstack([start, there - leg.diagonal()[:, None].astype(float)]) + onward.T)
    cost = np.round(problem.cost_per_m * np.maximum(added[0], 0), 4)
    cost[added[1] + problem.dwell_s([rider]) > spare_s] = np.inf
    choice, position = np.unravel_index(cost.T.argmin(), cost.T.shape)  # of equals, the nearest
    if np.isfinite(cost[position, choice]):
        longer = (*tour[:position], Visit(int(sites[choice]), (rider,)), *tour[position:])
        yield _Offer(float(cost[position, choice]), True, float(walks_m[choice]), longer)
