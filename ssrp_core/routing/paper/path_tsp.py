"""The order of a trip's stops: the paper's insertion heuristic, and a finish for chosen trips."""

import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.jit import kernel

_MOST_FOR_EXACT = 12


@kernel
def cheapest_insertion(time_s: Floats, order: Ints, size: int, stop: int) -> tuple[int, float]:
    """The paper's Algorithm 3: where in `order[:size]` a stop adds least time, and how much.

    The last row and column of `time_s` are the school's.
    """
    school = len(time_s) - 1
    best, least_s = 0, time_s[stop, order[0] if size else school]
    for position in range(1, size + 1):
        before, after = order[position - 1], order[position] if position < size else school
        added_s = time_s[before, stop] + time_s[stop, after] - time_s[before, after]
        if added_s < least_s:
            best, least_s = position, added_s
    return best, least_s


def best_order(distance_m: Floats, time_s: Floats, start_m: Floats, allowed_s: float) -> Ints:
    """The shortest order found that drives at most `allowed_s`, given that 0, 1, 2… does."""
    order = np.arange(len(start_m))
    if len(order) <= _MOST_FOR_EXACT:
        shortest = _held_karp(distance_m, start_m)
        if _length(time_s, shortest) <= allowed_s:
            return shortest
    return _improve(distance_m, time_s, start_m, allowed_s, order)


@kernel
def _length(legs: Floats, order: Ints) -> float:
    total = legs[order[-1], len(order)]
    for position in range(len(order) - 1):
        total += legs[order[position], order[position + 1]]
    return float(total)


@kernel
def _held_karp(distance_m: Floats, start_m: Floats) -> Ints:
    size = len(start_m)
    everyone = (1 << size) - 1
    # For each set of stops and each first stop of it: the rest of the way, and the next stop.
    rest_m = np.empty((everyone + 1, size))
    following = np.empty((everyone + 1, size), np.int64)
    for subset in range(1, everyone + 1):
        for first in range(size):
            others = subset & ~(1 << first)
            rest_m[subset, first] = distance_m[first, size] if subset == 1 << first else np.inf
            for second in range(size):
                if others != subset and others >> second & 1:
                    through_m = distance_m[first, second] + rest_m[others, second]
                    if through_m < rest_m[subset, first]:
                        rest_m[subset, first], following[subset, first] = through_m, second
    order, subset = np.empty(size, np.int64), everyone
    order[0] = 0
    for first in range(size):
        if start_m[first] + rest_m[subset, first] < start_m[order[0]] + rest_m[subset, order[0]]:
            order[0] = first
    for position in range(1, size):
        order[position] = following[subset, order[position - 1]]
        subset &= ~(1 << order[position - 1])
    return order


@kernel
def _improve(
    distance_m: Floats, time_s: Floats, start_m: Floats, allowed_s: float, order: Ints
) -> Ints:
    """Reverse a stretch, or swap it with the next, for as long as that shortens the path."""
    size, trial = len(order), order.copy()
    best_m, improved = start_m[order[0]] + _length(distance_m, order), True
    while improved:
        improved = False
        for begin in range(size):
            for end in range(begin + 2, size + 1):
                span = end - begin
                for shift in range(span):
                    if size > 40 and 3 < shift < span - 3:
                        continue
                    for i in range(size):
                        trial[i] = order[i]
                    for i in range(span):
                        source = begin + (i + shift) % span if shift else end - 1 - i
                        trial[begin + i] = order[source]
                    trial_m = start_m[trial[0]] + _length(distance_m, trial)
                    if trial_m < best_m - 1e-6 and _length(time_s, trial) <= allowed_s:
                        order, trial, best_m, improved = trial, order, trial_m, True
    return order
