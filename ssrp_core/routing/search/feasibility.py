"""What a change would do to the limits: seats, wheelchair places, ride time and shared stops."""

from ssrp_core.base.jit import inline_kernel
from ssrp_core.routing.search.state import State
from ssrp_core.routing.search.tables import Tables


@inline_kernel
def added_excess_s(tables: Tables, state: State, bus: int, added_s: float) -> float:
    """How much further over the ride limit this would take a bus."""
    over_s = float(state.ride_s[bus]) - tables.max_ride_s
    return max(0.0, over_s + added_s) - max(0.0, over_s)


@inline_kernel
def may_stop(tables: Tables, state: State, site: int) -> bool:
    """False only where stops are not shared and a bus already calls there."""
    return tables.shared_stops or bool(state.calls[site] == 0)


@inline_kernel
def takes_chairs(tables: Tables, state: State, rider: int, bus: int) -> bool:
    """Whether the bus has a place for the rider's wheelchairs; true if there are none."""
    chairs, bus_type = tables.chairs[rider], state.bus_type[bus]
    return bool(chairs == 0 or state.chairs[bus] + chairs <= tables.type_chairs[bus_type])


@inline_kernel
def has_room(tables: Tables, state: State, rider: int, bus: int) -> bool:
    """In both seats and wheelchair places. The ride limit is not looked at."""
    seated = bool(state.load[bus] + tables.seats[rider] <= state.seats[bus])
    return seated and takes_chairs(tables, state, rider, bus)
