"""Node compression: the fewest stops, and who boards at each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ssrp_core.base.arrays import Ints
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.set_cover import fewest_columns
from ssrp_core.routing.problem import Problem, Reach


@dataclass(frozen=True)
class PlannedStop:
    """A node of the shareability network. Its time and distance include round trips to doors."""

    site: int
    riders: tuple[int, ...]
    load: int
    service_s: float
    detour_m: float


class Sites(NamedTuple):
    """The riders sent to each chosen site, and whether no fewer sites could do."""

    riders: dict[int, list[int]]
    proved_fewest: bool


def choose_sites(problem: Problem, clock: Clock) -> Sites:
    """The fewest sites within everyone's walk, real or virtual. Each rider takes the nearest."""
    options = Reach.from_rows([_options(problem, rider) for rider in range(len(problem.seats))])
    sites, column = np.unique(options.site, return_inverse=True)
    if not len(sites):
        return Sites({}, True)
    # Of sites that serve the same riders the first is taken, so put the shortest walks first.
    order = np.argsort(np.bincount(column, options.walk_m), kind="stable")
    covers = sparse.csr_array((np.ones(len(column)), column, options.start))
    chosen, proved = fewest_columns(covers[np.diff(options.start) > 0][:, order], clock)

    options = options.where(np.isin(options.site, sites[order[chosen]]))
    riders = defaultdict(list)
    for rider in np.flatnonzero(np.diff(options.start)).tolist():
        riders[int(options.site[options.start[rider]])].append(rider)
    return Sites(dict(riders), proved)


def split_stops(problem: Problem, sites: Sites, max_students: int | None) -> list[PlannedStop]:
    """Stops that each fit N^max, a bus and the ride limit, furthest from school first."""
    most = min(problem.capacity, max_students or problem.capacity)
    stops = [
        s for site, riders in sites.riders.items() for s in _split(problem, site, riders, most)
    ]
    time_s = problem.to_school(sites_of(stops))[1]
    return [stops[i] for i in np.argsort(-time_s, kind="stable")]


def sites_of(stops: Sequence[PlannedStop]) -> Ints:
    """In the stops' order. A site repeats where its stop was split."""
    return np.array([stop.site for stop in stops], np.int64)


def _options(problem: Problem, rider: int) -> tuple[Ints, np.ndarray]:
    """Of a place's headings only the first is offered, which is the quickest to school."""
    (sites, walks), (virtual, virtual_walks) = problem.reach.row(rider), problem.virtual.row(rider)
    sites, walks = np.concatenate([sites, virtual]), np.concatenate([walks, virtual_walks])
    places = sites if problem.place is None else problem.place[sites]
    first = np.sort(np.unique(places, return_index=True)[1])
    return sites[first], walks[first]


def _split(problem: Problem, site: int, riders: list[int], most: int) -> Iterator[PlannedStop]:
    """Fill one part after another, so that the last is as small as it can be."""
    door_of = {r: int(problem.reach.row(r)[0][0]) for r in riders if problem.door[r]}
    places = np.array([site, *sorted(set(door_of.values()) - {site}), problem.school])
    index = {place: i for i, place in enumerate(places[:-1].tolist())}
    distance_m, time_s = (m.astype(float) for m in problem.travel.between(places, places))
    if problem.place is not None and len(places) > 2:
        # A finished route passes a door on its way and does not turn back there, so the round
        # trip counts as twice the shorter of its halves, with any heading at the stop.
        offered = np.concatenate([[site], *(problem.virtual.row(rider)[0] for rider in door_of)])
        ways = np.unique(offered[problem.place[offered] == problem.place[site]])
        out, back = (problem.travel.between(*ends) for ends in ((ways, places), (places, ways)))
        for matrix, there, here in zip((distance_m, time_s), out, back, strict=True):
            half = np.minimum(there.min(axis=0), here.min(axis=1))[1:-1]
            matrix[0, 1:-1] = matrix[1:-1, 0] = half

    def stop_for(part: list[int]) -> tuple[PlannedStop, float]:
        calls = sorted({index[door_of.get(rider, site)] for rider in part})
        at = calls[0] if len(calls) == 1 else 0  # a lone door needs no stop but itself
        doors = [call for call in calls if call != at]
        round_trips_s = time_s[at, doors] + time_s[doors, at] + problem.dwell_stop_s
        service_s = problem.dwell_s(part) + float(round_trips_s.sum())
        detour_m = float((distance_m[at, doors] + distance_m[doors, at]).sum())
        stop = PlannedStop(int(places[at]), tuple(part), problem.load(part), service_s, detour_m)
        return stop, service_s + time_s[at, -1]

    part: list[int] = []
    for rider in sorted(riders, key=lambda rider: door_of.get(rider, -1)):
        grown, ride_s = stop_for([*part, rider])
        if part and (grown.load > most or ride_s > problem.max_ride_s):
            yield stop_for(part)[0]
            part = []
        part.append(rider)
    yield stop_for(part)[0]
