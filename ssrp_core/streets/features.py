"""Pick out what bears on a walk or a stop besides streets: railways, rivers, schools, fences."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from ssrp_core.streets.build import Feature
from ssrp_core.streets.elements import Elements, Way

SCHOOLS = ("school", "kindergarten", "college")
# The key and the values that make a way a feature, and the kind that it is then.
WAY_KINDS = (
    ("railway", ("rail", "light_rail", "narrow_gauge", "subway"), "railway"),
    ("waterway", ("river", "canal"), "river"),
    ("natural", ("coastline",), "river"),
    ("amenity", SCHOOLS, "school"),
    ("barrier", ("fence", "wall", "hedge", "retaining_wall"), "fence"),
)
GATES = ("gate", "entrance", "lift_gate", "swing_gate", "sliding_gate")
_NO_WAY_IN = ("no", "emergency", "exit")


def features_of(elements: Elements) -> list[Feature]:
    """Of every kind that `Streets.features` gives."""
    found, on_edge = [], set()
    for way in elements.ways:
        for kind in _kinds(way):
            found.append(Feature(kind, way.lat_lon))
            if kind in ("school", "fence"):
                on_edge.update(way.nodes.tolist())
    for outers in _school_outers(elements):
        rings = shapely.polygonize([shapely.linestrings(way.lat_lon) for way in outers]).geoms
        found += [Feature("school", shapely.get_coordinates(ring.exterior)) for ring in rings]
        on_edge.update(node for way in outers for node in way.nodes.tolist())
    for number, node in elements.nodes.items():
        entrance = node.tags.get("entrance")
        way_in = entrance not in _NO_WAY_IN and (entrance or node.tags.get("barrier") in GATES)
        if entrance == "main" or (way_in and number in on_edge):
            found.append(Feature("entrance", np.array([[node.lat, node.lon]])))
    return found


def _kinds(way: Way) -> Iterator[str]:
    for key, values, kind in WAY_KINDS:
        if way.tags.get(key) not in values:
            continue
        if kind == "school":
            if len(way.nodes) >= 4 and way.nodes[0] == way.nodes[-1]:
                yield kind
        elif kind == "fence" or _in_the_way(way.tags, kind):
            yield kind


def _in_the_way(tags: Mapping[str, str], kind: str) -> bool:
    """Whether a railway or a river is in use and at ground level."""
    away = ("tunnel", "bridge", "disused", "abandoned") if kind == "railway" else ("tunnel",)
    level = tags.get("location") not in ("underground", "overhead")
    return level and all(tags.get(key, "no") == "no" for key in away)


def _school_outers(elements: Elements) -> Iterator[list[Way]]:
    """The outer ways of each school that is mapped as a multipolygon."""
    by_id = defaultdict(list)
    for way in elements.ways:
        by_id[way.id].append(way)
    for tags, members in elements.relations:
        if tags.get("amenity") in SCHOOLS and tags.get("type") == "multipolygon":
            outer = [ref for kind, role, ref in members if kind == "w" and role in ("outer", "")]
            yield [way for ref in outer for way in by_id[ref]]
