"""A solution being changed, and the few operations that change it."""

from typing import NamedTuple, cast

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.tables import Tables

MOST_BUSES = 62  # a set of buses is the bits of one integer
OFF = cast(int, np.int64(-1))  # numba compiles a kernel anew for each plain literal


class State(NamedTuple):
    path: Ints  # by bus: the start, then its stops from position 1, then the school
    stops: Ints
    load: Ints
    chairs: Ints
    bus_type: Ints
    seats: Ints  # those of its type
    drive_cost: Floats
    ride_s: Floats
    walk_cost: Floats  # as last worked out by `price_walks`
    aboard: Ints  # by bus: its riders
    aboard_count: Ints
    stops_in_range: Ints  # by bus and rider
    bus_of: Ints
    place_aboard: Ints
    buses_in_range: Ints  # by rider, as bits
    calls: Ints  # by site: how many buses stop there
    changed: Flags  # by bus: in this iteration
    unsettled: Flags  # by site: a neighbour on its route has changed


def empty_state(tables: Tables, buses: int) -> State:
    riders, sites = len(tables.seats), tables.start + 1
    most_aboard = min(riders, tables.capacity)
    path = np.zeros((buses, most_aboard + 12), np.int64)
    path[:, :2] = tables.start, tables.school
    return State(
        path,
        np.zeros(buses, np.int64),
        np.zeros(buses, np.int64),
        np.zeros(buses, np.int64),
        np.zeros(buses, np.int64),
        np.zeros(buses, np.int64),
        np.zeros(buses),
        np.zeros(buses),
        np.zeros(buses),
        np.zeros((buses, most_aboard + 1), np.int64),
        np.zeros(buses, np.int64),
        np.zeros((buses, riders), np.int16),
        np.full(riders, OFF, np.int64),
        np.zeros(riders, np.int16),
        np.zeros(riders, np.int64),
        np.zeros(sites, np.int16),
        np.zeros(buses, bool),
        np.zeros(sites, bool),
    )


@inline_kernel
def chance() -> float:
    return np.random.random()


@inline_kernel
def pick(count: int) -> int:
    return int(np.random.random() * count)


@inline_kernel
def detour(matrix: Floats, before: int, site: int, after: int) -> float:
    return float(np.float64(matrix[before, site]) + matrix[site, after] - matrix[before, after])


@inline_kernel
def added_excess_s(tables: Tables, state: State, bus: int, added_s: float) -> float:
    """How much further over the ride limit this would take a bus."""
    over_s = float(state.ride_s[bus]) - tables.max_ride_s
    return max(0.0, over_s + added_s) - max(0.0, over_s)


@inline_kernel
def may_stop(tables: Tables, state: State, site: int) -> bool:
    return tables.shared_stops or bool(state.calls[site] == 0)


@inline_kernel
def boarding_s(tables: Tables, rider: int) -> float:
    seats, chairs = tables.seats[rider], tables.chairs[rider]
    return float(seats * tables.dwell_student_s + chairs * tables.dwell_chair_s)


@inline_kernel
def takes_chairs(tables: Tables, state: State, rider: int, bus: int) -> bool:
    chairs = tables.chairs[rider]
    return bool(
        chairs == 0 or state.chairs[bus] + chairs <= tables.type_chairs[state.bus_type[bus]]
    )


@inline_kernel
def has_room(tables: Tables, state: State, rider: int, bus: int) -> bool:
    seated = bool(state.load[bus] + tables.seats[rider] <= state.seats[bus])
    return seated and takes_chairs(tables, state, rider, bus)


@inline_kernel
def board(tables: Tables, state: State, rider: int, bus: int) -> None:
    place = state.aboard_count[bus]
    state.aboard[bus, place], state.aboard_count[bus] = rider, place + 1
    state.bus_of[rider], state.place_aboard[rider] = bus, place
    state.load[bus] += tables.seats[rider]
    state.chairs[bus] += tables.chairs[rider]
    state.ride_s[bus] += boarding_s(tables, rider)
    state.changed[bus] = True


@inline_kernel
def alight(tables: Tables, state: State, rider: int) -> None:
    bus, place = state.bus_of[rider], state.place_aboard[rider]
    state.aboard_count[bus] -= 1
    last = state.aboard[bus, state.aboard_count[bus]]
    state.aboard[bus, place], state.place_aboard[last] = last, place
    state.bus_of[rider] = OFF
    state.load[bus] -= tables.seats[rider]
    state.chairs[bus] -= tables.chairs[rider]
    state.ride_s[bus] -= boarding_s(tables, rider)
    state.changed[bus] = True


@inner_kernel
def open_stop(tables: Tables, state: State, bus: int, position: int, site: int) -> None:
    """Add a stop, which takes this position. Nobody boards yet."""
    path = state.path[bus]
    before, after = path[position - 1], path[position]
    for later in range(state.stops[bus] + 1, position - 1, -1):
        path[later + 1] = path[later]
    path[position] = site
    state.stops[bus] += 1
    state.calls[site] += 1
    state.drive_cost[bus] += detour(tables.drive_cost, before, site, after)
    state.ride_s[bus] += detour(tables.time_s, before, site, after) + tables.dwell_stop_s
    state.changed[bus] = state.unsettled[before] = state.unsettled[site] = True
    state.unsettled[after] = True
    for rider in tables.near_rider[tables.near_start[site] : tables.near_start[site + 1]]:
        state.stops_in_range[bus, rider] += 1
        state.buses_in_range[rider] |= 1 << bus


@inner_kernel
def close_stop(tables: Tables, state: State, bus: int, position: int) -> None:
    """Drop a stop. Riders with no other stop of this bus in range get off."""
    path = state.path[bus]
    before, site, after = path[position - 1], path[position], path[position + 1]
    for later in range(position, state.stops[bus] + 1):
        path[later] = path[later + 1]
    state.stops[bus] -= 1
    state.calls[site] -= 1
    state.drive_cost[bus] -= detour(tables.drive_cost, before, site, after)
    state.ride_s[bus] -= detour(tables.time_s, before, site, after) + tables.dwell_stop_s
    state.changed[bus] = state.unsettled[before] = state.unsettled[after] = True
    for rider in tables.near_rider[tables.near_start[site] : tables.near_start[site + 1]]:
        state.stops_in_range[bus, rider] -= 1
        if state.stops_in_range[bus, rider] == 0:
            state.buses_in_range[rider] &= ~(1 << bus)
            if state.bus_of[rider] == bus:
                alight(tables, state, rider)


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
def price_walks(tables: Tables, state: State, bus: int) -> float:
    walked_m = 0.0
    for rider in state.aboard[bus, : state.aboard_count[bus]]:
        walked_m += tables.seats[rider] * nearest_stop(tables, state, rider, bus)[1]
    return walked_m * tables.walk_cost_per_m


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
        target.walk_cost[bus], target.chairs[bus] = source.walk_cost[bus], source.chairs[bus]
        target.bus_type[bus], target.seats[bus] = source.bus_type[bus], source.seats[bus]
        target.aboard_count[bus] = source.aboard_count[bus]
    _copy(source.bus_of, target.bus_of)
    _copy(source.place_aboard, target.place_aboard)
    _copy(source.buses_in_range, target.buses_in_range)


@inline_kernel
def _copy(source: Ints, target: Ints) -> None:
    for index in range(np.uint64(len(source))):  # unsigned, so that it becomes a block copy
        target[index] = source[index]
