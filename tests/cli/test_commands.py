import json
from pathlib import Path

import pytest

from ssrp_core import read_plan


def test_solve_with_no_files_plans_the_samples_first_school(ssrp):
    code, _ = ssrp("solve", "--time-limit", 3, "--out", "plan.json")
    plan = json.loads(Path("plan.json").read_bytes())
    assert code == 0 and plan["school"]["name"] == "Sample Elementary"
    riders = [i for route in plan["routes"] for stop in route["stops"] for i in stop["students"]]
    assert sorted(riders) == [f"{number:04}" for number in range(1, 201)]
    assert {"id", "lat", "lon", "mode", "walk_m", "ride_s", "reason"} <= set(plan["students"][0])


def test_flags_win_over_the_settings_file(ssrp, town_files):
    Path("s.toml").write_text("capacity = 5\nmax-ride = 30\n")
    assert (
        ssrp("solve", *town_files, "--settings", "s.toml", "--capacity", 9, "--out", "p.json")[0]
        == 0
    )
    settings = read_plan("p.json").settings
    assert (settings.capacity, settings.max_ride_s) == (9, 1800)


def test_unserved_students_are_listed_and_the_exit_is_zero(ssrp, town_files):
    with town_files[0].open("a") as file:
        file.write("lost,,,Elm,,\n")
    code, errors = ssrp("solve", *town_files, "--out", "p.json")
    assert code == 0 and "Unserved: student lost. Row 22" in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--capacity", "0"], "--capacity is 0. Use a whole number from 1"),
        (["--max-walk", "-1"], "from 0 to 3"),
        (["--school", "Oak"], "no school called 'Oak'"),
        (["--school-at", "-29.9,-71.2"], "from the nearest street"),
        (["--roads", "missing.graphml"], "missing.graphml: cannot be read"),
        (["--roads", "students.csv"], "students.csv"),
        (["--settings", "students.csv"], "students.csv"),
        (["--out", "no/such/p.json"], "does not exist"),
        (["--out", "."], "is a folder"),
    ],
)
def test_input_that_cannot_be_used_exits_2_and_writes_nothing(ssrp, town_files, arguments, message):
    code, errors = ssrp("solve", *town_files, "--out", "p.json", *arguments)
    assert code == 2 and message in errors and not Path("p.json").exists()
