"""Read the routes that a district runs now: a row for each stop, or for each rider."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ssrp_core.base.files import Source
from ssrp_core.errors import InputError
from ssrp_core.io.roster.roles import LOCATION_ROLES
from ssrp_core.io.route_trips import afternoon_rows, later_rows, trips_of
from ssrp_core.io.tables.columns import find_table, require_clear
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.roles import Role, Roles
from ssrp_core.io.tables.rows import without_totals
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.values import BadCell
from ssrp_core.io.tables.words import key_of
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon
from ssrp_core.settings.service import Direction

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
    "direction": Role("Morning or afternoon", "am pm,am or pm,direction"),
    "time": Role("Time at the stop", "time,stop time"),
}
_FOUND_BY_VALUES = "direction", "time"  # so rival headers for these need no question
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?/\d\d?/\d{2,4}"
    r"|\d\d?-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)",
    re.IGNORECASE,
)


@dataclass(eq=False)
class GivenStop:
    """A stop as the file has it: with its riders' ids, their number, or neither."""

    rows: list[int]
    at: LatLon
    name: str
    ids: list[str] = field(default_factory=list)
    count: int | None = None
    trip: int = 0  # how many times its route's stop orders have started again


@dataclass(frozen=True)
class CurrentRoutes:
    """Each route's stops in order, and findings on the rows that could not be used."""

    routes: dict[str, list[GivenStop]]
    findings: tuple[Finding, ...]
    direction: Direction = "morning"


def read_current_routes(
    source: Source,
    school: str,
    ids: Collection[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    direction: Direction = "morning",
) -> CurrentRoutes:
    """The routes of one school in one half of the day, whose students have these ids."""
    table = find_table(read_sheets(source), ROUTE_ROLES, sheet=sheet, columns=columns)
    unclear = {role: h for role, h in table.unclear.items() if role not in _FOUND_BY_VALUES}
    require_clear(replace(table, unclear=unclear), ROUTE_ROLES)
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
    ordered: dict[str, list[tuple[float, GivenStop]]] = defaultdict(list)
    aside: dict[str, list[int]] = defaultdict(list)
    notes, routes, has_order = list(table.findings), _route_names(table), any(orders)
    if direction == "morning":
        wanted, other = [not later for later in later_rows(table, routes)], "afternoon"
    else:
        marks, other = afternoon_rows(table, routes), "morning"
        wanted = [mark is not False for mark in marks]
        notes += [finding("routes_unmarked")] * (None in marks)
    cells = (
        routes,
        wanted,
        table.column("school"),
        orders,
        names,
        listed,
        counted,
    )
    for row, at, route, now, own, order, name, who, many in zip(
        table.rows, read_places(table), *cells, strict=True
    ):
        if (elsewhere := bool(own) and key_of(own) != key_of(school)) or not now:
            aside["other_school" if elsewhere else other].append(row)
            continue
        try:
            if not isinstance(at, tuple) or not route:
                raise at if isinstance(at, BadCell) else BadCell("no_route")
            place = _number(order, "not_an_order") if has_order else row
            count = None if is_blank(many) else int(_number(many, "not_a_count"))
        except BadCell as error:
            notes.append(finding("route_row_left_out", row=row, **error.figures))
            continue
        ordered[route].append((place, GivenStop([row], at, name, _ids(who, ids), count)))
    if not ordered and (bad := [note for note in notes if note.code == "route_row_left_out"]):
        raise InputError(f"{table.place} has no usable stops for {school}. {bad[0]}")
    if not ordered and "afternoon" in aside:
        raise InputError(
            f"{table.place} has only afternoon rows for {school}. Measure them as the afternoon "
            "(--direction afternoon); or if they are the morning's, take PM out of them."
        )
    if not ordered and "morning" in aside:
        raise InputError(
            f"{table.place} has only morning or midday rows for {school}. Give the afternoon's "
            "rows, marked PM, or measure the morning."
        )
    if not ordered:
        raise InputError(
            f"{table.place} has no usable stops for {school}. Check its School column and its "
            "coordinates."
        )
    notes += [finding("route_rows_aside", cause=why, rows=rows) for why, rows in aside.items()]
    notes += _doubtful_names(ordered)
    in_order = {name: _in_order(name, stops, notes) for name, stops in ordered.items()}
    return CurrentRoutes(in_order, tuple(notes), direction)


def _route_names(table: Table) -> list[str]:
    """For each row. Only case and runs of spaces may differ within a route; a blank repeats."""
    spelling: dict[str, str] = {}
    names = [""]
    for typed in table.column("route"):
        key = " ".join(typed.casefold().split())
        names.append(spelling.setdefault(key, typed) if typed else names[-1])
    return names[1:]


def _doubtful_names(names: Collection[str]) -> Iterator[Finding]:
    alike = defaultdict(list)
    for name in names:
        parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"[.,]0$", "", name.casefold()))
        alike[tuple(part.lstrip("0") for part in parts)].append(name)
    yield from (finding("route_names_alike", names=some) for some in alike.values() if some[1:])
    if dates := [name for name in names if _DATE.fullmatch(name)]:
        yield finding("route_names_dates", names=dates)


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


def _in_order(
    route: str, stops: list[tuple[float, GivenStop]], notes: list[Finding]
) -> list[GivenStop]:
    """Trip by trip. Rows of one place, one after another, are one stop."""
    for (_, stop), trip in zip(stops, trips_of([(o, s.at) for o, s in stops]), strict=True):
        stop.trip = trip
    sharing: dict[tuple[int, float], dict[LatLon, GivenStop]] = defaultdict(dict)
    for order, stop in stops:
        if (first := sharing[stop.trip, order].setdefault(stop.at, stop)) is not stop:
            _merge(first, stop)
    tied = [stop for some in sharing.values() if len(some) > 1 for stop in some.values()]
    if rows := sorted(row for stop in tied for row in stop.rows):
        notes.append(finding("route_orders_repeat", route, rows=rows))
    merged: list[GivenStop] = []
    for stop in (stop for key in sorted(sharing) for stop in sharing[key].values()):
        if merged and (merged[-1].at, merged[-1].trip) == (stop.at, stop.trip):
            _merge(merged[-1], stop)
        else:
            merged.append(stop)
    return merged


def _merge(stop: GivenStop, other: GivenStop) -> None:
    stop.rows += other.rows
    stop.ids += other.ids
    if other.count is not None:
        stop.count = (stop.count or 0) + other.count
