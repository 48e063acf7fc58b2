"""What a visitor has of one half of the day: its plan, locks and history."""

from dataclasses import dataclass, field, fields
from typing import NamedTuple

from ssrp_core import Plan, Settings
from ssrp_core.model.assignment import Locks
from ssrp_ui.jobs import Job

MOST_UNDOS = 50


class Moment(NamedTuple):
    """What Undo goes back to."""

    plan: Plan
    settings: Settings
    locks: Locks


@dataclass(eq=False, kw_only=True)
class HalfWork:
    """Nothing here passes from a morning to an afternoon, or back."""

    locks: Locks = field(default_factory=Locks)
    past: list[Moment] = field(default_factory=list)
    future: list[Moment] = field(default_factory=list)
    close_to: Plan | None = None  # the running plan, while new ones are to keep close to it
    job: Job[Plan] | None = None
    _last: Plan | None = None
    _asked: object = None
    _shown_for: Settings = field(default_factory=Settings)  # when the plan was asked for

    @property
    def newest(self) -> Plan | None:
        """It may be for earlier settings while a job runs."""
        return (self.job and self.job.result) or self._last

    def exchange(self, other: "HalfWork") -> None:
        """Take the other's work, and leave this one's there."""
        for name in (each.name for each in fields(HalfWork)):
            vars(self)[name], vars(other)[name] = vars(other)[name], vars(self)[name]

    def clear(self) -> None:
        """For a new roster, which may still be kept close to the running plan."""
        if self.job is not None:
            self.job.cancel.set()
        self.exchange(HalfWork(close_to=self.close_to))

    def _remember(self) -> None:
        self.past, self.future = [*self.past, *self._now()][-MOST_UNDOS:], []

    def _now(self) -> list[Moment]:
        return [Moment(plan, self._shown_for, self.locks)] if (plan := self.newest) else []
