"""Cut OpenStreetMap's ways into the segments of `Streets`."""

from collections.abc import Sequence

import numpy as np

from ssrp_core.base.arrays import Flags, Ints, offsets
from ssrp_core.streets import raw_tags, tags
from ssrp_core.streets.build import Draft, build_streets
from ssrp_core.streets.elements import Elements, Way
from ssrp_core.streets.features import features_of
from ssrp_core.streets.network import Streets
from ssrp_core.streets.raw_tags import TagSet
from ssrp_core.streets.turn_bans import Link, Restriction, banned_runs, restrictions_of


def streets_from_osm(elements: Elements, name: str) -> Streets:
    """A way is cut at its junctions, and at each node that has tags to keep."""
    ways = [way for way in elements.ways if way.tags.get("highway") in raw_tags.CLASSES]
    rules = [rule for relation in elements.relations for rule in restrictions_of(*relation)]
    start = offsets([len(way.nodes) for way in ways])
    refs = np.concatenate([np.empty(0, np.int64), *(way.nodes for way in ways)])
    lat_lon = np.concatenate([np.empty((0, 2)), *(way.lat_lon for way in ways)])
    ids, point, node, uses = np.unique(
        refs, return_index=True, return_inverse=True, return_counts=True
    )
    junction = (uses > 1) | np.isin(ids, [r.via_node for r in rules if r.via_node is not None])
    junction[node[start[:-1]]] = junction[node[start[1:] - 1]] = True
    tagged = {ref: kept for ref, n in elements.nodes.items() if (kept := raw_tags.kept(n.tags))}
    is_node = junction | np.isin(ids, list(tagged))
    number = np.cumsum(is_node) - 1

    cuts = np.flatnonzero(is_node[node])
    owner = np.searchsorted(start, cuts, side="right") - 1
    within = owner[:-1] == owner[1:]
    first, last, way = cuts[:-1][within], cuts[1:][within], owner[:-1][within]
    sizes = last - first + 1
    shape_start = offsets(sizes)
    way_tags = [raw_tags.kept(each.tags) for each in ways]
    drives = _drives(ways, way_tags)[way]
    way_ids = np.array([each.id for each in ways], np.int64)[way]
    draft = Draft(
        source="osm",
        node_lat_lon=lat_lon[point[is_node]],
        node_tags=[tagged.get(ref, {}) for ref in ids[is_node].tolist()],
        junction=junction[is_node],
        ways=[each.tags for each in ways],
        way_tags=way_tags,
        way=way,
        tail=number[node[first]],
        head=number[node[last]],
        forward=drives[:, 0].copy(),
        backward=drives[:, 1].copy(),
        length_m=np.full(len(way), np.nan),
        shape_start=shape_start,
        shape_lat_lon=lat_lon[np.arange(sizes.sum()) + np.repeat(first - shape_start[:-1], sizes)],
        banned=_banned(rules, refs[first], refs[last], way_ids),
        features=features_of(elements),
    )
    return build_streets(draft, name)


def _drives(ways: Sequence[Way], way_tags: Sequence[TagSet]) -> Flags:
    """By way, whether the plain reading lets a bus go forward, and backward."""
    known: dict[tuple[object, ...], tuple[bool, ...]] = {}
    rows = []
    for way, kept in zip(ways, way_tags, strict=True):
        if (key := tuple(kept.items())) not in known:
            drives = tags.bus_may_drive(way.tags)
            known[key] = tuple(drives and allowed for allowed in tags.directions(way.tags))
        rows.append(known[key])
    return np.array(rows, bool).reshape(-1, 2)


def _banned(
    rules: Sequence[Restriction], tail: Ints, head: Ints, way: Ints
) -> list[tuple[int, ...]]:
    """The arrays hold OpenStreetMap's ids, by segment."""
    named = np.isin(way, [ref for rule in rules for ref in (rule.from_way, *rule.via_ways)])
    touched = np.concatenate([tail[named], head[named]])
    near = np.flatnonzero(np.isin(tail, touched) | np.isin(head, touched))
    links = [
        link
        for segment, u, v, ref in np.column_stack(
            [near, tail[near], head[near], way[near]]
        ).tolist()
        for link in (Link(2 * segment, u, v, ref), Link(2 * segment + 1, v, u, ref))
    ]
    return banned_runs(rules, links)
