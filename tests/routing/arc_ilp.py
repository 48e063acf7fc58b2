"""The paper's arc ILP, for tiny cases. It shares no step with the decomposition."""

import math
from itertools import permutations
from typing import Any

import numpy as np
import pulp

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.ilp import solve_ilp
from ssrp_core.routing.problem import Problem


def arc_ilp_cost(problem: Problem) -> float:
    """The least cost over every choice of stops, assignments, orders and alternate rides."""
    riders = range(len(problem.seats))
    buses = range(len(riders) if problem.max_buses is None else min(len(riders), problem.max_buses))
    sites = np.unique(problem.reach.site)
    model = pulp.LpProblem("arcs")
    skips = [model.add_variable(f"u{rider}", cat="Binary") for rider in riders]
    costs = [price * skip for price, skip in zip(problem.skip_price.tolist(), skips, strict=True)]
    rides: list[list[Any]] = [[skip] for skip in skips]
    for bus in buses:
        cost, boards = _add_bus(model, problem, sites, bus)
        costs.append(cost)
        for (rider, _), board in boards.items():
            rides[rider].append(board)
    for ways in rides:
        model += pulp.lpSum(ways) == 1
    model += pulp.lpSum(costs)
    outcome = solve_ilp(model, Clock(), mip_max_nodes=10**8, mip_feasibility_tolerance=1e-9)
    return outcome.bound if outcome.found else math.inf


def _add_bus(model: Any, problem: Problem, sites: Any, bus: int) -> tuple[Any, dict[Any, Any]]:
    """One bus's variables and constraints. Returns its cost, and who it picks up where."""
    stops, school = range(len(sites)), len(sites)
    places = np.append(sites, problem.school)
    distance_m, time_s = (m.tolist() for m in problem.travel.between(places, places))
    pairs = [*permutations(stops, 2), *((i, school) for i in stops)]
    drives = {(i, j): model.add_variable(f"x{bus}_{i}_{j}", cat="Binary") for i, j in pairs}
    starts = [model.add_variable(f"s{bus}_{i}", cat="Binary") for i in stops]
    ranks = [model.add_variable(f"r{bus}_{i}", 0, len(sites)) for i in stops]
    # Buses are alike, so numbering each by its lowest rider loses no solution.
    boards = {
        (rider, i): model.add_variable(f"z{bus}_{rider}_{i}", cat="Binary")
        for rider in range(bus, len(problem.seats))
        for i in np.searchsorted(sites, problem.reach.row(rider)[0]).tolist()
    }
    visits = [pulp.lpSum(x for (tail, _), x in drives.items() if tail == i) for i in stops]

    model += pulp.lpSum(starts) <= 1
    for i in stops:
        model += (
            starts[i] + pulp.lpSum(x for (_, head), x in drives.items() if head == i) == visits[i]
        )
        model += visits[i] <= 1
    for i, j in permutations(stops, 2):  # Miller, Tucker and Zemlin's rule against subtours
        model += ranks[j] >= ranks[i] + 1 - (len(sites) + 1) * (1 - drives[i, j])
    for (_, i), board in boards.items():
        model += board <= visits[i]
    load = pulp.lpSum(int(problem.seats[rider]) * board for (rider, _), board in boards.items())
    model += load <= problem.capacity
    ride_s = pulp.lpSum((time_s[i][j] + problem.dwell_stop_s) * x for (i, j), x in drives.items())
    model += ride_s + problem.dwell_student_s * load <= problem.max_ride_s

    metres = pulp.lpSum(distance_m[i][j] * x for (i, j), x in drives.items())
    metres += pulp.lpDot(problem.from_depot_m(sites).tolist(), starts)
    return problem.bus_cost * pulp.lpSum(starts) + problem.cost_per_m * metres, boards
