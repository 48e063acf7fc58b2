"""Directions on small maps, drawn in metres east and north."""

import math
from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest
from pypdf import PdfReader

from ssrp_core import load_streets
from ssrp_core.model.plan import Route, Stop
from ssrp_core.report.directions import directions_on
from tests.sample_cases import run_case
from tests.town import BLOCK_M, GRID, at

RING = [
    (round(25 * math.sin(a * math.pi / 6)), round(-25 * math.cos(a * math.pi / 6)))
    for a in range(12)
]
SOUTH, EAST, NORTH, WEST = RING[::3]


def way(*points, **tags):
    return points, {"highway": "residential"} | tags


def place(point):
    return tuple(round(degrees, 7) for degrees in at(point[0] / BLOCK_M, point[1] / BLOCK_M))


def route_along(line, stops=(), turn_rounds=()):
    path = tuple(map(place, line))
    halts = tuple(
        Stop(
            id=str(i),
            name="Stop",
            lat=path[i][0],
            lon=path[i][1],
            path_index=i,
            students=(),
            ride_s=0,
            door=False,
        )
        for i in stops
    )
    return Route(
        name="Bus 1",
        distance_m=0,
        ride_s=0,
        path=path,
        stops=halts,
        stretches=(),
        turn_rounds=turn_rounds,
    )


@pytest.fixture
def told(tmp_path):
    """The words between setting off and arriving, for a line on a map of these ways."""

    def xml(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())

    def run(ways, line, nodes=None, **more):
        ids = {
            p: n for n, p in enumerate(dict.fromkeys(p for points, _ in ways for p in points), 1)
        }
        rows = [
            '<node id="{}" lat="{}" lon="{}">{}</node>'.format(
                n, *place(p), xml((nodes or {}).get(p, {}))
            )
            for p, n in ids.items()
        ]
        for n, (points, tags) in enumerate(ways, 1):
            refs = "".join(f'<nd ref="{ids[p]}"/>' for p in points)
            rows.append(f'<way id="{n}">{refs}{xml(tags)}</way>')
        (file := tmp_path / "roads.osm").write_text(f'<osm version="0.6">{"".join(rows)}</osm>')
        found = directions_on(load_streets(file), route_along(line, **more))
        metres = sum(math.dist(*step) for step in pairwise(line))
        assert sum(step.metres for step in found) == pytest.approx(metres, rel=0.01)
        return [step.words for step in found[1:-1]]

    return run


def sheet():
    return " ".join(" ".join(page.extract_text() for page in PdfReader("sheets.pdf").pages).split())


def test_the_sheet_names_the_roundabout_and_its_exit_or_says_that_it_had_no_map(ssrp):
    assert run_case(ssrp, "streets/directions-roundabout")[0] == 0
    assert "At the roundabout, take the third exit onto West Rd" in sheet()
    assert "Turn right" not in sheet() and "not at hand" not in sheet()
    Path("sheets.pdf").unlink()
    assert ssrp("export", "plan.json", "--document", "driver-sheets", "--out", "sheets.pdf")[0] == 0
    assert "not at hand" in sheet() and "onto West Rd" in sheet()


def test_a_line_off_the_streets_has_no_directions_on_them():
    assert directions_on(GRID, route_along([(50, 50), (150, 120)])) is None


def roundabout(**east):
    return [
        way(*RING, SOUTH, junction="roundabout"),
        way((0, -300), SOUTH, name="South Rd"),
        way((300, 0), EAST, **east),
        way((0, 300), NORTH, name="North Rd"),
        way((-300, 0), WEST, name="West Rd"),
    ]


@pytest.mark.parametrize(
    ("east", "exit"),
    [
        ({}, "third"),
        ({"oneway": "-1"}, "third"),
        ({"maxheight": "2"}, "third"),
        ({"oneway": "yes"}, "second"),
        ({"highway": "footway"}, "second"),
        ({"highway": "service", "service": "driveway"}, "second"),
    ],
)
def test_only_exits_that_traffic_may_leave_by_are_counted(told, east, exit):
    assert told(roundabout(**east), [(0, -300), *RING[:10], (-300, 0)]) == [
        f"At the roundabout, take the {exit} exit onto West Rd"
    ]


