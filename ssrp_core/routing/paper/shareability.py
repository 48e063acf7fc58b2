"""The shareability network over the stops, and its compression by β."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.routing.paper.stops import PlannedStop, sites_of
from ssrp_core.routing.problem import Problem


class Network(NamedTuple):
    """Stops, the drives between them, and which pairs may share a bus.

    The drive matrices have one more row and column, for the school.
    """

    edges: Flags
    distance_m: Floats
    time_s: Floats
    from_depot_m: Floats
    load: Ints
    service_s: Floats
    detour_m: Floats
    capacity: int
    max_ride_s: float


def shareability_network(problem: Problem, stops: Sequence[PlannedStop]) -> Network:
    """Join two stops if one bus can serve both, in either order, within seats and ride time."""
    sites = np.append(sites_of(stops), problem.school)
    distance_m, time_s = (m.astype(float) for m in problem.travel.between(sites, sites))
    load = np.array([stop.load for stop in stops], np.int64)
    service_s = np.array([stop.service_s for stop in stops])
    ride_s = service_s[:, None] + time_s[:-1, :-1] + service_s + time_s[:-1, -1]
    in_time = np.minimum(ride_s, ride_s.T) <= problem.max_ride_s
    edges = in_time & (load[:, None] + load <= problem.capacity)
    np.fill_diagonal(edges, False)
    return Network(
        edges=np.ascontiguousarray(edges),
        distance_m=distance_m,
        time_s=time_s,
        from_depot_m=problem.from_depot_m(sites[:-1]),
        load=load,
        service_s=service_s,
        detour_m=np.array([stop.detour_m for stop in stops]),
        capacity=int(problem.capacity),
        max_ride_s=float(problem.max_ride_s),
    )


def adjusted_time_s(between_s: Floats, origin_to_school_s: Floats, to_school_s: Floats) -> Floats:
    """The paper's measure of nearness: the drive, times the detour that sharing would cause."""
    detour = (between_s + to_school_s) / np.maximum(origin_to_school_s, 1e-9)[:, None]
    return np.asarray(detour * between_s)


def prune(network: Network, *, beta: float) -> Network:
    """Each stop keeps its nearest until their students would pass β·C. Either end keeps an edge."""
    if math.isinf(beta):
        return network
    to_school_s = network.time_s[:-1, -1]
    nearness = adjusted_time_s(network.time_s[:-1, :-1], to_school_s, to_school_s)
    np.fill_diagonal(nearness, np.inf)
    order = np.argsort(nearness, axis=1, kind="stable")
    within = np.cumsum(network.load[order], axis=1) <= beta * network.capacity + 1e-9
    keeps = np.zeros_like(network.edges)
    np.put_along_axis(keeps, order, within, axis=1)
    return network._replace(edges=network.edges & (keeps | keeps.T))
