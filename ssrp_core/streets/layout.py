"""The streets, cut wherever one school's homes and stops join them."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import substring

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.settings.on_streets import Placing
from ssrp_core.streets.facts import CLEAR_OF_RAILS_M
from ssrp_core.streets.hazards import Hazards, Walker
from ssrp_core.streets.joining import Joiner, Joins, SafeJoiner, in_median
from ssrp_core.streets.paths import Graph, graph_of
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.roads import Roads, SafeRoads
from ssrp_core.streets.snapping import snap_to_intersections, snap_to_streets

_SET_BACK_M = 30.0  # from a junction where no bus may stop, to the stop that stands in for it
_SAME_KERB_M = 0.05


class Spot(NamedTuple):
    """Where a place joins the streets, how far from them it is, and in which direction."""

    vertex: int
    offset_m: float
    to_door_xy: Floats
    setback_m: float  # the part of a walk that lies between the door and the street
    walled: bool = False  # no street can be reached from the door, and this is only the nearest
    in_median: bool = False  # of a divided road, so the door is taken to be on the nearer side


class Layout:
    """Vertices, and the pieces of street between them."""

    def __init__(
        self, roads: Roads, own: Roster, placing: Placing, stops: Sequence[LatLon] = ()
    ) -> None:
        self.roads, self.streets = roads, (streets := roads.streets)
        self.rules = Restrictions(streets, placing.rules)
        self._traced: dict[int, list[LatLon]] = {}  # many walks share a piece
        located = [student for student in own.students if student.unusable is None]
        approved, crossings = self.rules.points("stop"), self.rules.points("crossing")
        depot = [tuple(map(float, placing.depot.split(",")))] if placing.depot else []
        chosen = [*approved, *depot, *crossings]
        places = own.schools[0].place(), *((s.lat, s.lon) for s in located), *chosen, *stops
        xy = streets.project(np.array(places, float))
        usual = Walker.of((), placing)
        self._hazards = (
            Hazards(roads, self.rules, placing, usual) if isinstance(roads, SafeRoads) else None
        )
        if placing.realistic:
            joins, spare = self._joins(placing, xy, len(located), len(stops)), self._spare()
            snapped = snap_to_streets(
                streets, *map(np.concatenate, zip(joins[:2], spare, strict=True))
            )
        else:
            joins, snapped = (
                Joins(xy, xy, np.zeros(len(xy), bool)),
                snap_to_intersections(streets, xy),
            )
        self.lat_lon, self.pieces, vertex, offset_m = snapped
        self.xy = streets.project(self.lat_lon)
        self.length_m = streets.length_m[self.pieces.segment] * (
            self.pieces.end - self.pieces.begin
        )

        # A plan names a stop by its coordinates, so of vertices that share them only one is used.
        usable = self._by_vertex(roads.connected, elsewhere=True)
        _, first = np.unique(self.lat_lon[usable] @ [1, 1j], return_index=True)
        self._usable = np.flatnonzero(usable)[first]
        self._tree = KDTree(self.xy[self._usable], balanced_tree=False)
        vertex = np.where(usable[vertex], self._nearest(self.lat_lon[vertex]), vertex)
        away_xy, setback_m = joins.xy - self.xy[vertex[: len(xy)]], offset_m * placing.realistic
        median = np.zeros(len(xy), bool)
        if self._hazards is not None and placing.realistic:
            median = in_median(streets, self._hazards.hard, joins, away_xy)
        away_xy[median] *= -1
        spots = map(
            Spot,
            vertex.tolist(),
            offset_m.tolist(),
            away_xy,
            setback_m.tolist(),
            joins.walled.tolist(),
            median.tolist(),
        )
        self.school = next(spots)
        self.homes = {student.id: next(spots) for student in located}
        self.approved: Flags = np.zeros(len(self.lat_lon), bool)
        for spot in [next(spots) for _ in approved]:
            self.approved[spot.vertex] |= spot.offset_m <= placing.max_snap_m
        self.depot = next(spots) if depot else None
        self._stops = dict(zip(stops, vertex[len(xy) - len(stops) : len(xy)].tolist(), strict=True))
        corners = self._by_vertex(
            roads.corners if placing.realistic else streets.connected & streets.junction
        )
        corners[vertex[len(xy) :]] = True
        self.corners: Flags = np.zeros(len(self.lat_lon), bool)
        self.corners[self._usable] = corners[self._usable]

    @cached_property
    def bearings(self) -> tuple[Floats, Floats]:
        """Of each piece, towards its head: where it begins, and where it ends."""
        segment, bearings = self.pieces.segment, self.streets.bearings
        return bearings(segment, self.pieces.begin, onward=True), bearings(
            segment, self.pieces.end, onward=False
        )

    @cached_property
    def unsafe(self) -> Flags:
        """The vertices at which the map says that no bus should stop."""
        if not isinstance(self.roads, SafeRoads):
            return np.zeros(len(self.lat_lon), bool)
        return self.touching(self.roads.facts.no_stopping) | self.roads.facts.near_rails(self.xy)

    @cached_property
    def hard(self) -> Flags:
        """The vertices on roads that are fast or wide by the district's own thresholds."""
        return self.touching(
            self._hazards.hard if self._hazards else np.zeros_like(self.roads.drivable)
        )

    def touching(self, segments: Flags) -> Flags:
        """The vertices on these segments, their ends included."""
        pieces, touched = self.pieces, np.zeros(len(self.lat_lon), bool)
        touched[pieces.tail[segments[pieces.segment]]] = True
        touched[pieces.head[segments[pieces.segment]]] = True
        return touched

    def segments_at(self, vertex: int) -> Ints:
        """One for each piece that ends there."""
        pieces = self.pieces
        return np.asarray(pieces.segment[(pieces.tail == vertex) | (pieces.head == vertex)])

    def _by_vertex(self, by_node: Flags, *, elsewhere: bool = False) -> Flags:
        return np.append(by_node, np.full(len(self.lat_lon) - len(by_node), elsewhere))

    def _joins(self, placing: Placing, xy: Floats, homes: int, stops: int) -> Joins:
        """A stop that is exactly at a kerb joins that kerb's street, though another lie on top."""
        roads = self.roads
        joiner = (
            SafeJoiner(roads, self.rules, placing.fast_road_m_s)
            if isinstance(roads, SafeRoads)
            else Joiner(roads)
        )
        parts = (
            joiner.school(xy[:1]),
            joiner.homes(xy[1 : 1 + homes]),
            joiner.stops(xy[1 + homes :]),
        )
        joins = Joins(*map(np.concatenate, zip(*parts, strict=True)))
        if stops:
            doors = snap_to_streets(self.streets, joins.xy[:-stops], joins.segment[:-stops])
            away_m, door = KDTree(self.streets.project(doors.lat_lon[doors.vertex])).query(
                xy[-stops:]
            )
            for column in joins:
                column[-stops:][away_m < _SAME_KERB_M] = column[door[away_m < _SAME_KERB_M]]
        return joins

    def _spare(self) -> tuple[Floats, Ints]:
        """Corners a little way up each side street, or clear of the rails, and their segments."""
        roads, streets, hazards = self.roads, self.streets, self._hazards
        if hazards is None or not isinstance(roads, SafeRoads):
            return np.empty((0, 2)), np.empty(0, np.int64)
        facts = roads.facts
        lost = facts.nodes_of(facts.no_stopping | hazards.fast) & (
            roads.corners | facts.nodes_of(facts.road.motor_road)
        )
        lost |= facts.nodes_of(hazards.hard) & ~hazards.mapped_node & roads.corners
        back_m = np.where(facts.rail_node, CLEAR_OF_RAILS_M + 5, _SET_BACK_M * lost)
        quiet = roads.drivable & ~facts.service & ~facts.no_stopping & ~hazards.hard
        from_m = np.array([back_m[streets.tail], -back_m[streets.head]])
        end, segment = np.nonzero(quiet & (from_m != 0) & (streets.length_m > 1.5 * np.abs(from_m)))
        points = shapely.line_interpolate_point(
            streets.lines.to_numpy()[segment], from_m[end, segment]
        )
        return shapely.get_coordinates(points), segment

    def vertex_at(self, at: LatLon) -> int:
        """That of a stop which the layout was given, or else the nearest."""
        if at not in self._stops:
            self._stops[at] = int(self._nearest(np.array([at]))[0])
        return int(self._stops[at])

    def point(self, vertex: int) -> LatLon:
        """As plain floats, fit for a plan."""
        return float(self.lat_lon[vertex, 0]), float(self.lat_lon[vertex, 1])

    def _nearest(self, lat_lon: Floats) -> Ints:
        return np.asarray(self._usable[self._tree.query(self.streets.project(lat_lon))[1]])

    def trace(
        self, start: int, pieces: Sequence[int]
    ) -> tuple[list[LatLon], list[tuple[int, str, float]]]:
        """A path's points, bends included, and each piece's first point, street and metres."""
        points, arcs = [self.point(start)], []
        for signed in pieces:
            piece = max(signed, ~signed)
            name = str(self.streets.name[self.pieces.segment[piece]])
            arcs.append((len(points) - 1, name, round(float(self.length_m[piece]), 1)))
            if piece not in self._traced:
                self._traced[piece] = self._bends(piece)
            points += self._traced[piece][:: 1 if signed >= 0 else -1]
            points.append(
                self.point((self.pieces.head if signed >= 0 else self.pieces.tail)[piece])
            )
        return points, arcs

    def _bends(self, piece: int) -> list[LatLon]:
        streets, segment = self.streets, self.pieces.segment[piece]
        begin, end = self.pieces.begin[piece], self.pieces.end[piece]
        points = streets.shape_lat_lon[
            streets.shape_start[segment] : streets.shape_start[segment + 1]
        ]
        if len(points) > 2 and (begin, end) != (0, 1):
            part = substring(streets.lines.array[segment], begin, end, normalized=True)
            points = streets.unproject(shapely.get_coordinates(part))
        return [(round(lat, 7), round(lon, 7)) for lat, lon in points[1:-1].tolist()]

    def graph(self, forward: Flags, backward: Flags, weight: Floats) -> Graph:
        """The pieces as arcs, keeping the best of those that join the same two vertices."""
        pieces, ahead, back = self.pieces, np.flatnonzero(forward), np.flatnonzero(backward)
        tail, head = (
            np.append(pieces.tail[ahead], pieces.head[back]),
            np.append(pieces.head[ahead], pieces.tail[back]),
        )
        both = np.append(ahead, back)
        return graph_of(
            len(self.lat_lon),
            tail,
            head,
            weight[both],
            self.length_m[both],
            np.append(ahead, ~back),
        )
