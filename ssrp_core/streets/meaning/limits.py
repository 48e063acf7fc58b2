"""Limits of height, width, length and weight, held against a bus."""

from ssrp_core.streets.meaning.conditions import Traveller, directed, in_force
from ssrp_core.streets.meaning.measures import metres, tonnes
from ssrp_core.streets.meaning.text import Tags, split, texts, words

_MEASURES = {
    "height": metres, "width": metres, "length": metres,
    "weight": tonnes, "weightrating": tonnes, "axleload": tonnes,
}  # fmt: skip
_FORMS = ("", ":psv", ":bus", ":school_bus")
# For each direction and measure: the keys of the legal limit, and those of the physical one.
_KEYS = {
    backward: {
        name: (
            directed((f"max{name}{form}" for form in _FORMS), backward=backward),
            directed((f"max{name}:physical",), backward=backward),
        )
        for name in _MEASURES
    }
    for backward in (False, True)
}
_PREFIXES = tuple(f"max{name}" for name in _MEASURES)
_ROUNDING = 1e-6


def exceeded(tags: Tags, bus: Traveller, *, backward: bool) -> str:
    """The first limit that the bus is over, as mapped, or empty. One that it equals is met."""
    if any(key.startswith(_PREFIXES) for key in tags):
        for name, read in _MEASURES.items():
            legal, physical = (in_force(tags, keys, bus) for keys in _KEYS[backward][name])
            for value, cause in legal + physical:
                if value == "below_default" and not any(read(v) > 0 for v, _ in physical):
                    return cause
                if any(_over(bus, name, read(word)) for word in _limits(value)):
                    return cause
    return ""


def too_narrow(tags: Tags, bus: Traveller) -> str:
    """The mapped width of a way or of a gap in a barrier, if the bus is wider, or empty."""
    for key in ("width", "opening"):
        for text in texts(tags, key):
            if any(_over(bus, "width", metres(word)) for word in split(text)):
                return f"{key}={text}"
    return ""


def height_is_stated(tags: Tags, *, backward: bool) -> bool:
    """Whether the map gives the headroom, or says that there is enough for any vehicle."""
    return any(
        word in ("default", "none") or metres(word) > 0
        for keys in _KEYS[backward]["height"]
        for key in keys
        for word in words(tags, key)
    )


def _limits(value: str) -> list[str]:
    return split(value.replace("|", ";"))


def _over(bus: Traveller, name: str, limit: float) -> bool:
    return 0 < limit < bus.measures[name] - _ROUNDING
