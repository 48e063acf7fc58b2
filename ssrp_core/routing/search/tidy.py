"""After a rebuild: drop the stops that nobody needs, and slide the rest to cheaper sites."""

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.bus_types import cheapen_type
from ssrp_core.routing.search.feasibility import added_excess_s, may_stop
from ssrp_core.routing.search.moves import close_stop, open_stop
from ssrp_core.routing.search.riders_cost import price_riders
from ssrp_core.routing.search.seating import Scratch
from ssrp_core.routing.search.state import State, nearest_stop, pick, remeasure
from ssrp_core.routing.search.tables import Tables, boarding_s, detour


@inner_kernel
def tidy(tables: Tables, state: State, scratch: Scratch, excess_price: float) -> None:
    """Only the changed buses are visited, and each is left freshly measured."""
    for bus in range(len(state.load)):
        if not state.changed[bus]:
            continue
        backwards = pick(2)
        position = state.stops[bus] if backwards else 1
        while 1 <= position <= state.stops[bus]:
            dropped = _drop_or_slide(tables, state, scratch, bus, position, excess_price)
            position += -1 if backwards else 1 - dropped
        remeasure(tables, state, bus)
        if len(tables.type_seats) > 1 and state.stops[bus]:
            cheapen_type(tables, state, bus)
        if tables.walk_cost_per_m > 0:
            price_riders(tables, state, bus)


@inline_kernel
def _drop_or_slide(
    tables: Tables, state: State, scratch: Scratch, bus: int, position: int, excess_price: float
) -> bool:
    """Returns whether the stop was dropped."""
    path = state.path[bus]
    before, site, after = path[position - 1], path[position], path[position + 1]
    dependants, loss, dwell_s = 0, 0.0, tables.dwell_stop_s
    for rider in tables.near_rider[tables.near_start[site] : tables.near_start[site + 1]]:
        if state.bus_of[rider] != bus:
            continue
        if state.stops_in_range[bus, rider] == 1:
            loss, dwell_s = loss + tables.skip_price[rider], dwell_s + boarding_s(tables, rider)
        elif tables.walk_cost_per_m > 0 and nearest_stop(tables, state, rider, bus)[0] == position:
            loss += _cost_of_next_nearest(tables, state, rider, bus, position)
        else:
            continue
        scratch.riders[dependants], dependants = rider, dependants + 1
    if dependants and not state.unsettled[site]:
        return False

    freed_s = detour(tables.time_s, before, site, after) + dwell_s
    saving = detour(tables.drive_cost, before, site, after)
    saving -= excess_price * added_excess_s(tables, state, bus, -freed_s)
    if not dependants or saving > loss:
        close_stop(tables, state, bus, position)
        return True
    better = _cheaper_site(tables, state, bus, position, scratch.riders[:dependants], excess_price)
    if better != site:
        open_stop(tables, state, bus, position, better)
        close_stop(tables, state, bus, position + 1)
    state.unsettled[better] = False
    return False


@inline_kernel
def _cost_of_next_nearest(
    tables: Tables, state: State, rider: int, bus: int, position: int
) -> float:
    walks_m, next_m = tables.walk_m[rider], np.inf
    for other in range(1, state.stops[bus] + 1):
        if other != position:
            next_m = min(next_m, walks_m[state.path[bus, other]])
    further_m = next_m - walks_m[state.path[bus, position]]
    return float(tables.walk_cost_per_m * tables.seats[rider] * further_m)


@inline_kernel
def _cheaper_site(
    tables: Tables, state: State, bus: int, position: int, riders: Ints, excess_price: float
) -> int:
    """The best site for a stop among those that all who depend on it can walk to."""
    path = state.path[bus]
    before, best, after = path[position - 1], int(path[position]), path[position + 1]
    going, coming = tables.drive_cost[before], tables.drive_cost_into[after]
    now_s = tables.time_s[before, best] + tables.time_s[best, after]
    least, narrowest = going[best] + coming[best] - 1e-7, riders[0]
    start, end = tables.reach_start, tables.reach_start[1:]
    for rider in riders:
        least += tables.walk_cost_per_m * tables.seats[rider] * tables.walk_m[rider, best]
        if end[rider] - start[rider] < end[narrowest] - start[narrowest]:
            narrowest = rider
    for site in tables.reach_site[start[narrowest] : end[narrowest]]:
        cost = float(going[site] + coming[site])
        if cost >= least or not may_stop(tables, state, site):
            continue
        for rider in riders:
            walk_m = tables.walk_m[rider, site]
            if walk_m == np.inf:
                break
            cost += tables.walk_cost_per_m * tables.seats[rider] * walk_m
        else:
            added_s = tables.time_s[before, site] + tables.time_into_s[after, site] - now_s
            cost += excess_price * added_excess_s(tables, state, bus, added_s)
            if cost < least:
                best, least = site, cost
    return best
