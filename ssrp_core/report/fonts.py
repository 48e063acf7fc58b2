"""The fonts of printed outputs: the one that comes with matplotlib, then the system's."""

import logging
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FaceFlags, FT2Font

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
REGULAR_FILE, BOLD_FILE = _FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf"
OWN_FAMILY = "DejaVu Sans"
# These claim most letters, but draw boxes or cannot join them.
_STAND_INS = re.compile(r"last ?resort|unifont|adobe (blank|notdef)|^\.", re.IGNORECASE)
# Over one mark a letter: x is not plain, 0 a digit, and a any other letter. A run takes in the
# spaces, signs and numbers inside it and a number at its end, since those belong to the name.
_RUN = re.compile(r"x(?:[ 0.]*x|[ ]?\([x 0.]*x[ 0.]*\))*(?: ?0+(?![0a]|\.0))?")
_LEFT_TO_RIGHT_MARK = "\u200e"

# Many scripts come in one weight alone, which serves for bold too.
logging.getLogger(font_manager.__name__).addFilter(
    lambda record: "font weight" not in str(record.msg)
)


def printable(text: str) -> str:
    """On one line, with "?" for each letter that no font has."""
    line = _composed(text)
    return line if _simple(line) else "".join(one if _prints(one) else "?" for one in line)


def prints(text: str) -> bool:
    """Whether there is a font for every letter."""
    return all(map(_prints, _composed(text)))


def plain(text: str) -> bool:
    """Whether the own font can set it letter by letter, from left to right."""
    return all(map(_plain, _composed(text)))


def script_runs(text: str) -> list[str]:
    """The text in pieces: those at even places are plain, and the rest are each shaped whole."""
    if _simple(text):
        return [text]
    marks = "".join(map(_mark, text))
    cuts = [0, *(cut for run in _RUN.finditer(marks) for cut in run.span()), len(text)]
    return [text[start:end] for start, end in pairwise(cuts)]


def left_to_right(text: str) -> str:
    """With marks that keep a right-to-left name from turning the words round it about."""
    return "".join(
        f"{_LEFT_TO_RIGHT_MARK}{run}{_LEFT_TO_RIGHT_MARK}" if any(map(_backward, run)) else run
        for run in script_runs(text)
    )


def families_for(text: str) -> list[str]:
    """The fonts to try in turn: one for each whole run, since letters join only within a font."""
    found: list[str | None] = []
    for run in script_runs(text)[1::2]:
        letters = frozenset(letter for letter in run if not _plain(letter))
        whole = _family_with(letters)
        found += [whole] if whole else [_family_with(frozenset(one)) for one in sorted(letters)]
    # The own font has most Arabic letters, and would break up a word that needs another.
    return [*dict.fromkeys(name for name in found if name and name != OWN_FAMILY), OWN_FAMILY]


def font_warnings(texts: Iterable[str]) -> list[str]:
    """One warning that names the scripts which would print as "?", or none."""
    missing = sorted(letter for letter in set(_composed(" ".join(texts))) if not _prints(letter))
    if not missing:
        return []
    scripts = sorted({unicodedata.name(letter, "unnamed").split()[0].title() for letter in missing})
    return [
        f"The font cannot print some letters ({', '.join(scripts[:6])}), so PDFs and pictures show "
        "? in their place. The workbook, CSV and HTML keep them. To print them, install a font "
        "that has them, such as Noto Sans, and start SSRP again."
    ]


@cache
def system_families() -> tuple[str, ...]:
    """The installed fonts, sans-serif first. Sought only when a letter needs one."""
    manager, files = font_manager.fontManager, set(font_manager.findSystemFonts())
    # matplotlib keeps its list on disk, and does not notice fonts that were installed since.
    for file in sorted(files - {entry.fname for entry in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(file)
    names = {e.name for e in manager.ttflist if e.fname in files and not _STAND_INS.search(e.name)}
    return tuple(sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name)))


def _simple(text: str) -> bool:
    """A quick test that most text passes, and only plain text."""
    return text.isascii() and text.isprintable()


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _mark(letter: str) -> str:
    if letter in " ()":
        return letter
    if letter != "\n" and not _plain(letter):
        return "x"
    return "0" if letter.isdigit() else "a" if letter.isalpha() or letter in "&:\n" else "."


def _backward(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL", "AN")


@cache
def _plain(letter: str) -> bool:
    marks_backward = "\u0590" <= letter <= "\u08ff"  # vowel signs have no direction of their own
    return ord(letter) in _own_letters() and not (marks_backward or _backward(letter))


def _prints(letter: str) -> bool:
    if _plain(letter):
        return True
    is_letter = unicodedata.category(letter) not in ("Cc", "Co", "Cs")
    return is_letter and _family_with(frozenset(letter)) is not None


@lru_cache(maxsize=20_000)
def _family_with(letters: frozenset[str]) -> str | None:
    codes = set(map(ord, letters))
    if codes <= _own_letters():
        return OWN_FAMILY
    return next((name for name in system_families() if codes <= _letters_of(name)), None)


@cache
def _own_letters() -> set[int]:
    regular, bold = (set(FT2Font(str(file)).get_charmap()) for file in (REGULAR_FILE, BOLD_FILE))
    return {code for code in regular & bold if code <= 0xFFFF}


@cache
def _letters_of(family: str) -> set[int]:
    """What the family has as outlines, in the faces nearest to regular and to bold alike."""
    faces = [entry for entry in font_manager.fontManager.ttflist if entry.name == family]
    found = []
    for weight in (400, 700):
        face = min(
            faces,
            key=lambda e: (e.style != "normal", e.stretch != "normal", abs(int(e.weight) - weight)),
        )
        try:
            font = FT2Font(face.fname, face_index=face.index)
        except (OSError, RuntimeError):
            return set()
        outlines = font.scalable and FaceFlags.COLOR not in font.face_flags
        found.append(set(font.get_charmap()) if outlines else set())
    return found[0] & found[1]
