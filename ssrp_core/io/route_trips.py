"""Tell a file's trips apart: the morning's from later ones, and each of one route's."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import accumulate, pairwise

from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.words import key_of

_AM = r"a\.?m\.?|morning|inbound|to ?school|ma[ñn]ana|matin"
_PM = r"p\.?m\.?|afternoon|outbound|from ?school|to ?home|take ?home|mid-? ?day|noon|tarde"
_IN_A_NAME = [
    re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE) for words in (_AM, _PM)
]
_MORNING = re.compile(rf"({_AM})(run|route|pickup)?|a|in|to|pickup|pu|both|ampm")
_LATER = re.compile(rf"({_PM})(run|route|dropoff)?|p|out|from|drop(off)?|do|md|return|late")
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T])?([01]?\d|2[0-3])[:h]([0-5]\d)(?::\d\d)?\s*(?:([ap])\.?m?\.?)?", re.I
)
_NOON_MIN, _FIRST_BUS_MIN = 12 * 60, 5 * 60
_LONGEST_TRIP_MIN = 120


def later_rows(table: Table, routes: Sequence[str]) -> list[bool]:
    """Whether each row is for after the morning: by a column, its route's name, or its time."""
    every = set(map(key_of, routes))
    by_name = {name: _later_by_name(name, every) for name in set(routes)}
    signs = _by_column(table, routes), map(by_name.get, routes), _by_time(table, routes)
    return [next((s for s in row if s is not None), False) for row in zip(*signs, strict=True)]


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


def _by_column(table: Table, routes: Sequence[str]) -> list[bool | None]:
    """The column of that role, or else a spare one that says both morning and afternoon."""
    for cells in _candidates(table, "direction"):
        meanings = {text: _later_by_word(text) for text in set(cells) if not is_blank(text)}
        if "direction" in table.columns or set(meanings.values()) == {True, False}:
            return [meanings.get(text) for text in _filled_down(cells, routes)]
    return [None] * len(routes)


def _by_time(table: Table, routes: Sequence[str]) -> list[bool | None]:
    """Only against earlier rows, since some schools start after noon."""
    for cells in _candidates(table, "time"):
        minutes = {text: _minutes(text) for text in set(cells) if not is_blank(text)}
        known = [minute for minute in minutes.values() if minute is not None]
        if len(known) < 2 or 2 * len(known) <= len(minutes):
            continue
        times = [minutes.get(text) for text in _filled_down(cells, routes)]
        starts: dict[str, int] = {}
        for route, time in zip(routes, times, strict=True):
            if time is not None:
                starts[route] = min(time, starts.get(route, time))
        first = min(known)
        return [
            time is not None
            and (
                time - starts[route] > _LONGEST_TRIP_MIN
                or starts[route] >= max(_NOON_MIN, first + _LONGEST_TRIP_MIN)
            )
            for route, time in zip(routes, times, strict=True)
        ]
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
