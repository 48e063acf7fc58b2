"""Single paths, by Dijkstra's algorithm. The solver's own figures never come from here."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.sparse.csgraph import dijkstra

from ssrp_core.streets.school_map import Graph, along


class Path(NamedTuple):
    """`weight` is seconds on the graph to drive, and metres on the graph to walk."""

    vertices: list[int]
    weight: float
    length_m: float


def paths_from(graph: Graph, source: int, targets: Sequence[int], guess: float) -> list[Path]:
    """The best path to each target. It searches as far as `guess` first, and further if it must."""
    for limit in (guess, 4 * guess, math.inf):
        weight, before = dijkstra(
            graph.weight, indices=source, limit=limit, return_predecessors=True
        )
        if all(math.isfinite(weight[target]) for target in targets):
            break
    paths = []
    for target in targets:
        vertices = [target]
        while before[vertices[-1]] >= 0:
            vertices.append(int(before[vertices[-1]]))
        vertices.reverse()
        reached = vertices[0] == source
        length_m = float(along(graph.length_m, vertices).sum()) if reached else math.inf
        paths.append(Path(vertices, float(weight[target]), length_m))
    return paths


def drive(graph: Graph, source: int, target: int) -> Path:
    return paths_from(graph, source, [target], guess=180)[0]


def drives_to(graph: Graph, target: int, sources: Sequence[int]) -> list[Path]:
    """The fastest path from each source, with its vertices listed from the target back."""
    if not sources:
        return []
    return paths_from(Graph(*(arcs.T.tocsr() for arcs in graph)), target, sources, math.inf)
