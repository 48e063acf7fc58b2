"""Guo and Samaranayake's method, step by step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ssrp_core.base.memo import Memo
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.construction import quick_trips
from ssrp_core.routing.paper.cover import ILP_COLUMNS, Cover, cheapest_cover
from ssrp_core.routing.paper.finish import finish
from ssrp_core.routing.paper.pruning import COMFORTABLE_TRIPS, choose_pruning
from ssrp_core.routing.paper.relaxation import CoverModel
from ssrp_core.routing.paper.shareability import Network, prune, shareability_network
from ssrp_core.routing.paper.stops import PlannedStop, choose_sites, split_stops
from ssrp_core.routing.paper.trips import TripList, count_trips, list_trips
from ssrp_core.routing.problem import Problem, Solution

MOST_STOPS = 1000  # past this, the network and its trips cannot be afforded
_SLOW_TRIPS = 400_000
_OnDraft = Callable[["PaperResult"], None] | None


@dataclass(frozen=True, kw_only=True)
class PaperOptions:
    """The paper's β, γ and N^max. A β or γ of None is chosen to suit the school."""

    beta: float | None = None
    gamma: float | None = None
    max_stop_students: int | None = None
    trip_budget: int = 5_000_000
    most_stops: int = MOST_STOPS
    ilp_columns: tuple[int, ...] = ILP_COLUMNS
    brief: bool = False  # where β is chosen for it, cut even the smallest β's list short

    @property
    def budget(self) -> int:
        """In trips."""
        brief = self.brief and self.beta is None
        return min(self.trip_budget, COMFORTABLE_TRIPS) if brief else self.trip_budget


@dataclass(frozen=True, kw_only=True)
class PaperResult:
    """A solution and the steps behind it. A step that was not taken is None."""

    solution: Solution = ()
    stops: list[PlannedStop]
    fewest_stops: bool
    beta: float | None = None
    gamma: float | None = None
    network: Network | None = None
    pruned: Network | None = None
    trips: TripList | None = None
    cover: Cover | None = None


def solve_paper(
    problem: Problem,
    options: PaperOptions,
    clock: Clock,
    *,
    memo: Memo | None = None,
    on_draft: _OnDraft = None,
    quick_draft: bool = True,
) -> PaperResult:
    """Solve within the clock's time. `on_draft` gets a valid solution before each slow step.

    Without `quick_draft`, that before the trips are listed has the network and no tours.
    """
    memo = memo or Memo()
    inputs: object = problem.reach.key(), problem.virtual.key(), options.most_stops
    with clock.step("stops", "Choosing stops"):
        sites = memo.get("sites", inputs, lambda: choose_sites(problem, clock.share(0.4)))
        stops = split_stops(problem, sites, options.max_stop_students)
    result = PaperResult(stops=stops, fewest_stops=sites.proved_fewest)
    if len(stops) > options.most_stops or (stops and clock.expired()):
        return _constructed(problem, result, clock)

    inputs = problem.travel, stops, problem.capacity, problem.max_ride_s, problem.depot
    with clock.step("network", "Finding which stops can share a bus"):
        network = memo.get("network", inputs, lambda: shareability_network(problem, stops))
        inputs = inputs, options
        beta, gamma = memo.get("pruning", inputs, lambda: _pruning(network, options, clock))
        pruned = prune(network, beta=beta)
    result = replace(result, beta=beta, gamma=gamma, network=network, pruned=pruned)

    if on_draft and not quick_draft:
        on_draft(result)
    elif on_draft and _is_long(pruned, gamma, options, clock):
        on_draft(_constructed(problem, result, clock))

    trips = memo.get("trips", inputs, partial(_listed, problem, result, options, clock))
    with clock.step("cover", "Choosing the cheapest trips"):
        return _covered(problem, replace(result, trips=trips), options, clock, on_draft)


def _is_long(pruned: Network, gamma: float, options: PaperOptions, clock: Clock) -> bool:
    """A long list is slow to cover too, so it gets a draft even if it is remembered."""
    may_be = options.budget > _SLOW_TRIPS
    return may_be and count_trips(pruned, gamma=gamma, most=_SLOW_TRIPS, clock=clock) > _SLOW_TRIPS


def _pruning(network: Network, options: PaperOptions, clock: Clock) -> tuple[float, float]:
    budget, clock = options.trip_budget, clock.share(0.3)
    return choose_pruning(network, options.beta, options.gamma, budget=budget, clock=clock)


def _listed(problem: Problem, result: PaperResult, options: PaperOptions, clock: Clock) -> TripList:
    pruned, beta, gamma = result.pruned, result.beta, result.gamma
    assert pruned is not None and beta is not None and gamma is not None
    with clock.step("trips", "Listing trips"):
        trips = list_trips(pruned, gamma=gamma, budget=options.budget, clock=clock.share(0.5))
        # Pruning chosen for speed, like a cut, can leave a list with no good cover in it.
        thinned = trips.cut or (options.beta is None and math.isfinite(beta))
        return trips.with_trips(*quick_trips(problem, result.stops)) if thinned else trips


def _cover_model(problem: Problem, stops: list[PlannedStop], trips: TripList) -> CoverModel:
    """A trip takes a stop whole, so the students of a stop are alike and share one row."""
    prices = np.array([problem.skip_price[list(stop.riders)].sum() for stop in stops])
    bus_cost = float(problem.buses.price[problem.buses.seats == problem.capacity].min())
    return CoverModel(trips.tree, prices, bus_cost, problem.cost_per_m, problem.max_buses)


def _constructed(problem: Problem, result: PaperResult, clock: Clock) -> PaperResult:
    with clock.step("construction", "Building quick routes"):
        orders, _ = quick_trips(problem, result.stops)
        return replace(result, solution=finish(problem, result.stops, orders))


def _covered(
    problem: Problem, result: PaperResult, options: PaperOptions, clock: Clock, on_draft: _OnDraft
) -> PaperResult:
    trips, network = result.trips, result.network
    assert trips is not None and network is not None
    finished: list[Solution] = []

    def keep(chosen: list[int]) -> Solution:
        orders = [trips.order_of(trip, network) for trip in chosen]
        finished.append(finish(problem, result.stops, orders))
        return min(finished, key=problem.cost)

    def draft(chosen: list[int]) -> None:
        solution, unproved = keep(chosen), Cover(chosen, model.cost(chosen), 0)
        if on_draft is not None:
            on_draft(replace(result, solution=solution, cover=unproved))

    model = _cover_model(problem, result.stops, trips)
    start = list(trips.given)[: problem.max_buses]
    offers_alternate = np.isfinite(problem.alternate_price).any()
    began = clock.share(0.95)
    first_clock = began.share(0.5) if offers_alternate else began
    cheapest = partial(cheapest_cover, start=start, ilp_columns=options.ilp_columns, on_first=draft)
    cover = cheapest(model, first_clock)
    solution = keep(cover.trips)
    if offers_alternate:
        # The cover overprices doors, so a cover of buses alone may be cheaper once finished.
        buses_only = replace(problem, alternate_price=np.full(len(problem.seats), np.inf))
        model = _cover_model(buses_only, result.stops, trips)
        solution = keep(cheapest(model, began).trips)
    return replace(result, solution=solution, cover=cover)
