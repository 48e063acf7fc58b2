"""Where a child may walk, and how far it is."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.model.roster import LatLon
from ssrp_core.settings.on_streets import Safety
from ssrp_core.streets.hazards import Hazards, Walker
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.paths import Path, along, graph_of, path_to, paths_from
from ssrp_core.streets.roads import SafeRoads

_SOURCES_AT_ONCE = 128
_BESIDE = 0.01  # degrees off a road's own bearing: one side of it
_NO_STEP_M = 1e-9  # scipy reads an arc of no weight as no arc


class Walks:
    """A walk network for each kind of walker, made when it is first needed."""

    def __init__(self, layout: Layout, safety: Safety) -> None:
        self._layout, self._safety, self._made = layout, safety, dict[Walker, WalkNetwork]()

    def __getitem__(self, walker: Walker) -> "WalkNetwork":
        layout = self._layout
        if not isinstance(layout.roads, SafeRoads):
            return self.heedless
        if walker not in self._made:
            hazards = Hazards(layout.roads, layout.rules, self._safety, walker)
            self._made[walker] = WalkNetwork(layout, hazards.open, hazards)
        return self._made[walker]

    @cached_property
    def heedless(self) -> "WalkNetwork":
        """Of traffic: the paper's walks, and those to a given stop that has no safe way."""
        streets, roads = self._layout.streets, self._layout.roads
        on_foot = streets.walkable if self._safety.realistic else streets.drivable
        extra = roads.on_foot(False) if isinstance(roads, SafeRoads) else False
        return WalkNetwork(self._layout, on_foot | extra, None)


