"""Drivable routes. Blocks are 200 m, driven in 20 s."""

from dataclasses import replace
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from ssrp_core import VerificationError, load_streets
from ssrp_core.base.files import Upload
from ssrp_core.planning.ground import Ground
from ssrp_core.report.directions import directions
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.streets.network import Streets
from tests.town import (
    GRID,
    add_street,
    assert_sound,
    at,
    grid_graph,
    plan_of,
    quick,
    roster_of,
    student,
)

NORTH_SIDE, SOUTH_SIDE = ([student(1, 2.5, y, door=True)] for y in (0.05, -0.05))


def check(plan, streets=GRID, **settings):
    plan = replace(plan, settings=replace(plan.settings, **settings))
    assert_sound(plan, streets)


def with_a_close():
    """A close runs south for two blocks from (3, 0), and forks at its first corner."""
    graph = grid_graph()
    for a, b in [((3, 0), (3, -1)), ((3, -1), (3, -2)), ((3, -1), (3.5, -1))]:
        add_street(graph, a, b, name="Close")
    return streets_from_graph(graph)


def test_a_door_is_at_the_kerb_in_right_and_left_hand_traffic():
    # Facing east, the bus goes on to the corner and round the block to the north.
    for home, side, heading, metres in [
        (NORTH_SIDE, "right", 270, 500),
        (SOUTH_SIDE, "right", 90, 1100),
        (NORTH_SIDE, "left", 90, 1100),
        (SOUTH_SIDE, "left", 270, 500),
    ]:
        (route,) = plan_of(home, traffic_side=side).routes
        assert (route.stops[0].heading, route.distance_m) == pytest.approx((heading, metres), abs=1)
        assert not route.turn_rounds
    with pytest.raises(VerificationError, match="across the street"):
        check(plan_of(NORTH_SIDE), traffic_side="left")


def test_the_papers_bus_turns_round_anywhere():
    homes = [student(1, 0, 2, door=True), student(2, 2, 0, door=True)]
    assert plan_of(homes, school_at=(1, 0), preset="paper").distance_m == pytest.approx(1000)
    assert plan_of(SOUTH_SIDE, preset="paper").routes[0].stops[0].heading is None


def test_a_one_way_street_excuses_the_far_side():
    graph = grid_graph()
    graph.remove_edge((2, 0), (3, 0))
    assert plan_of(SOUTH_SIDE, streets_from_graph(graph)).distance_m == pytest.approx(500, abs=1)


def test_turning_at_a_dead_end_takes_time_and_is_on_the_sheet():
    streets = with_a_close()
    plan = plan_of([student(1, 2.95, -1.5, door=True)], streets, turn_round_s=45)
    (route,) = plan.routes
    assert route.distance_m == pytest.approx(100 + 400 + 600, abs=1)
    assert route.ride_s == pytest.approx(110 + 45 + 20, abs=0.1)
    assert [(route.path[i], dead_end) for i, dead_end in route.turn_rounds] == [(at(3, -2), True)]
    assert [d.words for d in directions(route) if d.turns_round] == ["TURN ROUND at the dead end"]
    with pytest.raises(VerificationError, match="turns round"):
        check(replace(plan, routes=(replace(route, turn_rounds=()),)), streets)


def test_on_a_ring_a_bus_never_turns_round():
    streets = streets_from_graph(grid_graph(2, 2))
    inside, outside = student(1, 0.5, 0.95, door=True), student(2, 0.5, 1.05, door=True)
    assert not plan_of([inside], streets).routes[0].turn_rounds
    # Nor does it turn round in the street, to have the other door at its kerb.
    assert not any(route.turn_rounds for route in plan_of([inside, outside], streets).routes)


def test_buses_can_be_kept_out_of_dead_ends_where_children_can_walk_out():
    streets, options = with_a_close(), {"walk_cost_per_mile": 100}
    homes = [student(1, 3, -1.9), student(2, 3, -1.95, max_walk_m=250)]
    inside = plan_of(homes[:1], streets, dead_ends="allow", **options)
    assert inside.students[0].walk_m == pytest.approx(180, abs=1)
    outside = plan_of(homes, streets, dead_ends="avoid", **options)
    assert [s.walk_m for s in outside.students] == pytest.approx([380, 190], abs=1)
    with pytest.raises(VerificationError, match="dead end"):
        check(inside, streets, dead_ends="avoid")


def test_speeds_by_road_class_and_the_traffic_factor():
    def driving_s(**settings):
        return plan_of(NORTH_SIDE, **{"speed_m_s": None} | settings).longest_ride_s - 20

    at_10_mph = 500 / 4.4704
    assert driving_s(road_speeds="primary=5, residential=10") == pytest.approx(at_10_mph, abs=0.3)
    slow = driving_s(road_speeds="residential=10", traffic_factor=1.5)
    assert slow == pytest.approx(1.5 * at_10_mph, abs=0.3)
    with pytest.raises(VerificationError, match="misstated"):
        check(plan_of(NORTH_SIDE), traffic_factor=1.5)


