"""What a way is made of, and whether it is there all year."""

import math

from ssrp_core.streets.meaning.text import NO, Tags, tagged, tagged_except, words

_TOO_ROUGH_FOR_BUSES = {
    "smoothness": {"very_bad", "horrible", "very_horrible", "impassable"},
    "surface": {"mud", "sand", "grass", "rock", "ice", "snow", "stepping_stones", "woodchips"},
    "tracktype": {"grade4", "grade5"},
    "4wd_only": {"yes", "recommended"},
}
_TOO_ROUGH_FOR_WHEELCHAIRS = {
    "smoothness": _TOO_ROUGH_FOR_BUSES["smoothness"],
    "surface": _TOO_ROUGH_FOR_BUSES["surface"] | {"unhewn_cobblestone", "pebblestone", "scree"},
    "tracktype": _TOO_ROUGH_FOR_BUSES["tracktype"],
}
_CAP_KM_H = {
    "surface": {
        "compacted": 50, "fine_gravel": 50, "paving_stones": 50, "bricks": 50, "brick": 50,
        "unpaved": 40, "gravel": 40, "sett": 40, "wood": 30, "pebblestone": 30, "cobblestone": 30,
        "dirt": 30, "earth": 30, "ground": 30, "clay": 30, "unhewn_cobblestone": 20,
        "grass_paver": 20, "grass": 15, "sand": 15, "rock": 15, "ice": 15, "snow": 15, "mud": 10,
    },
    "smoothness": {
        "intermediate": 70, "bad": 30, "very_bad": 20, "horrible": 10, "very_horrible": 5,
        "impassable": 5,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 20, "grade5": 15},
}  # fmt: skip


def too_rough(tags: Tags, *, wheelchair: bool = False) -> str:
    """The tag of a surface that a bus, or else a wheelchair, cannot take, or empty."""
    table = _TOO_ROUGH_FOR_WHEELCHAIRS if wheelchair else _TOO_ROUGH_FOR_BUSES
    for key, rough in table.items():
        if cause := tagged(tags, key, rough):
            return cause
    return ""


def surface_cap_m_s(tags: Tags) -> float:
    """The fastest that a bus drives on this surface; infinite on a good one."""
    caps = (by.get(word, math.inf) for key, by in _CAP_KM_H.items() for word in words(tags, key))
    return min(caps, default=math.inf) / 3.6


def ford(tags: Tags) -> str:
    """The tag by which a way or node goes through water, or empty."""
    return tagged_except(tags, "ford") or tagged(tags, "highway", ("ford",))


def unreliable(tags: Tags) -> str:
    """The tag of a way that is not dry land on every school day, or empty."""
    return (
        tagged(tags, "route", ("ferry", "shuttle_train"))
        or ford(tags)
        or tagged_except(tags, "ice_road")
        or tagged_except(tags, "winter_road")
        or tagged_except(tags, "seasonal")
        or tagged_except(tags, "tidal")
        or tagged_except(tags, "impassable")
        or tagged(tags, "status", ("impassable",))
        or tagged_except(tags, "construction", NO | {"minor", "widening"})
    )
