"""A solution being changed: its arrays, how they are measured and copied, and random draws."""

from typing import NamedTuple, cast

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.tables import Tables

MOST_BUSES = 62  # a set of buses is the bits of one integer
OFF = cast(int, np.int64(-1))  # numba compiles a kernel anew for each plain literal


class State(NamedTuple):
    """Arrays by bus unless marked. A rider aboard always has a stop of that bus in range."""

    path: Ints  # by bus: the start, then its stops from position 1, then the school
    stops: Ints
    load: Ints
    chairs: Ints
    bus_type: Ints
    seats: Ints  # those of its type
    drive_cost: Floats
    ride_s: Floats
    riders_cost: Floats  # as last worked out by `price_riders`
    old_run: Ints  # the one that it counts as, worked out likewise; -1 if none
    aboard: Ints  # by bus: its riders
    aboard_count: Ints
    stops_in_range: Ints  # by bus and rider
    bus_of: Ints
    place_aboard: Ints
    buses_in_range: Ints  # by rider, as bits
    calls: Ints  # by site: how many buses stop there
    changed: Flags  # by bus: in this iteration
    unsettled: Flags  # by site: a neighbour on its route has changed
    votes: Ints  # working space, by old run
    ride_from_s: Floats  # working space, by position


def empty_state(tables: Tables, buses: int) -> State:
    """No stops and nobody aboard. The caller gives the buses their types and seats."""
    riders, sites = len(tables.seats), tables.start + 1
    most_aboard = min(riders, tables.capacity)
    path = np.zeros((buses, most_aboard + 12), np.int64)
    path[:, :2] = tables.start, tables.school
    counts = "stops", "load", "chairs", "bus_type", "seats", "aboard_count"
    return State(
        path=path,
        **{name: np.zeros(buses, np.int64) for name in counts},
        **{name: np.zeros(buses) for name in ("drive_cost", "ride_s", "riders_cost")},
        old_run=np.full(buses, OFF, np.int64),
        votes=np.zeros(tables.old_run.max() + 2, np.int64),
        ride_from_s=np.zeros(path.shape[1]),
        aboard=np.zeros((buses, most_aboard + 1), np.int64),
        stops_in_range=np.zeros((buses, riders), np.int16),
        bus_of=np.full(riders, OFF, np.int64),
        place_aboard=np.zeros(riders, np.int16),
        buses_in_range=np.zeros(riders, np.int64),
        calls=np.zeros(sites, np.int16),
        changed=np.zeros(buses, bool),
        unsettled=np.zeros(sites, bool),
    )


@inline_kernel
def chance() -> float:
    """Uniform in [0, 1), from this thread's generator."""
    return np.random.random()


@inline_kernel
def pick(count: int) -> int:
    """Uniform among 0 to `count` - 1; 0 if `count` is 0."""
    return int(np.random.random() * count)


@inline_kernel
def remeasure(tables: Tables, state: State, bus: int) -> None:
    """Add up a route afresh, so that rounding never builds up."""
    cost, ride_s = 0.0, state.stops[bus] * tables.dwell_stop_s
    ride_s += state.load[bus] * tables.dwell_student_s + state.chairs[bus] * tables.dwell_chair_s
    for position in range(state.stops[bus] + 1):
        here, after = state.path[bus, position], state.path[bus, position + 1]
        cost += tables.drive_cost[here, after]
        ride_s += tables.time_s[here, after]
    state.drive_cost[bus], state.ride_s[bus] = cost, ride_s


@inline_kernel
def nearest_stop(tables: Tables, state: State, rider: int, bus: int) -> tuple[int, float]:
    """Its position and the walk. Of two equally near, the later makes the shorter ride."""
    best, least_m = 0, np.inf
    for position in range(1, state.stops[bus] + 1):
        walk_m = tables.walk_m[rider, state.path[bus, position]]
        if walk_m <= least_m:
            best, least_m = position, walk_m
    return best, least_m


@inner_kernel
def copy_buses(source: State, target: State, buses: Flags) -> None:
    """Make `target` equal to `source`, given that they differ only in these buses."""
    for bus in range(len(buses)):
        if not buses[bus]:
            continue
        for position in range(1, target.stops[bus] + 1):
            target.calls[target.path[bus, position]] -= 1
        for position in range(1, source.stops[bus] + 1):
            target.calls[source.path[bus, position]] += 1
        _copy(source.path[bus, : source.stops[bus] + 2], target.path[bus])
        _copy(source.aboard[bus], target.aboard[bus])
        _copy(source.stops_in_range[bus], target.stops_in_range[bus])
        target.stops[bus], target.load[bus] = source.stops[bus], source.load[bus]
        target.drive_cost[bus], target.ride_s[bus] = source.drive_cost[bus], source.ride_s[bus]
        target.riders_cost[bus], target.chairs[bus] = source.riders_cost[bus], source.chairs[bus]
        target.old_run[bus] = source.old_run[bus]
        target.bus_type[bus], target.seats[bus] = source.bus_type[bus], source.seats[bus]
        target.aboard_count[bus] = source.aboard_count[bus]
    _copy(source.bus_of, target.bus_of)
    _copy(source.place_aboard, target.place_aboard)
    _copy(source.buses_in_range, target.buses_in_range)


@inline_kernel
def _copy(source: Ints, target: Ints) -> None:
    for index in range(np.uint64(len(source))):  # unsigned, so that it becomes a block copy
        target[index] = source[index]
