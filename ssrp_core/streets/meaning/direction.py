"""One-way streets, and the exemptions that buses have on them."""

from ssrp_core.streets.meaning.conditions import BUS_MODES, Ruling, Traveller, in_force
from ssrp_core.streets.meaning.text import YES, Tags, only, tagged, words

_FORWARD, _BACKWARD = YES, frozenset({"-1", "reverse"})
_GENERAL = ("oneway", "oneway:vehicle", "oneway:motor_vehicle")
_FOR_BUSES = tuple(f"oneway:{mode}" for mode in BUS_MODES)
_BUS_LANES = ("busway", "busway:left", "busway:right", "psv")
_CONTRAFLOW = {"opposite_lane", "opposite", "opposite_track"}


def is_one_way(tags: Tags) -> bool:
    """Whether cars go only one way at a time, on any of the merged ways."""
    found = words(tags, "oneway") or [ruling.value for ruling in _implied(tags)]
    return any(word in _FORWARD or word in _BACKWARD or word == "reversible" for word in found)


def wrong_way(tags: Tags, bus: Traveller, *, backward: bool) -> str:
    """The tag that forbids a bus this direction, or empty."""
    rulings = in_force(tags, _GENERAL, bus, _implied(tags))
    if rulings and _has_own_lane(tags, backward):
        rulings = [ruling for ruling in rulings if ruling.value == "reversible"]
    against = _FORWARD if backward else _BACKWARD
    for value, cause in in_force(tags, _FOR_BUSES, bus, rulings):
        if any(word.strip() in against or "reversible" in word for word in value.split(";")):
            return cause
    return ""


def _has_own_lane(tags: Tags, backward: bool) -> bool:
    side = "backward" if backward else "forward"
    return any(only(tags, key, _CONTRAFLOW) for key in _BUS_LANES) or any(
        only(tags, f"{mode}:{side}", ("yes", "designated"))
        or only(tags, f"lanes:{mode}:{side}", ("1", "2"))
        for mode in BUS_MODES
    )


def _implied(tags: Tags) -> list[Ruling]:
    ring = tagged(tags, "junction", ("roundabout", "circular"))
    cause = ring or tagged(tags, "highway", ("motorway",))
    return [Ruling("yes", cause)] if cause else []
