"""Put riders back: at an open stop, at a new stop on any bus, or on the alternate mode."""

from typing import NamedTuple

import numpy as np

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.feasibility import has_room, may_stop, takes_chairs
from ssrp_core.routing.search.moves import alight, board, open_stop
from ssrp_core.routing.search.riders_cost import new_bus_cost
from ssrp_core.routing.search.seating import Scratch, cheapest_seat, roomy_buses, seat_by_chain
from ssrp_core.routing.search.state import OFF, State, chance, pick
from ssrp_core.routing.search.tables import Tables, boarding_s

_BLINK_CHANCE = 0.03
_MOST_NEWCOMERS = 5
_EVERY_BUS = OFF  # -1 has every bit set


class Prices(NamedTuple):
    """What the search charges itself, which need not be what the plan costs."""

    most_buses: int
    bus: float
    excess_s: float  # for each second over the ride limit
    typical_stop: float  # the driving cost of one, which sets the scale of every nudge


class _Bias(NamedTuple):
    """Drawn afresh for each rebuild, to make up for placing one rider at a time."""

    credit: float  # for each other waiting seat that a new stop could take
    penalty: float  # for each that it would have no room for
    sharers: float  # how many riders a detour is hoped to serve
    noise: float


@inner_kernel
def recreate(
    tables: Tables, state: State, before: State, scratch: Scratch, prices: Prices, centre: int
) -> None:
    """Offer a place to every rider who is off. `before` is the state before the ruin."""
    credit = prices.typical_stop * chance() ** 3 * 0.5 if chance() < 0.5 else 0.0
    penalty = 0.0 if tables.shared_stops or chance() < 0.3 else prices.typical_stop * chance() ** 2
    sharers = 1.0 if chance() < 0.4 else 1 + 8 * chance() ** 2
    bias = _Bias(credit, penalty, sharers, prices.typical_stop * chance() ** 4)
    counts_demand, swaps = credit > 0 or penalty > 0, chance() < 0.2
    radius = prices.typical_stop * 8 * chance()

    waiting = _line_up(tables, state, scratch)
    if counts_demand:
        for rider in scratch.waiting[:waiting]:
            _add_demand(tables, scratch, rider, tables.seats[rider])
    turn, roomy, newcomers = np.int64(0), _EVERY_BUS, pick(_MOST_NEWCOMERS + 1)
    cheapest_aboard = np.inf
    for rider in range(len(tables.seats) if tables.any_alternate else 0):
        if before.bus_of[rider] != OFF:
            cheapest_aboard = min(cheapest_aboard, tables.skip_price[rider])
    while turn < waiting:
        rider, turn = scratch.waiting[turn], turn + 1
        # Of those who took the alternate mode before, only a few nearby are offered a new stop.
        stays_off = tables.has_alternate[rider] and before.bus_of[rider] == OFF
        if stays_off and newcomers and tables.least_cost_to[rider, centre] <= radius:
            stays_off, newcomers = False, newcomers - 1
        may_evict = tables.skip_price[rider] > cheapest_aboard
        may_swap = swaps and not stays_off and waiting < len(scratch.waiting) - 1 and chance() < 0.5
        left, roomy = _place(
            tables, state, scratch, prices, bias, rider, roomy, stays_off, may_swap, may_evict
        )
        if counts_demand:
            _add_demand(tables, scratch, rider, -tables.seats[rider])
        if left != OFF and left != rider and waiting < len(scratch.waiting):
            scratch.waiting[waiting], waiting = left, waiting + 1
            if counts_demand:
                _add_demand(tables, scratch, left, tables.seats[left])


@inline_kernel
def _line_up(tables: Tables, state: State, scratch: Scratch) -> int:
    waiting, shuffled = 0, chance() < 0.4
    for rider in tables.orders[pick(len(tables.orders))]:
        if state.bus_of[rider] == OFF:
            place = pick(waiting + 1) if shuffled else waiting
            scratch.waiting[waiting] = scratch.waiting[place]
            scratch.waiting[place], waiting = rider, waiting + 1
    return waiting


@inline_kernel
def _add_demand(tables: Tables, scratch: Scratch, rider: int, seats: int) -> None:
    for site in tables.reach_site[tables.reach_start[rider] : tables.reach_start[rider + 1]]:
        scratch.demand[site] += seats


