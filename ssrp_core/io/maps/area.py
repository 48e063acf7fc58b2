"""The part of the world that a roster needs streets for."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.base.limits import MOST_AREA_KM2
from ssrp_core.errors import InputError
from ssrp_core.model.roster import Roster

_KM_PER_DEGREE = 111.2
_NEVER_STRAY_KM, _ALWAYS_STRAY_KM = 20, 80
_LEAST_MARGIN_KM = 2
_GRID_DEGREES = 0.02  # the box is rounded outwards, so that its edges give no home away
_TILE_DEGREES = 0.4


class Area(NamedTuple):
    """A box in degrees, in the order that OSMnx takes. Across longitude 180, `east` is over 180."""

    west: float
    south: float
    east: float
    north: float

    @property
    def km2(self) -> float:
        """As if flat, at the box's middle latitude."""
        shrink = math.cos(math.radians((self.south + self.north) / 2))
        return (self.east - self.west) * shrink * (self.north - self.south) * _KM_PER_DEGREE**2

    def tiles(self) -> list["Area"]:
        """Parts that are small enough to download, none of them across longitude 180."""
        lats = _steps(self.south, self.north)
        sides = [(self.west, min(self.east, 180)), (-180, round(self.east - 360, 2))]
        return [
            Area(west, south, east, north)
            for side in sides
            for west, east in _steps(*side)
            for south, north in lats
        ]

    def holds(self, lat: Floats, lon: Floats) -> Flags:
        """A point on the edge counts as inside."""
        lon = np.where(lon < self.west, lon + 360, lon)
        return (self.south <= lat) & (lat <= self.north) & (lon <= self.east)


def _steps(low: float, high: float) -> list[tuple[float, float]]:
    count = math.ceil(round((high - low) / _TILE_DEGREES, 6))
    return list(pairwise([*(round(low + n * _TILE_DEGREES, 2) for n in range(count)), high]))


def area_for(roster: Roster) -> Area:
    """A box round the schools and their students, with room for detours, and without strays."""
    homes = np.array([(s.lat, s.lon) for s in roster.students if s.problem is None], float)
    schools = np.array([(s.lat, s.lon) for s in roster.schools if s.lat is not None], float)
    homes, schools = homes.reshape(-1, 2), schools.reshape(-1, 2)
    if not len(homes) and not len(schools):
        raise InputError(
            "No student or school has a location yet. Give some, then get the streets."
        )
    middle = np.quantile(schools if len(schools) else homes, 0.5, axis=0, method="lower")
    km_per_degree = _KM_PER_DEGREE * np.array([1, math.cos(math.radians(middle[0]))])
    points = np.vstack([middle, schools, homes])
    points[:, 1] -= 360 * np.round((points[:, 1] - middle[1]) / 360)  # the short way round
    away_km = np.linalg.norm((points - middle) * km_per_degree, axis=1)
    usual_km = np.quantile(away_km, 0.9, method="lower")
    points = points[away_km <= np.clip(3 * usual_km, _NEVER_STRAY_KM, _ALWAYS_STRAY_KM)]
    margin = np.maximum(_LEAST_MARGIN_KM / km_per_degree, 0.1 * np.ptp(points, axis=0))
    south, west = (np.floor((points.min(axis=0) - margin) / _GRID_DEGREES) * _GRID_DEGREES).round(2)
    north, east = (np.ceil((points.max(axis=0) + margin) / _GRID_DEGREES) * _GRID_DEGREES).round(2)
    if west < -180:
        west, east = round(west + 360, 2), round(east + 360, 2)
    return Area(float(west), max(float(south), -90.0), float(east), min(float(north), 90.0))


def check_area(area: Area) -> None:
    """Refuse an area that is too large to download."""
    if area.km2 > MOST_AREA_KM2:
        raise InputError(
            f"The students are spread over {area.km2:,.0f} km², and the limit for a download is "
            f"{MOST_AREA_KM2:,} km². Plan fewer schools at once, or load a road file."
        )
