"""Where a child may walk, and how far it is."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.model.roster import LatLon
from ssrp_core.settings.on_streets import MapRules
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.paths import Path, along, path_to, paths_from
from ssrp_core.streets.restrictions import Restrictions

_SOURCES_AT_ONCE = 128


class WalkNetwork:
    """Every way is open in both directions. A walk that cannot be made is infinitely long."""

    def __init__(self, layout: Layout, rules: MapRules) -> None:
        streets, self._layout = layout.streets, layout
        on_foot = (streets.walkable if rules.realistic else streets.drivable)[layout.pieces.segment]
        on_foot &= ~Restrictions(streets, rules.rules).closed("no_walk", layout.pieces)
        self._graph = layout.graph(on_foot, on_foot, layout.length_m)

    def to_stop(self, stop: int, homes: Sequence[Spot], guess_m: float = 1000) -> list[Path]:
        """From the street at each door, listed from the stop back. A good guess is only quicker."""
        return paths_from(self._graph, stop, [home.vertex for home in homes], guess_m)

    def to_school(self, home: Spot) -> Path:
        """As `to_stop`, from one search that is kept."""
        return path_to(self._graph, self._layout.school.vertex, home.vertex, *self._from_school)

    def metres(self, stops: Sequence[int], homes: Sequence[Spot]) -> Floats:
        """Along the streets alone: a row for each stop, and a column for each home."""
        doors = [home.vertex for home in homes]
        rows = [dijkstra(self._graph.weight, indices=stop)[doors] for stop in stops]
        return np.array(rows).reshape(len(stops), len(homes))

    def near(self, homes: Ints, stops: Flags, limit_m: float) -> dict[int, tuple[Ints, Floats]]:
        """For each home's vertex, those of `stops` in range, nearest first, and the walks."""
        corners, near = np.flatnonzero(stops), {}
        for first in range(0, len(homes), _SOURCES_AT_ONCE):
            sources = homes[first : first + _SOURCES_AT_ONCE]
            walks_m = dijkstra(self._graph.weight, indices=sources, limit=limit_m + 1e-6)[
                :, corners
            ]
            for vertex, walk_m in zip(sources, walks_m, strict=True):
                reached = np.flatnonzero(np.isfinite(walk_m))
                reached = reached[np.argsort(walk_m[reached], kind="stable")]
                near[int(vertex)] = corners[reached], walk_m[reached]
        return near

    def line(self, walk: Path) -> tuple[LatLon, ...]:
        """Every point of a walk, from the home."""
        vertices = walk.vertices[::-1]
        pieces = along(self._graph.piece, vertices).tolist()
        return tuple(self._layout.trace(vertices[0], pieces)[0])

    @cached_property
    def _from_school(self) -> Any:
        school = self._layout.school.vertex
        return dijkstra(self._graph.weight, indices=school, return_predecessors=True)
