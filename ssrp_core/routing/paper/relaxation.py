"""The cover's linear relaxation over millions of trips, by pricing columns in."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.jit import kernel
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.trips import Tree

_COLUMNS_A_ROUND = 60
TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class CoverModel:
    """Cover each row with a trip, or pay its price for leaving it off the buses."""

    trips: Tree
    skip_price: Floats
    bus_cost: float
    cost_per_m: float
    max_buses: int | None

    def trip_cost(self, trip: int) -> float:
        """A bus and its driving; not finite for a mere step towards a trip."""
        return self.bus_cost + self.cost_per_m * float(self.trips.distance_m[trip])

    def uncovered(self, chosen: list[int]) -> Ints:
        """The rows that none of these trips serves."""
        covered = [row for trip in chosen for row in self.trips.stops_of(trip)]
        return np.setdiff1d(np.arange(len(self.skip_price)), covered).astype(np.int64)

    def cost(self, chosen: list[int]) -> float:
        """Of these trips, plus the price of every row that they leave."""
        skipped = float(self.skip_price[self.uncovered(chosen)].sum())
        return sum(map(self.trip_cost, chosen)) + skipped


class Priced(NamedTuple):
    """No cover costs less than `bound`, plus the `excess` of any trip that it uses."""

    bound: float
    excess: Floats
    buses: float


class Relaxation:
    """One LP kept warm in HiGHS; PuLP would build it anew for each round of pricing."""

    def __init__(self, model: CoverModel, clock: Clock) -> None:
        self._model, self._clock = model, clock
        self._rows = len(model.skip_price)
        self._trips: list[int] = []
        self._listed: set[int] = set()
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("threads", 1)  # as everywhere, so that cores change no answer
        for row, price in enumerate(model.skip_price):
            self._highs.addRow(1, math.inf, 0, [], [])
            self._highs.addCol(price, 0, math.inf, 1, [row], [1.0])
        self._highs.addRow(0, math.inf, 0, [], [])  # counts the buses
        self._add(int(model.trips.distance_m.argmin()))

    def solve(self, fewest_buses: int, most_buses: int) -> Priced:
        """Price trips in until none would help, or time is up."""
        model = self._model
        self._highs.changeRowBounds(self._rows, fewest_buses, most_buses)
        reduced = np.empty(len(model.trips.stop), np.float32)
        while True:
            self._highs.run()
            duals = np.array(self._highs.getSolution().row_dual)
            row_duals = np.clip(duals[:-1], 0, model.skip_price)
            fixed = model.bus_cost - duals[-1]
            best = _price(model.trips, row_duals, fixed, model.cost_per_m, reduced)
            helpful = [
                t for t in best[reduced[best] < -TOLERANCE].tolist() if t not in self._listed
            ]
            if not helpful or self._clock.expired():
                break
            for trip in helpful:
                self._add(trip)
        # Lagrange's bound holds for any duals, so also for those of an unfinished LP.
        least = float(reduced[best].min())
        reduced -= least
        each_bus = duals[-1] + least
        bound = row_duals.sum() + min(each_bus * fewest_buses, each_bus * most_buses)
        return Priced(float(bound), reduced, float(self._values().sum()))

    def dive(self, buses: int) -> list[int]:
        """A good cover, quickly: take the most used trip, solve again, and repeat."""
        taken: list[int] = []
        while len(taken) < buses:
            values = self._values()
            values[taken] = -1
            if values.max() < TOLERANCE:
                break
            most_used = np.flatnonzero(values >= min(values.max(), 1 - TOLERANCE))
            for column in most_used[: buses - len(taken)]:
                taken.append(int(column))
                self._highs.changeColBounds(self._rows + int(column), 1, math.inf)
                if values[column] < 1 - TOLERANCE:
                    break
            if not self._clock.expired():
                self.solve(buses, buses)
            else:
                self._highs.run()
        for column in taken:
            self._highs.changeColBounds(self._rows + column, 0, math.inf)
        return [self._trips[column] for column in taken]

    def _values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value[self._rows :])

    def _add(self, trip: int) -> None:
        rows, cost = [*self._model.trips.stops_of(trip), self._rows], self._model.trip_cost(trip)
        self._highs.addCol(cost, 0, math.inf, len(rows), rows, np.ones(len(rows)))
        self._trips.append(trip)
        self._listed.add(trip)


@kernel
def _price(trips: Tree, duals: Floats, fixed: float, cost_per_m: float, reduced: Floats) -> Ints:
    """Fill in every reduced cost, and return the best trip of each stretch of the list."""
    earned = np.zeros(len(duals) + 2)  # by the trip of each size on the way down the tree
    stretch = len(reduced) // _COLUMNS_A_ROUND + 1
    best = np.arange(0, len(reduced), stretch)
    for index in range(len(best)):
        least = np.inf
        for trip in range(index * stretch, min(len(reduced), (index + 1) * stretch)):
            size, distance_m = trips.size[trip], trips.distance_m[trip]
            earned[size] = earned[size - 1] + duals[trips.stop[trip]]
            value = fixed + cost_per_m * distance_m - earned[size]
            value = value if distance_m < np.inf else np.inf
            reduced[trip] = value
            if value < least:
                least, best[index] = value, trip
    return best
