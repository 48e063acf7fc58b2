import io

import pytest
import xlsxwriter

from ssrp_core import InputError, plan_school, read_plan, read_roster
from ssrp_core.base.files import Upload
from ssrp_core.io.roster.template import TEMPLATE
from ssrp_core.streets.from_graph import streets_from_graph
from tests.town import GRID, grid_graph, quick

SCHOOL = "school lat,school lon"


def read(*lines, **options):
    return read_roster(Upload("r.csv", "\n".join(lines).encode()), **options)


def workbook(fill):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        fill(book)
    return Upload("r.xlsx", data.getvalue())


def test_the_template_reads_with_no_note_or_problem():
    roster = read(TEMPLATE)
    assert [(s.id, s.door, s.problem) for s in roster.students] == [
        ("0001", False, None), ("0002", False, None), ("0003", True, None),
    ]  # fmt: skip
    assert roster.notes == () and roster.schools[0].bell == "08:15"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9,,,", "no location"),
        ("9,0,0,", "0, 0"),
        ("9,north,-75,", "'north' is not a coordinate"),
        ("9,40.001,,", "longitude is missing"),
        ("9,400,-75,", "not a latitude"),
        ("9,nan,inf,", "missing"),
        ("1,40.001,-75,", "also in row 2"),
        ("9,40.001,-75,far", "'far' is not a distance"),
        ("9,40.001,-75,-1", "not a distance"),
        ("9,41,-75,", "mi from the nearest street"),
        ("9,40,001,-75,002,0,5,1,2", "more cells"),
    ],
)
def test_a_bad_row_is_unserved_with_its_number_and_cause_and_the_rest_are_planned(row, cause):
    roster = read(
        f"id,lat,lon,max walk,{SCHOOL}", "1,40.005,-74.99,,40,-75", row, "2,40.006,-74.99,,40,-75"
    )
    first, bad, last = plan_school(roster, GRID, quick()).students
    assert (first.mode, bad.mode, last.mode) == ("bus", "unserved", "bus")
    assert bad.reason.startswith("Row 3: ") and cause in bad.reason


def test_a_stray_quote_swallows_no_rows():
    roster = read("id,name,lat,lon", '1,"A,40,-75', "2,B,40,-75", '3,C",40,-75', '4,"D\nE",40,-75')
    assert [(s.id, s.row, s.problem) for s in roster.students] == [
        (str(n), n + 1, None) for n in range(1, 5)
    ]


def test_without_an_id_a_student_is_their_spreadsheet_row():
    assert [s.id for s in read("Riders", "", "lat,lon", "40,-75", "", "40,-75").students] == [
        "4",
        "6",
    ]


def test_totals_are_left_out_with_a_note_but_a_student_with_no_location_is_not():
    roster = read("id,name,lat,lon", "1,A,40,-75", "2,B C D,,", "Total,2,,", "Printed on 1 May,,,")
    assert [s.id for s in roster.students] == ["1", "2"] and "rows 4, 5" in roster.notes[0]


@pytest.mark.parametrize(
    "cell",
    [
        '"40.5, -75.25"',
        "40.5 -75.25",
        '"(40.5,-75.25)"',
        '"40,5; -75,25"',
        "POINT (-75.25 40.5)",
        "40°30'N 75°15'W",
    ],
)
def test_coordinates_in_one_column(cell):
    (student,) = read("id,Coordinates", f"1,{cell}").students
    assert (student.lat, student.lon) == (40.5, -75.25)


def test_one_swapped_row_is_put_right_with_a_note():
    roster = read("lat,lon", "40,-75", "-75.01,40.01", "40.02,-75")
    assert roster.students[1].lat == 40.01 and "swapped in row 3" in roster.notes[0]


def test_a_wholly_swapped_file_is_put_right_with_a_note():
    roster = read(f"lat,lon,{SCHOOL}", "-74.99,40.005,-75,40")
    assert (roster.students[0].lat, roster.schools[0].lat) == (
        40.005,
        40,
    ) and "swapped" in roster.notes[0]


def test_a_swap_that_only_the_map_reveals_is_put_right_in_the_plan():
    graph = grid_graph()
    for node in graph.nodes.values():
        node["x"] += 85
    roster = read(f"lat,lon,{SCHOOL}", "10.01,40.005,10,40")
    plan = plan_school(roster, streets_from_graph(graph), quick())
    assert plan.students[0].mode == "bus" and "swapped" in plan.notes[0]


