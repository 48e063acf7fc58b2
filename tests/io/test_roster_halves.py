"""Mornings only, afternoons only, and another place after school."""

import pytest

from ssrp_core import InputError, read_roster
from ssrp_core.base.files import Upload

HOME, SITTER = "40.001,-75.001", "40.021,-75.021"


def read(*lines, **options):
    return read_roster(Upload("r.csv", "\n".join(lines).encode()), **options)


def rows_of(roster):
    return {f.code: f.figures.get("rows") or f.figures.get("header") for f in roster.findings}


@pytest.mark.parametrize(
    "headers",
    [
        "PM Latitude,PM Longitude",
        "Afternoon lat,Afternoon lon",
        "Drop-off latitude,Drop-off longitude",
        "DROPOFF_Y,DROPOFF_X",
        "After school latitude,After school longitude",
        "Latitude (PM),Longitude (PM)",
        "P.M. stop lat,P.M. stop long",
    ],
)
def test_an_afternoon_place_is_read_and_never_taken_for_the_home_or_the_school(headers):
    roster = read(f"{headers},Latitude,Longitude", f"{SITTER},{HOME}", f",,{HOME}")
    assert [s.afternoon_at for s in roster.students] == [(40.021, -75.021), None]
    assert {(s.lat, s.lon) for s in roster.students} == {(40.001, -75.001)}
    assert roster.schools[0].lat is None and roster.findings == ()
    with pytest.raises(InputError, match="where students live"):
        read(f"id,{headers}", f"1,{SITTER}")


def test_an_afternoon_address_with_no_usable_coordinates_is_named():
    roster = read(
        "lat,lon,Address,PM address,PM lat,PM lon",
        f"{HOME},1 Elm St,9 Oak Ave,{SITTER}",
        f"{HOME},1 Elm St,Grandma's,,",
        f"{HOME},1 Elm St,1 elm st.,,",
        f"{HOME},1 Elm St,Same as home,,",
        f"{HOME},1 Elm St,,40.021,",
    )
    assert rows_of(roster) == {"afternoon_unplaced": [3, 6]} and "rows 3, 6" in roster.notes[0]
    assert not any(student.unusable for student in roster.students)
    alone = read("lat,lon,Drop off address", f"{HOME},9 Oak Ave", f"{HOME},")
    assert rows_of(alone) == {"afternoon_unplaced": [2]}


def test_a_place_that_may_be_the_school_or_a_sitter_is_a_question():
    lines = "lat,lon,Dropoff lat,Dropoff lon", *[f"{HOME},{SITTER}"] * 4
    asked = read(*lines)
    assert asked.students[0].afternoon_at is None and len(asked.findings) == 2
    said = read(*lines, columns={"afternoon_lat": "Dropoff lat", "afternoon_lon": "Dropoff lon"})
    assert said.students[0].afternoon_at and not said.findings
    sitter = read("lat,lon,Daycare lat,Daycare lon", f"{HOME},{SITTER}")
    assert [found.code for found in sitter.findings] == ["column_unsettled"] * 2


def test_one_column_says_when_each_rides():
    cells = "AM", "p.m. only", "Both", "", "AM/PM", "Neither", "Tuesdays"
    roster = read("lat,lon,AM/PM", *(f"{HOME},{cell}" for cell in cells))
    assert [s.rides for s in roster.students] == ["morning", "afternoon", *["both"] * 4]
    assert rows_of(roster) == {"never_riding": [7], "rides_unclear": [8], "one_way_rows": None}


@pytest.mark.parametrize(
    ("cells", "rides", "unclear"),
    [
        (["Y,N", "N,Y", "Y,Y", "Y,"], ["morning", "afternoon", "both", "both"], [5]),
        (["x,", ",x", "x,x", ","], ["morning", "afternoon", "both", "both"], [5]),
    ],
)
def test_two_columns_say_when_each_rides(cells, rides, unclear):
    roster = read("lat,lon,Rides AM,PM bus", *(f"{HOME},{two}" for two in cells))
    assert [s.rides for s in roster.students] == rides
    assert rows_of(roster)["rides_unclear"] == unclear


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("PM bus", ["12", "7"]),
        ("After school", "YN"),
        ("Drop-off", "YN"),
        ("Session", ["AM", "PM"]),
    ],
)
def test_a_column_that_only_looks_alike_takes_no_seat_away(header, cells):
    roster = read(f"lat,lon,{header}", *(f"{HOME},{cell}" for cell in cells))
    assert [student.rides for student in roster.students] == ["both", "both"]


def test_a_schools_end_time_is_its_closing_bell():
    headers = "Current School Start Time,Current School End Time"
    school = read(f"lat,lon,{headers}", f"{HOME},09:30:00,16:10:00").schools[0]
    assert (school.bell, school.end_bell) == ("09:30", "16:10")
