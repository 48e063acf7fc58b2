"""The one builder of `Streets`, in which extracts, downloads and graphs all end."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyproj
from numpy.typing import NDArray

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets
from ssrp_core.errors import InputError
from ssrp_core.streets import tags
from ssrp_core.streets.gates import mark_off_gates
from ssrp_core.streets.network import Streets
from ssrp_core.streets.raw_tags import TagSet

_EARTH = pyproj.Geod(ellps="WGS84")
_SHORTEST_M = 1e-3  # scipy reads an edge of no length as no edge
_LONGEST_NAME = 80


class Feature(NamedTuple):
    """Something on the map that is not a street."""

    kind: str
    lat_lon: Floats


class Draft(NamedTuple):
    """A map cut into segments. What `Streets` has too means the same here."""

    source: str
    node_lat_lon: Floats
    node_tags: Sequence[TagSet]
    junction: Flags
    ways: Sequence[tags.Tags]  # with their names
    way_tags: Sequence[TagSet]  # what is kept of each
    way: Ints  # by segment, as are the rest
    tail: Ints
    head: Ints
    forward: Flags
    backward: Flags
    length_m: Floats  # NaN where the map gives none
    shape_start: Ints
    shape_lat_lon: Floats
    banned: Sequence[tuple[int, ...]] = ()
    features: Sequence[Feature] = ()


def build_streets(draft: Draft, name: str) -> Streets:
    """Refuses a map with no street for a bus."""
    no_streets = InputError(f"{name} has no streets that a bus can drive. Load a map with roads.")
    if not len(draft.way):
        raise no_streets
    numbers = {"{}": 0}
    way_tags = _numbered(draft.way_tags, numbers)
    node_tags = _numbered(draft.node_tags, numbers)
    walkable, road_class, posted_m_s = _plain_reading(draft.ways)
    step_m = _steps_m(draft.shape_lat_lon)
    streets = Streets(
        node_lat_lon=draft.node_lat_lon,
        tail=draft.tail,
        head=draft.head,
        length_m=_lengths_m(draft, step_m),
        forward=draft.forward,
        backward=draft.backward,
        walkable=walkable[draft.way],
        road_class=road_class[draft.way],
        posted_m_s=posted_m_s[draft.way],
        name=np.array([_name(way, "name", "ref") for way in draft.ways])[draft.way],
        shape_start=draft.shape_start,
        shape_lat_lon=draft.shape_lat_lon,
        banned_start=offsets([len(run) for run in draft.banned]),
        banned=np.array([link for run in draft.banned for link in run], np.int64),
        tag_text=np.frombuffer(f"[{','.join(numbers)}]".encode(), np.uint8),
        way_tags=way_tags[draft.way],
        node_tags=node_tags,
        junction=draft.junction,
        name_en=np.array([_name(way, "name:en", "int_name") for way in draft.ways])[draft.way],
        feature_start=offsets([len(feature.lat_lon) for feature in draft.features]),
        feature_lat_lon=np.concatenate([np.empty((0, 2)), *(f.lat_lon for f in draft.features)]),
        feature_kind=np.array([feature.kind for feature in draft.features], np.str_),
        source=np.array(draft.source),
    )
    streets = mark_off_gates(streets, step_m)
    if not (streets.drivable & ~streets.motorway).any():
        raise no_streets
    return streets


def _plain_reading(ways: Sequence[tags.Tags]) -> list[NDArray[Any]]:
    """By way: whether it is walkable, its class and its limit. Most ways are like many others."""
    keys = [key for key in tags.READ if key not in ("name", "ref")]
    known: dict[str, tuple[bool, str, float]] = {}
    rows = []
    for way in ways:
        if (alike := repr([way.get(key) for key in keys])) not in known:
            known[alike] = tags.child_may_walk(way), tags.road_class(way), tags.posted_m_s(way)
        rows.append(known[alike])
    return [np.array(column) for column in zip(*rows, strict=True)]


def _numbered(sets: Sequence[TagSet], numbers: dict[str, int]) -> Ints:
    """Each set's number. A new one is added to `numbers`, under its JSON."""
    encode = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode
    return np.array(
        [numbers.setdefault(encode(each), len(numbers)) if each else 0 for each in sets], np.int64
    )


def _name(way: tags.Tags, *keys: str) -> str:
    for key in keys:
        if key in way and (found := tags.values(way, key)):
            return found[0][:_LONGEST_NAME]
    return ""


def _steps_m(lat_lon: Floats) -> Floats:
    """From each point to the next."""
    return np.append(_EARTH.line_lengths(lat_lon[:, 1], lat_lon[:, 0]), 0.0)


def _lengths_m(draft: Draft, step_m: Floats) -> Floats:
    within_m = step_m.copy()
    within_m[draft.shape_start[1:] - 1] = 0
    measured_m = np.add.reduceat(within_m, draft.shape_start[:-1])
    given = (draft.length_m >= 0) & np.isfinite(draft.length_m)
    return np.maximum(np.where(given, draft.length_m, measured_m), _SHORTEST_M)
