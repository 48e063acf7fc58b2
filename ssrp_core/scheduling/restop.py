"""Move riders between stops, and stops between places, in every half of the day at once."""

import math
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel, kernel
from ssrp_core.routing.search.state import OFF, chance, pick
from ssrp_core.scheduling.anneal import rides
from ssrp_core.scheduling.days import (
    BUSES,
    RUNS,
    Changed,
    Charges,
    Days,
    added_cost,
    copy_changes,
    retime,
    ride_limit_s,
    touch,
)
from ssrp_core.scheduling.moves import remove
from ssrp_core.scheduling.offers import Offer, has_room, in_a_gap, in_a_run, no_offer, spare_s, take
from ssrp_core.scheduling.stops import Riders, Stops
from ssrp_core.scheduling.tables import Half, drive

_MOST_STOPS, _MOST_PLACES, _STEPS_AT_A_SCHOOL = 5, 12, 24


class Side(NamedTuple):
    """One half of the day, with all that changing it takes."""

    half: Half
    current: Days
    trial: Days
    charges: Charges
    changed: Changed


Sides = tuple[Side, Side]  # a district with one half gives it twice


@kernel
def restop(
    sides: Sides,
    riders: Riders,
    stops: Stops,
    before: Stops,
    temperature: float,
    iterations: int,
    seed: int,
) -> None:
    """Ruin and recreate over riders. `before` is a copy of `stops`, to undo by."""
    np.random.seed(seed)
    halves, school = len(riders.skip_price), 0
    line = np.empty(len(riders.seats), np.int64)
    demand = np.zeros(len(sides[0].half.place_start), np.int64)
    for step in range(iterations if len(riders.seats) else 0):
        if step % _STEPS_AT_A_SCHOOL == 0:
            school = stops.school[stops.of_rider[pick(len(riders.seats))]]
        first, last = riders.start[school], riders.start[school + 1]
        seed_stop = stops.of_rider[first + pick(last - first)]
        count, cost = _free_riders(sides, riders, stops, seed_stop, line)
        for index in range(halves):
            cost += 0.0 if _in_limits(sides[index], stops) else np.inf
        credit = sides[0].charges.typical * 0.5 * chance() ** 2
        for rider in line[:count]:
            _add_demand(riders, demand, rider, riders.seats[rider])
        for rider in line[:count]:
            if cost < np.inf:
                cost += _place(sides, riders, stops, rider, demand, credit)
            _add_demand(riders, demand, rider, -riders.seats[rider])
        for index in range(halves):
            cost += added_cost(sides[index].current, sides[index].trial, sides[index].changed)
        accepted = cost < -temperature * math.log(1 - chance())
        for index in range(halves):
            side = sides[index]
            source, target = (side.trial, side.current) if accepted else (side.current, side.trial)
            copy_changes(source, target, side.changed)
        source_stops, target_stops = (stops, before) if accepted else (before, stops)
        _copy_stops(source_stops, target_stops, line[:count])


@inner_kernel
def _free_riders(
    sides: Sides, riders: Riders, stops: Stops, seed: int, line: Ints
) -> tuple[int, float]:
    """Close a few stops near one. Lists their riders at random, with what they no longer cost."""
    school, count, cost = stops.school[seed], 0, 0.0
    half = sides[0].half if rides(sides[0].half, stops, seed) else sides[1].half
    centre, stop = half.place_site[half.place_start[stops.place[seed]]], seed
    for _ in range(1 + pick(_MOST_STOPS)):
        for rider in range(riders.start[school], riders.start[school + 1]):
            if stops.of_rider[rider] == stop:
                place, count = pick(count + 1), count + 1
                line[count - 1] = line[place]
                line[place] = rider
                cost -= stops.walk_cost[rider] + _skip_cost(sides, riders, rider, stop)
        for index in range(len(riders.skip_price)):
            days = sides[index].trial
            run = days.run_of[stop]
            for position in range(days.length[run] if run != OFF else 0):
                if days.stops[run, position] == stop:
                    remove(sides[index].half, stops, days, sides[index].changed, run, position)
                    break
        stops.seats[stop], stops.chairs[stop], stops.boarding_s[stop] = 0, 0, 0.0
        stop, least = OFF, np.inf
        for other in range(stops.start[school], stops.start[school + 1]):
            if rides(half, stops, other):
                site = half.place_site[half.place_start[stops.place[other]]]
                apart = drive(half, centre, site)[0]
                if apart < least:
                    apart *= 1 + chance()
                if apart < least:
                    stop, least = other, apart
        if stop == OFF:
            break
    return count, cost


@inner_kernel
def _in_limits(side: Side, stops: Stops) -> bool:
    """Time the changed buses again. Losing a stop can, rarely, make a run later."""
    valid = True
    for bus in side.changed.items[BUSES, : side.changed.number[BUSES]]:
        valid &= retime(side.half, stops, side.trial, side.charges, bus) == OFF
    return valid


@inline_kernel
def _add_demand(riders: Riders, demand: Ints, rider: int, seats: int) -> None:
    for entry in range(riders.reach_start[rider], riders.reach_start[rider + 1]):
        demand[riders.reach_place[entry]] += seats


@inline_kernel
def _skip_cost(sides: Sides, riders: Riders, rider: int, stop: int) -> float:
    cost = 0.0
    for index in range(len(riders.skip_price)):
        if sides[index].trial.run_of[stop] == OFF:
            cost += riders.skip_price[index, rider]
    return cost


