"""A line that was true on one map is judged on another."""

from dataclasses import replace

import numpy as np
import pytest

from ssrp_core import VerificationError
from ssrp_core.model.plan import Cost
from ssrp_core.planning import measure
from ssrp_core.streets.from_graph import streets_from_graph
from tests.town import GRID, add_street, at, faults, grid_graph, plan_of, student

WALKER = [student("a", 3.05, 0.4, max_walk_m=150.0)]


def test_a_bus_may_not_drive_against_a_one_way_street():
    plan, graph = plan_of(WALKER), grid_graph()
    graph.remove_edge((2, 0), (1, 0))
    assert faults(plan, streets_from_graph(graph)) == [
        "Bus 1 drives Street 0 against what the map allows"
    ]


def test_a_line_may_not_cross_where_there_is_no_street():
    plan, graph = plan_of(WALKER), grid_graph()
    graph.remove_edges_from([((2, 0), (1, 0)), ((1, 0), (2, 0))])
    assert "leaves the streets after its point 1" in faults(plan, streets_from_graph(graph))[0]


def test_a_child_may_not_walk_where_the_map_forbids_it():
    graph = grid_graph()
    for *_, tags in graph.edges(data=True):
        tags.update({"foot": "no"} if tags["name"] == "Avenue 3" else {})
    assert "a walks Avenue 3 against" in faults(plan_of(WALKER), streets_from_graph(graph))[0]


def test_a_walk_may_not_touch_a_rule():
    plan = plan_of(WALKER)
    rules = [{"kind": "no_walk", "wkt": "POINT ({1} {0})".format(*at(3, 0.2)), "name": "Dog"}]
    assert "“Dog”" in faults(replace(plan, settings=replace(plan.settings, rules=rules)))[0]


def test_a_bus_may_not_take_a_forbidden_turn():
    plan = plan_of(WALKER)
    first, second = np.flatnonzero(GRID.name == "Street 0")[[2, 1]]
    banned = replace(GRID, banned=2 * np.array([first, second]) + 1, banned_start=np.array([0, 2]))
    assert "forbidden turn" in faults(plan, banned)[0]


def test_turning_round_must_be_stated_truly():
    graph = grid_graph()
    add_street(graph, (7, 0), (9, 0))
    streets = streets_from_graph(graph)
    plan = plan_of([student("a", 8.5, -0.05, door=True)], streets)
    ((index, dead_end),) = plan.routes[0].turn_rounds
    assert dead_end and not faults(plan, streets)
    for stated in ((), ((index, False),), ((index + 1, True),)):
        route = replace(plan.routes[0], turn_rounds=stated)
        assert "turns round" in faults(replace(plan, routes=(route,)), streets)[0]


def test_a_plan_that_fails_the_check_is_never_shown(monkeypatch):
    monkeypatch.setattr(measure, "Cost", lambda **parts: Cost(**parts | {"total": 1.0}))
    with pytest.raises(VerificationError, match="total is misstated"):
        plan_of(WALKER)


def test_a_limit_that_is_missed_by_the_least_amount_is_a_fault():
    plan = plan_of([*WALKER, student("b", 5, 0.1)])
    walk_m, ride_s = plan.students[0].walk_m, plan.longest_ride_s

    def under(**settings):
        return " ".join(faults(replace(plan, settings=replace(plan.settings, **settings))))

    assert under(capacity=2, max_ride_s=ride_s) == ""
    assert "2 students on 1 seats" in under(capacity=1)
    assert "over the ride limit" in under(max_ride_s=ride_s - 0.5)
    assert "a walks further" in under(max_walk_m=walk_m - 0.5)
