import datetime
import json
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ssrp_core.report.export import Request
from ssrp_core.report.figures import route_rows, stop_rows, students_by_mode
from ssrp_core.report.presentation import slides
from ssrp_core.report.public import local_metres, public_track
from tests.report.test_exports import csv_rows, make, pdf_pages, sheets
from tests.town import GRID, at, plan_of, student


@cache
def plan():
    """A block takes 20 s, and a stop 20 s: 15:11:20 at the first and 15:14:40 at the second."""
    students = [student(1, 3, 0, door=True), student(2, 7, 5, door=True)]
    students.append(student(3, 2, 2, rides="morning"))
    depot = "{},{}".format(*at(7, 7))
    return plan_of(students, direction="afternoon", end_bell="15:10", depot=depot, preset="paper")


def test_times_count_on_from_school_and_the_bus_empties():
    (route,), (row,) = plan().routes, route_rows(plan())
    calls = [(row["Time"], row["On board"]) for row in stop_rows(plan(), route)]
    assert calls == [("15:11", 1), ("15:14", 0)]
    assert (row["Last drop-off"], row["Back at the depot"]) == ("15:14", "15:15")
    assert students_by_mode(plan())["Not riding"] == 1
    of_a_fleet = replace(route, at_school_s=16 * 3600)
    assert stop_rows(plan(), of_a_fleet)[0]["Time"] == "16:01"


def test_the_documents_speak_of_the_afternoon():
    names = "board-report.pdf", "driver-sheets.pdf", "stop-notices.pdf"
    board, driver, slips = (" ".join(pdf_pages(make(n, Request(plan(), GRID)))) for n in names)
    assert not re.search("pickup|picked up|to school|reach school", board + driver + slips, re.I)
    assert "1 not riding in the afternoon" in board and "Buses leave school at 15:10" in board
    assert re.search("School, 15:10.*Stop 1, 15:11.*Stop 2, 15:14.*at the depot, 15:15", driver)
    assert "Student 2 Bus 1 at 15:14" in slips and "Does not ride in the afternoon" in slips


def test_a_slip_says_when_the_bus_comes_if_it_stands_there_long():
    chair = plan_of([student(1, 3, 0, door=True, wheelchair=True)], direction="afternoon")
    (page,) = pdf_pages(make("stop-notices.pdf", Request(chair)))
    assert "Bus 1 at 15:04" in page and "be there by 15:01" in page


def test_the_data_files_have_drop_off_times_and_a_line_that_ends_at_the_depot():
    request = Request(plan())
    times = [row["Drop-off time"] for row in csv_rows(make("students.csv", request))]
    assert times == ["15:11", "15:14", ""]
    assert sheets(make("plan.xlsx", request))["Stops"][1][-1] == datetime.time(15, 11)
    _, route, stop, *_ = json.loads(make("plan.geojson", request))["features"]
    line = route["geometry"]["coordinates"]
    assert [*line[0][::-1], *line[-1][::-1]] == pytest.approx([*at(0, 0), *at(7, 7)])
    assert stop["properties"]["drop_off"] == "15:11"


def test_a_public_line_leaves_school_and_ends_short_of_the_last_door():
    (route,) = plan().routes
    track = public_track(plan(), route)
    assert tuple(track.points[0]) == pytest.approx(at(0, 0))
    for stop in route.stops:
        apart_m = np.linalg.norm(local_metres(track.points, (stop.lat, stop.lon)), axis=1)
        assert 28 < apart_m.min() < 32
    slide = slides(plan(), None)["The afternoon"]
    (bus,) = slide.drawing.animation["buses"]
    assert bus["times"] == sorted(bus["times"]) and bus["times"][0] == 15 * 3600 + 600
    assert slide.headline == "Leaving school at 15:10"
