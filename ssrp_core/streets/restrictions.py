"""Where a district's rules fall on the streets."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, School
from ssrp_core.settings.rules import POINT_KINDS, Rule
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import Pieces

_SLOP_M = 12.0  # how far a drawn line or point may be from the street that it means
_NEAR_A_STREET_M, _FURTHEST_ENTRANCE_M = 100.0, 400.0


class Restrictions:
    """The rules as shapes in metres. A line or point reaches a little to each side."""

    def __init__(self, streets: Streets, rules: Sequence[Rule]) -> None:
        self._streets = streets
        self._drawn = [(rule, *self._put_right(rule)) for rule in rules]
        self._shapes = [(rule, self._projected(shape)) for rule, shape, _ in self._drawn]

    def points(self, kind: str) -> list[LatLon]:
        """Of the rules of a kind that is drawn as a point."""
        return [(shape.y, shape.x) for rule, shape, _ in self._drawn if rule.kind == kind]

    def entrance(self, school: School) -> LatLon | None:
        """The one named for this school, or else the nearest that is close to it."""
        spot, name = (
            shapely.Point(self._streets.project(np.array([school.place()]))[0]),
            school.name.casefold(),
        )
        found = [
            (rule.name.casefold() != name, flat.distance(spot), (shape.y, shape.x))
            for (rule, shape, _), (_, flat) in zip(self._drawn, self._shapes, strict=True)
            if rule.kind == "entrance"
        ]
        usable = (each for each in found if not each[0] or each[1] <= _FURTHEST_ENTRANCE_M)
        return min(usable, default=(None,) * 3)[2]

    def findings(self) -> Iterator[Finding]:
        """The rules that were put right, and those that touch no street."""
        for (rule, _, swapped), (_, flat) in zip(self._drawn, self._shapes, strict=True):
            yield from [finding("rule_swapped", rule=[rule.kind, rule.name])] * swapped
            within_m = _NEAR_A_STREET_M if rule.kind in POINT_KINDS else 0 if flat.area else _SLOP_M
            if not len(
                self._streets.lines.sindex.query(flat, predicate="dwithin", distance=within_m)
            ):
                yield finding("rule_idle", rule=[rule.kind, rule.name])

    def crossed_on_foot(self, legs: Any) -> Flags:
        """The legs from door to street that pass over a `no_walk` rule and not just to it."""
        crossed = np.zeros(len(legs), bool)
        for shape in self._of("no_walk"):
            door, kerb = shapely.get_point(legs, 0), shapely.get_point(legs, 1)
            clear = ~shapely.intersects(shape, door) & ~shapely.intersects(_zone(shape), kerb)
            crossed |= clear & shapely.intersects(shape, legs)
        return crossed

    def _put_right(self, rule: Rule) -> tuple[Any, bool]:
        """With latitude and longitude changed over, if only that puts it on the map."""
        shape = shapely.from_wkt(rule.wkt)
        points, covers = shapely.get_coordinates(shape).tolist(), self._streets.covers
        swapped = not any(covers((y, x)) for x, y in points) and any(
            covers((x, y)) for x, y in points
        )
        return shapely.transform(shape, lambda xy: xy[:, ::-1]) if swapped else shape, swapped

    def _projected(self, shape: Any) -> Any:
        return shapely.make_valid(
            shapely.transform(shape, lambda xy: self._streets.project(xy[:, ::-1]))
        )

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


def _zone(shape: Any) -> Any:
    return shape if shape.area > 0 else shape.buffer(_SLOP_M)
