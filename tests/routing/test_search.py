import math
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, solve_paper
from ssrp_core.routing.problem import Visit
from ssrp_core.routing.search import refine as refine_module
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.focus import focused
from ssrp_core.routing.search.lane import MetRoute
from ssrp_core.routing.search.pool import RoutePool
from ssrp_core.routing.search.refine import refine
from ssrp_core.routing.search.rounds import Search
from ssrp_core.routing.search.tables import build_tables
from ssrp_core.routing.solve import solve
from tests.town import assert_valid, line_problem, random_problem


def searched(problem, iterations=20_000, seed=0, clock=None):
    options = SearchOptions(seed=seed, workers=2, iterations=iterations, patience=9)
    return solve(problem, PaperOptions(), options, clock or Clock())


def brute_force(problem):
    """Every order of every set of sites for every set of riders, then every partition."""
    count, sites = len(problem.seats), np.unique(problem.reach.site).tolist()
    walks = [dict(zip(*problem.reach.row(rider), strict=True)) for rider in range(count)]
    drive = problem.travel.distance_m
    one_bus = np.full(1 << count, math.inf)
    for order in (o for size in range(1, count + 1) for o in permutations(sites, size)):
        metres = drive[list(order), [*order[1:], problem.school]].sum()
        start_m = 0 if problem.depot is None else drive[problem.depot, order[0]]
        nearest = [min(walk.get(site, math.inf) for site in order) for walk in walks]
        able = [rider for rider in range(count) if nearest[rider] < math.inf]
        for riders in (r for size in range(1, len(able) + 1) for r in combinations(able, size)):
            load = problem.load(riders)
            ride_s = metres + problem.dwell_stop_s * len(order) + problem.dwell_student_s * load
            if load <= problem.capacity and ride_s <= problem.max_ride_s:
                walking = problem.walk_cost_per_m * sum(
                    problem.seats[r] * nearest[r] for r in riders
                )
                bits = sum(1 << rider for rider in riders)
                one_bus[bits] = min(one_bus[bits], problem.bus_cost + metres + start_m + walking)
    every = range(1 << count)
    best = [sum(problem.skip_price[r] for r in range(count) if bits >> r & 1) for bits in every]
    for _ in range(problem.max_buses or count):
        best = [
            min([best[b], *(one_bus[p] + best[b ^ p] for p in every if p & b == p)]) for b in every
        ]
    return best[-1]


@pytest.mark.parametrize("seed", range(80))
def test_on_tiny_cases_it_equals_brute_force(seed):
    problem = replace(random_problem(seed, riders=6), walk_cost_per_m=[0, 0, 0.4][seed % 3])
    solution = searched(problem).solution
    assert_valid(problem, solution)
    assert problem.cost(solution) == pytest.approx(brute_force(problem), abs=1e-3)


@pytest.mark.parametrize("seed", range(24))
def test_wherever_it_stops_it_is_valid_no_worse_and_nobody_passes_a_nearer_stop(seed):
    problem = random_problem(seed, riders=40, sites=25)
    result = searched(problem, iterations=[0, 1, 7, 300, 2000, 7000][seed % 6], seed=seed)
    assert_valid(problem, result.solution)
    assert problem.cost(result.solution) <= problem.cost(result.paper.solution) + 1e-5
    for tour in result.solution:
        for site, riders in tour:
            for rider in riders:
                walks = dict(zip(*problem.reach.row(rider), strict=True))
                assert walks[site] == min(walks.get(visit.site, math.inf) for visit in tour)


@pytest.mark.parametrize("seconds", [0, 0.01, 0.2])
def test_a_deadline_at_any_stage_leaves_a_valid_plan(seconds):
    problem = random_problem(1, riders=80, sites=40)
    assert_valid(problem, searched(problem, None, clock=Clock().limited_to(seconds)).solution)


