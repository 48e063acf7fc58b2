"""A grid of text, and the table under its header."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import itemgetter

from ssrp_core.model.findings import Finding

_BLANK = {"", "-", "–", "—", "na", "n/a", "#n/a", "null", "<null>", "none", "nan", "nil"}
_SAMPLE = 150


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows[0]` is the row that a spreadsheet calls 1."""

    file: str
    name: str
    rows: list[list[str]]
    findings: tuple[Finding, ...] = ()

    @property
    def place(self) -> str:
        """For a message: the file, and the sheet if it has a name."""
        return f"{self.file}, sheet {self.name}" if self.name else self.file


@dataclass(frozen=True, eq=False)
class Table:
    """The rows under a header, by row number, and the header that plays each role."""

    place: str
    headers: list[str]
    rows: dict[int, list[str]]
    columns: Mapping[str, str] = field(default_factory=dict)
    unclear: Mapping[str, list[str]] = field(default_factory=dict)  # by role: headers that tie
    findings: tuple[Finding, ...] = ()
    rivals: Mapping[str, str] = field(default_factory=dict)  # by header: the role that it lost
    guessed: frozenset[str] = frozenset()  # the roles whose header is none of their usual ones
    settled: frozenset[str] = frozenset()  # the headers that the planner has spoken for
    set_aside: Mapping[int, str] = field(default_factory=dict)  # by row that is not empty: why
    has_header: bool = True
    units: Mapping[str, str] = field(default_factory=dict)  # by header, from a row under it

    def column(self, role: str) -> list[str]:
        """A role's cells, row by row; all blank if no header plays it."""
        if role not in self.columns:
            return [""] * len(self.rows)
        return list(self.cells(self.columns[role]))

    def cells(self, header: str) -> tuple[str, ...]:
        """Row by row."""
        return tuple(map(itemgetter(self.headers.index(header)), self.rows.values()))

    def sample(self, header: str) -> list[str]:
        """Cells from all over a column, none of them blank."""
        filled = list(filter(None, self.cells(header)))
        return [cell for cell in filled[:: len(filled) // _SAMPLE + 1] if not is_blank(cell)] or [
            cell for cell in dict.fromkeys(filled) if not is_blank(cell)
        ][:_SAMPLE]

    def repeats(self, header: str) -> bool:
        """Whether a column's cells are shared by several rows each, as no child's own are."""
        cells = list(filter(None, self.cells(header)))
        return 1.5 * len(set(cells)) <= len(cells)


def is_blank(text: str) -> bool:
    """Also true of the usual stand-ins, such as "n/a" and a dash."""
    return text.casefold() in _BLANK


def cell_text(value: object) -> str:
    """A cell as a person would have typed it."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.datetime) and value == value and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)
