"""The streets as one school's buses and children use them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely.ops import substring

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.base.units import UNITS
from ssrp_core.errors import InputError
from ssrp_core.model import LatLon, Route, School, Student
from ssrp_core.settings import Settings
from ssrp_core.streets.driving import Driving, HeadedDriving, Manners
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import Graph, Path, along, path_to
from ssrp_core.streets.restrictions import Restrictions, approved_stops
from ssrp_core.streets.snapping import as_doors, snap_to_intersections, snap_to_streets
from ssrp_core.streets.speeds import speeds_m_s
from ssrp_core.streets.tags import CAR_MPH
from ssrp_core.streets.turns import arcs_of, turns_of

HEADED_PRESETS = ("default",)  # under which a bus cannot turn round at will
_TIE_BREAK_S_PER_M = 1e-9  # of two equally fast paths, every search must take the shorter
_SOURCES_AT_ONCE = 128
_NEARBY_STREET_M = 250


class Home(NamedTuple):
    """Where a home joins the streets, how far from them it is, and in which direction."""

    vertex: int
    offset_m: float
    to_door_xy: Floats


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
        settings.road_speeds,
        settings.traffic_factor,
        settings.traffic_side,
        settings.dead_ends,
        settings.turn_round_s,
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
        self.headed = settings.preset in HEADED_PRESETS
        self._no_motorways = settings.motorways == "avoid"
        located = [s for s in students if s.problem is None]
        approved = approved_stops(settings.rules)
        depot = [tuple(map(float, settings.depot.split(",")))] if settings.depot else []
        places: list[Any] = [school.place(), *((s.lat, s.lon) for s in located)]
        if stops and self.from_doors:
            stops = as_doors(streets, stops, [*places, *approved])
        points = np.array([*places, *stops, *approved, *depot], float)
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
        away_xy = streets.project(points) - streets.project(self.lat_lon[vertex])
        self.homes = {
            student.id: Home(int(vertex[index]), float(offset_m[index]), away_xy[index])
            for index, student in enumerate(located, start=1)
        }
        self._join(settings)
        self._mark_stops(settings)
        if self.reachable.sum() <= 1 and self.reachable.sum() < streets.connected.sum():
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
        time_s = length_m * (1 / speeds_m_s(streets, settings)[segment] + _TIE_BREAK_S_PER_M)
        forward, backward = streets.forward & streets.drivable, streets.backward & streets.drivable
        forward, backward = forward[segment], backward[segment]
        self.car = self._graph(forward, backward, time_s, length_m)
        self.restrictions = Restrictions(streets, settings.rules)
        on_foot = (streets.walkable if self.from_doors else streets.drivable)[segment]
        on_foot &= ~self.restrictions.closed("no_walk", self.pieces)
        self.walk = self._graph(on_foot, on_foot, length_m, length_m)

        closed = self.restrictions.closed("no_drive", self.pieces)
        if settings.motorways == "avoid":
            closed |= (streets.road_class == "motorway")[segment]
        forward, backward = forward & ~closed, backward & ~closed
        self.length_m = length_m
        if not self.headed:
            graph = self._graph(forward, backward, time_s, length_m) if closed.any() else self.car
            self.bus = Driving(graph, self.school, self.depot)
            return
        arcs = arcs_of(streets, self.pieces, forward, backward)
        manners = Manners(
            settings.turn_round_s,
            1 if settings.traffic_side == "right" else -1,
            (streets.road_class == "service")[segment] | (settings.dead_ends == "avoid"),
        )
        self.bus = HeadedDriving(
            arcs,
            turns_of(streets, self.pieces, arcs),
            (time_s, length_m),
            manners,
            vertices=len(self.lat_lon),
            school=self.school,
            depot=self.depot,
        )

    def _mark_stops(self, settings: Settings) -> None:
        corners = self.streets.corners if self.from_doors else self.streets.connected
        ordinary = np.zeros(len(self.lat_lon), bool)
        ordinary[np.intersect1d(np.flatnonzero(corners), self._usable)] = (
            settings.approved_stops != "only"
        )
        self.reachable = self.bus.reachable
        self.may_stop = self.reachable & ~self.restrictions.inside("no_stop", self.lat_lon)
        self.corner: Flags = self.may_stop & (self.approved | ordinary)

    def barrier(self, vertex: int) -> str:
        """What keeps a bus from stopping at a vertex."""
        kind = "no_stop" if self.reachable[vertex] and self.reachable.sum() > 1 else "no_drive"
        rule = self.restrictions.nearest(kind, self.point(vertex))
        other = (
            "the rule against motorways" if self._no_motorways else "the map's turn restrictions"
        )
        return str(rule or other)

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

    def sites_of(self, route: Route) -> list[int]:
        """From the coordinates and headings of its stops."""
        vertices = self.locate(np.array([(stop.lat, stop.lon) for stop in route.stops]))[0].tolist()
        headings = (stop.heading for stop in route.stops)
        return list(map(self.bus.site_facing, vertices, headings))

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
        self, start: int, pieces: Sequence[int]
    ) -> tuple[list[LatLon], list[tuple[int, str, float]]]:
        """A path's points, bends included, and each piece's first point, street and metres."""
        points, arcs = [self.point(start)], []
        for signed in pieces:
            piece = max(signed, ~signed)
            name = str(self.streets.name[self.pieces.segment[piece]])
            arcs.append((len(points) - 1, name, round(float(self.length_m[piece]), 1)))
            points += self._bends(piece)[:: 1 if signed >= 0 else -1]
            points.append(
                self.point((self.pieces.head if signed >= 0 else self.pieces.tail)[piece])
            )
        return points, arcs

    def walked(self, walk: Path) -> tuple[LatLon, ...]:
        """The points of a walk that was found from its end."""
        vertices = walk.vertices[::-1]
        return tuple(self.trace(vertices[0], along(self.walk.piece, vertices).tolist())[0])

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
        values = weight[piece], length_m[piece], np.where(best < forward.sum(), piece, ~piece)
        return Graph(*(csr_array((value, at), shape=(size, size)) for value in values))
