"""What kind of road a way is, and what a node on it offers."""

import math
from typing import NamedTuple

from ssrp_core.base.units import MPH_M_S
from ssrp_core.streets.meaning.direction import is_one_way
from ssrp_core.streets.meaning.ground import surface_cap_m_s
from ssrp_core.streets.meaning.measures import quantity
from ssrp_core.streets.meaning.speed_limits import bus_limit_m_s, car_limit_m_s
from ssrp_core.streets.meaning.text import NO, YES, Tags, only, tagged, tagged_except, words
from ssrp_core.streets.tags import CAR_MPH

_MAIN = {"motorway", "trunk", "primary", "secondary"}
_MOST_LANES = 30
_PRESENT = {"yes", "both", "separate", "detached", "sidepath", "raised"}
_ABSENT = {"no", "none"}
_NO_CROSSING = {"no", "impossible", "informal", "unmarked"}
_TURNING_PLACES = {"turning_circle", "turning_loop"}  # a mini-roundabout is too tight for a bus


class Road(NamedTuple):
    """What a way is like to drive, to walk beside, to cross and to stop on."""

    posted_m_s: float  # the lowest limit that binds a bus, or NaN
    traffic_m_s: float  # the highest limit for cars, or else the class's usual speed
    speed_known: bool
    surface_m_s: float  # infinite on a good surface
    lanes: int  # that a child must cross
    sidewalk_left: int  # 1 present, 0 mapped as absent, -1 unknown
    sidewalk_right: int
    motor_road: bool
    ramp: bool
    main: bool
    tunnel: bool
    bridge: bool
    roundabout: bool


class Node(NamedTuple):
    """What a node on a street is."""

    crossing: bool
    rail_crossing: bool
    turning_place: bool


def road_of(tags: Tags) -> Road:
    """Read a way. Of merged ways, each field takes the reading that is worst for a child."""
    kinds = [kind for kind in words(tags, "highway") or ["road"] if kind in CAR_MPH]
    links = [kind for kind in kinds if kind.endswith("_link")]
    one_way = is_one_way(tags)
    limit_m_s = car_limit_m_s(tags) if kinds else math.nan
    usual_m_s = max((CAR_MPH[kind] for kind in kinds), default=0) * MPH_M_S
    return Road(
        posted_m_s=bus_limit_m_s(tags),
        traffic_m_s=usual_m_s if math.isnan(limit_m_s) else limit_m_s,
        speed_known=not math.isnan(limit_m_s),
        surface_m_s=surface_cap_m_s(tags),
        lanes=max((_lanes(tags, kind, one_way) for kind in kinds), default=0),
        sidewalk_left=_sidewalk(tags, "left", "right"),
        sidewalk_right=_sidewalk(tags, "right", "left"),
        motor_road=bool({"motorway", "motorway_link"} & {*kinds} or tagged(tags, "motorroad", YES)),
        ramp=any(one_way or kind in ("motorway_link", "trunk_link") for kind in links),
        main=any(kind.removesuffix("_link") in _MAIN for kind in kinds),
        tunnel=bool(kinds and tagged_except(tags, "tunnel", NO | {"building_passage", "culvert"})),
        bridge=bool(tagged_except(tags, "bridge")),
        roundabout=bool(tagged(tags, "junction", ("roundabout", "circular"))),
    )


def node_of(tags: Tags) -> Node:
    """Read a node."""
    mapped = tagged(tags, "highway", ("crossing", "traffic_signals")) or (
        # At a railway, `crossing` describes the way over the track.
        "railway" not in tags and words(tags, "crossing")
    )
    return Node(
        crossing=bool(mapped) and not _unprotected(tags),
        rail_crossing=bool(tagged(tags, "railway", ("level_crossing",))),
        turning_place=bool(tagged(tags, "highway", _TURNING_PLACES)),
    )


def is_crossing_way(tags: Tags) -> bool:
    """Whether a path is a mapped crossing of a road, other than an unmarked or informal one."""
    mapped = any(only(tags, key, ("crossing",)) for key in ("footway", "cycleway", "path"))
    return mapped and not _unprotected(tags)


def _unprotected(tags: Tags) -> bool:
    if tagged(tags, "crossing", _NO_CROSSING - {"unmarked"}) or tagged(tags, "informal", YES):
        return True
    signals = only(tags, "crossing:signals", YES) or only(tags, "crossing", ("traffic_signals",))
    unmarked = tagged(tags, "crossing", ("unmarked",)) or (
        tagged(tags, "crossing:markings", NO) and not tagged(tags, "highway", ("traffic_signals",))
    )
    return bool(unmarked) and not signals


def _lanes(tags: Tags, kind: str, one_way: bool) -> int:
    forward, backward, middle = (
        _count(tags, f"lanes:{side}") for side in ("forward", "backward", "both_ways")
    )
    if (forward or backward) and not one_way:
        forward, backward = forward or 1, backward or 1
    lanes = max(_count(tags, "lanes"), forward + backward + middle if forward or backward else 0)
    if not lanes:
        if kind in ("trunk", "motorway"):
            return 4
        lanes = 1 if one_way and kind.removesuffix("_link") not in _MAIN else 2
    divided = one_way and kind in ("trunk", "primary") and lanes >= 2
    return 2 * lanes if divided else lanes


def _count(tags: Tags, key: str) -> int:
    if key not in tags:
        return 0
    counts = (quantity(word, {"": 1.0}) for word in words(tags, key))
    return max((math.ceil(count) for count in counts if count <= _MOST_LANES), default=0)


def _sidewalk(tags: Tags, side: str, other: str) -> int:
    for key in (f"sidewalk:{side}", "sidewalk:both", "sidewalk"):
        if key not in tags:
            continue
        if tagged(tags, key, _ABSENT | {other}):
            return 0
        if only(tags, key, _PRESENT | {side}):
            return 1
    return -1
