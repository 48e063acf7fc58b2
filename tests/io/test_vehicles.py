"""Lists of buses, as offices keep them."""

import io

import openpyxl
import pytest

from ssrp_core import InputError, Settings
from ssrp_core.base.files import Upload
from ssrp_core.io.vehicles import read_vehicles
from ssrp_core.model.fleet import Vehicle, Yard


def read(*lines):
    buses, found = read_vehicles(Upload("b.csv", "\n".join(lines).encode()), Settings())
    assert not any(str(note).startswith(note.code) for note in found)
    return buses, {note.figures.get("row", note.code): str(note) for note in found}


def test_a_workbook_with_a_title_a_blank_row_and_a_wheelchair_type():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Yard", "Latitude", "Longitude"])
    sheet = book.create_sheet("2026")
    for row in (
        ["Our buses"],
        ["Bus ID", "Bus Capacity", "Bus Latitude", "Bus Longitude", "Bus Type", "Bus Yard", "VIN"],
        [],
        ["B1", 60, 42.33, -71.08, "Electric", "North", "1X"],
        ["W2", 12, None, None, "WC", "north", "2X"],
        ["Total", 72],
    ):
        sheet.append(row)
    book.save(data)
    buses, found = read_vehicles(Upload("b.xlsx", data.getvalue()), Settings(wheelchair_places=3))
    yard = Yard(name="North", lat=42.33, lon=-71.08)
    assert buses == (
        Vehicle(name="B1", bus_type="Electric", seats=60, wheelchairs=0, cost=200, yard=yard),
        Vehicle(name="W2", bus_type="WC", seats=12, wheelchairs=3, cost=200, yard=yard),
    )
    notes = " ".join(map(str, found))
    assert "Not used: 'VIN'" in notes and "type WC was given 3 places" in notes


def test_counts_make_buses_and_one_type_means_one_size_and_cost():
    buses, notes = read(
        "Type;Seats;Qty;Daily cost",
        "Big;72;2;$1.250,50",
        "big;54 seats;1;",
        "Van;1;1;90",
        "Old;9;0;",
    )
    assert [(bus.name, bus.bus_type, bus.wheelchairs, bus.cost) for bus in buses] == [
        ("Big 1", "Big (72 seats, $1250.5)", 2, 1250.5),
        ("Big 2", "Big (72 seats, $1250.5)", 2, 1250.5),
        ("big 3", "Big (54 seats, $200)", 2, 200),
        ("Van 1", "Van", 1, 90),
    ]
    assert notes.keys() == {"buses_read", "buses_idle", "chairs_on_every_bus"}


def test_each_bad_row_is_named_and_the_rest_are_read():
    buses, notes = read(
        "Bus #,Capacity,W/C spaces,Status,Garage,Cost",
        "007,72,,Active,East,98000",
        "007,72,0,Active,East,98000",
        "8,many,0,,East,",
        "9,4,5,,East,",
        "10,72,0,Spare,East,",
        "11,72,0,Ask Pat,East,",
        ",72,0,,East,",
        "12,24,yes,In service,East,",
    )
    assert [(b.name, b.wheelchairs, b.cost, b.yard) for b in buses] == [
        ("007", 0, 200, None),
        ("12", 2, 200, None),
    ]
    assert "also in row 2" in notes[3] and "'many'" in notes[4] and "0 to 4" in notes[5]
    assert "'Ask Pat'" in notes[7] and "no id" in notes[8] and "row 6" in notes["buses_idle"]
    assert "East" in notes["yard_unplaced"] and "Not used: 'Cost'" in notes["buses_read"]


def test_one_yard_has_one_place():
    rows = "A,44.5,-93.5", "A,-93.5,44.5", "A,44.6,-93.5", ",44.7,-93.5", ",,", "B,44.5,"
    buses, notes = read("seats,depot,depot lat,depot lon", *(f"72,{row}" for row in rows))
    assert [bus.yard and (bus.yard.name, bus.yard.lat) for bus in buses] == [
        *[("A", 44.5)] * 2,
        ("A 2", 44.6),
        ("Yard 1", 44.7),
        None,
    ]
    assert {"yards_swapped", "yard_apart", 7} <= notes.keys()


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Bus,Colour", "A,red"], "no column gives each bus's seats"),
        (["Bus,Seats"], "no buses in service"),
        (["Bus,Seats", "A,0"], "Row 2 of the buses"),
        (["Seats,Capacity", "48,72"], "could each be Seats"),
        (["Seats,Count", "72,9000", "54,9000"], "limit is 10,000"),
        (["Bus,Seats", *(f"B{n},{n}" for n in range(1, 30))], "29 kinds"),
    ],
)
def test_a_list_that_cannot_be_used_is_refused(lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)
