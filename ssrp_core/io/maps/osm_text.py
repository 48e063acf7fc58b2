"""Read OpenStreetMap's XML, as servers and editors write it, and Overpass's JSON.

libosmium wants nodes before ways, places no node with a negative id and does not see an editor's
`action="delete"`, so it is kept for PBF.
"""

import json
import math
from array import array
from typing import Any
from xml.parsers import expat

import numpy as np

from ssrp_core.base.arrays import offsets
from ssrp_core.io.maps.selection import Selection, wants_relation, wants_way
from ssrp_core.streets.elements import Node, Relation

_DIGITS = 7  # of a degree, which is all that OpenStreetMap stores


def is_json(data: bytes) -> bool:
    """By its first character."""
    return data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


class TextReader:
    """Takes elements in any order. Of two with one id, the later counts."""

    def __init__(self) -> None:
        self._node_ids, self._places = array("q"), array("d")
        self._node_tags: dict[int, dict[str, str]] = {}
        self._ways: dict[int, tuple[dict[str, str], array[int]]] = {}
        self._relations: dict[int, Relation] = {}

    def read(self, data: bytes) -> None:
        """XML or JSON. What is marked as deleted is left out."""
        if is_json(data):
            self._read_json(data)
        else:
            self._read_xml(data)

    def _read_json(self, data: bytes) -> None:
        for element in json.loads(data)["elements"]:
            members = [(m["type"][0], m["role"], m["ref"]) for m in element.get("members", ())]
            tags, refs = element.get("tags", {}), element.get("nodes", [])
            self._add(element["type"], element, tags, refs, members)

    def _read_xml(self, data: bytes) -> None:
        tags: dict[str, str] = {}
        refs: list[int] = []
        members: list[tuple[str, str, int]] = []
        current: tuple[str, dict[str, str]] | None = None

        def begin(name: str, attributes: dict[str, str]) -> None:
            nonlocal current, tags, refs, members
            if name == "nd":
                if "ref" in attributes:
                    refs.append(int(attributes["ref"]))
            elif name == "tag":
                tags[attributes["k"]] = attributes.get("v", "")
            elif name == "member":
                role = attributes.get("role", "")
                members.append((attributes["type"][0], role, int(attributes["ref"])))
            elif name == "osmChange":
                raise ValueError("it lists changes to a map, and is not the map itself")
            elif name not in ("bounds", "center"):
                if current:
                    self._add(*current, tags, refs, members)
                current, tags, refs, members = (name, attributes), {}, [], []

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EntityDeclHandler = begin, _refuse_entity
        parser.Parse(data, True)
        begin("", {})

    def _add(
        self,
        kind: str,
        element: dict[str, Any],
        tags: dict[str, str],
        refs: list[int],
        members: list[tuple[str, str, int]],
    ) -> None:
        gone = element.get("action") == "delete" or element.get("visible") in ("false", False)
        # Overpass may repeat an element without its tags, as a part of another.
        bare = not (tags or gone or "version" in element or "action" in element)
        if kind == "node":
            self._node_ids.append(ref := int(element["id"]))
            self._places.append(math.nan if gone else float(element.get("lat", "nan")))
            self._places.append(float(element.get("lon", "nan")))
            if tags:
                self._node_tags[ref] = tags
            elif not bare:
                self._node_tags.pop(ref, None)
        elif kind == "way" and not (bare and int(element["id"]) in self._ways):
            # A way that is not wanted for itself may yet be part of a school's outline.
            wanted = tags if wants_way(tags) else {}
            self._ways[int(element["id"])] = wanted, array("q", [] if gone else refs)
        elif kind == "relation":
            self._relations.pop(int(element["id"]), None)
            if not gone and wants_relation(tags):
                self._relations[int(element["id"])] = Relation(tags, members)

    def hand_to(self, selection: Selection) -> None:
        """Once everything has been read."""
        selection.relations.update(self._relations)
        if not self._node_ids:
            return
        known, latest = np.unique(np.array(self._node_ids)[::-1], return_index=True)
        places = np.array(self._places).reshape(-1, 2)[::-1][latest].round(_DIGITS)
        outlines = selection.outlines()
        ids = [ref for ref, (tags, _) in self._ways.items() if tags or ref in outlines]
        refs = np.frombuffer(b"".join(self._ways[ref][1] for ref in ids), np.int64)
        row = np.searchsorted(known, refs).clip(max=len(known) - 1)
        selection.add_ways(
            ids,
            lambda way: self._ways[ids[way]][0],
            offsets([len(self._ways[ref][1]) for ref in ids]),
            refs,
            np.where((known[row] == refs)[:, None], places[row], np.nan),
        )
        tagged = places[np.searchsorted(known, list(self._node_tags))].tolist()
        nodes = zip(self._node_tags.items(), tagged, strict=True)
        selection.add_nodes(
            ((ref, Node(tags, *at)) for (ref, tags), at in nodes), selection.nodes_on_ways()
        )


def _refuse_entity(*_: object) -> None:
    raise ValueError("it declares an XML entity, which no map does")
