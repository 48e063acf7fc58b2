"""Read a table's places, and put right a latitude and longitude that are swapped."""

import math
import re
from collections.abc import Callable, Sequence
from statistics import median_low

from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import BadCell, place
from ssrp_core.io.tables.words import words_of
from ssrp_core.model.roster import LatLon

_NEAR_DEGREES = 1.5
_NO_SCHOOLS_BEYOND = -60, 79  # degrees of latitude


def read_places(table: Table, prefix: str = "") -> list[LatLon | BadCell | None]:
    """For each row a place, None if it is blank, or what is wrong with it."""
    lon_first = is_lon_first(table.columns.get(f"{prefix}point", ""))
    cells = list(
        zip(*(table.column(prefix + role) for role in ("lat", "lon", "point")), strict=True)
    )
    places: dict[tuple[str, ...], LatLon | BadCell | None] = {}
    for lat, lon, both in set(cells):
        try:
            places[lat, lon, both] = place(lat, lon, both, lon_first=lon_first)
        except BadCell as error:
            places[lat, lon, both] = error
    return [places[key] for key in cells]


def is_lon_first(header: str) -> bool:
    """Of a column that holds both coordinates."""
    return bool(re.search(r"(lon|lng).*lat|\bx ?y\b", words_of(header)))


def unnamed_pair(table: Table, headers: Sequence[str]) -> dict[str, str]:
    """With no header, the roles of the only two columns of degrees. The map shows a swap."""
    degrees = {}
    for header in headers:
        cells = table.sample(header)
        fine = [cell for cell in cells if re.fullmatch(r"-?1?\d?\d[.,]\d{3,}", cell)]
        if 2 * len(fine) > len(cells):
            degrees[header] = abs(float(fine[0].replace(",", ".")))
    if len(degrees) != 2:
        return {}
    return dict(zip(("lat", "lon"), sorted(degrees, key=lambda h: degrees[h] > 90), strict=True))


def usual_place(places: Sequence[LatLon]) -> LatLon | None:
    """Where most of the places are, swapped if no school could be there."""
    if not places:
        return None
    middle = median_low(places)
    return (
        middle
        if _NO_SCHOOLS_BEYOND[0] < middle[0] < _NO_SCHOOLS_BEYOND[1] or abs(middle[1]) > 90
        else middle[::-1]
    )


def near(anchor: LatLon) -> Callable[[LatLon], bool]:
    """A test for places in the same region as this one."""
    return lambda at: math.dist(at, anchor) < _NEAR_DEGREES
