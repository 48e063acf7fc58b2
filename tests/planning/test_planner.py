from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from ssrp_core import InputError
from ssrp_core.base.units import MILE_M
from ssrp_core.planning.planner import Planner
from ssrp_core.report.figures import stop_rows
from ssrp_core.routing.paper import method as paper
from ssrp_core.streets.from_graph import streets_from_graph
from tests.town import (
    GRID,
    add_street,
    at,
    grid_graph,
    plan_of,
    quick,
    roster_of,
    scattered,
    student,
)


def test_one_door_pickup_by_hand():
    plan = plan_of([student(1, 5.5, 0.05, door=True)], bell="08:00")
    (route,) = plan.routes
    assert route.distance_m == pytest.approx(1100, abs=1)
    assert route.ride_s == pytest.approx(110 + 15 + 5, abs=0.1)
    assert plan.cost.total == pytest.approx(200 + 1100 / MILE_M, abs=0.01)
    assert route.path[0] == pytest.approx(at(5.5, 0)) and route.path[-1] == pytest.approx(at(0, 0))
    assert stop_rows(plan, route)[0]["Time"] == "07:57"


def test_a_walk_runs_from_the_door_to_a_named_corner():
    plan = plan_of([student(1, 3.25, 3.05)], max_walk_m=100)
    assert plan.students[0].walk_m == pytest.approx(10 + 50, abs=1)
    assert set(plan.routes[0].stops[0].name.split(" & ")) == {"Avenue 3", "Street 3"}


def test_the_paper_preset_puts_homes_on_intersections():
    plan = plan_of([student(1, 5.4, 0.05, door=True)], preset="paper", speed_m_s=None)
    assert plan.routes[0].distance_m == pytest.approx(1000)
    assert plan.routes[0].ride_s == pytest.approx(1000 / MILE_M / 25 * 3600 + 20)


def test_by_default_the_bus_takes_the_faster_road_and_in_the_paper_the_shorter():
    graph = grid_graph()
    add_street(graph, (7, 0), (0, 0), highway="trunk", length=1600)
    streets, home = streets_from_graph(graph), [student(1, 7, 0, door=True)]
    assert plan_of(home, streets, speed_m_s=None).distance_m == pytest.approx(1600)
    assert plan_of(home, streets, speed_m_s=None, preset="paper").distance_m == pytest.approx(1400)


def test_siblings_share_a_stop_and_a_bus():
    families = [student(f"{x}{child}", x + 0.3, 4) for x in range(3) for child in "ab"]
    plan = plan_of(families, capacity=3)
    assert sorted(r.stops[0].students for r in plan.routes) == [
        (f"{x}a", f"{x}b") for x in range(3)
    ]


def test_more_students_at_one_address_than_seats_are_split_over_buses():
    plan = plan_of([student(i, 4, 4.3) for i in range(25)], capacity=10)
    assert len(plan.routes) == 3 and len(plan.by_mode("bus")) == 25


def test_a_direct_ride_that_is_too_long_names_the_student_and_the_limit():
    plan = plan_of([student("near", 1, 1), student("far", 7, 7, door=True)], max_ride_s=120)
    near, far = plan.students
    assert (near.mode, far.mode) == ("bus", "unserved")
    assert "5.0 min" in far.reason and "limit of 2 min" in far.reason


def test_a_home_far_off_the_map_is_flagged_with_the_distance():
    plan = plan_of([student(1, 1, 1), student(2, 57, 3, row=41)])
    assert plan.students[0].mode == "bus"
    assert plan.students[1].reason.startswith("Row 41: the home is 6.2 mi from the nearest street")


def test_a_school_off_the_map_is_refused():
    with pytest.raises(InputError, match=r"Elm is .* from the nearest street"):
        plan_of([student(1, 1, 1)], school_at=(90, 0))


def test_a_school_with_nobody_to_serve_still_has_a_plan():
    plan = plan_of([student(1, 7, 7)], max_ride_s=60)
    assert (plan.routes, plan.cost.total, plan.students[0].mode) == ((), 0, "unserved")


def test_the_alternate_mode_is_priced_on_the_drive_from_home():
    plan = plan_of([student(1, 4, 3)], alternate_cost_per_mile=2)
    assert plan.students[0].mode == "alternate"
    assert plan.cost.total == plan.cost.alternate == pytest.approx(2 * 1400 / MILE_M)


