"""Quick trips for when the trip list is cut or cannot be afforded."""

from collections.abc import Sequence

import numpy as np

from ssrp_core.routing.paper.path_tsp import cheapest_insertion
from ssrp_core.routing.paper.shareability import adjusted_time_s, shareability_network
from ssrp_core.routing.paper.stops import PlannedStop, sites_of
from ssrp_core.routing.problem import Problem

_BUSLOADS_CONSIDERED = 2.5


def quick_trips(
    problem: Problem, stops: Sequence[PlannedStop]
) -> tuple[list[list[int]], list[float]]:
    """Start each bus at the furthest stop left and fill it from nearby.

    Returns the stops of each trip in driving order, and its metres.
    """
    sites = sites_of(stops)
    load = np.array([stop.load for stop in stops])
    to_school_s = problem.to_school(sites)[1]
    left = np.arange(len(stops))  # the stops come furthest first
    orders, distances_m = [], []
    while len(left):
        from_seed_s = problem.travel.between(sites[left[:1]], sites[left])[1].astype(float)
        nearness = adjusted_time_s(from_seed_s, to_school_s[left[:1]], to_school_s[left])[0]
        near = left[np.argsort(nearness, kind="stable")]
        near = near[np.cumsum(load[near]) <= _BUSLOADS_CONSIDERED * problem.capacity]
        order, distance_m = _fill_bus(problem, [stops[i] for i in near])
        orders.append(near[order].tolist())
        distances_m.append(distance_m)
        left = np.setdiff1d(left, near[order])
    return orders, distances_m


def _fill_bus(problem: Problem, stops: list[PlannedStop]) -> tuple[list[int], float]:
    network = shareability_network(problem, stops)
    order, load, ride_s = [0], stops[0].load, stops[0].service_s + network.time_s[0, -1]
    while True:
        options = []
        path = np.array(order)
        for index, stop in enumerate(stops):
            if load + stop.load <= problem.capacity and index not in order:
                position, added_s = cheapest_insertion(network.time_s, path, len(path), index)
                if ride_s + added_s + stop.service_s <= problem.max_ride_s:
                    # A stop far from school is dear for any other bus, so take it sooner.
                    merit = added_s - 0.5 * network.time_s[index, -1]
                    options.append((merit, index, position, added_s))
        if not options:
            break
        _, index, position, added_s = min(options)
        order.insert(position, index)
        load, ride_s = load + stops[index].load, ride_s + added_s + stops[index].service_s
    legs_m = network.distance_m[order, [*order[1:], -1]].sum()
    return order, float(network.from_depot_m[order[0]] + legs_m + network.detour_m[order].sum())
