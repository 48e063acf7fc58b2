"""Search a whole school in rounds of growing length, with one annealing run in each lane."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.routing.bound import bus_bound
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.search import lane
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.fewer import Fewer
from ssrp_core.routing.search.focus import focused
from ssrp_core.routing.search.lane import LaneOptions, LaneResult, Layout
from ssrp_core.routing.search.pool import RoutePool
from ssrp_core.routing.search.state import MOST_BUSES
from ssrp_core.routing.search.tables import Tables, build_tables

_SITES_IN_FOCUS = 2500
_FIRST_ROUND_ITERATIONS = 1500
_LONGEST_ROUND_S = 4.0  # several runs and a recombination beat one very long run
_HEATS = (1.0, 0.4, 2.0, 0.2)
_SEAT_WORTHS = (1.0, 4.0, 2.0)
_SPARE_BUSES = 3
_SEATING_ITERATIONS = 40
_HUNT_SHARE = 0.4  # of the time, for the hunt for fewer buses
_WITHIN_REACH = 0.04  # of all riding time: a fleet that overruns by less may yet be made to fit


@dataclass
class _FleetSize:
    """What is known about planning with at most so many buses."""

    layout: Layout
    cost: float = math.inf
    excess_s: float = math.inf
    tries: int = 0


class Search:
    """Keeps the best layout, and tries a bus fewer or more while that might win."""

    def __init__(self, problem: Problem, start: Solution, options: SearchOptions) -> None:
        self._problem, self._options = problem, options
        most_sites = options.most_sites
        self._random = np.random.default_rng(options.seed)
        self._thinned = np.count_nonzero(np.bincount(problem.reach.site)) > most_sites
        self._most_sites = min(most_sites, _SITES_IN_FOCUS) if self._thinned else most_sites
        routes = [np.array([visit.site for visit in tour]) for tour in start]
        self._tables = self._tables_for(routes, np.empty(0, np.int64))
        self._pool = RoutePool(self._tables)
        self._most = min(MOST_BUSES, len(problem.seats), problem.max_buses or MOST_BUSES)
        self._most = min(self._most, int(problem.buses.available.sum()))
        self._mixed = len(problem.buses.seats) > 1
        must_ride = int(problem.seats[~self._tables.has_alternate].sum())
        self._fewest = math.ceil(must_ride / problem.capacity)
        self._fleets: dict[int, _FleetSize] = {}
        self._best, self._best_cost = lane.layout_from(self._tables, start), math.inf
        self.iterations = 0
        self._polish(self._best, 0, Clock())

    def run(self, clock: Clock, on_better: Callable[[Solution], None] | None = None) -> Solution:
        """Until time, iterations or patience run out. `on_better` hears of gains on the way."""
        options, length, stale, rate = self._options, _FIRST_ROUND_ITERATIONS, 0, math.inf
        left = math.inf if options.iterations is None else options.iterations
        hunted = not options.hunt_times
        while self._goes_on(left, stale, clock):
            # A round that would leave too little for the next takes all that is left.
            length = int(left) if left < 2 * length else length
            last = options.iterations is None and 1.6 * length / rate > clock.remaining_s
            runs, before = self._next_runs(length, timed=last), self._best_cost
            began, outcomes = (
                time.monotonic(),
                self._run_lanes(self._tables, runs, clock.share(0.92)),
            )
            for run, outcome in zip(runs, outcomes, strict=True):
                self._record(run, outcome)
            took_s, left = time.monotonic() - began, left - length
            if length >= 4 * _FIRST_ROUND_ITERATIONS or last:
                self._recombine(clock)
            if not hunted:
                hunted = True
                self._hunt_buses(clock)
            improved = self._best_cost < before - 1e-4
            stale, rate = 0 if improved else stale + 1, length / max(took_s, 1e-3)
            if last:
                break
            if improved and on_better is not None and left > 0:
                on_better(self.solution())
            may_refocus = self._thinned and length > _FIRST_ROUND_ITERATIONS
            if may_refocus and self._goes_on(left, stale, clock):
                self._refocus(clock)
            capped = options.iterations is None and 2 * took_s > _LONGEST_ROUND_S
            if not capped and not self._untried():
                length *= 2
        return self.solution()

    def seat_everyone(self, clock: Clock) -> None:
        """Add buses to a start that leaves off riders who have no other way."""
        for _ in range(self._most):
            if not self._leaves_some_unserved():
                return
            self._polish(self._best, _SEATING_ITERATIONS, clock)
            if self._leaves_some_unserved():
                left = self._tables.seats[self._left_off() & ~self._tables.has_alternate].sum()
                more = min(self._most - len(self._best), math.ceil(left / self._problem.capacity))
                if more <= 0:
                    return
                self._polish(self._best, _SEATING_ITERATIONS, clock, more)

    def solution(self) -> Solution:
        """The best so far, with walks and rides as short as costs nothing."""
        return lane.solution_from(self._tables, self._best)

    def _goes_on(self, iterations_left: float, stale: int, clock: Clock) -> bool:
        return iterations_left > 0 and stale < self._options.patience and not clock.expired()

    def _run_lanes(
        self, tables: Tables, runs: Sequence[LaneOptions], clock: Clock
    ) -> list[LaneResult]:
        with ThreadPoolExecutor(self._options.workers) as threads:
            return list(threads.map(lambda run: lane.run_lane(tables, run, clock), runs))

    def _hunt_buses(self, clock: Clock) -> None:
        """Where every bus saved is a gain, save one after another, down to a bound or a stall."""
        tables, options = self._tables, self._options
        plain = not (tables.any_alternate or self._mixed or tables.change_price)
        if not plain or self._buses_are_cheap() or self._left_off().any():
            return
        riders = np.arange(len(tables.seats))
        self._fewest = bus_bound(self._problem, riders, len(self._best)).buses
        if len(self._best) <= max(1, self._fewest):
            return
        left = math.inf if options.iterations is None else options.hunt_times * options.iterations
        fewer = Fewer(tables, self._run_lanes, options.lanes, left, self._random)
        layout, clock = self._best, clock.share(_HUNT_SHARE)
        while len(layout) > max(1, self._fewest):
            found, over_s = fewer.without_a_bus(layout, clock)
            if over_s:
                # By the clock there may be time to try again. By work, this was the try.
                over_s = over_s if options.iterations is None else math.inf
                self._fleets[len(layout) - 1] = _FleetSize(found, excess_s=over_s, tries=1)
                break
            layout = found
        self.iterations += fewer.made
        if layout is not self._best:
            self._polish(layout, _FIRST_ROUND_ITERATIONS // 3, clock)

    def _tables_for(self, routes: list[Ints], keep: Ints) -> Tables:
        began = time.monotonic()
        if not self._options.follow_routes:
            routes, keep = [], np.concatenate([keep, *routes])
        reach = focused(self._problem, routes, keep, self._most_sites, self._random)
        tables = build_tables(self._problem, reach, self._options.seed)
        self._tables_s = time.monotonic() - began
        return tables

    def _refocus(self, clock: Clock) -> None:
        """Trade the sites that went unused for others, near the best routes as they are now."""
        if not self._options.follow_routes or clock.remaining_s < 3 * self._tables_s:
            return
        old = self._tables.site_id
        tried = (sites for fleet in self._fleets.values() for sites, _ in fleet.layout)
        keep = old[np.concatenate([self._pool.sites(), *tried])]
        self._tables = self._tables_for([old[sites] for sites, _ in self._best], keep)
        self._pool.move_to(self._tables)

        def moved(layout: Layout) -> Layout:
            return [(np.searchsorted(self._tables.site_id, old[s]), riders) for s, riders in layout]

        self._best = moved(self._best)
        for fleet in self._fleets.values():
            fleet.layout = moved(fleet.layout)

    def _next_runs(self, iterations: int, *, timed: bool) -> list[LaneOptions]:
        """Untried numbers of buses first. Then half the runs go to numbers that might still win."""
        sizes, lanes = self._untried(), self._options.lanes
        rivals = [size for size in self._neighbours() if self._might_win(size)]
        rivals.sort(key=lambda size: self._fleet(size).tries)
        sizes += [n for n in rivals if n not in sizes][: (lanes + self._random.integers(2)) // 2]
        runs = []
        for size in [*sizes, *[self._own_size()] * lanes][:lanes]:
            fleet = self._fleet(size)
            short = size == self._most and self._leaves_some_unserved()
            run = LaneOptions(
                start=self._best if size == self._own_size() else fleet.layout,
                most_buses=size,
                iterations=iterations,
                heat=_HEATS[fleet.tries % len(_HEATS)],
                seed=int(self._random.integers(2**31)),
                timed=timed,
                seat_worth=_SEAT_WORTHS[fleet.tries % len(_SEAT_WORTHS)] if short else None,
            )
            runs.append(run)
            fleet.tries += 1
        return runs

    def _own_size(self) -> int:
        """Where a bus costs little beside its driving, a run may add buses as it likes."""
        buses = max(len(self._best), self._fewest)
        return max(1, min(self._most, buses + _SPARE_BUSES * self._buses_are_cheap()))

    def _buses_are_cheap(self) -> bool:
        driving = self._best_cost / max(1, len(self._best)) - self._tables.bus_cost
        return self._tables.bus_cost < driving and not self._tables.any_alternate

    def _neighbours(self) -> list[int]:
        tables, buses = self._tables, len(self._best)
        fewer = tables.bus_cost > 0 and buses > max(1, self._fewest)
        wanted = self._mixed or bool(self._left_off().any())  # small buses may replace a large one
        more = self._own_size() < buses + 1 <= self._most and wanted
        return [buses - 1] * fewer + [buses + 1] * more

    def _untried(self) -> list[int]:
        return [size for size in self._neighbours() if not self._fleet(size).tries]

    def _might_win(self, size: int) -> bool:
        fleet, tables = self._fleet(size), self._tables
        if (tables.any_alternate or self._mixed) and math.isfinite(fleet.cost):
            return fleet.cost - self._best_cost < 0.05 * (fleet.cost - size * tables.bus_cost)
        return fleet.excess_s < _WITHIN_REACH * size * tables.max_ride_s

    def _fleet(self, size: int) -> _FleetSize:
        if size not in self._fleets:
            layout = sorted(self._best, key=lambda route: -self._tables.skip_price[route[1]].sum())
            if size > len(layout):
                # A new bus starts with the rider who is dearest to leave off.
                prices = np.where(self._left_off(), self._tables.skip_price, -1)
                rider = np.argmax(prices, keepdims=True)
                if self._left_off().any():
                    layout.append((self._tables.reach_site[self._tables.reach_start[rider]], rider))
                elif layout:  # or else with half of the fullest route
                    sites, riders = layout.pop(0)
                    half = (len(sites) + 1) // 2
                    walks_m = self._tables.walk_m[np.ix_(riders, sites[:half])]
                    early = np.isfinite(walks_m).any(axis=1)
                    layout += [(sites[:half], riders[early]), (sites[half:], riders[~early])]
            self._fleets[size] = _FleetSize(layout[:size])
        return self._fleets[size]

    def _record(self, run: LaneOptions, outcome: LaneResult) -> None:
        fleet = self._fleet(run.most_buses)
        if outcome.cost < fleet.cost or outcome.last_excess_s < fleet.excess_s:
            fleet.layout = outcome.last
        fleet.cost = min(fleet.cost, outcome.cost)
        fleet.excess_s = min(fleet.excess_s, outcome.last_excess_s)
        self._keep(outcome)

    def _keep(self, outcome: LaneResult) -> None:
        self.iterations += outcome.iterations
        self._pool.add(outcome.met)
        if outcome.cost < self._best_cost - 1e-9:
            self._best, self._best_cost = outcome.best, outcome.cost

    def _recombine(self, clock: Clock) -> None:
        if len(self._best) > 2 and not clock.expired():
            by_work = self._options.iterations is not None
            limited = Clock(cancel=clock.cancel) if by_work else clock.share(0.6).limited_to(0.5)
            self._polish(self._pool.recombine(self._most, limited), 300, clock)

    def _polish(self, layout: Layout, iterations: int, clock: Clock, more_buses: int = 0) -> None:
        buses = max(1, len(layout) + more_buses)
        run = LaneOptions(start=layout, most_buses=buses, iterations=iterations, heat=0.02)
        self._keep(lane.run_lane(self._tables, replace(run, hard_ride_limit=True), clock))

    def _left_off(self) -> np.ndarray:
        left = np.ones(len(self._tables.seats), bool)
        for _, riders in self._best:
            left[riders] = False
        return left

    def _leaves_some_unserved(self) -> bool:
        return bool((self._left_off() & ~self._tables.has_alternate).any())
