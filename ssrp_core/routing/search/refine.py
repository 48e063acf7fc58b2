"""Improve a solution by searching over stops, riders, routes and buses together."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.insertion import trimmed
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


def is_searched_whole(problem: Problem, start: Solution) -> bool:
    """A larger school is searched a region at a time, from a start that must be whole."""
    riders = np.count_nonzero(np.diff(problem.reach.start))
    return bool(riders <= _MOST_RIDERS_AT_ONCE and len(start) <= _MOST_TOURS_AT_ONCE)


def refine(
    problem: Problem,
    start: Solution,
    options: SearchOptions,
    clock: Clock,
    on_better: Callable[[Solution], None] | None = None,
    *,
    mend: bool = False,
) -> Refined:
    """Never worse than a valid start, and valid whenever it is stopped.

    With `mend` the start is first made valid: riders are dropped until it is, and seated again.
    """
    if mend:
        start = tuple(filter(None, trimmed(problem, list(start[: problem.max_buses]), lambda _: 0)))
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
    if not is_searched_whole(part, start):
        if not problem.shared_stops:
            raise ValueError("Regions are searched apart, so they must be free to share stops.")
        found, iterations = search_regions(part, begun, options, clock, report)
        return Refined(whole(found), iterations)
    search = Search(part, begun, options)
    if mend:
        search.seat_everyone(clock)
    return Refined(whole(search.run(clock, report)), search.iterations)
