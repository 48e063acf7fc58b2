"""Remember each step's latest result, so that a changed setting redoes only what it affects."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

Result = TypeVar("Result")


class Memo:
    """One result for each named step. It belongs to one planner, and is never shared."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[object, Any]] = {}

    def get(self, step: str, inputs: object, compute: Callable[[], Result]) -> Result:
        """The step's last result if its inputs are equal to the last, or else `compute()`."""
        if step not in self._latest or self._latest[step][0] != inputs:
            self._latest.pop(step, None)  # free the old result before making the new one
            self._latest[step] = inputs, compute()
        return cast(Result, self._latest[step][1])

    def call(self, make: Callable[..., Result], *inputs: object) -> Result:
        """A step that is keyed on all that it is given, so that no input can be forgotten."""
        return self.get(make.__name__, inputs, lambda: make(*inputs))
