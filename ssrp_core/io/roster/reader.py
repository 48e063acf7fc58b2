"""Read a roster. A row that cannot be used stays in it, with the cause."""

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from ssrp_core.base.files import Source
from ssrp_core.base.limits import MOST_STUDENTS, too_many_students
from ssrp_core.base.units import UNITS
from ssrp_core.errors import InputError
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.roster.schools import NO_SCHOOL, read_schools
from ssrp_core.io.tables import values
from ssrp_core.io.tables.columns import find_table, require_clear
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.locations import near, read_places, usual_place
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import BadCell
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, Roster, Student
from ssrp_core.settings.whole import SPECS

Fixes = Mapping[int, Mapping[str, str]]  # by row and role: text that replaces the file's
_ADDRESS_ROLES = ("number", "address", "city", "state", "zip")
_TOTALS = re.compile(
    r"\W*((grand|sub)[ -]?)?(totals?|sum|count)\b.*|.*\btotal\W*|\d+ (students|rows|records)", re.I
)
_LONGEST_LIKELY_WALK_M = 10_000


def read_roster(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: str = "mi",
) -> Roster:
    """Read students from a spreadsheet, text or GIS file; docs/data.md lists the forms.

    `columns` gives the header for a role, such as {"lat": "Y"}. `units` is that of walking limits
    whose header names none.
    """
    with _collector_paused():
        table = find_table(read_sheets(source), ROSTER_ROLES, sheet=sheet, columns=columns)
        return build_roster(table, units=SPECS["units"].checked(units, "units"))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles, and looking for cycles would take half its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def build_roster(table: Table, *, units: str = "mi", fixes: Fixes | None = None) -> Roster:
    """A student for each row, with `fixes` in place of the file's own cells."""
    require_clear(table, ROSTER_ROLES)
    found = table.columns.keys()
    if not ({"lat", "lon"} <= found or "point" in found or "address" in found):
        raise InputError(
            f"{table.place}: no columns say where students live. Its headers are: "
            f"{', '.join(table.headers[:30])}. Choose them on the Data page, or with "
            "--column lat=HEADER --column lon=HEADER."
        )
    table = without_totals(table)
    kept, table = _kept_columns(table), _with_fixes(table, fixes or {})
    if len(table.rows) > MOST_STUDENTS:
        raise too_many_students(table.place)
    if not table.rows:
        raise InputError(f"{table.place} has a header but no students. Add a row for each.")

    places = read_places(table)
    pickups, walk_notes = _read_pickups(table, units)
    schools_of_rows, schools, school_notes = read_schools(table)
    ids, id_problems = _read_ids(table)
    parts = zip(table.column("first_name"), table.column("last_name"), strict=True)
    names = [
        whole or " ".join(two).strip()
        for whole, two in zip(table.column("name"), parts, strict=True)
    ]
    chairs = list(map(cache(_read_wheelchair), table.column("wheelchair")))
    has_address = table.column("address")
    students = []
    for index, (row, cells) in enumerate(table.rows.items()):
        at, (door, walk_m, pickup_problem) = places[index], pickups[index]
        spills = any(cells[len(table.headers) :]) and row not in (fixes or {})
        bad = (
            (BadCell("spills") if spills else None)
            or _place_problem(at, bool(has_address[index]))
            or id_problems.get(row)
            or pickup_problem
            or chairs[index][1]
            or (BadCell("no_school") if schools_of_rows[index] == NO_SCHOOL else None)
        )
        lat, lon = at if isinstance(at, tuple) else (None, None)
        students.append(
            Student(
                id=ids[index],
                lat=lat,
                lon=lon,
                school=schools_of_rows[index],
                name=names[index],
                row=row,
                max_walk_m=walk_m,
                door=door,
                wheelchair=chairs[index][0],
                unusable=finding("bad_row", ids[index], row=row, **bad.figures) if bad else None,
                columns={header: cells[i] for header, i in kept},
            )
        )
    roster = Roster(tuple(students), schools, (*table.findings, *walk_notes, *school_notes))
    anchor = usual_place([at for at in places if isinstance(at, tuple)])
    return roster.unswapped(near(anchor) if anchor else lambda _: True)


