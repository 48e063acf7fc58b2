"""OpenStreetMap's nodes, ways and relations, whichever file or server they came from."""

from typing import NamedTuple

from ssrp_core.base.arrays import Floats, Ints


class Way(NamedTuple):
    """A way, or one stretch of a way that the edge of an extract has cut."""

    id: int
    tags: dict[str, str]
    nodes: Ints
    lat_lon: Floats


class Node(NamedTuple):
    """A node that has tags."""

    tags: dict[str, str]
    lat: float
    lon: float


class Relation(NamedTuple):
    """Each member is a kind ("n", "w" or "r"), a role and an id."""

    tags: dict[str, str]
    members: list[tuple[str, str, int]]


class Elements(NamedTuple):
    """What was read of an area. Each kind is in the order of its ids."""

    nodes: dict[int, Node]
    ways: list[Way]
    relations: list[Relation]
