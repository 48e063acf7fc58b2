"""The phase whose only aim is one bus fewer.

The lightest bus is emptied into the others, which may then run over the ride limit. The annealer
works on seconds alone, and stops as soon as everyone is aboard and in time.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.search.lane import LaneOptions, LaneResult, Layout
from ssrp_core.routing.search.tables import Tables, by_time

FIRST_ITERATIONS = 1500
_HEATS = (1.0, 0.5)
_HOPELESS = 0.05  # of all riding time, after the first round; it shrinks as the rounds grow
RunLanes = Callable[[Tables, Sequence[LaneOptions], Clock], list[LaneResult]]


@dataclass
class Fewer:
    """`left` is the iterations that each lane may still make."""

    tables: Tables
    run_lanes: RunLanes
    lanes: int
    left: float
    random: np.random.Generator
    made: int = 0  # iterations, by all lanes

    def __post_init__(self) -> None:
        self.tables = by_time(self.tables)

    def without_a_bus(self, layout: Layout, clock: Clock) -> tuple[Layout, float]:
        """The best found with one bus fewer, and its seconds over the limit: 0 if it will do."""
        tables, buses, length = self.tables, len(layout) - 1, FIRST_ITERATIONS
        heaviest = sorted(layout, key=lambda route: -tables.seats[route[1]].sum())
        best, least_s = heaviest[:buses], math.inf
        while self.left > 0 and not clock.expired():
            length = int(min(length, self.left))
            runs = [
                LaneOptions(
                    start=best,
                    most_buses=buses,
                    iterations=length,
                    heat=_HEATS[lane % len(_HEATS)],
                    seed=int(self.random.integers(2**31)),
                    until_valid=True,
                )
                for lane in range(self.lanes)
            ]
            outcomes = self.run_lanes(tables, runs, clock)
            self.left -= max(outcome.iterations for outcome in outcomes)
            self.made += sum(outcome.iterations for outcome in outcomes)
            for outcome in outcomes:
                if _carries_all(tables, outcome.best) and math.isfinite(outcome.cost):
                    return outcome.best, 0.0
            for outcome in outcomes:
                if (over_s := _over_s(tables, outcome)) < least_s:
                    best, least_s = outcome.last, over_s
            hope = _HOPELESS * math.sqrt(FIRST_ITERATIONS / length)
            if least_s > hope * buses * tables.max_ride_s:
                break
            length *= 2
        return best, least_s


def _carries_all(tables: Tables, layout: Layout) -> bool:
    return sum(len(riders) for _, riders in layout) == len(tables.seats)


def _over_s(tables: Tables, outcome: LaneResult) -> float:
    """A rider left without a seat counts as a minute over."""
    left = len(tables.seats) - sum(len(riders) for _, riders in outcome.last)
    return outcome.last_excess_s + 60 * left + 1e-6
