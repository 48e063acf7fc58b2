"""Take a header apart into the ideas that it speaks of."""

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ssrp_core.io.tables.vocabulary import FILLER, IDEAS

_SHAPEFILE_WIDTH = 10  # of a field's name, so its last word may be cut short
_BY_LETTER = {letter: [w for w in IDEAS if w[0] == letter] for letter in {w[0] for w in IDEAS}}
_BY_CONSONANTS = defaultdict[str, set[str]](set)  # such as "lmt" for "limit"
for _word, _idea in IDEAS.items():
    if len(_short := _word[0] + re.sub("[aeiou]", "", _word[1:])) >= 3 and len(_word) >= 5:
        _BY_CONSONANTS[_short].add(_idea)
# All that the name of a table says about its fields.
_OWNERS = {"student", "several", "school", "home", "address", "someone_else", "elsewhere", "family"}
_OWNERS |= {"unrelated", "stop", "class"}
# Hints on how to fill a column in, and marks that would otherwise be read as words.
_ASIDES = re.compile(r"\b(y(es)?|t(rue)?|si?|o(ui)?) (or )?(no?n?|f(alse)?)\b|\b[01] (yes|no)\b")
_SPELT_OUT = {
    r"\bw c\b": "wc",
    r"\bp u\b|\bpick(ed)? up\b": "pickup",
    r"\b([cd]) ?2 ?\1\b": "door",
    r"^n (?=\w\w)": "number ",
    r"\b(first|last) period\b": r"\1 bell",
    r"\b(not to exceed|no (more|further|farther) than)\b": "max",
    r"\bn$": "number",
    r"\b1 ?st\b": "first",
    r"\bprim\b": "primary",
    r"\bn coord": "north coord",
    r"\b[ew] coord": "east coord",
    r"\bst (?=add|n(ame|um|o)\b)": "street ",
    r"\bafter ?(school|care)\b(?= (add|lat|lon|lng|coord|loc|stop|drop|[xy]$))": "afternoon",
    r"\bp m\b": "pm",
    r"\brelease time\b": "end time",
    r"\b(car|child|front|safety) seat\b": "carseat",
    r"\b(address|addr|line|street) ?[2-9]\b": "apartment",
}


class Meaning(NamedTuple):
    """The ideas of a header without its filler, and how many of its words are not known."""

    ideas: frozenset[str]
    unknown: int


def words_of(text: str) -> str:
    """Lower-case words without accents or punctuation, with camelCase taken apart."""
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]))
    bare = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare.replace("#", " number ").casefold()))


def key_of(text: str) -> str:
    """Text without case, accents, spaces or punctuation, for comparing."""
    return words_of(text).replace(" ", "")


@lru_cache(maxsize=20_000)
def meaning_of(header: str) -> Meaning:
    """Words may be run together, misspelt or cut short. A system's own prefix is dropped."""
    prefix = re.match(r".*\w\.(?=[A-Za-z]{2})|\[\w+\](?=\w)|[A-Za-z]{1,3}_(?=\w{3})", header[:200])
    ideas, unknown = _read(header[prefix.end() :] if prefix else header, len(header))
    before = _read(prefix[0], 0).ideas if prefix else frozenset()
    if prefix and prefix[0].endswith((".", "]")) and ideas:
        # A table that links students to schools has the student's own fields.
        before &= _OWNERS - ({"school"} if "student" in before else set())
    if "several" in ideas | before:  # "Number of students" is a count, and "Student number" an id
        counted = {"several"} if "several" in ideas and ideas & {"number", "count"} else set()
        return Meaning(((ideas | before) - {"several"}) | {"student", *counted}, unknown)
    return Meaning(ideas | before, unknown)


def _read(text: str, width: int) -> Meaning:
    text = re.sub(r"[A-Za-z]+", lambda w: w[0].lower() if w[0].lower() in IDEAS else w[0], text)
    words = _ASIDES.sub(" ", words_of(re.sub(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)))
    for pattern, plain in _SPELT_OUT.items():
        words = re.sub(pattern, plain, words)
    parts = re.findall(r"\b504\b|[^\W\d]+", words)
    found = [
        _ideas(word, cut=width == _SHAPEFILE_WIDTH and number == len(parts))
        for number, word in enumerate(parts, start=1)
    ]
    ideas = frozenset(idea for some in found for idea in some) - {FILLER}
    return Meaning(ideas, sum(not some for some in found))


@lru_cache(maxsize=20_000)
def _ideas(word: str, *, cut: bool) -> tuple[str, ...]:
    """Of one word; none if it is not known."""
    if word in IDEAS:
        return (IDEAS[word],)
    if len(word) >= 3 and (cut or len(word) >= 5) and (idea := _begun(word)):
        return (idea,)
    if len(shortened := _BY_CONSONANTS.get(word, ())) == 1:
        return tuple(shortened)
    if len(word) > 40:
        return ()
    if len(word) >= 5:
        near = _BY_LETTER.get(word[0], [])
        slips = 1 + (len(word) >= 10)
        found = process.extractOne(word, near, scorer=OSA.distance, score_cutoff=slips)
        # A short word is one letter from many others, so only a jumble of it counts.
        if found and (len(word) >= 6 or sorted(word) == sorted(found[0])):
            return _apart(word, cut=False) or (IDEAS[found[0]],)
    stem = next((word[:end] for end in range(len(word) - 1, 6, -1) if word[:end] in IDEAS), None)
    return _apart(word, cut=cut) or ((IDEAS[stem],) if stem and len(word) - len(stem) < 4 else ())


def _begun(word: str) -> str | None:
    """The idea of the words that begin so, if they all have the same."""
    ideas = {IDEAS[whole] for whole in _BY_LETTER.get(word[0], []) if whole.startswith(word)}
    return ideas.pop() if len(ideas := ideas - {FILLER}) == 1 else None


@lru_cache(maxsize=20_000)
def _apart(word: str, *, cut: bool) -> tuple[str, ...]:
    """Known words run together, the longest first. Few short ones count, or anything would."""

    def whole(part: str) -> bool:
        return part in IDEAS and (len(part) >= 3 or part in ("id", "no", "to", "wc", "x", "y", "m"))

    for end in range(len(word) - 1, 0, -1):
        head, rest = word[:end], word[end:]
        if not whole(head) or (end < 3 and len(rest) < 4 and head != "wc"):
            continue
        if whole(rest) and (len(rest) > 1 or IDEAS[head] in ("place", "home", "school", "walk")):
            return IDEAS[head], IDEAS[rest]
        if tail := _apart(rest, cut=cut):
            return IDEAS[head], *tail
        if cut and end >= 3 and (len(rest) <= 2 or _begun(rest)):
            return IDEAS[head], _begun(rest) or FILLER
    return ()
