import math
from dataclasses import replace
from itertools import combinations, permutations
from threading import Event

import numpy as np
import pytest

from ssrp_core.errors import Cancelled
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.cover import cheapest_cover
from ssrp_core.routing.paper.method import PaperOptions, solve_paper
from ssrp_core.routing.paper.relaxation import CoverModel
from ssrp_core.routing.paper.trips import Tree
from ssrp_core.routing.problem import Visit
from tests.routing.arc_ilp import arc_ilp_cost
from tests.town import assert_valid, line_problem, random_problem

UNPRUNED = PaperOptions(beta=math.inf, gamma=0)


def exact_model(problem):
    """Every set of stops that a bus can serve, routed by trying every order."""
    trips = {}
    for size in range(1, problem.capacity + 1):
        for stops in combinations(range(len(problem.seats)), size):
            tours = (tuple(Visit(s, (s,)) for s in order) for order in permutations(stops))
            lengths = [m for m, s in map(problem.measure, tours) if s <= problem.max_ride_s]
            if lengths:
                trips[stops] = min(lengths)
    tree = Tree.of(list(trips), list(trips.values()))
    return CoverModel(tree, problem.skip_price, problem.bus_cost, 1.0, problem.max_buses)


@pytest.mark.parametrize("seed", range(20))
def test_the_cover_of_exactly_routed_trips_equals_the_arc_ilp(seed):
    problem = random_problem(seed, fixed_stops=True)
    cover = cheapest_cover(exact_model(problem), Clock())
    assert cover.optimal and cover.cost == pytest.approx(arc_ilp_cost(problem), abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_no_plan_costs_less_than_the_arc_ilp(seed):
    problem = random_problem(seed)
    options = PaperOptions(beta=[0.5, 1, None][seed % 3], gamma=0.4, max_stop_students=2)
    solution = solve_paper(problem, options, Clock()).solution
    assert_valid(problem, solution)
    assert problem.cost(solution) >= arc_ilp_cost(problem) - 0.01


@pytest.mark.parametrize("seed", range(15))
def test_a_cheaper_alternate_mode_never_raises_the_optimum(seed):
    problem = replace(random_problem(seed, riders=9, sites=8), max_buses=None)
    prices = np.random.default_rng(seed).uniform(10, 100, 9)
    covers = [
        solve_paper(replace(problem, alternate_price=rate * prices), UNPRUNED, Clock()).cover
        for rate in (math.inf, 3, 1, 0.5, 0.1)
    ]
    assert all(cover.optimal for cover in covers)
    assert all(np.diff([cover.cost for cover in covers]) <= 0.01)


@pytest.mark.parametrize("seed", range(10))
def test_a_cover_that_sees_few_columns_gives_a_true_bound(seed):
    model = exact_model(random_problem(seed, fixed_stops=True, riders=7))
    optimum = cheapest_cover(model, Clock()).cost
    for cover in (
        cheapest_cover(model, Clock(), ilp_columns=(3,)),
        cheapest_cover(model, Clock(deadline=0)),
    ):
        assert cover.bound - 0.01 <= optimum <= cover.cost + 0.01


def test_one_student_too_many_takes_the_alternate_mode_not_a_second_bus():
    problem = line_problem([100] * 11, alternate_price=np.full(11, 200.0))
    assert problem.cost(solve_paper(problem, UNPRUNED, Clock()).solution) == 1000 + 100 + 200


def test_the_finished_tour_visits_the_door_without_the_round_trip():
    problem = line_problem([100, 130], doors=[1], virtual=30)
    result = solve_paper(problem, UNPRUNED, Clock())
    assert (result.cover.cost, problem.cost(result.solution)) == (1160, 1130)


def test_with_too_few_buses_the_most_students_are_served():
    problem = line_problem([100] * 3 + [200] * 9, max_buses=1)
    assert problem.left_off(solve_paper(problem, UNPRUNED, Clock()).solution).sum() == 3


def test_with_no_time_the_plan_is_a_valid_construction():
    problem = line_problem(list(range(1, 40)))
    result = solve_paper(problem, UNPRUNED, Clock(deadline=0))
    assert result.cover is None
    assert_valid(problem, result.solution)


def test_cancelling_ends_the_solve():
    cancel = Event()
    clock = Clock(cancel=cancel, progress=lambda message: "trips" in message and cancel.set())
    with pytest.raises(Cancelled):
        solve_paper(line_problem(list(range(1, 40))), UNPRUNED, clock)