def osm_grid(relation):
    """Node 1xy is at (x, y). Way 2xy runs east from it for a block, and way 3xy north."""
    cells = [(x, y) for x in range(4) for y in range(3)]
    xml = ['<node id="1{}{}" lat="{}" lon="{}"/>'.format(x, y, *at(x, y)) for x, y in cells]
    for kind, (east, north) in ((2, (1, 0)), (3, (0, 1))):
        xml += [
            f'<way id="{kind}{x}{y}"><nd ref="1{x}{y}"/><nd ref="1{x + east}{y + north}"/>'
            '<tag k="highway" v="residential"/></way>'
            for x, y in cells
            if (x + east, y + north) in cells
        ]
    (first, via, last), tags = relation
    tags = {"type": "restriction"} | tags
    members = [("way", first, "from"), ("node" if via < 200 else "way", via, "via")]
    xml += ['<relation id="1">']
    xml += [
        '<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in [*members, ("way", last, "to")]
    ]
    xml += [*(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()), "</relation>"]
    return load_streets(Upload("grid.osm", f'<osm version="0.6">{"".join(xml)}</osm>'.encode()))


@pytest.mark.parametrize(
    ("relation", "blocks"),
    [
        (((220, 120, 210), {"restriction": "no_straight_on"}), 4.5),
        (((220, 120, 210), {"restriction": "no_straight_on", "except": "bicycle;psv"}), 2.5),
        (((220, 120, 210), {"restriction:hgv": "no_straight_on"}), 2.5),
        (((220, 120, 320), {"restriction:bus": "only_right_turn"}), 4.5),
        (((220, 120, 210), {"restriction": "only_straight_on"}), 2.5),
        (((210, 120, 220), {"restriction": "no_straight_on"}), 2.5),
        (((220, 210, 200), {"restriction": "no_straight_on"}), 4.5),
        (((220, 210, 310), {"restriction": "only_right_turn"}), 4.5),
        (((320, 210, 200), {"restriction": "no_straight_on"}), 2.5),
        (((220, 120, 999), {"restriction": "only_left_turn"}), 2.5),
    ],
)
def test_turn_restrictions_are_obeyed_and_saved(relation, blocks):
    streets = Streets.from_bytes(osm_grid(relation).to_bytes())
    homes = [*NORTH_SIDE, student(2, 1.5, 0.05)]  # the second cuts the via way in two
    plan = plan_of(homes, streets)
    assert plan.distance_m == pytest.approx(200 * blocks, abs=4)
    if blocks > 2.5:
        unaware = plan_of(
            homes, replace(streets, banned_start=np.zeros(1, int), banned=np.empty(0, int))
        )
        with pytest.raises(VerificationError, match="forbidden turn"):
            check(unaware, streets)


@pytest.mark.parametrize("seed", range(25))
def test_the_route_is_as_short_as_brute_force_on_a_line_graph(seed):
    random, graph = np.random.default_rng(seed), grid_graph(5, 5)
    for a, b in list(graph.edges()):
        if a < b and random.random() < 0.15 and 0 < a[0] < 3 and 0 < a[1] < 3:
            graph.remove_edge(a, b)
    graph = graph.subgraph(max(nx.strongly_connected_components(graph), key=len)).copy()
    moves = nx.DiGraph(nx.line_graph(nx.DiGraph(graph)))
    moves.remove_edges_from([(a, b) for a, b in moves.edges if a == b[::-1]])
    moves = moves.subgraph(max(nx.strongly_connected_components(moves), key=len))
    blocks, arcs = dict(nx.all_pairs_shortest_path_length(moves)), sorted(moves)
    doors = [arcs[i] for i in random.choice(len(arcs), 4, replace=False)]
    homes = [
        student(n, (ax + bx) / 2 + 0.05 * (by - ay), (ay + by) / 2 - 0.05 * (bx - ax), door=True)
        for n, ((ax, ay), (bx, by)) in enumerate(doors)
    ]
    least = min(
        sum(blocks[a][b] for a, b in pairwise(order))
        + min(blocks[order[-1]][arc] for arc in arcs if arc[1] == (0, 0))
        for order in permutations(doors)
    )
    for method in ("best", "paper"):
        (route,) = plan_of(homes, streets_from_graph(graph), method=method).routes
        assert route.distance_m == pytest.approx(200 * (least + 0.5), abs=2)
        assert all(a != c for a, c in zip(route.path, route.path[2:], strict=False))


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_drives_run_from_the_school_as_well_as_to_it(preset):
    graph = grid_graph(3, 2)
    graph.remove_edge((0, 0), (1, 0))  # so the way out is round the block
    own = roster_of([student(1, 2, 1)])
    ground = Ground.of(own, streets_from_graph(graph), quick(preset=preset))
    corner = ground.drives.sites_at(np.array([ground.layout.vertex_at(at(1, 0))]))[0]
    school = np.array([ground.school])
    assert ground.drives.between(corner, school)[0].min() == pytest.approx(200, abs=1)
    out_m, out_s = ground.drives.between(school, corner)
    assert (out_m.min(), out_s.min()) == pytest.approx((600, 60), abs=0.5)


@pytest.mark.parametrize(("y", "walk_m", "turns"), [(-0.2, 50, 0), (-0.3, 0, 1)])
def test_a_door_just_inside_a_dead_end_moves_to_its_mouth(y, walk_m, turns):
    graph = grid_graph()
    add_street(graph, (3, 0), (3, -2))
    plan = plan_of([student(1, 2.95, y, door=True)], streets_from_graph(graph))
    assert plan.students[0].walk_m == pytest.approx(walk_m, abs=1)
    assert len(plan.routes[0].turn_rounds) == turns
    assert ("from the door" in " ".join(plan.notes)) == (not turns)
