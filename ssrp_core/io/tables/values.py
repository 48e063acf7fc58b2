"""Numbers, places, walks and needs, as people type them. A bad one raises `BadCell`."""

import math
import re

from ssrp_core.base.units import MILE_M
from ssrp_core.io.tables.sheet import is_blank
from ssrp_core.io.tables.words import key_of, words_of
from ssrp_core.model.findings import Finding
from ssrp_core.model.roster import LatLon

_DOOR = {"d2d", "dtd", "door", "doortodoor", "door2door", "doorpickup", "curb", "curbtocurb", "c2c"}
_DOOR |= {"curbside", "kerb", "kerbtokerb", "kerbside", "home", "homepickup", "homestop", "house"}
_YES = {"yes", "y", "true", "t", "1", "10", "x", "si", "oui", "ja", "✓", "✔"}
_YES |= {"o", "j"}  # oui and ja
_YES |= {"required", "req", "needed", "checked", "on", "vrai", "verdadero", "wahr", "☑", "✅"}
_NO = {"no", "n", "false", "f", "0", "00", "non", "nein", "corner", "cornerstop", "cornertocorner"}
_NO |= {"stop", "busstop", "regular", "standard", "walk", "walker", "walktostop", "general", "bus"}
_NO |= {"notrequired", "notneeded", "unchecked", "off", "faux", "falso", "falsch", "☐"}
_AT_THE_DOOR = re.compile(
    r"\b(door\w*|[cd]2[cd]|[ck][ue]rb\w*|home|house|driveway|puerta|porte|domicil\w+|casa)\b"
)
_AT_A_CORNER = re.compile(
    r"\b(corner|stop|cluster|hub|group|neighbou?rhood|intersection|esquina|parada|coin|arret)\b"
)
_IN_A_CHAIR = re.compile(
    r"\b(w(he+l)? ?c(hair)?s?|powerchair|chair|lift|ramp|silla|fauteuil|non ?amb\w*)\b"
    r"|^(manual|power(ed)?|electric|motori[sz]ed)$"
)
_ON_FOOT = re.compile(r"^amb(ulatory|ulant)?$|^walks?( on| unaided)?$")
_DENIES = re.compile(
    r"\b(no|not|non(?! ?amb)|never|without|cannot|can t|transfers?|sin|sans|pas)\b"
)
_MORNING = r"am|mornings?|toschool|inbound|matin|manana"
_AFTERNOON = r"pm|afternoons?|fromschool|outbound|apresmidi|tarde"
_HALVES_OF_DAY = {
    rf"(only)?({_MORNING})(only)?": (True, False),
    rf"(only)?({_AFTERNOON})(only)?": (False, True),
    rf"both(ways)?|roundtrip|(both)?({_MORNING})(and)?({_AFTERNOON})": (True, True),
    r"neither|norides?|doesnotride": (False, False),
}
_IN_WORDS = {
    r"^(one |a )?half( of)?( a)?\b": "0.5",
    r"^three[ -]quarters?( of)?( a)?\b": "0.75",
    r"^(one |a )?quarter( of)?( a)?\b": "0.25",
    r"^(one|a)(?= [a-z]+$)": "1",
    r"^(can ?not|can.t|unable to|no) walk(ing)?$": "0",
    r"^(max(imum)?\.?|up to|within|<=?|≤) ?| max\.?$": "",
    "½": "1/2",
    "¼": "1/4",
    "¾": "3/4",
}
_UNITS_M = {
    r"mi|miles?|millas?": MILE_M,
    r"km|kilomet(er|re)s?": 1000.0,
    r"m|met(er|re|ro)s?": 1.0,
    r"ft|feet|foot|pies": 0.3048,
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
_LABELS = "(?:lat(?:itude)?|y)", "(?:lo?ng(?:itude)?|lon|x)"
_WKT_POINT = re.compile(
    r"(?:SRID=\d+;)?\s*(?:MULTI)?POINT\s*(?:ZM?|M)?[\s(]+([^\s()]+?),?\s+([^\s()]+)"
    r"(?:\s+[^\s(),]+){0,2}[\s)]+",
    re.IGNORECASE,
)


class BadCell(ValueError):
    """Why a row cannot be used, as the figures of a finding."""

    def __init__(self, cause: str, text: str = "", **figures: object) -> None:
        self.figures = {"cause": cause, "text": text[:40], **figures}

    def __str__(self) -> str:
        return str(Finding("bad_cell", figures=self.figures))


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
        lat, lon = halves(both, lon_first)
    if is_blank(lat) or is_blank(lon):
        raise BadCell("half_a_place", "latitude" if is_blank(lat) else "longitude")
    found = degrees(lat), degrees(lon)
    if found == (0, 0):
        raise BadCell("zero_zero")
    if min(map(abs, found)) > 90:
        raise BadCell("not_on_earth", f"{lat}, {lon}")
    return found


def halves(text: str, lon_first: bool) -> tuple[str, str]:
    """The latitude and the longitude of a cell that holds both, or its northing and easting."""
    inner = text[:200].translate(_TIDY)
    if wkt := _WKT_POINT.fullmatch(inner):
        return wkt[2], wkt[1]
    labelled = [re.search(rf"\b{label}\W*?([-+]?\d+\.\d+)", inner, re.I) for label in _LABELS]
    if labelled[0] and labelled[1]:
        return labelled[0][1], labelled[1][1]
    inner = inner.strip(" ()[]")
    inner = re.sub(r"^(-?\d+\.\d+, ?-?\d+\.\d+), ?-?\d+(\.\d+)?$", r"\1", inner)  # less a height
    for separator in (r"\s*[;/|]\s*", r"\s*,\s+", r"(?<=[NSns]),?\s*(?=[-\d])", r"\s+", r","):
        if len(two := re.split(separator, inner)) == 2:
            return (two[1], two[0]) if lon_first else (two[0], two[1])
    if len(parts := inner.split(",")) == 4:  # two decimal commas, and one between
        return halves("{}.{};{}.{}".format(*parts), lon_first)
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
    tidied = text[:60].translate(_TIDY).removeprefix("'").lower()
    for pattern, figure in _IN_WORDS.items():
        tidied = re.sub(pattern, f" {figure}" * bool(figure), tidied).strip()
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


def door(text: str, header: str = "") -> bool:
    """Whether a cell asks for door pickup. A blank does not. A letter may be a header's word."""
    key, words = key_of(text), words_of(text.rpartition("#")[2])
    if len(key) == 1 and yes_or_no(text) is None:
        meant = {word for word in words_of(header).split() if word[0] == key}
        words = " ".join(meant)
    if key in _DOOR:
        return True
    at_door, at_corner = _AT_THE_DOOR.search(words), _AT_A_CORNER.search(words)
    at_corner = at_corner if at_corner and (at_corner[0] != "stop" or not at_door) else None
    named = None if bool(at_door) == bool(at_corner) else bool(at_door)
    return _answer(text, named, "not_a_pickup")


def wheelchair(text: str) -> bool:
    """Whether a cell says yes or names a kind of chair. A blank does not."""
    words = words_of(text.rpartition("#")[2].lower())
    named = True if _IN_A_CHAIR.search(words) else False if _ON_FOOT.search(words) else None
    return _answer(text, named, "not_a_wheelchair")


def not_ambulatory(text: str) -> bool:
    """As `wheelchair`, for a column whose yes means that a student walks."""
    said = None if is_blank(text) else yes_or_no(text)
    return wheelchair(text) if said is None or _ON_FOOT.search(key_of(text)) else not said


def half_of_day(text: str) -> tuple[bool, bool] | None:
    """Whether a cell such as "AM only" or "Both" means the morning, and the afternoon."""
    key = key_of(text)
    return next((said for words, said in _HALVES_OF_DAY.items() if re.fullmatch(words, key)), None)


def yes_or_no(text: str) -> bool | None:
    """None if a cell is neither. A blank is no."""
    key = key_of(text) or text
    return True if key in _YES else False if key in _NO or is_blank(text) else None


def _answer(text: str, named: bool | None, cause: str) -> bool:
    """A cell may say "Yes, power chair". One that denies what it names is left to a person."""
    if (said := yes_or_no(text)) is not None:
        return said
    words = words_of(text)
    if re.match(r"(yes|si|oui)\b", words) and named is not False:
        return True
    if re.match(r"no\s*[-–,:;(]", text.casefold()) and not named:
        return False
    if named is not None and not _DENIES.search(words):
        return named
    if re.fullmatch(r"no (wheel ?chair|lift|wc)( needed| required)?", words):
        return False
    raise BadCell(cause, text)


def is_word_for_pickup(text: str) -> bool:
    """In the walk column, 0 and 1 are distances."""
    key = key_of(text)
    return not key.isdecimal() and (key in _DOOR or key in _YES or key in _NO)
