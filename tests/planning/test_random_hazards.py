"""Hazards scattered over random towns, judged by an oracle that knows only their graphs."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from tests.osm_town import street, town
from tests.town import BLOCK_M, LAT, LON, at, plan_of, student

SIZE, SCHOOL = 7, (3, 3)
HAZARDS = {
    "low": {"maxheight": "2.5"},
    "weak": {"maxweight": "3.5"},
    "no buses": {"motor_vehicle": "no"},
    "fast": {"highway": "primary", "maxspeed": "55 mph", "sidewalk": "no"},
    "tunnel": {"tunnel": "yes"},
    "bridge": {"bridge": "yes"},
    "steps": {"highway": "steps"},
    "alpine": {"highway": "path", "sac_scale": "alpine_hiking"},
    "bollard": {},
    "locked": {},
}
GATES = {"bollard": {"barrier": "bollard"}, "locked": {"barrier": "gate", "locked": "yes"}}
NO_BUS = {"low", "weak", "no buses", "steps", "alpine", "bollard", "locked"}
NO_STOP = {"tunnel", "bridge"}


def random_town(seed):
    random, graph, ways, nodes = np.random.default_rng(seed), nx.grid_2d_graph(SIZE, SIZE), [], {}
    for number, (a, b) in enumerate(graph.edges):
        near_school = max(abs(c - 3) for c in (*a, *b)) <= 1
        kind = (
            str(random.choice(list(HAZARDS))) if random.random() < 0.3 and not near_school else ""
        )
        graph.edges[a, b]["kind"], middle = kind, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
        ways.append(street(a, middle, b, name=f"Way {number}", **HAZARDS.get(kind, {})))
        nodes |= {middle: GATES[kind]} if kind in GATES else {}
    students, homes = [], {}
    for key in range(30):
        a, b = list(graph.edges)[random.integers(len(graph.edges))]
        share = random.uniform(0.15, 0.4)
        x, y = (
            np.add(a, share * np.subtract(b, a))
            + random.choice([-0.06, 0.06]) * np.subtract(b, a)[::-1]
        )
        students.append(student(key, x, y, door=key % 6 == 0, wheelchair=key % 10 == 1))
        homes[str(key)] = a, b, share
    return graph, town(ways, nodes), students, homes


def blocks(point):
    return np.subtract(point, (LAT, LON))[::-1] / np.subtract(at(1, 1), (LAT, LON))[::-1]


def edges_of(line):
    """The edge under each step, and whether the step reaches its middle."""
    for p, q in pairwise(map(blocks, line)):
        if np.abs(p - q).max() > 1e-3:
            middle = (p + q) / 2
            along = np.abs(p - q).argmax()
            a, b = np.round(middle), np.round(middle)
            a[along], b[along] = np.floor(middle[along]), np.floor(middle[along]) + 1
            at_gate = min(np.abs(end - (a + b) / 2).max() for end in (p, q)) < 1e-3
            yield tuple(a.astype(int).tolist()), tuple(b.astype(int).tolist()), at_gate


def kinds_at(graph, point):
    node = tuple(np.round(blocks(point)).astype(int).tolist())
    if np.abs(blocks(point) - node).max() < 1e-3:
        return {kind for _, _, kind in graph.edges(node, data="kind")}
    along = np.abs(blocks(point) - node).argmax()
    other = np.array(node)
    other[along] += np.sign(blocks(point) - node)[along]
    return {graph.edges[node, tuple(other.tolist())]["kind"]}


def touched(graph, line):
    kinds = ((graph.edges[a, b]["kind"], at_gate) for a, b, at_gate in edges_of(line))
    return {kind for kind, at_gate in kinds if kind not in GATES or at_gate}


def has_a_safe_way(graph, child, home):
    """On quiet streets, to a corner that a bus can pass without turning round."""
    a, b, share = home
    buses = nx.Graph([e for e in graph.edges if graph.edges[e]["kind"] not in NO_BUS])
    loops = next(part for part in nx.k_edge_components(buses, 2) if SCHOOL in part)
    near = {node: {kind for _, _, kind in graph.edges(node, data="kind")} for node in graph}
    stops = {node for node in loops if not near[node] & (NO_STOP | {"fast"})}
    if graph.edges[a, b]["kind"]:
        return False
    if child.door:
        return a in stops and b in stops
    quiet = nx.Graph([(u, v) for u, v, kind in graph.edges(data="kind") if not kind])
    quiet.remove_nodes_from([node for node in graph if "fast" in near[node]])
    reached = nx.single_source_shortest_path_length(quiet, a) if a in quiet else {}
    return any(node in stops and BLOCK_M * (n + share) + 13 < 800 for node, n in reached.items())


@pytest.mark.parametrize(
    ("seed", "direction"),
    [*((seed, "morning") for seed in range(25)), *((seed, "afternoon") for seed in range(6))],
)
def test_no_plan_touches_a_hazard_and_no_child_with_a_safe_way_is_unserved(seed, direction):
    graph, streets, students, homes = random_town(seed)
    plan = plan_of(
        students, streets, school_at=(3.5, 3.05), capacity=12, iterations=100, direction=direction
    )
    for route in plan.routes:
        assert not touched(graph, route.path) & NO_BUS
        assert not any(kinds_at(graph, (s.lat, s.lon)) & NO_STOP for s in route.stops)
        assert not any("fast" in kinds_at(graph, route.path[i]) for i, _ in route.turn_rounds)
    safe = 0
    for child in plan.students:
        barred = {"fast", "tunnel", "alpine", "locked", "steps" if child.wheelchair else "fast"}
        assert not touched(graph, child.walk_path) & barred
        assert not any("fast" in kinds_at(graph, point) for point in child.walk_path[1:])
        if has_a_safe_way(graph, child, homes[child.id]):
            safe += 1
            assert child.mode != "unserved", child.reason
    assert safe >= 10
