"""OpenStreetMap's turn restrictions, as runs of segments that a bus may not drive in order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

_BUS = ("bus", "psv")
_MOST_VIA_SEGMENTS = 100


class Restriction(NamedTuple):
    """By OpenStreetMap's ids. It passes either one node or some ways."""

    only: bool  # every other turn is banned
    from_way: int
    via_node: int | None
    via_ways: tuple[int, ...]
    to_way: int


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
    keys = (*(f"restriction:{bus}" for bus in _BUS), "restriction", "restriction:conditional")
    value = next((tags[key] for key in keys if key in tags), "")
    exempt = {word.strip() for word in tags.get("except", "").split(";")}
    if not value.startswith(("no_", "only_")) or exempt.intersection(_BUS) or "on_red" in value:
        return

    def ids(kind: str, role: str) -> list[int]:
        return [member[2] for member in members if member[:2] == (kind, role)]

    via_node = next(iter(ids("n", "via")), None)
    for from_way in ids("w", "from"):
        for to_way in ids("w", "to"):
            only = value.startswith("only_")
            yield Restriction(only, from_way, via_node, tuple(ids("w", "via")), to_way)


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
            # From a way to itself, "no" means turning round and "only" means going on.
            meant = rule.from_way != rule.to_way or back != rule.only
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
