import networkx as nx
import numpy as np
import pytest

from ssrp_core.streets.hierarchy import Hierarchy


@pytest.mark.parametrize("seed", range(6))
def test_drives_equal_networkx_on_one_way_graphs_with_islands_and_loops(seed):
    random = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(300, 800, seed=seed, directed=True)
    graph.add_edges_from((node, node) for node in range(0, 300, 9))
    for edge in graph.edges.values():
        edge.update(time=random.uniform(1, 99), length=random.uniform(1, 99))
    hierarchy = Hierarchy(*(nx.to_scipy_sparse_array(graph, weight=w) for w in ("time", "length")))
    distance_m, time_s = hierarchy.between(np.arange(300), np.arange(0, 300, 7))
    for origin in range(0, 300, 11):
        times, paths = nx.single_source_dijkstra(graph, origin, weight="time")
        for column, target in enumerate(range(0, 300, 7)):
            true_s = times.get(target, np.inf)
            assert true_s - 1e-9 <= float(time_s[origin, column]) <= true_s + 1e-3
            if target in paths:
                true_m = nx.path_weight(graph, paths[target], "length")
                assert distance_m[origin, column] == pytest.approx(true_m)
