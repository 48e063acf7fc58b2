"""Among solutions of equal cost, take the shorter walks and rides."""

import numpy as np

from ssrp_core.base.jit import inner_kernel, kernel
from ssrp_core.routing.search.feasibility import may_stop
from ssrp_core.routing.search.moves import alight, board, close_stop, open_stop
from ssrp_core.routing.search.state import OFF, State, nearest_stop, remeasure
from ssrp_core.routing.search.tables import Tables, detour

# A child walks about 1.2 m/s, and a minute on foot is counted as two on the bus.
BURDEN_S_PER_WALKED_M = 2 / 1.2
_PASSES = 4


@kernel
def add_comfort(tables: Tables, state: State) -> None:
    """Move stops and riders in place, adding no driving and breaking no limit."""
    boarding = np.zeros(state.path.shape[1], np.int64)
    for _ in range(_PASSES):
        improved = False
        for bus in range(len(state.load)):
            while _improve_stops(tables, state, bus, boarding):
                improved = True
        if not _exchange_riders(tables, state, boarding) and not improved:
            break


@inner_kernel
def _burden(tables: Tables, state: State, bus: int, boarding: np.ndarray) -> tuple[float, float]:
    """The seconds that a bus asks of its riders, walks weighted, and the metres that they walk."""
    remeasure(tables, state, bus)
    if state.ride_s[bus] > tables.max_ride_s + 1e-9 or state.load[bus] > state.seats[bus]:
        return np.inf, np.inf
    if state.chairs[bus] > tables.type_chairs[state.bus_type[bus]]:
        return np.inf, np.inf
    boarding.fill(0)
    walked_m, ridden_s, aboard = 0.0, 0.0, 0
    for rider in state.aboard[bus, : state.aboard_count[bus]]:
        position, walk_m = nearest_stop(tables, state, rider, bus)
        walked_m += tables.seats[rider] * walk_m
        boarding[position] += tables.seats[rider]
    for position in range(1, state.stops[bus] + 1):
        aboard += boarding[position]
        leg_s = tables.time_s[state.path[bus, position], state.path[bus, position + 1]]
        dwell_s = boarding[position] * tables.dwell_student_s
        ridden_s += aboard * (leg_s + tables.dwell_stop_s + dwell_s)
    return BURDEN_S_PER_WALKED_M * walked_m + ridden_s, walked_m


@inner_kernel
def _improve_stops(tables: Tables, state: State, bus: int, boarding: np.ndarray) -> bool:
    """At each place on a route, add, move or drop a stop where that costs no driving."""
    improved, path, position = False, state.path[bus], 1
    while state.stops[bus] and position <= state.stops[bus] + 1:
        least, walked_m = _burden(tables, state, bus, boarding)
        most_m = walked_m if tables.walk_cost_per_m > 0 else np.inf
        best_site, best_replaces = OFF, 0
        for replaces in range(2):
            if position + replaces > state.stops[bus] + 1 or state.stops[bus] >= len(path) - 4:
                continue
            before, old, after = path[position - 1], path[position], path[position + replaces]
            going, coming = tables.drive_cost[before], tables.drive_cost_into[after]
            spare = detour(tables.drive_cost, before, old, after) if replaces else 0.0
            allowed = (going[after] + spare) * (1 + 3e-7)  # the rounding of 32 bits
            for site in range(tables.school):
                if going[site] + coming[site] > allowed or not may_stop(tables, state, site):
                    continue
                # Judge the path as it would be, without the bookkeeping of a real change.
                if replaces:
                    path[position] = site
                else:
                    open_stop(tables, state, bus, position, site)
                burden, walk_m = _burden(tables, state, bus, boarding)
                if replaces:
                    path[position] = old
                else:
                    close_stop(tables, state, bus, position)
                if burden < least - 1e-3 and walk_m <= most_m:
                    least, best_site, best_replaces = burden, site, replaces
        if best_site != OFF:
            open_stop(tables, state, bus, position, best_site)
            if best_replaces:
                close_stop(tables, state, bus, position + 1)
            improved = True
        position += 1
    _burden(tables, state, bus, boarding)
    for position in range(state.stops[bus], 0, -1):
        if boarding[position] == 0:
            close_stop(tables, state, bus, position)
    return improved


@inner_kernel
def _exchange_riders(tables: Tables, state: State, boarding: np.ndarray) -> bool:
    """Move a rider to a bus with a nearer stop, in exchange for another if it is full."""
    improved = False
    for rider in range(len(state.bus_of)):
        for bus in range(len(state.load)):
            own = state.bus_of[rider]
            if own == OFF or own == bus or not state.buses_in_range[rider] >> bus & 1:
                continue
            gain_m = _gain_m(tables, state, rider, own, bus)
            for place in range(-1, state.aboard_count[bus] if gain_m > 0 else -1):
                other = state.aboard[bus, place] if place >= 0 else OFF
                if other != OFF and (
                    not state.buses_in_range[other] >> own & 1
                    or gain_m + _gain_m(tables, state, other, bus, own) <= 0
                ):
                    continue
                before = _burden(tables, state, own, boarding)[0]
                before += _burden(tables, state, bus, boarding)[0]
                _swap(tables, state, rider, bus, other, own)
                after = _burden(tables, state, own, boarding)[0]
                after += _burden(tables, state, bus, boarding)[0]
                if after < before - 1e-3:
                    improved = True
                    break
                _swap(tables, state, rider, own, other, bus)
    return improved


@inner_kernel
def _gain_m(tables: Tables, state: State, rider: int, old_bus: int, new_bus: int) -> float:
    old_m = nearest_stop(tables, state, rider, old_bus)[1]
    return float(tables.seats[rider] * (old_m - nearest_stop(tables, state, rider, new_bus)[1]))


@inner_kernel
def _swap(tables: Tables, state: State, rider: int, bus: int, other: int, other_bus: int) -> None:
    alight(tables, state, rider)
    if other != OFF:
        alight(tables, state, other)
        board(tables, state, other, other_bus)
    board(tables, state, rider, bus)
