"""OpenStreetMap's turn restrictions, as runs of segments that a bus may not drive in order."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

VEHICLES = ("school_bus", "bus", "psv", "motor_vehicle", "vehicle")  # the most specific first
_SIGN = re.compile(r"(?:^|;)\s*((?:no|only)_\w+)")
_MOST_VIA_SEGMENTS = 100


class Restriction(NamedTuple):
    """By OpenStreetMap's ids. It passes either one node or some ways."""

    only: bool  # every other turn is banned
    from_way: int
    via_node: int | None
    via_ways: tuple[int, ...]
    to_way: int
    turns_round: bool  # what is meant where it runs from a way to itself


class Link(NamedTuple):
    """A segment in one direction."""

    number: int  # 2 × segment, plus 1 if backward
    tail: object
    head: object
    way: int | None


def restrictions_of(
    tags: Mapping[str, str], members: Sequence[tuple[str, str, int]]
) -> Iterator[Restriction]:
    """From a relation's tags and its members' kinds, roles and ids.

    One that holds only at some hours is obeyed at all hours.
    """
    sign = _sign_for_buses(tags)
    if not sign:
        return
    only = sign.startswith("only_")

    def ids(kind: str, role: str) -> list[int]:
        return [member[2] for member in members if member[:2] == (kind, role)]

    via_node = next(iter(ids("n", "via")), None)
    for from_way in ids("w", "from"):
        for to_way in ids("w", "to"):
            yield Restriction(
                only,
                from_way,
                via_node,
                tuple(ids("w", "via")),
                to_way,
                not only or "u_turn" in sign,
            )


def _sign_for_buses(tags: Mapping[str, str]) -> str:
    """As in "no_left_turn", or empty. The most specific vehicle that is named decides."""
    kind, _, limited_to = tags.get("type", "restriction").partition(":")
    if kind != "restriction":
        return ""
    exempt = re.split(r"\s*[;,]\s*", tags.get("except", "").strip().lower())
    general = "" if limited_to == "conditional" else limited_to  # whom a bare `restriction` binds
    for vehicle in (*VEHICLES, ""):
        if vehicle and vehicle in exempt:
            return ""
        keys = [f"restriction:{vehicle}"] * bool(vehicle) + ["restriction"] * (vehicle == general)
        for key in keys:
            signs = _SIGN.findall(f"{tags.get(key, '')};{tags.get(f'{key}:conditional', '')}")
            if sign := next((sign for sign in signs if "on_red" not in sign), ""):
                return str(sign)
            if tags.get(key) == "none":
                return ""
    return ""


def banned_runs(
    restrictions: Sequence[Restriction], links: Sequence[Link]
) -> list[tuple[int, ...]]:
    """A restriction whose ways are not all on the map, or do not join, is passed over."""
    of_way, leaving = defaultdict(list), defaultdict(list)
    for link in links:
        of_way[link.way].append(link)
        leaving[link.tail].append(link)

    def runs(rule: Restriction, run: list[Link]) -> Iterator[list[Link]]:
        last = run[-1]
        through = len(run) > 1 if rule.via_ways else last.head == rule.via_node
        for link in leaving[last.head]:
            back = link.number == last.number ^ 1
            meant = rule.from_way != rule.to_way or back == rule.turns_round
            if link.way == rule.to_way and through and meant:
                yield [*run, link]
            elif link.way in rule.via_ways and not back and len(run) <= _MOST_VIA_SEGMENTS:
                yield from runs(rule, [*run, link]) if link not in run else ()

    banned: set[tuple[int, ...]] = set()
    for rule in restrictions:
        for first in of_way[rule.from_way]:
            found = list(runs(rule, [first]))
            named = {tuple(link.number for link in run) for run in found}
            if not rule.only:
                banned |= named
                continue
            allowed = {run[:end] for run in named for end in range(2, len(run) + 1)}
            banned |= {
                (*(link.number for link in run[:end]), other.number)
                for run in found
                for end in range(1, len(run))
                for other in leaving[run[end - 1].head]
            } - allowed
    return sorted(banned)
