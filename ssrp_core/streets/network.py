"""A town's streets, as arrays."""

import hashlib
import io
import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.streets.raw_tags import TagSet

MOTORWAYS_AND_RAMPS = ("motorway", "motorway_link", "trunk_link")


class Named(NamedTuple):
    """Lines in a tree, and the name of each."""

    names: NDArray[np.str_]
    tree: Any


def _no_ints() -> Ints:
    return np.empty(0, np.int64)


def _no_text() -> NDArray[np.str_]:
    return np.empty(0, "U1")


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
    banned: Ints = field(default_factory=_no_ints)
    # The map's own tags, as a JSON list in UTF-8. "Forward" in them is from tail to head.
    tag_text: NDArray[np.uint8] = field(default_factory=lambda: np.frombuffer(b"[{}]", np.uint8))
    way_tags: Ints = field(default_factory=_no_ints)  # by segment, an index into `tag_sets`
    node_tags: Ints = field(default_factory=_no_ints)  # the same by node
    # False for a node that is there only for its tags, or to mark off a gate.
    junction: Flags = field(default_factory=lambda: np.empty(0, bool))
    name_en: NDArray[np.str_] = field(default_factory=_no_text)
    # What else is on the map. Feature i has the points feature_start[i] to feature_start[i + 1].
    feature_start: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    feature_lat_lon: Floats = field(default_factory=lambda: np.empty((0, 2)))
    feature_kind: NDArray[np.str_] = field(default_factory=_no_text)
    # "osm", "graphml", or "" for streets that were saved without their tags.
    source: NDArray[np.str_] = field(default_factory=lambda: np.array(""))

    def __post_init__(self) -> None:
        segments, nodes = len(self.tail), len(self.node_lat_lon)
        for name, default in (
            ("way_tags", np.zeros(segments, np.int64)),
            ("node_tags", np.zeros(nodes, np.int64)),
            ("junction", np.ones(nodes, bool)),
            ("name_en", np.full(segments, "")),
        ):
            if not getattr(self, name).size:
                object.__setattr__(self, name, default)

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
            and self._tags_fit()
            and self._features_fit()
        ):
            raise ValueError("its streets do not fit together")

    def _tags_fit(self) -> bool:
        used = np.concatenate([self.way_tags, self.node_tags])
        return bool(
            self.way_tags.shape == self.name_en.shape == self.tail.shape
            and self.node_tags.shape == self.junction.shape == (len(self.node_lat_lon),)
            and isinstance(self.tag_sets, list)
            and all(isinstance(tags, dict) for tags in self.tag_sets)
            and 0 <= used.min() <= used.max() < len(self.tag_sets)
            and self.source.shape == ()
        )

    def _features_fit(self) -> bool:
        least = np.select(
            [self.feature_kind == "entrance", self.feature_kind == "school"], [1, 4], default=2
        )
        return bool(
            len(self.feature_start) == len(self.feature_kind) + 1
            and self.feature_lat_lon.shape == (self.feature_start[-1], 2)
            and (np.diff(self.feature_start) >= least).all()
        )

    @cached_property
    def tag_sets(self) -> list[TagSet]:
        """Each distinct set of tags, the empty one first. Merged ways may give a list of values."""
        sets: list[TagSet] = json.loads(self.tag_text.tobytes())
        return sets

    def features(self, kind: str) -> NDArray[np.object_]:
        """Projected "railway", "river" or "fence" lines, "school" polygons or "entrance" points."""
        if kind not in self._features:
            self._features[kind] = self._draw_features(kind)
        return self._features[kind]

    @cached_property
    def _features(self) -> dict[str, NDArray[np.object_]]:
        return {}

    def _draw_features(self, kind: str) -> Any:
        chosen, sizes = self.feature_kind == kind, np.diff(self.feature_start)
        if not chosen.any():
            return np.empty(0, object)
        xy = self.project(self.feature_lat_lon[np.repeat(chosen, sizes)])
        if kind == "entrance":
            return shapely.points(xy)
        owner = np.repeat(np.arange(chosen.sum()), sizes[chosen])
        if kind != "school":
            return shapely.linestrings(xy, indices=owner)
        outlines = shapely.polygons(shapely.linearrings(xy, indices=owner))
        crossed = ~shapely.is_valid(outlines)
        outlines[crossed] = shapely.convex_hull(outlines[crossed])
        return outlines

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
        lat, lon = np.median(self._unwrapped[self.junction], axis=0)
        return pyproj.Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")

    @cached_property
    def _unwrapped(self) -> Floats:
        """The nodes, with longitudes that run on past 180 if the town lies across it."""
        lat, lon = self.node_lat_lon.T
        return np.column_stack([lat, lon % 360 if np.ptp(lon) > 180 else lon])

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
    def frontages(self) -> Any:
        """The segments that a home may face, as a GeoSeries indexed by segment."""
        usable = self.drivable & ~self.motorway
        public = usable & (self.road_class != "service")
        return self.lines[public if public.any() else usable]

    @cached_property
    def named_frontages(self) -> Named:
        """Those that a stop can be called after."""
        names = self.name[self.frontages.index]
        return Named(names[names != ""], shapely.STRtree(self.frontages.to_numpy()[names != ""]))

    @property
    def middle(self) -> tuple[float, float]:
        """Of the map's bounds."""
        lat, lon = np.mean(self._bounds, axis=0).tolist()
        return lat, (lon + 180) % 360 - 180

    def covers(self, at: tuple[float, float]) -> bool:
        """Whether a place is within the map's bounds, or nearly."""
        (south, west), (north, east) = self._bounds
        return south <= at[0] <= north and (at[1] - west) % 360 <= east - west

    @cached_property
    def _bounds(self) -> list[list[float]]:
        low, high = self._unwrapped.min(axis=0), self._unwrapped.max(axis=0)
        return [(low - 0.05).tolist(), (high + 0.05).tolist()]
