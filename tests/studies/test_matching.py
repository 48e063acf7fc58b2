import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from ssrp_core import InputError, Roster, read_plan, read_roster
from ssrp_core.base.files import Upload
from ssrp_core.model.roster import School
from ssrp_core.report.comparison import families_to_tell
from ssrp_core.report.export import Request
from ssrp_core.studies.compare import changes
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.keep_close import update_plan
from ssrp_core.studies.matching import match_roster
from ssrp_core.studies.who_is_who import pair_students
from tests.report.test_exports import make, pdf_pages
from tests.sample_cases import run_case
from tests.studies.test_update import places
from tests.town import GRID, at, plan_of, roster_of, student

NAMES = "Ana Ruiz", "Ben Okafor", "Cleo Marsh", "Dev Patel", "Eli Stone", "Fay Wong"
KIDS = [student(f"00{n}7", n + 1, 5 - n % 3, name=name) for n, name in enumerate(NAMES)]


def without_ids(students):
    return [replace(s, id=str(row), row=row) for row, s in enumerate(students, start=2)]


@cache
def running(ids=True):
    return plan_of(KIDS if ids else without_ids(KIDS), capacity=3, iterations=100)


def paired(old, new):
    return [(p.old.id, p.new.id, p.doubt) for p in pair_students(old, new)]


def codes(findings):
    return [found.code for found in findings]


def changes_file():
    return list(csv.DictReader(Path("changes.csv").read_text("utf-8-sig").splitlines()))


def test_the_case_without_ids(ssrp):
    code, said = run_case(ssrp, "updates/update-without-ids")
    assert code == 0 and "11 students had to be matched by name and home" in said
    rows = [(r["Name"], r["Change"]) for r in changes_file() if r["Change"] != "New time"]
    assert rows == [("Kid 0010", "Left")]


def test_the_case_of_a_school_that_moved(ssrp):
    code, said = run_case(ssrp, "updates/update-school-moved")
    plan = read_plan("plan.json")
    assert (
        code == 0 and "School moved: Test School" in said and "school_moved" in codes(plan.findings)
    )
    assert all(r.path[-1] == pytest.approx((44.5081, -93.4849), abs=2e-4) for r in plan.routes)
    assert changes_file()[0]["Change"] == "School moved"

    again = "--plan", "old.json", "--roads", "roads.osm", "--out", "kept.json"
    Path("bare.csv").write_text(
        "\n".join(",".join(r.split(",")[:3]) for r in Path("students.csv").read_text().split("\n"))
    )
    for words in (("students.csv", "--school-at", "44.49991,-93.5"), ("bare.csv",)):
        code, said = ssrp("update", *words, *again)
        assert code == 0 and "School moved" not in said
        assert read_plan("kept.json").school.place() == (44.49991, -93.5)


def test_rides_to_a_school_that_moved_keep_the_limit():
    old = plan_of(KIDS, school_at=(4, 4), max_ride_s=260, iterations=100)
    new = update_plan(old, roster_of(KIDS, (0, 0)), GRID, old.settings)
    assert len(places(new)) == 6 and not new.breaches and new.longest_ride_s <= 260


def test_a_roster_with_no_bell_keeps_the_plans():
    old = replace(running(), school=replace(running().school, bell="09:10"))
    bare = Roster(tuple(KIDS), (School("Elm", None, None),))
    new = update_plan(old, bare, GRID, old.settings)
    assert (new.bell, new.school.place()) == ("09:10", old.school.place())
    assert families_to_tell(old, new) == []


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("00123", "123"),
        ("123", "000123"),
        ("123", "123.0"),
        ("0123", "'0123"),
        ("0123", '="0123"'),
        ("ab12", "AB12"),
        ("1234567", "1,234,567"),
        ("123456789012", "1.23E+11"),
        ("123456789012", "1,23457E+11"),
        ("1234567890123456789", "1234567890123450000"),
    ],
)
def test_an_id_that_a_spreadsheet_changed_is_matched_even_after_a_move(was, now):
    old = [student(was, 1, 1), student("999999999999", 2, 2)]
    new = [student("555555555555", 2, 2), student(now, 3, 3)]
    assert [pair[:2] for pair in paired(old, new)] == [(was, now)]


def test_lost_zeros_change_nobodys_bus_and_are_noted():
    new = [replace(s, id=s.id.lstrip("0")) for s in KIDS]
    plan = update_plan(running(), roster_of(new), GRID, running().settings)
    assert places(plan) == {key.lstrip("0"): place for key, place in places(running()).items()}
    assert "such as 0007 to 7" in plan.notes[0] and families_to_tell(running(), plan) == []


def test_ids_that_differ_only_by_zeros_stay_two_children():
    old = [student("07", 1, 1), student("7", 2, 2)]
    assert paired(old, [student("7", 3, 3)]) == [("7", "7", "")]


