from dataclasses import replace
from threading import Event

import pytest

from ssrp_core.errors import Cancelled
from ssrp_core.solver.clock import Clock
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
        clock.paused_for(compile_slowly, "Compiling")
    compiled.set()
