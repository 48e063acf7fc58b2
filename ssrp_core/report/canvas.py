"""A printed map's base: streets and their names, a scale bar, north and the credit."""

import math
from typing import Any

import numpy as np

from ssrp_core.base.arrays import Floats, runs
from ssrp_core.base.units import Units
from ssrp_core.model.roster import LatLon
from ssrp_core.report.fonts import printable
from ssrp_core.report.map_layers import Bounds, street_rank
from ssrp_core.report.public import local_metres
from ssrp_core.report.street_names import map_label
from ssrp_core.report.style import FAINT, INK, MUTED
from ssrp_core.streets.network import Streets

_STREET_LOOKS = ("#EDEFF1", 0.3), ("#E0E4E8", 0.4), ("#D3D8DE", 0.75), ("#C8CED5", 1.1)
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.65, "pad": 0.4}
_MOST_NAMES = 30


class Canvas:
    """Axes in metres, which remember where labels are so that none overlap."""

    def __init__(self, axes: Any, bounds: Bounds) -> None:
        self.axes = axes
        self.origin: LatLon = (bounds[0][0] + bounds[1][0]) / 2, (bounds[0][1] + bounds[1][1]) / 2
        size_pt = axes.get_position().size * axes.figure.get_size_inches() * 72
        self.metres_per_pt = float(np.max(2 * self.xy(bounds[1])[0] / (size_pt - 44)))
        right, top = self.half = size_pt * self.metres_per_pt / 2
        axes.set(xlim=(-right, right), ylim=(-top, top), xticks=[], yticks=[])
        axes.spines[:].set_color(FAINT)
        self._taken = np.empty((0, 3))

    def xy(self, points: Any) -> Floats:
        """Latitudes and longitudes as rows of metres east and north of the middle."""
        return local_metres(np.asarray(points, float), self.origin)

    def claim(self, spots: Floats, radius_pt: float, *, force: bool = False) -> bool:
        """Take the room round these spots, if it is free and inside the frame."""
        spots, radius = spots.reshape(-1, 2), radius_pt * self.metres_per_pt
        apart = np.linalg.norm(spots[:, None] - self._taken[:, :2], axis=2)
        inside = np.abs(spots) < self.half - radius - np.array([2, 14]) * self.metres_per_pt
        if not force and not (inside.all() and (apart > self._taken[:, 2] + radius).all()):
            return False
        discs = np.column_stack([spots, np.full(len(spots), radius)])
        self._taken = np.vstack([self._taken, discs])
        return True

    def text(self, at: Any, words: str, size: float, **look: Any) -> None:
        """Centred unless `look` says otherwise, and never read as mathematics."""
        look = {"ha": "center", "va": "center", "color": INK, "zorder": 9} | look
        self.axes.text(*at, printable(words), fontsize=size, parse_math=False, clip_on=True, **look)

    def draw_streets(self, streets: Streets) -> None:
        """In grey, with main roads wider and darker."""
        points, segments, ranks = self._in_view(streets)
        for rank, (colour, width) in enumerate(_STREET_LOOKS):
            chosen = segments[ranks == rank]
            counts = np.diff(streets.shape_start)[chosen]
            shapes = points[runs(streets.shape_start[chosen], counts)]
            line = np.insert(shapes, np.cumsum(counts), np.nan, axis=0)
            self.axes.plot(*line.T, color=colour, linewidth=width, zorder=2)

    def name_streets(self, streets: Streets) -> None:
        """Main roads first, each once, along a stretch where there is room."""
        points, segments, ranks = self._in_view(streets)
        named: set[str] = set()
        for segment in segments[np.lexsort([-streets.length_m[segments], -ranks])][:2500]:
            name = map_label(str(streets.name[segment]), str(streets.name_en[segment]))
            if not name or name in named or len(named) == _MOST_NAMES:
                continue
            shape = points[streets.shape_start[segment] : streets.shape_start[segment + 1]]
            longest = np.linalg.norm(np.diff(shape, axis=0), axis=1).argmax()
            step = shape[longest + 1] - shape[longest]
            angle = (math.atan2(step[1], step[0]) + math.pi / 2) % math.pi - math.pi / 2
            ahead = np.array([math.cos(angle), math.sin(angle)]) * self.metres_per_pt
            middle = shape[longest] + step / 2 + 5 * np.array([-ahead[1], ahead[0]])
            along = np.linspace(-1.6, 1.6, len(name) // 2 + 2)[:, None] * len(name) * ahead
            if self.claim(middle + along, 4):
                named.add(name)
                rotation = math.degrees(angle)
                self.text(
                    middle, name, 5.8, rotation=rotation, color=MUTED, bbox=_BACKING, zorder=4
                )

    def draw_furniture(self, units: Units) -> None:
        """The scale bar, the north arrow and the credit."""
        point, (right, top) = self.metres_per_pt, self.half
        length = max(
            n * 10.0**power
            for power in range(-2, 4)
            for n in (1, 2, 5)
            if n * 10.0**power * units.metres <= max(right / 2, 20)
        )
        bar = np.array([[0, 0], [length * units.metres, 0]]) + (10 * point - self.half)
        self.axes.plot(*bar.T, color=INK, linewidth=2, solid_capstyle="butt", zorder=9)
        above_bar = bar.mean(axis=0) + np.array([0, 7 * point])
        self.text(above_bar, f"{length:g} {units.symbol}", 7, bbox=_BACKING)
        north = np.array([right - 14 * point, top - 14 * point])
        self.text(north, "▲", 11)
        self.text(north - np.array([0, 11 * point]), "N", 8, fontweight="bold", bbox=_BACKING)
        self.claim(np.vstack([north, bar.mean(axis=0)]), 18, force=True)
        credit, at = "Streets © OpenStreetMap contributors", (right - 10 * point, 7 * point - top)
        self.text(at, credit, 6, ha="right", color=MUTED, bbox=_BACKING)

    def _in_view(self, streets: Streets) -> tuple[Floats, Any, Any]:
        points = self.xy(streets.shape_lat_lon)
        low, high = (f.reduceat(points, streets.shape_start[:-1]) for f in (np.minimum, np.maximum))
        segments = np.flatnonzero(((high > -self.half) & (low < self.half)).all(axis=1))
        ranks = [street_rank(kind) for kind in streets.road_class[segments].tolist()]
        return points, segments, np.array(ranks, int)
