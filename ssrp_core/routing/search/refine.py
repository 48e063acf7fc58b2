"""Improve a solution by searching over stops, riders, routes and buses together."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Problem, Solution, renumbered
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.regions import search_regions
from ssrp_core.routing.search.rounds import Search

_MOST_RIDERS_AT_ONCE = 1000
_MOST_TOURS_AT_ONCE = 55
_ROUNDING = 1e-5  # dollars: the same drive, added up in another order


class Refined(NamedTuple):
    """The best solution, and the iterations made by all workers together."""

    solution: Solution
    iterations: int


def refine(
    problem: Problem,
    start: Solution,
    options: SearchOptions,
    clock: Clock,
    on_better: Callable[[Solution], None] | None = None,
) -> Refined:
    """Never worse than a valid start, and valid whenever it is stopped."""
    riders = np.flatnonzero(np.diff(problem.reach.start))
    if not len(riders) or problem.max_buses == 0:
        return Refined(start, 0)
    part = problem.of_riders(riders)
    begun = renumbered(start, {rider: i for i, rider in enumerate(riders.tolist())})
    sites = [visit.site for tour in start for visit in tour]
    valid = problem.shared_stops or len(sites) == len(set(sites))
    start_cost = part.cost(begun) + _ROUNDING if valid else np.inf

    def whole(found: Solution) -> Solution:
        better = part.cost(found) <= start_cost and part.allows(found)
        return renumbered(found, riders.tolist()) if better else start

    report = None if on_better is None else lambda found: on_better(whole(found))
    if len(riders) > _MOST_RIDERS_AT_ONCE or len(start) > _MOST_TOURS_AT_ONCE:
        if not problem.shared_stops:
            raise ValueError("Regions are searched apart, so they must be free to share stops.")
        found, iterations = search_regions(part, begun, options, clock, report)
        return Refined(whole(found), iterations)
    search = Search(part, begun, options)
    return Refined(whole(search.run(clock, report)), search.iterations)
