"""Which values of a tag and of its `:conditional` form can be in force for a traveller."""

import math
import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from ssrp_core.streets.meaning.measures import metres, tonnes
from ssrp_core.streets.meaning.text import Tags, texts
from ssrp_core.streets.meaning.times import ALWAYS, NEVER, SOMETIMES, Hours, during

BUS_MODES = ("psv", "bus", "school_bus")
CALLING = frozenset({"destination", "customers", "customer", "delivery", "residents", "visitors"})
_OTHERS = {
    "agricultural", "forestry", "emergency", "military", "hgv", "goods", "taxi", "hazmat",
    "bicycle", "motorcycle", "trailer", "caravan",
}  # fmt: skip
_COMPARISON = re.compile(r"(?:max)?([a-z]+)\s*(<=|>=|<|>|=)\s*(.+)")
_COMPARE = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
}  # fmt: skip
_AND = re.compile(r"\band\b")


class Traveller(NamedTuple):
    """What a condition can ask about. `calling` is having a stop in the street."""

    hours: Hours
    measures: Mapping[str, float] = {}  # "weight", "length" and so on, in tonnes and metres
    modes: tuple[str, ...] = ()
    calling: bool = False


class Ruling(NamedTuple):
    """A value in lower case, and the tag that it came from as mapped."""

    value: str
    cause: str


def in_force(
    tags: Tags, keys: tuple[str, ...], who: Traveller, default: Iterable[Ruling] = ()
) -> list[Ruling]:
    """Every value that can be in force at some moment. Give the keys from general to specific.

    A value displaces the earlier ones only if it holds throughout. So taking the strictest of the
    result makes a restriction bind when it may hold, and a permission count only when it must.
    """
    found = list(default)
    if _with_conditionals(keys).isdisjoint(tags):
        return found
    for key in keys:
        if key in tags:
            plain = [Ruling(text.lower(), f"{key}={text}") for text in texts(tags, key)]
            found = [ruling for ruling in plain if ruling.value != "unknown"] or found
        if (timed := f"{key}:conditional") in tags:
            each = [_apply(timed, text, who, found) for text in texts(tags, timed)]
            found = [ruling for rulings in each for ruling in rulings] or found
    return found


def directed(keys: Iterable[str], *, backward: bool) -> tuple[str, ...]:
    """Each key, followed by its form for one direction."""
    side = "backward" if backward else "forward"
    return tuple(form for key in keys for form in (key, f"{key}:{side}"))


def holds(condition: str, who: Traveller) -> int:
    """NEVER, SOMETIMES or ALWAYS. A condition that cannot be understood holds SOMETIMES."""
    plain = condition.lower().replace("(", " ").replace(")", " ")
    return min(_part_holds(part.strip(), who) for part in _AND.split(plain))


@cache
def _with_conditionals(keys: tuple[str, ...]) -> frozenset[str]:
    return frozenset((*keys, *(f"{key}:conditional" for key in keys)))


def _apply(key: str, text: str, who: Traveller, found: list[Ruling]) -> list[Ruling]:
    for value, condition in _clauses(text):
        ruling, when = Ruling(value, f"{key}={text}"), holds(condition, who)
        if when != NEVER:
            found = [ruling] if when == ALWAYS else [*found, ruling]
    return found


def _clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each value with its condition. Brackets are so often missing that they are not relied on."""
    value, *rest = text.lower().split("@")
    for piece in rest[:-1]:
        cut = max(piece.rfind(";"), piece.rfind(")"))
        if cut < 0:
            cut = piece.rfind(",")
        yield value.strip(" ;,("), piece[: max(cut, 0)]
        value = piece[cut + 1 :]
    yield value.strip(" ;,("), rest[-1] if rest else ""


def _part_holds(part: str, who: Traveller) -> int:
    if match := _COMPARISON.fullmatch(part):
        read = metres if match[1] in ("height", "width", "length") else tonnes
        own, bound = who.measures.get(match[1], math.nan), read(match[3])
        if math.isnan(own + bound):
            return SOMETIMES
        return ALWAYS if _COMPARE[match[2]](own, bound) else NEVER
    names = {name.strip() for name in re.split("[;,]", part)}
    if names.intersection(who.modes) or (who.calling and names & CALLING):
        return ALWAYS
    if names <= CALLING | _OTHERS:
        return NEVER
    return during(part, who.hours)
