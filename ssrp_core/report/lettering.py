"""A PDF paragraph for the scripts that reportlab cannot set.

matplotlib shapes and orders each run of such letters, and they are drawn as outlines, so any kind
of font will do. The words between the runs stay ordinary text.
"""

import unicodedata
from functools import lru_cache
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

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        """Break into lines, in reading order: at spaces, or inside a word that fills a line."""
        self.lines = []
        for word in self.words.split(" "):
            if self.lines and self._width(joined := f"{self.lines[-1]} {word}") <= width:
                self.lines[-1] = joined
            elif self._width(word) <= width:
                self.lines.append(word)
            else:
                self.lines.append(word[:1])
                for letter in word[1:]:
                    is_mark = unicodedata.category(letter).startswith("M")
                    if not is_mark and self._width(self.lines[-1] + letter) > width:
                        self.lines.append("")
                    self.lines[-1] += letter
        self.width, self.height = width, len(self.lines) * self.style.leading
        return self.width, self.height

    def split(self, width: float, height: float) -> list["Lettering"]:
        """The lines that fit in this height, and the rest."""
        self.wrap(width, height)
        fit = max(0, int(height / self.style.leading + 1e-6))
        parts = (self.lines[:fit], self.lines[fit:]) if fit else ()
        return [Lettering(" ".join(part), self.style) for part in parts if part]

    def draw(self) -> None:
        """Each line's runs go from left to right, whatever the direction inside one."""
        page, style = self.canv, self.style
        page.setFillColor(style.textColor)
        page.setFont(style.fontName, style.fontSize)
        for number, line in enumerate(self.lines):
            x = (self.width - self._width(line)) * style.alignment / 2
            y = self.height - style.fontSize - number * style.leading
            for place, run in enumerate(script_runs(line)):
                if place % 2:
                    self._draw_shaped(run, x, y)
                elif run:
                    page.drawString(x, y, run)
                x += self._run_width(place, run)

    def _width(self, line: str) -> float:
        return sum(self._run_width(place, run) for place, run in enumerate(script_runs(line)))

    def _run_width(self, place: int, run: str) -> float:
        font, size = self.style.fontName, self.style.fontSize
        return float(
            _outline(run, font).width * size if place % 2 else stringWidth(run, font, size)
        )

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


@lru_cache(maxsize=512)
def _outline(run: str, font: str) -> _Outline:
    face = FontProperties(family=families_for(run), weight="bold" if font == "Bold" else "normal")
    corners, codes = text_to_path.get_text_path(face, run, ismath=False)
    points = np.array(corners, float).reshape(-1, 2) / text_to_path.FONT_SCALE
    ink = points[np.array(codes, int) != Path.CLOSEPOLY, 0]
    left, right = (ink.min(), ink.max()) if len(ink) else (0, 0)
    points[:, 0] += _SIDE_ROOM - left
    return _Outline(points, list(codes), float(right - left) + 2 * _SIDE_ROOM)
