"""The trip list: every γ-quasi-clique of stops that one bus can serve, up to a budget."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets
from ssrp_core.base.jit import cores, kernel
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.path_tsp import cheapest_insertion
from ssrp_core.routing.paper.shareability import Network

_CHUNKS_A_CORE = 8
_SHARING_ROUNDS = 3


class Tree(NamedTuple):
    """Trips in depth-first order. Each is its parent and one more stop, so it takes 12 bytes."""

    parent: Ints
    stop: Ints
    size: Ints
    distance_m: Floats  # infinite for a mere step towards a trip

    @classmethod
    def empty(cls, count: int) -> "Tree":
        """Room for so many trips, not yet filled in."""
        return cls(*(np.empty(count, kind) for kind in (np.int32, np.int16, np.int16, np.float32)))

    @classmethod
    def of(cls, trips: Sequence[Sequence[int]], distances_m: Sequence[float]) -> "Tree":
        """Trips that share no stops with a parent: each is a chain of its own."""
        ends = offsets([len(trip) for trip in trips])
        tree = cls.empty(ends[-1])
        tree.stop[:] = [stop for trip in trips for stop in trip]
        tree.size[:] = np.arange(ends[-1]) - np.repeat(ends[:-1], np.diff(ends)) + 1
        tree.parent[:] = np.where(tree.size == 1, -1, np.arange(ends[-1]) - 1)
        tree.distance_m[:] = np.inf
        tree.distance_m[ends[1:] - 1] = distances_m
        return tree

    def stops_of(self, trip: int) -> list[int]:
        """In the order that they were added."""
        stops = []
        while trip >= 0:
            stops.append(int(self.stop[trip]))
            trip = self.parent[trip]
        return stops[::-1]


@dataclass(frozen=True)
class TripList:
    """The trips to cover with. `by_size` counts those listed, from one stop up."""

    tree: Tree
    cut: bool  # by the budget in trips or in time
    by_size: tuple[int, ...]
    given: dict[int, list[int]] = field(default_factory=dict)  # trips that came with their order

    def with_trips(self, orders: list[list[int]], distances_m: list[float]) -> "TripList":
        """With these trips at the end, each keeping the driving order that it came in."""
        last = len(self.tree.stop) + offsets([len(order) for order in orders])[1:] - 1
        added = Tree.of(orders, distances_m)
        added.parent[added.parent >= 0] += len(self.tree.parent)
        tree = Tree(*map(np.concatenate, zip(self.tree, added, strict=True)))
        return TripList(tree, self.cut, self.by_size, dict(zip(last.tolist(), orders, strict=True)))

    def order_of(self, trip: int, network: Network) -> list[int]:
        """A trip's stops in driving order, found by making its insertions again."""
        if trip in self.given:
            return self.given[trip]
        order: list[int] = []
        for stop in self.tree.stops_of(trip):
            position, _ = cheapest_insertion(network.time_s, np.array(order, int), len(order), stop)
            order.insert(position, stop)
        return order


def count_trips(network: Network, *, gamma: float, most: int, clock: Clock) -> int:
    """How many trips there are, or some number above `most`."""
    seeds = _seeds(network, gamma)
    counts = _Grower(network, gamma, seeds, clock).count(np.full(len(seeds), most + 1), most)
    return most + 1 if clock.expired() else int(counts.sum())


def list_trips(network: Network, *, gamma: float, budget: int, clock: Clock) -> TripList:
    """The paper's Algorithms 1 to 3. Past the budget, each first pair gets a fair share."""
    seeds = _seeds(network, gamma)
    counting = clock.share(0.5)
    grower = _Grower(network, gamma, seeds, counting)
    counts = grower.count(np.full(len(seeds), budget + 1), budget)
    cut = counts.sum() > budget or counting.expired()
    if counts.sum() > budget:
        counts = _share_out(grower, budget)
    counts[seeds[:, 1] < 0] = 1  # every stop can have a bus of its own, whatever the budget
    # Writing repeats part of the counting, so it needs no deadline of its own.
    tree = _Grower(network, gamma, seeds, Clock(cancel=clock.cancel)).write(counts)
    return TripList(tree, bool(cut), tuple(np.bincount(tree.size)[1:].tolist()))


def _share_out(grower: "_Grower", budget: int) -> Ints:
    counts = (grower.seeds[:, 1] < 0).astype(np.int64)
    wants_more = counts == 0
    for _ in range(_SHARING_ROUNDS):
        extra = (budget - counts.sum()) // max(1, wants_more.sum())
        if extra <= 0 or grower.clock.expired():
            break
        quota = np.where(wants_more, counts + extra, 0)
        counts = np.maximum(counts, grower.count(quota, budget))
        wants_more &= counts == quota
    return counts


