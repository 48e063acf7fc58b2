"""Where a district's rules fall on the streets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.settings.rules import Rule
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import Pieces

_SLOP_M = 12.0  # how far a drawn line or point may be from the street that it means


class Restrictions:
    """The rules as shapes in metres. A line or point reaches a little to each side."""

    def __init__(self, streets: Streets, rules: Sequence[Rule]) -> None:
        self._streets = streets
        self._shapes = [(rule, self._projected(rule)) for rule in rules if rule.kind != "stop"]

    def _projected(self, rule: Rule) -> Any:
        shape = shapely.from_wkt(rule.wkt)
        flat = shapely.transform(shape, lambda xy: self._streets.project(xy[:, ::-1]))
        return shapely.make_valid(flat)

    def closed(self, kind: str, pieces: Pieces) -> Flags:
        """The pieces that rules of a kind close. A bus may cross a road that it may not drive."""
        closed, lines = np.zeros(len(pieces.segment), bool), self._streets.lines
        for shape in self._of(kind):
            zone = _zone(shape)
            for piece in np.flatnonzero(
                np.isin(pieces.segment, lines.sindex.query(zone, predicate="intersects"))
            ):
                whole = lines.array[pieces.segment[piece]]
                line = substring(whole, pieces.begin[piece], pieces.end[piece], normalized=True)
                hit = line.intersects(zone)
                if hit and kind == "no_drive" and zone is not shape:
                    end_m = min(2 * _SLOP_M, whole.length / 2)
                    hit = substring(whole, end_m, whole.length - end_m).intersects(zone)
                closed[piece] |= hit
        return closed

    def inside(self, kind: str, lat_lon: Floats) -> Flags:
        """The points that rules of a kind cover."""
        inside = np.zeros(len(lat_lon), bool)
        for shape in self._of(kind):
            inside |= shapely.intersects_xy(_zone(shape), self._streets.project(lat_lon))
        return inside

    def nearest(self, kind: str, at: tuple[float, float], within_m: float = np.inf) -> list[str]:
        """The kind and name of the nearest rule of a kind, as a finding holds them; or nothing."""
        spot = shapely.Point(self._streets.project(np.array([at]))[0])
        rules = [(shape.distance(spot), rule) for rule, shape in self._shapes if rule.kind == kind]
        away_m, rule = min(rules, key=lambda pair: pair[0], default=(np.inf, None))
        return [kind, rule.name] if rule and away_m < within_m else []

    def _of(self, kind: str) -> list[Any]:
        return [shape for rule, shape in self._shapes if rule.kind == kind]


def approved_stops(rules: Sequence[Rule]) -> list[tuple[float, float]]:
    """Their latitudes and longitudes."""
    points = (shapely.from_wkt(rule.wkt) for rule in rules if rule.kind == "stop")
    return [(point.y, point.x) for point in points]


def _zone(shape: Any) -> Any:
    return shape if shape.area > 0 else shape.buffer(_SLOP_M)
