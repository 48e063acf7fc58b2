"""How much to search."""

from dataclasses import dataclass

import numpy as np

from ssrp_core.routing.problem import Problem

PATIENCE_WITH_A_BUDGET = 6
LANES = 2  # of a search that is counted in work, however many cores there are
_WORK, _LEAST_ITERATIONS, _MOST_ITERATIONS = 9_000_000, 18_000, 36_000


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The same seed, lanes and iterations give the same plan, if time does not run out."""

    seed: int = 0
    lanes: int = LANES  # annealing runs in each round
    workers: int = 1  # threads to run them on, which changes nothing but the time taken
    iterations: int | None = None  # for each lane; without it, the clock ends the search
    patience: int = 3  # rounds in a row without a gain, each twice as long, before it stops
    follow_routes: bool = True  # where sites are too many, favour those near the best routes
    most_sites: int = 4500  # past this, the search sees some of the sites at a time
    hunt_times: int = 3  # the hunt for fewer buses may take so many times `iterations` besides


def default_iterations(problem: Problem) -> int:
    """A few seconds' worth on two cores. An iteration takes longer in a larger school."""
    riders = max(1, int(np.count_nonzero(np.diff(problem.reach.start))))
    return int(np.clip(_WORK // riders, _LEAST_ITERATIONS, _MOST_ITERATIONS))
