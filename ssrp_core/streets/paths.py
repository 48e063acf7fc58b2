"""Single paths, by Dijkstra's algorithm. The solver's own figures never come from here."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ssrp_core.base.arrays import Floats, Ints


class Graph(NamedTuple):
    """Sparse arrays of one pattern: each arc's weight, length and piece (`~piece` if backward)."""

    weight: Any
    length_m: Any
    piece: Any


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
    return [path_to(graph, source, target, weight, before) for target in targets]


def path_to(graph: Graph, source: int, target: int, weight: Any, before: Any) -> Path:
    """From the weights and predecessors that a search from `source` found."""
    vertices = [target]
    while before[vertices[-1]] >= 0:
        vertices.append(int(before[vertices[-1]]))
    vertices.reverse()
    reached = vertices[0] == source
    length_m = float(along(graph.length_m, vertices).sum()) if reached else math.inf
    return Path(vertices, float(weight[target]), length_m)


def along(arcs: Any, path: Sequence[int]) -> Any:
    """The values of a sparse array on each arc of a path."""
    # A vertex has few arcs, so stepping through them is far quicker than scipy's indexing.
    vertices = np.asarray(path)
    slots = arcs.indptr[vertices[:-1]]
    while (elsewhere := arcs.indices[slots] != vertices[1:]).any():
        slots += elsewhere
    return arcs.data[slots]


def graph_of(
    size: int, tail: Ints, head: Ints, weight: Floats, length_m: Floats, piece: Ints
) -> Graph:
    """From arcs, keeping the best of those that join the same two vertices."""
    order = np.argsort(weight, kind="stable")
    best = order[np.unique((tail * size + head)[order], return_index=True)[1]]
    best = best[tail[best] != head[best]]
    at = tail[best].astype(np.int32), head[best].astype(np.int32)
    return Graph(
        *(csr_array((each[best], at), shape=(size, size)) for each in (weight, length_m, piece))
    )
