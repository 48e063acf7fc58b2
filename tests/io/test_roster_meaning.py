"""Every column and every row is accounted for, and values are read as offices write them."""

import random
import re
import tomllib

import pytest

from ssrp_core import InputError
from ssrp_core.base.files import Upload
from ssrp_core.io.roster.answers import Answers, remember, remembered
from ssrp_core.io.roster.reader import build_roster
from ssrp_core.io.roster.table import roster_table
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.report.reading import rows_line
from ssrp_core.settings.grades import grade_number
from tests.io.test_roster import read


def sheets_of(*lines):
    return read_sheets(Upload("r.csv", "\n".join(lines).encode()))


@pytest.mark.parametrize(
    ("cell", "bell", "end", "asked"),
    [
        ("8:15 - 3:00", "08:15", "15:00", ""),
        ("7:30-2:15pm", "07:30", "14:15", ""),
        ("8 to 3", "08:00", "15:00", ""),
        ("8 h 15", "08:15", None, ""),
        ("8h15 à 15h30", "08:15", "15:30", ""),
        ("0815", "08:15", None, ""),
        ("Tier 2: 8.40am", "08:40", None, ""),
        ("1899-12-30 09:05:00", "09:05", None, ""),
        ("8:15 / Wed 9:15", "08:15", None, "unclear"),
        ("2", None, None, "unclear"),
        ("2:45 PM", "14:45", None, "really start at 14:45"),
    ],
)
def test_bells(cell, bell, end, asked):
    roster = read("lat,lon,bell time", f"40,-75,{cell}")
    assert (roster.schools[0].bell, roster.schools[0].end_bell) == (bell, end)
    assert len(roster.notes) == bool(asked) and asked in " ".join(roster.notes)


def test_grades():
    early = "K KG KF PK4 Pre-K TK JK SK -1 -3 00 K2 EC 4K Reception Kindergarten"
    assert {grade_number(text) for text in early.split()} == {0}
    later = "01", "2nd", "Grade 3", "Y4", "uri://ed-fi.org/GradeLevelDescriptor#Fifth grade"
    assert list(map(grade_number, later)) == [1, 2, 3, 4, 5]
    assert {grade_number(text) for text in ("", "UG", "99", "Other", "PG")} == {None}


@pytest.mark.parametrize(
    ("header", "cell", "chair"),
    [
        ("Wheelchair", "Yes - power chair", True),
        ("Wheelchair", "Ambulatory", False),
        ("Wheelchair", "No wheelchair", False),
        ("Wheelchair", "can transfer from wheelchair", None),
        ("Ambulatory?", "N", True),
        ("Ambulatory?", "Y", False),
        ("Ambulatory?", "", False),
        ("Non-ambulatory", "Y", True),
    ],
)
def test_a_wheelchair_is_read_or_left_to_a_person(header, cell, chair):
    (student,) = read(f"lat,lon,{header}", f"40,-75,{cell}").students
    assert (None if student.problem else student.wheelchair) is chair


def test_a_need_among_other_words_is_asked_about_whatever_its_header():
    roster = read("lat,lon,Misc", "40,-75,new in May", "40,-75,needs the wheelchair bus on Mondays")
    assert "'Misc' is not used" in roster.notes[0] and not roster.students[1].wheelchair


def test_a_second_column_for_a_need_is_asked_about_only_if_it_differs():
    header = "lat,lon,Wheelchair,Lift required"
    assert read(header, "40,-75,Y,Y", "40,-75,N,N").notes == ()
    assert "'Lift required'" in read(header, "40,-75,Y,Y", "40,-75,N,Y").notes[0]


def test_a_count_beside_a_childs_own_id_is_asked_about_and_not_multiplied():
    roster = read("id,lat,lon,Number of children", "1,40,-75,2", "2,40,-75,2")
    assert len(roster.students) == 2 and "how many ride" in roster.notes[0]


