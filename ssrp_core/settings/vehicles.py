"""A district's types of bus, and its other ways of getting a student to school."""

import math
import re
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from functools import partial
from numbers import Real
from typing import Any, TypeVar

from ssrp_core.base.units import MILE_M
from ssrp_core.errors import SettingsError
from ssrp_core.settings.grades import GRADES_PATTERN, in_grades

TAXI = "Taxi or van"
MOST_KINDS = 20
SIZES = {"height_m": 5, "width_m": 4, "length_m": 25, "weight_t": 45}  # the most of each


@dataclass(frozen=True, kw_only=True)
class BusType:
    """`seats` is the most students carried, those in wheelchairs included. `cost` is a day's."""

    name: str
    seats: int
    cost: float
    wheelchairs: int = 0
    count: int | None = None  # without it, as many as are needed
    height_m: float | None = None  # without these, the size of the settings
    width_m: float | None = None
    length_m: float | None = None
    weight_t: float | None = None

    def __post_init__(self) -> None:
        _check_number(self, "seats", 1, 500, whole=True)
        _check_number(self, "cost", 0, 100_000)
        _check_number(self, "wheelchairs", 0, self.seats, whole=True)
        if self.count is not None:
            _check_number(self, "count", 0, 10_000, whole=True)
        for size, most in SIZES.items():
            if getattr(self, size) is not None:
                _check_number(self, size, 1, most)


@dataclass(frozen=True, kw_only=True)
class AlternateMode:
    """Priced for one student and one morning, on the drive from home to school."""

    name: str
    fixed_cost: float = 0.0
    cost_per_mile: float = 0.0
    grades: str | None = None  # such as "6-12"
    only: str | None = None  # a column of the roster and its value, such as "Pass=yes"
    door: bool = False  # whether it may take a student who needs a door pickup
    wheelchair: bool = False

    def __post_init__(self) -> None:
        _check_number(self, "fixed_cost", 0, 10_000)
        _check_number(self, "cost_per_mile", 0, 1000)
        for key, pattern, example in (
            ("grades", GRADES_PATTERN, "6-12"),
            ("only", "[^=]+=.+", "Pass=yes"),
        ):
            value = getattr(self, key)
            if value is not None and not (isinstance(value, str) and re.fullmatch(pattern, value)):
                raise SettingsError(f"{self.name}: {key} is {value!r}. Use text such as {example}.")
        for key in ("door", "wheelchair"):
            if not isinstance(value := getattr(self, key), bool):
                raise SettingsError(f"{self.name}: {key} is {value!r}. Use true or false.")

    def price(self, drive_m: float) -> float:
        """In dollars, for a direct drive this long."""
        return self.fixed_cost + self.cost_per_mile * drive_m / MILE_M

    def takes(
        self, columns: Mapping[str, str], grade: str | None, *, door: bool, wheelchair: bool
    ) -> bool:
        """Whether it is open to a student with these needs and these cells of the roster."""
        if (door and not self.door) or (wheelchair and not self.wheelchair):
            return False
        if self.grades is not None and not in_grades(self.grades, grade):
            return False
        return self.only is None or any(
            _plain(self.only.split("=", 1)) == _plain(list(cell)) for cell in columns.items()
        )


Kind = TypeVar("Kind", BusType, AlternateMode)


def _kinds_from(kind: type[Kind], setting: str, value: Any) -> tuple[Kind, ...]:
    """From these objects, or from the tables that a settings file or a saved plan holds."""
    keys: list[str] = [field.name for field in fields(kind)]
    needed: list[str] = [field.name for field in fields(kind) if field.default is MISSING]
    remedy = f"Each needs: {', '.join(needed)}. It may have: {', '.join(keys[len(needed) :])}."
    if not isinstance(value, list | tuple) or len(value) > MOST_KINDS:
        raise SettingsError(f"{setting} must be a list of at most {MOST_KINDS}. {remedy}")
    kinds: list[Kind] = []
    for number, item in enumerate(value, start=1):
        if isinstance(item, Mapping):
            given: dict[str, Any] = {str(key).replace("-", "_"): cell for key, cell in item.items()}
            odd = [
                *sorted(given.keys() - set(keys)),
                *(f"no {k}" for k in needed if k not in given),
            ]
            if odd:
                raise SettingsError(f"Row {number} of {setting} has {odd[0]}. {remedy}")
            item = kind(**given)
        if not isinstance(item, kind):
            raise SettingsError(f"Row {number} of {setting} is not a table. {remedy}")
        if not isinstance(item.name, str) or item.name.strip() in ("", *(k.name for k in kinds)):
            raise SettingsError(f"Row {number} of {setting} needs a name of its own.")
        kinds.append(item)
    return tuple(kinds)


read_bus_types = partial(_kinds_from, BusType, "the bus types")
read_modes = partial(_kinds_from, AlternateMode, "the alternate modes")


def _check_number(owner: Any, key: str, low: int, high: int, *, whole: bool = False) -> None:
    value = getattr(owner, key)
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not low <= number <= high or (whole and not number.is_integer()):
        noun = "a whole number" if whole else "a number"
        raise SettingsError(f"{owner.name}: {key} is {value!r}. Use {noun} from {low} to {high:,}.")
    object.__setattr__(owner, key, int(number) if whole else number)


def _plain(words: list[str]) -> list[list[str]]:
    return [text.casefold().split() for text in words]
