"""The cover ILP: the cheapest trips and alternate rides that serve everyone.

An ILP cannot take a million columns. So for each likely number of buses the relaxation gives a
bound, and the ILP sees only the trips whose reduced cost leaves room to beat the best cover known.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pulp

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.ilp import is_set, solve_ilp
from ssrp_core.routing.paper.relaxation import CoverModel, Priced, Relaxation

ILP_COLUMNS = (400, 2000, 8000)
_CENT = 0.005


class Cover(NamedTuple):
    """Trips chosen from the list. The cost includes the price of the rows that they leave."""

    trips: list[int]
    cost: float
    bound: float  # no cover from the same list costs less

    @property
    def optimal(self) -> bool:
        """To half a cent, and only among the trips listed."""
        return self.cost - self.bound <= _CENT

    @property
    def gap(self) -> float | None:
        """The share of the cost that might yet be saved; None if there is no useful bound."""
        if self.optimal:
            return 0.0
        return (self.cost - self.bound) / self.cost if self.bound > 0 else None


def cheapest_cover(
    model: CoverModel,
    clock: Clock,
    *,
    start: list[int] | None = None,
    ilp_columns: tuple[int, ...] = ILP_COLUMNS,
    on_first: Callable[[list[int]], None] | None = None,
) -> Cover:
    """The best cover found in time. `on_first` gets a good one before the ILP begins."""
    if not len(model.trips.stop) or model.max_buses == 0:
        return Cover([], model.cost([]), model.cost([]))
    best = _Best(model)
    best.offer([])
    best.offer(start or [])
    relaxation = Relaxation(model, clock)
    most = min(len(model.skip_price), model.max_buses or len(model.skip_price))
    free = relaxation.solve(0, most)

    # The bound is convex in the number of buses, so walk out from its lowest point both ways.
    bounds: dict[int, float] = {}
    middle = min(most, math.ceil(free.buses - 1e-6))
    for counts in (range(middle, most + 1), range(middle - 1, 0, -1)):
        for buses in counts:
            if bounds and clock.expired():
                return Cover(best.trips, best.cost, min(free.bound, best.cost))
            bounds[buses] = relaxation.solve(buses, buses).bound
            if bounds[buses] < best.cost - _CENT:
                best.offer(relaxation.dive(buses))
            elif buses != middle:
                break
    if on_first is not None:
        on_first(best.trips)

    for columns in ilp_columns:
        for buses in sorted(bounds, key=bounds.__getitem__):
            if bounds[buses] < best.cost - _CENT and not clock.expired():
                priced = relaxation.solve(buses, buses)
                bound = _solve_with(buses, priced, columns, best, clock.share(0.7))
                bounds[buses] = max(bounds[buses], bound)
    return Cover(best.trips, best.cost, max(free.bound, min(best.cost, *bounds.values())))


@dataclass
class _Best:
    model: CoverModel
    trips: list[int] = field(default_factory=list)
    cost: float = math.inf

    def __post_init__(self) -> None:
        tree = self.model.trips
        alone = np.flatnonzero((tree.size == 1) & np.isfinite(tree.distance_m))
        self._own_trip = dict(zip(tree.stop[alone].tolist(), alone.tolist(), strict=True))

    def offer(self, trips: list[int]) -> None:
        """Keep this cover if it is the best, after giving a bus to each row that is worth one."""
        model, trips = self.model, list(trips)
        for row in sorted(model.uncovered(trips).tolist(), key=lambda row: -model.skip_price[row]):
            own = self._own_trip.get(row)
            spare = model.max_buses is None or len(trips) < model.max_buses
            if own is not None and spare and model.trip_cost(own) < model.skip_price[row]:
                trips.append(own)
        if (cost := model.cost(trips)) < self.cost - 1e-9:
            self.trips, self.cost = trips, cost


def _solve_with(buses: int, priced: Priced, columns: int, best: _Best, clock: Clock) -> float:
    """Solve for so many buses over the most promising trips. Returns the bound that this proves."""
    model, room = best.model, best.cost - priced.bound
    trips = np.flatnonzero(priced.excess < room)
    if len(trips) > columns:
        trips = trips[np.argpartition(priced.excess[trips], columns)]
        room, trips = float(priced.excess[trips[columns]]), np.sort(trips[:columns])

    ilp = pulp.LpProblem("cover")
    picks = {trip: ilp.add_variable(f"y{trip}", cat="Binary") for trip in trips.tolist()}
    skips = [ilp.add_variable(f"u{row}", cat="Binary") for row in range(len(model.skip_price))]
    ways: list[list[Any]] = [[skip] for skip in skips]
    for trip, pick in picks.items():
        for row in model.trips.stops_of(trip):
            ways[row].append(pick)
    prices = [(pick, model.trip_cost(trip)) for trip, pick in picks.items()]
    ilp += pulp.LpAffineExpression([*prices, *zip(skips, model.skip_price.tolist(), strict=True)])
    for variables in ways:
        ilp += pulp.LpAffineExpression([(variable, 1) for variable in variables]) >= 1
    ilp += pulp.lpSum(picks.values()) == buses

    known = best.cost
    outcome = solve_ilp(ilp, clock, objective_bound=known, presolve="off")
    if outcome.found:
        best.offer([trip for trip, pick in picks.items() if is_set(pick)])
    return min(outcome.bound, known, priced.bound + room)
