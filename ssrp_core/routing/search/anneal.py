"""The search's inner loop: ruin, recreate, and accept by simulated annealing."""

import math

import numpy as np

from ssrp_core.base.arrays import Flags
from ssrp_core.base.jit import kernel
from ssrp_core.routing.search.bus_types import shake_types
from ssrp_core.routing.search.recreate import Prices, recreate
from ssrp_core.routing.search.ruin import ruin
from ssrp_core.routing.search.seating import Scratch
from ssrp_core.routing.search.state import OFF, State, chance, copy_buses
from ssrp_core.routing.search.tables import Tables
from ssrp_core.routing.search.tidy import tidy


@kernel
def assess(tables: Tables, state: State) -> tuple[float, int, float]:
    """The cost apart from `bus_cost` for each bus, the buses used, and the overtime."""
    cost, buses, excess_s = 0.0, 0, 0.0
    for bus in range(len(state.load)):
        if state.stops[bus]:
            cost += state.drive_cost[bus] + state.riders_cost[bus]
            cost += tables.type_surcharge[state.bus_type[bus]]
            buses += 1
            excess_s += max(0.0, state.ride_s[bus] - tables.max_ride_s - 1e-9)
    for rider in range(len(state.bus_of)):
        if state.bus_of[rider] == OFF:
            cost += tables.skip_price[rider]
    return cost, buses, excess_s


@kernel
def anneal(
    tables: Tables,
    states: tuple[State, State, State],
    every_bus: Flags,
    scratch: Scratch,
    prices: Prices,
    temperature: float,
    best_cost: float,
    iterations: int,
    seed: int,
) -> tuple[float, float]:
    """Only a solution within every limit becomes the best.

    Returns the best cost, and the share of steps spent over the ride limit.
    """
    np.random.seed(seed)
    current, trial, best = states
    cost, buses, excess_s = assess(tables, current)
    score = cost + prices.bus * buses + prices.excess_s * excess_s
    over_limit, steps_over = excess_s > 0, 0
    for _ in range(iterations):
        centre = ruin(tables, trial, scratch, prices.most_buses)
        if len(tables.type_seats) > 1:
            shake_types(tables, trial)
        recreate(tables, trial, current, scratch, prices, centre)
        tidy(tables, trial, scratch, prices.excess_s)
        cost, buses, excess_s = assess(tables, trial)
        trial_score = cost + prices.bus * buses + prices.excess_s * excess_s
        if excess_s == 0 and cost + tables.bus_cost * buses < best_cost - 1e-7:
            best_cost = cost + tables.bus_cost * buses
            copy_buses(trial, best, every_bus)
        if trial_score < score - temperature * math.log(1 - chance()):
            copy_buses(trial, current, trial.changed)
            score, over_limit = trial_score, excess_s > 0
        else:
            copy_buses(current, trial, trial.changed)
        trial.changed.fill(False)
        steps_over += over_limit
    return best_cost, steps_over / iterations
