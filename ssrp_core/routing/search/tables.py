"""A problem as dense tables, over a bounded number of sites."""

from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets
from ssrp_core.base.jit import inline_kernel, kernel
from ssrp_core.routing.anchor import Anchor
from ssrp_core.routing.buses import BusTypes
from ssrp_core.routing.problem import Problem, Reach

_ORDERS_OF_A_KIND = 4
_BLOCK = 32
_LEAST_COST_PER_M = 1e-7  # with free driving, shorter routes still break ties


class Tables(NamedTuple):
    """Sites are numbered from 0. The school and the buses' starting point come last."""

    site_id: Ints  # in the problem
    school: int
    start: int
    drive_cost: Floats
    drive_cost_into: Floats  # the transpose, so that both directions are read along a row
    time_s: Floats
    time_into_s: Floats
    seats: Ints
    skip_price: Floats
    has_alternate: Flags
    any_alternate: bool
    # By rider and site; infinite out of range. Leaving today's stop counts as the walk that costs
    # as much, so that a rider boards where it is cheapest.
    walk_m: Floats
    reach_start: Ints
    reach_site: Ints
    near_start: Ints
    near_rider: Ints  # for each site, who can walk to it
    least_cost_to: Floats  # by rider and site: from that site to any in the rider's range
    least_cost_from: Floats
    least_s_to: Floats
    least_s_from: Floats
    orders: Ints  # in which to insert riders
    chairs: Ints
    capacity: int  # of the largest bus
    type_seats: Ints
    type_chairs: Ints
    type_surcharge: Floats  # over `bus_cost`
    type_available: Ints
    max_ride_s: float
    dwell_stop_s: float
    dwell_student_s: float
    dwell_chair_s: float
    bus_cost: float
    walk_cost_per_m: float
    shared_stops: bool
    change_price: float
    old_run: Ints  # by rider, as in an `Anchor`
    old_ride_s: Floats

    def fleet(self) -> BusTypes:
        """The types of bus, each priced at its surcharge alone."""
        return BusTypes(self.type_seats, self.type_chairs, self.type_surcharge, self.type_available)


def build_tables(problem: Problem, reach: Reach, seed: int) -> Tables:
    """`reach` is the problem's, or a part of it."""
    random = np.random.default_rng(seed)
    site_id, site = np.unique(reach.site, return_inverse=True)
    size, riders = len(site_id), len(problem.seats)
    places = np.append(site_id, [problem.school, problem.school])
    drive_cost, time_s = (
        m.astype(np.float32, "C", copy=False) for m in problem.travel.between(places, places)
    )
    drive_cost[-1, :-2], drive_cost[-1, -2:], time_s[-1] = problem.from_depot_m(site_id), 0, 0
    drive_cost *= max(problem.cost_per_m, _LEAST_COST_PER_M)
    drive_cost_into, time_into_s = _transposed(drive_cost), _transposed(time_s)

    rider = reach.riders()
    walk_m = np.full((riders, size), np.inf, np.float32)
    walk_m[rider, site] = reach.walk_m
    none = np.full(riders, -1)
    anchor = problem.anchor or Anchor(0.0, none, none, np.zeros(riders))
    if anchor.price:
        away = (anchor.run[rider] >= 0) & (anchor.place[rider] != problem.places_of(reach.site))
        walk_m[rider[away], site[away]] += anchor.price / problem.walk_cost_per_m
    to_school = drive_cost[site[reach.start[:-1]], size].astype(float)
    choices = np.diff(reach.start)
    keys = -to_school, to_school, choices, choices / (to_school + 1e-9), -problem.seats
    orders = [
        np.argsort(key * random.uniform(1, 1.3, riders))
        for key in keys
        for _ in range(_ORDERS_OF_A_KIND)
    ]
    return Tables(
        site_id=site_id,
        school=size,
        start=size + 1,
        drive_cost=drive_cost,
        drive_cost_into=drive_cost_into,
        time_s=time_s,
        time_into_s=time_into_s,
        seats=problem.seats.astype(np.int64),
        skip_price=problem.skip_price.astype(float),
        has_alternate=np.isfinite(problem.alternate_price),
        any_alternate=bool(np.isfinite(problem.alternate_price).any()),
        walk_m=walk_m,
        reach_start=reach.start,
        reach_site=site[np.lexsort([site, rider])],
        near_start=offsets(np.bincount(site, minlength=size)),
        near_rider=rider[np.argsort(site, kind="stable")],
        least_cost_to=_least_of_rows(drive_cost_into, reach.start, site),
        least_cost_from=_least_of_rows(drive_cost, reach.start, site),
        least_s_to=_least_of_rows(time_into_s, reach.start, site),
        least_s_from=_least_of_rows(time_s, reach.start, site),
        orders=np.array(orders),
        chairs=problem.chairs.astype(np.int64),
        capacity=int(problem.capacity),
        type_seats=problem.buses.seats.astype(np.int64),
        type_chairs=problem.buses.chairs.astype(np.int64),
        type_surcharge=problem.buses.price.astype(float) - problem.bus_cost,
        type_available=problem.buses.available.astype(np.int64),
        max_ride_s=float(problem.max_ride_s),
        dwell_stop_s=float(problem.dwell_stop_s),
        dwell_student_s=float(problem.dwell_student_s),
        dwell_chair_s=float(problem.dwell_chair_s),
        bus_cost=float(problem.bus_cost),
        walk_cost_per_m=float(problem.walk_cost_per_m),
        shared_stops=bool(problem.shared_stops),
        change_price=float(anchor.price),
        old_run=anchor.run.astype(np.int64),
        old_ride_s=anchor.ride_s.astype(float),
    )


def by_time(tables: Tables) -> Tables:
    """The same problem, in which a route costs its seconds of driving and nothing else does."""
    return tables._replace(
        drive_cost=tables.time_s,
        drive_cost_into=tables.time_into_s,
        least_cost_to=tables.least_s_to,
        least_cost_from=tables.least_s_from,
        skip_price=2.0 * tables.max_ride_s * tables.seats + 1000,
        bus_cost=0.0,
        walk_cost_per_m=0.0,
        change_price=0.0,
    )


@kernel
def _transposed(matrix: Floats) -> Floats:
    """A block at a time, which is several times quicker than numpy on a large one."""
    size, turned = len(matrix), np.empty_like(matrix)
    for top in range(0, size, _BLOCK):
        for left in range(0, size, _BLOCK):
            for row in range(top, min(size, top + _BLOCK)):
                for column in range(left, min(size, left + _BLOCK)):
                    turned[row, column] = matrix[column, row]
    return turned


@kernel
def _least_of_rows(matrix: Floats, start: Ints, rows: Ints) -> Floats:
    least = np.empty((len(start) - 1, matrix.shape[1]), np.float32)
    for rider in range(len(least)):
        out = least[rider]
        out.fill(np.inf)
        for row in rows[start[rider] : start[rider + 1]]:
            values = matrix[row]
            for column in range(len(out)):
                out[column] = values[column] if values[column] < out[column] else out[column]
    return least


@inline_kernel
def detour(matrix: Floats, before: int, site: int, after: int) -> float:
    """What calling at a site adds between two others, summed in 64 bits."""
    return float(np.float64(matrix[before, site]) + matrix[site, after] - matrix[before, after])


@inline_kernel
def boarding_s(tables: Tables, rider: int) -> float:
    """What a rider adds to a stop's dwell, wheelchairs included."""
    seats, chairs = tables.seats[rider], tables.chairs[rider]
    return float(seats * tables.dwell_student_s + chairs * tables.dwell_chair_s)
