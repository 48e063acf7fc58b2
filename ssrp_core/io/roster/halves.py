"""Each row's halves of the day: in which they ride, and where they go after school."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.values import half_of_day, yes_or_no
from ssrp_core.io.tables.words import key_of
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon

_AT_HOME = re.compile(r"home|same(as(home|am|above|morning|pickup)(address)?)?")


class Halves(NamedTuple):
    """As a `Student` has them."""

    rides: Literal["both", "morning", "afternoon"]
    afternoon_at: LatLon | None


def read_halves(table: Table, schools: Sequence[str]) -> tuple[list[Halves], list[Finding]]:
    """A row that is unclear keeps both rides and its home, and a finding of its school says so."""
    halves, doubts = [], defaultdict[tuple[str, str], list[int]](list)
    columns = _rides(table), read_places(table, "afternoon_"), _goes_elsewhere(table)
    for row, school, (morning, afternoon), at, elsewhere in zip(
        table.rows, schools, *columns, strict=True
    ):
        placed = at if isinstance(at, tuple) else None
        if None in (morning, afternoon):
            doubts["rides_unclear", school].append(row)
        if afternoon is not False and placed is None and (at is not None or elsewhere):
            doubts["afternoon_unplaced", school].append(row)
        if (morning is False) == (afternoon is False):
            halves.append(Halves("both", placed))
        else:
            halves.append(Halves("afternoon" if morning is False else "morning", placed))
    notes = [finding(code, school=school, rows=rows) for (code, school), rows in doubts.items()]
    if (only := Counter(half.rides for half in halves)).keys() - {"both"}:
        notes.append(finding("one_way_rows", morning=only["morning"], afternoon=only["afternoon"]))
    return halves, notes


def never_riding(table: Table) -> list[int]:
    """The rows that say no to both halves."""
    rides = zip(table.rows, _rides(table), strict=True)
    return [row for row, said in rides if said == (False, False)]


def _rides(table: Table) -> Iterator[tuple[bool | None, bool | None]]:
    """For each row the morning and the afternoon, with None where it is unclear."""
    marks = table.column("rides_morning"), table.column("rides_afternoon")
    said = {text: yes_or_no(text) for column in marks for text in set(column) if not is_blank(text)}
    # Where a column has only ticks, a blank beside the other column's tick is a no.
    ticks_only = [all(said.get(text) is not False for text in set(column)) for column in marks]
    given = [f"rides_{half}" in table.columns for half in ("morning", "afternoon")]
    words = table.column("rides")
    meant = {text: (True, True) if not text else half_of_day(text) for text in set(words)}

    def half(own: int, by_word: tuple[bool, bool] | None, cells: Sequence[str]) -> bool | None:
        if not given[own]:
            return by_word[own] if by_word else None
        if is_blank(cells[own]) and ticks_only[own] and said.get(cells[1 - own]):
            return False
        return said.get(cells[own])

    for word, *cells in zip(words, *marks, strict=True):
        yield half(0, meant[word], cells), half(1, meant[word], cells)


def _goes_elsewhere(table: Table) -> Iterator[bool]:
    """Whether each row has an afternoon street address that is not its home's."""
    for text, number, street in zip(
        *map(table.column, ("afternoon_address", "number", "address")), strict=True
    ):
        yield not is_blank(text) and not (
            _AT_HOME.fullmatch(key := key_of(text)) or key == key_of(f"{number} {street}")
        )
