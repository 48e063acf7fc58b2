"""Read a roster of students."""

import io
import math
import re

import pandas as pd

from ssrp_core.errors import InputError
from ssrp_core.files import Source, read_source
from ssrp_core.model import Roster, School, Student
from ssrp_core.units import MILE_M

_HEADERS = {
    "id": ("id", "student id"),
    "name": ("name", "student name"),
    "lat": ("latitude", "lat"),
    "lon": ("longitude", "lon"),
    "walk": ("max walk mi", "maximum walk distance"),
    "door": ("pickup", "pickup type"),
    "school": ("school", "assigned school"),
    "school_lat": ("school latitude",),
    "school_lon": ("school longitude",),
    "bell": ("bell time", "current school start time"),
}


def read_roster(source: Source) -> Roster:
    """Read a CSV or XLSX file with a header in its first row."""
    file = read_source(source)
    try:
        if file.data.startswith(b"PK"):
            table = pd.read_excel(io.BytesIO(file.data), engine="calamine", dtype=str)
        else:
            table = pd.read_csv(io.BytesIO(file.data), dtype=str, keep_default_na=False)
    except Exception as error:  # the parsers raise many kinds, and all mean the same to a planner
        raise InputError(
            f"{file.name} cannot be read ({error}). Save it as CSV or XLSX."
        ) from error
    words = {" ".join(re.findall(r"\w+", str(header).lower())): header for header in table}
    columns = {role: words[n] for role, names in _HEADERS.items() for n in names if n in words}
    if "lat" not in columns or "lon" not in columns or table.empty:
        raise InputError(
            f"{file.name} has no rows with a Latitude and a Longitude. Use the template."
        )

    students: dict[str, Student] = {}
    schools: dict[str, School] = {}
    for row, cells in enumerate(table.fillna("").to_dict("records"), start=2):
        value = {role: cells.get(columns.get(role), "").strip() for role in _HEADERS}
        lat, lon, walk = _number(value["lat"]), _number(value["lon"]), _number(value["walk"])
        school, key, problem = value["school"] or "School", value["id"] or str(row), None
        if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
            problem = f"Row {row}: the home has no usable location. Check its coordinates."
        if key in students:
            key, problem = f"{key} (row {row})", f"Row {row}: the id is repeated. Give it its own."
        at = _number(value["school_lat"]), _number(value["school_lon"])
        schools.setdefault(school, School(school, *at, value["bell"][:5] or None))
        students[key] = Student(
            id=key,
            lat=lat,
            lon=lon,
            school=school,
            name=value["name"],
            row=row,
            max_walk_m=None if walk is None else walk * MILE_M,
            door=value["door"].lower() in ("d2d", "door"),
            problem=problem,
            columns={h: text for h, text in cells.items() if h not in columns.values()},
        )
    return Roster(tuple(students.values()), tuple(schools.values()))


def _number(text: str) -> float | None:
    try:
        return number if math.isfinite(number := float(text)) else None
    except ValueError:
        return None
