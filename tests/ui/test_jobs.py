import time
from dataclasses import replace
from threading import Event
from types import SimpleNamespace

import pytest

from ssrp_core.errors import Cancelled
from ssrp_core.planning.planner import Planner
from ssrp_core.routing import clock as clock_module
from ssrp_core.routing.clock import Clock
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


def test_a_cancelled_job_does_not_wait_for_the_compiler():
    clock, compiled = Clock(), Event()

    def compile_slowly():
        clock.cancel.set()
        compiled.wait(60)

    with pytest.raises(Cancelled):
        clock.pause_for(compile_slowly, "Compiling")
    compiled.set()


def test_time_spent_showing_a_draft_is_not_solving_time(monkeypatch):
    drafts = []  # showing each seems to take a day
    later = SimpleNamespace(monotonic=lambda: time.monotonic() + 86_400 * len(drafts))
    monkeypatch.setattr(clock_module, "time", later)
    settings = replace(quick(), capacity=6, time_limit_s=3600)
    plan = Planner().plan(roster_of(scattered(0, 20)), GRID, settings, on_draft=drafts.append)
    assert drafts and plan.evidence.status == "optimal"
    assert plan.evidence.search.iterations > 0 and sum(plan.evidence.step_seconds.values()) < 86_400
