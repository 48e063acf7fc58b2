from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.set_cover import fewest_columns
from ssrp_core.routing.paper.stops import choose_sites, split_stops
from tests.town import line_problem


def stops_of(problem, most=None):
    return split_stops(problem, choose_sites(problem, Clock()), most)


@pytest.mark.parametrize("seed", range(25))
def test_fewest_columns_equals_brute_force(seed):
    covers = np.random.default_rng(seed).random((14, 10)) < 0.25
    covers = covers[covers.any(axis=1)]
    chosen, proved = fewest_columns(sparse.csr_array(covers), Clock())
    assert proved and covers[:, chosen].any(axis=1).all()
    smaller = combinations(range(10), len(chosen) - 1)
    assert not any(covers[:, list(columns)].any(axis=1).all() for columns in smaller)


def test_with_no_time_the_cover_is_valid_and_not_called_fewest():
    covers = np.eye(5, dtype=bool) | np.roll(np.eye(5, dtype=bool), 1, axis=1)
    chosen, proved = fewest_columns(sparse.csr_array(covers), Clock(deadline=0))
    assert covers[:, chosen].any(axis=1).all() and not proved


def test_one_stop_between_two_homes_serves_both():
    (stop,) = stops_of(line_problem([100, 300], sites=[100, 200, 300], walk=100))
    assert (stop.site, stop.load) == (1, 2)


def test_a_door_rider_costs_the_round_trip_and_its_dwell():
    problem = line_problem([100, 130], doors=[1], virtual=30, dwell_stop_s=15, dwell_student_s=5)
    (stop,) = stops_of(problem)
    assert (stop.detour_m, stop.service_s) == (60, 60 + 2 * 15 + 2 * 5)


def test_stops_are_split_by_n_max_and_by_seats():
    assert [stop.load for stop in stops_of(line_problem([100] * 12))] == [10, 2]
    assert [stop.load for stop in stops_of(line_problem([100] * 12), 5)] == [5, 5, 2]


def test_a_stop_whose_round_trips_pass_the_ride_limit_is_split():
    problem = line_problem([100, 130], doors=[1], virtual=30, max_ride_s=150)
    assert [(stop.site, stop.detour_m) for stop in stops_of(problem)] == [(1, 0), (0, 0)]
