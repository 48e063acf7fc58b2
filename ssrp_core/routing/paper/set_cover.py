"""The fewest columns that cover every row, by ILP."""

from typing import Any

import numpy as np
import pulp
from scipy import sparse

from ssrp_core.base.arrays import Flags, Ints
from ssrp_core.base.jit import kernel
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.ilp import is_set, solve_ilp

_MOST_ILP_ENTRIES = 60_000  # past this, building the model alone takes seconds


def fewest_columns(covers: Any, clock: Clock) -> tuple[Ints, bool]:
    """The columns, and whether they are proved fewest. Of equal columns, the first is taken."""
    matrix, columns = sparse.csr_array(covers, dtype=np.int32), np.arange(covers.shape[1])
    shape = None
    while matrix.shape != shape and not clock.expired():
        shape = matrix.shape
        useful = ~_nested(matrix.T.tocsr(), drop_larger=False)
        matrix, columns = matrix[:, useful], columns[useful]
        matrix = matrix[~_nested(matrix, drop_larger=True)]

    chosen = _greedy(matrix)
    if matrix.nnz > _MOST_ILP_ENTRIES or clock.expired():
        return columns[chosen], False
    model = pulp.LpProblem("stops")
    picks = [model.add_variable(f"x{i}", cat="Binary") for i in range(len(columns))]
    model += pulp.lpSum(picks)
    for row in np.split(matrix.indices, matrix.indptr[1:-1]):
        model += pulp.lpSum(picks[i] for i in row) >= 1
    outcome = solve_ilp(model, clock, {picks[i]: 1.0 for i in chosen})
    if outcome.found:
        chosen = min([i for i, pick in enumerate(picks) if is_set(pick)], chosen, key=len)
    return columns[chosen], outcome.bound > len(chosen) - 1 + 1e-4


def _nested(sets: Any, *, drop_larger: bool) -> Flags:
    """The rows that lie inside another row (or hold one), and all but the first of equal rows."""
    holders = sets.tocsc()
    arrays = sets.indptr, sets.indices, holders.indptr, holders.indices
    start, member, holder_start, holder = (array.astype(np.int64) for array in arrays)
    return _nested_kernel(start, member, holder_start, holder, drop_larger)


@kernel
def _nested_kernel(
    start: Ints, member: Ints, holder_start: Ints, holder: Ints, drop_larger: bool
) -> Flags:
    count = len(start) - 1
    bits = np.zeros((count, len(holder_start) // 64 + 1), np.int64)
    for row in range(count):
        for item in member[start[row] : start[row + 1]]:
            bits[row, item // 64] |= 1 << (item % 64)
    dropped = np.zeros(count, np.bool_)
    for row in range(count):
        size = start[row + 1] - start[row]
        if size == 0:
            dropped[row] = True
            continue
        # Any row that holds this one holds its rarest member.
        rarest = member[start[row]]
        for item in member[start[row] : start[row + 1]]:
            holders = holder_start[item + 1] - holder_start[item]
            if holders < holder_start[rarest + 1] - holder_start[rarest]:
                rarest = item
        for other in holder[holder_start[rarest] : holder_start[rarest + 1]]:
            loser, winner = (other, row) if drop_larger else (row, other)
            extra = start[other + 1] - start[other] - size
            if dropped[loser] or extra < 0 or (extra == 0 and loser <= winner):
                continue
            word = 0
            while word < bits.shape[1] and not bits[row, word] & ~bits[other, word]:
                word += 1
            dropped[loser] = word == bits.shape[1]
    return dropped


def _greedy(matrix: Any) -> list[int]:
    by_column = matrix.tocsc()
    gain = np.diff(by_column.indptr)
    uncovered = np.ones(matrix.shape[0], bool)
    chosen = []
    while uncovered.any():
        chosen.append(best := int(gain.argmax()))
        rows = by_column.indices[by_column.indptr[best] : by_column.indptr[best + 1]]
        for row in rows[uncovered[rows]]:
            gain[matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]] -= 1
        uncovered[rows] = False
    return chosen
