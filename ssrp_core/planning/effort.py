"""From the settings to how hard the solver works."""

import math
from dataclasses import replace

from ssrp_core.base.jit import cores
from ssrp_core.routing.paper.method import PaperOptions
from ssrp_core.routing.problem import Problem
from ssrp_core.routing.search.effort import (
    LANES,
    PATIENCE_WITH_A_BUDGET,
    SearchOptions,
    default_iterations,
)
from ssrp_core.settings.service import Solving
from ssrp_core.settings.whole import Settings

# Kept back from the limit, to measure and check the plan. Turns make the graph larger.
_FINISHING_S_PER_STUDENT = {"paper": 0.001, "default": 0.0017}


def solving_s(settings: Settings, students: int) -> float:
    """Infinite unless the planner has set a time limit."""
    if (limit_s := settings.time_limit_s) is None:
        return math.inf
    return max(0.5 * limit_s, limit_s - 0.2 - _FINISHING_S_PER_STUDENT[settings.preset] * students)


def paper_options(solving: Solving) -> PaperOptions:
    """For the paper's steps."""
    return PaperOptions(
        beta=solving.beta,
        gamma=solving.gamma,
        max_stop_students=solving.max_stop_students,
        trip_budget=solving.trip_budget,
    )


def search_options(solving: Solving, problem: Problem) -> SearchOptions:
    """Only a search that is ended by the clock alone has a lane for each core."""
    workers = solving.workers or cores()
    options = SearchOptions(seed=solving.seed, workers=workers, iterations=solving.iterations)
    if not solving.budgeted:
        return replace(options, iterations=default_iterations(problem))
    lanes = workers if solving.iterations is None else LANES
    return replace(options, lanes=lanes, patience=PATIENCE_WITH_A_BUDGET)
