"""Whether opening hours such as `Mo-Fr 07:00-09:30` hold while the buses run."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

Hours = tuple[float, float]
"""From and until, in seconds after midnight on a school day: Monday to Friday, in term."""

NEVER, SOMETIMES, ALWAYS = range(3)

# A set of minutes is the bits of an integer, counted from midnight.
_DAY_MIN = 24 * 60
_DAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
# The earliest and latest minute of each, over the year and over the places where people live.
_SUN = {"dawn": (120, 600), "sunrise": (180, 630), "sunset": (870, 1380), "dusk": (900, 1440)}

_DAY = r"(?:mon?|tue?s?|wed?(?:nes)?|thu?(?:rs)?|fri?|sat?(?:ur)?|sun?)(?:day)?(?![a-z])"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_CLOCK = r"\d\d?[:.]\d\d|dawn|sunrise|sunset|dusk"
_TOKEN = re.compile(
    rf"[\s,:]*(?:(?P<times>(?P<start>{_CLOCK})\s*-\s*(?P<end>{_CLOCK}))"
    rf"|(?P<days>(?P<first>{_DAY})(?:\s*-\s*(?P<last>{_DAY}))?(?P<nth>\[[-\d, ]+\])?)"
    r"|(?P<holiday>[ps]h\b)|(?P<off>off\b|closed\b)"
    r'|(?P<always>24/7|open\b|jan\s*-\s*dec(?!\s*\d\d?(?![\d:.]))|"?school[ _]?days?"?)'
    rf"|(?P<date>(?:\d{{4}}\s*)?{_MONTH}(?:\s*\d\d?(?![\d:.]))?\s*-?|\d\d?(?![\d:.])\s*-?))"
)


class _Rule(NamedTuple):
    days: list[int]
    possible: int  # minutes that it may cover, running on into the next day
    certain: int  # minutes that it covers whatever the date
    dated: bool
    off: bool
    adds: bool  # after a comma; after a semicolon a rule replaces the earlier ones on its days


@lru_cache(maxsize=4096)
def during(text: str, hours: Hours) -> int:
    """NEVER, SOMETIMES or ALWAYS within the hours. Text that cannot be read is SOMETIMES."""
    possible, certain = [0] * 7, [0] * 7
    try:
        rules = [rule for part in text.lower().split(";") for rule in _rules(part)]
    except ValueError:
        return SOMETIMES
    if not rules:
        return SOMETIMES
    if all(rule.off for rule in rules):  # only the exceptions are given
        possible, certain = [_span(0, _DAY_MIN)] * 7, [_span(0, _DAY_MIN)] * 7
    for rule in rules:
        for day in rule.days:
            if rule.off:
                possible[day] &= ~rule.certain
                certain[day] &= ~rule.possible
                continue
            # Mappers often mean "and also" by a semicolon, so nothing possible is replaced.
            possible[day] |= rule.possible
            if rule.adds:
                certain[day] |= rule.certain
            elif rule.dated:
                certain[day] &= rule.possible
            else:
                certain[day] = rule.certain
    start = max(0, math.floor(hours[0] / 60))
    daily = _span(start, max(start + 1, math.ceil(hours[1] / 60)))
    wanted = _week([daily] * 5)
    if not wanted & ~_week(certain):
        return ALWAYS
    return SOMETIMES if wanted & _week(possible) else NEVER


def _rules(text: str) -> list[_Rule]:
    text = text.replace("–", "-").strip(" ,")
    groups: list[list[re.Match[str]]] = []
    at, previous = 0, None
    while at < len(text):
        if not (token := _TOKEN.match(text, at)):
            raise ValueError(text)
        if previous == "days" and token["holiday"] and "," not in token[0]:
            raise ValueError(text)  # "Mo-Fr SH" is typed both for "in" and for "except in"
        if not groups or (previous in ("times", "off") and _starts_rule(token, groups[-1])):
            groups.append([])
        groups[-1].append(token)
        at, previous = token.end(), token.lastgroup
    return [_rule(tokens, adds=n > 0) for n, tokens in enumerate(groups)]


def _starts_rule(token: re.Match[str], before: list[re.Match[str]]) -> bool:
    if token.lastgroup not in ("days", "holiday", "date"):
        return False
    # In "07:00-09:00 Mo-Fr" the days belong to the times before them.
    return "," in token[0] or bool(token["holiday"]) or any(other["days"] for other in before)


def _rule(tokens: list[re.Match[str]], *, adds: bool) -> _Rule:
    kinds = {token.lastgroup for token in tokens}
    days: list[int] = [] if kinds & {"days", "holiday"} else list(range(7))
    possible = certain = 0 if "times" in kinds else _span(0, _DAY_MIN)
    dated = "date" in kinds or any(token["nth"] for token in tokens)
    for token, after in zip(tokens, [*tokens[1:], None], strict=True):
        if token["days"]:
            first, last = (_DAYS.index((token[k] or token["first"])[:2]) for k in ("first", "last"))
            days += [(first + n) % 7 for n in range((last - first) % 7 + 1)]
        elif token["holiday"] and after and after["days"] and "," not in after[0]:
            return _Rule([], 0, 0, dated, "off" in kinds, adds)  # "SH Mo-Fr": in the holidays
        elif token["times"]:
            start, end = _minutes(token["start"]), _minutes(token["end"])
            overnight = _DAY_MIN if end[1] <= start[0] else 0
            possible |= _span(start[0], end[1] + overnight)
            certain |= _span(start[1], end[0] + overnight)
    return _Rule(days, possible, 0 if dated else certain, dated, "off" in kinds, adds)


def _minutes(clock: str) -> tuple[int, int]:
    if clock in _SUN:
        return _SUN[clock]
    hour, minute = int(clock[:-3]), int(clock[-2:])
    if hour > 48 or minute > 59:
        raise ValueError(clock)
    return (hour * 60 + minute,) * 2


def _span(start: int, end: int) -> int:
    return (1 << end) - (1 << start) if end > start else 0


def _week(days: list[int]) -> int:
    week = 0
    for day, minutes in enumerate(days):
        week |= minutes << day * _DAY_MIN
    return week | week >> 7 * _DAY_MIN  # Sunday night runs into Monday
