"""The folders of `tests/cases/rosters` that are about meaning, run as a planner would."""

from pathlib import Path

import pytest
from pyproj import Transformer

from ssrp_core import read_plan
from tests.sample_cases import run_case
from tests.town import at, scattered


@pytest.fixture
def case(ssrp):
    def run(name):
        code, said = run_case(ssrp, f"rosters/{name}")
        assert code == 0, said
        plan = read_plan("plan.json")
        return plan, {student.id: student for student in plan.students}, said

    return run


def test_a_bell_may_be_a_range(case):
    plan, _, _ = case("bell-time-range")
    assert (plan.school.bell, plan.school.end_bell) == ("08:15", "14:45")
    assert ",08:1" in Path("riders.csv").read_text("utf-8-sig")


def test_grades_as_student_systems_code_them(case):
    plan, students, _ = case("grade-codes")
    young = "gK", "gKG", "gPK", "g0", "g-1", "g-3", "gJK", "gSK", "gKindergarten"
    assert all(students[key].mode == "bus" and students[key].walk_m <= 161 for key in young)
    assert students["gFirstgrade"].walk_m <= 644
    (note,) = (note for note in plan.notes if "could not be read" in note)
    assert "blank" in note and "student g." in note and "'First grade' as 1" in note


def test_a_row_may_stand_for_several_riders(case):
    plan, students, said = case("head-count-ignored")
    assert (len(students), len(plan.by_mode("bus")), len(plan.routes)) == (105, 105, 2)
    assert "3 rows, read as 3 for 105 students" in said


def test_a_file_with_no_header_loses_no_row(case):
    plan, students, _ = case("headerless-rows-lost")
    assert [s.mode for s in students.values()] == ["bus"] * 5 and students["3"].door
    assert "no header" in plan.notes[0]


def test_powerschools_geocode_is_the_place_and_its_name_the_school(case):
    plan, students, _ = case("powerschool-geocode")
    assert len(plan.by_mode("bus")) == 3 and plan.school.name == "Elm School"
    assert (students["500"].name, students["500"].lat) == ("Test, Child 0", 44.499865)


def test_schools_by_code(case):
    assert list(case("school-column-ignored")[1]) == ["1", "2"]


def test_a_row_whose_school_is_elsewhere_is_not_bused_with_the_rest(case):
    _, students, _ = case("schools-told-apart-by-place")
    assert [s.mode for s in students.values()] == ["bus", "bus", "unserved"]
    assert students["S3"].reason.startswith("Row 4: its school is far")


def test_a_walking_limit_under_a_long_header(case):
    student = case("walk-limit-column-ignored")[1]["S1"]
    assert student.mode == "bus" and student.walk_m <= 322


def test_a_wheelchair_under_a_long_header(case):
    student = case("wheelchair-column-ignored")[1]["S1"]
    assert student.wheelchair and student.mode == "unserved"


def test_wkt_with_heights(case):
    assert len(case("wkt-point-z")[0].by_mode("bus")) == 3


def test_projected_places_are_refused_with_one_message(ssrp):
    code, said = run_case(ssrp, "rosters/projected-xy")
    assert code == 2 and said.count("\n") == 1 and "look projected" in said and "EPSG:" in said
    assert not Path("plan.json").exists()


@pytest.mark.parametrize("cells", ['"{x:,.1f}","{y:,.1f}"', "POINT ({x} {y})"])
def test_the_projection_that_is_offered_puts_the_homes_back(ssrp, town_files, cells):
    homes, project = scattered(0, 6), Transformer.from_crs(4326, 2272, always_xy=True).transform
    rows = [cells.format(x=x, y=y) for x, y in (project(s.lon, s.lat) for s in homes)]
    Path("s.csv").write_text("\n".join(["WKT" if "POINT" in cells else "Easting,Northing", *rows]))
    given = "solve", "s.csv", *town_files[1:], "--school-at", "{},{}".format(*at(0, 0))
    given += "--iterations", 10, "--out", "p.json"
    assert "Pennsylvania South" in ssrp(*given)[1]
    assert ssrp(*given, "--projection", "EPSG:2272")[0] == 0
    for read, home in zip(read_plan("p.json").students, homes, strict=True):
        assert (read.lat, read.lon) == pytest.approx((home.lat, home.lon), abs=1e-6)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1,,,3 Elm St", "2,,,4 Elm St", "3,x,y,"], "2 failed as this one did. Row 2: there is"),
        (["1,41,-75,", "2,41.1,-75,"], "from the nearest street"),
    ],
)
def test_a_file_with_no_usable_row_is_bad_input(ssrp, town_files, rows, cause):
    Path("s.csv").write_text("\n".join(["id,lat,lon,address", *rows]))
    code, said = ssrp("solve", "s.csv", *town_files[1:], "--school-at", "40,-75", "--out", "p.json")
    assert code == 2 and cause in said and not Path("p.json").exists()


def test_a_question_stays_on_the_plan_until_a_flag_or_a_settings_file_settles_it(ssrp, town_files):
    header, *rows = town_files[0].read_text().splitlines()
    rows = [f"{row},{'YN'[n > 0]},{'NY'[n % 2]},blue" for n, row in enumerate(rows)]
    town_files[0].write_text("\n".join([f"{header},Kit B,Aide,Colour", *rows]))
    given = "solve", *town_files, "--iterations", 10, "--out", "p.json"

    def questions(*more):
        code, said = ssrp(*given, *more)
        assert code == 0 and "lat = 'latitude'" in said and "'Aide', 'Colour'." in said
        return [note for note in read_plan("p.json").notes if "is not used" in note]

    assert len(questions()) == 2 and questions("--unused", "aide", "--unused", "Kit B") == []
    toml = 'capacity = 9\n[roster]\nunused = ["Aide"]\n[roster.columns]\nwheelchair = "Kit B"'
    Path("s.toml").write_text(toml)
    assert questions("--settings", "s.toml") == []
    assert [s.id for s in read_plan("p.json").students if s.wheelchair] == ["0"]
    assert ssrp("check", "p.json", *town_files, "--settings", "s.toml")[0] == 0
    Path("s.toml").write_text("[roster]\nunusd = []")
    code, said = ssrp(*given, "--settings", "s.toml")
    assert code == 2 and "s.toml: roster.unusd" in said
