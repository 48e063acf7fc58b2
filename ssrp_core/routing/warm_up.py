"""Compile or load every kernel, so that a time limit is spent on solving."""

import subprocess
import sys
from contextlib import suppress
from functools import cache

import numpy as np

from ssrp_core.base.jit import cores, is_cached
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, solve_paper
from ssrp_core.routing.problem import Problem, Reach, TravelTable
from ssrp_core.routing.search.anneal import anneal
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.lane import LaneOptions, run_lane, solution_from
from ssrp_core.routing.search.refine import refine
from ssrp_core.routing.search.tables import build_tables

_RIDERS = 14


@cache
def warm_up_paper() -> None:
    """Solve a toy school by the paper's method, once in a process."""
    options = PaperOptions(beta=np.inf, gamma=0, trip_budget=200)
    for capacity in (2, _RIDERS):  # short tours are ordered by one kernel, long ones by another
        solve_paper(_one_road(capacity), options, Clock())


@cache
def compile_search_apart() -> "subprocess.Popen[bytes] | None":
    """If the annealer has yet to be compiled, have another core do that, into the cache."""
    if cores() < 2 or is_cached(anneal):
        return None
    with suppress(OSError):  # then this process compiles it
        quiet = subprocess.DEVNULL
        return subprocess.Popen([sys.executable, "-m", __name__], stdout=quiet, stderr=quiet)
    return None


@cache
def warm_up_search() -> None:
    """Search a toy school, once in a process. With no cache, compiling takes about 40 s."""
    problem = _one_road(_RIDERS)
    if (other := compile_search_apart()) is not None:
        solution_from(build_tables(problem, problem.reach, 0), [])  # the rest, meanwhile
        other.wait()
    refine(problem, (), SearchOptions(iterations=1), Clock())


def _compile_annealer() -> None:
    tables = build_tables(problem := _one_road(_RIDERS), problem.reach, 0)
    run_lane(tables, LaneOptions(start=[], most_buses=1, iterations=1, heat=1.0), Clock())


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


if __name__ == "__main__":
    _compile_annealer()
