"""What a bus's riders are charged: for their walks, and for changes to how they travel."""

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.anchor import WHOLE_SHIFT_S
from ssrp_core.routing.search.state import OFF, State, nearest_stop
from ssrp_core.routing.search.tables import Tables, boarding_s


@inner_kernel
def price_riders(tables: Tables, state: State, bus: int) -> None:
    """Each boards at the bus's nearest stop. A change of stop is in the length of their walk."""
    walked_m, ride_s = 0.0, state.ride_from_s
    ride_s[: state.stops[bus] + 2].fill(0.0)
    for rider in state.aboard[bus, : state.aboard_count[bus]]:
        position, walk_m = nearest_stop(tables, state, rider, bus)
        walked_m += tables.seats[rider] * walk_m
        ride_s[position] += boarding_s(tables, rider)
    state.riders_cost[bus] = walked_m * tables.walk_cost_per_m
    if tables.change_price > 0:
        state.riders_cost[bus] += tables.change_price * _changes(tables, state, bus)


@inline_kernel
def new_bus_cost(tables: Tables, state: State, rider: int, bus: int) -> float:
    """The price of boarding this bus, if it is not the one that the rider is on now."""
    was, now = tables.old_run[rider], state.old_run[bus]
    other = was != now and was != OFF and now != OFF
    return float(tables.change_price * tables.seats[rider]) if other else 0.0


@inline_kernel
def _changes(tables: Tables, state: State, bus: int) -> float:
    """As `Anchor.cost` counts those of bus and time. `ride_from_s` comes with each boarding."""
    path, ride_s, votes = state.path[bus], state.ride_from_s, state.votes
    for position in range(state.stops[bus], 0, -1):
        leg_s = tables.time_s[path[position], path[position + 1]]
        ride_s[position] += ride_s[position + 1] + leg_s + tables.dwell_stop_s
    votes.fill(0)
    changes, most, state.old_run[bus] = 0.0, 0, OFF
    for rider in state.aboard[bus, : state.aboard_count[bus]]:
        run = tables.old_run[rider]
        if run != OFF:
            shift_s = ride_s[nearest_stop(tables, state, rider, bus)[0]] - tables.old_ride_s[rider]
            share = min(1.0, abs(shift_s) / WHOLE_SHIFT_S)
            changes += tables.seats[rider] * (1 + share * share * share)
            votes[run] += tables.seats[rider]
            if votes[run] > most:
                most, state.old_run[bus] = votes[run], run
    return changes - most
