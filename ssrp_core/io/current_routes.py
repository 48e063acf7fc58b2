"""Read the routes that a district runs now: a row for each stop, or for each rider."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ssrp_core.base.files import Source
from ssrp_core.errors import InputError
from ssrp_core.io.roster.reader import without_totals
from ssrp_core.io.roster.roles import LOCATION_ROLES
from ssrp_core.io.tables.columns import Role, Roles, find_table, key_of, require_clear
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import BadCell, is_blank
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon

ROUTE_ROLES: Roles = {
    "route": Role(
        "Route",
        "route,route name,route id,route number,route no",
        "bus,bus number,bus no,run,vehicle",
    ),
    "order": Role("Stop order", "order,stop order,sequence,seq,stop sequence,stop number,stop no"),
    **LOCATION_ROLES,
    "stop": Role("Stop name", "stop name,description,stop description", "stop,name,place"),
    "ids": Role("Riders' ids", "student ids,student id,rider ids,rider id,ids,pupil ids"),
    "count": Role(
        "Number of riders",
        "count,load,rider count,student count,number of riders,number of students",
    ),
    "riders": Role("Riders", "riders,students,pupils"),
    "school": Role("School", "school,school name"),
}


@dataclass
class GivenStop:
    """A stop as the file has it: with its riders' ids, their number, or neither."""

    row: int
    at: LatLon
    name: str
    ids: list[str] = field(default_factory=list)
    count: int | None = None


@dataclass(frozen=True)
class CurrentRoutes:
    """Each route's stops in order, and findings on the rows that could not be used."""

    routes: dict[str, list[GivenStop]]
    findings: tuple[Finding, ...]


def read_current_routes(
    source: Source,
    school: str,
    ids: Collection[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> CurrentRoutes:
    """The routes of one school, whose students have these ids."""
    table = find_table(read_sheets(source), ROUTE_ROLES, sheet=sheet, columns=columns)
    require_clear(table, ROUTE_ROLES)
    found = table.columns.keys()
    if "route" not in found or not ({"lat", "lon"} <= found or "point" in found):
        raise InputError(
            f"{table.place} needs columns for Route, Latitude and Longitude. Its headers are: "
            f"{', '.join(table.headers[:30])}. Rename them, or use --routes-column route=HEADER."
        )
    table = without_totals(table)
    listed, counted = _rider_columns(table, ids)
    orders, names = table.column("order"), table.column("stop")
    if "order" not in found and all(map(str.isdecimal, filter(None, names))):
        orders, names = names, orders
    ordered: dict[str, list[tuple[float, GivenStop]]] = {}
    spelling: dict[str, str] = {}
    notes, route = list(table.findings), ""
    cells = table.column("route"), table.column("school"), orders, names, listed, counted
    for row, at, typed, own, order, name, who, many in zip(
        table.rows, read_places(table), *cells, strict=True
    ):
        route = spelling.setdefault(key_of(typed), typed) if typed else route  # merged cells
        if own and key_of(own) != key_of(school):
            continue
        try:
            if not isinstance(at, tuple) or not route:
                raise at if isinstance(at, BadCell) else BadCell("no_route")
            place = _number(order, "not_an_order") if any(orders) else row
            count = None if is_blank(many) else int(_number(many, "not_a_count"))
        except BadCell as error:
            notes.append(finding("route_row_left_out", row=row, **error.figures))
            continue
        ordered.setdefault(route, []).append(
            (place, GivenStop(row, at, name, _ids(who, ids), count))
        )
    if not ordered:
        raise InputError(
            f"{table.place} has no usable stops for {school}. Check its School column and its "
            "coordinates."
        )
    return CurrentRoutes({name: _in_order(stops) for name, stops in ordered.items()}, tuple(notes))


def _rider_columns(table: Table, ids: Collection[str]) -> tuple[list[str], list[str]]:
    """The cells that list riders, and those that count them. "Riders" may be either."""
    listed, counted, either = (table.column(role) for role in ("ids", "count", "riders"))
    filled = [text for text in either if not is_blank(text)]
    if not filled:
        return listed, counted
    if "ids" not in table.columns and not all(
        re.fullmatch(r"0|[1-9]\d{0,2}", text) for text in filled
    ):
        return either, counted
    if "ids" not in table.columns and len(set(filled)) == len(filled) and set(filled) <= set(ids):
        raise InputError(
            f"{table.place}: the column {table.columns['riders']!r} could hold students' ids or "
            "counts of them. Rename it Student IDs or Count."
        )
    return listed, counted if "count" in table.columns else either


def _number(text: str, cause: str) -> float:
    if not re.fullmatch(r"\d{1,9}([.,]\d+)?", text):
        raise BadCell(cause, text)
    return float(text.replace(",", "."))


def _ids(text: str, known: Collection[str]) -> list[str]:
    """Split at the widest separator that gives known ids, since an id may hold a space."""
    text = text if text in known else text.removeprefix("'")
    parts = [text]
    for separator in (r"[;|\n]", ",", r"\s"):
        parts = [
            p.strip()
            for part in parts
            for p in ([part] if part in known else re.split(separator, part))
        ]
    return [part for part in parts if not is_blank(part) or part in known]


def _in_order(stops: list[tuple[float, GivenStop]]) -> list[GivenStop]:
    """Rows of one place, one after another, are one stop."""
    merged: list[GivenStop] = []
    for _, stop in sorted(stops, key=lambda pair: pair[0]):
        if merged and merged[-1].at == stop.at:
            merged[-1].ids += stop.ids
            if stop.count is not None:
                merged[-1].count = (merged[-1].count or 0) + stop.count
        else:
            merged.append(stop)
    return merged
