"""Record how a solution was made, for the plan file and the Method page."""

import math

import numpy as np

from ssrp_core.arrays import Flags
from ssrp_core.model import Evidence, Shareability
from ssrp_core.solver.paper import PaperResult
from ssrp_core.solver.problem import Problem, Solution
from ssrp_core.streets.school_map import SchoolMap

MOST_EDGES_DRAWN = 2500


def gather_evidence(
    roads: SchoolMap,
    problem: Problem,
    paper: PaperResult,
    solution: Solution,
    step_seconds: dict[str, float],
) -> Evidence:
    stops = tuple((*roads.point(stop.site), stop.load) for stop in paper.stops)
    network = Shareability(stops=stops)
    if paper.network is not None and paper.pruned is not None:
        network = Shareability(
            stops=stops,
            edge_count=int(paper.network.edges.sum()) // 2,
            kept_count=int(paper.pruned.edges.sum()) // 2,
            kept=_pairs(paper.pruned.edges),
            pruned=_pairs(paper.network.edges & ~paper.pruned.edges),
        )
    cover = paper.cover
    riding = int(problem.seats[~problem.left_off(solution)].sum())
    return Evidence(
        status="constructed" if cover is None else "optimal" if cover.optimal else "limit",
        gap=None if cover is None else cover.gap,
        trips_cut=paper.trips is not None and paper.trips.cut,
        beta=None if paper.beta == math.inf else paper.beta,
        gamma=paper.gamma,
        quick_trips=0 if paper.trips is None else len(paper.trips.given),
        fewest_stops=paper.fewest_stops,
        seat_bound=math.ceil(riding / problem.capacity),
        trips_by_size=() if paper.trips is None else paper.trips.by_size,
        network=network,
        step_seconds=dict(step_seconds),
    )


def _pairs(edges: Flags) -> tuple[tuple[int, int], ...]:
    pairs = np.argwhere(np.triu(edges))
    stride = max(1, math.ceil(len(pairs) / MOST_EDGES_DRAWN))
    return tuple((first, second) for first, second in pairs[::stride].tolist())
