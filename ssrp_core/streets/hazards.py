"""Which roads a child may not walk along or cross. That depends on the child."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.base.units import MPH_M_S
from ssrp_core.model.roster import Student
from ssrp_core.settings.grades import by_grade
from ssrp_core.settings.on_streets import Safety
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.roads import SafeRoads

_NEAR_A_CROSSING_M = 29.0  # signals are often mapped on the way in to their junction
APPROVED_CROSSING_M = 25.0
_SLACK_M_S = 0.01  # so that a limit of 40 mph is 40 mph after rounding


class Walker(NamedTuple):
    """What a child, or siblings who walk together, can manage."""

    wheelchair: bool
    fast_m_s: float
    wide_lanes: float

    @classmethod
    def of(cls, students: Iterable[Student], safety: Safety) -> "Walker":
        """The strictest of the district's thresholds and those for their grades."""
        wheelchair, fast_m_s, lanes = False, safety.fast_road_m_s, float(safety.wide_road_lanes)
        for student in students if safety.realistic else ():
            wheelchair |= student.wheelchair
            if not (safety.grade_fast_roads or safety.grade_wide_roads):
                continue
            fast_m_s = min(fast_m_s, MPH_M_S * by_grade(safety.grade_fast_roads, student.grade))
            lanes = min(lanes, by_grade(safety.grade_wide_roads, student.grade))
        return cls(wheelchair, fast_m_s, lanes)


class Hazards:
    """By segment, unless a name says node. A hard road is crossed only at a crossing."""

    def __init__(
        self, roads: SafeRoads, rules: Restrictions, safety: Safety, walker: Walker
    ) -> None:
        facts, road, self._streets = roads.facts, roads.facts.road, roads.streets
        self.fast: Flags = road.motor_road | (road.traffic_m_s >= walker.fast_m_s - _SLACK_M_S)
        self.hard: Flags = facts.street & (self.fast | (road.lanes >= walker.wide_lanes))
        self.open: Flags = roads.on_foot(walker.wheelchair)
        sidewalk = np.array([road.sidewalk_left, road.sidewalk_right])
        brisk = road.traffic_m_s >= safety.no_sidewalk_m_s - _SLACK_M_S
        bare = (sidewalk < 1) & (self.fast | road.tunnel) | (sidewalk == 0) & brisk
        self.along: Flags = ~(facts.street & bare) & ~road.motor_road  # left side, then right
        self.hard_node = hard_node = facts.nodes_of(self.hard)
        mapped = KDTree(facts.node_xy[facts.crossing_node & hard_node])
        self.mapped_node: Flags = facts.marked_node & hard_node
        near = mapped.query(facts.node_xy[hard_node], distance_upper_bound=_NEAR_A_CROSSING_M)[0]
        self.mapped_node[hard_node] |= np.isfinite(near)
        # Where such a road has no sidewalk at all, not even its corners can be walked round.
        self.bare: Flags = self.hard & ~self.along.any(axis=0)
        self._approved = KDTree(
            roads.streets.project(np.reshape(rules.points("crossing"), (-1, 2)))
        )

    @cached_property
    def arms(self) -> dict[int, tuple[list[int], list[float]]]:
        """By node: the hard segments that leave it, and their bearings."""
        streets, hard, arms = self._streets, np.flatnonzero(self.hard), dict[int, Any]()
        out = streets.bearings(hard, np.zeros(len(hard)), onward=True)
        back = streets.bearings(hard, np.ones(len(hard)), onward=False) + 180
        nodes = np.append(streets.tail[hard], streets.head[hard]).tolist()
        for node, segment, bearing in zip(nodes, [*hard, *hard], [*out, *back], strict=True):
            segments, bearings = arms.setdefault(node, ([], []))
            segments.append(segment)
            bearings.append(bearing)
        return arms

    def approved(self, xy: Floats) -> Flags:
        """The points at which the planner has approved a crossing."""
        return np.asarray(
            np.isfinite(self._approved.query(xy, distance_upper_bound=APPROVED_CROSSING_M)[0])
        )
