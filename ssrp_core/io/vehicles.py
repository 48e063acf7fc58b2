"""Read a district's list of buses. A row that cannot be used is a finding."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ssrp_core.base.files import Source
from ssrp_core.errors import InputError
from ssrp_core.io.tables.columns import find_table
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.header import has_table
from ssrp_core.io.tables.rows import without_totals
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.values import BadCell, yes_or_no
from ssrp_core.io.vehicle_roles import (
    VEHICLE_ROLES,
    in_service,
    money,
    says_wheelchair,
    whole_number,
)
from ssrp_core.io.yards import read_yards
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Vehicle
from ssrp_core.settings.service import Vehicles
from ssrp_core.settings.vehicles import MOST_KINDS

MOST_BUSES, _MOST_SEATS, _MOST_COST = 10_000, 500, 100_000
_PLAIN = "Bus"  # the type of one whose row gives none


class _Row(NamedTuple):
    """`vehicle` has the row's own id, which may be blank, and its type as it is written."""

    vehicle: Vehicle
    buses: int
    assumed: bool  # its wheelchair places are those of the settings


class _BadRow(ValueError):
    def __init__(self, code: str, **figures: object) -> None:
        self.code, self.figures = code, figures


def read_vehicles(
    source: Source, settings: Vehicles
) -> tuple[tuple[Vehicle, ...], tuple[Finding, ...]]:
    """The buses in service, and findings on how the list was read; docs/data.md has its forms.

    No two have one name, and those of one `bus_type` have the same seats, places and cost.
    """
    table = _table(source)
    yards, on_yards = read_yards(table)
    columns = {role: table.column(role) for role in VEHICLE_ROLES}
    told = any(map(says_wheelchair, columns["type"])) or not all(
        map(is_blank, columns["wheelchairs"])
    )
    rows, bad, idle, first_row = list[_Row](), list[Finding](), list[int](), dict[str, int]()
    for index, (number, yard) in enumerate(zip(table.rows, yards, strict=True)):
        cells = {role: " ".join(column[index].split()) for role, column in columns.items()}
        try:
            if any(table.rows[number][len(table.headers) :]):
                raise _BadRow("bus_row_bad", cause="spills")
            if not _in_service(cells):
                idle.append(number)
                continue
            if isinstance(yard, BadCell):
                raise _BadRow("bus_row_bad", **yard.figures)
            row = _read_row(cells, settings, told=told)
            if is_blank(key := cells["id"]) and any(columns["id"]) and not cells["count"]:
                raise _BadRow("bus_row_no_id")
            if not is_blank(key) and first_row.setdefault(key.casefold(), number) != number:
                first = first_row[key.casefold()]
                raise _BadRow("bus_row_bad", cause="repeated_id", text=key, other_row=first)
            rows.append(row._replace(vehicle=replace(row.vehicle, yard=yard)))
        except _BadRow as error:
            bad.append(Finding(error.code, figures={"row": number, **error.figures}))
    if not 0 < (total := sum(row.buses for row in rows)) <= MOST_BUSES:
        cause = (
            f"The limit is {MOST_BUSES:,}." if total else bad[0] if bad else "Add a row for each."
        )
        raise InputError(
            f"{table.place} has {total or 'no'} buses in service to plan with. {cause}"
        )
    notes = [_on_columns(table, total), *table.findings, *bad, *on_yards]
    notes += [finding("buses_idle", rows=idle)] * bool(idle)
    notes += _on_wheelchairs(rows, settings, told=told, listed="wheelchairs" in table.columns)
    return _typed(list(_named(rows)), table.place), tuple(notes)


def _table(source: Source) -> Table:
    sheets = read_sheets(source)
    likely = [sheet for sheet in sheets if has_table(sheet, VEHICLE_ROLES, {})] or sheets[:1]
    named = [s for s in likely if re.search("bus|vehicle|fleet", s.name, re.IGNORECASE)] or likely
    if len(named) > 1:
        raise InputError(
            f"{sheets[0].file}: the sheets {', '.join(sheet.name for sheet in named)} could each "
            "be the list of buses. Put every bus on one sheet, and hide or delete the others."
        )
    table = find_table(named, VEHICLE_ROLES)
    for role, rivals in table.unclear.items():
        raise InputError(
            f"{table.place}: {' and '.join(map(repr, rivals))} could each be "
            f"{VEHICLE_ROLES[role].label}. Rename or delete all but one."
        )
    if "seats" not in table.columns:
        headers = f"Its headers are: {', '.join(table.headers[:30])}"
        raise InputError(
            f"{table.place}: no column gives each bus's seats. "
            f"{headers if table.has_header else 'It has no header'}. Head that column Seats."
        )
    chosen = [finding("sheet_chosen", sheet=named[0].name)] * (len(sheets) > 1)
    return without_totals(replace(table, findings=(*table.findings, *chosen)))


