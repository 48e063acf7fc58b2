"""The columns that are not used, yet might bear on a child's needs, limit, school or identity."""

import re
from collections.abc import Iterator

from ssrp_core.io.roster import cells
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import yes_or_no
from ssrp_core.io.tables.words import key_of, meaning_of, words_of
from ssrp_core.model.findings import Finding, finding

_NEEDS = {"wheelchair", "ambulatory", "equipment", "care", "access"}
_OF_ROLES = {"wheelchair": "needs", "ambulatory": "needs", "door": "needs", "walk": "limit"}
_OF_ROLES |= {"school": "school", "school_code": "school", "grade": "limit", "riders": "riders"}
_OF_ROLES |= {role: "riding" for role in ROSTER_ROLES if role.startswith(("rides", "afternoon"))}
_NEEDS_IN_CELLS = re.compile(
    r"wheel ?chair|\bw/?c\b|\blift\b|non.?amb|crutch|harness|booster|car seat|\baide\b|oxygen"
    r"|seizure|epi.?pen|\b[cd]2[cd]\b|(door|curb|kerb)(.?to.?(door|curb|kerb)|.?side| ?pick| only)"
    r"|(not|n.t|unable to|never) (walk|cross)|must be met|\biep\b|silla de ruedas|fauteuil"
)
_ROWS_JUDGED = 5000
_NOTES = re.compile(r"\b(note|comment|remark|instruction|info|detail|concern|observa)")
_OF_THE_RIDE = re.compile(r"\b(driver|bus|rid(e|er|ing)\b|pick|stop|safety|trans)")
_WAYS_TO_SCHOOL = cells.like(r"(school |public )?(bus|walk(er|s)?|car|taxi|van|bike|cycle)\b\D*")
_LEAVING = re.compile(r"\b(exit|withdraw|leav(e|ing)\b|active\b)")
_GONE_IN_CELLS = re.compile(r"^(inactive|withdr[ae]wn?|tobedeleted|transferred|exited)\b", re.M)


def unsettled(table: Table) -> Iterator[Finding]:
    """A finding for each, with what it might be about."""
    known = {*table.columns.values(), *table.settled}.union(*table.unclear.values())
    for header in (header for header in table.headers if header not in known):
        if (sample := table.sample(header)) and (about := _about(table, header, sample)):
            yield finding("column_unsettled", header=header, about=about)


def _about(table: Table, header: str, sample: list[str]) -> str | None:
    ideas, column = meaning_of(header).ideas, set(table.cells(header))
    if role := table.rivals.get(header):
        return None if _follows(table, header, role) else _OF_ROLES.get(role)
    every = "\n".join(column).casefold()
    if _NEEDS_IN_CELLS.search(every):
        return "needs"
    leaving = {"attends", "status"} <= ideas or _LEAVING.search(words_of(header))
    if _GONE_IN_CELLS.search(every) or (leaving and len(column) > 1):
        return "riding"
    if _is_a_note_on_the_ride(table, header, sample):
        return "needs"
    if _is_a_second_home(table, ideas, sample) or _WAYS_TO_SCHOOL(sample):
        return "riding"
    if "someone_else" in ideas and not ideas & {"care", "required"}:
        return None
    if ideas & _NEEDS or _is_about_pickup(ideas, sample):
        return None if all(yes_or_no(cell) is False for cell in column) else "needs"
    if "unrelated" in ideas and not ideas & {"limit", "transport", "not", "walk"}:
        return None
    if ideas & {"walk", "limit"} and not {"school", "distance"} <= ideas:
        return "limit"
    if ideas & {"transport", "required"} or _is_about_when(header, sample):
        return "riding"
    if "walk" not in table.columns and cells.measures(sample) and "school" not in ideas:
        return "limit"
    return _about_who(table, header, sample) or _singles_out(table, header, sample)


def _singles_out(table: Table, header: str, sample: list[str]) -> str | None:
    """A need is mostly marked for a few children. So is much else, but that has to be known."""
    column = table.cells(header)
    marked = sum(yes_or_no(cell) is not False for cell in column[:_ROWS_JUDGED])
    few = 0 < marked <= len(column[:_ROWS_JUDGED]) / 2
    some = marked and cells.flags(sample) and len(set(column)) > 1
    ideas, unknown = meaning_of(header)
    return "unknown" if (few or some) and (unknown or "not" in ideas or not ideas) else None


