"""The schools that a roster's rows name, told apart by name, by code and by place."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.times import LIKELY_START, Bells, bells
from ssrp_core.io.tables.values import BadCell
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, School

NO_SCHOOL, _UNNAMED = "(no school given)", "School"
_ONE_CAMPUS_M = 400.0
_FEWEST_ROWS = 3  # that make another place another school, and not a slip


class Schools(NamedTuple):
    """Each row's school by name, the schools in the order first met, and what is amiss."""

    of_rows: list[str]
    schools: tuple[School, ...]
    problems: dict[int, BadCell]  # by row
    findings: list[Finding]


def read_schools(table: Table) -> Schools:
    """A row whose school is in doubt is never sent to another row's school in silence."""
    names, numbers = _names(table), list(table.rows)
    found = Schools(names, (), {}, [])
    places = [at if isinstance(at, tuple) else None for at in read_places(table, "school_")]
    rows_of = defaultdict[str, list[int]](list)
    for index, name in enumerate(names):
        rows_of[name].append(index)
    if lost := [numbers[index] for index in rows_of.get(NO_SCHOOL, ())]:
        found.findings.append(finding("no_school", rows=lost, school=NO_SCHOOL))
        found.problems.update(dict.fromkeys(lost, BadCell("no_school")))

    cells, schools = [table.column(role) for role in ("bell", "end_bell", "school_code")], []
    for name, rows in rows_of.items():
        for own, indices in _by_place(name, rows, places, numbers, found).items():
            for index in indices:
                names[index] = own
            starts, ends, codes = (Counter(column[i] for i in indices) for column in cells)
            at = Counter(filter(None, (places[index] for index in indices))).most_common(1)
            bell, end_bell = _bells(own, starts, ends, found.findings)
            code = next(iter(codes)) or None if len(codes) == 1 else None
            lat, lon = at[0][0] if at else (None, None)
            schools.append(School(own, lat, lon, bell, end_bell, code))
    return found._replace(schools=tuple(schools))


def _names(table: Table) -> list[str]:
    """The commonest spelling. A code names a school that has no name, or shares it."""
    typed = list(zip(table.column("school"), table.column("school_code"), strict=True))
    spellings, codes = defaultdict[str, Counter[str]](Counter), defaultdict(set)
    by_code: dict[str, str] = {}
    for (text, code), rows in Counter(typed).most_common():
        if text:
            spellings[_key(text)][" ".join(text.split())] += rows
        if text and code:
            codes[_key(text)].add(_key(code).lstrip("0"))
            by_code.setdefault(_key(code).lstrip("0"), _key(text))
    lone_code = not spellings and len({_key(code).lstrip("0") for _, code in set(typed)}) == 1
    first_spelt: dict[str, str] = {}

    def name(text: str, code: str) -> str:
        plain = _key(code).lstrip("0")
        code, key = first_spelt.setdefault(plain, code), _key(text) or by_code.get(plain, "")
        if not key:
            return "" if lone_code else code
        spelt = spellings[key].most_common(1)[0][0]
        return spelt if len(codes[key]) < 2 else f"{spelt} ({code})" if code else ""

    named = {pair: name(*pair) for pair in dict.fromkeys(typed)}
    known = set(named.values()) - {""}
    blank = NO_SCHOOL if len(known) > 1 else next(iter(known), _UNNAMED)
    return [named[pair] or blank for pair in typed]


def _by_place(
    name: str, rows: list[int], places: Sequence[LatLon | None], numbers: list[int], found: Schools
) -> dict[str, list[int]]:
    """Rows that put a school somewhere else are another school's, if there are enough of them."""
    counts = Counter(filter(None, (places[index] for index in rows)))
    centres: list[LatLon] = []
    campus_of: dict[LatLon | None, int] = {None: 0}
    for at, _ in counts.most_common():
        near = (n for n, centre in enumerate(centres[:200]) if _apart_m(at, centre) < _ONE_CAMPUS_M)
        if (campus := next(near, None)) is None:
            campus, centres = len(centres), [*centres, at] if len(centres) < 200 else centres
        campus_of[at] = campus
    if len(centres) < 2 or name == NO_SCHOOL:
        return {name: rows}
    campuses, parts, strays = defaultdict[int, list[int]](list), {name: list[int]()}, []
    for index in rows:
        campuses[campus_of[places[index]]].append(index)
    for campus, indices in sorted(campuses.items()):
        if campus and len(indices) >= min(_FEWEST_ROWS, len(campuses[0])) and campus < 200:
            parts[other := f"{name} ({len(parts) + 1})"] = indices
            apart = [numbers[index] for index in indices]
            found.findings.append(finding("schools_apart", school=name, other=other, rows=apart))
        else:
            parts[name] += indices
            strays += [numbers[index] for index in indices] * bool(campus)
    if strays and name == _UNNAMED:
        found.problems.update(dict.fromkeys(strays, BadCell("another_school")))
    elif strays:
        found.findings.append(finding("school_place_unclear", school=name, rows=sorted(strays)))
    return parts


def _bells(
    school: str, starts: Counter[str], ends: Counter[str], notes: list[Finding]
) -> tuple[str | None, str | None]:
    days = list(_times(starts))
    bell = _commonest([(day.start, rows) for day, rows in days])
    closing = [(day.end or day.start, rows) for day, rows in _times(ends)]
    given = any(not is_blank(text) for text in starts)
    if given and (len({day.start for day, _ in days}) != 1 or any(day.more for day, _ in days)):
        notes.append(finding("bell_unclear", school=school, bell=bell))
    elif bell and not LIKELY_START[0] <= bell <= LIKELY_START[1]:
        notes.append(finding("bell_unlikely", school=school, bell=bell))
    return bell, _commonest(closing or [(day.end, rows) for day, rows in days if day.end])


def _times(cells: Counter[str]) -> Iterator[tuple[Bells, int]]:
    for text, rows in cells.items():
        with suppress(BadCell):
            yield bells(text), rows


def _commonest(times: list[tuple[str, int]]) -> str | None:
    rows = Counter[str]()
    for time, number in times:
        rows[time] += number
    return rows.most_common(1)[0][0] if rows else None


def _apart_m(at: LatLon, other: LatLon) -> float:
    """A latitude and longitude that are swapped still name the same place."""
    squeeze = math.cos(math.radians(min(abs(other[0]), 89)))
    either = (math.hypot(a - other[0], (b - other[1]) * squeeze) for a, b in (at, at[::-1]))
    return 111_200 * min(either)


def _key(text: str) -> str:
    return " ".join(text.casefold().split())
