"""What the PDFs share. All text goes through `text`, which prints markup as it is."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    Image,
    PageTemplate,
    Table,
)

from ssrp_core.report.figures import Figure, Rows
from ssrp_core.report.fonts import BOLD_FILE, REGULAR_FILE, printable
from ssrp_core.report.lettering import Lettering
from ssrp_core.report.style import BLUE, FAINT, INK, MUTED

PAPERS = {"letter": LETTER, "a4": A4}
_MARGIN = 44
pdfmetrics.registerFont(TTFont("Regular", REGULAR_FILE))
pdfmetrics.registerFont(TTFont("Bold", BOLD_FILE))


def _style(font: str, size: float, colour: str = INK, **more: Any) -> Any:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.3 * size, textColor=HexColor(colour), **more
    )


_STYLES = {
    "title": _style("Bold", 19, spaceAfter=2),
    "heading": _style("Bold", 12, spaceBefore=14, spaceAfter=5, keepWithNext=True),
    "section": _style("Bold", 12, spaceBefore=14, spaceAfter=5),
    "lead": _style("Bold", 12, BLUE, spaceBefore=2, spaceAfter=4),
    "small lead": _style("Bold", 10, BLUE, spaceBefore=4, spaceAfter=1),
    "figure": _style("Bold", 15),
    "body": _style("Regular", 9.5, spaceAfter=4),
    "note": _style("Regular", 7.5, MUTED),
    "cell": _style("Regular", 8.5),
    "right": _style("Regular", 8.5, alignment=2),
    "bold": _style("Bold", 8.5),
    "bold right": _style("Bold", 8.5, alignment=2),
}


def text(words: object, style: str = "body") -> Any:
    """A paragraph in one of the named styles, with "?" for letters that no font has."""
    return Lettering(printable(str(words)), _STYLES[style])


class _Part(Flowable):  # type: ignore[misc]
    """Takes no room, and tells the page which part of the document it is in."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def draw(self) -> None:
        page, key = self.canv, f"page{self.canv.getPageNumber()}"
        page.bookmarkPage(key)
        page.addOutlineEntry(self.name, key)
        page.ssrp_part = self.name


class Document:
    """Pages that each say who may see them."""

    def __init__(self, title: str, audience: str, paper: str) -> None:
        self._title, self._audience, self._size = title, audience, PAPERS[paper]
        self.width, self.height = (side - 2 * _MARGIN for side in self._size)
        self.story: list[Any] = []

    def add(self, *parts: Any) -> None:
        """Append reportlab flowables to the story."""
        self.story += parts

    def begin_part(self, name: str) -> None:
        """From here on, each page's foot names this part, and a bookmark leads to it."""
        self.story.append(_Part(name))

    def figure_row(self, figures: Sequence[Figure], shares: Sequence[float]) -> Any:
        """Headline figures, side by side."""
        row = [
            [text(f.label, "note"), text(f.value, "figure"), text(f.note, "note")] for f in figures
        ]
        look = [("LEFTPADDING", (0, 0), (-1, -1), 0), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        return Table([row], [self.width * share / sum(shares) for share in shares], style=look)

    def picture(self, png: bytes, height: float) -> Any:
        """As wide as the page's frame, and `height` points tall."""
        return Image(io.BytesIO(png), self.width, height)

    def inches(self, height: float) -> tuple[float, float]:
        """The size at which to draw a `picture` that is `height` points tall."""
        return self.width / 72, height / 72

    def table(self, rows: Rows, shares: Sequence[float], *, right: Sequence[str] = ()) -> Any:
        """Numbers, and the columns named in `right`, are set to the right."""
        flush = {key for key, value in rows[0].items() if isinstance(value, int | float)} | {*right}
        cells = [[text(key, "bold right" if key in flush else "bold") for key in rows[0]]]
        cells += [
            [text(value, "right" if key in flush else "cell") for key, value in row.items()]
            for row in rows
        ]
        look = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("BACKGROUND", (0, 0), (-1, 0), "#EEF1F4"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, FAINT),
            ("TOPPADDING", (0, 0), (-1, -1), 2),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 2.5),
        ]
        widths = [self.width * share / sum(shares) for share in shares]
        return Table(cells, widths, style=look, repeatRows=1, splitInRow=100)

    def build(self) -> bytes:
        """The PDF. With nothing added, it is one page that says so."""

        def footer(page: Any, _: Any) -> None:
            page.setFont("Regular", 7.5)
            page.setFillColor(MUTED)
            page.drawString(_MARGIN, 26, self._audience)
            page.drawRightString(_MARGIN + self.width, 26, f"Page {page.getPageNumber()}")
            if part := getattr(page, "ssrp_part", ""):
                label = text(textwrap.shorten(part, 44, placeholder="…"), "bold right")
                label.wrapOn(page, self.width / 2, _MARGIN)
                label.drawOn(page, _MARGIN + self.width / 2 - 50, 23.5)

        data = io.BytesIO()
        frame = Frame(_MARGIN, _MARGIN, self.width, self.height, 0, 0, 0, 0, id="page")
        document = BaseDocTemplate(
            data, pagesize=self._size, title=self._title, author="SSRP", initialFontName="Regular"
        )
        document.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=footer))
        document.build(self.story or [text("This plan has nothing for this document.")])
        return data.getvalue()
