"""One visitor's data, settings and plan. Nothing here is shared between visitors."""

from dataclasses import dataclass, field, replace
from functools import cache
from threading import Lock

import streamlit as st

from ssrp_core import Plan, Roster, Settings, load_streets, read_roster
from ssrp_core.files import sample_file
from ssrp_core.planner import Planner
from ssrp_core.streets.network import Streets
from ssrp_ui.jobs import Job

_SAMPLE_LOCK = Lock()
_DISPLAY_ONLY = ("units", "bell", "school_days")


@dataclass(eq=False)
class Workspace:
    roster: Roster
    streets: Streets
    school: str
    source: str | None = None  # the roster's file; None for the sample
    settings: Settings = field(default_factory=Settings)
    job: Job[Plan] | None = None
    _last: Plan | None = None
    _asked: object = None
    _planner: Planner = field(default_factory=Planner)
    _turn: Lock = field(default_factory=Lock)

    def load(self, roster: Roster, streets: Streets, source: str | None) -> None:
        self.roster, self.streets, self.source = roster, streets, source
        self.school = roster.schools[0].name
        if self.job is not None:
            self.job.cancel.set()
        self.job = self._last = None

    def solve(self) -> Job[Plan]:
        """The job for the present inputs. A job for earlier inputs is cancelled."""
        roster, streets, settings, school = self.roster, self.streets, self.settings, self.school
        asked = roster, streets, school, _displayed_as(settings, Settings())
        if self.job is not None and asked == self._asked:
            return self.job

        def work(job: Job[Plan]) -> None:
            job.publish(
                self._planner.plan(
                    roster,
                    streets,
                    settings,
                    school=school,
                    cancel=job.cancel,
                    progress=job.say,
                    on_draft=job.publish,
                )
            )

        if self.job is not None:
            self.job.cancel.set()
            self._last = self.job.result or self._last
        self._asked, self.job = asked, Job(work, self._turn)
        return self.job

    @property
    def plan(self) -> Plan | None:
        """The newest plan, which may be for earlier settings while a job runs."""
        plan = (self.job and self.job.result) or self._last
        return plan and replace(plan, settings=_displayed_as(plan.settings, self.settings))


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        roster, streets = sample()
        st.session_state["workspace"] = Workspace(roster, streets, roster.schools[0].name)
    current: Workspace = st.session_state["workspace"]
    return current


def sample() -> tuple[Roster, Streets]:
    """Simulated and frozen, so every visitor may share it."""
    with _SAMPLE_LOCK:
        return _read_sample()


@cache
def _read_sample() -> tuple[Roster, Streets]:
    return read_roster(sample_file("students.csv")), load_streets(sample_file("roads.graphml.gz"))


def _displayed_as(settings: Settings, other: Settings) -> Settings:
    return replace(settings, **{name: getattr(other, name) for name in _DISPLAY_ONLY})
