"""Drives with nobody aboard, between one school's places and other schools or yards."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Floats, Ints, offsets
from ssrp_core.check.inquiry import apart_m
from ssrp_core.model.fleet import RunKey
from ssrp_core.model.plan import DepotLeg, Route
from ssrp_core.model.roster import LatLon
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import empty_leg

_DRIVEWAY_M = 395.0  # the furthest from another school's gate that a drive may end


class Far(NamedTuple):
    """Another school's gate, or a yard."""

    at: LatLon
    is_yard: bool = False


class Errand(NamedTuple):
    """A drive into a run from a far place, or away from the run to one."""

    run: RunKey
    into: bool
    far: Far


class EmptyDrives:
    """On a ground that was given each far place as a stop. Any heading will do at the far end."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._drives = ground, ground.drives

    def table(self, far: Sequence[Far], sites: Ints, *, into: bool) -> Floats:
        """By site and far place: the metres and the seconds of the quickest drive."""
        if not far:
            return np.empty((len(sites), 0, 2), np.float32)
        found = [self._sites(place) for place in far]
        ways = [own if len(own) else np.array([self._ground.school]) for own in found]
        metres, seconds = self._between(np.concatenate(ways), sites, into)
        start = offsets([len(own) for own in ways])
        quickest_s = np.minimum.reduceat(seconds, start[:-1], axis=1)
        metres[seconds > np.repeat(quickest_s, np.diff(start), axis=1)] = np.inf
        table = np.stack([np.minimum.reduceat(metres, start[:-1], axis=1), quickest_s], axis=2)
        table[:, [not len(own) for own in found]] = np.inf
        return table

    def leg(self, errand: Errand, route: Route) -> DepotLeg | None:
        """The drive that `table` measures; None if there is no way."""
        site, ways = self.end_of(route, start=errand.into), self._sites(errand.far)
        if not len(ways):
            return None
        if len(ways) > 1:
            ways = ways[np.lexsort(np.vstack(self._between(ways, np.array([site]), errand.into)))]
        tail, head = (ways[0], site) if errand.into else (site, ways[0])
        leg = empty_leg(self._ground, self._drives, int(tail), int(head))
        return leg if np.isfinite(leg.time_s) else None

    def end_of(self, route: Route, *, start: bool) -> int:
        """The site at which a run starts, or that at which it ends."""
        ground = self._ground
        if start != (ground.settings.direction == "morning"):
            return ground.school
        stop = route.stops[0 if start else -1]
        return self._drives.site_facing(ground.layout.vertex_at((stop.lat, stop.lon)), stop.heading)

    def _between(self, ways: Ints, sites: Ints, into: bool) -> tuple[Floats, Floats]:
        if not into:
            return self._drives.between(sites, ways)
        metres, seconds = self._drives.between(ways, sites)
        return metres.T, seconds.T

    def _sites(self, far: Far) -> Ints:
        """Another school's own driveway is closed, so this may be its mouth. None if too far."""
        layout = self._ground.layout
        if not self._drives.reachable[vertex := layout.vertex_at(far.at)]:
            reachable, tree = self._reachable
            vertex = reachable[tree.query(layout.xy[vertex])[1]]
        most_m = self._ground.settings.max_snap_m if far.is_yard else _DRIVEWAY_M
        near = apart_m(layout.point(vertex), far.at) <= most_m
        return self._drives.sites_at(np.array([vertex] * near, np.int64))[0]

    @cached_property
    def _reachable(self) -> tuple[Ints, KDTree]:
        vertices = np.flatnonzero(self._drives.reachable)
        return vertices, KDTree(self._ground.layout.xy[vertices], balanced_tree=False)
