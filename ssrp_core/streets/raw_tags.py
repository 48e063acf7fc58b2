"""Which of a map's tags are kept with the streets, to be read later for each bus and child."""

from collections.abc import Mapping
from functools import lru_cache

from ssrp_core.streets import tags

TagSet = dict[str, str | list[str]]

CLASSES = frozenset({*tags.CAR_MPH, *tags.PATHS})

# Each key stands for its `:suffix` forms too.
_GATE_KEYS = frozenset({
    "access", "vehicle", "motor_vehicle", "motorcar", "psv", "bus", "school_bus", "minibus",
    "coach", "tourist_bus", "hgv", "foot", "wheelchair", "barrier", "locked", "ford",
    "maxheight", "maxwidth", "maxlength", "maxweight", "maxweightrating", "maxaxleload",
    "maxgcweight", "maxbogieweight",
})  # fmt: skip
_KEYS = _GATE_KEYS | {
    "highway", "service", "area", "junction", "motorroad", "expressway", "dual_carriageway",
    "divider", "oneway", "busway", "maxspeed", "zone", "living_street", "traffic_calming",
    "lanes", "lane_markings", "width", "est_width", "narrow", "height", "opening",
    "sidewalk", "footway", "path", "cycleway", "bicycle", "segregated", "shoulder", "verge", "lit",
    "surface", "smoothness", "tracktype", "4wd_only", "impassable", "status", "seasonal",
    "winter_road", "ice_road", "tidal", "flood_prone", "hazard", "opening_hours", "toll", "private",
    "tunnel", "covered", "bridge", "layer", "level", "indoor", "location", "embankment", "cutting",
    "sac_scale", "trail_visibility", "via_ferrata_scale", "informal", "incline", "ramp", "ladder",
    "step_count", "conveying", "kerb", "bollard", "gate", "lift_gate", "entrance",
    "crossing", "crossing_ref", "traffic_signals", "flashing_lights", "button_operated",
    "supervised", "stop", "direction", "railway", "turning_circle", "noexit", "route", "ferry",
    "construction", "destination", "ref", "int_ref", "exit_to",
}  # fmt: skip
_OTHER_KEYS = frozenset({"source:maxspeed"})  # often the only sign of a limit, as in "DE:urban"
_REMARKS = frozenset({"source", "note", "description", "name", "wikidata", "wikipedia", "date"})
_OPPOSITE = {"forward": "backward", "backward": "forward", "left": "right", "right": "left"}


@lru_cache(maxsize=8192)
def is_kept(key: str) -> bool:
    """Whether a key could bear on where a bus drives or stops, or where a child walks."""
    first, *rest = key.split(":")
    return (first in _KEYS and _REMARKS.isdisjoint(rest)) or key in _OTHER_KEYS


def kept(found: Mapping[str, str]) -> TagSet:
    """The tags to keep of an OpenStreetMap way or node."""
    return {key: value for key, value in found.items() if is_kept(key)}


def of_graph(attributes: tags.Tags) -> TagSet:
    """The tags to keep of a graph's edge or node, as text."""
    found = {key: tags.values(attributes, key) for key in attributes if is_kept(str(key))}
    return {key: each if len(each) > 1 else each[0] for key, each in found.items() if each}


def may_shut(node: TagSet) -> bool:
    """Whether a node's tags could keep some bus or child from passing it."""
    return node.get("highway") == "ford" or any(k.partition(":")[0] in _GATE_KEYS for k in node)


def merged(one: TagSet, other: TagSet) -> TagSet:
    """Every value of both."""
    return of_graph(
        {key: list({*tags.values(one, key), *tags.values(other, key)}) for key in one | other}
    )


def mirrored(way: TagSet) -> TagSet:
    """What the tags would be if the way were drawn in the other direction."""

    def value_of(key: str, value: str) -> str:
        if key.startswith("oneway:"):
            return {"yes": "-1", "-1": "yes"}.get(value, value)
        return _OPPOSITE.get(value, value)

    return {
        ":".join(_OPPOSITE.get(part, part) for part in key.split(":")): (
            value_of(key, value) if isinstance(value, str) else [value_of(key, v) for v in value]
        )
        for key, value in way.items()
    }
