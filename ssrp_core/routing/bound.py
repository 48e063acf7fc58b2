"""The fewest buses that could carry some riders: by seats, by who cannot share, and by time."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.routing.problem import Problem

Cause = Literal["seats", "wheelchairs", "apart", "time"]
_MOST_SITES, _MOST_RIDERS = 1500, 250
_ROUNDING_S = 0.01
_TREE_STEPS = 40


class Bound(NamedTuple):
    """No solution over the problem's sites carries them with fewer buses, for this cause."""

    buses: int
    cause: Cause


def bus_bound(problem: Problem, riders: Ints, enough: int) -> Bound:
    """It looks no further once it reaches `enough`, a number of buses that is known to do."""
    seats, chairs = int(problem.seats[riders].sum()), int(problem.chairs[riders].sum())
    bounds = [
        Bound(math.ceil(seats / problem.capacity), "seats"),
        Bound(math.ceil(chairs / max(1, int(problem.buses.chairs.max()))), "wheelchairs"),
    ]
    if max(bounds).buses < enough and len(riders) > 1:
        witnesses = _witnesses(problem, riders)
        onward_s, both_s, direct_s = _drives(problem, witnesses)
        dwell_s = problem.dwell_stop_s + problem.boarding_s[witnesses]
        too_slow = both_s + dwell_s + dwell_s[:, None] > problem.max_ride_s + _ROUNDING_S
        too_many = problem.seats[witnesses, None] + problem.seats[witnesses] > problem.capacity
        bounds.append(Bound(_clique(too_slow & too_slow.T | too_many), "apart"))
        standing_s = problem.dwell_stop_s * len(witnesses) + problem.boarding_s[riders].sum()
        buses = max(bounds).buses
        while buses < enough and (
            standing_s + _least_driving_s(onward_s, direct_s, buses)
            > buses * (problem.max_ride_s + _ROUNDING_S)
        ):
            buses += 1
        bounds.append(Bound(buses, "time"))
    best = max(bounds, key=lambda bound: bound.buses)
    return best._replace(buses=min(best.buses, enough))


def _witnesses(problem: Problem, riders: Ints) -> Ints:
    """Riders of whom no two can share a stop: those far from school with few sites come first."""
    reach, chosen, taken, sites = problem.reach, list[int](), set[int](), 0
    direct_s = problem.to_school(reach.site[reach.start[riders]])[1]
    for rider in riders[np.argsort(-direct_s / np.sqrt(np.diff(reach.start)[riders]))].tolist():
        own = reach.row(rider)[0].tolist()
        fits = not chosen or (sites + len(own) <= _MOST_SITES and len(chosen) < _MOST_RIDERS)
        if fits and taken.isdisjoint(own):
            chosen.append(rider)
            taken.update(own)
            sites += len(own)
    return np.array(chosen)


def _drives(problem: Problem, riders: Ints) -> tuple[Floats, Floats, Floats]:
    """The least seconds from each rider to each other, the same on to school, and to school."""
    reach = problem.reach.of_riders(riders)
    time_s = problem.travel.between(reach.site, np.append(reach.site, problem.school))[1]
    first, direct_s = reach.start[:-1], time_s[:, -1].astype(float)
    leaving_s = np.minimum.reduceat(time_s[:, :-1], first, axis=0).astype(float)
    return (
        np.minimum.reduceat(leaving_s, first, axis=1),
        np.minimum.reduceat(leaving_s + direct_s, first, axis=1),
        np.minimum.reduceat(direct_s, first),
    )


def _clique(apart: Flags) -> int:
    """The size of a large set in which every two are apart."""
    apart, largest = apart & ~np.eye(len(apart), dtype=bool), 1
    degree = apart.sum(axis=1)
    for first in np.argsort(-degree, kind="stable")[:40]:
        left, size = np.flatnonzero(apart[first]), 1
        while len(left):
            best = left[apart[np.ix_(left, left)].sum(axis=1).argmax()]
            left, size = left[apart[best, left]], size + 1
        largest = max(largest, size)
    return largest


def _least_driving_s(onward_s: Floats, direct_s: Floats, buses: int) -> float:
    """For at most so many routes. They form a tree at the school in which no stop has three arms.

    Held and Karp's prices on each arm push the cheapest tree towards that, and any prices give a
    true bound.
    """
    size = len(direct_s)
    seconds = np.zeros((size + 1, size + 1))
    seconds[:size, :size], seconds[:size, size] = np.minimum(onward_s, onward_s.T), direct_s
    most_arms, prices, best_s = np.append(np.full(size, 2), buses), np.zeros(size + 1), 0.0
    for step in range(_TREE_STEPS):
        priced = np.triu(seconds + prices + prices[:, None] + 1, k=1)  # 0 would be no arm at all
        tree = minimum_spanning_tree(priced).tocoo()
        bound_s = tree.data.sum() - size - prices @ most_arms
        best_s = max(best_s, float(bound_s))
        over = np.bincount(np.append(tree.row, tree.col), minlength=size + 1) - most_arms
        prices = np.maximum(0, prices + 0.3 * best_s / size * 0.9**step * over)
    return best_s
