"""Rounds of the annealer, side by side: a lane for each half, or two tries at a single half."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.scheduling.anneal import anneal
from ssrp_core.scheduling.chaining import rechain
from ssrp_core.scheduling.days import Charges, nothing_changed, retime_all
from ssrp_core.scheduling.restop import Side, restop
from ssrp_core.scheduling.schedule import Schedule

# In typical stops: a waiting stop's first charge, that of each of its seats, and how fast it grows.
_FIRST_WAIT, _WAIT_A_SEAT, _GROWTH = 2.0, 0.2, 2.5
_EASED_SEAT = 6.0
_LEFT_OFF_ALREADY = 0.2  # of the price, for a stop that the other half does not serve
_RESTOP_SHARE, _RESTOP_HEAT = 0.1, 0.5  # of a round's iterations, and of its heat
_ITERATIONS_A_CUT = 800


@dataclass(eq=False)
class Try:
    """A schedule, the vehicles that it may use, and what each stop is charged for its waiting."""

    schedule: Schedule
    offered: Flags
    waited: Floats  # by half and stop


@dataclass(frozen=True)
class Round:
    """`heat` is in typical stops."""

    iterations: int
    heat: float
    seed: int
    number: int
    hunting: bool = False  # seat the waiting stops, whatever it costs
    eased: bool = (
        False  # the buses cannot take everyone, and the true price would freeze the search
    )
    split_price: bool = False  # each half pays its share of a bus, so that both may add or drop one


def run_round(tries: Sequence[Try], work: Round, threads: Executor) -> None:
    """Each try is changed in place. The result does not depend on the number of threads."""
    lanes = [(each, half) for each in tries for half in range(len(each.schedule.days))]
    random = np.random.default_rng([work.seed, work.number])
    seeds = random.integers(2**31, size=len(lanes) + len(tries)).tolist()
    charges = [_charges(each, half, work) for each, half in lanes]
    list(threads.map(partial(_lane, work), lanes, charges, seeds))
    list(threads.map(lambda each, seed: _move_riders(each, work, seed), tries, seeds[len(lanes) :]))


def _charges(each: Try, index: int, work: Round) -> Charges:
    """They depend on the other half, and so are worked out before either is changed."""
    schedule, setting = each.schedule, each.schedule.setting
    charges, seats = schedule.charges(index, each.offered), schedule.stops.seats
    if work.hunting and schedule.waiting(index):
        waits = setting.typical * (_FIRST_WAIT + _WAIT_A_SEAT * seats) + each.waited[index]
        charges.skip[charges.must_ride] = waits[charges.must_ride]
    elif work.eased:
        charges.skip[charges.must_ride] = _EASED_SEAT * setting.typical * seats[charges.must_ride]
    if not work.hunting:  # those who are left off should be the same in both halves
        others = (half for half in range(len(schedule.days)) if half != index)
        charges.skip[schedule.stranded(others)] *= _LEFT_OFF_ALREADY
    if work.split_price:
        charges.bus[:] = setting.price / len(setting.halves)
    elif index != work.number % len(setting.halves):
        # The halves take turns to give up a bus, or each would drop the one that the other takes.
        charges.bus[schedule.used] = 0.0
    return charges


def _lane(work: Round, lane: tuple[Try, int], charges: Charges, seed: int) -> None:
    each, index = lane
    setting, stops, days = each.schedule.setting, each.schedule.stops, each.schedule.days[index]
    half, before = setting.halves[index], charges.skip.copy()
    growth = _GROWTH * setting.typical * (work.hunting and each.schedule.waiting(index) > 0)
    retime_all(half, stops, days, charges)
    cuts_s = np.random.default_rng(seed).choice(
        half.early_s, 1 + work.iterations // _ITERATIONS_A_CUT
    )
    for cut_s in np.unique(cuts_s):
        rechain(half, stops, days, charges, cut_s)
    temperature, changed = work.heat * setting.typical, nothing_changed(half)
    anneal(
        half, stops, days, days.copy(), charges, changed, temperature, growth, work.iterations, seed
    )
    each.waited[index] += charges.skip - before


def _move_riders(each: Try, work: Round, seed: int) -> None:
    """When keeping close, nobody moves: a new stop is a letter to the family."""
    schedule, setting = each.schedule, each.schedule.setting
    riders, stops, sides = setting.riders, schedule.stops, []
    has_choices = (
        len(riders.reach_place) > len(riders.seats) or riders.skip_price.size > stops.seats.size
    )
    if setting.district.change_price or not has_choices:
        return
    for index, (half, days) in enumerate(zip(setting.halves, schedule.days, strict=True)):
        charges = schedule.charges(index, each.offered)
        retime_all(half, stops, days, charges)
        sides.append(Side(half, days, days.copy(), charges, nothing_changed(half)))
    iterations = int(_RESTOP_SHARE * work.iterations) + 20
    temperature = _RESTOP_HEAT * work.heat * setting.typical
    restop((sides[0], sides[-1]), riders, stops, stops.copy(), temperature, iterations, seed)
