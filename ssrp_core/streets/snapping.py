"""Put homes on the streets, cutting each street where a home faces it."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.model.findings import Finding
from ssrp_core.model.roster import Student
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

_SAME_SPOT_M = 1.0


class Pieces(NamedTuple):
    """Stretches of segments, each from one share of its segment's length to another."""

    tail: Ints
    head: Ints
    segment: Ints
    begin: Floats
    end: Floats


class Snapped(NamedTuple):
    """A graph whose first vertices are the streets' nodes, and where each point joins it."""

    lat_lon: Floats
    pieces: Pieces
    vertex: Ints
    offset_m: Floats


def snap_to_intersections(streets: Streets, xy: Floats) -> Snapped:
    """The paper's rule: the nearest junction that a bus can reach and leave."""
    nodes = np.flatnonzero(streets.connected & streets.junction)
    offset_m, nearest = KDTree(streets.project(streets.node_lat_lon[nodes])).query(xy)
    whole = _cut(streets, np.empty(0, int), np.empty(0))
    return Snapped(streets.node_lat_lon, whole, nodes[nearest], offset_m)


def snap_to_streets(streets: Streets, xy: Floats, segment: Ints) -> Snapped:
    """The nearest spot to each point on its own segment, to the metre."""
    homes, lines = shapely.points(xy), streets.lines.to_numpy()
    offset_m = shapely.distance(lines[segment], homes)
    length_m = shapely.length(lines[segment])
    along_m = (
        np.round(shapely.line_locate_point(lines[segment], homes) / _SAME_SPOT_M) * _SAME_SPOT_M
    )
    vertex = np.where(along_m < length_m / 2, streets.tail[segment], streets.head[segment])

    inside = (along_m > 0) & (along_m < length_m - _SAME_SPOT_M)
    spots, spot = np.unique(
        np.column_stack([segment[inside], along_m[inside] / length_m[inside]]),
        axis=0,
        return_inverse=True,
    )
    vertex[inside] = len(streets.node_lat_lon) + spot
    cut_segment, share = spots[:, 0].astype(int), spots[:, 1]
    kerbs = shapely.line_interpolate_point(lines[cut_segment], share, normalized=True)
    lat_lon = np.vstack([streets.node_lat_lon, streets.unproject(shapely.get_coordinates(kerbs))])
    return Snapped(lat_lon, _cut(streets, cut_segment, share), vertex, offset_m)


def _cut(streets: Streets, cut_segment: Ints, cut_share: Floats) -> Pieces:
    """Cut segments at these spots, which become the vertices after the streets' own nodes."""
    every = np.arange(len(streets.tail))
    added = len(streets.node_lat_lon) + np.arange(len(cut_segment))
    segment = np.concatenate([every, cut_segment, every])
    share = np.concatenate([np.zeros(len(every)), cut_share, np.ones(len(every))])
    vertex = np.concatenate([streets.tail, added, streets.head])
    order = np.lexsort([share, segment])
    joined = segment[order[:-1]] == segment[order[1:]]
    first, second = order[:-1][joined], order[1:][joined]
    return Pieces(vertex[first], vertex[second], segment[first], share[first], share[second])


def off_the_map(student: Student, offset_m: float, settings: Settings) -> Finding | None:
    """Why a home this far from the streets cannot be planned, if it cannot."""
    if offset_m <= settings.max_snap_m:
        return None
    figures = {"row": student.row, "offset_m": offset_m, "units": settings.units}
    return Finding("off_the_map", student.id, figures)


def offsets_m(streets: Streets, points: Floats) -> Floats:
    """From each point to the nearest way of any kind."""
    homes = shapely.points(streets.project(points))
    return np.asarray(
        streets.lines.sindex.nearest(homes, return_all=False, return_distance=True)[1]
    )
