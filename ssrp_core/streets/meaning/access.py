"""How far a way or a barrier is open, and the tag that decides it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ssrp_core.streets.meaning.conditions import Ruling, Traveller, holds, in_force
from ssrp_core.streets.meaning.text import NO, Tags, split, texts
from ssrp_core.streets.meaning.times import ALWAYS, Hours

__all__ = [
    "ACCESS_ONLY", "FREE", "OPEN", "PERMITTED", "SHUT", "Hours", "Passage", "judge", "locked",
    "shut_by", "strictest",
]  # fmt: skip

OPEN, ACCESS_ONLY, SHUT = range(3)
PERMITTED = frozenset({"yes", "designated", "permissive", "official", "public", "allowed"})


class Passage(NamedTuple):
    """A level, and the deciding tag as mapped, such as `maxheight=2.4`."""

    level: int
    cause: str = ""


FREE = Passage(OPEN)


def strictest(passages: Iterable[Passage]) -> Passage:
    """The first of those that allow the least."""
    worst = FREE
    for passage in passages:
        if passage.level > worst.level:
            worst = passage
    return worst


def shut_by(cause: str) -> Passage:
    """Shut if there is a cause, and else open."""
    return Passage(SHUT, cause) if cause else FREE


def judge(rulings: Iterable[Ruling], levels: Mapping[str, int]) -> Passage:
    """The strictest of some access values. A value that has no level shuts."""
    return strictest(Passage(_level(value, levels), cause) for value, cause in rulings)


def locked(tags: Tags, who: Traveller) -> str:
    """The tag by which a gate can be locked at some moment of the hours, or empty."""
    for value, cause in in_force(tags, ("locked",), who):
        if value not in NO:
            return cause
    for text in texts(tags, "opening_hours"):
        if holds(text, who) != ALWAYS:
            return f"opening_hours={text}"
    return ""


def _level(value: str, levels: Mapping[str, int]) -> int:
    """A list names everyone who may pass, so one match is enough, unless it also says no."""
    users = split(value.replace(",", ";"))
    if "no" in users:
        return SHUT
    return min((levels.get(user, SHUT) for user in users), default=OPEN)
