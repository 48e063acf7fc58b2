"""Projected X and Y as degrees, and the projections that a file's numbers could be in."""

import re
import warnings
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Geod, Proj, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from ssrp_core.base.arrays import Floats
from ssrp_core.errors import InputError
from ssrp_core.model.roster import LatLon

_EARTH = Geod(ellps="WGS84")
_MOST_OFFERED = 5
_SAME_ZONE_M = 25.0  # one zone's later surveys, and its two kinds of foot, agree to within this
_OLD_DATUM_M = 1000.0  # an old datum must fit better by this much to be offered first


def crs_named(text: str) -> CRS:
    """From an EPSG or ESRI code, with or without its prefix, a whole name, or WKT."""
    typed = text.strip()
    if code := re.fullmatch(r"(?:(?:EPSG|ESRI|WKID|SRID)\W*)?(\d{1,7})", typed, re.IGNORECASE):
        # Esri's own codes start above EPSG's, and people put either prefix on both.
        spellings = [f"EPSG:{code[1]}", f"ESRI:{code[1]}"]
    else:
        # PROJ takes part of a name for the first that holds it, which may be another zone.
        spellings = [typed] if "[" in typed else _codes_called(typed)
    for spelling in spellings:
        with suppress(ProjError):
            if (crs := CRS.from_user_input(spelling)).is_projected or crs.is_geographic:
                return crs
    raise InputError(
        f"{typed[:80]!r} is not a projection that SSRP knows. Give its EPSG code, such as "
        "EPSG:2249; the GIS program shows it in the layer's properties."
    )


def _codes_called(name: str) -> list[str]:
    def key(text: str) -> str:
        return re.sub(r"[\W_]", "", text).casefold()

    wanted, kinds = key(name), [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    known = query_crs_info(pj_types=kinds, allow_deprecated=True)
    named = sorted((c.deprecated, c.auth_name, c.code) for c in known if key(c.name) == wanted)
    with suppress(ProjError):  # ArcGIS shows its own name for an EPSG projection
        crs = CRS.from_user_input("_".join(re.findall(r"[^\W_]+", name)))
        esri = re.search(r'"(.*?)"', crs.to_wkt("WKT1_ESRI") or "")
        if not named and esri and key(esri[1]) == wanted:
            return [crs.to_wkt()]
    return [f"{authority}:{code}" for _, authority, code in named]


def to_degrees(crs: CRS, xs: ArrayLike, ys: ArrayLike) -> tuple[Floats, Floats]:
    """Latitudes and longitudes in WGS 84, from eastings and northings; NaN where there is none."""
    east, north = np.asarray(xs, float), np.asarray(ys, float)
    try:
        to_wgs84 = Transformer.from_crs(crs, 4326, always_xy=True)
    except ProjError:
        return np.full(east.shape, np.nan), np.full(east.shape, np.nan)
    lons, lats = map(np.array, to_wgs84.transform(east.tolist(), north.tolist()))
    on_earth = (np.abs(lats) <= 90) & (np.abs(lons) <= 180)
    return np.where(on_earth, lats, np.nan), np.where(on_earth, lons, np.nan)


def likely_projections(
    xs: ArrayLike, ys: ArrayLike, near: LatLon, within_m: float = 30_000
) -> list[tuple[str, str]]:
    """The code and name of those in use at `near` that put the median point close, best first."""
    points = np.column_stack([np.asarray(xs, float), np.asarray(ys, float)])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return []
    (x, y), (lat, lon) = np.median(points, axis=0).tolist(), near
    here = AreaOfInterest(lon, lat, lon, lat)
    local = query_crs_info(pj_types=PJType.PROJECTED_CRS, area_of_interest=here)
    zones: list[tuple[float, LatLon, str, str]] = []
    # Of one zone's many names, the plainest comes first and stands for the rest.
    for info in sorted(local, key=lambda c: (c.auth_name, len(c.name), c.code.zfill(9))):
        # Esri's many maps of the whole world are slow to load, and nobody keeps homes in one.
        whole_world = info.area_of_use and info.area_of_use.east - info.area_of_use.west == 360
        if info.auth_name != "EPSG" and (info.auth_name != "ESRI" or whole_world):
            continue
        crs = CRS.from_authority(info.auth_name, info.code)
        away_m = _apart_m(at := _on_its_own_datum(crs, x, y), near)
        if away_m <= within_m and all(_apart_m(at, zone[1]) > _SAME_ZONE_M for zone in zones):
            old = crs.ellipsoid is None or crs.ellipsoid.semi_major_metre != _EARTH.a
            code = f"{info.auth_name}:{info.code}"
            zones.append((away_m + _OLD_DATUM_M * old, at, code, info.name))
    return [(code, name) for _, _, code, name in sorted(zones)[:_MOST_OFFERED]]


def _on_its_own_datum(crs: CRS, x: float, y: float) -> LatLon:
    """Within a few hundred metres of the truth, and far quicker than looking for a datum shift."""
    with suppress(ProjError), warnings.catch_warnings(action="ignore"):
        lon, lat = Proj(crs)(x, y, inverse=True)
        return lat, lon
    return np.nan, np.nan


def _apart_m(one: LatLon, other: LatLon) -> float:
    return float(_EARTH.inv(one[1], one[0], other[1], other[0])[2])
