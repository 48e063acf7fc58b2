"""Numbers, places, walks and times, as people type them. A bad one raises `BadCell`."""

import math
import re

from ssrp_core.base.units import MILE_M
from ssrp_core.io.tables.columns import key_of, words_of
from ssrp_core.model.findings import Finding
from ssrp_core.model.roster import LatLon

_BLANK = {"", "-", "–", "—", "na", "n/a", "#n/a", "null", "none", "nan", "nil"}
_DOOR = {"d2d", "dtd", "door", "doortodoor", "door2door", "doorpickup", "curb", "curbtocurb", "c2c"}
_DOOR |= {"curbside", "kerb", "kerbtokerb", "kerbside", "home", "homepickup", "homestop", "house"}
_YES = {"yes", "y", "true", "t", "1", "10", "x", "si", "oui", "ja", "✓", "✔"}
_NO = {"no", "n", "false", "f", "0", "00", "non", "nein", "corner", "cornerstop", "cornertocorner"}
_NO |= {"stop", "busstop", "regular", "standard", "walk", "walker", "walktostop", "general", "bus"}
_WHEELCHAIR = {"wheelchair", "wc", "lift", "manual", "power", "electric"}
_UNITS_M = {
    r"mi|miles?": MILE_M,
    r"km|kilomet(er|re)s?": 1000.0,
    r"m|met(er|re)s?": 1.0,
    r"ft|feet|foot": 0.3048,
    r"yds?|yards?": 0.9144,
}
# Dashes, a wide full stop and hard spaces become plain ones; marks of no width go.
_TIDY = str.maketrans("−\uff0d–\uff0e\u00a0\u202f", "---.  ", "\u200b\u200e")
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([-+])?\s*({_NUMBER})\s*[°º]?\s*"
    rf"(?:(?<=[°º\s])({_NUMBER})\s*['′’]\s*(?:({_NUMBER})\s*(?:[\"″”]|'')?)?)?\s*([NSEW])?",
    re.IGNORECASE,
)


class BadCell(ValueError):
    """Why a row cannot be used, as the figures of a finding."""

    def __init__(self, cause: str, text: str = "", **figures: object) -> None:
        self.figures = {"cause": cause, "text": text[:40], **figures}

    def __str__(self) -> str:
        return str(Finding("bad_cell", figures=self.figures))


def is_blank(text: str) -> bool:
    """Also true of the usual stand-ins, such as "n/a" and a dash."""
    return text.casefold() in _BLANK


def degrees(text: str) -> float:
    """Decimal with a point or a comma, or degrees, minutes and seconds, with N, S, E or W."""
    try:
        angle = float(text.replace(",", "."))
    except ValueError:
        match = _ANGLE.fullmatch(text[:60].translate(_TIDY).strip().removeprefix("'"))
        if match is None:
            raise BadCell("not_a_coordinate", text) from None
        before, sign, *parts, after = (part or "" for part in match.groups())
        angle = sum(float(part.replace(",", ".") or 0) / 60**i for i, part in enumerate(parts))
        angle *= -1 if sign == "-" or (before + after).upper() in ("S", "W") else 1
    if not abs(angle) <= 180:
        raise BadCell("not_degrees", text)
    return angle


def place(lat: str, lon: str, both: str = "", *, lon_first: bool = False) -> LatLon | None:
    """From two cells or from one. None if they are blank."""
    if is_blank(lat) and is_blank(lon):
        if is_blank(both):
            return None
        lat, lon = _halves(both, lon_first)
    if is_blank(lat) or is_blank(lon):
        raise BadCell("half_a_place", "latitude" if is_blank(lat) else "longitude")
    found = degrees(lat), degrees(lon)
    if found == (0, 0):
        raise BadCell("zero_zero")
    if min(map(abs, found)) > 90:
        raise BadCell("not_on_earth", f"{lat}, {lon}")
    return found


def _halves(text: str, lon_first: bool) -> tuple[str, str]:
    inner = re.sub(r"^(SRID=\d+;)?\s*POINT", "", text[:200], flags=re.IGNORECASE)
    lon_first |= inner != text[:200]
    inner = inner.translate(_TIDY).strip(" ()[]")
    for separator in (r"\s*[;/|]\s*", r"\s*,\s+", r"(?<=[NSns]),?\s*(?=[-\d])", r"\s+", r","):
        if len(halves := re.split(separator, inner)) == 2:
            return (halves[1], halves[0]) if lon_first else (halves[0], halves[1])
    if len(parts := inner.split(",")) == 4:  # two decimal commas, and one between
        return _halves("{}.{};{}.{}".format(*parts), lon_first)
    raise BadCell("not_a_pair", text)


def unit_m(text: str) -> float | None:
    """The unit of distance that a header or a cell names."""
    for words in (words_of(text), words_of(text.lower())):
        for pattern, metres in _UNITS_M.items():
            if re.search(rf"\b({pattern})\b", words):
                return metres
    return None


def walk_m(text: str, default_unit_m: float, *, decimal_comma: bool) -> float:
    """`decimal_comma` is how the file writes its coordinates, which settles what 1,200 means."""
    tidied = text[:60].translate(_TIDY).removeprefix("'")
    match = re.fullmatch(r"([-+\d.,/ ]*\d)\s*([^\W\d]*)\.?", tidied)
    unit = match and (unit_m(match[2]) if match[2] else default_unit_m)
    number = match[1].replace(" ", "") if match and not re.search(r"\d \d+/", match[1]) else ""
    thousands = "." if decimal_comma else ","
    grouped = re.fullmatch(rf"[1-9]\d{{0,2}}(\{thousands}\d{{3}})+([.,]\d+)?", number)
    if unit and unit < 2 and grouped:
        number = number.replace(thousands, "")
    top, _, bottom = number.replace(",", ".").partition("/")
    try:
        metres = float(top) / float(bottom or 1) * (unit or math.nan)
    except (ValueError, ZeroDivisionError):
        metres = math.nan
    if not metres >= 0:
        raise BadCell("not_a_walk", text)
    return metres


def door(text: str) -> bool:
    """Whether a cell asks for door pickup. A blank does not."""
    return _yes(text, _DOOR, "not_a_pickup")


def wheelchair(text: str) -> bool:
    """Whether a cell says yes or names a kind of chair. A blank does not."""
    return _yes(text, _WHEELCHAIR, "not_a_wheelchair")


def _yes(text: str, also_yes: set[str], cause: str) -> bool:
    key = key_of(text) or text
    if key in _YES or key in also_yes:
        return True
    if key in _NO or is_blank(text):
        return False
    raise BadCell(cause, text)


def is_word_for_pickup(text: str) -> bool:
    """In the walk column, 0 and 1 are distances."""
    key = key_of(text)
    return not key.isdecimal() and (key in _DOOR or key in _YES or key in _NO)


def clock_time(text: str) -> str:
    """As HH:MM."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,]\d*5", text):  # a spreadsheet's share of a day
        hour, minute = divmod(round(float(text.replace(",", ".")) * 1440), 60)
    elif match := re.search(
        r"(?:^|[\sT])(\d\d?)(?:[:.h]?(\d\d))?(?::\d\d)?\s*(?:([ap])\.?m?\.?)?$", text, re.I
    ):
        hour, minute = int(match[1]), int(match[2] or 0)
        if match[3]:
            hour = hour % 12 + 12 * (match[3].lower() == "p")
    else:
        hour = minute = 99
    if hour > 23 or minute > 59:
        raise BadCell("not_a_time", text)
    return f"{hour:02}:{minute:02}"
