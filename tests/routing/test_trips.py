import math
from itertools import combinations, permutations

import numpy as np
import pytest

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.path_tsp import best_order
from ssrp_core.routing.paper.shareability import prune, shareability_network
from ssrp_core.routing.paper.stops import choose_sites, split_stops
from ssrp_core.routing.paper.trips import list_trips
from tests.town import line_problem, random_problem


def network_of(problem):
    return shareability_network(problem, split_stops(problem, choose_sites(problem, Clock()), None))


def listed(network, gamma=0.0, budget=10**6):
    return list_trips(network, gamma=gamma, budget=budget, clock=Clock())


def test_an_edge_needs_seats_and_time():
    assert network_of(line_problem([100] * 5 + [200] * 5)).edges[0, 1], "a bus may be full"
    assert not network_of(line_problem([100] * 6 + [200] * 5)).edges.any()
    assert network_of(line_problem([100, -100], max_ride_s=300)).edges[0, 1]
    assert not network_of(line_problem([100, -100], max_ride_s=299)).edges.any()


def test_an_edge_stays_if_either_end_keeps_it():
    network = prune(network_of(line_problem([900, 500, 450, 400], capacity=4)), beta=0.25)
    assert np.argwhere(np.triu(network.edges)).tolist() == [[0, 1], [1, 2], [2, 3]]


def test_gamma_admits_quasi_cliques():
    chain = prune(network_of(line_problem([900, 500, 450, 400], capacity=4)), beta=0.25)
    assert listed(chain, 0).by_size == (4, 3)
    assert listed(chain, 0.5).by_size == (4, 3, 2)
    assert listed(chain, 1).by_size == (4, 6, 4, 1)


def ride_s(network, order):
    return network.time_s[order, [*order[1:], -1]].sum() + network.service_s[order].sum()


def plainly_listed(network, gamma):
    """Algorithms 1 to 3, a set at a time."""
    routes = {(stop,): [stop] for stop in range(len(network.load))}
    for size in range(2, len(network.load) + 1):
        for *rest, new in combinations(range(len(network.load)), size):
            old = routes.get(tuple(rest))
            if old is None or sum(not network.edges[new, s] for s in rest) > gamma * len(rest):
                continue
            order = min(
                ([*old[:i], new, *old[i:]] for i in range(size)), key=lambda o: ride_s(network, o)
            )
            if (
                ride_s(network, order) <= network.max_ride_s
                and network.load[order].sum() <= network.capacity
            ):
                routes[*rest, new] = order
    return routes


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_lists_what_the_plain_algorithm_lists(seed):
    gamma = [0, 0.25, 0.5, 1][seed % 4]
    network = prune(network_of(random_problem(seed, fixed_stops=True, riders=9)), beta=1.2)
    trips, expected = listed(network, gamma), plainly_listed(network, gamma)
    every = range(len(trips.tree.stop))
    assert not trips.cut and len(every) == len(expected)
    assert {tuple(trips.tree.stops_of(t)): trips.order_of(t, network) for t in every} == expected
    for trip in every:
        order = trips.order_of(trip, network)
        metres = network.from_depot_m[order[0]] + network.distance_m[order, [*order[1:], -1]].sum()
        assert trips.tree.distance_m[trip] == pytest.approx(metres)


def test_the_budget_cuts_the_list_and_keeps_a_trip_for_each_of_many_stops():
    network = network_of(line_problem(list(range(1, 71)), capacity=70))
    trips = listed(network, budget=20_000)
    assert trips.cut and trips.by_size[0] == 70 and 10_000 < sum(trips.by_size) <= 20_000


def test_a_list_that_just_fits_is_not_cut():
    network = network_of(line_problem(list(range(1, 11))))
    assert not listed(network, budget=1023).cut and listed(network, budget=1022).cut


@pytest.mark.parametrize("seed", range(5))
def test_best_order_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    legs, start = random.uniform(1, 9, (7, 7)), random.uniform(0, 5, 6)

    def length(order):
        return start[order[0]] + legs[list(order), [*order[1:], 6]].sum()

    shortest = min(map(length, permutations(range(6))))
    assert length(best_order(legs, legs, start, math.inf)) == pytest.approx(shortest)
