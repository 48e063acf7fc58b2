"""Where homes and stops land on awkward maps."""

import pytest

from ssrp_core.streets.from_graph import streets_from_graph
from tests.town import add_street, at, grid_graph, plan_of, student


def town(*streets):
    graph = grid_graph(3, 3)
    for a, b, tags in streets:
        add_street(graph, a, b, **tags)
    return streets_from_graph(graph)


def stop_for(home, streets, **settings):
    plan = plan_of([home], streets, **settings)
    (stop,) = plan.routes[0].stops
    return pytest.approx((stop.lat, stop.lon), abs=2e-5), plan


def test_a_home_snaps_to_its_street_though_the_nearest_node_is_on_another():
    streets = town(((2, 0), (12, 0), {}), ((2, 1), (7, 0.4), {}))
    assert stop_for(student(1, 7, 0.1, door=True), streets)[0] == at(7, 0)


def test_a_country_home_with_no_corner_in_range_is_picked_up_at_the_roadside():
    where, plan = stop_for(student(1, 10, 0.1), town(((2, 0), (12, 0), {})))
    assert where == at(10, 0) and plan.routes[0].stops[0].door


def test_no_stop_is_on_a_one_way_dead_end():
    streets = town(((2, 1), (3, 1), {"one_way": True}))
    where, plan = stop_for(student(1, 3, 1, door=True), streets)
    assert where == at(2, 1) and "Student 1 is picked up 660 ft from the door" in plan.notes[0]


def test_a_home_on_an_island_of_streets_is_told_so():
    (cut_off,) = plan_of([student(1, 4, 1)], town(((3.5, 1), (4.5, 1), {}))).students
    assert "no road open to buses joins this street to the school" in cut_off.reason


def test_a_home_in_the_middle_of_a_divided_road_is_taken_to_the_nearer_side_with_a_note():
    wide = {"highway": "primary", "lanes": "3", "name": "Broadway", "one_way": True}
    streets = town(((2, 0), (8, 0), wide), ((8, 0), (8, 0.06), wide), ((8, 0.06), (2, 0.06), wide),
                   ((2, 0.06), (2, 0), wide))  # fmt: skip
    where, plan = stop_for(student(1, 5, 0.02, door=True), streets)
    assert where == at(5, 0) and "middle of a divided road" in plan.notes[0]


def test_no_stop_is_on_a_motorway():
    streets = town(
        ((2, 0), (3, 1), {"highway": "motorway"}), ((3, 1), (2, 2), {"highway": "motorway"})
    )
    assert stop_for(student(1, 2.9, 1, door=True), streets)[0] == at(2, 1)


def test_children_use_a_path_and_buses_do_not():
    streets = town(
        ((2, 0), (9, 0), {}),
        ((9, 0), (9, 2), {}),
        ((9, 2), (3, 2), {}),
        ((3, 2), (2, 1), {"highway": "footway"}),
    )
    where, plan = stop_for(student(1, 3, 2), streets, max_walk_m=300)
    assert where == at(2, 1) and plan.students[0].walk_m == pytest.approx(283, abs=1)
    assert stop_for(student(1, 3, 2, door=True), streets)[1].distance_m == pytest.approx(
        17 * 200, abs=2
    )
