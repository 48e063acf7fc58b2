"""Tables as an XLSX file, in which no text is taken for a formula. It is for staff."""

import datetime
import io
import re
from collections.abc import Collection, Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from ssrp_core.report.figures import Rows
from ssrp_core.report.public import STAFF

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CLOCK_FACE = re.compile(r"([01]\d|2[0-3]):[0-5]\d")


def xlsx_bytes(sheets: Mapping[str, Rows], times: Collection[str]) -> bytes:
    """A sheet for each table. In the columns named in `times`, HH:MM becomes a time of day."""
    book, data = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows or [{name: "None"}], times)
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, rows: Rows, times: Collection[str]) -> None:
    sheet.freeze_panes, sheet.oddFooter.left.text = "A2", STAFF
    headers = list(dict.fromkeys(key for row in rows for key in row))
    top = [_text(sheet, header) for header in headers]
    for column, (header, cell) in enumerate(zip(headers, top, strict=True), start=1):
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", "EEF1F4")
        widest = max(len(header), *(len(str(row.get(header) or "")) for row in rows))
        sheet.column_dimensions[get_column_letter(column)].width = min(60, 3 + widest)
    sheet.append(top)
    for row in rows:
        sheet.append([_cell(sheet, row.get(header), timed=header in times) for header in headers])


def _cell(sheet: Any, value: Any, *, timed: bool) -> Any:
    if not isinstance(value, str):
        return value
    if not (timed and _CLOCK_FACE.fullmatch(value)):
        return _text(sheet, value)
    cell = WriteOnlyCell(sheet, datetime.time.fromisoformat(value))
    cell.number_format = "hh:mm"
    return cell


def _text(sheet: Any, words: str) -> Any:
    cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("", words))
    cell.data_type = "s"  # openpyxl would take a leading "=" for a formula
    return cell
