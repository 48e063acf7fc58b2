"""A town's streets, as arrays."""

import hashlib
import io
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ssrp_core.base.arrays import Flags, Floats, Ints

MOTORWAYS_AND_RAMPS = ("motorway", "motorway_link", "trunk_link")


@dataclass(frozen=True, eq=False)
class Streets:
    """Nodes, and the segments between them. A two-way street is one segment."""

    node_lat_lon: Floats
    tail: Ints
    head: Ints
    length_m: Floats
    forward: Flags  # a bus may drive from tail to head
    backward: Flags
    walkable: Flags
    road_class: NDArray[np.str_]
    posted_m_s: Floats  # NaN where no limit is posted
    name: NDArray[np.str_]
    shape_start: Ints  # segment i has the points shape_start[i] to shape_start[i + 1]
    shape_lat_lon: Floats
    # Turns that signs forbid. Each is a run of segments, as 2 × segment, plus 1 if driven backward.
    banned_start: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    banned: Ints = field(default_factory=lambda: np.empty(0, np.int64))

    def to_bytes(self) -> bytes:
        """A NumPy archive, as a project file holds it."""
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **{f.name: getattr(self, f.name) for f in fields(self)})
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Streets":
        """Raises ValueError if the arrays do not fit together."""
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            streets = cls(**{f.name: arrays[f.name] for f in fields(cls) if f.name in arrays})
        streets._check()
        return streets

    def _check(self) -> None:
        count, ends = len(self.tail), np.concatenate([self.tail, self.head])
        each = self.head, self.length_m, self.forward, self.backward, self.walkable, self.name
        if not (
            all(array.shape == (count,) for array in (*each, self.road_class, self.posted_m_s))
            and 0 <= ends.min() <= ends.max() < len(self.node_lat_lon)
            and (self.length_m > 0).all()
            and (np.diff(self.shape_start) >= 2).sum() == count
            and self.shape_start[-1] == len(self.shape_lat_lon)
            and self.banned_start[-1] == len(self.banned)
            and (np.diff(self.banned_start) >= 2).all()
            and ((self.banned >= 0) & (self.banned < 2 * count)).all()
        ):
            raise ValueError("its streets do not fit together")

    @cached_property
    def digest(self) -> str:
        """Equal for equal streets."""
        return hashlib.sha256(
            b"".join(getattr(self, f.name).tobytes() for f in fields(self))
        ).hexdigest()

    def project(self, lat_lon: Floats) -> Floats:
        """Metres east and north of the middle of the map."""
        return np.column_stack(self._projection(lat_lon[:, 1], lat_lon[:, 0]))

    def unproject(self, xy: Floats) -> Floats:
        """Back to latitudes and longitudes."""
        return np.column_stack(self._projection(xy[:, 0], xy[:, 1], inverse=True)[::-1])

    @cached_property
    def _projection(self) -> pyproj.Proj:
        lat, lon = np.median(self.node_lat_lon, axis=0)
        return pyproj.Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")

    @cached_property
    def lines(self) -> Any:
        """The segments as a projected GeoSeries."""
        segment = np.repeat(np.arange(len(self.tail)), np.diff(self.shape_start))
        lines = shapely.linestrings(self.shape_xy, indices=segment)
        return gpd.GeoSeries(lines, crs=self._projection.crs)

    @cached_property
    def shape_xy(self) -> Floats:
        """Every point of every segment, projected."""
        return self.project(self.shape_lat_lon)

    @cached_property
    def shape_along_m(self) -> Floats:
        """A running total over `shape_xy`. Only a difference within one segment means anything."""
        return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(self.shape_xy, axis=0).T))])

    def bearings(self, segment: Ints, share: Floats, *, onward: bool) -> Floats:
        """Degrees from north, towards each segment's head, just after or just before a spot."""
        first, last = self.shape_start[segment], self.shape_start[segment + 1] - 1
        steps, along_m = np.diff(self.shape_xy, axis=0), self.shape_along_m
        spot_m = along_m[first] + share * (along_m[last] - along_m[first])
        step = np.searchsorted(along_m, spot_m + (0.01 if onward else -0.01)) - 1
        return np.asarray(np.degrees(np.arctan2(*steps[np.clip(step, first, last - 1)].T)) % 360)

    @cached_property
    def connected(self) -> Flags:
        """The nodes of the largest part that a bus can drive both into and out of."""
        tails = np.concatenate([self.tail[self.forward], self.head[self.backward]])
        heads = np.concatenate([self.head[self.forward], self.tail[self.backward]])
        size = len(self.node_lat_lon)
        arcs = csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
        _, part = connected_components(arcs, connection="strong")
        return np.asarray(part == np.bincount(part).argmax())

    @cached_property
    def drivable(self) -> Flags:
        """The segments of that part."""
        return (
            (self.forward | self.backward) & self.connected[self.tail] & self.connected[self.head]
        )

    @cached_property
    def motorway(self) -> Flags:
        """The segments of motorways and of their ramps."""
        return np.isin(self.road_class, MOTORWAYS_AND_RAMPS)

    @cached_property
    def corners(self) -> Flags:
        """The nodes where a bus may stop: where streets meet, away from motorways and ramps."""
        ends = np.concatenate([self.tail, self.head])
        usable = np.tile(self.drivable & (self.road_class != "service"), 2)
        size = len(self.node_lat_lon)
        _, name = np.unique(self.name, return_inverse=True)
        named = np.unique(np.column_stack([ends, np.tile(name, 2)])[usable], axis=0)
        corners = np.bincount(ends[usable], minlength=size) >= 3
        corners |= np.bincount(named[:, 0], minlength=size) >= 2
        corners[ends[np.tile(self.motorway, 2)]] = False
        return corners

    @cached_property
    def frontages(self) -> Any:
        """The segments that a home may face, as a GeoSeries indexed by segment."""
        usable = self.drivable & ~self.motorway
        public = usable & (self.road_class != "service")
        return self.lines[public if public.any() else usable]

    def covers(self, at: tuple[float, float]) -> bool:
        """Whether a place is within the map's bounds, or nearly."""
        (south, west), (north, east) = self._bounds
        return south <= at[0] <= north and west <= at[1] <= east

    @cached_property
    def _bounds(self) -> list[list[float]]:
        low, high = self.node_lat_lon.min(axis=0), self.node_lat_lon.max(axis=0)
        return [(low - 0.05).tolist(), (high + 0.05).tolist()]