class WalkNetwork:
    """A walk that cannot be made is infinitely long.

    A hard road has a walk on each side. Where it may not be crossed, a vertex is `split` into one
    for each corner between such roads. The vertex itself then leads only to those.
    """

    def __init__(self, layout: Layout, on_foot: Flags, hazards: Hazards | None) -> None:
        self._layout, self.hazards, pieces = layout, hazards, layout.pieces
        self._size = size = len(layout.lat_lon)
        open_ = on_foot[pieces.segment] & ~layout.rules.closed("no_walk", pieces)
        self.split: Flags = np.zeros(size, bool)
        self._shut, self._arms = self.split, np.empty(0)
        hard, side = np.zeros_like(open_), np.array([open_, open_])
        if hazards is not None and (hard := hazards.hard[pieces.segment]).any():
            self._divide(hazards, hard)
        if hazards is not None:
            side &= hazards.along[:, pieces.segment]
        # Each row is a piece with one of its sides: 0 where it has only one, else left or right.
        rows = [
            np.flatnonzero(x) for x in (side.any(axis=0) & ~hard, side[0] & hard, side[1] & hard)
        ]
        piece, turn = np.concatenate(rows), np.repeat([0, -_BESIDE, _BESIDE], list(map(len, rows)))
        tail, head = pieces.tail[piece], pieces.head[piece]
        corners = size + len(self._arms)
        if self.split.any():
            begins, ends = layout.bearings
            apart = corners + np.arange(2 * len(piece)).reshape(2, -1)
            tail = np.where(self._shut[tail], apart[0], self._corner(tail, begins[piece] + turn))
            head = np.where(
                self._shut[head], apart[1], self._corner(head, ends[piece] + 180 - turn)
            )
        ends_at = np.concatenate(
            [pieces.tail[piece], pieces.head[piece], self._arms // 1000]
        ).astype(int)
        used, index = np.unique(
            np.concatenate([np.arange(corners), tail, head]), return_inverse=True
        )
        tail, head = index[corners:].reshape(2, -1)
        spokes = np.concatenate([tail, head, np.arange(size, corners)])
        self._vertex = np.append(np.arange(size), np.zeros(len(used) - size, int))
        self._vertex[spokes] = ends_at
        spokes, length_m = np.arange(size, len(used)), np.tile(layout.length_m[piece], 2)
        weight = np.append(length_m, np.full(len(spokes), _NO_STEP_M))
        arcs = (
            np.concatenate([tail, head, self._vertex[spokes]]),
            np.concatenate([head, tail, spokes]),
        )
        self._graph = graph_of(
            len(used), *arcs, weight, weight, np.concatenate([piece, ~piece, 0 * spokes])
        )

    def to_stop(self, stop: int, homes: Sequence[Spot], guess_m: float = 1000) -> list[Path]:
        """From the street at each door, listed from the stop back. A good guess is only quicker."""
        return paths_from(self._graph, stop, self._doors(homes).tolist(), guess_m)

    def to_school(self, home: Spot) -> Path:
        """As `to_stop`, from one search that is kept."""
        school, door = self._doors([self._layout.school, home]).tolist()
        return path_to(self._graph, school, door, *self._from_school)

    def to_school_m(self, home: Spot) -> float:
        """From the door itself."""
        return float(self._from_school[0][self._doors([home])[0]]) + home.setback_m

    def metres(self, stops: Sequence[int], homes: Sequence[Spot]) -> Floats:
        """Along the streets alone: a row for each stop, and a column for each home."""
        doors = self._doors(homes)
        rows = [dijkstra(self._graph.weight, indices=stop)[doors] for stop in stops]
        return np.array(rows).reshape(len(stops), len(homes))

    def near(
        self, homes: Sequence[Spot], stops: Flags, limit_m: float
    ) -> list[tuple[Ints, Floats]]:
        """For each home, those of the vertices `stops` in range, nearest first, and the walks."""
        doors, door = np.unique(self._doors(homes), return_inverse=True)
        corners, near = np.flatnonzero(stops), []
        for first in range(0, len(doors), _SOURCES_AT_ONCE):
            sources = doors[first : first + _SOURCES_AT_ONCE]
            for walk_m in dijkstra(self._outward, indices=sources, limit=limit_m + 1e-6)[
                :, corners
            ]:
                reached = np.flatnonzero(np.isfinite(walk_m))
                reached = reached[np.argsort(walk_m[reached], kind="stable")]
                near.append((corners[reached], walk_m[reached]))
        return [near[index] for index in door]

    def line(self, walk: Path) -> tuple[LatLon, ...]:
        """Every point of a walk, from the home."""
        vertices = walk.vertices[::-1]
        if len(vertices) > 1 and vertices[-1] < self._size and self.split[vertices[-1]]:
            vertices.pop()
        pieces = along(self._graph.piece, vertices).tolist()
        return tuple(self._layout.trace(int(self._vertex[vertices[0]]), pieces)[0])

    def _divide(self, hazards: Hazards, hard: Flags) -> None:
        """`_arms` holds each hard road out of a split vertex, as 1000 × vertex + its bearing."""
        layout, pieces = self._layout, self._layout.pieces
        vertex = np.concatenate([pieces.tail[hard], pieces.head[hard]])
        bearing = np.concatenate([layout.bearings[0][hard], layout.bearings[1][hard] + 180]) % 360
        crossable = np.zeros(self._size, bool)
        crossable[: len(hazards.mapped_node)] = hazards.mapped_node
        crossable[vertex] |= hazards.approved(layout.xy[vertex])
        # A hard road that ends by itself has only been cut off at the edge of the map.
        ends = np.bincount(np.append(pieces.tail, pieces.head), minlength=self._size) == 1
        self._shut = (
            layout.touching(hazards.bare) | ends & layout.touching(hazards.hard)
        ) & ~crossable
        self.split = self._shut | (np.bincount(vertex, minlength=self._size) >= 2) & ~crossable
        self._arms = np.sort((1000.0 * vertex + bearing)[self.split[vertex]])

    def _corner(self, vertex: Ints, bearing: Floats) -> Ints:
        """The vertex of the graph for whoever stands at a vertex, in some direction from it."""
        first, end = (np.searchsorted(self._arms, 1000.0 * (vertex + step)) for step in (0, 1))
        arm = np.searchsorted(self._arms, 1000.0 * vertex + bearing % 360)
        return np.where(self.split[vertex], self._size + np.where(arm == end, first, arm), vertex)

    def _doors(self, spots: Sequence[Spot]) -> Ints:
        vertex = np.array([spot.vertex for spot in spots], np.int64)
        if not self.split[vertex].any():
            return vertex
        east, north = np.array([spot.to_door_xy for spot in spots]).T
        return self._corner(vertex, np.degrees(np.arctan2(east, north)))

    @cached_property
    def _outward(self) -> Any:
        return self._graph.weight.T.tocsr()

    @cached_property
    def _from_school(self) -> Any:
        school = self._doors([self._layout.school])[0]
        return dijkstra(self._graph.weight, indices=school, return_predecessors=True)
