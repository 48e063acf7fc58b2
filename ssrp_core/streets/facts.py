"""What the tags of a whole map mean, as arrays. Each distinct set of tags is read once."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.streets.meaning.access import SHUT, Hours, Passage
from ssrp_core.streets.meaning.bus import BusSize, bus_passage, bus_through_node
from ssrp_core.streets.meaning.foot import foot_passage, foot_through_node
from ssrp_core.streets.meaning.road import Road, is_crossing_way, node_of, road_of
from ssrp_core.streets.network import Streets
from ssrp_core.streets.tags import CAR_MPH, Tags, values

CLEAR_OF_RAILS_M = 61.0  # 200 ft
NO_STOPPING = "motor_road", "tunnel", "ramp", "roundabout", "bridge"  # fields of a `Road`
_kept: "WeakKeyDictionary[Streets, Facts]" = WeakKeyDictionary()


def facts_of(streets: Streets) -> "Facts":
    """Kept for as long as the streets are."""
    if streets not in _kept:
        _kept[streets] = Facts(streets)
    return _kept[streets]


class Facts:
    """By segment, unless a name says node. `road` has an array for each field of a `Road`."""

    def __init__(self, streets: Streets) -> None:
        self._ends, self._nodes = (streets.tail, streets.head), len(streets.node_lat_lon)
        self._way_tags, self._way = _way_tags(streets)
        used, self._node = np.unique(streets.node_tags, return_inverse=True)
        self._node_tags = [streets.tag_sets[index] for index in used]
        # An old file has no tags, so there its own flags say who may pass.
        old = not str(streets.source)
        self._plain = [
            flag | (not old) for flag in (streets.forward, streets.backward, streets.walkable)
        ]
        columns = zip(*map(road_of, self._way_tags), strict=True)
        self.road: Any = Road(*(np.array(column)[self._way] for column in columns))  # type: ignore[arg-type]
        self.street: Flags = np.isin(streets.road_class, list(CAR_MPH))
        under = [
            any(values(tags, key) not in ([], ["no"]) for key in ("tunnel", "bridge"))
            for tags in self._way_tags
        ]
        self.off_the_ground: Flags = np.array(under)[self._way]  # paths and passages too
        self.service: Flags = streets.road_class == "service"
        self.timed = any(
            "conditional" in key or key == "opening_hours"
            for tags in streets.tag_sets
            for key in tags
        )
        marks = np.array([node_of(tags) for tags in self._node_tags], bool)[self._node]
        self.crossing_node, self.rail_node, self.turning_node = marks.T.copy()
        crossing_way = np.array([is_crossing_way(tags) for tags in self._way_tags])[self._way]
        self.marked_node: Flags = self.nodes_of(crossing_way)
        self.node_xy = streets.project(streets.node_lat_lon)
        self.rails = KDTree(self.node_xy[self.rail_node])
        self.no_stopping: Flags = self.street & np.any(
            [getattr(self.road, kind) for kind in NO_STOPPING], axis=0
        )
        self.bus_levels = lru_cache(4)(self._bus_levels)
        self.on_foot = lru_cache(8)(self._on_foot)

    def nodes_of(self, segments: Flags) -> Flags:
        """The nodes that these segments touch."""
        touched = np.zeros(self._nodes, bool)
        touched[self._ends[0][segments]] = touched[self._ends[1][segments]] = True
        return touched

    def near_rails(self, xy: Floats) -> Flags:
        """The points that are too near to a level crossing for a stop."""
        return np.asarray(
            np.isfinite(self.rails.query(xy, distance_upper_bound=CLEAR_OF_RAILS_M)[0])
        )

    def bus_passage(
        self, segment: int, backward: bool, size: BusSize, hours: Hours, own: bool
    ) -> Passage:
        """The strictest of a segment's own tags and those of its two ends."""
        way = bus_passage(
            self._way_tags[self._way[segment]], size, hours, backward=backward, own=own
        )
        ends = (self._node_tags[self._node[end[segment]]] for end in self._ends)
        return max(way, *(bus_through_node(tags, size, hours, own=own) for tags in ends))

    def foot_passage(self, segment: int, hours: Hours, wheelchair: bool) -> Passage:
        """As `bus_passage`, for a child."""
        way = foot_passage(self._way_tags[self._way[segment]], hours, wheelchair=wheelchair)
        ends = (self._node_tags[self._node[end[segment]]] for end in self._ends)
        return max(way, *(foot_through_node(tags, hours, wheelchair=wheelchair) for tags in ends))

    def _bus_levels(self, size: BusSize, hours: Hours) -> Ints:
        """A row for driving forward, and one for backward."""
        gates = self._at_ends(lambda tags: bus_through_node(tags, size, hours))
        ways = [
            [bus_passage(t, size, hours, backward=back).level for t in self._way_tags]
            for back in (False, True)
        ]
        return np.where(self._plain[:2], np.maximum(np.array(ways)[:, self._way], gates), SHUT)

    def _on_foot(self, hours: Hours, wheelchair: bool) -> Flags:
        gates = self._at_ends(lambda tags: foot_through_node(tags, hours, wheelchair=wheelchair))
        ways = [foot_passage(tags, hours, wheelchair=wheelchair).level for tags in self._way_tags]
        return np.asarray(self._plain[2] & (np.maximum(np.array(ways)[self._way], gates) < SHUT))

    def _at_ends(self, read: Callable[[Tags], Passage]) -> Ints:
        level = np.array([read(tags).level for tags in self._node_tags])[self._node]
        return np.asarray(np.maximum(*(level[end] for end in self._ends)))


def _way_tags(streets: Streets) -> tuple[list[Tags], Ints]:
    """The distinct sets, and each segment's. An old file gives only a class and a speed."""
    if str(streets.source):
        used, index = np.unique(streets.way_tags, return_inverse=True)
        return [streets.tag_sets[number] for number in used], index
    speeds = ("" if math.isnan(m_s) else f"{3.6 * m_s:.6f}" for m_s in streets.posted_m_s.tolist())
    pairs, number = list(zip(streets.road_class.tolist(), speeds, strict=True)), dict[Any, int]()
    index = np.array([number.setdefault(pair, len(number)) for pair in pairs])
    return [{"highway": kind, "maxspeed": speed, "oneway": "no"} for kind, speed in number], index
