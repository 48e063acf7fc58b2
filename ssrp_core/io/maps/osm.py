"""Read OpenStreetMap XML or PBF, keeping only the streets and paths of an area."""

from collections import Counter
from typing import Any, NamedTuple

import networkx as nx
import osmium
import shapely
from osmium.filter import EntityFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ssrp_core.base.limits import MOST_STREET_POINTS
from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area
from ssrp_core.streets import tags
from ssrp_core.streets.turn_bans import Restriction, restrictions_of


class _OsmWay(NamedTuple):
    nodes: list[tuple[int, float, float]]  # id, longitude, latitude
    tags: dict[str, Any]


def read_osm(name: str, data: bytes, form: str, area: Area | None) -> Any:
    """A graph whose edges run from junction to junction. `form` is "osm" or "pbf"."""
    ways = _read_ways(name, data, form, area)
    uses = Counter(node for way in ways for node, _, _ in way.nodes)
    restrictions = _read_restrictions(data, form)
    uses.update(rule.via_node for rule in restrictions if rule.via_node is not None)
    graph = nx.MultiDiGraph(crs="epsg:4326", turn_restrictions=restrictions)
    for way in ways:
        forward, backward = tags.directions(way.tags)
        begin = 0
        for end, (node, lon, lat) in enumerate(way.nodes):
            if end and end < len(way.nodes) - 1 and uses[node] == 1:
                continue
            graph.add_node(node, x=lon, y=lat)
            if end:
                line = shapely.LineString([point[1:] for point in way.nodes[begin : end + 1]])
                if forward:
                    graph.add_edge(way.nodes[begin][0], node, geometry=line, **way.tags)
                if backward:
                    graph.add_edge(node, way.nodes[begin][0], geometry=line.reverse(), **way.tags)
            begin = end
    return graph


def _read_ways(name: str, data: bytes, form: str, area: Area | None) -> list[_OsmWay]:
    reader = osmium.FileProcessor(osmium.io.FileBuffer(data, form), NODE | WAY)
    reader.with_locations().with_filter(EntityFilter(WAY))
    reader.with_filter(TagFilter(*(("highway", kind) for kind in (*tags.CAR_MPH, *tags.PATHS))))
    ways, points = [], 0
    for way in reader:
        # An extract lacks the nodes beyond its edge, which can cut a way into several stretches.
        stretches: list[list[tuple[int, float, float]]] = [[]]
        for node in way.nodes:
            if node.location.valid():
                stretches[-1].append((node.ref, node.lon, node.lat))
            elif stretches[-1]:
                stretches.append([])
        for nodes in stretches:
            # The roster may yet turn out to have its latitudes and longitudes swapped.
            if len(nodes) > 1 and (
                area is None or any(area.holds(y, x) or area.holds(x, y) for _, x, y in nodes)
            ):
                read = {key: way.tags[key] for key in tags.READ if key in way.tags}
                ways.append(_OsmWay(nodes, {**read, "way": way.id}))
                points += len(nodes)
        if points > MOST_STREET_POINTS:
            raise InputError(
                f"{name} has more than {MOST_STREET_POINTS:,} street points here, the limit. "
                "Plan fewer schools at once, or use a smaller extract."
            )
    if area is not None and not ways:
        raise InputError(f"{name} has no streets near the students. Load a map of their area.")
    return ways


def _read_restrictions(data: bytes, form: str) -> list[Restriction]:
    reader = osmium.FileProcessor(osmium.io.FileBuffer(data, form), RELATION)
    reader.with_filter(TagFilter(("type", "restriction"), ("type", "restriction:bus")))
    found: list[Restriction] = []
    for relation in reader:
        members = [(member.type, member.role, member.ref) for member in relation.members]
        found += restrictions_of(dict(relation.tags), members)
    return found
