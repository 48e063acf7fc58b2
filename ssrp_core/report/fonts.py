"""The font of printed outputs, which comes with matplotlib, and what it cannot print."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
REGULAR_FILE, BOLD_FILE = _FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf"


def printable(text: str) -> str:
    """On one line, with "?" for each letter that cannot be printed."""
    return "".join(letter if _prints(letter) else "?" for letter in _composed(text))


def font_warnings(texts: Iterable[str]) -> list[str]:
    """One warning that names the scripts which would print as "?", or none."""
    missing = sorted(letter for letter in set(_composed(" ".join(texts))) if not _prints(letter))
    if not missing:
        return []
    scripts = sorted({unicodedata.name(letter, "unnamed").split()[0].title() for letter in missing})
    return [
        f"The font cannot print some letters ({', '.join(scripts[:6])}), so PDFs and pictures show "
        "? in their place. The workbook, CSV and HTML keep them."
    ]


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


@cache
def _prints(letter: str) -> bool:
    """Right-to-left letters are in the font, but would come out backwards."""
    return ord(letter) in _letters() and unicodedata.bidirectional(letter) not in ("R", "AL")


@cache
def _letters() -> set[int]:
    regular, bold = (set(FT2Font(str(file)).get_charmap()) for file in (REGULAR_FILE, BOLD_FILE))
    return {code for code in regular & bold if code <= 0xFFFF}
