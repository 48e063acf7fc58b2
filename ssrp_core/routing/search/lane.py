"""One run of the annealer, on one core."""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.base.jit import kernel
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Solution, Visit, riders_of
from ssrp_core.routing.search.anneal import anneal, assess
from ssrp_core.routing.search.comfort import add_comfort
from ssrp_core.routing.search.feasibility import has_room, may_stop
from ssrp_core.routing.search.moves import board, close_stop, open_stop
from ssrp_core.routing.search.recreate import Prices
from ssrp_core.routing.search.riders_cost import price_riders
from ssrp_core.routing.search.seating import new_scratch
from ssrp_core.routing.search.state import State, empty_state, remeasure
from ssrp_core.routing.search.tables import Tables

_SLICE = 250  # iterations between looks at the clock
_COLDEST = 0.01  # in typical stops
_HARD_LIMIT_PRICE = 1e9

Layout = list[tuple[Ints, Ints]]  # for each bus, its sites in order and its riders


class MetRoute(NamedTuple):
    """A route within the limits that the search passed through. Its cost omits `bus_cost`."""

    cost: float
    sites: Ints
    riders: Ints


@dataclass(frozen=True, kw_only=True)
class LaneOptions:
    """What to do. A run that is `timed` cools by the clock instead of by its iterations."""

    start: Layout
    most_buses: int
    iterations: int
    heat: float  # the first temperature, in typical stops
    seed: int = 0
    timed: bool = False
    hard_ride_limit: bool = False
    until_valid: bool = False  # stop once everyone is aboard within the limits
    seat_worth: float | None = None  # in typical stops, where the buses cannot take everyone


@dataclass(frozen=True)
class LaneResult:
    """The best layout of an annealing run, the one it ended on, and the routes that it met."""

    cost: float  # of the best solution within the limits; infinite if none was met
    best: Layout
    last: Layout
    last_excess_s: float
    iterations: int
    met: list[MetRoute]


