"""From a file's sheets to a roster's table: each column judged, and each row accounted for."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ssrp_core.io.roster.answers import Answers
from ssrp_core.io.roster.halves import never_riding
from ssrp_core.io.roster.questions import unsettled
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.tables.columns import find_table
from ssrp_core.io.tables.rows import set_aside, units_row, without_totals
from ssrp_core.io.tables.sheet import Sheet, Table
from ssrp_core.io.tables.words import words_of
from ssrp_core.model.findings import finding

_AFTERNOON_PLACE = "afternoon_lat", "afternoon_lon", "afternoon_point", "afternoon_address"


def roster_table(sheets: Sequence[Sheet], answers: Answers) -> Table:
    """It may still lack a location, or have rivals for a role: `build_roster` refuses those."""
    table = find_table(
        sheets, ROSTER_ROLES, sheet=answers.sheet, columns=answers.columns, unused=answers.unused
    )
    if units := units_row(table):
        table = set_aside(replace(table, units=units), {min(table.rows): "units"}, "units_row")
    table, asked = without_totals(table), []
    if "riders" in table.guessed and {"id", "name", "first_name"} & table.columns.keys():
        # Beside a child's own id or name, a count may be that of the family, on each of its rows.
        header = table.columns["riders"]
        columns = {role: other for role, other in table.columns.items() if role != "riders"}
        if set(table.sample(header)) - {"1"}:
            asked.append(finding("column_unsettled", header=header, about="riders"))
        table = replace(table, columns=columns, settled=table.settled | {header})
    for role in table.guessed.intersection(_AFTERNOON_PLACE):
        if _may_be_the_school(table, header := table.columns[role]):
            table = replace(table, columns={r: h for r, h in table.columns.items() if h != header})
    table = set_aside(table, dict.fromkeys(never_riding(table), "nobody"), "never_riding")
    counts = zip(table.rows, table.column("riders"), strict=True)
    table = set_aside(table, {row: "nobody" for row, n in counts if n in ("0", "0.0")}, "no_riders")
    return replace(table, findings=(*table.findings, *unsettled(table), *asked))


def _may_be_the_school(table: Table, header: str) -> bool:
    """A bare "Drop-off" that everyone has, and many share, may be where the morning ends."""
    later = re.search(r"\b(p ?m|after\w*)\b", words_of(header))
    return not later and all(table.cells(header)) and table.repeats(header)
