"""Which of OpenStreetMap's elements are wanted, and the clipping of them to an area."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.base.limits import MOST_STREET_POINTS
from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area
from ssrp_core.streets.elements import Elements, Node, Relation, Way
from ssrp_core.streets.features import SCHOOLS, WAY_KINDS
from ssrp_core.streets.raw_tags import CLASSES

WAY_TAGS = {"highway": tuple(sorted(CLASSES))} | {key: values for key, values, _ in WAY_KINDS}


def wants_way(tags: Mapping[str, str]) -> bool:
    """A street, a path or a feature."""
    return any(tags.get(key) in values for key, values in WAY_TAGS.items())


def wants_relation(tags: Mapping[str, str]) -> bool:
    """A turn restriction, or a school's grounds."""
    return tags.get("type", "").startswith("restriction") or tags.get("amenity") in SCHOOLS


class Selection:
    """Gathers what a reader finds. Give it the relations, then the ways, then the nodes."""

    def __init__(self, name: str, area: Area | None) -> None:
        self._name, self._area = name, area
        self._ways: list[Way] = []
        self._nodes: dict[int, Node] = {}
        self.relations: dict[int, Relation] = {}
        self.street_points = 0

    def outlines(self) -> set[int]:
        """The ways round schools' grounds, which are wanted whatever their own tags."""
        schools = (each for each in self.relations.values() if each.tags.get("amenity") in SCHOOLS)
        return {ref for school in schools for kind, _, ref in school.members if kind == "w"}

    def add_ways(
        self,
        ids: Sequence[int],
        tags_of: Callable[[int], dict[str, str]],
        start: Ints,
        refs: Ints,
        lat_lon: Floats,
    ) -> None:
        """Way i has `tags_of(i)`, and the nodes start[i] to start[i + 1]. NaN is a missing node."""
        # An extract lacks the nodes beyond its edge, which can cut a way into several stretches.
        placed = np.asarray((np.abs(lat_lon) <= (90, 180)).all(axis=1))
        joined = np.append(False, np.append(placed[1:] & placed[:-1], False))
        joined[start] = False  # joined[i] is whether point i goes on from the point before
        begins = np.flatnonzero(~joined[:-1] & joined[1:])
        ends = np.flatnonzero(joined[:-1] & ~joined[1:]) + 1
        inside = np.append(0, np.cumsum(self._near(lat_lon)))
        owners = np.searchsorted(start, begins, side="right") - 1
        stretches = np.column_stack([owners, begins, ends])[inside[ends] > inside[begins]]
        for way, begin, end in stretches.tolist():
            tags = tags_of(way)
            self._ways.append(
                Way(ids[way], tags, refs[begin:end].copy(), lat_lon[begin:end].copy())
            )
            self.street_points += end - begin if tags.get("highway") in CLASSES else 0
        if self.street_points > MOST_STREET_POINTS:
            raise InputError(
                f"{self._name} has more than {MOST_STREET_POINTS:,} street points here, the limit. "
                "Plan fewer schools at once, or use a smaller extract."
            )

    def nodes_on_ways(self) -> set[int]:
        """Only these nodes' tags matter, and those of main entrances."""
        return set(np.concatenate([np.empty(0, int), *(way.nodes for way in self._ways)]).tolist())

    def add_nodes(self, nodes: Iterable[tuple[int, Node]], on_ways: set[int]) -> None:
        """`on_ways` is what `nodes_on_ways` gave."""
        for ref, node in nodes:
            if ref in on_ways or (
                node.tags.get("entrance") == "main" and self._near(np.array([node[1:]]))[0]
            ):
                self._nodes[ref] = node

    def elements(self) -> Elements:
        """The same whatever order they were found in."""
        return Elements(
            nodes=dict(sorted(self._nodes.items())),
            ways=sorted(self._ways, key=lambda way: way.id),
            relations=[self.relations[ref] for ref in sorted(self.relations)],
        )

    def _near(self, lat_lon: Floats) -> Flags:
        lat, lon = lat_lon.T
        if self._area is None:
            return np.asarray((np.abs(lat) <= 90) & (np.abs(lon) <= 180))
        # The roster may yet turn out to have its latitudes and longitudes swapped.
        return self._area.holds(lat, lon) | self._area.holds(lon, lat)
