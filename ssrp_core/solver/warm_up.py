"""Compile or load every kernel, so that a time limit is spent on solving."""

from functools import cache

import numpy as np

from ssrp_core.solver.clock import Clock
from ssrp_core.solver.paper import PaperOptions, solve_paper
from ssrp_core.solver.problem import Problem, Reach, TravelTable


@cache
def warm_up() -> None:
    """Solve a small school on one straight road."""
    riders = 14
    along_m = np.arange(riders + 1.0)
    apart_m = np.abs(along_m[:, None] - along_m)
    for capacity in (2, riders):  # short tours are ordered by one kernel, long ones by another
        problem = Problem(
            travel=TravelTable(apart_m, apart_m),
            school=riders,
            seats=np.ones(riders, np.int64),
            reach=Reach(np.arange(riders + 1), np.arange(riders), np.zeros(riders)),
            door=np.zeros(riders, bool),
            virtual=Reach(np.zeros(riders + 1, np.int64), np.empty(0, np.int64), np.empty(0)),
            alternate_price=np.full(riders, np.inf),
            capacity=capacity,
            max_ride_s=100.0,
        )
        solve_paper(problem, PaperOptions(beta=np.inf, gamma=0, trip_budget=200), Clock())
