"""A grid of text, and the table under its header."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

from ssrp_core.model.findings import Finding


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
    columns: Mapping[str, str]
    unclear: Mapping[str, list[str]]  # the roles that several headers could play
    findings: tuple[Finding, ...]

    def column(self, role: str) -> list[str]:
        """A role's cells, row by row; all blank if no header plays it."""
        if role not in self.columns:
            return [""] * len(self.rows)
        index = self.headers.index(self.columns[role])
        return [cells[index] for cells in self.rows.values()]


def cell_text(value: object) -> str:
    """A cell as a person would have typed it."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.datetime) and value == value and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)
