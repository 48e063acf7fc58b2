"""A lower bound for a Schittekat instance with shared stops, to judge a published cost.

Any plan uses each edge a whole number of times, meets each stop an even number of times, and
enters a set of stops at least as often as its students, who can walk to no other, fill buses.
"""

import argparse
import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from euclidean import read_instance

from ssrp_core.routing.problem import Problem


def short_sets(problem: Problem, used: Any) -> set[tuple[tuple[int, ...], int]]:
    """Sets of stops that are entered too seldom, grown greedily from each stop."""
    options = [sum(1 << int(s) for s in problem.reach.row(r)[0]) for r in range(len(problem.seats))]
    kinds, counts = np.unique(np.array(options, object), return_counts=True)
    random, found = np.random.default_rng(0), set()
    for first in list(range(1, len(used))) * 6:
        inside = [first]
        while len(inside) < len(used):
            bits = sum(1 << stop for stop in inside)
            captive = sum(n for kind, n in zip(kinds, counts, strict=True) if kind & bits == kind)
            needed = 2 * math.ceil(captive / problem.capacity)
            pull = used[inside].sum(axis=0)
            if pull.sum() - pull[inside].sum() < needed - 1e-4:
                found.add((tuple(sorted(inside)), needed))
            pull = pull + random.uniform(0, 0.3, len(pull))
            pull[[0, *inside]] = -1
            inside.append(int(pull.argmax()))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument(
        "--above", type=float, required=True, help="stop once the bound passes this"
    )
    args = parser.parse_args()
    problem = read_instance(args.instance, shared_stops=True)
    sites = np.arange(problem.reach.site.max() + 1)
    tail, head = np.triu_indices(len(sites), 1)
    highs = highspy.Highs()
    highs.silent()
    for length in problem.travel.between(sites, sites)[0][tail, head]:
        highs.addCol(length, 0, math.inf, 0, [], [])
    for site in sites:
        highs.addCol(0, 0, math.inf, 0, [], [])
        edges = np.flatnonzero((tail == site) | (head == site))
        highs.addRow(0, 0, len(edges) + 1, [*edges, len(tail) + site], [*[1] * len(edges), -2])

    bound, whole = 0.0, False
    while bound <= args.above:
        highs.run()
        bound = highs.getInfo().mip_dual_bound if whole else highs.getObjectiveValue()
        print(f"No plan is shorter than {bound:.2f}", flush=True)
        used = np.zeros((len(sites),) * 2)
        used[tail, head] = used[head, tail] = highs.getSolution().col_value[: len(tail)]
        cuts = sorted(short_sets(problem, used), key=lambda cut: (len(cut[0]), cut))
        for inside, needed in cuts[:: len(cuts) // 40 + 1]:
            edges = np.flatnonzero(np.isin(tail, inside) != np.isin(head, inside))
            highs.addRow(needed, math.inf, len(edges), edges, np.ones(len(edges)))
        if not cuts and whole:
            break
        if not cuts:
            whole = True
            for column in range(highs.getNumCol()):
                highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)


if __name__ == "__main__":
    main()
