"""Grades as student systems code them, and the settings that differ by grade."""

import math
import re
from functools import cache, lru_cache

_GRADE = r"(?:[Pp]?[Kk]\d?|\d\d?)"
_BAND = rf"\s*({_GRADE})(?:-({_GRADE}))?\s*=\s*(\d*\.?\d+)\s*"
_RANGE = rf"\s*({_GRADE})(?:\s*-\s*({_GRADE}))?\s*"
GRADES_PATTERN = rf"{_RANGE}(?:,{_RANGE})*"
GRADE_LIMITS_PATTERN = rf"{_BAND}(?:,{_BAND})*"

# PowerSchool counts the years before the first from 0 downwards; the rest are letters.
_BEFORE_THE_FIRST = re.compile(
    r"[-−–]\s*\d\b|(p(re)?[- ]?|[tjshfe])?k|pre|p[3-5r]?$|(ec|ee|it|ecse|[345]k|r|n\d?)$"
    r"|(year|yr|y) ?[rn]\d?$|.*(kinder|nursery|reception|infant|early|head ?start|maternelle)"
)
# fmt: off
_ORDINALS = (
    "first|one", "second|two", "third|three", "fourth|four", "fifth|five", "sixth|six",
    "seventh|seven", "eighth|eight", "ninth|nine|freshman", "tenth|ten|sophomore",
    "eleventh|eleven|junior", "twelfth|twelve|senior",
)
# fmt: on
_LAST_GRADE = 14


@lru_cache(maxsize=2000)
def grade_number(text: str | None) -> int | None:
    """Every year before the first counts as 0. None if it cannot be read."""
    plain = (text or "").rpartition("#")[2].strip().casefold()[:40]  # Ed-Fi's follow an address
    if _BEFORE_THE_FIRST.match(plain):
        return 0
    if number := re.search(r"\d+", plain):
        return int(number[0]) if int(number[0]) <= _LAST_GRADE else None
    named = (n for n, words in enumerate(_ORDINALS, 1) if re.search(rf"\b({words})\b", plain))
    return next(named, None)


def by_grade(limits: str | None, grade: str | None) -> float:
    """From text such as "K-2=0.25,3-5=0.4"; infinite if no band holds the grade."""
    if not limits or (number := grade_number(grade)) is None:
        return math.inf
    values = (value for low, high, value in _bands(limits) if low <= number <= high)
    return min(values, default=math.inf)


def in_grades(grades: str, grade: str | None) -> bool:
    """From text such as "K,6-12". A student with no grade is in none."""
    return (number := grade_number(grade)) is not None and any(
        _end(low) <= number <= _end(high or low) for low, high in re.findall(_RANGE, grades)
    )


@cache
def _bands(limits: str) -> list[tuple[int, int, float]]:
    bands = re.findall(_BAND, limits)
    return [(_end(low), _end(high or low), float(value)) for low, high, value in bands]


def _end(text: str) -> int:
    return int(text) if text.isdecimal() else 0
