"""Names in other scripts. Each test chooses the system's fonts, so any machine gives the same."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from pypdf import PdfReader

from ssrp_core.report import fonts, lettering, pdf
from ssrp_core.report.export import OUTPUTS, Request
from ssrp_core.report.street_names import StreetNames
from tests.sample_cases import run_case
from tests.town import GRID, plan_of, student

PALM = "شارع النخيل"


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """The system's font files: none, until a test adds one."""
    files, manager = [], font_manager.fontManager
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    caches = fonts.system_families, fonts._family_with, fonts._letters_of, lettering._outline
    for cached in caches:
        cached.cache_clear()
    yield files
    for cached in caches:
        cached.cache_clear()


@pytest.fixture
def chinese(installed, tmp_path_factory):
    """Install a font that draws three Chinese letters as triangles."""
    pen, font = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    font.setupGlyphOrder([".notdef", "peak"])
    font.setupCharacterMap(dict.fromkeys(map(ord, "中山路"), "peak"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "peak": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "peak": (1000, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Peaks", "styleName": "Regular", "psName": "Peaks"})
    font.setupOS2()
    font.setupPost()
    font.save(file := tmp_path_factory.getbasetemp() / "peaks.ttf")
    installed.append(str(file))


def words_of(data):
    return " ".join(" ".join(p.extract_text() for p in PdfReader(io.BytesIO(data)).pages).split())


def drawn(data, run):
    pages = PdfReader(io.BytesIO(data)).pages
    return any(run.encode("utf-16-be").hex().encode() in p.get_contents().get_data() for p in pages)


def test_with_no_font_the_sheet_has_the_english_name(ssrp):
    code, said = run_case(ssrp, "streets/sheet-street-names-unprintable")
    words = words_of(data := Path("sheets.pdf").read_bytes())
    assert code == 0 and "cannot print" not in said and "?" not in words
    assert "on Zhongshan Road" in words and "pickup, Zhongshan Road" in words
    assert "(Palm Street)" in words and drawn(data, PALM)


def test_with_a_font_the_sheet_has_both_names(ssrp, chinese):
    code, said = run_case(ssrp, "streets/sheet-street-names-unprintable")
    words = words_of(data := Path("sheets.pdf").read_bytes())
    assert code == 0 and "cannot print" not in said and "?" not in words
    assert "(Zhongshan Road)" in words and drawn(data, "中山路")


@pytest.mark.filterwarnings("error:Glyph")
def test_a_picture_falls_back_on_the_systems_font(chinese):
    plan = plan_of([student(1, 3, 3)])
    request = Request(replace(plan, school=replace(plan.school, name="Elm 中山")))
    assert b"'Peaks', 'DejaVu Sans'" in OUTPUTS["route-map.svg"].make(request)
    assert OUTPUTS["route-map.png"].make(request)


def test_a_letter_with_no_font_is_a_question_mark_with_a_warning(installed, tmp_path):
    (broken := tmp_path / "broken.ttf").write_text("no font")
    installed.append(str(broken))
    assert fonts.printable("王 שלום\x07") == "? שלום?"
    assert "(Cjk)" in fonts.font_warnings(["王 שלום"])[0]


def test_arabic_is_joined_and_hebrew_runs_from_the_right():
    def width(run):
        return lettering._outline(run, "Regular").width

    assert width("ببب") < 2 * width("ب")
    lamed_first = lettering._outline("לו", "Regular")
    tallest = lamed_first.points[lamed_first.points[:, 1].argmax()]
    assert tallest[0] > width("\u05d5")


@pytest.mark.parametrize(
    "runs",
    [
        ["Turn onto ", PALM, " (390 ft)"],
        ["Stop 1: ", "شارع 15 مايو", " & ", "רחוב 7", ""],
        ["", "שלום", ": 3 riders"],
        ["", PALM, " at 44.5, -93.5"],
        ["", "דרך (ישנה)", ", on the left"],
    ],
)
def test_a_name_keeps_its_own_numbers_and_no_others(runs):
    assert fonts.script_runs("".join(runs)) == runs


def test_markup_beside_another_script_stays_text_and_a_long_cell_splits_over_pages():
    document, hostile = pdf.Document("", "", "a4"), "<b>x</b>&amp; $x^2$"
    document.add(document.table([{"Name": f"{hostile} {'שלום end ' * 900}{'ש' * 300}"}], [1]))
    document.add(document.table([{"Name": "שלום end " * 900, "Other": ""}], [1, 3]))
    words = words_of(document.build())
    assert hostile in words and words.count("end") == 1800


def test_only_whole_street_names_are_put_in_english():
    names, english = (np.resize(x, len(GRID.name)) for x in (["山路", "中山路"], ["Hill Rd", ""]))
    in_print = StreetNames(replace(GRID, name=names, name_en=english))
    assert in_print("山路 & 中山路") == "Hill Rd & 中山路"
