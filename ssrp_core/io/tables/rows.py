"""Set aside the rows that are no part of a table's data, each with its cause."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table
from ssrp_core.model.findings import finding

_TOTALS = re.compile(
    r"\W*((grand|sub)[ -]?)?(totals?|sum|count)\b.*|.*\btotal\W*|\d+ (students|rows|records)", re.I
)
_REMARK = re.compile(r"(?!POINT|SRID)\S+\s+\S+\s+\S", re.IGNORECASE)
_UNIT = re.compile(
    r"\W*(in )?((decimal )?deg\w*|dd|°\w?|wgs ?84|mi(les?)?|km|m|met(er|re)s|ft|feet|yds?|yards"
    r"|y(es)? ?(/|or) ?no?|true/false|hh?:mm|text|string|number|numeric|integer|float|double"
    r"|required|optional)\W*",
    re.IGNORECASE,
)


def without_totals(table: Table) -> Table:
    """Leave out, with a note, totals, repeated headers and closing remarks. None has a place."""
    left_out, ended = {}, True
    headers = [header.casefold() for header in table.headers]
    addresses, names = table.column("address"), table.column("name")
    for (row, cells), at, address, name in reversed(
        list(zip(table.rows.items(), read_places(table), addresses, names, strict=True))
    ):
        filled = [cell for cell in cells if cell] if not isinstance(at, tuple) else []
        if len(filled) > 1 and all(" ".join(c.casefold().split()) in headers for c in filled):
            left_out[row] = "header"
        elif filled and _TOTALS.fullmatch(filled[0][:80]) and address in ("", filled[0]):
            left_out[row] = "total"
        elif ended and len(filled) == 1 and _REMARK.match(filled[0]) and not name + address:
            left_out[row] = "remark"
        else:
            ended = False
    return set_aside(table, left_out, "rows_left_out")


def units_row(table: Table) -> dict[str, str]:
    """By header, the cells of a first row that gives units or types; empty if it is data."""
    first = next(iter(table.rows.values()), [])
    filled = [cell for cell in first if cell]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    figures = any(re.search(r"\d", cell) and not _UNIT.fullmatch(cell) for cell in filled)
    is_units = units and 2 * units > len(filled) and not figures and len(table.rows) > 1
    return dict(zip(table.headers, first, strict=False)) if is_units else {}


def set_aside(table: Table, causes: Mapping[int, str], code: str) -> Table:
    """Without these rows, and with a finding of this code that lists them."""
    if not causes:
        return table
    return replace(
        table,
        rows={row: cells for row, cells in table.rows.items() if row not in causes},
        set_aside={**table.set_aside, **causes},
        findings=(*table.findings, finding(code, rows=sorted(causes))),
    )