@inline_kernel
def _place(
    tables: Tables,
    state: State,
    scratch: Scratch,
    prices: Prices,
    bias: _Bias,
    rider: int,
    roomy: int,
    stays_off: bool,
    may_swap: bool,
    may_evict: bool,
) -> tuple[int, int]:
    """Returns who is left off (OFF if nobody), and the buses that may still find room."""
    skip_price = tables.skip_price[rider]
    seat, seat_cost = cheapest_seat(tables, state, rider, prices.excess_s)
    if seat_cost == 0:
        board(tables, state, rider, seat)
        return OFF, roomy
    in_range = state.buses_in_range[rider]
    may_chain = seat == OFF and in_range & roomy != 0
    if may_chain and seat_by_chain(tables, state, scratch, rider, roomy, 0.0) == OFF:
        return OFF, roomy

    if seat == OFF and in_range and may_swap:
        # Perhaps someone on that full bus is the better one to open a stop for.
        bus = pick(len(state.load))
        while not in_range >> bus & 1:
            bus = (bus + 1) % len(state.load)
        other = state.aboard[bus, pick(state.aboard_count[bus])]
        if tables.seats[other] >= tables.seats[rider] and takes_chairs(tables, state, rider, bus):
            alight(tables, state, other)
            board(tables, state, rider, bus)
            return int(other), roomy
    if not stays_off or in_range & roomy:
        roomy = roomy_buses(tables, state, scratch)
    if not stays_off:
        worth = min(seat_cost, skip_price * (bias.sharers if tables.has_alternate[rider] else 1))
        bus, position, site = _cheapest_stop(
            tables, state, scratch, prices, bias, rider, roomy, worth
        )
        if bus != OFF:
            open_stop(tables, state, bus, position, site)
            seat, seat_cost, roomy = bus, 0.0, _EVERY_BUS
    if seat_cost < skip_price and has_room(tables, state, rider, seat):
        board(tables, state, rider, seat)
        return OFF, roomy
    if state.buses_in_range[rider] and (seat == OFF or seat_cost == 0):
        if seat == OFF and not may_evict:
            return rider, roomy
        return seat_by_chain(tables, state, scratch, rider, _EVERY_BUS, skip_price), roomy
    return rider, roomy


@inner_kernel
def _cheapest_stop(
    tables: Tables,
    state: State,
    scratch: Scratch,
    prices: Prices,
    bias: _Bias,
    rider: int,
    roomy: int,
    least: float,
) -> tuple[int, int, int]:
    """The bus, position and site of the best new stop that costs under `least`, if there is one."""
    sites = tables.reach_site[tables.reach_start[rider] : tables.reach_start[rider + 1]]
    seats, nudged = tables.seats[rider], bias.credit > 0 or bias.penalty > 0
    most_demand = seats
    for site in sites[: len(sites) if nudged else 0]:
        most_demand = max(most_demand, scratch.demand[site])
    dwell_s = tables.dwell_stop_s + boarding_s(tables, rider)
    best, tried_empty = (OFF, 0, 0), OFF
    for bus in range(prices.most_buses):
        stops, room = state.stops[bus], max(seats, state.seats[bus] - state.load[bus])
        if (stops == 0 and tried_empty == state.bus_type[bus]) or stops >= state.path.shape[1] - 4:
            continue
        if seats > state.seats[bus] or not takes_chairs(tables, state, rider, bus):
            continue
        base = bias.noise * chance() + new_bus_cost(tables, state, rider, bus)
        if stops == 0:
            base, tried_empty = base + prices.bus, state.bus_type[bus]
        if not roomy >> bus & 1 or (
            seats > 1 and state.load[bus] + seats > state.seats[bus] and chance() < 0.5
        ):
            # The hope that others will share the detour does not make their seats any cheaper.
            base += bias.sharers * _cheapest_eviction(tables, state, bus, rider)
        most_credit = bias.credit * (min(most_demand, room) - seats)
        # Overtime is priced on the seconds added, less those to spare, and less any over already.
        spare_s = max(0.0, tables.max_ride_s - state.ride_s[bus]) - dwell_s
        floor = base - most_credit + prices.excess_s * max(0.0, -spare_s)
        for position in range(1, stops + 2 if floor < least else 0):
            before, after = state.path[bus, position - 1], state.path[bus, position]
            fixed = base - tables.drive_cost[before, after]
            floor = tables.least_cost_to[rider, before] + tables.least_cost_from[rider, after]
            if fixed + floor - most_credit >= least or (stops and chance() < _BLINK_CHANCE):
                continue
            free_s = spare_s + tables.time_s[before, after]
            over_s = tables.least_s_to[rider, before] + tables.least_s_from[rider, after] - free_s
            if fixed + floor - most_credit + prices.excess_s * max(0.0, over_s) >= least:
                continue
            going, coming = tables.drive_cost[before], tables.drive_cost_into[after]
            going_s, coming_s = tables.time_s[before], tables.time_into_s[after]
            for site in sites:
                cost = fixed + going[site] + coming[site]
                if cost - most_credit >= least or not may_stop(tables, state, site):
                    continue
                if nudged:
                    cost -= bias.credit * (min(scratch.demand[site], room) - seats)
                    cost += bias.penalty * max(0, scratch.demand[site] - room)
                if tables.walk_cost_per_m > 0:
                    cost += tables.walk_cost_per_m * seats * tables.walk_m[rider, site]
                if cost < least:
                    over_s = np.float64(going_s[site]) + coming_s[site] - free_s
                    cost += prices.excess_s * max(0.0, over_s)
                if cost < least:
                    best, least = (bus, position, site), cost
    return best


@inline_kernel
def _cheapest_eviction(tables: Tables, state: State, bus: int, rider: int) -> float:
    """The price of freeing a seat by sending someone cheaper by the alternate mode."""
    least = np.inf
    for other in state.aboard[bus, : state.aboard_count[bus] if tables.any_alternate else 0]:
        least = min(least, tables.skip_price[other])
    return least if least < tables.skip_price[rider] else np.inf
