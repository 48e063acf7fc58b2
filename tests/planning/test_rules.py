import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from ssrp_core import InputError, VerificationError, read_plan
from ssrp_core.report.directions import directions
from ssrp_core.report.figures import route_rows, stop_rows
from ssrp_core.settings.rules import Rule
from ssrp_core.streets.from_graph import streets_from_graph
from tests.town import (
    GRID,
    add_street,
    assert_sound,
    at,
    faults,
    grid_graph,
    plan_of,
    scattered,
    student,
)


def rule(kind, *points):
    """A point, a line, or with four numbers a box, in blocks."""
    if isinstance(points[0], int | float):
        shape = shapely.box(*at(*points[:2])[::-1], *at(*points[2:])[::-1])
    else:
        places = [at(*point)[::-1] for point in points]
        shape = shapely.LineString(places) if len(places) > 1 else shapely.Point(places[0])
    return Rule(kind, shape.wkt, "Test")


def first_stop(plan):
    return pytest.approx((plan.routes[0].stops[0].lat, plan.routes[0].stops[0].lon), abs=2e-5)


def assert_caught(students, fault, streets=GRID, before=None, **settings):
    """A plan made without the settings must fail its check under them."""
    plan = plan_of(students, streets, **(before or {}))
    plan = replace(plan, settings=replace(plan.settings, **settings))
    with pytest.raises(VerificationError, match=fault):
        assert_sound(plan, streets, students)


HOME, DOOR = [student(1, 5, 0)], [student(1, 5, 0, door=True)]


def test_nobody_walks_across_a_no_walk_line():
    rules = [rule("no_walk", (3.5, -1), (3.5, 8))]
    assert first_stop(plan_of(HOME)) == at(1, 0) and first_stop(plan_of(HOME, rules=rules)) == at(
        4, 0
    )
    assert_caught(HOME, "against the no_walk rule", rules=rules)


@pytest.mark.parametrize(
    "shape", [(2.2, -0.5, 2.8, 0.5), ((2, 0), (3, 0)), ((2.5, -0.2), (2.5, 0.2))]
)
def test_a_bus_goes_round_a_closed_area_road_or_barrier(shape):
    rules = [rule("no_drive", *shape)]
    assert plan_of(DOOR, rules=rules).distance_m == pytest.approx(1400)
    assert_caught(DOOR, "against the no_drive rule", rules=rules)


def test_a_bus_may_cross_a_road_that_it_may_not_drive():
    assert plan_of(DOOR, rules=[rule("no_drive", (3, -1), (3, 8))]).distance_m == pytest.approx(
        1000
    )


def test_no_stop_is_in_a_no_stop_area():
    rules = [rule("no_stop", -0.5, -0.5, 2.5, 2.5)]
    assert first_stop(plan_of(HOME, rules=rules)) == at(3, 0)
    assert_caught(HOME, "may not stop", rules=rules)


def test_approved_stops_are_preferred_or_the_only_ones():
    rules, two = [rule("stop", (6.5, 0))], [*HOME, student(2, 0, 6)]
    assert first_stop(plan_of(HOME, rules=rules)) == at(6.5, 0)
    assert [s.mode for s in plan_of(two, rules=rules).students] == ["bus", "bus"]
    far = plan_of(two, rules=rules, approved_stops="only").students[1]
    assert far.mode == "unserved" and "approved stop" in far.reason
    assert_caught(HOME, "no stop may be", rules=rules, approved_stops="only")


@pytest.mark.parametrize("kind", ["no_drive", "no_stop"])
def test_a_student_cut_off_by_a_rule_is_named_with_it_and_a_taxi_may_still_come(kind):
    students, rules = [*DOOR, student(2, 0, 6)], [rule(kind, 4.5, -0.5, 5.5, 0.5)]
    moved = plan_of(students, rules=rules)
    assert moved.students[0].mode == "bus" and "from the door" in " ".join(moved.notes)
    cut_off, other = plan_of(students, rules=rules, door_walk_m=0).students
    assert (cut_off.mode, other.mode) == ("unserved", "bus")
    assert f"{kind} rule “Test”" in cut_off.reason
    plan = plan_of(DOOR, rules=rules, door_walk_m=0, alternate_cost_per_mile=1.609344)
    assert plan.cost.alternate == pytest.approx(1)