def without_totals(table: Table) -> Table:
    """Leave out, with a note, totals, repeated headers and closing remarks. None has a place."""
    rows, left_out, ended = dict(table.rows), [], True
    headers = [header.casefold() for header in table.headers]
    addresses, names = table.column("address"), table.column("name")
    for (row, cells), at, address, name in reversed(
        list(zip(table.rows.items(), read_places(table), addresses, names, strict=True))
    ):
        filled = [cell for cell in cells if cell] if not isinstance(at, tuple) else []
        is_header = len(filled) > 1 and all(
            " ".join(c.casefold().split()) in headers for c in filled
        )
        is_total = (
            bool(filled) and bool(_TOTALS.fullmatch(filled[0][:80])) and address in ("", filled[0])
        )
        is_remark = ended and len(filled) == 1 and len(filled[0].split()) > 2 and not name + address
        if is_header or is_total or is_remark:
            left_out.append(row)
            del rows[row]
        else:
            ended = False
    notes = [finding("rows_left_out", rows=left_out[::-1])] * bool(left_out)
    return replace(table, rows=rows, findings=(*table.findings, *notes))


def _kept_columns(table: Table) -> list[tuple[str, int]]:
    """The columns that travel with a student as they are."""
    used = {header for role, header in table.columns.items() if role not in _ADDRESS_ROLES}
    return [
        (header, index)
        for index, header in enumerate(table.headers)
        if header not in used and any(cells[index] for cells in table.rows.values())
    ]


def _with_fixes(table: Table, fixes: Fixes) -> Table:
    """A fix may be for a role that the file has no column for, which is then added."""
    if not fixes:
        return table
    added = sorted({role for fix in fixes.values() for role in fix} - table.columns.keys())
    columns = {**table.columns, **{role: f"({role})" for role in added}}
    width, headers = len(table.headers), [*table.headers, *(columns[role] for role in added)]
    rows = {
        n: [*cells[:width], *[""] * len(added), *cells[width:]] for n, cells in table.rows.items()
    }
    for row in fixes.keys() & rows.keys():
        for role, text in fixes[row].items():
            rows[row][headers.index(columns[role])] = text.strip()
    return replace(table, headers=headers, rows=rows, columns=columns)


def _place_problem(at: LatLon | BadCell | None, has_address: bool) -> BadCell | None:
    if at is None:
        return BadCell("address_only" if has_address else "no_location")
    return at if isinstance(at, BadCell) else None


def _read_ids(table: Table) -> tuple[list[str], dict[int, BadCell]]:
    """The file's own, or else the row's number. A repeat is given one that is unique."""
    typed = table.column("id")
    taken, first_row, ids, problems = set(typed), dict[str, int](), [], {}
    for row, own in zip(table.rows, typed, strict=True):
        key = own or str(row)
        if own in first_row:
            problems[row] = BadCell("repeated_id", own, other_row=first_row[own])
        if own in first_row or not own:
            while key in taken:
                key = f"{key} (row {row})"
            taken.add(key)
        else:
            first_row[own] = row
        ids.append(key)
    return ids, problems


def _read_wheelchair(text: str) -> tuple[bool, BadCell | None]:
    try:
        return values.wheelchair(text), None
    except BadCell as error:
        return False, error


def _read_pickups(
    table: Table, units: str
) -> tuple[list[tuple[bool, float | None, BadCell | None]], list[Finding]]:
    """For each row: whether it is a door pickup, its walking limit, and what is wrong."""
    header = table.columns.get("walk", "")
    unit_m = values.unit_m(header) or UNITS[units].metres
    decimal_comma = any("," in text for text in table.column("lat")[:200])

    @cache
    def read(door_text: str, walk_text: str) -> tuple[bool, float | None, BadCell | None]:
        try:
            door = values.door(door_text)
        except BadCell as error:
            return False, None, error
        if values.is_word_for_pickup(walk_text) or values.is_blank(walk_text):
            return door or values.door(walk_text), None, None
        try:
            return door, values.walk_m(walk_text, unit_m, decimal_comma=decimal_comma), None
        except BadCell as error:
            return door, None, None if door else error

    pickups = list(map(read, table.column("door"), table.column("walk")))
    limits_m = [limit_m for _, limit_m, _ in pickups if limit_m is not None]
    notes = []
    if limits_m and values.unit_m(header) is None:
        notes.append(finding("unit_assumed", header=header, units=units))
    if limits_m and max(limits_m) > _LONGEST_LIKELY_WALK_M:
        notes.append(finding("long_walk_limits", longest_m=max(limits_m), units=units))
    return pickups, notes