def test_every_row_is_a_student_or_set_aside_with_its_cause():
    sheets = sheets_of(
        "Stops in May", "", "lat,lon,max walk,head count", "degrees,degrees,m,", "40,-75,300,2",
        "40,-75,300,0", "lat,lon,max walk,head count", "40,-75,300,many", "Total,,,2",
    )  # fmt: skip
    table = roster_table(sheets, Answers(columns={"riders": "head count"}))
    roster = build_roster(table, Answers())
    assert [(s.id, s.max_walk_m, bool(s.problem)) for s in roster.students] == [
        ("5-1", 300, False), ("5-2", 300, False), ("8", 300, True),
    ]  # fmt: skip
    assert rows_line(table, roster) == (
        "r.csv: 7 rows, read as 2 for 3 students of 1 school, and 5 set aside: row 1 (above the "
        "header), row 4 (units), row 7 (the header again), row 9 (totals), row 6 (no riders)."
    )


def test_a_header_that_was_sorted_in_among_the_rows_loses_none():
    roster = read("Ann,40.0011,-75.0011", "name,lat,lon", "Zoe,40.0022,-75.0022")
    assert [student.name for student in roster.students] == ["Ann", "Zoe"]


def test_with_no_header_the_places_are_found_and_a_column_of_marks_is_asked_about():
    roster = read("7,-93.4987,44.4998,Y", "8,-93.4911,44.5011,N")
    assert [(s.lat, s.lon) for s in roster.students] == [(44.4998, -93.4987), (44.5011, -93.4911)]
    assert "no header" in roster.notes[0] and "'Column 4'" in roster.notes[1]
    with pytest.raises(InputError, match="no header, so they go by number"):
        read("12,Elm,Town", "14,Elm,Town")
    assert len(read("12,Elm,Town", "14,Elm,Town", columns={"address": "2"}).students) == 2
    assert len(read("12 Elm St,Town", "14 Elm St,Town").students) == 2


def test_two_schools_of_one_name_are_told_apart_by_code_or_by_place():
    coded = read("lat,lon,school,school id", "40,-75,Elm,07", "40,-75,Elm,9", "40,-75,,7")
    assert [s.school for s in coded.students] == ["Elm (07)", "Elm (9)", "Elm (07)"]
    assert coded.school("9").name == "Elm (9)"
    rows = [f"40,-75,Elm,{40 + n % 2 / 10},-75" for n in range(6)]
    placed = read("lat,lon,school,school lat,school lon", *rows)
    assert [(s.name, s.lat) for s in placed.schools] == [("Elm", 40), ("Elm (2)", 40.1)]
    assert "rows 3, 5, 7" in placed.notes[0]


def test_limits_in_an_unnamed_unit_are_a_question_until_it_is_named():
    lines = "lat,lon,Max walk", "40,-75,400"
    roster = read(*lines)
    assert "another unit" in roster.of_school(roster.schools[0]).notes[0]
    named = read(*lines, walk_unit="m")
    assert (named.students[0].max_walk_m, named.notes) == (400, ())


def test_answers_are_kept_for_the_same_headers_and_hold_no_cell(no_waits, tmp_path):
    answers = Answers(columns={"wheelchair": 'Kit "B"'}, unused=("Aide",), walk_unit="ft")
    remember(sheets_of('lat,lon,Aide,name,"Kit ""B"""', "40,-75,Y,Simulated Ann,N"), answers)
    assert remembered(sheets_of("May", 'NAME,lat,lon,Aide,"Kit ""B"""', "B,41,-75,N,N")) == answers
    assert remembered(sheets_of("lat,lon,Aide", "41,-75,N")) == Answers()
    (kept,) = tmp_path.rglob("*.json")
    assert "Ann" not in kept.read_text()
    assert Answers.read(tomllib.loads(answers.as_toml())["roster"]) == answers


