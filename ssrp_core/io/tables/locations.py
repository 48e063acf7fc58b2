"""Read a table's places, and put right a latitude and longitude that are swapped."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median_low

from ssrp_core.base.units import some_of
from ssrp_core.io.tables.columns import words_of
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import place
from ssrp_core.model import LatLon, Roster, School, Student

_NEAR_DEGREES = 1.5
_NO_SCHOOLS_BEYOND = -60, 79  # degrees of latitude


def read_places(table: Table, prefix: str = "") -> list[LatLon | str | None]:
    """For each row a place, None if it is blank, or what is wrong with it."""
    header = words_of(table.columns.get(f"{prefix}point", ""))
    lon_first = bool(re.search(r"(lon|lng).*lat", header))
    cells = list(
        zip(*(table.column(prefix + role) for role in ("lat", "lon", "point")), strict=True)
    )
    places: dict[tuple[str, ...], LatLon | str | None] = {}
    for lat, lon, both in set(cells):
        try:
            places[lat, lon, both] = place(lat, lon, both, lon_first=lon_first)
        except ValueError as error:
            places[lat, lon, both] = str(error)
    return [places[key] for key in cells]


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
    return lambda at: math.dist(at, anchor) < _NEAR_DEGREES


def unswapped(roster: Roster, belongs: Callable[[LatLon], bool]) -> Roster:
    """Swap each place that does not belong as it is, but would the other way round."""

    def swapped(item: Student | School) -> bool:
        if item.lat is None or item.lon is None:
            return False
        return abs(item.lat) > 90 or (
            not belongs((item.lat, item.lon)) and belongs((item.lon, item.lat))
        )

    rows = [student.row or student.id for student in roster.students if swapped(student)]
    names = [school.name for school in roster.schools if swapped(school)]
    if not rows and not names:
        return roster
    where = [some_of("row", rows)] * bool(rows) + [some_of("school", names)] * bool(names)
    return Roster(
        tuple(replace(s, lat=s.lon, lon=s.lat) if swapped(s) else s for s in roster.students),
        tuple(replace(s, lat=s.lon, lon=s.lat) if swapped(s) else s for s in roster.schools),
        (
            *roster.notes,
            f"Latitude and longitude were swapped in {' and '.join(where)}, and were put right.",
        ),
    )
