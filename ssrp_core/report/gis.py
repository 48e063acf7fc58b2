"""Points and lines as GeoJSON and as GPX. Both are for staff."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from ssrp_core.model.roster import LatLon
from ssrp_core.report.public import STAFF
from ssrp_core.report.spreadsheet import NOT_IN_XML

Feature = dict[str, Any]
_GPX = '<gpx version="1.1" creator="SSRP" xmlns="http://www.topografix.com/GPX/1/1">'


class Waypoint(NamedTuple):
    """A named place in a GPX file."""

    at: LatLon
    name: str
    description: str = ""


def point(kind: str, lat: float | None, lon: float | None, **properties: Any) -> Feature:
    """One whose place is not known has no geometry."""
    geometry = None if lat is None else {"type": "Point", "coordinates": (lon, lat)}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def line(kind: str, path: Sequence[LatLon], **properties: Any) -> Feature:
    """A path of one point is given twice, since GeoJSON needs two."""
    points = [(lon, lat) for lat, lon in path] * (1 + (len(path) == 1))
    geometry = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def geojson_bytes(features: Iterable[Feature]) -> bytes:
    """A feature collection."""
    collection = {"type": "FeatureCollection", "description": STAFF, "features": list(features)}
    return json.dumps(collection, ensure_ascii=False).encode()


def gpx_bytes(
    title: str, waypoints: Iterable[Waypoint], tracks: Iterable[tuple[str, Sequence[LatLon]]]
) -> bytes:
    """Each track is a name and a line. Written as text: a fleet's tree would be very large."""
    parts = ["<?xml version='1.0' encoding='utf-8'?>\n", _GPX]
    parts.append(f"<metadata>{_tag('name', title)}{_tag('desc', STAFF)}</metadata>")
    parts += [
        f"<wpt {_place(at)}>{_tag('name', name)}{_tag('desc', description)}</wpt>"
        for at, name, description in waypoints
    ]
    for name, path in tracks:
        points = "".join(f"<trkpt {_place(at)} />" for at in path)
        parts.append(f"<trk>{_tag('name', name)}<trkseg>{points}</trkseg></trk>")
    return "".join([*parts, "</gpx>"]).encode()


def _tag(tag: str, words: str) -> str:
    return f"<{tag}>{escape(NOT_IN_XML.sub('', words))}</{tag}>" if words else ""


def _place(at: LatLon) -> str:
    return f'lat="{at[0]:.7f}" lon="{at[1]:.7f}"'
