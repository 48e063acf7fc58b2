"""What the solver is given, and what it gives back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets, runs
from ssrp_core.routing.anchor import Anchor
from ssrp_core.routing.buses import UNLIMITED, BusTypes


class Travel(Protocol):
    """Drives between sites: places for a bus to stop, perhaps each with a heading."""

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds from each origin to each destination."""


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Travel that is known in full, as in a benchmark file."""

    distance_m: Floats
    time_s: Floats

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds, with a row for each origin."""
        cells = np.ix_(origins, destinations)
        return self.distance_m[cells], self.time_s[cells]


class Reach(NamedTuple):
    """For each rider, some sites and the walk to each, nearest first."""

    start: Ints
    site: Ints
    walk_m: Floats

    @classmethod
    def from_rows(cls, rows: Sequence[tuple[Ints, Floats]]) -> "Reach":
        """From each rider's sites and walks, which must already be nearest first."""
        return cls(
            offsets([len(sites) for sites, _ in rows]),
            np.concatenate([np.empty(0, np.int64), *(sites for sites, _ in rows)]).astype(np.int64),
            np.concatenate([np.empty(0), *(walks for _, walks in rows)]),
        )

    def row(self, rider: int) -> tuple[Ints, Floats]:
        """One rider's sites and the metres to each; empty if there are none."""
        span = slice(self.start[rider], self.start[rider + 1])
        return self.site[span], self.walk_m[span]

    def riders(self) -> Ints:
        """The rider of each entry."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def of_riders(self, riders: Ints) -> "Reach":
        """Only these riders, numbered from 0."""
        counts = np.diff(self.start)[riders]
        entries = runs(self.start[riders], counts)
        return Reach(offsets(counts), self.site[entries], self.walk_m[entries])

    def where(self, keep: Flags) -> "Reach":
        """Only these entries."""
        return Reach(offsets(keep)[self.start], self.site[keep], self.walk_m[keep])

    def key(self) -> tuple[bytes, ...]:
        """Equal for equal contents, which arrays themselves cannot be asked."""
        return tuple(array.tobytes() for array in self)


class Visit(NamedTuple):
    """One call of a bus, and who boards there."""

    site: int
    riders: tuple[int, ...]


Tour = tuple[Visit, ...]
Solution = tuple[Tour, ...]  # a rider on no tour takes the alternate mode, or is unserved


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """One school. A rider is one student, or a household that stays together.

    From every site in a rider's reach, a bus carrying that rider alone is within the limits.
    """

    travel: Travel
    school: int
    seats: Ints  # that each rider takes
    reach: Reach  # where each rider may board; a door rider's are all at the door
    door: Flags
    virtual: Reach  # the stops that a door rider may be planned with
    alternate_price: Floats  # for each rider; infinite where none is offered
    capacity: int  # of the largest bus
    max_ride_s: float
    dwell_stop_s: float = 0.0
    dwell_student_s: float = 0.0
    bus_cost: float = 0.0  # of the cheapest bus
    cost_per_m: float = 1.0
    walk_cost_per_m: float = 0.0  # for each student; it steers the search, and nobody pays it
    shared_stops: bool = True  # whether several buses may stop at one site
    max_buses: int | None = None
    depot: int | None = None  # without one, a bus starts at its first stop
    place: Ints | None = None  # by site; a reach lists a place's headings quickest to school first
    fleet: BusTypes | None = None  # without one, buses are alike and have a place for every chair
    wheelchairs: Ints | None = None  # by rider
    dwell_chair_s: float = 0.0  # on top of a student's dwell
    anchor: Anchor | None = None  # with it, walking needs a price, however small

    @cached_property
    def chairs(self) -> Ints:
        """The wheelchair places that each rider takes; zeros if none were given."""
        return np.zeros_like(self.seats) if self.wheelchairs is None else self.wheelchairs

    @cached_property
    def buses(self) -> BusTypes:
        """The fleet, or without one, a single type with no limit on its number."""
        one_type = self.capacity, self.capacity, self.bus_cost, UNLIMITED
        return self.fleet or BusTypes(*(np.array([n]) for n in one_type))

    @cached_property
    def unserved_price(self) -> float:
        """For each seat: more than serving it could cost, so that it is the last resort."""
        sites = np.unique(self.reach.site)
        solo_m = self.from_depot_m(sites) + self.to_school(sites)[0]
        offered = self.alternate_price[np.isfinite(self.alternate_price)]
        solo = float(self.buses.price.max()) + self.cost_per_m * float(solo_m.max(initial=0)) + 1
        solo += self.walk_cost_per_m * float(self.reach.walk_m.max(initial=0))
        solo += 3 * self.anchor.price if self.anchor else 0
        # With few buses, a seat can be freed only by a longer tour or by dear alternate rides.
        plenty = self.max_buses is None and self.buses.available.min() == UNLIMITED
        return 2 * solo if plenty else 20 * solo + float(offered.sum())

    @cached_property
    def skip_price(self) -> Floats:
        """What it costs to leave each rider off the buses."""
        offered = np.isfinite(self.alternate_price)
        prices = np.where(offered, self.alternate_price, self.unserved_price * self.seats)
        if self.anchor is not None:  # they would lose both their stop and their bus
            prices += 2 * self.anchor.price * self.seats * (self.anchor.run >= 0)
        return prices

    def places_of(self, sites: Ints) -> Ints:
        """The sites without their headings."""
        return sites if self.place is None else self.place[sites]

    def to_school(self, sites: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds of the direct drive from each site."""
        return drives_to(self.travel, self.school, sites)

    def from_depot_m(self, sites: Ints) -> Floats:
        """To each site; zeros without a depot."""
        if self.depot is None:
            return np.zeros(len(sites))
        return self.travel.between(np.array([self.depot]), sites)[0].ravel().astype(float)

    def dwell_s(self, riders: Iterable[int]) -> float:
        """How long a bus stands at a stop where these riders board."""
        return self.dwell_stop_s + float(self.boarding_s[list(riders)].sum())

    @cached_property
    def boarding_s(self) -> Floats:
        """What each rider adds to a stop's dwell."""
        return self.dwell_student_s * self.seats + self.dwell_chair_s * self.chairs

    def load(self, riders: Iterable[int]) -> int:
        """In seats, of which a household takes several."""
        return int(self.seats[list(riders)].sum())

    def measure(self, tour: Tour) -> tuple[float, float]:
        """The metres driven and the seconds of the longest ride."""
        sites = np.array([*(visit.site for visit in tour), self.school])
        distance_m, time_s = self.travel.between(sites[:-1], sites[1:])
        return (
            float(distance_m.trace(dtype=float) + self.from_depot_m(sites[:1])[0]),
            float(time_s.trace(dtype=float)) + sum(self.dwell_s(visit.riders) for visit in tour),
        )

    def tour_cost(self, tour: Tour) -> float:
        """On the cheapest type of bus, with the charges for walking and for change."""
        cost = self.bus_cost + self.cost_per_m * self.measure(tour)[0]
        cost += self.walk_cost_per_m and self.walk_cost_per_m * self.walked_m(tour)
        return cost + (self._change_cost(tour, self.anchor) if self.anchor else 0)

    def _change_cost(self, tour: Tour, anchor: Anchor) -> float:
        sites = np.array([*(visit.site for visit in tour), self.school])
        legs_s = self.travel.between(sites[:-1], sites[1:])[1].diagonal().astype(float)
        legs_s += [self.dwell_s(visit.riders) for visit in tour]
        at = np.repeat(np.arange(len(tour)), [len(visit.riders) for visit in tour])
        riders, rides_s = np.array(riders_of(tour)), np.cumsum(legs_s[::-1])[::-1]
        return anchor.cost(riders, self.seats[riders], self.places_of(sites[at]), rides_s[at])

    def walked_m(self, tour: Tour) -> float:
        """By all of a tour's students together."""
        total_m = 0.0
        for site, riders in tour:
            for rider in riders:
                sites, walks_m = self.reach.row(rider)
                total_m += float(self.seats[rider] * walks_m[sites == site][0])
        return total_m

    def of_riders(self, riders: Ints) -> "Problem":
        """The same school with only these riders, numbered from 0."""
        return replace(
            self,
            seats=self.seats[riders],
            reach=self.reach.of_riders(riders),
            door=self.door[riders],
            virtual=self.virtual.of_riders(riders),
            alternate_price=self.alternate_price[riders],
            wheelchairs=self.chairs[riders],
            anchor=self.anchor and self.anchor.of_riders(riders),
        )

    def left_off(self, solution: Solution) -> Flags:
        """By rider: whether on no tour."""
        left = np.ones(len(self.seats), bool)
        left[[rider for tour in solution for rider in riders_of(tour)]] = False
        return left

    def cost(self, solution: Solution) -> float:
        """What the solver minimises: tours, dearer types of bus, and riders left off."""
        skipped = float(self.skip_price[self.left_off(solution)].sum())
        return skipped + sum(self.tour_cost(tour) for tour in solution) + self._surcharge(solution)

    def needs(self, solution: Solution) -> tuple[list[int], list[int]]:
        """The seats and the wheelchair places that each tour takes."""
        aboard = [riders_of(tour) for tour in solution]
        return list(map(self.load, aboard)), [int(self.chairs[riders].sum()) for riders in aboard]

    def _surcharge(self, solution: Solution) -> float:
        """What the buses cost beyond the cheapest type; infinite if the fleet cannot run them."""
        if self.fleet is None:
            return 0.0
        return self.fleet.price_of(*self.needs(solution)) - self.bus_cost * len(solution)

    def in_time(self, tour: Tour) -> bool:
        """Whether the longest ride is within the limit, as that of an empty tour is."""
        return not tour or self.measure(tour)[1] <= self.max_ride_s + 1e-6

    def allows(self, solution: Solution) -> bool:
        """Whether the tours keep to the fleet and to the ride limit."""
        return (
            (self.max_buses is None or len(solution) <= self.max_buses)
            and self.buses.price_of(*self.needs(solution)) < np.inf
            and all(map(self.in_time, solution))
        )


def riders_of(tour: Tour) -> list[int]:
    """In boarding order."""
    return [rider for visit in tour for rider in visit.riders]


def renumbered(solution: Solution, number: Mapping[int, int] | Sequence[int]) -> Solution:
    """The same tours, with each rider `r` called `number[r]`."""
    return tuple(
        tuple(Visit(site, tuple(number[rider] for rider in riders)) for site, riders in tour)
        for tour in solution
    )


def drives_to(travel: Travel, destination: int, origins: Ints) -> tuple[Floats, Floats]:
    """Metres and seconds from each origin, as flat arrays."""
    distance_m, time_s = travel.between(origins, np.array([destination]))
    return distance_m[:, 0].astype(float), time_s[:, 0].astype(float)