def test_ids_rounded_into_one_take_nobody_off_the_bus():
    rows = [f"1.23E+11,{s.name},{s.lat},{s.lon},Elm" for s in KIDS]
    text = "\n".join(["Student ID,Name,Latitude,Longitude,School", *rows])
    roster = read_roster(Upload("new.csv", text.encode()))
    assert "rounded" in roster.notes[0] and not any(s.problem for s in roster.students)
    pairs = match_roster(running(), roster).pairs
    assert sorted((pair.old.name, pair.new.name) for pair in pairs) == sorted(
        (s.name, s.name) for s in KIDS
    )


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("first_id", [None, 101])
def test_shuffled_rows_are_matched_with_no_ids_or_with_ids_that_count_the_rows(named, first_id):
    def numbered(students):
        students = without_ids([replace(s, name=s.name * named) for s in students])
        return [replace(s, id=str(first_id + s.row)) if first_id else s for s in students]

    for rest in (KIDS[1:], KIDS[:1] + KIDS[2:], KIDS[::-1]):
        pairs = pair_students(numbered(KIDS), numbered(rest))
        assert [(p.old.lat, p.old.lon) for p in pairs] == [(s.lat, s.lon) for s in rest]


def test_a_child_who_moved_while_the_ids_shifted_is_found_by_name():
    new = [replace(s, id=KIDS[n].id) for n, s in enumerate(KIDS[1:])]
    new[2] = replace(new[2], lat=at(7, 7)[0])
    assert paired(KIDS, new)[2] == (KIDS[3].id, KIDS[2].id, "home_differs")


def test_a_nameless_neighbour_is_doubted():
    old, new = (without_ids([student("", x, 1)]) for x in (1, 1.1))
    assert paired(old, new) == [("2", "2", "home_differs")]


def test_the_doubtful_are_listed_and_a_sibling_is_a_new_student():
    new = [
        replace(KIDS[0], name="RUIZ, Ana"),
        replace(KIDS[1], name="Ben Okafur"),
        replace(KIDS[2], lat=at(7, 7)[0]),
        replace(KIDS[3], name="Mira Patel"),
        replace(KIDS[4], lat=KIDS[4].lat + 1e-4),
    ]
    matched = match_roster(running(ids=False), roster_of(without_ids(new[::-1])))
    assert {p.old.name: p.doubt for p in matched.pairs} == {
        "Ana Ruiz": "", "Ben Okafor": "name_differs", "Cleo Marsh": "home_differs", "Eli Stone": "",
    }  # fmt: skip
    assert "Student 4 (row 4) was taken to be student 4 of" in str(matched.findings[1])
    assert codes(matched.findings) == ["matched_without_ids", *["match_doubtful"] * 2]


def test_nameless_siblings_are_told_apart_by_their_needs_and_doubted():
    old = without_ids([student("", 1, 1), student("", 1, 1, wheelchair=True), student("", 2, 2)])
    new = without_ids([student("", 1, 1, wheelchair=True, columns={"Grade": "2"})])
    assert paired(old, new) == [("3", "2", "home_shared")]


def test_an_id_given_to_another_child_is_a_new_student():
    new = [*KIDS[1:], student(KIDS[0].id, 7, 7, name="Zoe Quill")]
    plan = update_plan(running(), roster_of(new), GRID, running().settings)
    told = {row["Name"]: row["Change"] for row in families_to_tell(running(), plan)}
    assert (told["Ana Ruiz"], told["Zoe Quill"]) == ("Left", "New student")
    assert "id_reused" in codes(plan.findings)


def test_a_decision_follows_the_child_and_not_the_row():
    editor = Editor(running(ids=False), GRID)
    editor.take_off("4")
    old = editor.plan()
    plan = update_plan(old, roster_of(without_ids(KIDS[1:])), GRID, old.settings)
    assert [s.name for s in plan.by_mode("unserved")] == ["Cleo Marsh"]
    assert all(c.before.name == c.after.name and not c.new_stop for c in changes(old, plan))


@pytest.mark.parametrize(
    ("new", "why"),
    [
        ([student(f"x{n}", n, 7) for n in range(6)], "ids look like '0007' and the roster's like"),
        (without_ids([student("", n, 7) for n in range(6)]), "The roster has no ids"),
        (KIDS[:1], "only some of the school"),
    ],
)
def test_a_roster_of_other_children_is_refused(new, why):
    with pytest.raises(InputError, match=why):
        match_roster(running(), roster_of(new))


def test_how_children_were_matched_is_not_in_the_public_report():
    new = [replace(s, id=f"Secret{n}") for n, s in enumerate(KIDS)]
    plan = update_plan(running(), roster_of(new), GRID, running().settings)
    assert "Secret0" in plan.notes[0]
    assert "Secret" not in " ".join(pdf_pages(make("board-report.pdf", Request(plan))))
