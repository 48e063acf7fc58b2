"""Seat a rider at the stops that are open, moving others from bus to bus to make room.

This is one augmenting path of a flow from riders to buses, found breadth first.
"""

from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.feasibility import added_excess_s, has_room, takes_chairs
from ssrp_core.routing.search.moves import alight, board
from ssrp_core.routing.search.riders_cost import new_bus_cost
from ssrp_core.routing.search.state import OFF, State, nearest_stop, pick
from ssrp_core.routing.search.tables import Tables, boarding_s


class Scratch(NamedTuple):
    """Working space, so that the kernels allocate nothing."""

    queue: Ints
    entering: Ints  # by bus: who would come aboard
    links: Ints  # by bus: the buses that its riders could move to, as bits
    by_bus: Floats
    riders: Ints
    waiting: Ints
    demand: Ints  # by site: seats wanted by the waiting riders in range
    sites: Ints


def new_scratch(tables: Tables, buses: int) -> Scratch:
    """Sized for a state of so many buses. Each thread needs its own."""
    riders = len(tables.seats)
    return Scratch(
        queue=np.zeros(buses, np.int64),
        entering=np.zeros(buses, np.int64),
        links=np.zeros(buses, np.int64),
        by_bus=np.zeros(buses),
        riders=np.zeros(riders, np.int64),
        waiting=np.zeros(3 * riders, np.int64),
        demand=np.zeros(tables.school, np.int64),
        sites=np.zeros((2, min(riders, tables.capacity) + 12), np.int64),
    )


@inline_kernel
def cheapest_seat(
    tables: Tables, state: State, rider: int, excess_price: float
) -> tuple[int, float]:
    """The bus in range with room that costs least in overtime and walking, and that cost."""
    best, least = OFF, np.inf
    in_range, seats, buses = state.buses_in_range[rider], tables.seats[rider], len(state.load)
    bus = pick(buses)
    for _ in range(buses if in_range else 0):
        bus = bus + 1 if bus + 1 < buses else 0
        if in_range >> bus & 1 and has_room(tables, state, rider, bus):
            cost = excess_price * added_excess_s(tables, state, bus, boarding_s(tables, rider))
            if tables.walk_cost_per_m > 0:
                cost += tables.walk_cost_per_m * seats * nearest_stop(tables, state, rider, bus)[1]
                cost += new_bus_cost(tables, state, rider, bus)
            if cost < least:
                best, least = bus, cost
                if cost == 0:
                    break
    return best, least


@inner_kernel
def seat_by_chain(
    tables: Tables, state: State, scratch: Scratch, rider: int, roomy: int, evict_below: float
) -> int:
    """Seat a rider through the `roomy` buses. Returns who is left off: OFF if nobody.

    If there is no room, the rider who is cheapest to leave off gives up a seat, if under the price.
    """
    seen, found = ~roomy, 0
    evicted, bus_freed = rider, OFF
    mover, reached = rider, state.buses_in_range[rider] & roomy
    for other in range(len(state.load) if tables.chairs[rider] else 0):
        if not takes_chairs(tables, state, rider, other):
            reached &= ~(1 << other)
    head, bus, place, first, count, wanted = 0, OFF, 0, 0, 0, 0
    while True:
        for other in range(len(state.load) if reached else 0):
            if reached >> other & 1:
                scratch.entering[other], scratch.queue[found] = mover, other
                found += 1
                if state.load[other] + tables.seats[mover] <= state.seats[other]:
                    _shift_along(tables, state, scratch, other)
                    return OFF
        seen |= reached
        while place == count:
            if head == found:
                if bus_freed != OFF:
                    alight(tables, state, evicted)
                    _shift_along(tables, state, scratch, bus_freed)
                return evicted
            bus, head = scratch.queue[head], head + 1
            place, count = 0, state.aboard_count[bus]
            first = pick(count)
            wanted = state.load[bus] + tables.seats[scratch.entering[bus]] - state.seats[bus]
        index = first + place
        mover, place = state.aboard[bus, index if index < count else index - count], place + 1
        reached = 0
        if tables.seats[mover] >= wanted and not tables.chairs[mover]:
            reached = state.buses_in_range[mover] & ~seen
            if tables.skip_price[mover] < evict_below:
                evicted, bus_freed, evict_below = mover, bus, tables.skip_price[mover]


@inline_kernel
def _shift_along(tables: Tables, state: State, scratch: Scratch, bus: int) -> None:
    while bus != OFF:
        mover = scratch.entering[bus]
        left = state.bus_of[mover]
        if left != OFF:
            alight(tables, state, mover)
        board(tables, state, mover, bus)
        bus = left


@inner_kernel
def roomy_buses(tables: Tables, state: State, scratch: Scratch) -> int:
    """The buses that have a free seat, or could pass a rider towards one, as bits."""
    roomy = 0
    for bus in range(len(state.load)):
        links = 0
        if state.load[bus] < state.seats[bus]:
            roomy |= 1 << bus
        else:
            for rider in state.aboard[bus, : state.aboard_count[bus]]:
                links |= state.buses_in_range[rider]
        scratch.links[bus] = links
    before = 0
    while roomy != before:
        before = roomy
        for bus in range(len(state.load)):
            if scratch.links[bus] & roomy:
                roomy |= 1 << bus
    return roomy