def _is_a_note_on_the_ride(table: Table, header: str, sample: list[str]) -> bool:
    """By its header, or by being a few words about a few children."""
    words, few = words_of(header), 2 * sum(map(bool, table.cells(header))) <= len(table.rows)
    prose = few and cells.like(r"[^\W\d]\S* .*[a-z]{3}.*")(sample)
    return bool(_OF_THE_RIDE.search(words) and (prose or _NOTES.search(words)))


def _is_a_second_home(table: Table, ideas: frozenset[str], sample: list[str]) -> bool:
    """Some children's other address, from which they may ride on some days."""
    if ideas & {"elsewhere", "afternoon"} and "unrelated" not in ideas:
        placed = ideas & {"lat", "lon", "x", "y"} and cells.coordinates(sample)
        if placed or cells.fine_pairs(sample):
            return True
    if "afternoon" in ideas and ideas & {"address", "place"} and cells.text(sample):
        return True
    other = ideas & {"elsewhere", "afternoon", "pickup"} or len(sample) < min(len(table.rows), 100)
    homely = ideas.isdisjoint({"school", "unrelated", "stop"}) and ideas - {"address", "home"}
    return bool(other and homely and cells.addresses(sample))


def _about_who(table: Table, header: str, sample: list[str]) -> str | None:
    ideas, found = meaning_of(header).ideas, table.columns.keys()
    aside = {"address", "city", "state", "zip", "district", "distance", "time", "type", "stop"}
    if ideas.isdisjoint(aside) and ("year" not in ideas or ideas & {"elsewhere", "attends"}):
        several = len(set(sample)) > 1 and not found & {"school", "school_code"}
        of_a_school = ideas & {"school", "attends"} or {"place", "code"} <= ideas
        named = (of_a_school and cells.codes(sample)) or cells.schools(sample)
        if named and (several or "elsewhere" in ideas):
            return "school"
    of_a_child = ideas & {"student", "own_id", "id", "number"} and not ideas & {
        "stop",
        "family",
        "place",
        "address",
        "home",
    }
    if "id" not in found and of_a_child and cells.ids(sample):
        return "identity"
    if "riders" not in found and "student" in ideas and "count" in ideas and cells.counts(sample):
        return "riders"
    if not ideas and header.startswith("Column ") and len(set(sample)) <= 12:
        return "unknown" if cells.like(r"\d?[.,]\d\d?")(sample) else None
    return None


def _is_about_pickup(ideas: frozenset[str], sample: list[str]) -> bool:
    if ideas & {"time", "unrelated", "lat", "lon", "id", "number"}:
        return False
    at_home = "door" in ideas and not cells.ids(sample)
    elsewhere = "elsewhere" in ideas and bool(ideas & {"address", "pickup", "stop"})
    kind = bool(ideas & {"pickup", "stop"}) and (cells.flags(sample) or "type" in ideas)
    return at_home or elsewhere or kind or ("chair" in ideas and cells.flags(sample))


def _is_about_when(header: str, sample: list[str]) -> bool:
    """Whether a student rides at all, or only on some days or in one half of each."""
    halves = cells.like(r"(am|pm|both|morning|afternoon|neither)( only)?|am ?[/&+] ?pm")(sample)
    rides = re.search(r"\b(rid(e|es|er|ing)|bus|am|pm|morning)\b", words_of(header))
    return halves or bool(rides and (cells.flags(sample) or "day" in header.casefold()))


def _follows(table: Table, header: str, role: str) -> bool:
    """Whether a column that lost its role says only what the winner does."""
    if role not in table.columns:
        return False
    pairs = set(zip(table.column(role), table.cells(header), strict=True))
    if role in ("school", "school_code", "grade"):
        return len(pairs) == len({used for used, _ in pairs})
    return all(key_of(used) == key_of(other) for used, other in pairs)
