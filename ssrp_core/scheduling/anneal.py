"""The fleet search's inner loop, for one half: ruin, recreate, and accept by annealing."""

import math

import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.jit import inline_kernel, inner_kernel, kernel
from ssrp_core.routing.search.state import OFF, chance, pick
from ssrp_core.scheduling.days import RUNS, Changed, Charges, Days, added_cost, copy_changes
from ssrp_core.scheduling.offers import in_a_gap, in_a_run, no_offer, take
from ssrp_core.scheduling.ruin import ruin
from ssrp_core.scheduling.stops import Stops
from ssrp_core.scheduling.tables import NEVER, Half, drive

_STEPS_AT_A_SCHOOL = 16  # in a row, while its drives are in the processor's cache
_MOST_NEWCOMERS = 8
_NEW_RUN_CHANCE = 0.15
_AIM_CHANCE = 0.7  # that a ruin is at a waiting stop, if there is one


@kernel
def anneal(
    half: Half,
    stops: Stops,
    current: Days,
    trial: Days,
    charges: Charges,
    changed: Changed,
    temperature: float,
    growth: float,
    iterations: int,
    seed: int,
) -> None:
    """With a `growth`, it stops once no stop waits that must ride, and raises their charges."""
    np.random.seed(seed)
    wanted, pool = np.empty(len(stops.seats), np.int64), np.empty(len(stops.seats), np.int64)
    line, keys = np.empty(len(stops.seats), np.int64), np.empty(len(stops.seats))
    riding = 0
    for stop in range(len(stops.seats)):
        if rides(half, stops, stop):
            wanted[riding], riding = stop, riding + 1
    waiting, pooled, index = 0, 0, 0
    for step in range(iterations if riding and len(charges.buses) else 0):
        if step % _STEPS_AT_A_SCHOOL == 0:
            index = pick(riding)
            if step == 0 or waiting:
                waiting = pooled = _pool(current, charges, wanted[:riding], pool, growth)
        if growth > 0 and waiting == 0:
            return
        stop = wanted[min(max(0, index + pick(41) - 20), riding - 1)]
        if waiting and chance() < _AIM_CHANCE:
            stop = pool[pick(pooled)]
        ruin(half, stops, trial, charges, changed, stop)
        count = _line_up(half, stops, current, trial, changed, stop, line)
        _sort(half, stops, charges, line[:count], keys)
        added, allowed = 0.0, -temperature * math.log(1 - chance())
        _recreate(half, stops, trial, charges, changed, line[:count])
        more = 0
        for stop in line[:count]:
            left = int(trial.run_of[stop] == OFF) - int(current.run_of[stop] == OFF)
            added, more = added + left * charges.skip[stop], more + left * charges.must_ride[stop]
        if added + added_cost(current, trial, changed) < allowed:
            copy_changes(trial, current, changed)
            waiting += more
        else:
            copy_changes(current, trial, changed)


@inline_kernel
def rides(half: Half, stops: Stops, stop: int) -> bool:
    """Whether a stop has riders, and they travel in this half."""
    place = stops.place[stop]
    return bool(stops.seats[stop] > 0 and half.place_start[place + 1] > half.place_start[place])


@inner_kernel
def _pool(days: Days, charges: Charges, wanted: Ints, pool: Ints, growth: float) -> int:
    """List the stops that must ride and do not. Each costs more the longer it waits."""
    count = 0
    for stop in wanted:
        if days.run_of[stop] == OFF and charges.must_ride[stop]:
            pool[count], count = stop, count + 1
            charges.skip[stop] += growth
    return count


@inner_kernel
def _line_up(
    half: Half, stops: Stops, current: Days, trial: Days, changed: Changed, seed: int, line: Ints
) -> int:
    """The stops that the ruin removed, and a few of the seed's school that were waiting."""
    count, school = 0, stops.school[seed]
    for run in changed.items[RUNS, : changed.number[RUNS]]:
        if trial.length[run] < current.length[run]:
            for stop in current.stops[run, : current.length[run]]:
                if trial.run_of[stop] == OFF:
                    line[count], count = stop, count + 1
    if current.run_of[seed] == OFF:
        line[count], count = seed, count + 1
    seen = 0
    for stop in range(stops.start[school], stops.start[school + 1]):
        if current.run_of[stop] == OFF and stop != seed and rides(half, stops, stop):
            place, seen = seen if seen < _MOST_NEWCOMERS else pick(seen + 1), seen + 1
            if place < _MOST_NEWCOMERS:
                line[count + place] = stop
    return count + min(seen, _MOST_NEWCOMERS)


@inner_kernel
def _sort(half: Half, stops: Stops, charges: Charges, line: Ints, keys: Floats) -> None:
    """At random, or with the fullest, furthest, nearest or dearest to leave off first."""
    order = pick(12)
    for index in range(len(line)):
        stop, key = line[index], 1 + 0.3 * chance()
        site = half.place_site[half.place_start[stops.place[stop]]]
        if order < 3:
            key *= -stops.seats[stop]
        elif order < 7:
            key *= drive(half, site, half.gate[stops.school[stop]])[1] * (1 if order == 3 else -1)
        elif order < 9:
            key *= -charges.skip[stop]
        while index and keys[index - 1] > key:
            line[index], keys[index], index = line[index - 1], keys[index - 1], index - 1
        line[index], keys[index] = stop, key


@inner_kernel
def _recreate(
    half: Half, stops: Stops, days: Days, charges: Charges, changed: Changed, line: Ints
) -> None:
    """A detour may be worth more than the first stop that it serves, so some hope is drawn."""
    share = chance() ** 2 if chance() < _NEW_RUN_CHANCE else np.inf
    hope = 1.0 if chance() < 0.4 else 1 + 8 * chance() ** 2
    for stop in line:
        worth = NEVER / 2 if charges.must_ride[stop] else hope * charges.skip[stop]
        offer = in_a_run(half, stops, days, charges, stop, no_offer(worth))
        if offer.bus == OFF or share < np.inf:
            offer = in_a_gap(half, stops, days, charges, stop, min(share, 1.0), offer)
        if offer.bus != OFF:
            share = np.inf if offer.position == OFF else share
            take(half, stops, days, charges, changed, stop, offer)


@kernel
def place_all(half: Half, stops: Stops, days: Days, charges: Charges, changed: Changed) -> None:
    """Put every stop that must ride and is on no run at its cheapest place, if it has one."""
    np.random.seed(0)
    for stop in range(len(stops.seats)):
        if days.run_of[stop] == OFF and charges.must_ride[stop] and rides(half, stops, stop):
            offer = in_a_run(half, stops, days, charges, stop, no_offer(NEVER / 2))
            offer = in_a_gap(half, stops, days, charges, stop, 1.0, offer)
            if offer.bus != OFF:
                take(half, stops, days, charges, changed, stop, offer)
