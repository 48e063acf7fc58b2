"""Rounds of the annealer, side by side: a lane for each half, or two tries at a single half."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

import numpy as np

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.scheduling.anneal import anneal
from ssrp_core.scheduling.chaining import rechain
from ssrp_core.scheduling.days import Charges, nothing_changed, retime_all
from ssrp_core.scheduling.restop import Side, restop
from ssrp_core.scheduling.schedule import Schedule

import os


def _p(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


# In typical stops.
_FIRST_WAIT, _WAIT_A_SEAT, _GROWTH = _p("FW", 2.0), _p("WS", 0.2), _p("GR", 1.0)
_EASED_SEAT = 6.0
_RESTOP_SHARE = _p("RS", 0.1)


@dataclass(eq=False)
class Try:
    """A schedule, the vehicles that it may use, and what each stop is charged for its waiting."""

    schedule: Schedule
    offered: Flags
    waited: Floats = field(init=False)  # by half and stop

    def __post_init__(self) -> None:
        self.waited = np.zeros((len(self.schedule.days), len(self.schedule.stops.seats)))


@dataclass(frozen=True)
class Round:
    """`heat` is in typical stops."""

    iterations: int
    heat: float
    seed: Sequence[int]
    hunting: bool = False  # seat the waiting stops, whatever it costs
    eased: bool = (
        False  # the buses cannot take everyone, and the true price would freeze the search
    )


def run_round(tries: Sequence[Try], work: Round, threads: Executor) -> None:
    """Each try is changed in place. The result does not depend on the number of threads."""
    lanes = [(each, half) for each in tries for half in range(len(each.schedule.days))]
    random = np.random.default_rng(work.seed)
    seeds = random.integers(2**31, size=len(lanes) + len(tries)).tolist()
    charges = [each.schedule.charges(half, each.offered) for each, half in lanes]
    list(threads.map(lambda lane, c, seed: _lane(*lane, c, work, seed), lanes, charges, seeds))
    list(threads.map(lambda each, seed: _move_riders(each, work, seed), tries, seeds[len(lanes) :]))


def _lane(each: Try, index: int, charges: Charges, work: Round, seed: int) -> None:
    setting, stops, days = each.schedule.setting, each.schedule.stops, each.schedule.days[index]
    half, must_ride, typical = setting.halves[index], charges.must_ride, setting.typical
    hunting = work.hunting and each.schedule.waiting(index) > 0
    first_wait = typical * (_FIRST_WAIT + _WAIT_A_SEAT * stops.seats)
    if hunting:
        charges.skip[must_ride] = (first_wait + each.waited[index])[must_ride]
    elif work.eased:
        charges.skip[must_ride] = _EASED_SEAT * typical * stops.seats[must_ride]
    retime_all(half, stops, days, charges)
    rechain(half, stops, days, charges, np.random.default_rng(seed).choice(half.early_s))
    anneal(
        half,
        stops,
        days,
        days.copy(),
        charges,
        nothing_changed(half),
        work.heat * typical,
        _GROWTH * typical * hunting,
        work.iterations,
        seed,
    )
    if hunting:
        each.waited[index, must_ride] = (charges.skip - first_wait)[must_ride]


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
    temperature = _p("RH", 0.5) * work.heat * setting.typical
    restop((sides[0], sides[-1]), riders, stops, stops.copy(), temperature, iterations, seed)