@inner_kernel
def _place(
    sides: Sides, riders: Riders, stops: Stops, rider: int, demand: Ints, credit: float
) -> float:
    """Join a stop or open one. Returns the rider's own cost: infinite if neither can be done.

    A new stop earns a `credit` for each other waiting seat that could use it.
    """
    school = stops.school[stops.of_rider[rider]]
    first, last = riders.reach_start[rider], riders.reach_start[rider + 1]
    joined, joined_entry, least, new = OFF, OFF, np.inf, OFF
    for stop in range(stops.start[school], stops.start[school + 1]):
        if stops.seats[stop] == 0:
            new = stop
        elif demand[stops.place[stop]]:
            for entry in range(first, last):
                if riders.reach_place[entry] == stops.place[stop]:
                    cost = riders.reach_cost[entry] + _skip_cost(sides, riders, rider, stop)
                    if cost < least and _may_join(sides, riders, stops, rider, stop):
                        joined, joined_entry, least = stop, entry, cost
    if new != OFF and (joined == OFF or least > sides[0].charges.typical):
        _board(riders, stops, rider, new, first, 1)
        entry, offers = _best_place(sides, riders, stops, rider, new, demand, credit, least)
        _board(riders, stops, rider, new, first, -1)
        if entry != OFF:
            _board(riders, stops, rider, new, entry, 1)
            for index in range(len(riders.skip_price)):
                side, offer = sides[index], offers[index]
                if offer.bus != OFF:
                    take(side.half, stops, side.trial, side.charges, side.changed, new, offer)
            return float(riders.reach_cost[entry] + _skip_cost(sides, riders, rider, new))
    if joined != OFF:
        _board(riders, stops, rider, joined, joined_entry, 1)
        for index in range(len(riders.skip_price)):
            side = sides[index]
            days, run = side.trial, side.trial.run_of[joined]
            if run != OFF:
                touch(days, side.changed, days.bus[run])
                days.load[run] += riders.seats[rider]
                days.chairs[run] += riders.chairs[rider]
                days.ride_s[run] += riders.boarding_s[rider]
                retime(side.half, stops, days, side.charges, days.bus[run])
    return least


@inline_kernel
def _board(riders: Riders, stops: Stops, rider: int, stop: int, entry: int, sign: int) -> None:
    stops.of_rider[rider], stops.place[stop] = stop, riders.reach_place[entry]
    stops.walk_cost[rider] = riders.reach_cost[entry]
    stops.seats[stop] += sign * riders.seats[rider]
    stops.chairs[stop] += sign * riders.chairs[rider]
    stops.boarding_s[stop] += sign * riders.boarding_s[rider]


@inline_kernel
def _may_join(sides: Sides, riders: Riders, stops: Stops, rider: int, stop: int) -> bool:
    for index in range(len(riders.skip_price)):
        half, days = sides[index].half, sides[index].trial
        run = days.run_of[stop]
        if run != OFF:
            left_s = ride_limit_s(half, stops, days.stops[run, 0]) - days.ride_s[run]
            if not has_room(half, days, run, riders.seats[rider], riders.chairs[rider]) or (
                riders.boarding_s[rider] > min(left_s, spare_s(half, days, run))
            ):
                return False
    return True


@inner_kernel
def _best_place(
    sides: Sides,
    riders: Riders,
    stops: Stops,
    rider: int,
    stop: int,
    demand: Ints,
    credit: float,
    least: float,
) -> tuple[int, tuple[Offer, Offer]]:
    """The entry of the rider's reach where a new stop costs least, and each half's offer."""
    first, last = riders.reach_start[rider], riders.reach_start[rider + 1]
    best, offers = OFF, (no_offer(0.0), no_offer(0.0))
    for entry in range(first, last):
        if last - first > _MOST_PLACES and pick(last - first) >= _MOST_PLACES:
            continue
        place = stops.place[stop] = riders.reach_place[entry]
        cost = riders.reach_cost[entry] - credit * min(demand[place] - riders.seats[rider], 8)
        found = no_offer(0.0), no_offer(0.0)
        for index in range(len(riders.skip_price)):
            if cost < least and rides(sides[index].half, stops, stop):
                side = sides[index]
                offer = no_offer(min(riders.skip_price[index, rider], least - cost))
                offer = in_a_run(side.half, stops, side.trial, side.charges, stop, offer)
                stuck = offer.bus == OFF and least >= riders.skip_price[index, rider]
                if stuck or _lost_a_run(side):
                    offer = in_a_gap(side.half, stops, side.trial, side.charges, stop, 1.0, offer)
                cost += riders.skip_price[index, rider] if offer.bus == OFF else offer.cost
                found = (found[0], offer) if index else (offer, found[1])
        if cost < least:
            best, offers, least = entry, found, cost
    return best, offers


@inline_kernel
def _lost_a_run(side: Side) -> bool:
    """If so there is a gap in some bus's day, which is otherwise seldom worth looking for."""
    lost = False
    for run in side.changed.items[RUNS, : side.changed.number[RUNS]]:
        lost |= side.trial.length[run] == 0
    return lost


@inner_kernel
def _copy_stops(source: Stops, target: Stops, moved: Ints) -> None:
    """They differ only in the stops that these riders have in either."""
    for rider in moved:
        for stop in (source.of_rider[rider], target.of_rider[rider]):
            target.place[stop], target.seats[stop] = source.place[stop], source.seats[stop]
            target.chairs[stop], target.boarding_s[stop] = (
                source.chairs[stop],
                source.boarding_s[stop],
            )
        target.of_rider[rider], target.walk_cost[rider] = (
            source.of_rider[rider],
            source.walk_cost[rider],
        )
