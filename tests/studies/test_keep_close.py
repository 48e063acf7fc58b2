"""A small change stays small."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from ssrp_core import read_plan
from ssrp_core.report.change_curve import frontier
from ssrp_core.routing.anchor import Anchor
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Visit
from ssrp_core.routing.search import lane
from ssrp_core.routing.search.tables import build_tables
from ssrp_core.studies.continuity import disturbed
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.keep_close import Keeper
from tests.planning.test_rules import rule
from tests.town import (
    GRID,
    LAT,
    LON,
    at,
    faults,
    line_problem,
    plan_of,
    random_problem,
    roster_of,
    scattered,
    student,
)


def kept(old, students=None, price=10.0, **changes):
    keeper = Keeper(
        old, roster_of(students or old.students), GRID, replace(old.settings, **changes)
    )
    return keeper.beside_fresh(keeper.plan(price))


def test_the_price_of_change_by_hand():
    anchor = Anchor(10.0, np.array([0, 1, 1]), np.array([0, 0, 1]), np.array([900.0, 300, 750]))
    problem = line_problem([900, 300, 300], sites=[900, 300], walk=600, anchor=anchor, bus_cost=0)
    # The third has a new bus and half of the whole shift. Then the second has a new stop too.
    assert problem.tour_cost((Visit(0, (0,)), Visit(1, (1, 2)))) == pytest.approx(900 + 10 + 10 / 8)
    moved = problem.tour_cost((Visit(0, (0, 1)), Visit(1, (2,))))
    assert moved == pytest.approx(900 + 10 + 10 / 8 + 10 + 10 * (2 / 3) ** 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_search_prices_change_as_the_problem_does(seed):
    draw, problem = np.random.default_rng(seed), random_problem(seed, riders=30, sites=20)
    places = problem.reach.site[problem.reach.start[:-1]]
    anchor = Anchor(7.0, places, draw.integers(-1, 4, 30), draw.uniform(0, 400, 30))
    problem = replace(problem, anchor=anchor, walk_cost_per_m=0.01, max_buses=None)
    tables = build_tables(problem, problem.reach, 0)
    run = lane.LaneOptions(start=[], most_buses=30, iterations=300, heat=0.1, hard_ride_limit=True)
    outcome = lane.run_lane(tables, run, Clock())
    found = lane.solution_from(tables, outcome.best)
    assert outcome.cost == pytest.approx(problem.cost(found), abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_with_nothing_changed_nothing_changes_though_the_plan_is_poor(seed):
    old = plan_of(scattered(seed, 40), capacity=12, iterations=0, beta=0.3)
    new = kept(old, iterations=1500)
    assert (new.routes, new.students, new.cost) == (old.routes, old.students, old.cost)
    assert "a new stop for 0 students, a new bus for 0" in new.notes[0]


@pytest.mark.parametrize("seed", range(6))
def test_closing_a_stop_moves_its_children_and_hardly_any_others(seed):
    old = plan_of(scattered(seed, 60), capacity=24)
    closed = max((s for r in old.routes for s in r.stops if not s.door), key=lambda s: s.students)
    x, y = (closed.lon - LON) / (at(1, 0)[1] - LON), (closed.lat - LAT) / (at(0, 1)[0] - LAT)
    new = kept(old, rules=(rule("no_stop", x - 0.02, y - 0.02, x + 0.02, y + 0.02),))
    there = {
        s.id for r in old.routes for s in r.stops if (s.lat, s.lon) == (closed.lat, closed.lon)
    }
    theirs = {key for r in old.routes for s in r.stops if s.id in there for key in s.students}
    changes = disturbed(old, new)
    assert theirs <= changes.stop and len(changes.stop_or_bus - theirs) <= 2
    assert not faults(new) and not new.breaches and not new.by_mode("unserved")
    names = {s.id: s.name for r in old.routes for s in r.stops}
    assert all(names.get(s.id, s.name) == s.name for r in new.routes for s in r.stops)


def two_buses_where_one_would_do():
    editor = Editor(plan_of([student(n, 2 + n, 0.05, door=True) for n in range(4)]), GRID)
    editor.give_stop("Bus 1", 0, None)
    return editor.plan()


def test_a_bus_is_saved_only_if_that_is_worth_the_change_and_else_the_plan_names_it():
    old = two_buses_where_one_would_do()
    dear = kept(old, price=500.0, max_ride_s=3000)
    assert len(dear.routes) == 2 and "doing without Bus 2, and give 1 student" in dear.notes[1]
    cheap = kept(old, max_ride_s=3000)
    assert [route.name for route in cheap.routes] == ["Bus 1"]
    assert disturbed(old, cheap).bus == {"3"} and "would save nothing" in cheap.notes[1]


def test_the_curve_saves_more_as_it_changes_more():
    old = plan_of(scattered(2, 40), capacity=12, iterations=0, beta=0.3)
    points = list(
        Keeper(old, roster_of(old.students), GRID, replace(old.settings, iterations=500)).curve()
    )
    assert (points[0].price, points[0].changed, points[-1].price) == (math.inf, 0, 0)
    best = frontier(points)
    assert len(best) > 1 and not any(faults(point.plan) for point in best)
    assert all(
        a.changed < b.changed and a.plan.cost.total > b.plan.cost.total for a, b in pairwise(best)
    )


def test_the_command_begins_from_the_old_plans_settings_and_lists_who_changes(ssrp, town_files):
    assert (
        ssrp("solve", *town_files, "--capacity", 8, "--iterations", 200, "--out", "a.json")[0] == 0
    )
    given = "solve", *town_files, "--keep-close", "a.json", "--changes", "c.csv", "--out", "b.json"
    code, said = ssrp(*given, "--max-walk", 0.15)
    assert code == 0 and "New stop: student" in said and "Starting afresh would save" in said
    assert read_plan("b.json").settings.capacity == 8 and "New stop" in Path("c.csv").read_text()
    assert ssrp("check", "b.json", *town_files)[0] == 0
    assert ssrp("solve", *town_files, "--changes", "c.csv", "--out", "b.json")[0] == 2