def _seeds(network: Network, gamma: float) -> Ints:
    """Rows of (first stop, second stop), each stop's own trip (second -1) before its pairs."""
    pairs = np.triu(network.edges | (gamma >= 1), k=1)
    first, second = np.nonzero(np.column_stack([np.ones(len(pairs), bool), pairs]))
    return np.column_stack([first, second - 1])


@dataclass
class _Grower:
    """Grows the trips of many seeds on every core."""

    network: Network
    gamma: float
    seeds: Ints
    clock: Clock

    def count(self, quota: Ints, most: int) -> Ints:
        return self._run(quota, most, Tree.empty(0), np.zeros(len(quota) + 1, np.int64))

    def write(self, counts: Ints) -> Tree:
        start = offsets(counts)
        tree = Tree.empty(start[-1])
        self._run(counts, start[-1], tree, start)
        alone = self.seeds[:, 1] < 0
        pairs = ~alone & (counts > 0)
        tree.parent[start[:-1][pairs]] = start[:-1][alone][self.seeds[pairs, 0]]
        return tree

    def _run(self, quota: Ints, most: int, tree: Tree, start: Ints) -> Ints:
        counts, halt = np.zeros(len(quota), np.int64), np.zeros(1, bool)
        chunks, gamma = _CHUNKS_A_CORE * cores(), float(self.gamma)
        job = self.network, gamma, self.seeds, quota, int(most), tree, start, counts, halt
        with ThreadPoolExecutor(cores()) as pool:
            running = [pool.submit(_grow_seeds, *job, first, chunks) for first in range(chunks)]
            try:
                while wait(running, timeout=0.01).not_done and not self.clock.expired():
                    pass
            finally:
                halt[0] = True
        for chunk in running:
            chunk.result()
        return counts


@kernel
def _grow_seeds(
    network: Network,
    gamma: float,
    seeds: Ints,
    quota: Ints,
    most: int,
    tree: Tree,
    start: Ints,
    counts: Ints,
    halt: Flags,
    first_seed: int,
    stride: int,
) -> None:
    """Count the trips that begin with each seed, and write them if the tree has room."""
    edges, distance_m, time_s = network.edges, network.distance_m, network.time_s
    stops = len(network.load)
    deepest = min(stops, network.capacity) + 1
    # Row k of each of these describes the trip of k stops that is being grown.
    orders = np.zeros((deepest + 1, deepest + 1), np.int64)
    added, load, row = np.zeros((3, deepest + 1), np.int64)
    ride_s, length_m = np.zeros((2, deepest + 1))
    row[0], total, checked = -1, 0, 0

    for seed in range(first_seed, len(seeds), stride):
        fixed = 1 if seeds[seed, 1] < 0 else 2
        size, stop, found = 0, seeds[seed, 0], 0
        while found < quota[seed] and not halt[0]:
            if stop == stops or (size < fixed and stop != seeds[seed, size]):
                if size <= fixed:
                    break
                stop, size = added[size] + 1, size - 1
                continue
            missing = 0
            fits = load[size] + network.load[stop] <= network.capacity
            for member in range(1, size + 1 if fits else 0):
                missing += not edges[stop, added[member]]
            if not fits or missing > gamma * size + 1e-9:
                stop += 1
                continue
            position, added_s = cheapest_insertion(time_s, orders[size], size, stop)
            new_ride_s = ride_s[size] + added_s + network.service_s[stop]
            if size and new_ride_s > network.max_ride_s:
                stop += 1
                continue

            after = orders[size, position] if position < size else stops
            added_m = distance_m[stop, after] + network.detour_m[stop]
            if position:
                before = orders[size, position - 1]
                added_m += distance_m[before, stop] - distance_m[before, after]
            for i in range(size):
                orders[size + 1, i + (i >= position)] = orders[size, i]
            size += 1
            orders[size, position] = added[size] = stop
            load[size] = load[size - 1] + network.load[stop]
            ride_s[size], length_m[size] = new_ride_s, length_m[size - 1] + added_m
            if size >= fixed:
                row[size] = at = start[seed] + found
                found += 1
                if len(tree.stop):
                    tree.parent[at], tree.stop[at], tree.size[at] = row[size - 1], stop, size
                    tree.distance_m[at] = length_m[size] + network.from_depot_m[orders[size, 0]]
                if fixed == 1:
                    break
            stop = seeds[seed, 1] if size < fixed else stop + 1
        counts[seed] = found
        total += found
        if total > checked + most // 64:
            checked = total
            if counts.sum() > most:
                halt[0] = True
