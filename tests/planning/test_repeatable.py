"""The same question gets the same answer."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

from ssrp_core import Settings, plan_school, read_plan
from ssrp_ui.workspace import first_plan, sample
from tests.town import GRID, faults, plan_of, roster_of, scattered

ON_CORES = (
    "import os, sys; os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])]);"
    "from ssrp_ui.launcher import main; sys.exit(main(sys.argv[2:]))"
)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="cores can be withheld on Linux")
def test_the_default_solve_gives_one_plan_on_one_core_and_on_two(tmp_path):
    plan_of(scattered(0, 3))  # compiles into the cache
    for cores in "12":
        given = "solve", "--school", "Sample North Primary", "--out", tmp_path / f"{cores}.json"
        subprocess.run([sys.executable, "-c", ON_CORES, cores, *given], check=True)
    one, two = (read_plan(tmp_path / f"{cores}.json") for cores in "12")
    assert one == two and one.evidence.search.iterations > 10_000 and not one.evidence.cut_short


def test_workers_change_no_plan():
    one, three = (plan_of(scattered(1, 60), capacity=9, workers=n) for n in (1, 3))
    assert (one.routes, one.students) == (three.routes, three.students)


def test_a_plan_says_whether_the_time_limit_cut_it_short():
    def summary(limit_s):
        settings = Settings(time_limit_s=limit_s, iterations=50)
        return plan_school(roster_of(scattered(1, 30)), GRID, settings).summary()

    assert "time limit cut" in summary(0) and "time limit cut" not in summary(3600)


def test_a_plan_says_when_no_plan_has_fewer_buses():
    assert "No plan has fewer buses" in plan_of(scattered(1, 30), capacity=16).summary()


def test_the_ready_plan_of_the_sample_is_true_and_of_the_default_settings():
    """If this fails, run sample_data/make_first_plan.py."""
    (roster, streets), plan = sample(), first_plan()
    school = roster.schools[0]
    assert faults(plan, streets, roster.students_of(school), school) == []
    assert plan.settings == Settings() and plan.evidence.bus_bound == len(plan.routes)
    assert faults(replace(plan, routes=plan.routes[1:]), streets)
