"""Each row's needs: a door pickup, a walking limit and a wheelchair."""

from functools import cache
from typing import NamedTuple

from ssrp_core.base.units import UNITS
from ssrp_core.io.tables import values
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.values import BadCell
from ssrp_core.model.findings import Finding, finding

_LONGEST_LIKELY_WALK_M = 10_000


class Needs(NamedTuple):
    """As far as they could be read, and what is wrong with the rest."""

    door: bool = False
    walk_m: float | None = None
    wheelchair: bool = False
    problem: BadCell | None = None


def read_needs(
    table: Table, units: str, walk_unit: str | None
) -> tuple[list[Needs], list[Finding]]:
    """A limit's unit is its cell's, the planner's, its header's, or else that of `units`."""
    header, door_header = table.columns.get("walk", ""), table.columns.get("door", "")
    named = filter(None, map(values.unit_m, (walk_unit or "", header, table.units.get(header, ""))))
    named_m = next(named, None)
    decimal_comma = any("," in text for text in table.column("lat")[:200])

    def pickup(door_text: str, walk_text: str) -> Needs:
        door = values.door(door_text, door_header)
        if values.is_word_for_pickup(walk_text) or is_blank(walk_text):
            return Needs(door or values.door(walk_text))
        try:
            unit_m = named_m or UNITS[units].metres
            return Needs(door, values.walk_m(walk_text, unit_m, decimal_comma=decimal_comma))
        except BadCell as error:
            return Needs(door, problem=None if door else error)

    @cache
    def read(door_text: str, walk_text: str, chair_text: str, walks_text: str) -> Needs:
        try:
            needs = pickup(door_text, walk_text)
        except BadCell as error:
            needs = Needs(problem=error)
        try:
            chair = values.wheelchair(chair_text) or values.not_ambulatory(walks_text)
            return needs._replace(wheelchair=chair)
        except BadCell as error:
            return needs._replace(problem=needs.problem or error)

    found = list(map(read, *map(table.column, ("door", "walk", "wheelchair", "ambulatory"))))
    limits_m, notes = [needs.walk_m for needs in found if needs.walk_m is not None], []
    if limits_m and named_m is None:
        notes.append(finding("unit_assumed", header=header, units=units))
    if limits_m and max(limits_m) > _LONGEST_LIKELY_WALK_M and walk_unit is None:
        notes.append(finding("long_walk_limits", longest_m=max(limits_m), units=units))
    return found, notes
