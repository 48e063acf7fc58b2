"""The four changes that every move is made of. Each keeps the state's totals true."""

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.state import OFF, State
from ssrp_core.routing.search.tables import Tables, boarding_s, detour


@inline_kernel
def board(tables: Tables, state: State, rider: int, bus: int) -> None:
    """The rider must be off. Room and range are the caller's to check."""
    place = state.aboard_count[bus]
    state.aboard[bus, place], state.aboard_count[bus] = rider, place + 1
    state.bus_of[rider], state.place_aboard[rider] = bus, place
    state.load[bus] += tables.seats[rider]
    state.chairs[bus] += tables.chairs[rider]
    state.ride_s[bus] += boarding_s(tables, rider)
    state.changed[bus] = True


@inline_kernel
def alight(tables: Tables, state: State, rider: int) -> None:
    """The stop stays open, and the last rider aboard takes this one's place in the list."""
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
