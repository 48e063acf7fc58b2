"""Other ways to route a school. Each is given the fewest stops, and returns the product's tours."""

import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from ssrp_core.base.arrays import Ints
from ssrp_core.base.jit import cores, kernel
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.cover import cheapest_cover
from ssrp_core.routing.paper.finish import finish
from ssrp_core.routing.paper.path_tsp import cheapest_insertion
from ssrp_core.routing.paper.relaxation import CoverModel
from ssrp_core.routing.paper.shareability import Network, shareability_network
from ssrp_core.routing.paper.stops import PlannedStop, choose_sites, split_stops
from ssrp_core.routing.paper.trips import Tree
from ssrp_core.routing.problem import Problem, Solution, Visit

BIRD_ROUTES_A_STOP = 1000
BIRD_RUNS = 10


def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"))


def pyvrp_routes(problem: Problem, seconds: float, seed: int) -> Solution:
    """The best of one PyVRP run on each core. Pose the problem with no virtual walk."""
    stops = split_stops(problem, choose_sites(problem, Clock()), None)
    seeds = range(seed * cores(), (seed + 1) * cores())
    network, bus_m = shareability_network(problem, stops), problem.bus_cost / problem.cost_per_m
    with _pool() as pool:
        found = list(
            pool.map(_pyvrp_orders, repeat(network), repeat(bus_m), repeat(seconds), seeds)
        )
    solutions = [
        tuple(tuple(Visit(stops[i].site, stops[i].riders) for i in order) for order in orders)
        for orders in found
        if orders
    ]
    return min(solutions, key=problem.cost)


def _pyvrp_orders(network: Network, bus_m: float, seconds: float, seed: int) -> list[list[int]]:
    """In metres and tenths of a second. Leaving the depot is free, as a bus starts at a stop."""
    model, count = pyvrp.Model(), len(network.load)
    places = [model.add_location(0, 0) for _ in range(count + 1)]
    model.add_depot(places[-1])
    for place, load, service_s in zip(places, network.load, network.service_s, strict=False):
        model.add_client(place, pickup=int(load), service_duration=math.ceil(10 * service_s))
    for i, tail in enumerate(places):
        for j, head in enumerate(places):
            metres, seconds_ = (
                (0, 0) if i == count else (network.distance_m[i, j], network.time_s[i, j])
            )
            model.add_edge(tail, head, round(metres), math.ceil(10 * seconds_))
    model.add_vehicle_type(
        count,
        network.capacity,
        fixed_cost=round(bus_m),
        shift_duration=int(10 * network.max_ride_s),
    )
    # A seat over the limit must be able to cost more than a bus.
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=2 * bus_m))
    result = model.solve(
        MaxRuntime(seconds), seed, collect_stats=False, display=False, params=params
    )
    routes = result.best.routes() if result.is_feasible() else []
    return [[call.idx for call in route.schedule() if call.is_client()] for route in routes]


def bird_routes(problem: Problem, seconds: float, seed: int) -> Solution:
    """Random greedy routes, N through each stop, then a cover; the best of several runs.

    The paper describes BiRD's routing only this far, so the greedy rule is this project's own.
    """
    stops = split_stops(problem, choose_sites(problem, Clock()), None)
    network = shareability_network(problem, stops)
    seeds = range(seed * BIRD_RUNS, (seed + 1) * BIRD_RUNS)
    each_s = seconds / math.ceil(BIRD_RUNS / cores())
    with _pool() as pool:
        runs = pool.map(
            _bird_run, repeat(problem), repeat(stops), repeat(network), repeat(each_s), seeds
        )
        return min(runs, key=problem.cost)


def _bird_run(
    problem: Problem, stops: list[PlannedStop], network: Network, seconds: float, seed: int
) -> Solution:
    _greedy_routes(network, 1, seed)  # loading the kernel is not counted
    began = time.monotonic()
    rows = np.unique(_greedy_routes(network, BIRD_ROUTES_A_STOP, seed), axis=0)
    orders = [row[row >= 0].tolist() for row in rows]
    metres = [network.distance_m[o, [*o[1:], -1]].sum() + network.detour_m[o].sum() for o in orders]
    tree = Tree.of(orders, metres)
    prices = np.array([problem.unserved_price * stop.load for stop in stops])
    model = CoverModel(tree, prices, problem.bus_cost, problem.cost_per_m, None)
    chosen = cheapest_cover(model, Clock(deadline=began + seconds)).trips
    last = np.flatnonzero(np.isfinite(tree.distance_m))
    return finish(problem, stops, [orders[i] for i in np.searchsorted(last, chosen)])


@kernel
def _greedy_routes(network: Network, passes: int, seed: int) -> Ints:
    """Each pass serves every stop: start a bus anywhere, and add the cheapest stop that fits."""
    np.random.seed(seed)  # noqa: NPY002
    count, made = len(network.load), 0
    routes = np.full((passes * count, count), -1)
    for _ in range(passes):
        left = np.ones(count, np.bool_)
        for first in np.random.permutation(count):  # noqa: NPY002
            order, size, load, ride_s = routes[made], 0, 0, 0.0
            made += left[first]
            best, place, least_s = first if left[first] else -1, 0, network.time_s[first, count]
            while best >= 0:
                for later in range(size, place, -1):
                    order[later] = order[later - 1]
                order[place], left[best], size = best, False, size + 1
                load, ride_s = load + network.load[best], ride_s + least_s + network.service_s[best]
                best, least_s = -1, np.inf
                for stop in range(count):
                    if left[stop] and load + network.load[stop] <= network.capacity:
                        position, added_s = cheapest_insertion(network.time_s, order, size, stop)
                        fits = ride_s + added_s + network.service_s[stop] <= network.max_ride_s
                        if fits and added_s < least_s:
                            best, place, least_s = stop, position, added_s
    return routes[:made]
