"""Drive times and distances between many vertices, in memory that grows with the map alone.

This is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner). Vertices are ranked
by a fill-reducing order and joined by shortcuts, after which every fastest path climbs in rank and
then descends. A query is then two sweeps over arrays, with no heap.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.jit import cores, inline_kernel, kernel

# Added to the time of an arc that a path takes only if it must, and left out of every answer.
LAST_RESORT_S = float(2**18)
_LANES = 16  # origins swept together, so that the compiler can use vector instructions
_ORIGINS_WORTH_THREADS = 256


class Shortcuts(NamedTuple):
    """For each vertex, its arcs to and from the vertices of higher rank."""

    start: Ints
    higher: Ints
    up_s: Floats
    up_m: Floats
    down_s: Floats
    down_m: Floats


class Hierarchy:
    """Answers for the fastest paths of a graph given as two sparse arrays of one pattern."""

    def __init__(self, time_s: Any, length_m: Any) -> None:
        size = time_s.shape[0]
        linked = ((time_s + time_s.T) > 0).astype(float)
        # Factoring a matrix with the graph's pattern gives both the order and the shortcuts.
        laplacian = sparse.diags_array(linked.sum(axis=1) + 1e-6) - linked
        factors = splu(
            laplacian.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        self._rank = factors.perm_c.astype(np.int64)
        pattern = sparse.tril(factors.L, k=-1, format="csc")
        pattern.sort_indices()
        start, higher = pattern.indptr.astype(np.int64), pattern.indices.astype(np.int64)
        keys = np.repeat(np.arange(size), np.diff(start)) * size + higher

        arcs = time_s.tocoo()
        onward = arcs.row != arcs.col  # a loop has no slot, and is on no fastest path
        tail, head = self._rank[arcs.row[onward]], self._rank[arcs.col[onward]]
        slot = np.searchsorted(keys, np.minimum(tail, head) * size + np.maximum(tail, head))
        weights = np.full((4, len(keys)), np.inf)
        row = np.where(tail < head, 0, 2)
        weights[row, slot] = arcs.data[onward]
        weights[row + 1, slot] = length_m.tocoo().data[onward]
        self._shortcuts = Shortcuts(start, higher, *weights)
        _weigh_shortcuts(self._shortcuts)

    @classmethod
    def warm_up(cls) -> None:
        """Compile or load the kernels."""
        one_street = sparse.csr_array(1 - np.eye(2))
        cls(one_street, one_street).between(np.arange(2), np.arange(2))

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds from each origin to each destination. Seconds are rounded up."""
        arcs, sources, targets = self._shortcuts, self._rank[origins], self._rank[destinations]
        if len(sources) <= 2 * len(targets) + _LANES:
            return self._table(arcs, sources, targets)
        # The work goes by the number of sweeps, so sweep back from the destinations.
        back = Shortcuts(arcs.start, arcs.higher, arcs.down_s, arcs.down_m, arcs.up_s, arcs.up_m)
        distance_m, time_s = self._table(back, targets, sources)
        return np.ascontiguousarray(distance_m.T), np.ascontiguousarray(time_s.T)

    @staticmethod
    def _table(arcs: Shortcuts, sources: Ints, targets: Ints) -> tuple[Floats, Floats]:
        distance_m = np.empty((len(sources), len(targets)), np.float32)
        time_s = np.empty_like(distance_m)

        def fill(rows: slice) -> None:
            _sweep(arcs, sources[rows], targets, distance_m[rows], time_s[rows])

        if len(sources) < _ORIGINS_WORTH_THREADS:
            fill(slice(None))
        else:
            step = -(-len(sources) // cores())
            with ThreadPoolExecutor(cores()) as pool:
                list(pool.map(fill, [slice(i, i + step) for i in range(0, len(sources), step)]))
        return distance_m, time_s


@kernel
def _weigh_shortcuts(arcs: Shortcuts) -> None:
    """Lowest vertex first, offer each pair of its higher neighbours the way through it."""
    for vertex in range(len(arcs.start) - 1):
        end = arcs.start[vertex + 1]
        for first in range(arcs.start[vertex], end):
            direct = arcs.start[arcs.higher[first]]
            for second in range(first + 1, end):
                while arcs.higher[direct] != arcs.higher[second]:
                    direct += 1
                if arcs.down_s[first] + arcs.up_s[second] < arcs.up_s[direct]:
                    arcs.up_s[direct] = arcs.down_s[first] + arcs.up_s[second]
                    arcs.up_m[direct] = arcs.down_m[first] + arcs.up_m[second]
                if arcs.down_s[second] + arcs.up_s[first] < arcs.down_s[direct]:
                    arcs.down_s[direct] = arcs.down_s[second] + arcs.up_s[first]
                    arcs.down_m[direct] = arcs.down_m[second] + arcs.up_m[first]


@kernel
def _ancestors(arcs: Shortcuts, vertices: Ints) -> Ints:
    """These vertices and all that can be climbed to from them, lowest first."""
    seen = np.zeros(len(arcs.start) - 1, np.bool_)
    for vertex in vertices:
        while not seen[vertex]:
            seen[vertex] = True
            if arcs.start[vertex] < arcs.start[vertex + 1]:
                vertex = arcs.higher[arcs.start[vertex]]
    return np.nonzero(seen)[0]


@kernel
def _sweep(arcs: Shortcuts, sources: Ints, targets: Ints, out_m: Floats, out_s: Floats) -> None:
    seconds = np.empty((len(arcs.start) - 1, _LANES))
    metres = np.empty((len(arcs.start) - 1, _LANES))
    descent = _ancestors(arcs, targets)
    for first in range(0, len(sources), _LANES):
        batch = sources[first : first + _LANES]
        climb = _ancestors(arcs, batch)
        for vertices in (descent, climb):
            for vertex in vertices:
                for lane in range(_LANES):
                    seconds[vertex, lane] = metres[vertex, lane] = np.inf
        for lane in range(len(batch)):
            seconds[batch[lane], lane] = metres[batch[lane], lane] = 0.0
        for vertex in climb:
            for arc in range(arcs.start[vertex], arcs.start[vertex + 1]):
                _relax(seconds, metres, vertex, arcs.higher[arc], arcs.up_s[arc], arcs.up_m[arc])
        for vertex in descent[::-1]:
            for arc in range(arcs.start[vertex], arcs.start[vertex + 1]):
                _relax(
                    seconds, metres, arcs.higher[arc], vertex, arcs.down_s[arc], arcs.down_m[arc]
                )
        for lane in range(len(batch)):
            for column in range(len(targets)):
                exact = seconds[targets[column], lane]
                if LAST_RESORT_S <= exact < np.inf:
                    exact = exact % LAST_RESORT_S + 1e-6
                rounded = np.float32(exact)
                out_s[first + lane, column] = rounded if rounded >= exact else exact * (1 + 1.2e-7)
                out_m[first + lane, column] = metres[targets[column], lane]


@inline_kernel
def _relax(
    seconds: Floats, metres: Floats, tail: int, head: int, arc_s: float, arc_m: float
) -> None:
    for lane in range(_LANES):
        if seconds[tail, lane] + arc_s < seconds[head, lane]:
            seconds[head, lane] = seconds[tail, lane] + arc_s
            metres[head, lane] = metres[tail, lane] + arc_m
