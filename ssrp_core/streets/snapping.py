"""Put homes on the streets, cutting each street where a home faces it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.model.findings import Finding
from ssrp_core.model.roster import LatLon, Student
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

_SAME_SPOT_M = 1.0
_SAME_KERB_M = 0.05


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


def snap_to_intersections(streets: Streets, points: Floats) -> Snapped:
    """The paper's rule: the nearest node that a bus can reach and leave."""
    nodes = np.flatnonzero(streets.connected)
    tree = KDTree(streets.project(streets.node_lat_lon[nodes]))
    offset_m, nearest = tree.query(streets.project(points))
    whole = _cut(streets, np.empty(0, int), np.empty(0))
    return Snapped(streets.node_lat_lon, whole, nodes[nearest], offset_m)


def snap_to_streets(streets: Streets, points: Floats) -> Snapped:
    """The nearest spot on a street where a bus may stop."""
    homes = shapely.points(streets.project(points))
    (_, nearest), offset_m = streets.frontages.sindex.nearest(
        homes, return_all=False, return_distance=True
    )
    segment = streets.frontages.index.to_numpy()[nearest]
    lines = streets.lines.to_numpy()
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


def as_doors(streets: Streets, stops: Sequence[LatLon], doors: Sequence[LatLon]) -> list[LatLon]:
    """A stop that is exactly at a door's kerb becomes that door, so that both join one street.

    By itself it might join another: streets can cross on a bridge, or be drawn twice.
    """
    snapped = snap_to_streets(streets, np.array(doors, float))
    kerbs = KDTree(streets.project(snapped.lat_lon[snapped.vertex]))
    away_m, nearest = kerbs.query(streets.project(np.array(stops, float)))
    return [
        doors[door] if metres < _SAME_KERB_M else stop
        for stop, metres, door in zip(stops, away_m, nearest, strict=True)
    ]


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
    """From each point to the nearest street where a bus may stop."""
    homes = shapely.points(streets.project(points))
    return np.asarray(
        streets.frontages.sindex.nearest(homes, return_all=False, return_distance=True)[1]
    )