@pytest.mark.parametrize(
    ("header", "cell", "metres"),
    [
        ("Max walk (km)", "0.4", 400),
        ("walk_limit_ft", '"1,000"', 304.8),
        ("Max Walk Miles", "1/4", 402.336),
        ("Max walk (mi)", "250 m", 250),
        ("Max walk", "0.25", 402.336),
        ("Max walk", "0", 0),
        ("Max walk", "n/a", None),
    ],
)
def test_a_walks_unit_comes_from_the_cell_the_header_or_the_display(header, cell, metres):
    assert read(f"lat,lon,{header}", f"40,-75,{cell}").students[0].max_walk_m == pytest.approx(
        metres
    )


def test_a_walk_with_no_unit_gets_a_note_and_may_say_door():
    roster = read("lat,lon,walk limit", "40,-75,0.4", "40,-75,Curb-to-curb", units="km")
    assert [(s.max_walk_m, s.door) for s in roster.students] == [(400, False), (None, True)]
    assert "read in kilometres" in roster.notes[0]


def test_rival_columns_are_asked_about_and_a_mapping_settles_it():
    lines = "lat,latitude,lon", "40,41,-75"
    with pytest.raises(InputError, match="'lat' and 'latitude' could each be Latitude"):
        read(*lines)
    assert read(*lines, columns={"lat": "Latitude"}).students[0].lat == 41


def test_lookalike_headers_are_not_taken_for_roles():
    (student,) = read("lat,lon,altitude,Paid,School Address,Game,Late", "40,-75,1,2,3,4,5").students
    assert student.id == "2" and len(student.columns) == 5


def test_two_likely_sheets_are_asked_about():
    def fill(book):
        for name, lat in (("AM", 40), ("PM", 41)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["lat", "lon"])
            sheet.write_row(1, 0, [lat, -75])

    with pytest.raises(InputError, match=r"which sheet to read \(AM, PM\)"):
        read_roster(workbook(fill))
    assert read_roster(workbook(fill), sheet="pm").students[0].lat == 41


def test_zeros_that_only_a_cells_format_shows_are_kept():
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "lat", "lon"])
        sheet.write(1, 0, 42, book.add_format({"num_format": "00000"}))
        sheet.write_row(1, 1, [40, -75])

    assert read_roster(workbook(fill)).students[0].id == "00042"


def test_schools_are_one_whatever_their_case_and_a_row_with_none_is_kept():
    roster = read(
        "lat,lon,school", "40,-75,Elm", "40,-75, ELM ", "40,-75,Elm", "40,-75,Oak", "40,-75,"
    )
    assert [len(roster.students_of(school)) for school in roster.schools] == [3, 1, 1]
    with pytest.raises(InputError, match="has 3 schools"):
        roster.school()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"lat,lon\n", "no students"),
        (b"a,b\n1,2", "where students live"),
        (b"PK\x03\x04cut", "damaged"),
        (b"%PDF-1.7", "not a table"),
        (b'{"a": 1}', "no features"),
        (b'{"type": ', "cannot be read"),
        (b"\xd0\xcf\x11\xe0cut", "cannot be read"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(data, message):
    with pytest.raises(InputError, match=message):
        read_roster(Upload("r.csv", data))


def test_the_command_line_takes_a_mapping_and_a_place_for_the_school(ssrp, town_files, tmp_path):
    (tmp_path / "odd.csv").write_text("who,up,across\n007,40.005,-74.99\n")
    mapping = ["--column", "id=who", "--column", "lat=up", "--column", "lon=across"]
    given = ["solve", "odd.csv", *town_files[1:], *mapping, "--school", "Elm", "--out", "p.json"]
    assert "--school-at" in ssrp(*given)[1]
    assert ssrp(*given, "--school-at", "40,-75")[0] == 0
    plan = read_plan("p.json")
    assert (plan.school.name, plan.routes[0].stops[0].students) == ("Elm", ("007",))


def test_one_stray_byte_does_not_garble_every_other_name():
    roster = read_roster(
        Upload("r.csv", "name,lat,lon\nZoë Núñez,40,-75\n".encode() + b"\xff\0,40,-75")
    )
    assert roster.students[0].name == "Zoë Núñez" and "not UTF-8" in roster.notes[0]


@pytest.mark.parametrize(
    ("cell", "bell"), [("7:45 AM", "07:45"), ("12:30 pm", "12:30"), ("1:05 p.m.", "13:05")]
)
def test_a_bell_time_may_be_on_the_twelve_hour_clock(cell, bell):
    roster = read_roster(Upload("r.csv", f"lat,lon,school,bell time\n40,-75,Elm,{cell}".encode()))
    assert roster.schools[0].bell == bell
