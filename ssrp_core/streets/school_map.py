"""The streets as one school's buses and children use them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree
from shapely.ops import substring

from ssrp_core.arrays import Flags, Floats, Ints
from ssrp_core.errors import InputError
from ssrp_core.model import LatLon, School, Student
from ssrp_core.settings import Settings
from ssrp_core.streets.hierarchy import Hierarchy
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import Graph, Path, along, path_to
from ssrp_core.streets.restrictions import Restrictions, approved_stops
from ssrp_core.streets.snapping import snap_to_intersections, snap_to_streets
from ssrp_core.streets.tags import CAR_MPH
from ssrp_core.units import MPH_M_S, UNITS

PAPER_SPEED_M_S = 25 * MPH_M_S
_TIE_BREAK_S_PER_M = 1e-9  # of two equally fast paths, every search must take the shorter
_SOURCES_AT_ONCE = 128
_NEARBY_STREET_M = 250


class Home(NamedTuple):
    """Where a home joins the streets, and how far from them it is."""

    vertex: int
    offset_m: float


def map_inputs(settings: Settings) -> tuple[object, ...]:
    """The settings that a `SchoolMap` depends on."""
    return (
        settings.preset,
        settings.speed_m_s,
        settings.speed_factor,
        settings.top_speed_m_s,
        settings.max_snap_m,
        settings.rules,
        settings.approved_stops,
        settings.motorways,
        settings.depot,
    )


class SchoolMap:
    """A graph to drive and a graph to walk, with vertices for the school, homes and any stops."""

    def __init__(
        self,
        streets: Streets,
        school: School,
        students: Sequence[Student],
        settings: Settings,
        stops: Sequence[LatLon] = (),
    ) -> None:
        self.streets = streets
        self.from_doors = settings.preset != "paper"
        located = [s for s in students if s.problem is None]
        approved = approved_stops(settings.rules)
        depot = [tuple(map(float, settings.depot.split(",")))] if settings.depot else []
        points = np.array(
            [school.place(), *((s.lat, s.lon) for s in located), *stops, *approved, *depot], float
        )
        snap = snap_to_streets if self.from_doors else snap_to_intersections
        self.lat_lon, self.pieces, vertex, offset_m = snap(streets, points)
        if offset_m[0] > settings.max_snap_m:
            raise InputError(
                f"{school.name} is {UNITS[settings.units].distance(offset_m[0])} from the nearest "
                "street on the map. Check its coordinates, or load a map that covers it."
            )

        # A plan names a stop by its coordinates, so of vertices that share them only one is used.
        usable = np.ones(len(self.lat_lon), bool)
        usable[: len(streets.connected)] = streets.connected
        _, first = np.unique(self.lat_lon[usable], axis=0, return_index=True)
        self._usable = np.flatnonzero(usable)[first]
        self._tree = KDTree(streets.project(self.lat_lon[self._usable]))
        vertex = self.locate(self.lat_lon[vertex])[0]
        ends = np.cumsum([1 + len(located), len(stops), len(approved)])
        self.school, self.stops = int(vertex[0]), vertex[ends[0] : ends[1]]
        self.depot = int(vertex[-1]) if depot else None
        self.approved: Flags = np.zeros(len(self.lat_lon), bool)
        on_map = offset_m[ends[1] : ends[2]] <= settings.max_snap_m
        self.approved[vertex[ends[1] : ends[2]][on_map]] = True
        self.homes = {
            student.id: Home(int(at), float(offset))
            for student, at, offset in zip(located, vertex[1:], offset_m[1:], strict=False)
        }
        self._join(settings)
        self._mark_stops(settings)
        if self.reachable.sum() == 1 and self.drive is not self.car:
            cause = self.barrier(self.school)
            raise InputError(f"No bus can reach {school.name}, because of {cause}. Change it.")
        if self.depot is not None and (
            offset_m[-1] > settings.max_snap_m or not self.reachable[self.depot]
        ):
            raise InputError("The depot is off the map, or shut in by a rule. Check where it is.")

    def _join(self, settings: Settings) -> None:
        """Make the graphs: for a taxi, for a child on foot and for a bus."""
        streets = self.streets
        segment = self.pieces.segment
        length_m = streets.length_m[segment] * (self.pieces.end - self.pieces.begin)
        time_s = length_m * (1 / _speeds_m_s(streets, settings)[segment] + _TIE_BREAK_S_PER_M)
        forward, backward = streets.forward & streets.drivable, streets.backward & streets.drivable
        forward, backward = forward[segment], backward[segment]
        self.car = self.drive = self._graph(forward, backward, time_s, length_m)
        self.restrictions = Restrictions(streets, settings.rules)
        on_foot = (streets.walkable if self.from_doors else streets.drivable)[segment]
        on_foot &= ~self.restrictions.closed("no_walk", self.pieces)
        self.walk = self._graph(on_foot, on_foot, length_m, length_m)

        closed = self.restrictions.closed("no_drive", self.pieces)
        if settings.motorways == "avoid":
            closed |= (streets.road_class == "motorway")[segment]
        if closed.any():
            self.drive = self._graph(forward & ~closed, backward & ~closed, time_s, length_m)

    def _mark_stops(self, settings: Settings) -> None:
        corners = self.streets.corners if self.from_doors else self.streets.connected
        ordinary = np.zeros(len(self.lat_lon), bool)
        ordinary[np.intersect1d(np.flatnonzero(corners), self._usable)] = (
            settings.approved_stops != "only"
        )
        part = connected_components(self.drive.weight, connection="strong")[1]
        self.reachable: Flags = part == part[self.school]
        self.may_stop = self.reachable & ~self.restrictions.inside("no_stop", self.lat_lon)
        self.corner: Flags = self.may_stop & (self.approved | ordinary)

    def barrier(self, vertex: int) -> str:
        """What keeps a bus from stopping at a vertex."""
        kind = "no_stop" if self.reachable[vertex] and self.reachable.sum() > 1 else "no_drive"
        rule = self.restrictions.nearest(kind, self.point(vertex))
        return str(rule or "the rule against motorways")

    def zone_walk(self, student: Student, settings: Settings) -> Path | None:
        """The way from school to the street at a student's door, if they are to walk it."""
        home = self.homes.get(student.id)
        if (
            settings.walk_zone_m is None
            or student.door
            or home is None
            or home.offset_m > settings.max_snap_m
        ):
            return None
        walk_m, before = self._walks_from_school
        if walk_m[home.vertex] + self.setback_m(home) > settings.walk_zone_m:
            return None
        return path_to(self.walk, self.school, home.vertex, walk_m, before)

    @cached_property
    def _walks_from_school(self) -> Any:
        return dijkstra(self.walk.weight, indices=self.school, return_predecessors=True)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.drive.weight, self.drive.length_m)

    def locate(self, lat_lon: Floats) -> tuple[Ints, Floats]:
        """The nearest vertex to each point that a bus can reach and leave, and how far it is."""
        offset_m, nearest = self._tree.query(self.streets.project(lat_lon))
        return self._usable[nearest], offset_m

    def point(self, vertex: int) -> LatLon:
        return float(self.lat_lon[vertex, 0]), float(self.lat_lon[vertex, 1])

    def setback_m(self, home: Home) -> float:
        """The part of a walk that lies between the door and the street."""
        return home.offset_m if self.from_doors else 0.0

    def corners_near(self, vertices: Ints, limit_m: float) -> dict[int, tuple[Ints, Floats]]:
        """For each vertex, the corners within a walk of it, nearest first, and those walks."""
        corners = np.flatnonzero(self.corner)
        near = {}
        for first in range(0, len(vertices), _SOURCES_AT_ONCE):
            sources = vertices[first : first + _SOURCES_AT_ONCE]
            walks_m = dijkstra(self.walk.weight, indices=sources, limit=limit_m + 1e-6)[:, corners]
            for vertex, walk_m in zip(sources, walks_m, strict=True):
                reached = np.flatnonzero(np.isfinite(walk_m))
                reached = reached[np.argsort(walk_m[reached], kind="stable")]
                near[int(vertex)] = corners[reached], walk_m[reached]
        return near

    def trace(
        self, graph: Graph, path: Sequence[int]
    ) -> tuple[list[LatLon], list[tuple[int, str, float]]]:
        """A path's points, bends included, and each arc's first point, street and metres."""
        points, arcs = [self.point(path[0])], []
        pieces, lengths_m = along(graph.piece, path) - 1, along(graph.length_m, path).tolist()
        for (tail, head), piece, length_m in zip(pairwise(path), pieces, lengths_m, strict=True):
            arcs.append(
                (
                    len(points) - 1,
                    str(self.streets.name[self.pieces.segment[piece]]),
                    round(length_m, 1),
                )
            )
            bends = self._bends(piece)
            points += bends if self.pieces.tail[piece] == tail else bends[::-1]
            points.append(self.point(head))
        return points, arcs

    def streets_at(self, vertex: int) -> list[str]:
        """The names of the streets that meet at a vertex, the fastest class first."""
        touching = (self.pieces.tail == vertex) | (self.pieces.head == vertex)
        segments = sorted(
            self.pieces.segment[touching],
            key=lambda s: -CAR_MPH.get(str(self.streets.road_class[s]), 0),
        )
        return list(dict.fromkeys(str(name) for name in self.streets.name[segments] if name))

    def street_near(self, vertex: int, besides: Sequence[str]) -> str | None:
        """The name of the nearest other street, if one is close."""
        spot = shapely.Point(self.streets.project(self.lat_lon[[vertex]])[0])
        frontages = self.streets.frontages
        found = frontages.sindex.query(spot, predicate="dwithin", distance=_NEARBY_STREET_M)
        away_m = shapely.distance(frontages.array[found], spot)
        names = self.streets.name[frontages.index[found[np.lexsort([found, away_m])]]]
        return next((str(name) for name in names if name and name not in besides), None)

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

    def _graph(self, forward: Flags, backward: Flags, weight: Floats, length_m: Floats) -> Graph:
        """The pieces as arcs, keeping the best of those that join the same two vertices."""
        piece = np.concatenate([np.flatnonzero(forward), np.flatnonzero(backward)])
        tail = np.concatenate([self.pieces.tail[forward], self.pieces.head[backward]])
        head = np.concatenate([self.pieces.head[forward], self.pieces.tail[backward]])
        size = len(self.lat_lon)
        order = np.argsort(weight[piece], kind="stable")
        best = order[np.unique((tail * size + head)[order], return_index=True)[1]]
        best = best[tail[best] != head[best]]
        at, piece = (tail[best].astype(np.int32), head[best].astype(np.int32)), piece[best]
        values = weight[piece], length_m[piece], piece + 1
        return Graph(*(csr_array((value, at), shape=(size, size)) for value in values))


def _speeds_m_s(streets: Streets, settings: Settings) -> Floats:
    if settings.speed_m_s is not None or settings.preset == "paper":
        return np.full(len(streets.tail), settings.speed_m_s or PAPER_SPEED_M_S)
    classes, kind = np.unique(streets.road_class, return_inverse=True)
    usual = np.array([CAR_MPH.get(name, 1) * MPH_M_S for name in classes])[kind]
    car = np.where(np.isnan(streets.posted_m_s), usual, streets.posted_m_s)
    return np.minimum(car * settings.speed_factor, settings.top_speed_m_s)
