"""The streets, cut wherever one school's homes and stops join them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from shapely.ops import substring

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.settings.on_streets import Placing
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import Graph
from ssrp_core.streets.restrictions import approved_stops
from ssrp_core.streets.snapping import as_doors, snap_to_intersections, snap_to_streets


class Spot(NamedTuple):
    """Where a place joins the streets, how far from them it is, and in which direction."""

    vertex: int
    offset_m: float
    to_door_xy: Floats
    setback_m: float  # the part of a walk that lies between the door and the street


class Layout:
    """Vertices, and the pieces of street between them. It knows nothing of who may use them."""

    def __init__(
        self, streets: Streets, own: Roster, placing: Placing, stops: Sequence[LatLon] = ()
    ) -> None:
        self.streets, located = streets, [s for s in own.students if s.unusable is None]
        approved = approved_stops(placing.rules)
        depot = [tuple(map(float, placing.depot.split(",")))] if placing.depot else []
        places: list[Any] = [own.schools[0].place(), *((s.lat, s.lon) for s in located)]
        from_doors = placing.realistic
        kerbs = as_doors(streets, stops, [*places, *approved]) if stops and from_doors else stops
        points = np.array([*places, *kerbs, *approved, *depot], float)
        snap = snap_to_streets if from_doors else snap_to_intersections
        self.lat_lon, self.pieces, vertex, offset_m = snap(streets, points)
        self.length_m = streets.length_m[self.pieces.segment] * (
            self.pieces.end - self.pieces.begin
        )

        # A plan names a stop by its coordinates, so of vertices that share them only one is used.
        usable = np.ones(len(self.lat_lon), bool)
        usable[: len(streets.connected)] = streets.connected
        _, first = np.unique(self.lat_lon[usable], axis=0, return_index=True)
        self._usable = np.flatnonzero(usable)[first]
        self._tree = KDTree(streets.project(self.lat_lon[self._usable]))
        vertex = self._nearest(self.lat_lon[vertex])
        away_xy = streets.project(points) - streets.project(self.lat_lon[vertex])
        setback_m = (offset_m * from_doors).tolist()
        spots = map(Spot, vertex.tolist(), offset_m.tolist(), away_xy, setback_m)
        self.school = next(spots)
        self.homes = {student.id: next(spots) for student in located}
        self._stops = {at: next(spots).vertex for at in stops}
        self.approved: Flags = np.zeros(len(self.lat_lon), bool)
        for spot in [next(spots) for _ in approved]:
            self.approved[spot.vertex] |= spot.offset_m <= placing.max_snap_m
        self.depot = next(spots, None)
        corners = np.flatnonzero(streets.corners if from_doors else streets.connected)
        self.corners: Flags = np.zeros(len(self.lat_lon), bool)
        self.corners[np.intersect1d(corners, self._usable)] = True

    def vertex_at(self, at: LatLon) -> int:
        """That of a stop which the layout was given, or else the nearest."""
        return self._stops[at] if at in self._stops else int(self._nearest(np.array([at]))[0])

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
            points += self._bends(piece)[:: 1 if signed >= 0 else -1]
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
        piece = np.concatenate([np.flatnonzero(forward), np.flatnonzero(backward)])
        tail = np.concatenate([self.pieces.tail[forward], self.pieces.head[backward]])
        head = np.concatenate([self.pieces.head[forward], self.pieces.tail[backward]])
        size = len(self.lat_lon)
        order = np.argsort(weight[piece], kind="stable")
        best = order[np.unique((tail * size + head)[order], return_index=True)[1]]
        best = best[tail[best] != head[best]]
        at, piece = (tail[best].astype(np.int32), head[best].astype(np.int32)), piece[best]
        values = weight[piece], self.length_m[piece], np.where(best < forward.sum(), piece, ~piece)
        return Graph(*(csr_array((value, at), shape=(size, size)) for value in values))