def test_going_right_round_and_starting_or_ending_on_a_roundabout(told):
    assert told(roundabout(), [(0, -300), *RING, SOUTH, (0, -300)]) == [
        "At the roundabout, take the fourth exit onto South Rd"
    ]
    assert told(roundabout(), [*RING[1:7], (0, 300)]) == ["Leave the roundabout onto North Rd"]
    assert told(roundabout(), [(0, -300), *RING[:5]]) == ["Enter the roundabout"]


@pytest.mark.parametrize(("tags", "exit"), [({}, "third"), ({"direction": "clockwise"}, "first")])
def test_a_mini_roundabout(told, tags, exit):
    ways = [way((0, -99), (0, 0), (0, 99)), way((-99, 0), (0, 0), (99, 0), name="Elm St")]
    nodes = {(0, 0): {"highway": "mini_roundabout"} | tags}
    assert told(ways, [(0, -99), (0, 0), (-99, 0)], nodes) == [
        f"At the mini-roundabout, take the {exit} exit (left) onto Elm St"
    ]


def test_a_fork(told):
    ways = [way((0, -99), (0, 0), (30, 99), name="Main St"), way((0, 0), (-30, 99), name="Hill Rd")]
    assert told(ways, [(0, -99), (0, 0), (-30, 99)]) == ["Keep left onto Hill Rd"]
    assert told(ways, [(0, -99), (0, 0), (30, 99)]) == ["Keep right to stay on Main St"]


@pytest.mark.parametrize(
    ("signs", "towards"),
    [({"destination": "Linz;Wels", "destination:ref": "A 1"}, "A 1 / Linz / Wels"), ({}, "A 1")],
)
def test_ramps_on_and_off_a_motorway(told, signs, towards):
    line = [(0, 0), (0, 100), (80, 300), (100, 500), (100, 700), (100, 900), (150, 1200)]
    ways = [
        way(*line[:2], (0, 1500), (150, 1200), name="Main St"),
        way(*line[1:4], highway="motorway_link", oneway="yes", **signs),
        way((100, 0), *line[3:6], (100, 1100), highway="motorway", oneway="yes", ref="A 1"),
        way(line[4], (130, 850), highway="motorway_link", oneway="yes"),
        way(*line[5:], highway="motorway_link", oneway="yes", destination="Enns"),
    ]
    assert told(ways, line, {line[5]: {"highway": "motorway_junction", "ref": "12"}}) == [
        f"Take the ramp towards {towards}, on the right",
        "Merge onto A 1",
        "Take exit 12 towards Enns, on the right",
    ]


def test_side_streets_are_counted_from_the_last_direction_to_an_unnamed_road(told):
    main = [(0, y) for y in range(0, 600, 100)]
    ways = [
        way(*main, name="Main St"),
        way(main[1], (-99, 100)),
        way(main[2], (99, 200)),
        way(main[3], (-99, 300), highway="service"),
    ]
    line = [*main[:4], (-99, 300)]
    assert told(ways, line) == ["Take the second left, onto an unnamed service road"]
    assert told(ways, line, stops=[2]) == [
        "Stop",
        "Continue on Main St",
        "Take the first left, onto an unnamed service road",
    ]


def test_nothing_is_said_where_there_is_no_choice(told):
    line = [(0, 0), (0, 100), (100, 100), (100, 110), (200, 110), (300, 110)]
    ways = [
        way(*line[:2], name="Elm St"),
        way(*line[1:3], name="Elm St", maxspeed="30"),
        way(*line[2:4], bridge="yes"),
        way(*line[3:], name="Elm St"),
        way(line[1], (0, 200), highway="footway"),
        way(line[4], (200, 300), name="Side St"),
    ]
    assert told(ways, line) == []


@pytest.mark.parametrize(
    ("tags", "words"),
    [({"highway": "turning_circle"}, "in the turning circle"), ({}, "expect to reverse")],
)
def test_a_turning_circle_is_told_from_a_dead_end(told, tags, words):
    line = [(0, 0), (0, 100), (0, 0)]
    (said,) = told([way(*line[:2])], line, {(0, 100): tags}, turn_rounds=((1, True),))
    assert said.startswith("TURN ROUND") and said.endswith(words)