def run_lane(tables: Tables, run: LaneOptions, clock: Clock) -> LaneResult:
    """Anneal from `run.start`. It changes nothing shared, so lanes may run side by side."""
    if run.seat_worth is None:
        return _anneal_lane(tables, run, clock)
    # At the true price of an unserved rider no step could ever give one up, and the run would
    # freeze. So it treats them as on a fairly cheap alternate mode, and then fills up the buses.
    price = run.seat_worth * _scales(tables, run.start)[0] * tables.seats
    price += tables.skip_price[tables.has_alternate].max(initial=0)
    eased = tables._replace(
        skip_price=np.where(tables.has_alternate, tables.skip_price, price),
        has_alternate=np.ones_like(tables.has_alternate),
        any_alternate=True,
    )
    rough = _anneal_lane(eased, run, clock.share(0.85))
    filling = replace(run, iterations=run.iterations // 100 + 20, heat=0.1, hard_ride_limit=True)
    # The eased price may have passed over a longer route that serves more, so both ends are filled.
    filled = [
        _anneal_lane(tables, replace(filling, start=rough.best), clock.share(0.5)),
        _anneal_lane(tables, replace(filling, start=rough.last), clock),
    ]
    return replace(
        min(filled, key=lambda outcome: outcome.cost),
        iterations=sum(outcome.iterations for outcome in (rough, *filled)),
        met=[route for outcome in (rough, *filled) for route in outcome.met],
    )


def _anneal_lane(tables: Tables, run: LaneOptions, clock: Clock) -> LaneResult:
    current, trial, best = (_load(tables, run.start, run.most_buses) for _ in range(3))
    states = current, trial, best
    cost, buses, excess_s = assess(tables, current)
    best_cost = cost + tables.bus_cost * buses if excess_s == 0 else np.inf
    typical_stop, cost_per_s = _scales(tables, run.start)
    # With an alternate mode no single rider is worth a bus, so the caller sets the number instead.
    bus_price = 0.0 if tables.any_alternate else tables.bus_cost
    scratch, every_bus = new_scratch(tables, run.most_buses), np.ones(run.most_buses, bool)
    seeds = np.random.default_rng(run.seed)
    began, allowed_s = time.monotonic(), clock.remaining_s
    done, strictness, met = 0, 3.0, []
    while not clock.expired() and (run.timed or done < run.iterations):
        progress = (time.monotonic() - began) / allowed_s if run.timed else done / run.iterations
        temperature = typical_stop * run.heat * (_COLDEST / run.heat) ** progress
        excess_price = _HARD_LIMIT_PRICE if run.hard_ride_limit else strictness * cost_per_s
        prices = Prices(run.most_buses, bus_price, excess_price, typical_stop)
        count = _SLICE
        if not run.timed:
            count = min(_SLICE, run.iterations // 20 + 1, run.iterations - done)
        seed = int(seeds.integers(2**31))
        best_cost, over = anneal(
            tables, states, every_bus, scratch, prices, temperature, best_cost, count, seed
        )
        done += count
        if run.until_valid and best_cost < np.inf and best.bus_of.min() >= 0:
            break
        # Going over the ride limit is allowed at a price, which is set to make that common.
        strictness = min(max(strictness * (1.5 if over > 0.5 else 0.8), 0.2), 5 + 100 * progress**3)
        if progress > 0.5:
            met += _routes(tables, current)
    met += _routes(tables, best)
    last_excess_s = assess(tables, current)[2]
    return LaneResult(best_cost, _layout_of(best), _layout_of(current), last_excess_s, done, met)


def _load(tables: Tables, layout: Layout, buses: int) -> State:
    """Riders that do not fit, such as those of a bus too many, start off the buses."""
    state, fleet = empty_state(tables, buses), tables.fleet()
    needs = np.zeros((2, buses), np.int64)
    for bus, (_, riders) in enumerate(layout[:buses]):
        needs[:, bus] = tables.seats[riders].sum(), tables.chairs[riders].sum()
    used = fleet.types_for(*needs[:, : len(layout)])
    largest = np.argsort(-fleet.seats, kind="stable")
    spare = np.repeat(largest, np.minimum(fleet.spare(used)[largest], buses))
    state.bus_type[:] = np.concatenate([used, spare])[:buses]
    state.seats[:] = fleet.seats[state.bus_type]
    for bus, (sites, riders) in enumerate(layout[:buses]):
        _load_bus(tables, state, bus, sites, riders)
    state.changed[:] = False
    return state


def _layout_of(state: State) -> Layout:
    return [_bus_layout(state, bus) for bus in np.flatnonzero(state.stops).tolist()]


def layout_from(tables: Tables, solution: Solution) -> Layout:
    """Renumbers the sites as the tables do, which must hold every one of them."""
    sites = (np.searchsorted(tables.site_id, [visit.site for visit in tour]) for tour in solution)
    return [(path, np.array(riders_of(tour))) for path, tour in zip(sites, solution, strict=True)]


def solution_from(tables: Tables, layout: Layout) -> Solution:
    """Make walks and rides as short as costs nothing, and send each rider to the nearest stop."""
    state = _load(tables, layout, max(1, len(layout)))
    if not tables.change_price:  # it would swap riders between buses for a shorter ride
        add_comfort(tables, state)
    tours = []
    for sites, riders in _layout_of(state):
        riders = np.sort(riders)
        nearest = len(sites) - 1 - tables.walk_m[np.ix_(riders, sites[::-1])].argmin(axis=1)
        site_id, used = tables.site_id[sites].tolist(), np.unique(nearest)
        tours.append(tuple(Visit(site_id[i], tuple(riders[nearest == i].tolist())) for i in used))
    return tuple(tour for tour in tours if tour)


def _bus_layout(state: State, bus: int) -> tuple[Ints, Ints]:
    sites, riders = state.path[bus, 1:], state.aboard[bus]
    return sites[: state.stops[bus]].copy(), riders[: state.aboard_count[bus]].copy()


def _routes(tables: Tables, state: State) -> list[MetRoute]:
    buses = np.flatnonzero((state.load > 0) & (state.ride_s <= tables.max_ride_s))
    cost = state.drive_cost + state.riders_cost + tables.type_surcharge[state.bus_type]
    return [MetRoute(cost[bus], *_bus_layout(state, bus)) for bus in buses.tolist()]


def _scales(tables: Tables, layout: Layout) -> tuple[float, float]:
    """The driving cost of a typical stop, and of a second."""
    nearest = tables.reach_site[tables.reach_start[:-1]]
    direct_cost = float(tables.drive_cost[nearest, tables.school].mean())
    direct_s = float(tables.time_s[nearest, tables.school].mean())
    paths = [np.array([tables.start, *sites, tables.school]) for sites, _ in layout]
    legs = np.concatenate([[direct_cost], *(tables.drive_cost[p[:-1], p[1:]] for p in paths)])
    return max(float(legs.mean()), 1e-9), max(direct_cost / max(direct_s, 1e-9), 1e-9)


@kernel
def _load_bus(tables: Tables, state: State, bus: int, sites: Ints, riders: Ints) -> None:
    for site in sites:
        if may_stop(tables, state, site):
            open_stop(tables, state, bus, state.stops[bus] + 1, site)
    for rider in riders:
        waits = state.bus_of[rider] < 0 and state.stops_in_range[bus, rider] > 0
        if waits and has_room(tables, state, rider, bus):
            board(tables, state, rider, bus)
    while state.stops[bus] and not state.load[bus]:
        close_stop(tables, state, bus, state.stops[bus])
    remeasure(tables, state, bus)
    price_riders(tables, state, bus)
