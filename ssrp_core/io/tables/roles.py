"""How well a column suits a role, by the words of its header and by what its cells hold."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from ssrp_core.io.tables.words import key_of, meaning_of, words_of

Test = Callable[[Sequence[str]], bool]  # of a sample of a column's cells, none of them blank
STRONG, USUAL, WEAK, COMPOSED, HINTED, SLIP, LOOSE = 3, 2, 1, 0.9, 0.8, 0.7, 0.6
# Words that say nothing about a column's role.
_FILLER = re.compile(
    r"\b(the|of|in|to|dd|deg|degrees|decimal|wgs ?84"
    r"|mi|miles?|km|m|ft|feet|(kilo)?met(er|re)s?|yd)\b"
)
_ANOTHERS = {"school", "someone_else", "elsewhere", "afternoon"}


class Role(NamedTuple):
    """What a column of one role is called, and what it holds.

    `names` are its usual headers, between commas; `weak` ones yield to them, and `strong` ones beat
    them. Any other header must have one of the sets of ideas in `means`, and no idea but those and
    the ones in `may`, over cells that `fit`. With `hints`, the cells must `tell` the role too;
    the set "-" is the empty one.
    """

    label: str
    names: str
    weak: str = ""
    strong: str = ""
    means: str = ""
    hints: str = ""
    may: str = ""
    fit: Test | None = None
    tell: Test | None = None
    loose: bool = False  # whether one word that is not known may be passed over
    marks: bool = False  # whether a row that names it is the header, and its sheet the table


Roles = Mapping[str, Role]


def each(prefixes: str, names: str) -> str:
    """Every name after every prefix, as a `Role` lists them."""
    return ",".join(f"{p} {name}" for p in prefixes.split(",") for name in names.split(","))


def suitability(header: str, cells: Sequence[str], role: Role) -> float:
    """One of the scores above, or 0. Only a usual header is believed over its cells."""
    by_name = likeness(header, role)
    if by_name >= USUAL:
        return by_name
    if not cells:
        return by_name
    plain = _without_aside(header)
    score = max(by_name, _by_ideas(header, cells, role), _by_ideas(plain, cells, role))
    return score if score and (role.fit is None or role.fit(cells)) else 0


def _by_ideas(header: str, cells: Sequence[str], role: Role) -> float:
    """The more that the cells say, the less the header has to."""
    meant, hinted = (_composed(header, sets, role.may) for sets in (role.means, role.hints))
    unknown = meaning_of(header).unknown
    if meant and not unknown:
        return COMPOSED
    if (meant or hinted) and role.tell and role.tell(cells):
        return HINTED if not unknown else LOOSE * (meant or "-" in role.hints)
    return LOOSE * (meant and unknown == 1 and role.loose)


@lru_cache(maxsize=20_000)
def _without_aside(header: str) -> str:
    """Less what is in brackets, unless that says whose the column is, or gives an odd unit."""
    plain, *aside = re.split(r"[(\[]", header, maxsplit=1)
    if not aside or re.match(r"\W*(in )?(blocks?|min)", aside[0], re.IGNORECASE):
        return header
    owners = (meaning_of(aside[0]).ideas & _ANOTHERS) - meaning_of(plain).ideas
    return header if owners else plain


def is_named(header: str, role: Role) -> bool:
    """By its words alone, as when the header row is sought."""
    whole = not meaning_of(header).unknown and _composed(header, role.means, role.may)
    return bool(whole or likeness(header, role))


@lru_cache(maxsize=20_000)
def likeness(header: str, role: Role) -> float:
    """To one of the role's names: `STRONG`, `USUAL`, `WEAK`, `SLIP`, or 0."""
    keys = {key_of(header), key_of(_FILLER.sub("", words_of(header)))}
    keys = (keys | {key_of(_without_aside(header))}) - {""}
    for score, names in ((STRONG, role.strong), (USUAL, role.names), (WEAK, role.weak)):
        if not keys.isdisjoint(names.replace(" ", "").split(",")):
            return score
    # A slip keeps the first letter ("altitude" is none) and changes one, or two in a long name.
    for name in filter(None, f"{role.names},{role.strong}".replace(" ", "").split(",")):
        allowed = (len(name) >= 4) + (len(name) >= 13)
        long_or_jumbled = (key for key in keys if len(key) > 4 or sorted(key) == sorted(name))
        if any(key[0] == name[0] and OSA.distance(key, name) <= allowed for key in long_or_jumbled):
            return SLIP
    return 0


def _composed(header: str, sets: str, may: str) -> bool:
    ideas, allowed = meaning_of(header).ideas, set(may.split())
    needed = ({*ideas_.split()} - {"-"} for ideas_ in sets.split(",") if ideas_)
    return any(some <= ideas <= some | allowed for some in needed)
