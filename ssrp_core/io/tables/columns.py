"""Find the sheet, the header row, and which column plays which role."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from ssrp_core.errors import InputError
from ssrp_core.io.tables.sheet import Sheet, Table
from ssrp_core.model.findings import Finding, finding

_HEADER_WITHIN_ROWS = 60
_SLIP = 0.5
# Words that say nothing about a column's role.
_FILLER = re.compile(
    r"\b(the|of|in|to|dd|deg|degrees|decimal|wgs ?84"
    r"|mi|miles?|km|m|ft|feet|(kilo)?met(er|re)s?|yd)\b"
)
_LOCATING = ("lat", "lon", "point", "address")


class Role(NamedTuple):
    """Headers, between commas: the usual ones, those that yield to them, those that beat them."""

    label: str
    names: str
    weak: str = ""
    strong: str = ""


Roles = Mapping[str, Role]


def find_table(
    sheets: Sequence[Sheet],
    roles: Roles,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """`columns` gives the header for a role, or "" for none. Other roles are recognised."""
    given = dict(columns or {})
    if unknown := given.keys() - roles.keys():
        raise InputError(f"There is no role called {min(unknown)}. Use one of: {', '.join(roles)}.")
    chosen, notes = choose_sheet(sheets, roles, sheet, given)
    top = _header_row(chosen, roles, given)
    body = {n: row for n, row in enumerate(chosen.rows[top + 1 :], start=top + 2) if any(row)}
    headers = _named(chosen.rows[top])
    rows = {n: row + [""] * (len(headers) - len(row)) for n, row in body.items()}

    found, unclear = dict[str, str](), {}
    for role, header in given.items():
        matches = [h for h in headers if h == header]
        matches += [h for h in headers if key_of(h) == key_of(header)]
        if header and not matches:
            shown = ", ".join(headers[:30])
            raise InputError(
                f"{chosen.place} has no column called {header!r}. Its columns are: {shown}."
            )
        found |= {role: matches[0]} if header else {}
    taken = found.values()
    free = {h: raw for h, raw in zip(headers, chosen.rows[top], strict=True) if h not in taken}
    for role, (score, rivals) in _recognise(free, roles).items():
        indices = [headers.index(rival) for rival in rivals if len(rivals) > 1]
        values = {tuple(row[index] for row in rows.values()) for index in indices}
        if role in given:
            continue
        if len(values) > 1:
            unclear[role] = rivals
        else:
            found[role] = rivals[0]
            notes += [finding("column_guessed", header=rivals[0], role=roles[role].label)] * (
                score < 1
            )
    return Table(chosen.place, headers, rows, found, unclear, (*chosen.findings, *notes))


def choose_sheet(
    sheets: Sequence[Sheet], roles: Roles, name: str | None, given: Mapping[str, str]
) -> tuple[Sheet, list[Finding]]:
    """The one named, or else the only likely one, with a note if there was a choice."""
    names = ", ".join(sheet.name for sheet in sheets)
    if name is not None:
        for sheet in sheets:
            if sheet.name.casefold() == name.strip().casefold():
                return sheet, []
        raise InputError(f"{sheets[0].file} has no sheet called {name!r}. Its sheets are: {names}.")
    if len(sheets) == 1:
        return sheets[0], []
    likely = [s for s in sheets if _score(s.rows[_header_row(s, roles, given)], roles, given)[0]]
    named = [s for s in likely if re.search("student|roster|pupil|rider", s.name, re.IGNORECASE)]
    if len(named or likely) != 1:
        raise InputError(
            f"{sheets[0].file}: it is not clear which sheet to read ({names}). Choose one on the "
            "Data page, or with --sheet."
        )
    sheet = (named or likely)[0]
    return sheet, [finding("sheet_chosen", sheet=sheet.name)]


def require_clear(table: Table, roles: Roles) -> None:
    """Refuse a table in which two differing columns could play the same role."""
    for role, rivals in table.unclear.items():
        raise InputError(
            f"{table.place}: {' and '.join(map(repr, rivals))} could each be {roles[role].label}. "
            f'Choose one on the Data page, or with --column "{role}={rivals[0]}".'
        )


def words_of(text: str) -> str:
    """Lower-case words without accents or punctuation, with camelCase taken apart."""
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]))
    bare = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare.replace("#", " number ").casefold()))


def key_of(text: str) -> str:
    """Text without case, accents, spaces or punctuation, for comparing."""
    return words_of(text).replace(" ", "")


def _named(cells: list[str]) -> list[str]:
    headers: dict[str, None] = {}
    for number, cell in enumerate(cells, start=1):
        header = " ".join(cell.split()) or f"Column {number}"
        headers[f"{header} (column {number})" if header in headers else header] = None
    return list(headers)


def _header_row(sheet: Sheet, roles: Roles, given: Mapping[str, str]) -> int:
    """The row that names the most roles; failing any, the first of the fullest."""
    filled = [n for n, row in enumerate(sheet.rows[:1000]) if any(row)][:_HEADER_WITHIN_ROWS] or [0]
    fullest = max(sum(map(bool, sheet.rows[n])) for n in filled)
    wide = [n for n in filled if 2 * sum(map(bool, sheet.rows[n])) >= fullest]
    return max(wide, key=lambda n: _score(sheet.rows[n], roles, given))


def _score(row: list[str], roles: Roles, given: Mapping[str, str]) -> tuple[bool, int]:
    words = {cell: cell for cell in row[:300] if sum(map(str.isdigit, cell)) < 3}
    keys = {key_of(cell) for cell in row[:300]}
    found = {*_recognise(words, roles)} | {r for r, h in given.items() if h and key_of(h) in keys}
    return not found.isdisjoint(_LOCATING), len(found)


def _recognise(headers: Mapping[str, str], roles: Roles) -> dict[str, tuple[float, list[str]]]:
    """For each role, its best score and the headers that reach it. A header plays one role."""
    best: dict[str, tuple[float, list[str]]] = {}
    for header, raw in headers.items():
        score, role = max((_likeness(raw, details), role) for role, details in roles.items())
        if score > best.get(role, (0, []))[0]:
            best[role] = score, [header]
        elif score and score == best[role][0]:
            best[role][1].append(header)
    return best


@lru_cache(maxsize=20_000)
def _likeness(header: str, role: Role) -> float:
    """2 or 3 for a usual name, 1 for a weak one, less for a slip, 0 for no match."""
    keys = {key_of(header), key_of(_FILLER.sub("", words_of(header)))}
    keys = (keys | {key_of(re.sub(r"[(\[].*", "", header))}) - {""}
    for score, names in ((3, role.strong), (2, role.names), (1, role.weak)):
        if not keys.isdisjoint(names.replace(" ", "").split(",")):
            return score
    # A slip keeps the first letter ("altitude" is none) and changes one, or two in a long name.
    for name in role.names.replace(" ", "").split(","):
        allowed = (len(name) >= 4) + (len(name) >= 13)
        long_or_jumbled = (key for key in keys if len(key) > 4 or sorted(key) == sorted(name))
        if any(key[0] == name[0] and OSA.distance(key, name) <= allowed for key in long_or_jumbled):
            return _SLIP
    return 0
