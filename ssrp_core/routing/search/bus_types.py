"""The search's moves that change a bus's type. Even an empty bus holds one of those on offer."""

import numpy as np

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.moves import alight
from ssrp_core.routing.search.state import State, chance, pick
from ssrp_core.routing.search.tables import Tables

_RETYPE_CHANCE = 0.25


@inner_kernel
def shake_types(tables: Tables, state: State) -> None:
    """Give some ruined or empty buses a random type, by exchange if none of it is spare."""
    for bus in range(len(state.load)):
        if (state.changed[bus] or not state.stops[bus]) and chance() < _RETYPE_CHANCE:
            new_type = pick(len(tables.type_seats))
            holder = _holder(tables, state, new_type)
            if holder >= 0 and not state.stops[bus] and state.stops[holder]:
                continue
            _exchange(tables, state, bus, new_type, holder)


@inner_kernel
def cheapen_type(tables: Tables, state: State, bus: int) -> None:
    """Move to the cheapest type that holds the riders and that no running bus must give up."""
    for new_type in range(len(tables.type_seats)):
        if (
            tables.type_surcharge[new_type] < tables.type_surcharge[state.bus_type[bus]]
            and state.load[bus] <= tables.type_seats[new_type]
            and state.chairs[bus] <= tables.type_chairs[new_type]
        ):
            holder = _holder(tables, state, new_type)
            if holder < 0 or not state.stops[holder]:
                _exchange(tables, state, bus, new_type, holder)


@inline_kernel
def _holder(tables: Tables, state: State, bus_type: int) -> int:
    """A bus that could give up this type, an empty one if possible; -1 if one is spare."""
    held, holder, least = 0, -1, np.inf
    for bus in range(len(state.load)):
        if state.bus_type[bus] == bus_type:
            held, reluctance = held + 1, chance() + (state.stops[bus] > 0)
            if reluctance < least:
                holder, least = bus, reluctance
    return holder if held >= tables.type_available[bus_type] else -1


@inner_kernel
def _exchange(tables: Tables, state: State, bus: int, new_type: int, holder: int) -> None:
    if holder >= 0:
        _retype(tables, state, holder, state.bus_type[bus])
    _retype(tables, state, bus, new_type)


@inner_kernel
def _retype(tables: Tables, state: State, bus: int, new_type: int) -> None:
    """Riders who no longer fit get off."""
    state.bus_type[bus], state.seats[bus] = new_type, tables.type_seats[new_type]
    state.changed[bus] = True
    for place in range(state.aboard_count[bus] - 1, -1, -1):
        rider = state.aboard[bus, place]
        if tables.chairs[rider] and state.chairs[bus] > tables.type_chairs[new_type]:
            alight(tables, state, rider)
    while state.load[bus] > state.seats[bus]:
        alight(tables, state, state.aboard[bus, pick(state.aboard_count[bus])])
