"""How a roster was read: what became of each row and each column."""

from collections import Counter

from ssrp_core.base.units import count, some_of
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.tables.sheet import Table
from ssrp_core.model.roster import Roster

_CAUSES = {
    "title": "above the header",
    "units": "units",
    "header": "the header again",
    "total": "totals",
    "remark": "remarks",
    "nobody": "no riders",
}
_SHOWN, _WIDEST = 3, 30


def rows_line(table: Table, roster: Roster) -> str:
    """The rows that are not empty, as students and as rows set aside."""
    rows = Counter(student.row for student in roster.students)
    students = count(len(roster.students), "student")
    read = students if len(rows) == len(roster.students) else f"{len(rows):,} for {students}"
    line = f"{table.place}: {count(len(rows) + len(table.set_aside), 'row')}, read as {read}"
    line += f" of {count(len(roster.schools), 'school')}"
    aside = [
        f"{some_of('row', sorted(numbers))} ({words})"
        for cause, words in _CAUSES.items()
        if (numbers := [row for row, why in table.set_aside.items() if why == cause])
    ]
    return (
        line + f", and {len(table.set_aside):,} set aside: {', '.join(aside)}" * bool(aside) + "."
    )


def column_lines(table: Table) -> list[str]:
    """Each role with its column, then the columns that are not used."""
    roles = (f"{r} = {table.columns[r]!r}" for r in ROSTER_ROLES if r in table.columns)
    unused = [repr(header) for header in _filled(table) if header not in table.columns.values()]
    return [f"Columns used: {', '.join(roles)}.", f"Not used: {', '.join(unused) or 'none'}."]


def column_rows(table: Table) -> list[dict[str, str]]:
    """For a table on the page."""
    roles = {header: ROSTER_ROLES[role].label for role, header in table.columns.items()}
    roles |= dict.fromkeys(asked_about(table), "Not used yet: see the question")
    return [
        {
            "Column": header,
            "Read as": roles.get(header, "Not used"),
            "Such as": such_as(table, header),
        }
        for header in _filled(table)
    ]


def asked_about(table: Table) -> list[str]:
    """The headers that have a question open."""
    return [found.figures["header"] for found in table.findings if found.code == "column_unsettled"]


def such_as(table: Table, header: str) -> str:
    """A few of a column's different cells."""
    cells = list(dict.fromkeys(table.sample(header)))[:_SHOWN]
    return " · ".join(cell if len(cell) <= _WIDEST else f"{cell[:_WIDEST]}…" for cell in cells)


def _filled(table: Table) -> list[str]:
    """Without the empty margins of a sheet."""
    return [h for h in table.headers if not h.startswith("Column ") or any(table.cells(h))]
