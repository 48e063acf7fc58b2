from dataclasses import replace
from pathlib import Path

import pytest

from ssrp_core import Settings, load_streets, plan_school, read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.report.comparison import families_to_tell
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.keep_close import update_plan
from tests.town import GRID, at, plan_of, roster_of, scattered, student


def places(plan):
    return {i: (r.name, s.lat, s.lon) for r in plan.routes for s in r.stops for i in s.students}


def test_five_new_students_in_the_sample_change_no_other_stop_or_bus():
    roster, streets = (
        read_roster(sample_file("students.csv")),
        load_streets(sample_file("roads.graphml.gz")),
    )
    own = roster.of_school(roster.schools[0])
    old = plan_school(replace(own, students=own.students[:-5]), streets, Settings(iterations=1500))
    new = update_plan(old, own, streets, old.settings)
    assert len(places(new)) == 200 and places(old).items() <= places(new).items()
    assert len(new.routes) == len(old.routes)


def test_changes_by_hand():
    first, leaver, last = (
        student("a", 6, 0, door=True),
        student("b", 4, 0, door=True),
        student("c", 2, 0, door=True),
    )
    old = plan_of([first, leaver, last], bell="08:00", dwell_stop_s=120)
    new = update_plan(old, roster_of([first, last, student("d", 2, 1)]), GRID, old.settings)
    assert [stop.students for stop in new.routes[0].stops] == [("a",), ("c", "d")]
    assert {row["Student"]: row["Change"] for row in families_to_tell(old, new)} == {
        "a": "New time",
        "b": "Left",
        "d": "New student",
    }


@pytest.mark.parametrize("seed", range(20))
def test_random_comings_and_goings_verify_and_move_only_families_that_changed(seed):
    everyone = scattered(seed, 45)
    before, after = everyone[:32], everyone[8:]
    old = plan_of(
        before,
        capacity=9,
        max_ride_s=500,
        iterations=200,
        max_buses=[None, 4][seed % 2],
        alternate_cost_per_mile=[None, None, 25.0][seed % 3],
    )
    new = update_plan(old, roster_of(after), GRID, old.settings)
    changed = {(s.lat, s.lon) for s in (*everyone[:8], *everyone[32:])}
    steady = [s.id for s in everyone[8:32] if (s.lat, s.lon) not in changed and s.id in places(old)]
    assert steady and all(places(new)[key] == places(old)[key] for key in steady)
    assert seed % 2 or not new.by_mode("unserved")


def test_the_command_keeps_the_plans_settings_and_lists_the_families(ssrp, town_files):
    assert (
        ssrp("solve", *town_files, "--capacity", 8, "--iterations", 100, "--out", "old.json")[0]
        == 0
    )
    with town_files[0].open("a") as file:
        file.write("late,40.005,-74.99,Elm,,\n")
    code, errors = ssrp(
        "update", *town_files, "--plan", "old.json", "--changes", "c.csv", "--out", "new.json"
    )
    assert (
        code == 0
        and "New student: student late" in errors
        and "late" in Path("c.csv").read_text("utf-8-sig")
    )
    assert '"capacity": 8' in Path("new.json").read_text("utf-8")


def test_a_door_pickup_follows_a_family_that_has_moved():
    old = plan_of([student("a", 6, 0.05, door=True)])
    new = update_plan(old, roster_of([student("a", 6.5, 2.05, door=True)]), GRID, old.settings)
    assert places(new)["a"][1:] == pytest.approx(at(6.5, 2), abs=2e-5) and not new.breaches


def test_a_walk_that_was_too_long_may_stay_so_but_not_grow():
    editor = Editor(plan_of([student("a", 6, 0.1, max_walk_m=100.0)]), GRID)
    editor.move_stop("Bus 1", 0, at(5, 0))
    old = editor.plan()
    for y, breaches in ((0.1, 1), (0.4, 0)):
        roster = roster_of([student("a", 6, y, max_walk_m=100.0)])
        assert len(update_plan(old, roster, GRID, old.settings).breaches) == breaches