def _in_service(cells: Mapping[str, str]) -> bool:
    said = {role: in_service(cells[role], yes=role == "status") for role in ("status", "spare")}
    for role in (role for role, running in said.items() if running is None):
        raise _BadRow("bus_row_status", text=cells[role][:40])
    return all(said.values()) and whole_number(cells["count"]) != 0


def _read_row(cells: Mapping[str, str], settings: Vehicles, *, told: bool) -> _Row:
    """`told` is whether anything in the list says which buses take wheelchairs."""

    def within(role: str, value: float | None, least: int, most: int) -> float:
        if value is None or not least <= value <= most:
            what = VEHICLE_ROLES[role].label
            raise _BadRow(
                "bus_row_number", what=what, text=cells[role][:40], least=least, most=most
            )
        return value

    def whole(role: str, least: int, most: int) -> int:
        return int(within(role, whole_number(cells[role]), least, most))

    seats, chairs = whole("seats", 1, _MOST_SEATS), cells["wheelchairs"]
    if is_blank(chairs):
        fitted: bool | None = says_wheelchair(cells["type"]) or not told
    else:
        fitted = yes_or_no(chairs) if whole_number(chairs) is None else None
    places = min(settings.wheelchair_places, seats)
    cost = settings.bus_cost if is_blank(cells["cost"]) else money(cells["cost"])
    vehicle = Vehicle(
        name="" if is_blank(cells["id"]) else cells["id"],
        bus_type=_PLAIN if is_blank(cells["type"]) else cells["type"],
        seats=seats,
        wheelchairs=whole("wheelchairs", 0, seats) if fitted is None else places * fitted,
        cost=within("cost", cost, 0, _MOST_COST),
    )
    buses = 1 if is_blank(cells["count"]) else whole("count", 1, MOST_BUSES)
    return _Row(vehicle, buses, bool(fitted))


def _named(rows: Sequence[_Row]) -> Iterator[Vehicle]:
    """Those of a row with a count, or with no id, are numbered after its id or its type."""
    taken = {row.vehicle.name.casefold() for row in rows}
    numbers = defaultdict[str, Iterator[int]](lambda: count(1))
    for vehicle, buses, _ in rows:
        if vehicle.name and buses == 1:
            yield vehicle
            continue
        stem = vehicle.name or vehicle.bus_type
        for _ in range(buses):
            names = (f"{stem} {number}" for number in numbers[stem.casefold()])
            taken.add((name := next(n for n in names if n.casefold() not in taken)).casefold())
            yield replace(vehicle, name=name)


def _typed(vehicles: Sequence[Vehicle], place: str) -> tuple[Vehicle, ...]:
    """A type whose buses differ becomes several, each named for what differs."""
    if len({(bus.bus_type.casefold(), _figures(bus)) for bus in vehicles}) > MOST_KINDS:
        vehicles = [replace(bus, bus_type=_PLAIN) for bus in vehicles]
    spelt, kinds = dict[str, str](), defaultdict[str, set[tuple[str, ...]]](set)
    for bus in vehicles:
        kinds[spelt.setdefault(bus.bus_type.casefold(), bus.bus_type)].add(_figures(bus))
    if (number := sum(map(len, kinds.values()))) > MOST_KINDS:
        raise InputError(
            f"{place} has {number} kinds of bus, by seats, wheelchair places and cost, and the "
            f"limit is {MOST_KINDS}. Give buses that are nearly alike the same figures."
        )
    names: dict[tuple[str, tuple[str, ...]], str] = {}
    for label, alike in kinds.items():
        differ = [len(set(values)) > 1 for values in zip(*alike, strict=True)]
        for figures in sorted(alike):
            told = ", ".join(figure for figure, d in zip(figures, differ, strict=True) if d)
            name = f"{label} ({told})" if told else label
            while name in names.values():
                name += "*"
            names[label, figures] = name
    return tuple(
        replace(bus, bus_type=names[spelt[bus.bus_type.casefold()], _figures(bus)])
        for bus in vehicles
    )


def _figures(bus: Vehicle) -> tuple[str, ...]:
    return f"{bus.seats} seats", f"{bus.wheelchairs} WC", f"${bus.cost:.12g}"


def _on_columns(table: Table, buses: int) -> Finding:
    spare = (h for h in table.headers if h not in table.columns.values() and any(table.cells(h)))
    used = ", ".join(f"{role} = {header!r}" for role, header in table.columns.items())
    unused = ", ".join(map(repr, spare))
    return finding("buses_read", file=table.place, buses=buses, used=used, unused=unused)


def _on_wheelchairs(
    rows: Sequence[_Row], settings: Vehicles, *, told: bool, listed: bool
) -> Iterator[Finding]:
    places, assumed = settings.wheelchair_places, [row for row in rows if row.assumed]
    buses = sum(row.buses for row in assumed)
    if not told:
        yield finding("chairs_on_every_bus", places=places)
    elif not listed:
        types = sorted({row.vehicle.bus_type for row in assumed})
        yield finding("chairs_by_type", types=types, buses=buses, places=places)
    elif assumed:
        yield finding("chairs_uncounted", buses=buses, places=places)
