"""Lengths, weights and slopes in the units that mappers type. Unreadable text gives NaN."""

import math
import re

_FOOT_M, _INCH_M, _POUND_T = 0.3048, 0.0254, 0.00045359237
_NUMBER = r"(\d+(?:\.\d+)?|\.\d+)"
_QUANTITY = re.compile(rf"(?:[~<≤=]|ca\.?|approx\.?|max\.?|\s)*{_NUMBER}\s*([a-z]*)")
_FEET = re.compile(rf"{_NUMBER}\s*(?:'(?!')|ft\.?|feet|foot)[\s-]*{_NUMBER}?")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}(?:,\d{3})*\s*(?:lb|pound|kg))")
_MARKS = str.maketrans({",": ".", "’": "'", "′": "'", "`": "'", "″": '"', "”": '"'})
_METRES = {"cm": 0.01, "mm": 0.001, "km": 1000.0, "in": _INCH_M, "inch": _INCH_M, "inches": _INCH_M}
_METRES |= dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0)
_TONNES = {"kg": 0.001, "lt": 2240 * _POUND_T, "cwt": 112 * _POUND_T}
_TONNES |= dict.fromkeys(("", "t", "to", "tonne", "tonnes"), 1.0)
_TONNES |= dict.fromkeys(("lb", "lbs", "pound", "pounds"), _POUND_T)
# A "ton" may be any of three, and the short ton is the lightest.
_TONNES |= dict.fromkeys(("st", "short", "ton", "tons", "ust"), 2000 * _POUND_T)


def quantity(text: str, units: dict[str, float]) -> float:
    """The leading number, times the worth of the unit that follows it."""
    match = _QUANTITY.match(text.lower().translate(_MARKS))
    return float(match[1]) * units.get(match[2], math.nan) if match else math.nan


def metres(text: str) -> float:
    """A length such as `3.5`, `3,5 m`, `12'6"` or `12 ft 6 in`."""
    text = text.lower().translate(_MARKS).strip()
    if feet := _FEET.match(text):
        return float(feet[1]) * _FOOT_M + float(feet[2] or 0) * _INCH_M
    return quantity(text.replace("''", "in").replace('"', "in"), _METRES)


def tonnes(text: str) -> float:
    """A weight such as `7.5`, `7,5 t`, `10 st` or `10,000 lbs`."""
    return quantity(_THOUSANDS.sub("", text.lower()), _TONNES)


def slope_percent(text: str) -> float:
    """The steepness, up or down, of an incline such as `-10%` or `6°`."""
    amount = quantity(text.lstrip("+-− "), {"": 1.0})
    return 100 * math.tan(math.radians(min(amount, 89))) if "°" in text else amount
