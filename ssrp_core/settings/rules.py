"""A district's rules about places, and its walking limits by grade."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ssrp_core.errors import SettingsError

RULE_KINDS = {
    "no_walk": "Children may not walk or cross",
    "no_drive": "Buses may not drive",
    "no_stop": "Buses may not stop",
    "stop": "Approved stop",
    "crossing": "Approved crossing",
    "entrance": "School entrance for buses",
}
POINT_KINDS = "stop", "crossing", "entrance"
_GRADE = r"(?:[Pp]?[Kk]\d?|\d\d?)"
_BAND = rf"\s*({_GRADE})(?:-({_GRADE}))?\s*=\s*(\d*\.?\d+)\s*"
_RANGE = rf"\s*({_GRADE})(?:\s*-\s*({_GRADE}))?\s*"
GRADES_PATTERN = rf"{_RANGE}(?:,{_RANGE})*"
GRADE_LIMITS_PATTERN = rf"{_BAND}(?:,{_BAND})*"


@dataclass(frozen=True)
class Rule:
    """`wkt` is a point, line or area, in longitude and latitude."""

    kind: str
    wkt: str
    name: str = ""

    def __post_init__(self) -> None:
        import shapely  # slow to import, and most settings have no rules

        if self.kind not in RULE_KINDS:
            raise SettingsError(f"the rule is {self.kind!r}. Use one of: {', '.join(RULE_KINDS)}")
        shape = shapely.from_wkt(self.wkt, on_invalid="ignore")
        if (
            shape is None
            or shape.is_empty
            or not shapely.box(-180, -90, 180, 90).covers(shape.envelope)
        ):
            raise SettingsError("the rule has no shape in longitude and latitude. Draw it again")
        if self.kind in POINT_KINDS and shape.geom_type != "Point":
            raise SettingsError(f"an approved {self.kind} must be a point. Draw it again")


def rules_from(value: Any) -> tuple[Rule, ...]:
    """From rules, or from the objects that a saved file holds."""
    try:
        return tuple(rule if isinstance(rule, Rule) else Rule(**rule) for rule in value)
    except TypeError as error:
        raise SettingsError("rules must be a list. Load them from a file with --rules.") from error


def by_grade(limits: str | None, columns: Mapping[str, str]) -> float:
    """From text such as "K-2=0.25,3-5=0.4" and the Grade column; infinite if none applies."""
    grade = _grade_of(columns) if limits else None
    bands = () if grade is None else _bands(limits)
    return min(
        (value for low, high, value in bands if low <= (grade or 0) <= high), default=math.inf
    )


def in_grades(grades: str, columns: Mapping[str, str]) -> bool:
    """From text such as "K,6-12". A student with no grade is in none."""
    grade = _grade_of(columns)
    return grade is not None and any(
        (_grade_number(low) or 0) <= grade <= (_grade_number(high or low) or 0)
        for low, high in re.findall(_RANGE, grades)
    )


def _grade_of(columns: Mapping[str, str]) -> int | None:
    return _grade_number(next((c for header, c in columns.items() if is_grade_header(header)), ""))


def is_grade_header(header: str) -> bool:
    """Grades travel with a student as text, under the roster's own header."""
    return bool(
        re.fullmatch(r"(student[ _]?)?(grade|year group)([ _]?level)?", header, re.IGNORECASE)
    )


@cache
def _bands(limits: str) -> list[tuple[int, int, float]]:
    return [
        (_grade_number(low) or 0, _grade_number(high or low) or 0, float(value))
        for low, high, value in re.findall(_BAND, limits)
    ]


def _grade_number(text: str) -> int | None:
    """Every year before the first counts as 0."""
    if re.match(r"\s*(p(re)?[- ]?|t)?k", text, re.IGNORECASE):
        return 0
    return int(number[0]) if (number := re.search(r"\d{1,2}", text)) else None
