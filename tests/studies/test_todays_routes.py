"""Which rows of a district's own file are the morning's stops, or the afternoon's."""

import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.current_routes import read_current_routes
from ssrp_core.model.roster import School
from ssrp_core.settings.service import Day
from ssrp_core.studies.route_runs import runs_of
from tests.sample_cases import run_case
from tests.studies.test_evaluate import evaluated
from tests.town import at, student

SPOTS = {"A": (6, 0), "B": (4, 0), "C": (2, 0), "D": (2, 3), "E": (2, 5), "S": (0, 0), "G": (7, 7)}
LETTER = {at(*spot): letter for letter, spot in SPOTS.items()}


def file(header, rows):
    """Each row is a spot's letter and then its other cells."""
    lines = ["{},{},".format(*at(*SPOTS[row[0]])) + row[2:] for row in rows.split("|")]
    return "\n".join([f"Latitude,Longitude,{header}", *lines]).encode()


def runs(header, rows, depot=None, direction="morning"):
    """Each run's spots and the findings, once every row is seen to be in one or the other."""
    given = read_current_routes(
        Upload("routes.csv", file(header, rows)), "Elm", {"a", "b", "c"}, direction=direction
    )
    found, notes = runs_of(
        given.routes, School("Elm", *at(0, 0)), depot, Day(direction=given.direction)
    )
    notes = [*given.findings, *notes]
    aside = [row for f in notes if f.code == "route_rows_aside" for row in f.figures["rows"]]
    used = [row for stops in found.values() for stop in stops for row in stop.rows]
    assert sorted(aside + used) == list(range(2, rows.count("|") + 3))
    spots = {name: "".join(LETTER[stop.at] for stop in stops) for name, stops in found.items()}
    return spots, {note.figures.get("cause", note.code) for note in notes}


def test_the_case_of_morning_and_afternoon_rows(ssrp):
    code, said = run_case(ssrp, "rosters/routes-am-pm-merged")
    assert code == 0 and "afternoon or midday: rows 5, 6, 7" in said
    assert read_plan("plan.json").distance_m / 1609.344 == pytest.approx(2.2, abs=0.1)


def test_the_case_of_rows_after_the_school(ssrp):
    code, said = run_case(ssrp, "rosters/routes-row-after-school")
    plan = read_plan("plan.json")
    assert code == 0 and "the garage: rows 2, 7" in said
    assert [stop.name for stop in plan.routes[0].stops] == ["Chapel", "Library", "Bakery"]
    assert plan.students[0].ride_s == pytest.approx(355, rel=0.1)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Route,Seq,AM/PM", "B 7,1,PM|A 7,2,PM|A 7,1,AM|B 7,2,AM"),
        ("Route,Seq,Kind", "A 7,1,To School|B 7,2,|B 7,1,From School|A 7,2,"),
        ("Route,Seq,Session", "A 7,1,a.m.|B 7,2,a.m.|D 7,1,Midday"),
        ("Route,Time", "A 7,7:05|B 7,7:15|B 7,2:45|A 7,2:55"),
        ("Route,Bell,Arrives", "A 7,8:00,7:05 AM|B 7,8:00,7:15 AM|B 8,8:00,15:05|A 8,8:00,15:15"),
        ("Route", "A 7|B 7|B 7PM|A 7PM"),
        ("Route", "A 7|B 7|B PM_7|A 7 - afternoon"),
    ],
)
def test_afternoon_rows_are_set_aside(header, rows):
    assert runs(header, rows) == ({"7": "AB"}, {"afternoon"})


@pytest.mark.parametrize(
    ("header", "rows", "found"),
    [
        ("Route,Time", "A 7,13:05|B 7,13:15", {"7": "AB"}),
        ("Route,Time", "A 7,11:55|B 7,12:05", {"7": "AB"}),
        ("Route,Leaves,Comes", "A 7,3:15,7:05|B 7,3:05,7:15", {"7": "AB"}),
        ("Route,Direction", "A 7,NB|B 7,SB", {"7": "AB"}),
        ("Route", "A Chapman|B 7A|C 7B|D 7P", {"Chapman": "A", "7A": "B", "7B": "C", "7P": "D"}),
        ("Route,Stop name", "A 7,Elm St & Depot|B 7,Joe's garage|C 7,Home Depot", {"7": "ABC"}),
        ("Route,Stop name,Student IDs", "G 7,Garage,a|S 7,,b|A 7,,c", {"7": "GSA"}),
        ("Route,Seq,Student IDs", "B 7,2,b|A 7,1,a|B 7,2,c", {"7": "AB"}),
    ],
)
def test_what_only_looks_like_an_afternoon_or_a_garage_is_kept(header, rows, found):
    assert runs(header, rows) == (found, set())


