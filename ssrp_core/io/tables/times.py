"""Bell times, as offices write them."""

import re
from typing import NamedTuple

from ssrp_core.io.tables.values import BadCell

_DATES = re.compile(
    r"\d{4}-\d\d-\d\d[T ]?|\d\d?/\d\d?/\d{2,4}|(?<=:\d\d:\d\d)(\.\d+)?(Z|[+-]0\d:00)?$"
)
_TIME = re.compile(
    r"(?<![\d:])(\d\d?)(?:\s*[:.h]\s*(\d\d)(?::\d\d)?|(\d\d))?(?!\d)\s*(?:([ap])\.?\s?(?:m\b|\b))?",
    re.IGNORECASE,
)
_BARE_RANGE = re.compile(r"(?:[^a-z]|to|[ap]\.?m?|h)*", re.IGNORECASE)
_HOUR, _NOON = 60, 12 * 60
_NO_BELL_BEFORE = 5 * _HOUR  # so "3:00" is in the afternoon
_SHORTEST_DAY = 2 * _HOUR
LIKELY_START = "06:00", "13:30"


class Bells(NamedTuple):
    """As HH:MM. `more` says that the cell had other times too, such as a late Wednesday's."""

    start: str
    end: str | None = None
    more: bool = False


def bells(text: str) -> Bells:
    """One time, or a school day from one to another."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,]\d*5", text):  # a spreadsheet's share of a day
        return Bells(_clock(round(float(text.replace(",", ".")) * 24 * _HOUR)))
    plain = _DATES.sub(" ", text[:120])
    found = [
        match
        for match in _TIME.finditer(plain)
        if any(match.groups()[1:]) or _BARE_RANGE.fullmatch(plain)
    ]
    if not found or (len(found) == 1 and found[0][0].strip() in tuple("012345")):
        raise BadCell("not_a_time", text)
    start, *later = (_minutes(match, text) for match in found)
    if later and later[0] < start and not found[1][4] and later[0] < _NOON:
        later[0] += _NOON if start - later[0] >= _HOUR else 0
    ends = bool(later) and later[0] - start >= _SHORTEST_DAY
    return Bells(_clock(start), _clock(later[0]) if ends else None, len(later) > ends)


def _minutes(match: re.Match[str], text: str) -> int:
    hour, minute = int(match[1]), int(match[2] or match[3] or 0)
    if hour > 23 or minute > 59:
        raise BadCell("not_a_time", text)
    if match[4]:
        return (hour % 12 + 12 * (match[4].lower() == "p")) * _HOUR + minute
    of_day = hour * _HOUR + minute
    return of_day + _NOON * (_HOUR <= of_day < _NO_BELL_BEFORE)


def _clock(minutes: int) -> str:
    return f"{minutes // _HOUR % 24:02}:{minutes % _HOUR:02}"
