"""What kind of road tags describe. A row is tags between bars."""

import math

import pytest

from ssrp_core.streets.meaning.road import Node, is_crossing_way, node_of, road_of

MPH = 1.609344


def tags_of(row):
    return dict(tag.split("=", 1) for tag in row.split(" | "))


def road(row):
    return road_of({"highway": "residential"} | tags_of(row))


@pytest.mark.parametrize(
    ("row", "posted_km_h", "traffic_km_h"),
    [
        ("maxspeed=50", 50, 50),
        ("maxspeed=50 km/h", 50, 50),
        ("maxspeed=25MPH", 25 * MPH, 25 * MPH),
        ("maxspeed=10 knots", 18.52, 18.52),
        ("maxspeed=walk", 7, 7),
        ("maxspeed=none", math.nan, 130),
        ("maxspeed=30;50", 30, 50),
        ("maxspeed=25;35 mph", 25 * MPH, 35 * MPH),
        ("maxspeed=['30', '50 mph']", 30, 50 * MPH),
        ("maxspeed:forward=70 | maxspeed:backward=50", 50, 70),
        ("maxspeed=100 | maxspeed:bus=80", 80, 100),
        ("maxspeed=80 | maxspeed:advisory=40", 40, 80),
        ("maxspeed=50 | maxspeed:conditional=30 @ (Mo-Fr 07:00-09:00)", 30, 50),
        ("maxspeed=50 | maxspeed:conditional=30 @ (22:00-06:00)", 50, 50),
        ("maxspeed=DE:urban", 50, 50),
        ("maxspeed=BE-VLG:rural", 70, 70),
        ("maxspeed=DE:motorway", math.nan, 130),
        ("maxspeed:type=GB:nsl_single", 60 * MPH, 60 * MPH),
        ("maxspeed:type=GB:zone20", 20 * MPH, 20 * MPH),
        ("source:maxspeed=AT:rural", 100, 100),
        ("source:maxspeed=FR:zone30", 30, 30),
        ("source:maxspeed=DE:zone:30", 30, 30),
        ("zone:maxspeed=DE:30", 30, 30),
        ("maxspeed=70 | source:maxspeed=DE:urban", 70, 70),
    ],
)
def test_speed_limits(row, posted_km_h, traffic_km_h):
    found = road(row)
    assert found.posted_m_s * 3.6 == pytest.approx(posted_km_h, nan_ok=True)
    assert found.traffic_m_s * 3.6 == pytest.approx(traffic_km_h)
    assert found.speed_known


@pytest.mark.parametrize("row", ["maxspeed=signals", "maxspeed=0", "source:maxspeed=2019 survey"])
def test_an_unknown_speed_is_the_classs(row):
    found = road(row)
    assert math.isnan(found.posted_m_s) and not found.speed_known
    assert found.traffic_m_s * 3.6 == pytest.approx(22 * MPH)


@pytest.mark.parametrize(
    ("row", "field", "value"),
    [
        ("highway=footway", "traffic_m_s", 0),
        ("surface=asphalt", "surface_m_s", math.inf),
        ("surface=gravel | smoothness=bad", "surface_m_s", 30 / 3.6),
        ("highway=path | lanes=2", "lanes", 0),
        ("highway=residential", "lanes", 2),
        ("oneway=yes", "lanes", 1),
        ("highway=trunk", "lanes", 4),
        ("lanes=2;3", "lanes", 3),
        ("lanes:forward=2 | lanes:backward=2 | lanes:both_ways=1", "lanes", 5),
        ("highway=primary | oneway=yes | lanes=3", "lanes", 6),
        ("highway=primary | oneway=yes | lanes=1", "lanes", 1),
        ("highway=motorway_link", "motor_road", True),
        ("highway=trunk | motorroad=yes", "motor_road", True),
        ("highway=trunk", "motor_road", False),
        ("highway=trunk_link", "ramp", True),
        ("highway=primary_link | oneway=yes", "ramp", True),
        ("highway=primary_link", "ramp", False),
        ("highway=secondary_link", "main", True),
        ("highway=tertiary", "main", False),
        ("tunnel=yes", "tunnel", True),
        ("tunnel=building_passage", "tunnel", False),
        ("highway=footway | tunnel=yes", "tunnel", False),
        ("bridge=viaduct", "bridge", True),
        ("bridge=no", "bridge", False),
        ("junction=circular", "roundabout", True),
    ],
)
def test_a_field(row, field, value):
    assert getattr(road(row), field) == value


@pytest.mark.parametrize(
    ("row", "left", "right"),
    [
        ("name=Elm St", -1, -1),
        ("sidewalk=both", 1, 1),
        ("sidewalk=separate", 1, 1),
        ("sidewalk=none", 0, 0),
        ("sidewalk=left", 1, 0),
        ("sidewalk:right=yes", -1, 1),
        ("sidewalk:both=separate | sidewalk:left=no", 0, 1),
        ("sidewalk=['both', 'right']", 0, 1),
    ],
)
def test_sidewalks(row, left, right):
    assert (road(row).sidewalk_left, road(row).sidewalk_right) == (left, right)


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ("highway=crossing", "crossing"),
        ("highway=traffic_signals", "crossing"),
        ("crossing=zebra", "crossing"),
        ("highway=crossing | crossing=traffic_signals | crossing:markings=no", "crossing"),
        ("highway=crossing | crossing:markings=no", None),
        ("highway=crossing | crossing=unmarked", None),
        ("highway=traffic_signals | crossing=no", None),
        ("railway=level_crossing | crossing=uncontrolled", "rail_crossing"),
        ("highway=turning_loop", "turning_place"),
        ("highway=mini_roundabout", None),
    ],
)
def test_nodes(row, field):
    assert node_of(tags_of(row)) == Node(*(name == field for name in Node._fields))


@pytest.mark.parametrize(
    ("row", "crossing"),
    [
        ("footway=crossing", True),
        ("cycleway=crossing | crossing=marked", True),
        ("path=crossing | crossing=informal", False),
        ("footway=crossing | crossing=unmarked", False),
        ("footway=sidewalk", False),
    ],
)
def test_crossing_ways(row, crossing):
    assert is_crossing_way(tags_of(row)) is crossing
