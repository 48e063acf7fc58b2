"""Speed limits, whether given as a number or as a country's rule."""

import math
import re
from functools import lru_cache

from ssrp_core.base.units import MPH_M_S
from ssrp_core.streets.meaning.conditions import BUS_MODES, Traveller, directed, in_force
from ssrp_core.streets.meaning.measures import quantity
from ssrp_core.streets.meaning.text import Tags, split, texts, words

_KM_H = 1 / 3.6
_UNITS = dict.fromkeys(("", "km", "kmh", "kph", "kmph"), _KM_H)
_UNITS |= {"mph": MPH_M_S} | dict.fromkeys(("knots", "knot", "kn", "kt"), 1.852 * _KM_H)
_WALK_M_S, _UNLIMITED_M_S, _SLOWEST_M_S = 7 * _KM_H, 130 * _KM_H, 1.0
_IMPLICIT = re.compile(r"([a-z]{2})(?:-([a-z]+))?:(?:zone:?)?([a-z_:]*)(\d*)(?: ?mph)?")
_IMPLICIT_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
_IN_MPH = {"gb", "uk", "us", "im", "je", "gg"}
_BRITISH_MPH = {
    "urban": 30, "nsl_restricted": 30, "rural": 60, "nsl_single": 60, "national": 60,
    "nsl_dual": 70, "motorway": 70,
}  # fmt: skip
_AMERICAN_MPH = {"urban": 25, "residential": 25, "rural": 55, "motorway": 65}
_USUAL_KM_H = {
    "urban": 50, "rural": 90, "trunk": 110, "expressway": 110, "motorroad": 100, "motorway": 130,
    "living_street": 20, "pedestrian_zone": 20, "bicycle_road": 30, "cyclestreet": 30,
    "urban_motorway": 80, "urban_trunk": 80, "school": 30, "walk": 7,
}  # fmt: skip
# The countries and regions that differ from the usual figure.
_OTHER_KM_H: dict[str, dict[float, str]] = {
    "urban": {60: "by ru kz", 40: "ar ph", 30: "be-bru"},
    "rural": {100: "at au de nz za", 80: "ca ch dk fi fr ie nl no ph", 70: "be-vlg be-bru se"},
    "trunk": {100: "at ch nl pt ro", 90: "es"},
    "motorway": {math.inf: "de", 140: "bg pl", 120: "be ch es fi ie pt za", 110: "by no ru se"},
    "living_street": {7: "at de", 15: "nl"},
}
_KM_H_IN = {
    (place, kind): km_h
    for kind, figures in _OTHER_KM_H.items()
    for km_h, places in figures.items()
    for place in places.split()
}
_SCHOOL_DAY = Traveller((6 * 3600, 18 * 3600), modes=BUS_MODES)
_GENERAL = [directed(("maxspeed",), backward=back) for back in (False, True)]
_FOR_BUSES = [directed((f"maxspeed:{m}" for m in BUS_MODES), backward=b) for b in (False, True)]
_ADVISED = ("maxspeed:advisory", "maxspeed:advisory:forward", "maxspeed:advisory:backward")


def bus_limit_m_s(tags: Tags) -> float:
    """The lowest limit that can bind a bus by day in either direction, or NaN."""
    if not _mentions_limit(tags):
        return math.nan
    found = [limit for key in _ADVISED for limit in _tagged(tags, key)]
    for general, for_buses in zip(_GENERAL, _FOR_BUSES, strict=True):
        rulings = in_force(tags, general, _SCHOOL_DAY) + in_force(tags, for_buses, _SCHOOL_DAY)
        found += [limit for ruling in rulings for limit in _limits(ruling.value)]
        if not any(_tagged(tags, key) for key in general):
            found += _implicit(tags)
    return min((limit for limit in found if limit < math.inf), default=math.nan)


def car_limit_m_s(tags: Tags) -> float:
    """The highest limit for cars in either direction, or NaN."""
    if not _mentions_limit(tags):
        return math.nan
    found = _tagged(tags, "maxspeed:lanes")
    for both, one in _GENERAL:
        found += _tagged(tags, one) or _tagged(tags, both) or _implicit(tags)
        found += _tagged(tags, f"maxspeed:lanes{one.removeprefix(both)}")
    return max(
        (_UNLIMITED_M_S if math.isinf(limit) else limit for limit in found), default=math.nan
    )


def _mentions_limit(tags: Tags) -> bool:
    return any("maxspeed" in key or key == "zone:traffic" for key in tags)


def _tagged(tags: Tags, key: str) -> list[float]:
    return [limit for text in texts(tags, key) for limit in _limits(text)]


def _implicit(tags: Tags) -> list[float]:
    for key in _IMPLICIT_KEYS:
        # These keys also hold sources, such as "sign" or a survey's year.
        rules = [word for word in words(tags, key) if _IMPLICIT.fullmatch(word)]
        if rules and (found := _limits(";".join(rules))):
            return list(found)
    return []


@lru_cache(maxsize=1024)
def _limits(text: str) -> tuple[float, ...]:
    parts = split(re.sub(r"\||,(?=\s*\d\d)", ";", text))
    # In "25;35 mph" the unit is for both.
    units = _UNITS | {"": MPH_M_S} if parts and parts[-1].endswith("mph") else _UNITS
    return tuple(limit for part in parts if (limit := _limit(part, units)) > _SLOWEST_M_S)


def _limit(word: str, units: dict[str, float]) -> float:
    if word in ("none", "walk"):
        return math.inf if word == "none" else _WALK_M_S
    if not (match := _IMPLICIT.fullmatch(word)):
        return quantity(word, units)
    country, region, kind, figure = match.groups()
    if figure:
        return float(figure) * (MPH_M_S if country in _IN_MPH else _KM_H)
    if country in _IN_MPH:
        return (_AMERICAN_MPH if country == "us" else _BRITISH_MPH).get(kind, math.nan) * MPH_M_S
    national = _KM_H_IN.get((country, kind), _USUAL_KM_H.get(kind, math.nan))
    return _KM_H_IN.get((f"{country}-{region}", kind), national) * _KM_H
