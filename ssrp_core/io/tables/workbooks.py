"""XLSX, XLS and ODS workbooks."""

import io
import re
import zipfile
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ssrp_core.base.limits import MB, check_extent
from ssrp_core.io.tables.sheet import Sheet, cell_text

_FILLED_CELL = re.compile(rb'r="([A-Z]+)(\d+)"[^>/]*>')
_ZERO_PADDED = re.compile(r"0{2,}")


def read_workbook(name: str, data: bytes, archive: zipfile.ZipFile | None) -> list[Sheet]:
    """The visible sheets. calamine allocates a sheet's whole extent, so that is checked first."""
    members = archive.namelist() if archive else []
    for member in members:
        if archive and member == "content.xml":
            _check_ods(name, archive)
        elif archive and re.fullmatch(r"xl/worksheets/[^/]+", member):
            _check_xlsx(name, archive, member)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for details in book.sheets_metadata:
        if details.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(details.name)
            check_extent(name, sheet.total_height + 1, sheet.total_width + 1)
            cells = sheet.to_python(skip_empty_area=False)
            sheets.append(Sheet(name, details.name, [list(map(cell_text, row)) for row in cells]))
    styles = archive.read("xl/styles.xml") if archive and "xl/styles.xml" in members else b""
    if re.search(rb'Code="00+"', styles):
        _restore_leading_zeros(data, sheets)
    return sheets


def _check_xlsx(name: str, archive: zipfile.ZipFile, member: str) -> None:
    rows, columns, tail = 0, 0, b""
    with archive.open(member) as stream:
        while chunk := stream.read(4 * MB):
            if cells := _FILLED_CELL.findall(tail + chunk):
                letters, numbers = zip(*cells, strict=True)
                widest = max(set(letters), key=lambda column: (len(column), column))
                width = sum((letter - 64) * 26**place for place, letter in enumerate(widest[::-1]))
                rows, columns = max(rows, *map(int, set(numbers))), max(columns, width)
                check_extent(name, rows, columns)
            tail = chunk[-200:]


def _check_ods(name: str, archive: zipfile.ZipFile) -> None:
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "table:table":
            row = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                check_extent(name, row, column)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)


def _restore_leading_zeros(data: bytes, sheets: list[Sheet]) -> None:
    """An id may be a number that only its cell's format pads with zeros; calamine drops formats."""
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in sheets:
        cells = book[sheet.name].iter_rows(min_row=1, min_col=1, max_row=len(sheet.rows))
        for texts, row in zip(sheet.rows, cells, strict=False):
            for index, cell in enumerate(row[: len(texts)]):
                if texts[index].isdecimal() and _ZERO_PADDED.fullmatch(cell.number_format or ""):
                    texts[index] = texts[index].zfill(len(cell.number_format))