def test_rules_that_conflict_are_both_named_and_the_rest_are_planned():
    rules = [rule("stop", (5, 1)), rule("stop", (0, 5)), rule("no_stop", 4.7, 0.7, 5.3, 1.3)]
    homes = [*HOME, student(2, 0, 6)]
    cut_off, other = plan_of(homes, rules=rules, approved_stops="only").students
    assert "only an approved stop" in cut_off.reason and "no_stop rule “Test”" in cut_off.reason
    rules[2] = rule("no_walk", (-1, 0.5), (8, 0.5))
    cut_off, other = plan_of(homes, rules=rules, approved_stops="only").students
    assert "no_walk rule “Test”" in cut_off.reason and other.mode == "bus"


def test_the_walk_zone_follows_safe_streets_and_door_students_still_ride():
    students = [student(1, 2, 0), student(2, 0, 2), student(3, 1, 0, door=True), student(4, 5, 0)]
    plan = plan_of(students, walk_zone_m=450, rules=[rule("no_walk", (-1, 1.5), (8, 1.5))])
    assert [s.mode for s in plan.students] == ["walk", "bus", "bus", "bus"]
    assert plan.students[0].walk_m == pytest.approx(400, abs=1)
    assert_caught(students, "walk zone", before={"walk_zone_m": 450}, walk_zone_m=100)


def test_walking_limits_by_grade():
    young = [student(1, 5, 0, grade="K1")]
    assert first_stop(plan_of(young, grade_walks="K-2=0.15, 3-5=0.4")) == at(4, 0)
    assert first_stop(plan_of(young, grade_walks="3-5=0.15")) == at(1, 0)
    assert "no Grade" in plan_of(HOME, grade_walks="K=0.1").notes[0]
    assert_caught(young, "walks further", grade_walks="K=0.15")


def test_buses_can_be_kept_off_motorways():
    graph = grid_graph()
    add_street(graph, (7, 0), (0, 0), highway="motorway", length=1500)
    streets, home = streets_from_graph(graph), [student(1, 7, 1, door=True)]
    assert plan_of(home, streets, speed_m_s=None).distance_m == pytest.approx(1700)
    assert plan_of(home, streets, speed_m_s=None, motorways="avoid").distance_m == pytest.approx(
        1600
    )


def test_the_drive_from_a_depot_is_costed_but_is_no_ride():
    plan = plan_of(DOOR, depot="{},{}".format(*at(5, 3)))
    assert (plan.distance_m, plan.longest_ride_s) == pytest.approx((1600, 120))
    assert_caught(DOOR, "does not meet the depot", depot="{},{}".format(*at(5, 3)))


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_the_driver_is_told_when_to_leave_the_depot_and_which_way(preset):
    plan = plan_of(DOOR, depot="{},{}".format(*at(5, 3)), preset=preset, bell="08:00")
    (route,), (row,) = plan.routes, route_rows(plan)
    assert (route.from_depot.distance_m, route.from_depot.time_s) == pytest.approx((600, 60))
    assert (row["Leaves the depot"], row["First pickup"]) == ("07:57", "07:58")
    steps = directions(route)
    assert steps[0].words.startswith("Head south") and [s.stop for s in steps[:2]] == [None, 0]
    assert steps[2].words.startswith("Turn right")
    assert sum(step.metres for step in steps) == pytest.approx(route.distance_m)
    late = replace(route, from_depot=replace(route.from_depot, time_s=1))
    assert "from the depot: time_s is misstated" in faults(replace(plan, routes=(late,)))[0]


def test_slack_brings_every_pickup_forward():
    plan = plan_of(DOOR, bell="08:00", slack_s=600)
    assert plan.arrival == "07:50" and stop_rows(plan, plan.routes[0])[0]["Time"] == "07:48"


