"""The fleet's first stage: each school alone, by the paper's method and the one-school search."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ssrp_core.planning.effort import paper_options
from ssrp_core.planning.fleet.school_day import SchoolDay, SchoolTask
from ssrp_core.planning.tours import tours_of
from ssrp_core.routing.bound import bus_bound
from ssrp_core.routing.buses import BusTypes
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.insertion import mended
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.solve import solve
from ssrp_core.settings.service import Direction
from ssrp_core.settings.whole import Settings

# The fleet search goes on from here, so a school gets far less than it would alone.
_ITERATIONS = {"morning": 4000, "afternoon": 1500}
_MOST_SITES = 1500


class FirstRuns(NamedTuple):
    """For one half. No plan has fewer runs than `fewest` for the riders who must have a bus."""

    tours: Solution
    fewest: int


def first_runs(
    task: SchoolTask, day: SchoolDay, clock: Clock, *, quick: bool
) -> dict[Direction, FirstRuns]:
    """The afternoon keeps to the morning's stops. A `quick` answer is a construction alone."""
    found, chosen = dict[Direction, FirstRuns](), list[tuple[int, int]]()
    for turn, (half, posed) in enumerate(day.posed.items()):
        whole, twin = _for_a_fleet(posed.problem, len(day.posed)), day.twin_of(half)
        keys, settled = day.keys(half, twin), [twin_ for twin_, _ in chosen]
        keep = np.isin(keys, [key for _, key in chosen]) | ~np.isin(
            twin[whole.reach.riders()], settled
        )
        problem = replace(whole, reach=whole.reach.where(keep))
        if (runs := task.halves[half].runs) is None:
            share = clock.share(0.6 if turn + 1 < len(day.posed) else 1.0)
            tours = _solved(problem, task.settings, half, share, quick)
        else:
            tours = mended(
                problem, tours_of(replace(posed, problem=problem), runs.values()), lambda _: 0
            )
        calls = ((twin[rider], site) for tour in tours for site, riders in tour for rider in riders)
        chosen = [(row, day.key(row, half, site)) for row, site in calls if row >= 0]
        riders = np.flatnonzero(np.isinf(whole.alternate_price) & (np.diff(whole.reach.start) > 0))
        by_seats = -(-whole.load(riders) // whole.capacity)
        fewest = bus_bound(whole, riders, by_seats if quick else max(by_seats, len(tours))).buses
        found[half] = FirstRuns(tours, fewest + len(posed.held.settled.runs))
    return found


def _for_a_fleet(problem: Problem, halves: int) -> Problem:
    """A bus is paid for once a day, and a large one leaves the fleet search the most room."""
    types = problem.buses
    chairs = types.chairs * problem.chairs.any()
    order = np.lexsort([types.price, -chairs, -types.seats])
    kept = order[chairs[order] > np.append(-1, np.maximum.accumulate(chairs[order])[:-1])]
    fleet = BusTypes(*(column[kept] for column in types._replace(price=types.price / halves)))
    return replace(problem, fleet=problem.fleet and fleet, bus_cost=float(fleet.price.min()))


def _solved(
    problem: Problem, settings: Settings, half: Direction, clock: Clock, quick: bool
) -> Solution:
    paper, search = paper_options(settings), None
    if quick:
        paper = replace(paper, most_stops=0)
    elif settings.method == "best":
        most = _ITERATIONS[half]
        iterations = most if settings.iterations is None else min(most, settings.iterations)
        search = SearchOptions(
            seed=settings.seed, iterations=iterations, most_sites=_MOST_SITES, hunt_times=2
        )
    return solve(problem, paper, search, clock).solution
