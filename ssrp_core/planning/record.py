"""Record how a solution was made, for the plan file and the Method page."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from ssrp_core.base.arrays import Flags
from ssrp_core.model.evidence import Evidence, SearchRecord, Shareability
from ssrp_core.planning.pose import Posed
from ssrp_core.routing.bound import bus_bound
from ssrp_core.routing.paper.method import PaperResult
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.solve import Result

MOST_EDGES_DRAWN = 2500


def gather_evidence(posed: Posed, result: Result, step_seconds: dict[str, float]) -> Evidence:
    """All but the seat bound, which is measured with the plan."""
    paper, problem = result.paper, posed.problem
    if paper is None:
        return Evidence(status="mended")
    stops = tuple((*_place(posed, stop.site), stop.load) for stop in paper.stops)
    homes = set(problem.reach.site[problem.door[problem.reach.riders()]].tolist())
    doors = tuple(index for index, stop in enumerate(paper.stops) if stop.site in homes)
    network = Shareability(stops=stops, doors=doors)
    if paper.network is not None and paper.pruned is not None:
        network = replace(
            network,
            edge_count=int(paper.network.edges.sum()) // 2,
            kept_count=int(paper.pruned.edges.sum()) // 2,
            kept=_pairs(paper.pruned.edges),
            pruned=_pairs(paper.network.edges & ~paper.pruned.edges),
        )
    cover = paper.cover
    return Evidence(
        status=_status(paper, bool(result.solution)),
        gap=None if cover is None else cover.gap,
        trips_cut=paper.trips is not None and paper.trips.cut,
        beta=None if paper.beta == math.inf else paper.beta,
        gamma=paper.gamma,
        quick_trips=0 if paper.trips is None else len(paper.trips.given),
        fewest_stops=paper.fewest_stops,
        trips_by_size=() if paper.trips is None else paper.trips.by_size,
        network=network,
        search=None if result.iterations is None else _search_record(posed, paper, result),
        step_seconds=dict(step_seconds),
    )


def with_bound(evidence: Evidence, problem: Problem, solution: Solution) -> Evidence:
    """For the riders that the solution puts on buses."""
    riders = np.flatnonzero(~problem.left_off(solution))
    bound = bus_bound(problem, riders, len(solution))
    return replace(evidence, bus_bound=bound.buses, bound_by=bound.cause)


def _status(
    paper: PaperResult, has_routes: bool
) -> Literal["mended", "constructed", "optimal", "limit"]:
    if paper.cover is not None:
        return "optimal" if paper.cover.optimal else "limit"
    return "mended" if has_routes and not paper.solution else "constructed"


def _search_record(posed: Posed, paper: PaperResult, result: Result) -> SearchRecord:
    start, problem, driven = paper.solution, posed.problem, posed.ground.settings.inward
    distance_m = sum(problem.measure(tour)[0] for tour in start)
    prices = problem.alternate_price[problem.left_off(start)]
    cost = problem.buses.price_of(*problem.needs(start)) + problem.cost_per_m * distance_m
    walked_m = sum(problem.walked_m(tour) for tour in start)
    return SearchRecord(
        start_cost=cost + float(prices[np.isfinite(prices)].sum()),
        start_buses=len(start),
        start_distance_m=distance_m,
        start_mean_walk_m=walked_m / max(1, int(problem.seats[~problem.left_off(start)].sum())),
        start_routes=tuple(
            tuple(_place(posed, site) for site in driven([*(v.site for v in tour), problem.school]))
            for tour in start
        ),
        iterations=result.iterations or 0,
    )


def _place(posed: Posed, site: int) -> tuple[float, float]:
    return posed.ground.layout.point(posed.ground.drives.vertex[site])


def _pairs(edges: Flags) -> tuple[tuple[int, int], ...]:
    pairs = np.argwhere(np.triu(edges))
    stride = max(1, math.ceil(len(pairs) / MOST_EDGES_DRAWN))
    return tuple((first, second) for first, second in pairs[::stride].tolist())