def test_a_file_of_afternoons_alone_is_refused():
    with pytest.raises(InputError, match="only afternoon rows"):
        runs("Route,AM/PM", "A 7,PM|B 7,PM")
    with pytest.raises(InputError, match="stop order 'x' is not a number"):
        runs("Route,AM/PM,Seq", "A 7,AM,x|B 7,PM,1")


@pytest.mark.parametrize(
    ("header", "rows", "found", "notes"),
    [
        ("Seq", "A 1|B 2|C 3|C 1|B 2|A 3", ["ABC"], {"way_back"}),
        ("Seq", "A 1|C 1|B 2|B 2|C 3|A 3", ["ABC"], {"way_back"}),
        ("Seq", "A 1|B 2|C 3|C 4|B 5|A 6", ["ABC"], {"way_back"}),
        ("Seq", "S 1|B 2|A 3|A 1|B 2|S 3", ["AB"], {"way_back", "the_school"}),
        ("Seq", "A 1|B 2|E 1|D 2", ["AB", "ED"], {"route_second_run"}),
        ("Seq", "A 1|B 2|C 2|D 3", ["ABCD"], {"route_orders_repeat"}),
        ("Seq", "G 1|A 2|S 3|G 4", ["A"], {"garage", "the_school"}),
        ("Seq", "A 1|S 2|D 3|E 4", ["A"], {"the_school", "after_school"}),
        ("Seq", "S 1|A 2|B 3|S 4", ["AB"], {"the_school"}),
        ("Seq", "S 1|A 2|B 3", ["AB"], {"the_school", "route_leaves_school"}),
        ("Stop name", "G North Yard|A x|G Bus garage|B y", ["AB"], {"garage"}),
        ("Student IDs", "A a|B b|S a;b", ["AB"], {"the_school"}),
        ("Count", "A 2|B 3|S 5", ["AB"], {"the_school"}),
        (
            "Student IDs",
            "A a|S |D b",
            ["A", "D"],
            {"the_school", "route_second_run", "route_leaves_school"},
        ),
    ],
)
def test_a_ride_ends_at_school(header, rows, found, notes):
    rows = "|".join(f"{row},7" for row in rows.split("|"))
    assert runs(f"{header},Route", rows) == (dict(zip(("7", "7 (2)"), found, strict=False)), notes)


def test_a_row_at_the_depot_and_another_schools_are_set_aside():
    found = runs("Route,School", "G 7,Elm|A 7,Elm|B 8,Oak", depot=at(7, 7))
    assert found == ({"7": "A"}, {"garage", "other_school"})


@pytest.mark.parametrize(
    ("one", "other", "notes"),
    [
        ("1.10", "1.1", set()),
        ("1.1", "11", set()),
        ("1-12", "11-2", set()),
        ("Red", "Red+", {"route_names_alike"}),
        ("007", "7", {"route_names_alike"}),
        ("7.0", "7", {"route_names_alike"}),
        ("7A", "7-A", {"route_names_alike"}),
        ("1-Jul", "2026-07-02", {"route_names_dates"}),
    ],
)
def test_route_names_are_the_text_that_they_are(one, other, notes):
    found = runs("Route", f"A {one}|B {other}|C {one.upper()}")
    assert found == ({one: "AC", other: "B"}, notes)


def test_riders_whose_ids_lost_their_zeros_board_where_the_file_says():
    plan = evaluated([student("0012", 4, 0)], file("Route,Student IDs", "C 7,12"))
    assert plan.routes[0].stops[0].students == ("0012",) and "student 0012" in plan.notes[0]


@pytest.mark.parametrize(
    ("header", "rows", "found", "said"),
    [
        (
            "Route,AM/PM",
            "A 1,AM|B 1,AM|S 1,PM|C 1,PM|A 1,PM|D 2,Midday",
            {"1": "CA"},
            {"morning", "the_school"},
        ),
        ("Route,Time", "A 1,7:10|B 1,7:20|B 1,15:10|A 1,15:20", {"1": "BA"}, {"morning"}),
        ("Route,Time", "B 1,15:10|A 1,15:20", {"1": "BA"}, set()),
        ("Route", "B 1|A 1", {"1": "BA"}, {"routes_unmarked"}),
        (
            "Route",
            "A 1|B 1|S 1|B 1|A 1",
            {"1": "BA"},
            {"routes_unmarked", "the_school", "way_back"},
        ),
    ],
)
def test_the_afternoons_rows_are_measured_in_their_own_order(header, rows, found, said):
    assert runs(header, rows, direction="afternoon") == (found, said)


def test_a_mornings_file_is_not_measured_as_an_afternoon():
    with pytest.raises(InputError, match="only morning"):
        runs("Route,Time", "A 1,7:10|B 1,7:20", direction="afternoon")
