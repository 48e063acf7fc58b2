"""One visitor's data, settings and plan. Nothing here is shared between visitors."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, count
from threading import Lock
from typing import NamedTuple

import streamlit as st

from ssrp_core import Plan, Roster, Settings, load_streets, read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.io.project_file import Project
from ssrp_core.model.assignment import Locks
from ssrp_core.model.findings import finding
from ssrp_core.planning.planner import Planner
from ssrp_core.planning.pose import Held
from ssrp_core.settings.service import Display
from ssrp_core.streets.network import Streets
from ssrp_core.streets.roads import hours_of
from ssrp_core.studies.district import SchoolResult, plan_district
from ssrp_core.studies.sweep import Axes, Point
from ssrp_ui import tab
from ssrp_ui.importing.draft import Draft
from ssrp_ui.jobs import Job

CURRENT = "The current plan"
LONGER_S = 30
_MOST_UNDOS = 50
_DRAWING_S, _FIRST_DRAWING_S = 1.0, 3.0


class Moment(NamedTuple):
    """What Undo goes back to."""

    plan: Plan
    settings: Settings
    locks: Locks


class SweepRun(NamedTuple):
    title: str
    settings: Settings
    axes: Axes
    job: Job[list[Point]]


class DistrictRun(NamedTuple):
    settings: Settings
    job: Job[list[SchoolResult]]


@dataclass(eq=False)
class Workspace:
    roster: Roster
    streets: Streets
    school: str
    source: str | None = None  # the roster's file; None for the sample
    settings: Settings = field(default_factory=Settings)
    scenarios: dict[str, Plan] = field(default_factory=dict)
    locks: Locks = field(default_factory=Locks)
    past: list[Moment] = field(default_factory=list)
    future: list[Moment] = field(default_factory=list)
    draft: Draft | None = None
    streets_job: Job[Streets] | None = None  # an old project's map, being loaded again
    sweep: SweepRun | None = None
    district: DistrictRun | None = None
    job: Job[Plan] | None = None
    _last: Plan | None = None
    _asked: object = None
    _shown_for: Settings = field(
        default_factory=Settings
    )  # the sidebar, when the plan was asked for
    _planner: Planner = field(default_factory=Planner)
    _turn: Lock = field(default_factory=Lock)

    def load(self, roster: Roster, streets: Streets, source: str | None) -> None:
        self.roster, self.streets, self.source = roster, streets, source
        self.school = next((s for s in roster.schools if s.lat is not None), roster.schools[0]).name
        for job in (self.job, self.sweep and self.sweep.job, self.district and self.district.job):
            if job:
                job.cancel.set()
        self.job = self._last = self.sweep = self.district = self.streets_job = None
        self.locks, self.past, self.future = Locks(), [], []

    def map_notes(self) -> list[str]:
        """What the streets of an old project lack. The plan saved with them does not say so."""
        is_old = self.settings.realistic and not str(self.streets.source)
        return [str(finding("old_map"))] * is_old

    def replace_streets(self, streets: Streets) -> None:
        """Plan afresh. The plan on the old streets, with any edits, becomes a scenario."""
        school = self.school
        if (plan := self.plan) is not None:
            self.keep("On the old map", plan)
        self.load(self.roster, streets, self.source)
        self.school = school

    def project(self) -> Project:
        current = self.job is not None and self.job.result and self._asked == self._inputs()
        return Project(
            roster=self.roster,
            streets=self.streets,
            settings=self.settings,
            school=self.school,
            source=self.source,
            plan=self.plan if current else None,
            scenarios=dict(self.scenarios),
            locks=self.locks if current else Locks(),
        )

    def open(self, project: Project) -> None:
        self.load(project.roster, project.streets, project.source)
        self.school, self.settings, self.draft = project.school, project.settings, None
        self.scenarios = dict(project.scenarios)
        if project.plan is not None:
            self.adopt(project.plan, project.settings)
        self.locks = project.locks

    def keep(self, name: str, plan: Plan) -> None:
        """A name that is taken gets a number, so that no scenario is lost."""
        names = chain([name], (f"{name} ({number})" for number in count(2)))
        self.scenarios[next(n for n in names if n not in (*self.scenarios, CURRENT))] = plan

    def forget(self, name: str) -> None:
        self.scenarios.pop(name, None)

    def adopt(self, plan: Plan, settings: Settings) -> None:
        """Show a finished plan, with the settings that it stands for."""
        if self.job is not None:
            self.job.cancel.set()
        self.school, self.settings, self._shown_for = plan.school.name, settings, settings
        self._asked, self.job = self._inputs(), Job(lambda job: job.publish(plan))
        self.job.done.wait()

    def show_edit(self, plan: Plan) -> None:
        self._remember()
        self.adopt(plan, self.settings)

    def replace_plan(self, plan: Plan, settings: Settings) -> None:
        """Show a plan from elsewhere, to which the locks do not refer."""
        self._remember()
        self.locks = Locks()
        self.adopt(plan, settings)

    def optimise_again(self) -> None:
        self._remember()
        self.job = self._start(self.settings, None)

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[Moment], target: list[Moment]) -> None:
        if source:
            target += self._now()
            plan, settings, self.locks = source.pop()
            self.adopt(plan, settings)

    def _remember(self) -> None:
        self.past, self.future = [*self.past, *self._now()][-_MOST_UNDOS:], []

    def _now(self) -> list[Moment]:
        return [Moment(plan, self._shown_for, self.locks)] if (plan := self.plan) else []

    def plan_district(self) -> None:
        roster, streets, settings = self.roster, self.streets, self.settings
        earlier = {r.digest: r.plan for r in (self.district and self.district.job.result) or ()}

        def work(job: Job[list[SchoolResult]]) -> None:
            job.give_way(0)
            results: list[SchoolResult] = []
            for result in plan_district(
                roster,
                streets,
                settings,
                earlier=lambda _, digest: earlier.get(digest),
                cancel=job.cancel,
            ):
                results = [*results, result]
                job.say(f"Planned {len(results)} of {len(roster.schools)}")
                job.publish(results, at_most_every_s=3)

        if self.district is not None:
            self.district.job.cancel.set()
        self.district = DistrictRun(settings, Job(work))

    def _inputs(self) -> object:
        hours = hours_of(self.streets, self.roster.school(self.school), self.settings)
        return (
            self.roster,
            self.streets,
            self.school,
            hours,
            _displayed_as(self.settings, Settings()),
        )

    def solve(self) -> Job[Plan]:
        """The job for the present inputs. A job for earlier inputs is cancelled."""
        if self.job is None or self._inputs() != self._asked:
            if (plan := self.plan) and (
                self.locks or plan.evidence.status in ("edited", "updated")
            ):
                self._remember()  # a slider must not be the end of the planner's own work
            if plan and plan.school.name != self.school:
                self.locks = Locks()
            self._shown_for = self.settings
            self._asked, self.job = self._inputs(), self._start(self.settings, None)
        return self.job

    def search_longer(self) -> None:
        """Go on from the plan on screen, with a new seed and more time."""
        if (plan := self.plan) is not None:
            self._remember()
            seed = (plan.settings.seed + 1) % 2**31
            longer = replace(self.settings, time_limit_s=LONGER_S, iterations=None, seed=seed)
            self.job = self._start(longer, plan)

    def _start(self, settings: Settings, start: Plan | None) -> Job[Plan]:
        roster, streets, school = self.roster, self.streets, self.school

        drawing_s = _DRAWING_S if self.job else _FIRST_DRAWING_S

        held = Held.by_locks(self.plan, self.locks) if self.locks and self.plan else None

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
                    held=held,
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
    """This tab's. Call it once in a page's run."""
    if "set-up" not in st.session_state:  # a new server runs a linked page without app.py
        st.switch_page("app.py")
    tab.restore("workspace", lambda: Workspace(*sample(), sample()[0].schools[0].name))
    current: Workspace = st.session_state["workspace"]
    return current


@cache
def sample() -> tuple[Roster, Streets]:
    """Simulated and frozen, so every visitor may share it."""
    return read_roster(sample_file("students.csv")), load_streets(sample_file("roads.graphml.gz"))


def _displayed_as(settings: Settings, other: Settings) -> Settings:
    return replace(settings, **vars(other.only(Display)))
