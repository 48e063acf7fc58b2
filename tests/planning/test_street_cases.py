"""Each small map in `tests/cases/streets` gives the result that its `expected` file describes."""

import math

import pytest

from ssrp_core import read_plan
from tests.sample_cases import run_case


@pytest.fixture
def solved(ssrp):
    def solve(name):
        code, said = run_case(ssrp, f"streets/{name}")
        assert code == 0, said
        assert ssrp("check", "plan.json", "students.csv", "--roads", "roads.osm")[0] == 0
        return read_plan("plan.json")

    return solve


def driven(plan):
    return {street for route in plan.routes for _, street, _ in route.stretches}


def stop_of(plan, key):
    return next(stop for route in plan.routes for stop in route.stops if key in stop.students)


def by_id(plan, key):
    return next(student for student in plan.students if student.id == key)


def apart_m(a, b):
    east = (a.lon - b.lon + 180) % 360 - 180
    return 111_200 * math.hypot(a.lat - b.lat, east * math.cos(math.radians(a.lat)))


def from_home_m(plan, key):
    return apart_m(stop_of(plan, key), by_id(plan, key))


@pytest.mark.parametrize(
    "name",
    [
        "access-destination", "access-motorcar-no", "access-permit", "access-reversible",
        "access-school-hours", "access-semicolon", "bus-over-weight-limit", "bus-through-bollard",
        "bus-under-low-bridge", "rule-lat-lon-swapped",
    ],
)  # fmt: skip
def test_the_bus_takes_the_long_way(solved, name):
    plan = solved(name)
    assert "Long Way" in driven(plan) and "Short Cut" not in driven(plan)
    assert not plan.by_mode("unserved") and ("swapped" in str(plan.notes)) == ("swapped" in name)


def test_a_bus_may_drive_against_a_one_way_that_excepts_it(solved):
    assert "Short Cut" in driven(solved("access-bus-contraflow"))


def test_a_town_across_longitude_180_is_whole(solved):
    plan = solved("antimeridian-streets-lost")
    assert not plan.routes[0].turn_rounds and from_home_m(plan, "E1") < 15
    assert plan.distance_m < 1.7 * 1609


def test_no_bus_is_sent_to_save_a_child_nothing(solved):
    plan = solved("bus-that-drives-nowhere")
    assert all(route.distance_m > 0 for route in plan.routes)
    assert all(student.walk_m < 360 or student.mode == "walk" for student in plan.students)


@pytest.mark.parametrize(
    ("name", "keys"),
    [("cut-off-village-wrong-reason", ["S1"]), ("island-by-ferry", ["ISLE1", "ISLE2"])],
)
def test_a_home_that_no_bus_can_reach_gets_the_true_reason(solved, name, keys):
    unserved = solved(name).by_mode("unserved")
    assert [student.id for student in unserved] == keys
    assert all("no road open to buses joins this street" in s.reason for s in unserved)


def test_the_way_from_the_door_to_the_street_is_a_walk(solved):
    far = by_id(solved("far-home-walk-zero"), "S2")
    assert far.mode == "unserved" and "0.75 mi from the nearest street" in far.reason


def test_no_home_joins_a_street_across_a_motorway(solved):
    plan = solved("home-across-motorway")
    for key in ("S1", "S2"):
        assert (
            stop_of(plan, key).lat > by_id(plan, key).lat and "Farm Lane" in stop_of(plan, key).name
        )


def test_a_street_that_an_editor_has_added_is_used(solved):
    plan = solved("josm-new-street")
    assert "New Estate Rd" in driven(plan) and from_home_m(plan, "S1") < 30


def test_a_file_that_is_not_sorted_is_read(solved):
    plan = solved("osm-ways-before-nodes")
    assert plan.routes and not plan.by_mode("unserved")


def test_no_stop_is_in_the_tunnel_under_a_home(solved):
    plan = solved("stop-in-tunnel")
    assert "Home South St" in stop_of(plan, "S2").name and from_home_m(plan, "S1") == pytest.approx(
        28, abs=1
    )
    assert not plan.by_mode("unserved")


def test_no_stop_is_on_a_roundabout(solved):
    plan = solved("stop-on-roundabout")
    centre = type(
        "At", (), {"lat": plan.school.lat + 15 / 111_132, "lon": plan.school.lon - 3100 / 79_400}
    )
    assert all(apart_m(stop_of(plan, s.id), centre) > 40 for s in plan.students)


def test_children_board_on_their_own_side_of_a_six_lane_road(solved):
    plan = solved("stop-on-six-lane-road")
    road = plan.school.lat + 15 / 111_132
    for student in plan.students:
        side = math.copysign(1, student.lat - road)
        assert all(side * (lat - road) > 1e-4 for lat, _ in student.walk_path)
        assert side * (stop_of(plan, student.id).lat - road) > 1e-4


def test_nobody_walks_along_an_expressway_or_waits_on_it(solved):
    plan = solved("walk-along-expressway")
    road = plan.school.lat + 15 / 111_132
    assert all(stop_of(plan, s.id).lat - road > 2e-4 and s.walk_m < 150 for s in plan.students)


@pytest.mark.parametrize("name", ["walk-alpine-path", "wheelchair-on-steps"])
def test_a_path_that_is_not_fit_for_the_child_is_not_walked(solved, name):
    plan = solved(name)
    student = by_id(plan, "S1")
    assert student.mode == "bus" and student.lat - stop_of(plan, "S1").lat < 2e-4