@pytest.mark.parametrize("seed", range(24))
def test_one_bus_that_is_short_of_time_serves_as_many_as_it_can(seed):
    random = np.random.default_rng(seed)
    places, crowds = np.arange(1, 41) * 20, random.choice([1, 1, 1, 2, 5], 40)
    problem = line_problem(
        np.repeat(places, crowds).tolist(), sites=places.tolist(), walk=0, capacity=72,
        max_buses=1, dwell_stop_s=40, dwell_student_s=0, max_ride_s=1000,
    )  # fmt: skip
    # Wherever the bus starts, it does best to call at the fullest stops that it has time for.
    most = max(
        np.sort(crowds[: last + 1])[::-1][: (1000 - places[last]) // 40].sum() for last in range(40)
    )
    (tour,) = searched(problem).solution
    assert_valid(problem, (tour,))
    assert sum(len(visit.riders) for visit in tour) == most


def test_a_seed_and_iterations_give_the_same_plan_again():
    problem = random_problem(2, riders=60, sites=40)
    first, again, other = (searched(problem, 9000, seed).solution for seed in (5, 5, 6))
    assert first == again != other


def test_of_stops_that_cost_the_same_the_shorter_walk_wins():
    problem = line_problem([900, 500], sites=[400, 500, 600, 900], walk=100, dwell_stop_s=15)
    ((far, near),) = refine(
        problem, ((Visit(3, (0,)), Visit(0, (1,))),), SearchOptions(), Clock()
    ).solution
    assert (far.site, near.site) == (3, 1)


def test_a_price_on_walking_buys_a_shorter_walk():
    problem = line_problem([500], sites=[400, 500], walk=100)
    assert searched(problem).solution[0][0].site == 0
    assert searched(replace(problem, walk_cost_per_m=1.1)).solution[0][0].site == 1


def test_stops_that_buses_may_not_share_are_filled_by_moving_riders():
    homes = [100] * 3 + [150] * 9 + [250] * 9 + [300] * 9
    problem = line_problem(homes, sites=[100, 200, 300], walk=50, shared_stops=False)
    solution = searched(problem).solution
    assert_valid(problem, solution)
    assert sorted(visit.site for tour in solution for visit in tour) == [0, 1, 2]


def test_the_cover_joins_routes_that_no_one_solution_held():
    problem = line_problem([100, 110, 200, 210], capacity=2)
    pool = RoutePool(build_tables(problem, problem.reach, 0))
    pairs = {(0, 2): 200.0, (1, 3): 210.0, (0, 1): 110.0, (2, 3): 210.0}
    pool.add([MetRoute(cost, np.array(pair), np.array(pair)) for pair, cost in pairs.items()])
    assert sorted(riders.tolist() for _, riders in pool.recombine(None, Clock())) == [
        [0, 1],
        [2, 3],
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_school_searched_in_regions_is_valid_and_cheaper(seed, monkeypatch):
    monkeypatch.setattr(refine_module, "_MOST_RIDERS_AT_ONCE", 10)
    problem = replace(random_problem(seed, riders=200, sites=60), max_buses=None)
    start = solve_paper(problem, PaperOptions(most_stops=0), Clock()).solution
    solution = refine(problem, start, SearchOptions(workers=2, iterations=3000), Clock()).solution
    assert_valid(problem, solution)
    assert problem.cost(solution) < problem.cost(start)


def test_the_tables_do_not_grow_with_the_candidate_sites():
    problem = line_problem([100, 900], sites=list(range(1, 1000)), walk=400)
    reach = focused(problem, [], np.empty(0, int), 50, np.random.default_rng(0))
    tables = build_tables(problem, reach, 0)
    assert tables.time_s.shape == (52, 52) and {99, 899} <= set(tables.site_id)


def test_a_search_over_few_sites_at_a_time_finds_the_best_of_many():
    problem = line_problem([500, 900], sites=list(range(1, 1000)), walk=400)
    start = ((Visit(898, (0, 1)),),)
    options = SearchOptions(iterations=200_000, patience=9, most_sites=50)
    found = Search(problem, start, options).run(Clock())
    assert_valid(problem, found)
    assert problem.cost(found) <= 1000 + 505


def test_a_start_that_lost_most_of_its_buses_to_the_one_bus_rule_is_repaired_at_once():
    problem = line_problem(
        [100] * 24, sites=list(range(90, 111)), walk=10, capacity=2, bus_cost=0, shared_stops=False
    )
    start = tuple((Visit(0, (rider, rider + 1)),) for rider in range(0, 24, 2))  # all at one stop
    solution = refine(problem, start, SearchOptions(workers=2, iterations=200), Clock()).solution
    assert_valid(problem, solution)
    sites = [visit.site for tour in solution for visit in tour]
    assert len(sites) == len(set(sites)) == 12
