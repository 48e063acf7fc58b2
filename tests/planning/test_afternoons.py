"""The way home, on towns small enough to work out by hand."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.plan_file import plan_bytes
from ssrp_core.planning.planner import Planner
from ssrp_core.streets.from_graph import streets_from_graph
from tests.osm_town import block, street, town
from tests.planning.test_safety import FAR_DOOR, SCHOOL, codes, solved, takes_short_cut, two_ways
from tests.town import (
    GRID,
    add_street,
    at,
    faults,
    grid_graph,
    plan_of,
    quick,
    roster_of,
    scattered,
    student,
)

PM = {"direction": "afternoon", "end_bell": "15:00"}


def one_way_loop():
    """Two blocks by two, anticlockwise from the school's corner: 1,600 m."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    ring = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0)]
    for n in range(8):
        add_street(graph, *ring[n : n + 2], one_way=True, name=f"Loop {n}")
    return streets_from_graph(graph)


LOOP = one_way_loop()
ON_THE_LOOP = [student("a", 2, 0, door=True), student("b", 2, 1, door=True)]


def stops_of(plan):
    return {k: (s.lat, s.lon) for route in plan.routes for s in route.stops for k in s.students}


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_on_a_one_way_loop_the_afternoon_is_no_morning_backwards(preset):
    plan = plan_of(ON_THE_LOOP, LOOP, preset=preset, iterations=50, slack_s=300, **PM)
    (route,) = plan.routes
    assert [stop.students for stop in route.stops] == [("a",), ("b",)]
    assert (route.path[0], route.path[-1]) == (pytest.approx(at(0, 0)), pytest.approx(at(2, 1)))
    assert route.distance_m == pytest.approx(600)  # the morning's is 1,200
    assert [stop.ride_s for stop in route.stops] == pytest.approx([40 + 20, 60 + 40])
    assert plan.at_stop_s(route, route.stops[1]) == pytest.approx(15 * 3600 + 300 + 100)


def test_the_drive_to_the_depot_and_a_taxi_from_school_follow_the_arrows():
    plan = plan_of(ON_THE_LOOP, LOOP, depot="{},{}".format(*at(0, 2)), iterations=50, **PM)
    (route,) = plan.routes
    assert route.from_depot is None and route.to_depot.distance_m == pytest.approx(600)
    assert route.distance_m == pytest.approx(1200) and not faults(plan, LOOP)
    swapped = replace(route, from_depot=route.to_depot, to_depot=None)
    assert "does not meet the depot" in faults(replace(plan, routes=(swapped,)), LOOP)[0]
    by_taxi = plan_of(ON_THE_LOOP, LOOP, alternate_cost_per_mile=1.609344, iterations=50, **PM)
    assert by_taxi.cost.total == pytest.approx(0.4 + 0.6)


@pytest.mark.parametrize(("side", "heading"), [("right", 270), ("left", 90)])
def test_a_child_gets_off_with_the_door_at_the_kerb(side, heading):
    north = [student("a", 3.5, 2.05, door=True)]
    (stop,) = plan_of(north, traffic_side=side, iterations=50, **PM).routes[0].stops
    assert stop.heading == pytest.approx(heading, abs=1) and stop.name.startswith("Door drop-off")


def test_children_board_on_the_schools_side_of_a_wide_road():
    def plan(**tags):
        high = street((0, 0), (1, 0), (3, 0), name="High", **tags)
        back = street((3, 0), (3, 1), (0, 1), (0, 0), name="Back")
        streets = town([high, back, *block(3, 1, "Round")])
        return plan_of([student("a", 0.05, 0.8, door=True)], streets, (1, -0.05), **PM), streets

    (quiet, _), (wide, streets) = plan(), plan(lanes=4)
    assert quiet.distance_m == pytest.approx(360, abs=1)  # west, from across the road
    assert wide.distance_m == pytest.approx(600 + 800 + 960, abs=1)  # east, round the block, back
    assert any("from across a fast or wide road" in fault for fault in faults(quiet, streets))


def test_a_turn_after_the_last_stop_is_in_the_review():
    streets = town([*block(0, 0), street((1, 0), (4, 0), name="Spur")])
    plan = solved([student("a", 3, -0.05, door=True)], streets, **PM)
    assert not plan.routes[0].turn_rounds and "turn_to_leave" in codes(plan.safety_review)
    across = solved([student("a", 3, 0.05, door=True)], streets, **PM)
    assert {"reversing", "turn_to_leave"} & set(codes(across.safety_review)) == {"reversing"}


def test_a_closure_counts_at_the_afternoons_hours():
    streets = two_ways(motor_vehicle__conditional="no @ (Mo-Fr 15:30-17:00)")
    assert takes_short_cut(streets) and not takes_short_cut(streets, **PM)
    assert takes_short_cut(streets, **PM | {"end_bell": "12:00"})


