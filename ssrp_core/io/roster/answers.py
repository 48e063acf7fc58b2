"""What a planner has said about a roster's columns, and keeping it for the next such file."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ssrp_core.base.files import cache_folder, write_whole
from ssrp_core.errors import InputError, SettingsError
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.tables.header import header_row
from ssrp_core.io.tables.sheet import Sheet
from ssrp_core.io.tables.words import key_of

WALK_UNITS = "mi", "km", "m", "ft", "yd"
_TOP_ROWS = 100


@dataclass(frozen=True, kw_only=True)
class Answers:
    """`columns` gives the header for a role, or "" for none. `unused` headers need no question."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    projection: str | None = None
    walk_unit: str | None = None

    def __post_init__(self) -> None:
        if self.walk_unit not in (None, *WALK_UNITS):
            raise SettingsError(f"walk-unit is {self.walk_unit!r}. Use {' or '.join(WALK_UNITS)}.")

    @classmethod
    def read(cls, given: Any) -> "Answers":
        """From the table `roster` of a settings file."""
        try:
            named = {str(key).replace("-", "_"): value for key, value in dict(given).items()}
            return TypeAdapter(cls).validate_python(named)
        except (ValidationError, TypeError, ValueError) as error:
            at = error.errors()[0]["loc"] if isinstance(error, ValidationError) else ()
            raise SettingsError(
                f"{'.'.join(map(str, ('roster', *at)))} cannot be used. Under [roster], give "
                "sheet, projection, walk-unit, a list of unused headers, and a table of columns."
            ) from error

    def over(self, other: "Answers") -> "Answers":
        """These answers, and the other's where these have none."""
        spoken = {*self.columns.values(), *self.unused} - {""}
        kept = {role: header for role, header in other.columns.items() if header not in spoken}
        return Answers(
            sheet=self.sheet or other.sheet,
            columns={**kept, **self.columns},
            unused=(*(header for header in other.unused if header not in spoken), *self.unused),
            projection=self.projection or other.projection,
            walk_unit=self.walk_unit or other.walk_unit,
        )

    def as_toml(self) -> str:
        """For a settings file."""

        def lines(values: Mapping[str, Any]) -> str:
            return "".join(
                f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in values.items()
            )

        plain = {key.replace("_", "-"): value for key, value in asdict(self).items() if value}
        plain.pop("columns", None)
        return f"[roster]\n{lines(plain)}\n[roster.columns]\n{lines(self.columns)}"


def remember(sheets: Sequence[Sheet], answers: Answers) -> None:
    """Only headers are kept, and no cell. Answers that are all empty are forgotten."""
    chosen = (s for s in sheets if answers.sheet in (None, s.name))
    with suppress(OSError, InputError):  # the answers still hold for this file
        for path in filter(None, map(_file, chosen)):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, json.dumps(asdict(answers)).encode())
            if answers == Answers():
                path.unlink()


def remembered(sheets: Sequence[Sheet]) -> Answers:
    """What was said about a file with the same headers, even if its sheet has a new name."""
    found: dict[str, Answers] = {}
    for sheet in sheets:
        with suppress(OSError, ValueError, InputError):
            if path := _file(sheet):
                answers = Answers.read(json.loads(path.read_bytes()))
                found |= {sheet.name: answers} if _has_headers(sheet, answers) else {}
    for name, answers in found.items():
        if answers.sheet in (None, name):
            return answers
    if len(found) == 1:
        return replace(*found.values(), sheet=next(iter(found)))
    return replace(next(iter(found.values()), Answers()), sheet=None)


def _has_headers(sheet: Sheet, answers: Answers) -> bool:
    """Answers are kept for every sheet, and another file may have the same cover sheet."""
    named = [header for header in (*answers.columns.values(), *answers.unused) if header]
    cells = {key_of(cell) for row in sheet.rows[:_TOP_ROWS] for cell in row if cell}
    return cells.issuperset(map(key_of, named))


def _file(sheet: Sheet) -> Path | None:
    """A sheet with no header could be any file, so nothing is kept for it."""
    if (top := header_row(sheet, ROSTER_ROLES, {})) is None:
        return None
    headers = json.dumps(sorted(map(key_of, filter(None, sheet.rows[top]))))
    return cache_folder() / "columns" / f"{hashlib.sha256(headers.encode()).hexdigest()[:24]}.json"
