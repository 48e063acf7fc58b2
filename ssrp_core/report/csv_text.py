"""CSV that a spreadsheet opens with its accents, and without running any of it."""

import csv
import io
from collections.abc import Sequence

from ssrp_core.report.figures import Rows

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")  # noqa: RUF001


def csv_bytes(rows: Rows, headers: Sequence[str] = (), *, mark: bool = True) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    headers = headers or list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, headers))
    writer.writerows([_inert(row.get(header)) for header in headers] for row in rows)
    return text.getvalue().encode("utf-8-sig" if mark else "utf-8")


def _inert(value: object) -> object:
    text = value if isinstance(value, str) else ""
    active = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{value}" if active else value
