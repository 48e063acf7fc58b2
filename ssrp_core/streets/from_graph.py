"""Turn an OSMnx or networkx graph into `Streets`."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from ssrp_core.base.arrays import Floats, offsets
from ssrp_core.errors import InputError
from ssrp_core.streets import raw_tags, tags
from ssrp_core.streets.build import Draft, build_streets
from ssrp_core.streets.network import Streets
from ssrp_core.streets.raw_tags import TagSet


class _Reading(NamedTuple):
    """What an edge's tags say, apart from its name."""

    known: bool  # its class is one that is kept
    drives: bool
    open: bool  # to a bus or to a child
    along: TagSet  # as if its way ran with the edge
    against: TagSet


@dataclass
class _Segment:
    """An edge, and its twin in the other direction if the graph has one."""

    tail: int
    head: int
    length_m: float
    shape: Floats
    edge: tags.Tags
    reading: _Reading
    twin: _Reading | None = None


def streets_from_graph(graph: Any, name: str = "The map") -> Streets:
    """Read nodes with `x` and `y`, and edges with OpenStreetMap's tags, in any projection."""
    graph = graph if graph.is_directed() else graph.to_directed()
    try:
        xy = np.array([(float(n["x"]), float(n["y"])) for n in graph.nodes.values()]).reshape(-1, 2)
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{name}: a node has no x and y coordinates. Use a map that OSMnx saved."
        ) from error
    rows = _segments(graph, xy)
    draft = Draft(
        source="graphml",
        node_lat_lon=_lat_lon(xy, graph, name),
        node_tags=[raw_tags.of_graph(node) for node in graph.nodes.values()],
        junction=np.ones(len(xy), bool),
        ways=[row.edge for row in rows],
        way_tags=[_way_tags(row) for row in rows],
        way=np.arange(len(rows)),
        tail=np.array([row.tail for row in rows], np.int64),
        head=np.array([row.head for row in rows], np.int64),
        forward=np.array([row.reading.drives for row in rows], bool),
        backward=np.array([r.twin is not None and r.twin.drives for r in rows], bool),
        length_m=np.array([row.length_m for row in rows]),
        shape_start=offsets([len(row.shape) for row in rows]),
        shape_lat_lon=_lat_lon(np.concatenate([xy[:0], *(r.shape for r in rows)]), graph, name),
    )
    return build_streets(draft, name)


def _segments(graph: Any, xy: Floats) -> list[_Segment]:
    index = {node: number for number, node in enumerate(graph)}
    readings: dict[str, _Reading] = {}
    edges = [(u, v, edge, _read(edge, readings)) for u, v, edge in graph.edges(data=True)]
    segments: dict[tuple[Any, ...], _Segment] = {}
    # Closed edges come last, so that an open twin gives the segment its class and its name.
    for u, v, edge, reading in sorted(edges, key=lambda each: not each[3].open):
        if not reading.known:
            continue
        tail, head = index[u], index[v]
        shape = _shape(edge.get("geometry"), xy[tail], xy[head])
        length_m = float(edge.get("length", math.nan))
        key = tail, head, f"{length_m:.2f}", shape.tobytes()
        if other := segments.get((head, tail, f"{length_m:.2f}", shape[::-1].tobytes())):
            if other.twin is None or not other.twin.drives:
                other.twin = reading
        elif reading.open or key not in segments:
            segments[key] = _Segment(tail, head, length_m, shape, edge, reading)
    return list(segments.values())


def _read(edge: tags.Tags, readings: dict[str, _Reading]) -> _Reading:
    """Most edges are like many others, so `readings` remembers each kind."""
    alike = repr([t for t in edge.items() if t[0] == "reversed" or raw_tags.is_kept(str(t[0]))])
    if alike not in readings:
        readings[alike] = _Reading(
            known=tags.road_class(edge) in raw_tags.CLASSES,
            drives=tags.bus_may_drive(edge),
            open=tags.bus_may_drive(edge) or tags.child_may_walk(edge),
            along=_edge_tags(edge, against=False),
            against=_edge_tags(edge, against=True),
        )
    return readings[alike]


def _way_tags(row: _Segment) -> TagSet:
    """The tags as if the way ran from tail to head. The graph's own edges say what is one-way."""
    along = row.reading.along
    if row.twin is None or (row.reading.drives and not row.twin.drives):
        return {**along, "oneway": "yes"}
    back = row.twin.against
    if row.twin.drives and not row.reading.drives:
        return {**back, "oneway": "-1"}
    return {**(along if back == along else raw_tags.merged(along, back)), "oneway": "no"}


def _edge_tags(edge: tags.Tags, *, against: bool) -> TagSet:
    """OSMnx gives both of a way's edges the same tags, and marks one of them `reversed`."""
    found: TagSet = {"highway": "road", **raw_tags.of_graph(edge)}
    found.pop("oneway", None)
    marks = {mark.lower() for mark in tags.values(edge, "reversed")}
    if marks in ({"true"}, {"false"}) and (marks == {"true"}) != against:
        return raw_tags.mirrored(found)
    return found


def _shape(geometry: Any, tail: Floats, head: Floats) -> Floats:
    """The points of an edge, from its tail to its head."""
    if geometry is None:
        return np.array([tail, head])
    line = shapely.from_wkt(geometry) if isinstance(geometry, str) else geometry
    points = shapely.get_coordinates(line)
    if math.dist(points[0], tail) > math.dist(points[-1], tail):
        points = points[::-1]
    return np.vstack([tail, points[1:-1], head])


def _lat_lon(xy: Floats, graph: Any, name: str) -> Floats:
    crs = graph.graph.get("crs", "epsg:4326")
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(xy[:, 0], xy[:, 1])
    if not (np.all(np.abs(lat) <= 90) and np.all(np.abs(lon) <= 180)):
        raise InputError(
            f"{name}: its coordinates are not longitudes and latitudes, and it names no "
            "projection that fits. Save it again with its `crs`."
        )
    return np.column_stack([lat, lon])
