"""Read OpenStreetMap's PBF.

libosmium filters the file and writes what is left as OPL, its format of one element a line. Reading
those lines in bulk is several times faster than fetching each node and tag through its bindings.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium
from osmium.filter import EmptyTagFilter, IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ssrp_core.base.arrays import offsets
from ssrp_core.io.maps.selection import WAY_TAGS, Selection, wants_relation, wants_way
from ssrp_core.streets.elements import Node, Relation

_WAYS_AT_ONCE = 20_000
_ESCAPE = re.compile("%([0-9a-f]+)%")
_TO_NUMBERS = str.maketrans("Nn,", "   ")


def read_pbf(data: bytes, selection: Selection) -> None:
    """Each kind of element has its own pass, so their order in the file does not matter."""
    with TemporaryDirectory(prefix="ssrp-") as folder, ExitStack() as opened:
        file = _File(data, Path(folder), opened)
        for line in file.lines(RELATION, KeyFilter("type")):
            if "=restriction" in line or "amenity=" in line:
                _add_relation(line, selection)
        places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        places.ignore_errors()
        nodes = file.lines(NODE, places, EmptyTagFilter())
        wanted = TagFilter(*((key, value) for key, values in WAY_TAGS.items() for value in values))
        ways = file.lines(WAY, wanted, places)
        while batch := list(islice(ways, _WAYS_AT_ONCE)):
            _add_ways(batch, file, selection)
        if outlines := [ref for ref in selection.outlines() if ref > 0]:
            lines = file.lines(WAY, IdFilter(outlines), places)
            _add_ways([x for x in lines if not wants_way(_tags(x.split(" ")[1]))], file, selection)
        on_ways = selection.nodes_on_ways()
        selection.add_nodes(_nodes(nodes, on_ways), on_ways)


class _File:
    """A PBF file, and a folder to write its parts in."""

    def __init__(self, data: bytes, folder: Path, opened: ExitStack) -> None:
        self._opened = opened
        self._buffer, self._folder, self._passes = osmium.io.FileBuffer(data, "pbf"), folder, 0
        self._new_nodes: dict[int, tuple[float, float]] | None = None

    def lines(self, kind: Any, *handlers: Any) -> Iterator[str]:
        """The elements that get past the handlers. The pass is made at once."""
        self._passes += 1
        path = self._folder / f"{self._passes}.opl"
        form = osmium.io.File(str(path), "opl,add_metadata=false,locations_on_ways=true")
        with osmium.SimpleWriter(form) as writer, osmium.io.Reader(self._buffer, kind) as reader:
            osmium.apply(reader, *handlers, writer)
        text = self._opened.enter_context(path.open(encoding="utf-8", errors="replace"))
        return (line.rstrip("\n") for line in text)

    def new_nodes(self) -> dict[int, tuple[float, float]]:
        """The places of nodes with negative ids, which libosmium's index does not hold."""
        if self._new_nodes is None:
            new = (n for n in osmium.FileProcessor(self._buffer, NODE) if n.id < 0)
            self._new_nodes = {n.id: (n.lat, n.lon) for n in new if n.location.valid()}
        return self._new_nodes


def _add_relation(line: str, selection: Selection) -> None:
    """As in `r7 Ttype=restriction Mw1@from,n2@via,w3@to`."""
    ref, text, listed = line.split(" ")
    if wants_relation(tags := _tags(text)):
        parts = (member.split("@") for member in listed[1:].split(",") if member)
        members = [(member[0], role, int(member[1:])) for member, role in parts]
        selection.relations[int(ref[1:])] = Relation(tags, members)


def _add_ways(lines: Sequence[str], file: _File, selection: Selection) -> None:
    """As in `w7 Thighway=path Nn1x-75.1y40.2,n2xy`, where node 2 is missing."""
    rows = [line.split(" ") for line in lines]
    text = ",".join(row[2] for row in rows).translate(_TO_NUMBERS).replace("xy", " nan nan")
    numbers = np.array(text.replace("x", " ").replace("y", " ").split(), float).reshape(-1, 3)
    refs, lat_lon = numbers[:, 0].astype(np.int64), numbers[:, :0:-1]
    for point in np.flatnonzero(refs < 0):
        lat_lon[point] = file.new_nodes().get(int(refs[point]), np.nan)
    ids, start = [int(row[0][1:]) for row in rows], offsets([row[2].count("n") for row in rows])
    selection.add_ways(ids, lambda way: _tags(rows[way][1]), start, refs, lat_lon)


def _nodes(lines: Iterator[str], on_ways: set[int]) -> Iterator[tuple[int, Node]]:
    """As in `n7 Tbarrier=gate x-75.1 y40.2`."""
    for line in lines:
        if (ref := int(line[1 : line.index(" ")])) in on_ways or "entrance=main" in line:
            _, text, lon, lat = line.split(" ")
            yield ref, Node(_tags(text), float(lat[1:] or "nan"), float(lon[1:] or "nan"))


def _tags(text: str) -> dict[str, str]:
    pairs = (pair.split("=") for pair in text[1:].split(",") if pair)
    return {_plain(k) if "%" in k else k: _plain(v) if "%" in v else v for k, v in pairs}


def _plain(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
