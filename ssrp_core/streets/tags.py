"""What OpenStreetMap's tags mean for a school bus and for a child on foot."""

import ast
import contextlib
import math
import re
from collections.abc import Mapping
from typing import Any

from ssrp_core.base.units import MPH_M_S

# A car's usual speed where none is posted. A bus may drive these classes and no others.
CAR_MPH = {
    "motorway": 60, "motorway_link": 35, "trunk": 50, "trunk_link": 30,
    "primary": 35, "primary_link": 25, "secondary": 30, "secondary_link": 25,
    "tertiary": 28, "tertiary_link": 22, "unclassified": 25, "residential": 22,
    "road": 22, "busway": 25, "living_street": 10, "service": 12,
}  # fmt: skip
PATHS = {"footway", "path", "pedestrian", "steps", "cycleway", "track", "bridleway"}
_NO_WALKING = {"motorway", "motorway_link", "busway"}
_NOT_FOR_BUSES = {"driveway", "parking_aisle", "drive-through", "emergency_access", "alley"}
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "use_sidepath"}

READ = (
    "highway", "name", "ref", "oneway", "junction", "maxspeed", "service", "area",
    "access", "vehicle", "motor_vehicle", "psv", "bus", "foot",
)  # fmt: skip

Tags = Mapping[str, Any]


def values(tags: Tags, key: str) -> list[str]:
    """A tag's values. OSMnx keeps a list where it has merged several ways."""
    value = tags.get(key)
    if isinstance(value, str) and value.startswith("["):  # a list, as GraphML holds it
        with contextlib.suppress(ValueError, SyntaxError):
            value = ast.literal_eval(value)
    found = value if isinstance(value, list) else [value]
    return sorted(str(item) for item in found if item is not None and str(item) not in ("", "nan"))


def road_class(tags: Tags) -> str:
    """The class; of merged ways, the one that allows the least. An untagged edge is a road."""
    classes = values(tags, "highway") or ["road"]
    return min(classes, key=lambda name: (name in CAR_MPH, -CAR_MPH.get(name, 0)))


def bus_may_drive(tags: Tags) -> bool:
    """In at least one direction."""
    return (
        road_class(tags) in CAR_MPH
        and "yes" not in values(tags, "area")
        and not _NOT_FOR_BUSES.intersection(values(tags, "service"))
        and _open_to(tags, "bus", "psv", "motor_vehicle", "vehicle", "access")
    )


def child_may_walk(tags: Tags) -> bool:
    """By the class and the access tags alone."""
    kind = road_class(tags)
    walkable = kind in PATHS or (kind in CAR_MPH and kind not in _NO_WALKING)
    return walkable and _open_to(tags, "foot", "access")


def directions(tags: Tags) -> tuple[bool, bool]:
    """Whether traffic may follow a way's nodes in order, and against it."""
    implied = (
        tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    )
    one_way = tags.get("oneway", "yes" if implied else "no")
    return one_way not in ("-1", "reverse"), one_way not in ("yes", "true", "1")


def posted_m_s(tags: Tags) -> float:
    """The lowest posted limit, or NaN."""
    limits = [
        float(match[1]) * (MPH_M_S if match[2] else 1 / 3.6)
        for value in values(tags, "maxspeed")
        for match in re.finditer(r"(\d+(?:\.\d+)?)\s*(mph)?", value)
    ]
    return min((limit for limit in limits if limit > 1), default=math.nan)


def _open_to(tags: Tags, *keys: str) -> bool:
    """The first of the keys that is tagged decides, so give the most specific first."""
    for key in keys:
        if found := values(tags, key):
            return not _CLOSED.intersection(found)
    return True
