"""CSV and TSV, as people save them."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from ssrp_core.base.limits import MOST_CELLS, MOST_ROWS, check_extent, too_many_students
from ssrp_core.model.findings import Finding, finding

_DELIMITERS = "\t;|,"  # of two that fit equally, the earlier: commas may be decimal
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MOST_LINES_IN_A_CELL = 20
_ACCENTED = re.compile(r"[^\x00-\x7f\ufffd]")


def decode(data: bytes) -> tuple[str, tuple[Finding, ...]]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\0\x1a"), ()
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise
    mostly = data.decode("utf-8-sig", "replace")
    if len(_ACCENTED.findall(mostly)) > mostly.count("\ufffd"):
        return mostly, (finding("not_utf8"),)
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), (
        finding("windows_1252"),
    )


def read_delimited(name: str, text: str) -> list[list[str]]:
    """Rows of cells, with the delimiter that fits best. A stray quote spoils one row at most."""
    stream = io.StringIO(text.replace("\r\r\n", "\n").replace("\0", "").rstrip(), newline=None)
    lines = list(islice(stream, MOST_ROWS + 1))
    # Spreadsheets often end a file with a great many rows of bare delimiters.
    if any(line.strip(_DELIMITERS + ' "\n') for line in stream):
        raise too_many_students(name)
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)):
        delimiter, lines = declared[1], lines[1:]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fit(lines, mark))
    if (marks := sum(line.count(delimiter) for line in lines)) > MOST_CELLS:
        check_extent(name, len(lines), marks // len(lines) + 1)

    rows: list[list[str]] = []
    at = 0
    while at < len(lines):
        cells, used = _record(lines, at, delimiter)
        rows.append([cell.strip() for cell in cells])
        at += used
    return rows


def _fit(lines: list[str], delimiter: str) -> int:
    """How many of the first lines this delimiter cuts into the same number of cells."""
    sample = islice((re.sub(r'"[^"]*"', "", line[:10_000]) for line in lines if line.strip()), 200)
    counts = Counter(line.count(delimiter) for line in sample)
    return max((lines for count, lines in counts.items() if count), default=0)


def _record(lines: list[str], at: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of the record that starts on this line, and how many lines it takes."""
    line = lines[at]
    if '"' not in line:
        return line.split(delimiter), 1
    following = lines[at : at + _MOST_LINES_IN_A_CELL]
    reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
        # Two stray quotes on different lines would swallow the whole rows between them.
        swallowed = reader.line_num > 1 and all(
            taken.count(delimiter) >= len(cells) - 1 > 0 for taken in following[: reader.line_num]
        )
        if not swallowed:
            return cells, reader.line_num
    except csv.Error:
        pass
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)), 1
    return [cell.strip().strip('"') for cell in line.split(delimiter)], 1
