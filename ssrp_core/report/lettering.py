"""A PDF paragraph with no markup, in any script. It is several times quicker than reportlab's.

matplotlib shapes and orders each run of the letters that reportlab cannot set, and they are drawn
as outlines, so any kind of font will do. The words between the runs stay ordinary text.
"""

import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import FILL_NON_ZERO
from reportlab.platypus import Flowable

from ssrp_core.base.arrays import Floats
from ssrp_core.report.fonts import families_for, script_runs

_SIDE_ROOM = 0.04  # of the font's size, on each side of a run's ink


class _Outline(NamedTuple):
    """A shaped run, at a font size of 1."""

    points: Floats
    codes: list[int]
    width: float


class Lettering(Flowable):  # type: ignore[misc]
    """Wraps, aligns and splits as a paragraph of the same style does."""

    def __init__(self, words: str, style: Any) -> None:
        super().__init__()
        self.words, self.style = words, style
        self.lines: list[str] = []
        self.width = -1.0

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        """Tables and columns ask many times for the same width."""
        if width != self.width:
            self.lines = self._broken(width) if self.words else []
            self.width, self.height = width, len(self.lines) * self.style.leading
        return self.width, self.height

    def _broken(self, width: float) -> list[str]:
        """Lines in reading order, broken at spaces, or inside a word that fills a line."""
        if self._width(self.words) <= width:
            return [self.words]
        lines: list[str] = []
        for word in self.words.split(" "):
            if lines and self._width(joined := f"{lines[-1]} {word}") <= width:
                lines[-1] = joined
            elif self._width(word) <= width:
                lines.append(word)
            else:
                lines.append(word[:1])
                for letter in word[1:]:
                    is_mark = unicodedata.category(letter).startswith("M")
                    if not is_mark and self._width(lines[-1] + letter) > width:
                        lines.append("")
                    lines[-1] += letter
        return lines

    def split(self, width: float, height: float) -> list["Lettering"]:
        """The lines that fit in this height, and the rest. A first line is never left alone."""
        self.wrap(width, height)
        fit = max(0, int(height / self.style.leading + 1e-6))
        parts = (self.lines[:fit], self.lines[fit:]) if fit >= min(2, len(self.lines)) else ()
        return [Lettering(" ".join(part), self.style) for part in parts if part]

    def draw(self) -> None:
        """Each line's runs go from left to right, whatever the direction inside one."""
        page, style = self.canv, self.style
        page.setFillColor(style.textColor)
        page.setFont(style.fontName, style.fontSize)
        for number, line in enumerate(self.lines):
            x = style.alignment and (self.width - self._width(line)) * style.alignment / 2
            y = self.height - style.fontSize - number * style.leading
            for place, run in enumerate(script_runs(line)):
                if place % 2:
                    self._draw_shaped(run, x, y)
                elif run:
                    page.drawString(x, y, run)
                x += _run_width(place, run, style.fontName) * style.fontSize

    def _width(self, line: str) -> float:
        runs, font = enumerate(script_runs(line)), self.style.fontName
        return float(self.style.fontSize * sum(_run_width(*run, font) for run in runs))

    def _draw_shaped(self, run: str, x: float, y: float) -> None:
        page, font, size = self.canv, self.style.fontName, self.style.fontSize
        shape, path = _outline(run, font), page.beginPath()
        points, at = shape.points * size + (x, y), 0
        while at < len(points):
            code = shape.codes[at]
            if code == Path.MOVETO:
                path.moveTo(*points[at])
            elif code == Path.LINETO:
                path.lineTo(*points[at])
            elif code == Path.CURVE3:  # PDF has cubic curves only
                start, pull, end = points[at - 1 : at + 2]
                path.curveTo(*(start + 2 * pull) / 3, *(end + 2 * pull) / 3, *end)
            elif code == Path.CURVE4:
                path.curveTo(*points[at : at + 3].ravel())
            else:
                path.close()
            at += Path.NUM_VERTICES_FOR_CODE[code]
        if len(points):
            page.drawPath(path, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
        # A blank as wide as the run carries its letters, for searching and copying.
        page.saveState()
        page.addLiteral(f"/Span <</ActualText <FEFF{run.encode('utf-16-be').hex()}>>> BDC")
        blank = page.beginText(x, y)
        blank.setHorizScale(100 * shape.width / stringWidth(" ", font, 1))
        blank.textOut(" ")
        page.drawText(blank)
        page.addLiteral("EMC")
        page.restoreState()


def _run_width(place: int, run: str, font: str) -> float:
    """At a font size of 1."""
    if place % 2:
        return _outline(run, font).width
    return sum(map(_letter_widths(font).__getitem__, run))


class _LetterWidths(dict[str, float]):
    def __init__(self, font: str) -> None:
        self._font = font

    def __missing__(self, letter: str) -> float:
        return self.setdefault(letter, stringWidth(letter, self._font, 1))


_letter_widths = cache(_LetterWidths)


@lru_cache(maxsize=512)
def _outline(run: str, font: str) -> _Outline:
    face = FontProperties(family=families_for(run), weight="bold" if font == "Bold" else "normal")
    corners, codes = text_to_path.get_text_path(face, run, ismath=False)
    points = np.array(corners, float).reshape(-1, 2) / text_to_path.FONT_SCALE
    ink = points[np.array(codes, int) != Path.CLOSEPOLY, 0]
    left, right = (ink.min(), ink.max()) if len(ink) else (0, 0)
    points[:, 0] += _SIDE_ROOM - left
    return _Outline(points, list(codes), float(right - left) + 2 * _SIDE_ROOM)
