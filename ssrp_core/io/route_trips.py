"""Tell a file's trips apart: the morning's from later ones, and each of one route's."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import accumulate, pairwise

from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.words import key_of

_AM = r"a\.?m\.?|morning|inbound|to ?school|ma[ñn]ana|matin"
_NOON = r"mid-? ?day|noon"
_PM = rf"p\.?m\.?|afternoon|outbound|from ?school|to ?home|take ?home|{_NOON}|tarde"
_IN_A_NAME = [
    re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE) for words in (_AM, _PM)
]
_MORNING = re.compile(rf"({_AM})(run|route|pickup)?|a|in|to|pickup|pu|both|ampm")
_LATER = re.compile(rf"({_PM})(run|route|dropoff)?|p|out|from|drop(off)?|do|md|return|late")
_NOT_AT_THE_BELL = re.compile(rf"({_NOON})(run|route|dropoff)?|md|late")
_NOON_IN_A_NAME = re.compile(rf"(?<![^\W\d_])({_NOON})(?![^\W\d_])", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T])?([01]?\d|2[0-3])[:h]([0-5]\d)(?::\d\d)?\s*(?:([ap])\.?m?\.?)?", re.I
)
_NOON_MIN, _FIRST_BUS_MIN = 12 * 60, 5 * 60
_LONGEST_TRIP_MIN = 120


def later_rows(table: Table, routes: Sequence[str]) -> list[bool]:
    """Whether each row is for after the morning: by a column, its route's name, or its time."""
    signs = zip(_by_words(table, routes), _by_time(table, routes), strict=True)
    return [by_time if said is None else said for said, by_time in signs]


def afternoon_rows(table: Table, routes: Sequence[str]) -> list[bool | None]:
    """Whether each row is for the way home at the closing bell; None if nothing tells."""
    later, times = later_rows(table, routes), _times(table, routes)
    marked, found = any(later), list[bool | None]()
    cells = routes, _direction_cells(table, routes), _by_words(table, routes), later, times
    for route, cell, said, is_later, time in zip(*cells, strict=True):
        if _NOT_AT_THE_BELL.fullmatch(key_of(cell)) or _NOON_IN_A_NAME.search(route):
            found.append(False)
        elif said is not None:
            found.append(said)
        elif time is not None:
            found.append(time >= _NOON_MIN and (is_later or not marked))
        else:
            found.append(False if marked else None)
    return found


def trips_of(stops: Sequence[tuple[float, Hashable]]) -> list[int]:
    """For one route's rows, each a stop order and a place: which time round each is, from 0.

    A route is taken to go round again only if its orders mostly repeat, at other places.
    """
    places: dict[float, list[Hashable]] = defaultdict(list)
    for order, at in stops:
        places[order] += [at] * (at not in places[order])
    repeated = sum(len(found) > 1 for found in places.values())
    if repeated < 2 or 2 * repeated < len(places):
        return [0] * len(stops)
    blocks = [0, *accumulate(int(b[0] < a[0]) for a, b in pairwise(stops))]
    in_blocks = {(block, *stop) for block, stop in zip(blocks, stops, strict=True)}
    one_place_each = len(in_blocks) == len({(block, order) for block, order, _ in in_blocks})
    if one_place_each and blocks[-1] < max(map(len, places.values())):
        return blocks
    return [places[order].index(at) for order, at in stops]


def _by_words(table: Table, routes: Sequence[str]) -> list[bool | None]:
    """Whether each row is a later one, by its column or else by its route's name."""
    every, cells = set(map(key_of, routes)), _direction_cells(table, routes)
    by_name = {name: _later_by_name(name, every) for name in set(routes)}
    by_cell = {text: _later_by_word(text) for text in set(cells)}
    return [
        by_name[name] if by_cell[cell] is None else by_cell[cell]
        for name, cell in zip(routes, cells, strict=True)
    ]


def _later_by_name(name: str, every: set[str]) -> bool | None:
    morning, later = (words.search(name.replace("_", " ")) for words in _IN_A_NAME)
    if morning or later:
        return not morning
    # 7P is the afternoon's only beside a 7A, and where there is no 7B to make it one of a series.
    stem = re.fullmatch(r"(.*\d)p", key_of(name))
    return True if stem and f"{stem[1]}a" in every and f"{stem[1]}b" not in every else None


def _later_by_word(text: str) -> bool | None:
    key = key_of(text)
    return False if _MORNING.fullmatch(key) else True if _LATER.fullmatch(key) else None


def _direction_cells(table: Table, routes: Sequence[str]) -> list[str]:
    """The column of that role, or else a spare one that says both morning and afternoon."""
    for cells in _candidates(table, "direction"):
        meanings = {text: _later_by_word(text) for text in set(cells) if not is_blank(text)}
        if "direction" in table.columns or set(meanings.values()) == {True, False}:
            return _filled_down(cells, routes)
    return [""] * len(routes)


def _by_time(table: Table, routes: Sequence[str]) -> list[bool]:
    """Only against earlier rows, since some schools start after noon."""
    times, starts = _times(table, routes), dict[str, int]()
    for route, time in zip(routes, times, strict=True):
        if time is not None:
            starts[route] = min(time, starts.get(route, time))
    first = min(starts.values(), default=0)
    return [
        time is not None
        and (
            time - starts[route] > _LONGEST_TRIP_MIN
            or starts[route] >= max(_NOON_MIN, first + _LONGEST_TRIP_MIN)
        )
        for route, time in zip(routes, times, strict=True)
    ]


def _times(table: Table, routes: Sequence[str]) -> list[int | None]:
    """Each row's minutes after midnight, from the first column that is mostly times."""
    for cells in _candidates(table, "time"):
        minutes = {text: _minutes(text) for text in set(cells) if not is_blank(text)}
        known = sum(minute is not None for minute in minutes.values())
        if known >= 2 and 2 * known > len(minutes):
            return [minutes.get(text) for text in _filled_down(cells, routes)]
    return [None] * len(routes)


def _candidates(table: Table, role: str) -> list[list[str]]:
    if role in table.columns:
        return [table.column(role)]
    spare = [i for i, header in enumerate(table.headers) if header not in table.columns.values()]
    columns = [[cells[index] for cells in table.rows.values()] for index in spare]
    # A sheet with a morning and an afternoon time in each row is a morning's.
    return sorted(
        columns, key=lambda cells: min(filter(None, map(_minutes, set(cells))), default=0)
    )


def _minutes(text: str) -> int | None:
    """After midnight. No bus runs at 2:45, so that is in the afternoon."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    time = 60 * int(match[1]) + int(match[2])
    if match[3]:
        return time % _NOON_MIN + _NOON_MIN * (match[3].lower() == "p")
    return time + _NOON_MIN * (time < _FIRST_BUS_MIN)


def _filled_down(cells: Sequence[str], routes: Sequence[str]) -> list[str]:
    """A blank repeats the last cell of its route, as a merged cell does."""
    last: dict[str, str] = {}
    filled = []
    for route, text in zip(routes, cells, strict=True):
        last[route] = last.get(route, "") if is_blank(text) else text
        filled.append(last[route])
    return filled
