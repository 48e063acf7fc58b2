import time
from dataclasses import replace
from threading import Event
from types import SimpleNamespace

from ssrp_core import plan_school
from ssrp_core.planning.planner import Planner
from ssrp_core.routing import clock as clock_module
from ssrp_ui.jobs import FAULT, Job
from ssrp_ui.workspace import Workspace
from tests.town import GRID, quick, roster_of, scattered


def test_a_new_setting_cancels_the_job_and_a_change_of_units_does_not():
    space = Workspace(roster_of(scattered(0, 20)), GRID, "Elm", settings=quick())
    first = space.solve()
    space.settings = replace(space.settings, capacity=9)
    second = space.solve()
    space.settings = replace(space.settings, units="km")
    assert first.cancel.is_set() and space.solve() is second
    assert second.done.wait(300)
    assert (space.plan.settings.capacity, space.plan.settings.units) == (9, "km")


def test_a_fault_in_a_job_becomes_a_plain_message():
    job = Job(lambda _: 1 / 0)
    assert job.done.wait(60) and job.error == FAULT


def test_a_job_that_cannot_use_its_input_says_why():
    job = Job(lambda _: roster_of([]).school("Oak"))
    assert job.done.wait(60) and "no school called 'Oak'" in job.error


def test_a_cancelled_job_does_not_wait_for_the_compiler(monkeypatch):
    compiling, released, compiled = Event(), Event(), Event()

    def compile_slowly():
        compiling.set()
        released.wait(20)
        compiled.set()

    monkeypatch.setattr("ssrp_core.routing.solve.warm_up_search", compile_slowly)
    roster = roster_of(scattered(0, 5))
    job = Job(lambda job: job.publish(Planner().plan(roster, GRID, quick(), cancel=job.cancel)))
    assert compiling.wait(300)
    job.cancel.set()
    assert job.done.wait(300) and not compiled.is_set()
    released.set()
    assert job.result is None and job.error is None


def test_searching_longer_keeps_the_plan_on_screen_and_never_raises_its_cost(monkeypatch):
    roster, settings = roster_of(scattered(0, 30)), quick(capacity=12)
    good = plan_school(roster, GRID, settings)
    assert good.cost.total < good.evidence.search.start_cost  # so a fresh start would be dearer
    space = Workspace(roster, GRID, "Elm")
    space.adopt(good, settings)
    shown, publish = [], Job.publish
    monkeypatch.setattr(Job, "publish", lambda job, plan: (shown.append(plan), publish(job, plan)))
    monkeypatch.setattr("ssrp_ui.workspace.LONGER_S", 1)
    space.search_longer()
    assert space.plan is not None
    assert space.solve().done.wait(300) and space.job.error is None
    assert shown[0] == good and space.plan.settings.seed != good.settings.seed
    assert all(plan.cost.total <= good.cost.total + 1e-4 for plan in shown)


def test_time_spent_showing_a_draft_is_not_solving_time(monkeypatch):
    drafts = []  # showing each seems to take a day
    later = SimpleNamespace(monotonic=lambda: time.monotonic() + 86_400 * len(drafts))
    monkeypatch.setattr(clock_module, "time", later)
    settings = replace(quick(), capacity=6, time_limit_s=3600)
    plan = Planner().plan(roster_of(scattered(0, 20)), GRID, settings, on_draft=drafts.append)
    assert drafts and plan.evidence.status == "optimal"
    assert plan.evidence.search.iterations > 0 and sum(plan.evidence.step_seconds.values()) < 86_400
