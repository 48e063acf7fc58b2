"""Search a large school a few neighbouring routes at a time, so that the work grows in step."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.routing.buses import UNLIMITED, BusTypes
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Problem, Solution, renumbered, riders_of
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.rounds import Search

_REGION_RIDERS = 500
_REGION_TOURS = 30
_REGION_SITES = 1200
_REGION_ITERATIONS = 3000
_OFF_BUS_RIDERS = 500  # the most of those on no bus that a region takes on

_Region = tuple[Solution, Ints, BusTypes | None]  # tours, the riders that they may take, and buses


def search_regions(
    problem: Problem,
    solution: Solution,
    options: SearchOptions,
    clock: Clock,
    on_better: Callable[[Solution], None] | None = None,
) -> tuple[Solution, int]:
    """Each pass divides the routes afresh. Returns the solution and the iterations made."""
    random = np.random.default_rng(options.seed)
    left = np.inf if options.iterations is None else options.iterations * options.lanes
    made, stale, length = 0, 0, _REGION_ITERATIONS

    def improve(region: _Region, seed: int, count: int, share: float) -> tuple[Solution, int]:
        tours, riders, fleet = region
        if clock.expired():
            return tours, 0
        part = problem.of_riders(riders)
        if problem.max_buses is not None:
            part = replace(part, max_buses=len(tours))
        part = replace(part, fleet=fleet)
        start = renumbered(tours, {rider: i for i, rider in enumerate(riders.tolist())})
        # Saving a bus takes stops away from the present routes, so the sites are a plain sample.
        brief = SearchOptions(
            seed=seed, lanes=1, iterations=count, follow_routes=False, hunt_times=0
        )
        search = Search(part, start, replace(brief, most_sites=_REGION_SITES))
        found = search.run(clock.share(share))
        better = part.cost(found) <= part.cost(start) + 1e-5 and part.allows(found)
        return renumbered(found if better else start, riders.tolist()), search.iterations

    with ThreadPoolExecutor(options.workers) as threads:
        while solution and left > 0 and stale < options.patience and not clock.expired():
            regions, before = _divide(problem, solution, random), problem.cost(solution)
            count = int(min(length, left // len(regions) + 1))
            futures = []
            for i, region in enumerate(regions):
                seed, share = int(random.integers(2**31)), options.workers / (len(regions) - i)
                futures.append(threads.submit(improve, region, seed, count, min(1, share)))
            results = [future.result() for future in futures]
            solution = tuple(tour for tours, _ in results for tour in tours)
            made, left = made + sum(n for _, n in results), left - count * len(regions)
            stale = 0 if problem.cost(solution) < before - 1e-4 else stale + 1
            length = min(2 * length, 8 * _REGION_ITERATIONS)
            if on_better is not None and not stale and not clock.expired():
                on_better(solution)
    return solution, made


def _divide(problem: Problem, solution: Solution, random: np.random.Generator) -> list[_Region]:
    """Groups of neighbouring tours, each with its riders, the nearest on no bus, and its buses."""
    middle = np.array([tour[len(tour) // 3].site for tour in solution])
    size = np.array([len(riders_of(tour)) for tour in solution])
    left, groups = random.permutation(len(solution)), []
    while len(left):
        apart_s = problem.travel.between(middle[left[:1]], middle[left])[1][0]
        # Drawing in the emptiest buses gathers spare seats until a bus can be saved.
        apart = apart_s * size[left] * random.uniform(1, 1.5, len(left))
        near = left[np.argsort(apart, kind="stable")]
        count = max(2, np.count_nonzero(np.cumsum(size[near]) <= _REGION_RIDERS))
        groups.append(near[: min(count, _REGION_TOURS)])
        left = left[~np.isin(left, groups[-1])]

    off = random.permutation(np.flatnonzero(problem.left_off(solution)))
    homes = problem.reach.site[problem.reach.start[off]]
    centres = middle[[group[0] for group in groups]]
    nearest = problem.travel.between(centres, homes)[1].argmin(axis=0)
    regions, types = [], problem.buses.types_for(*problem.needs(solution))
    for number, group in enumerate(groups):
        tours = tuple(solution[i] for i in group)
        aboard = [rider for tour in tours for rider in riders_of(tour)]
        riders = np.union1d(aboard, off[nearest == number][:_OFF_BUS_RIDERS])
        fleet = problem.fleet and _share(problem.fleet, types, group, with_spares=number == 0)
        regions.append((tours, riders, fleet))
    return regions


def _share(fleet: BusTypes, types: Ints, group: Ints, *, with_spares: bool) -> BusTypes:
    """Regions are searched at the same time, so each bus of a limited type goes to one of them."""
    own = np.bincount(types[group], minlength=len(fleet.seats)) + with_spares * fleet.spare(types)
    available = np.where(fleet.available == UNLIMITED, UNLIMITED, own)
    return BusTypes(*(column[available > 0] for column in fleet._replace(available=available)))
