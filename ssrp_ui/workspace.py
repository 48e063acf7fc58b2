"""One visitor's data, settings and plan. Nothing here is shared between visitors."""

from dataclasses import dataclass, field, replace
from functools import cache
from threading import Lock

import streamlit as st

from ssrp_core import Plan, Roster, Settings, load_streets, read_roster
from ssrp_core.files import sample_file
from ssrp_core.planner import Planner
from ssrp_core.streets.network import Streets
from ssrp_ui.importing.draft import Draft
from ssrp_ui.jobs import Job

LONGER_S = 30
_DRAWING_S, _FIRST_DRAWING_S = 1.0, 3.0
_DISPLAY_ONLY = ("units", "bell", "school_days")


@dataclass(eq=False)
class Workspace:
    roster: Roster
    streets: Streets
    school: str
    source: str | None = None  # the roster's file; None for the sample
    settings: Settings = field(default_factory=Settings)
    draft: Draft | None = None
    job: Job[Plan] | None = None
    _last: Plan | None = None
    _asked: object = None
    _planner: Planner = field(default_factory=Planner)
    _turn: Lock = field(default_factory=Lock)

    def load(self, roster: Roster, streets: Streets, source: str | None) -> None:
        self.roster, self.streets, self.source = roster, streets, source
        self.school = next((s for s in roster.schools if s.lat is not None), roster.schools[0]).name
        if self.job is not None:
            self.job.cancel.set()
        self.job = self._last = None

    def solve(self) -> Job[Plan]:
        """The job for the present inputs. A job for earlier inputs is cancelled."""
        asked = self.roster, self.streets, self.school, _displayed_as(self.settings, Settings())
        if self.job is None or asked != self._asked:
            self._asked, self.job = asked, self._start(self.settings, None)
        return self.job

    def search_longer(self) -> None:
        """Go on from the plan on screen, with a new seed and more time."""
        if (plan := self.plan) is not None:
            seed = (plan.settings.seed + 1) % 2**31
            longer = replace(self.settings, time_limit_s=LONGER_S, iterations=None, seed=seed)
            self.job = self._start(longer, plan)

    def _start(self, settings: Settings, start: Plan | None) -> Job[Plan]:
        roster, streets, school = self.roster, self.streets, self.school

        drawing_s = _DRAWING_S if self.job else _FIRST_DRAWING_S

        def work(job: Job[Plan]) -> None:
            def show(draft: Plan) -> None:
                first = job.result is None
                job.publish(draft)
                if first:
                    job.give_way(drawing_s)

            if start is not None:
                job.publish(start)
            job.publish(
                self._planner.plan(
                    roster,
                    streets,
                    settings,
                    school=school,
                    start=start,
                    cancel=job.cancel,
                    progress=job.say,
                    on_draft=show,
                )
            )

        if self.job is not None:
            self.job.cancel.set()
            self._last = self.job.result or self._last
        return Job(work, self._turn)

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


@cache
def sample() -> tuple[Roster, Streets]:
    """Simulated and frozen, so every visitor may share it."""
    return read_roster(sample_file("students.csv")), load_streets(sample_file("roads.graphml.gz"))


def _displayed_as(settings: Settings, other: Settings) -> Settings:
    return replace(settings, **{name: getattr(other, name) for name in _DISPLAY_ONLY})
