import json
from pathlib import Path

import pytest

from tests.io.test_plan_file import FIXTURES
from tests.town import add_street, grid_graph, save_graph


@pytest.fixture
def solved(ssrp, town_files):
    assert ssrp("solve", *town_files, "--iterations", 100, "--out", "plan.json")[0] == 0
    return Path("plan.json")


def test_a_true_plan_passes_with_its_roster_and_without(ssrp, town_files, solved):
    code, said = ssrp("check", solved, *town_files)
    assert code == 0 and "Fault" not in said and "Note" not in said
    code, said = ssrp("check", solved, *town_files[1:])
    assert code == 0 and "taken from the plan itself" in said


def test_each_fault_is_listed(ssrp, town_files, solved):
    document = json.loads(solved.read_text())
    document["cost"]["total"] -= 1
    document["routes"][0]["ride_s"] -= 60
    solved.write_text(json.dumps(document))
    code, said = ssrp("check", solved, *town_files)
    assert code == 3 and said.count("Fault: ") == 2 and "The cost: total is misstated" in said


def test_a_student_who_is_in_the_roster_alone_is_a_fault(ssrp, town_files, solved):
    with town_files[0].open("a") as file:
        file.write("late,40.005,-74.99,Elm,,\n")
    code, said = ssrp("check", solved, *town_files)
    assert code == 3 and "late is in the roster and not in the plan" in said


def test_input_that_cannot_be_used_is_no_verdict(ssrp, town_files, solved):
    assert ssrp("check", town_files[0])[0] == 2
    code, said = ssrp("check", solved)
    assert code == 2 and "--roads" in said


def test_a_plan_of_the_sample_is_held_to_the_samples_roster(ssrp):
    options = "--school", "Sample Harbour School", "--iterations", 50, "--out", "plan.json"
    assert ssrp("solve", *options)[0] == ssrp("check", "plan.json")[0] == 0
    document = json.loads(Path("plan.json").read_text())
    document["students"][0]["wheelchair"] ^= True
    Path("plan.json").write_text(json.dumps(document))
    assert "and the roster has" in ssrp("check", "plan.json")[1]


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("plan-v1*.json")), ids=lambda path: path.stem)
def test_the_first_files_pass(ssrp, town_files, path):
    code, said = ssrp("check", path, *town_files[1:])
    assert code == 0, said


def test_a_saved_fleet_is_judged(ssrp, tmp_path):
    """Its yard is up a dead end, so a bus turns round before it sets off."""
    add_street(graph := grid_graph(), (7, 0), (9, 0), name="Barn Lane")
    roads = "--roads", save_graph(graph, tmp_path / "town.graphml")
    students = FIXTURES / "fleet-v1-students.csv"
    assert ssrp("check", FIXTURES / "fleet-v1.json", students, *roads)[0] == 0
    assert ssrp("check", FIXTURES / "fleet-v1.json")[0] == 2
    document = json.loads((FIXTURES / "fleet-v1.json").read_bytes())
    assert document["buses"][0]["runs"][0]["before"]["turn_rounds"] == [[0, True]]
    document["plans"][0]["routes"][0]["stops"][0]["ride_s"] -= 60
    Path("fleet.json").write_text(json.dumps(document))
    code, said = ssrp("check", "fleet.json", *roads)
    assert code == 3 and said.count("Fault: ") == said.count("Fault: Elm (morning): ") == 1