def test_a_child_whose_morning_stop_is_shut_gets_another_and_is_named():
    streets = two_ways(motor_vehicle__conditional="no @ (Mo-Fr 15:00-17:00)")
    children = [student("in", 5.5, 0.05, door=True), *FAR_DOOR]
    morning, plan = solved(children, streets), solved(children, streets, **PM)
    assert stops_of(plan)["a"] == stops_of(morning)["a"]
    assert stops_of(plan)["in"] != stops_of(morning)["in"]
    assert [f.figures["students"] for f in plan.findings if f.code == "other_stop"] == [["in"]]
    assert not faults(plan, streets, children, roster_of([], SCHOOL).schools[0])


def test_an_afternoon_address_and_riding_one_way_only():
    children = [
        student("gran", 2.5, 1.05, door=True, afternoon_at=at(5.5, 3.05)),
        student("am", 4, 4, rides="morning"),
        student("pm", 4, 4, rides="afternoon"),
    ]
    morning, plan = plan_of(children, iterations=50), plan_of(children, iterations=50, **PM)
    assert [s.mode for s in morning.students] == ["bus", "bus", "not_riding"]
    assert [s.mode for s in plan.students] == ["bus", "not_riding", "bus"]
    assert plan.students[1].reason == "Rides only in the morning." and not plan.notes[1:]
    assert stops_of(morning)["gran"] == pytest.approx(at(2.5, 1))
    assert stops_of(plan)["gran"] == pytest.approx(at(5.5, 3))
    assert faults(plan, students=children) == faults(plan) == faults(morning) == []
    assert (
        "rides is 'morning'"
        in faults(plan, students=[replace(s, rides="both") for s in children])[0]
    )


def test_a_door_stop_is_kept_when_the_sibling_who_needed_it_does_not_ride():
    family = [student("a", 3.5, 2.05, door=True, rides="morning"), student("b", 3.5, 2.05)]
    assert stops_of(plan_of(family, iterations=50, **PM))["b"] == pytest.approx(at(3.5, 2))


def test_a_missing_closing_bell_is_noted_until_one_is_set():
    plan = plan_of([student("a", 3, 3)], direction="afternoon", iterations=50)
    assert "assume 15:00" in plan.notes[0]
    told = replace(plan, settings=replace(plan.settings, end_bell="14:10"))
    assert "no_end_bell" not in codes(told.findings)


def test_the_file_says_its_direction_and_a_changed_one_fails_the_check():
    plan = plan_of(scattered(1, 12), iterations=50, **PM)
    document, route = json.loads(plan_bytes(plan)), plan.routes[0]
    assert document["direction"] == "afternoon"
    assert read_plan(Upload("plan.json", plan_bytes(plan))) == plan
    with pytest.raises(InputError, match="direction"):
        read_plan(Upload("plan.json", json.dumps(document | {"direction": "morning"}).encode()))

    def with_route(**changes):
        return faults(replace(plan, routes=(replace(route, **changes),)))

    early = replace(route.stops[-1], ride_s=route.ride_s - 30)
    assert not with_route(at_school_s=55_000.0)
    assert "ride_s is misstated" in with_route(stops=(*route.stops[:-1], early))[0]
    assert "not in order" in with_route(stops=route.stops[::-1])[0]
    assert "does not meet the school" in with_route(path=route.path[::-1])[0]
    assert faults(replace(plan, settings=replace(plan.settings, direction="morning")))
    home = replace(plan.students[0], mode="not_riding")
    assert faults(replace(plan, students=(home, *plan.students[1:])))


def test_only_this_schools_morning_can_give_the_stops():
    roster = roster_of([student("a", 3, 3)])
    plan = Planner().plan(roster, GRID, settings := quick(iterations=50, **PM))
    with pytest.raises(InputError, match="is the afternoon of Elm"):
        Planner().plan(roster, GRID, settings, morning=plan)


@pytest.mark.parametrize("seed", range(8))
def test_on_random_one_way_streets_each_child_gets_off_where_they_got_on(seed):
    random, graph = np.random.default_rng(seed), grid_graph(6, 6)
    for a, b in nx.grid_2d_graph(6, 6).edges:
        if random.random() < 0.25:
            graph.remove_edge(*((a, b) if random.random() < 0.5 else (b, a)))
    streets, children = streets_from_graph(graph), scattered(seed, 24, size=5)
    children[3] = replace(children[3], rides="morning")
    children[7] = replace(children[7], afternoon_at=at(*random.uniform(1, 4, 2)))
    depot = "{},{}".format(*at(3, 3)) if seed % 4 > 1 else None
    settings = quick(preset=("default", "paper")[seed % 2], capacity=9, iterations=100, depot=depot)
    roster, planner = roster_of(children, (2, 2)), Planner()
    morning = planner.plan(roster, streets, settings)
    plan = planner.plan(roster, streets, replace(settings, **PM), morning=morning)
    was, now = stops_of(morning), stops_of(plan)
    moved = {key for key in was.keys() & now.keys() - {"7"} if was[key] != pytest.approx(now[key])}
    named = {key for f in plan.findings if f.code == "other_stop" for key in f.figures["students"]}
    assert moved == named and len(moved) <= 2 and was.keys() - now.keys() <= {"3", "7"}
    assert not faults(plan, streets, children, roster.schools[0])
