"""Compile or load every kernel, so that a time limit is spent on solving."""

from functools import cache

import numpy as np

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, solve_paper
from ssrp_core.routing.problem import Problem, Reach, TravelTable
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.refine import refine

_RIDERS = 14


@cache
def warm_up_paper() -> None:
    """Solve a toy school by the paper's method, once in a process."""
    options = PaperOptions(beta=np.inf, gamma=0, trip_budget=200)
    for capacity in (2, _RIDERS):  # short tours are ordered by one kernel, long ones by another
        solve_paper(_one_road(capacity), options, Clock())


@cache
def warm_up_search() -> None:
    """Search a toy school, once in a process. With no cache, compiling takes about a minute."""
    refine(_one_road(_RIDERS), (), SearchOptions(iterations=1), Clock())


def _one_road(capacity: int) -> Problem:
    along_m = np.arange(_RIDERS + 1.0)
    apart_m = np.abs(along_m[:, None] - along_m)
    return Problem(
        travel=TravelTable(apart_m, apart_m),
        school=_RIDERS,
        seats=np.ones(_RIDERS, np.int64),
        reach=Reach(np.arange(_RIDERS + 1), np.arange(_RIDERS), np.zeros(_RIDERS)),
        door=np.zeros(_RIDERS, bool),
        virtual=Reach(np.zeros(_RIDERS + 1, np.int64), np.empty(0, np.int64), np.empty(0)),
        alternate_price=np.full(_RIDERS, np.inf),
        capacity=capacity,
        max_ride_s=100.0,
    )