@pytest.mark.parametrize("seed", range(16))
def test_random_schools_hold_up_when_measured_by_networkx(seed):
    random, graph = np.random.default_rng(seed), grid_graph()
    students = scattered(seed, 30)
    plan = plan_of(
        students,
        preset="paper",
        method=["best", "paper"][seed % 2],
        capacity=int(random.integers(3, 20)),
        max_ride_s=float(random.integers(330, 900)),
        max_walk_m=float(random.choice([0, 200, 600])),
        alternate_cost_per_mile=random.choice([None, 25.0]),
    )

    def node(place):
        return min(graph, key=lambda n: np.hypot(*np.subtract(at(*n), (place.lat, place.lon))))

    apart = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    by_id = {s.id: s for s in students}
    assert [s.id for s in plan.students] == list(by_id) and not plan.by_mode("unserved")
    cost = sum(25 * apart[node(s)][0, 0] / MILE_M for s in plan.by_mode("alternate"))
    for route in plan.routes:
        calls = [*map(node, route.stops), (0, 0)]
        metres = sum(apart[a][b] for a, b in nx.utils.pairwise(calls))
        cost += 200 + metres / MILE_M
        assert route.load <= plan.settings.capacity
        assert metres / 10 + 15 * len(route.stops) + 5 * route.load <= plan.settings.max_ride_s
        for stop in route.stops:
            for rider in map(by_id.get, stop.students):
                assert apart[node(rider)][node(stop)] <= rider.walk_limit_m(plan.settings)
    assert plan.cost.total == pytest.approx(cost)


def test_a_slider_redoes_only_what_it_affects(monkeypatch):
    planner, roster, settings = Planner(), roster_of(scattered(1, 30)), quick()
    planner.plan(roster, GRID, settings)
    calls = []
    for step in ("choose_sites", "shareability_network", "list_trips"):
        real = getattr(paper, step)
        monkeypatch.setattr(
            paper, step, lambda *a, f=real, **k: calls.append(f.__name__) or f(*a, **k)
        )
    planner.plan(roster, GRID, replace(settings, alternate_cost_per_mile=3))
    assert calls == []
    planner.plan(roster, GRID, replace(settings, beta=0.2))
    assert calls == ["list_trips"]


def test_a_cut_list_is_reported():
    plan = plan_of(scattered(2, 40), max_walk_m=0, virtual_walk_m=0, beta=9, trip_budget=500)
    assert plan.evidence.trips_cut and "budget cut the list" in plan.summary()


def test_drafts_only_get_cheaper_and_a_search_can_go_on_from_a_plan():
    planner, roster, drafts = Planner(), roster_of(scattered(4, 60)), []
    plan = planner.plan(roster, GRID, quick(capacity=20), on_draft=drafts.append)
    costs = [draft.cost.total for draft in [*drafts, plan]]
    assert len(costs) > 2 and all(np.diff(costs) < 1e-4)
    assert plan.cost.total < plan.evidence.search.start_cost <= costs[0] + 1e-4
    again = planner.plan(roster, GRID, quick(capacity=20), start=plan, search=False)
    assert again.cost.total == pytest.approx(plan.cost.total, abs=1e-4)


EXTREMES = {
    "preset": ["default", "paper"],
    "method": ["best", "best", "paper"],
    "max_walk_m": [0.0, 120.0, 4800.0],
    "virtual_walk_m": [0.0, 800.0],
    "capacity": [1, 2, 7, 500],
    "max_ride_s": [60.0, 240.0, 3600.0],
    "max_buses": [None, None, 0, 1, 3],
    "alternate_cost_per_mile": [None, None, 0.0, 20.0],
    "bus_cost": [0.0, 200.0],
    "cost_per_mile": [0.0, 1.0],
    "walk_cost_per_mile": [0.0, 0.0, 5.0],
    "dwell_stop_s": [0.0, 15.0, 600.0],
    "beta": [None, 0.0, float("inf")],
    "gamma": [None, 0.0, 1.0],
    "max_stop_students": [None, 1],
    "iterations": [0, 200],
}


@pytest.mark.parametrize("seed", range(120))
def test_any_mix_of_extreme_settings_gives_a_verified_plan(seed):
    random = np.random.default_rng(seed)
    settings = {name: values[random.integers(len(values))] for name, values in EXTREMES.items()}
    students = scattered(seed, random.choice([1, 2, 14]), size=random.choice([0, 7]))
    plan = plan_of(students, **settings)
    assert [s.id for s in plan.students] == [s.id for s in students]
    if settings["max_buses"] is None:
        assert all("direct bus" in s.reason for s in plan.by_mode("unserved"))
