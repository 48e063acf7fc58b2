"""Turn an OSMnx or networkx graph into `Streets`."""

import math
from typing import Any

import numpy as np
import pyproj
import shapely

from ssrp_core.base.arrays import Floats, offsets
from ssrp_core.errors import InputError
from ssrp_core.streets import tags
from ssrp_core.streets.network import Streets
from ssrp_core.streets.turn_bans import Link, banned_runs

_EARTH = pyproj.Geod(ellps="WGS84")
_SHORTEST_M = 1e-3  # scipy reads an edge of no length as no edge
_LONGEST_NAME = 80


def streets_from_graph(graph: Any, name: str = "The map") -> Streets:
    """Read nodes with `x` and `y`, and edges with OpenStreetMap's tags, in any projection."""
    graph = graph if graph.is_directed() else graph.to_directed()
    index = {node: number for number, node in enumerate(graph)}
    try:
        xy = np.array([(float(n["x"]), float(n["y"])) for n in graph.nodes.values()]).reshape(-1, 2)
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{name}: a node has no x and y coordinates. Use a map that OSMnx saved."
        ) from error

    segments: dict[tuple[Any, ...], dict[str, Any]] = {}
    for u, v, edge in graph.edges(data=True):
        drives, walks = tags.bus_may_drive(edge), tags.child_may_walk(edge)
        if not drives and not walks:
            continue
        tail, head = index[u], index[v]
        shape = _shape(edge.get("geometry"), xy[tail], xy[head])
        length_m = float(edge.get("length", math.nan))
        twin = segments.get((head, tail, f"{length_m:.2f}", shape[::-1].tobytes()))
        if twin is not None:
            twin["backward"] |= drives
            continue
        segments[tail, head, f"{length_m:.2f}", shape.tobytes()] = {
            "tail": tail,
            "head": head,
            "length_m": length_m,
            "forward": drives,
            "backward": False,
            "walkable": walks,
            "road_class": tags.road_class(edge),
            "posted_m_s": tags.posted_m_s(edge),
            "name": (tags.values(edge, "name") or tags.values(edge, "ref") or [""])[0][
                :_LONGEST_NAME
            ],
            "shape": shape,
            "ends": (u, v, edge.get("way")),
        }
    no_streets = InputError(f"{name} has no streets that a bus can drive. Load a map with roads.")
    if not segments:
        raise no_streets

    rows = list(segments.values())
    shapes = [row.pop("shape") for row in rows]
    banned = _banned(graph.graph.get("turn_restrictions"), [row.pop("ends") for row in rows])
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    start = offsets([len(shape) for shape in shapes])
    points = _lat_lon(np.concatenate(shapes), graph, name)
    for unmeasured in np.flatnonzero(~(columns["length_m"] >= 0) | np.isinf(columns["length_m"])):
        lat, lon = points[start[unmeasured] : start[unmeasured + 1]].T
        columns["length_m"][unmeasured] = _EARTH.line_length(lon, lat)
    columns["length_m"] = np.maximum(columns["length_m"], _SHORTEST_M)
    streets = Streets(
        node_lat_lon=_lat_lon(xy, graph, name),
        shape_start=start,
        shape_lat_lon=points,
        banned_start=offsets([len(run) for run in banned]),
        banned=np.array([link for run in banned for link in run], np.int64),
        **columns,
    )
    if not (streets.drivable & ~streets.motorway).any():
        raise no_streets
    return streets


def _banned(restrictions: Any, ends: list[tuple[Any, Any, Any]]) -> list[tuple[int, ...]]:
    """`ends` has each segment's tail, head and way."""
    if not isinstance(restrictions, list) or not restrictions:
        return []
    links = [
        link
        for segment, (u, v, way) in enumerate(ends)
        for link in (Link(2 * segment, u, v, way), Link(2 * segment + 1, v, u, way))
    ]
    return banned_runs(restrictions, links)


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