CLEAN = {
    "Student ID": lambda n, draw: f"{1000 + 7 * n}",
    "Latitude": lambda n, draw: f"{40 + draw.random() / 50:.5f}",
    "Longitude": lambda n, draw: f"{-75 + n / 1000:.5f}",
    "Max walk (mi)": lambda n, draw: ["0.2", "0.4"][n % 2],
    "Door pickup": lambda n, draw: "YNN"[n % 3],
    "Wheelchair": lambda n, draw: "NYNN"[n % 4],
    "School": lambda n, draw: ["Elm", "Oak"][n % 2],
}
SYNONYMS = {
    "Student ID": ["Pupil number", "Stu ID"],
    "Max walk (mi)": ["Walking limit miles", "Maximum distance to stop (mi)"],
    "Door pickup": ["Curb to curb", "Home stop"],
    "Wheelchair": ["Wheel chair", "Lift", "Uses wheelchair"],
    "School": ["Campus", "School attended"],
}
ADDED = {"Teacher": "Room one", "Lunch": "Y", "Locker": "12", "Fees": "0.25", "Colour": "red"}


def renamed(header, draw):
    words = re.findall(r"\w+", draw.choice([header, *SYNONYMS.get(header, [])]))
    words += draw.choice([[], [], ["required"], ["flag"], ["2026"], ["qzv"], ["qzv", "kxj"]])
    if draw.random() < 0.2 and len(long := max(words, key=len)) > 6:
        words[words.index(long)] = long[:3] + long[4:]
    style = draw.choice(
        [" ".join, lambda w: "_".join(w).upper(), lambda w: "".join(map(str.title, w))]
    )
    return draw.choice(["", "", "U_", "Students.", "custom."]) + style(words)


@pytest.mark.parametrize("seed", range(300))
def test_a_changed_file_gives_the_same_roster_or_a_finding_names_the_change(seed):
    draw = random.Random(seed)
    columns = {header: [cell(n, draw) for n in range(12)] for header, cell in CLEAN.items()}

    def facts(table, order):
        lines = [",".join(cells[n] for cells in table.values()) if n >= 0 else "" for n in order]
        roster = read(",".join(table), *lines)
        placed = (student for student in roster.students if not student.problem)
        return roster, {s.lon: (s.id, s.max_walk_m, s.door, s.wheelchair, s.school) for s in placed}

    clean, expected = facts(columns, range(12))
    assert clean.notes == ()
    names = {header: renamed(header, draw) for header in draw.sample(list(CLEAN), 3)}
    changed = {names.get(header, header): list(cells) for header, cells in columns.items()}
    changed |= {header: [ADDED[header]] * 12 for header in draw.sample(list(ADDED), 2)}
    changed[draw.choice(["Aide", "Spare", ""])] = [""] * 12
    if blanked := draw.choice([None, None, 5]):
        changed[names.get("Latitude", "Latitude")][blanked] = ""
    order = draw.sample([*range(12), -1, -1], 14)
    try:
        roster, found = facts(dict(draw.sample(list(changed.items()), len(changed))), order)
    except InputError as error:
        assert {"Latitude", "Longitude"} & names.keys() and "where students live" in str(error)
        return
    assert len(roster.students) == 12
    assert [s.row for s in roster.students if s.problem] == [order.index(5) + 2] * bool(blanked)
    for field, header in enumerate(h for h in CLEAN if "itude" not in h):
        same = all(now[field] == expected[home][field] for home, now in found.items())
        assert same or any(repr(names[header]) in note for note in roster.notes), names[header]


def test_answers_do_not_pass_to_a_file_that_only_has_the_same_cover_sheet(no_waits):
    cover = sheets_of("Exported on,By", "Monday,Office")
    remember([*cover, *sheets_of("lat,Across", "41.001,-75")], Answers(columns={"lon": "Across"}))
    assert remembered([*cover, *sheets_of("lat,Along", "41.001,-75")]) == Answers()
