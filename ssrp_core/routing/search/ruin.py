"""Take part of a solution apart. The strings follow Christiaens and Vanden Berghe's SISR."""

import numpy as np

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.feasibility import may_stop
from ssrp_core.routing.search.moves import alight, close_stop, open_stop
from ssrp_core.routing.search.seating import Scratch
from ssrp_core.routing.search.state import OFF, State, chance, pick
from ssrp_core.routing.search.tables import Tables, detour

_LONGEST_STRING = 10
_MOST_BUSES_RUINED = 4
_SPLICE_CHANCE = 0.06
_REVERSE_CHANCE = 0.04
_NEW_STOP_CHANCE = 0.15


@inner_kernel
def ruin(tables: Tables, state: State, scratch: Scratch, most_buses: int) -> int:
    """Remove strings of stops from the buses that pass near a random site. Returns that site."""
    centre = _site_of(tables, pick(len(tables.seats)))
    buses = len(state.load)
    for bus in range(buses):
        scratch.by_bus[bus] = np.inf
        if state.stops[bus]:
            site = state.path[bus, _nearest_position(tables, state, bus, centre)]
            scratch.by_bus[bus] = (_apart(tables, centre, site) + 1e-9) * (1 + chance())
    first, second = _take_nearest(scratch), _take_nearest(scratch)
    kind = chance()
    if kind < _SPLICE_CHANCE and second != OFF:
        _swap_beginnings(tables, state, scratch, first, second, centre)
    elif kind > 1 - _REVERSE_CHANCE and first != OFF:
        _reverse_stretch(tables, state, first, _nearest_position(tables, state, first, centre))

    longest, everyone = 1 + pick(_LONGEST_STRING), chance() < 0.3
    bus, following = first, second
    for _ in range(1 + pick(_MOST_BUSES_RUINED)):
        if bus != OFF and state.stops[bus]:
            _remove_string(tables, state, bus, centre, longest, everyone)
        bus, following = following, _take_nearest(scratch)
    if chance() < _NEW_STOP_CHANCE:
        _force_stop(tables, state, centre, most_buses)
    return centre


@inline_kernel
def _site_of(tables: Tables, rider: int) -> int:
    first = tables.reach_start[rider]
    return int(tables.reach_site[first + pick(tables.reach_start[rider + 1] - first)])


@inline_kernel
def _apart(tables: Tables, centre: int, site: int) -> float:
    return float(min(tables.drive_cost[centre, site], tables.drive_cost_into[centre, site]))


@inline_kernel
def _nearest_position(tables: Tables, state: State, bus: int, centre: int) -> int:
    best, least = 1, np.inf
    for position in range(1, state.stops[bus] + 1):
        apart = _apart(tables, centre, state.path[bus, position])
        if apart < least:
            best, least = position, apart
    return best


@inline_kernel
def _take_nearest(scratch: Scratch) -> int:
    best, least = OFF, np.inf
    for bus in range(len(scratch.by_bus)):
        if scratch.by_bus[bus] < least:
            best, least = bus, scratch.by_bus[bus]
    if best != OFF:
        scratch.by_bus[best] = np.inf
    return best


@inner_kernel
def _remove_string(
    tables: Tables, state: State, bus: int, centre: int, longest: int, everyone: bool
) -> None:
    """With `everyone`, riders get off even if they have another stop, which frees their seats."""
    stops = state.stops[bus]
    length = 1 + pick(min(longest, stops))
    spared = 1 + pick(stops - length) if 1 < length < stops and chance() < 0.3 else 0
    span, gap_at = length + spared, 1 + pick(length - 1)
    nearest = _nearest_position(tables, state, bus, centre)
    first = min(max(1, nearest - pick(span)), stops - span + 1)
    for offset in range(span - 1, -1, -1):
        if not gap_at <= offset < gap_at + spared:
            site = state.path[bus, first + offset]
            close_stop(tables, state, bus, first + offset)
            if everyone:
                near = tables.near_rider[tables.near_start[site] : tables.near_start[site + 1]]
                for rider in near:
                    if state.bus_of[rider] == bus:
                        alight(tables, state, rider)


@inner_kernel
def _swap_beginnings(
    tables: Tables, state: State, scratch: Scratch, first: int, second: int, centre: int
) -> None:
    """Where two routes pass near each other, each takes over the way that the other came."""
    buses = first, second
    lengths = (
        _nearest_position(tables, state, first, centre) - pick(2),
        _nearest_position(tables, state, second, centre) - pick(2),
    )
    for side in range(2):
        for position in range(lengths[side], 0, -1):
            scratch.sites[side, position] = state.path[buses[side], position]
            close_stop(tables, state, buses[side], position)
    for side in range(2):
        bus = buses[1 - side]
        room = state.path.shape[1] - 4 - state.stops[bus]
        for position in range(1, min(lengths[side], room) + 1):
            open_stop(tables, state, bus, position, scratch.sites[side, position])


@inner_kernel
def _reverse_stretch(tables: Tables, state: State, bus: int, position: int) -> None:
    other = 1 if chance() < 0.3 else 1 + pick(state.stops[bus])
    low, high = min(position, other), max(position, other)
    for target in range(low, high):
        open_stop(tables, state, bus, target, state.path[bus, high])
        close_stop(tables, state, bus, high + 1)


@inner_kernel
def _force_stop(tables: Tables, state: State, centre: int, most_buses: int) -> None:
    """Open a stop nearby that no single rider would have chosen."""
    first = tables.near_start[centre]
    site = _site_of(tables, tables.near_rider[first + pick(tables.near_start[centre + 1] - first)])
    if not may_stop(tables, state, site):
        return
    best, best_position, least = OFF, 0, np.inf
    for bus in range(most_buses):
        if state.changed[bus] and state.stops[bus] < state.path.shape[1] - 4:
            path, noise = state.path[bus], 1 + 2 * chance()
            for position in range(1, state.stops[bus] + 2):
                cost = noise * detour(tables.drive_cost, path[position - 1], site, path[position])
                if cost < least:
                    best, best_position, least = bus, position, cost
    if best != OFF:
        open_stop(tables, state, best, best_position, site)
