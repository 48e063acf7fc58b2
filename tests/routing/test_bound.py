"""The bound on buses, and the hunt that tries to reach it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ssrp_core.routing.bound import bus_bound
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import TravelTable, Visit
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.refine import refine
from tests.routing.test_search import brute_force
from tests.town import assert_valid, line_problem, random_problem


def bound(problem):
    return bus_bound(problem, np.arange(len(problem.seats)), enough=len(problem.seats))


def test_by_seats():
    assert bound(line_problem([100] * 21)) == (3, "seats")


def test_by_children_who_cannot_share():
    assert bound(line_problem([-500, -490, 490, 500], max_ride_s=600)) == (2, "apart")


def test_by_the_time_that_stops_take():
    problem = line_problem(list(range(1, 10)), dwell_stop_s=100, max_ride_s=320)
    assert bound(problem) == (3, "time")


@pytest.mark.parametrize("seed", range(40))
def test_no_solution_has_fewer(seed):
    problem = random_problem(seed, riders=6)
    problem = replace(
        problem,
        alternate_price=np.full(6, np.inf),
        max_buses=None,
        bus_cost=1e5,
        capacity=12,
        max_ride_s=float(problem.travel.time_s[:5, 5].max() + 10 + seed),
    )
    assert 1 <= bound(problem).buses <= math.floor(brute_force(problem) / 1e5)


def test_the_hunt_saves_buses_by_time_where_distance_points_the_other_way():
    """Only one order of the twelve stops is quick enough, and it is the longest."""
    problem = line_problem(list(range(1, 13)), capacity=12, max_ride_s=125)
    quick = np.eye(13, k=1, dtype=bool)
    travel = TravelTable(np.where(quick, 30.0, 1.0), np.where(quick, 10.0, 60.0))
    problem = replace(problem, travel=travel)
    alone = tuple((Visit(rider, (rider,)),) for rider in range(12))
    found = refine(problem, alone, SearchOptions(iterations=3000), Clock()).solution
    assert_valid(problem, found)
    assert [[visit.site for visit in tour] for tour in found] == [list(range(12))]