def test_too_few_buses_serve_the_most_and_say_how_many_it_takes():
    plan = plan_of([student(n, n % 7, 3 + n // 7) for n in range(25)], capacity=10, max_buses=1)
    assert len(plan.by_mode("bus")) == 10 and "3 buses" in plan.notes[0]


def ragged_town(seed):
    """The grid with gaps and one-way streets, so that it has dead ends."""
    random, graph = np.random.default_rng(seed), grid_graph()
    for a, b in [(a, b) for a, b in graph.edges() if a < b and a[0] > 0 and a[1] > 0]:
        graph.remove_edges_from([(a, b), (b, a)][: random.choice([0, 0, 0, 0, 1, 2, 2])])
    return streets_from_graph(graph)


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_rules_gives_a_plan_that_keeps_out_of_them(seed):
    random = np.random.default_rng(seed)
    corners = random.uniform(1, 6, (3, 2))
    boxes = {
        kind: rule(kind, *map(float, (*xy, *(xy + random.uniform(0.3, 2.5, 2)))))
        for kind, xy in zip(("no_walk", "no_drive", "no_stop"), corners, strict=True)
    }
    stops = [rule("stop", tuple(random.uniform(0, 7, 2))) for _ in range(random.integers(4))]
    students = [
        replace(s, wheelchair=bool(random.random() < 0.1), grade=str(n % 12))
        for n, s in enumerate(scattered(seed, 25))
    ]
    types = [
        {"name": "Big", "seats": 9, "cost": 200, "count": random.choice([None, 1])},
        {
            "name": "Lift",
            "seats": 4,
            "cost": 120,
            "wheelchairs": 1,
            "count": random.choice([None, 2]),
        },
    ]
    plan = plan_of(
        students,
        ragged_town(seed),
        bus_types=types[: random.integers(3)],
        alternate_modes=[{"name": "Pass", "fixed_cost": 9, "grades": "7-12"}][: random.integers(2)],
        dead_ends=random.choice(["allow", "avoid"]).item(),
        traffic_side=random.choice(["right", "left"]).item(),
        traffic_factor=random.uniform(1, 2),
        max_ride_s=random.choice([600, 3600]).item(),
        grade_walks=random.choice([None, "K-3=0.15"]),
        rules=[*boxes.values(), *stops],
        capacity=9,
        iterations=200,
        preset=["default", "paper"][seed % 2],
        method=["best", "best", "paper"][seed % 3],
        approved_stops=random.choice(["preferred", "only"]).item(),
        walk_zone_m=random.choice([None, 700.0]),
        max_buses=random.choice([None, 2]),
        depot=random.choice([None, "{},{}".format(*at(0, 7))]),
        alternate_cost_per_mile=random.choice([None, 30.0]),
    )

    def enters(points, kind):
        places = [point[::-1] for point in points]
        return bool(places) and shapely.LineString(
            places * 2 if len(places) == 1 else places
        ).intersects(shapely.from_wkt(boxes[kind].wkt).buffer(-1e-6))

    assert not any(enters(route.path, "no_drive") for route in plan.routes)
    assert not any(len(s.walk_path) > 1 and enters(s.walk_path, "no_walk") for s in plan.students)
    assert not any(
        enters([(s.lat, s.lon)], "no_stop") for route in plan.routes for s in route.stops
    )


def test_rules_load_from_a_file_and_are_saved_in_the_plan(ssrp, town_files):
    def write(kind):
        shape = json.loads(shapely.to_geojson(shapely.from_wkt(rule("no_stop", 1, 1, 3, 3).wkt)))
        feature = {"type": "Feature", "geometry": shape, "properties": {"rule": kind}}
        Path("rules.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": [feature]})
        )
        return ssrp(
            "solve", *town_files, "--rules", "rules.geojson", "--walk-zone", 0.7, "--out", "p.json"
        )

    assert write("No stop")[0] == 0
    assert read_plan("p.json").settings.rules[0].kind == "no_stop" and read_plan("p.json").by_mode(
        "walk"
    )
    assert ssrp("export", "p.json", "--out", "all.zip")[0] == 0
    code, errors = write("no_parking")
    assert code == 2 and "feature 1" in errors


def test_a_rule_that_shuts_the_school_in_is_refused():
    with pytest.raises(InputError, match="no_drive rule “Test”"):
        plan_of(HOME, rules=[rule("no_drive", -0.5, -0.5, 0.5, 0.5)])
