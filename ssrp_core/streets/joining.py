"""Which street a home, a school or a stop joins: one that can be reached from its door."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.streets.network import Streets
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.roads import Roads, SafeRoads

# How much nearer than a bus's own public street another way must be, for a place to join it.
_SERVICE_M, _ON_FOOT_M, _PATH_M, _CUT_OFF_M, _UNLIKELY_M = 25.0, 30.0, 50.0, 150.0, 10.0
_OUTSIDE_THE_GROUNDS_M, _OVER_A_FENCE_M = 60.0, 250.0
_RADII_M, _MOST_TRIED, _EXACT_M = (40.0, 120.0, 400.0, 1700.0), 60, 0.05
_MEDIAN_M = 25.0  # between the middles of a road's two sides: too little for a house
Price = Callable[[Any], Floats]  # of each straight leg from a door to a street


class Joins(NamedTuple):
    """For each place, the point to put on a street, that street, and whether it is walled off."""

    xy: Floats
    segment: Ints
    walled: Flags


def in_median(streets: Streets, hard: Flags, joins: Joins, to_door_xy: Floats) -> Flags:
    """The places between the two sides of a divided road, where geocoders often put a home."""
    divided = hard & (streets.forward != streets.backward)
    offset_m = np.hypot(*to_door_xy.T)
    tried = np.flatnonzero(divided[joins.segment] & (offset_m > _EXACT_M) & (offset_m < _MEDIAN_M))
    onward = to_door_xy[tried] * (_MEDIAN_M / offset_m[tried, None] - 1)
    rays = shapely.linestrings(np.stack([joins.xy[tried], joins.xy[tried] + onward], axis=1))
    ray, segment = streets.lines.sindex.query(rays, predicate="intersects")
    own = joins.segment[tried[ray]]
    twin = divided[segment] & (segment != own) & (streets.name[segment] == streets.name[own])
    return np.isin(np.arange(len(offset_m)), tried[ray[twin]])


class Joiner:
    """By the plain reading, every place joins the nearest public street that a bus drives."""

    def __init__(self, roads: Roads) -> None:
        self._streets = roads.streets

    def homes(self, xy: Floats) -> Joins:
        """A home may join a way that only a child can use."""
        frontages = self._streets.frontages
        nearest = frontages.sindex.nearest(shapely.points(xy), return_all=False)[1]
        return Joins(xy, frontages.index.to_numpy()[nearest], np.zeros(len(xy), bool))

    def stops(self, xy: Floats) -> Joins:
        """A stop that a person chose joins the street that it is on, safe or not."""
        return self.homes(xy)

    def school(self, xy: Floats) -> Joins:
        """By its entrance."""
        return self.homes(xy)


class SafeJoiner(Joiner):
    """Never across a motor road, a fast road, a railway, a river or a `no_walk` rule."""

    def __init__(self, roads: SafeRoads, rules: Restrictions, fast_m_s: float) -> None:
        super().__init__(roads)
        self._roads, self._facts, self._rules, self._fast_m_s = roads, roads.facts, rules, fast_m_s
        self._lines = roads.streets.lines.to_numpy()

    def homes(self, xy: Floats) -> Joins:
        streets, facts, road = self._streets, self._facts, self._facts.road
        on_foot, drivable = self._roads.on_foot(False), self._roads.drivable
        links = np.ones(on_foot.sum()), (streets.tail[on_foot], streets.head[on_foot])
        part = connected_components(
            csr_array(links, shape=(len(facts.node_xy),) * 2), directed=False
        )[1]
        joined = on_foot & np.isin(part[streets.tail], part[self._roads.connected])
        public = facts.street & ~facts.service
        extra_m = np.select(
            [drivable & public, drivable, joined & facts.street, joined, on_foot & public],
            [0, _SERVICE_M, _ON_FOOT_M, _PATH_M, _CUT_OFF_M],
            np.inf,
        )
        extra_m[road.motor_road | road.ramp | facts.off_the_ground] = np.inf
        return self._best(xy, extra_m + _UNLIKELY_M * road.roundabout, self.wall_price)

    def stops(self, xy: Floats) -> Joins:
        facts, drivable = self._facts, self._roads.drivable
        extra_m = _SERVICE_M * facts.service + _UNLIKELY_M * (facts.no_stopping | ~drivable)
        return self._best(xy, np.where(drivable | self._streets.drivable, extra_m, np.inf), None)

    def school(self, xy: Floats) -> Joins:
        roads, facts, streets = self._roads, self._facts, self._streets
        usable = roads.drivable & ~facts.no_stopping
        extra_m = np.where(usable, _SERVICE_M * (facts.service & ~roads.own), np.inf)
        if roads.entrance is not None:
            return self._best(streets.project(np.array([roads.entrance])), extra_m, None)
        if roads.grounds is not None:
            inside = streets.lines.sindex.query(roads.grounds, predicate="intersects")
            gates = streets.features("entrance")
            gates = gates[shapely.dwithin(gates, roads.grounds.boundary, _UNLIKELY_M)]
            if len(inside := inside[usable[inside] & facts.service[inside]]):
                extra_m += _OUTSIDE_THE_GROUNDS_M * ~np.isin(np.arange(len(usable)), inside)
            elif len(gates):
                found = self._best(shapely.get_coordinates(gates), extra_m, self.wall_price)
                best = (
                    shapely.distance(gates, self._lines[found.segment]) + 1e6 * found.walled
                ).argmin()
                return Joins(*(column[best : best + 1] for column in found))
        fences = shapely.STRtree(streets.features("fence"))

        def price(legs: Any) -> Floats:
            fenced = np.isin(np.arange(len(legs)), fences.query(legs, "crosses")[0])
            return np.asarray(self.wall_price(legs) + _OVER_A_FENCE_M * fenced)

        return self._best(xy, extra_m, price)

    def wall_price(self, legs: Any) -> Floats:
        """Infinite for each leg, from a door to its street, that crosses what no child may."""
        length_m, price = shapely.length(legs), np.zeros(len(legs))
        door = shapely.get_point(legs, 0)
        short = shapely.shortest_line(
            door, shapely.line_interpolate_point(legs, np.maximum(0, length_m - 0.6))
        )
        crossed = self._walls.query(short, "intersects")[0]
        price[crossed[length_m[crossed] > 1]] = np.inf
        return np.where(self._rules.crossed_on_foot(legs), np.inf, price)

    @cached_property
    def _walls(self) -> Any:
        road, streets = self._facts.road, self._streets
        walls = (
            (road.motor_road | road.ramp | (road.traffic_m_s >= self._fast_m_s))
            & ~road.tunnel
            & ~road.bridge
        )
        others = streets.features("railway"), streets.features("river")
        return shapely.STRtree(np.concatenate([self._lines[walls], *others]))

    def _best(self, xy: Floats, extra_m: Floats, price: Price | None) -> Joins:
        """The least of distance, `extra_m` by segment and `price`. A point on a line takes it."""
        points, chosen = shapely.points(xy), np.full(len(xy), -1)
        if not np.isfinite(extra_m).any():
            return super().homes(xy)
        for radius_m in _RADII_M:
            todo = np.flatnonzero(chosen < 0)
            which, segment = self._streets.lines.sindex.query(
                points[todo], predicate="dwithin", distance=radius_m
            )
            usable = np.isfinite(extra_m[segment])
            which, segment = todo[which[usable]], segment[usable]
            away_m = shapely.distance(points[which], self._lines[segment])
            score = away_m + extra_m[segment] * np.where(away_m > _EXACT_M, 1, 1e-4)
            order = np.lexsort([segment, score, which])
            order = order[score[order] <= radius_m]
            order = order[
                np.arange(len(order)) - np.searchsorted(which[order], which[order]) < _MOST_TRIED
            ]
            which, segment, score = which[order], segment[order], score[order]
            if price is not None:
                score = score + price(shapely.shortest_line(points[which], self._lines[segment]))
            order = np.lexsort([score, which])
            order = order[score[order] <= radius_m]
            found, first = np.unique(which[order], return_index=True)
            chosen[found] = segment[order[first]]
        walled = np.zeros(len(xy), bool)
        if len(rest := np.flatnonzero(chosen < 0)):
            usable = np.flatnonzero(np.isfinite(extra_m))
            chosen[rest] = usable[shapely.STRtree(self._lines[usable]).nearest(points[rest])]
            if price is not None:
                walled[rest] = np.isinf(
                    price(shapely.shortest_line(points[rest], self._lines[chosen[rest]]))
                )
        return Joins(xy, chosen, walled)
