"""Where tags let a bus drive. A row is tags between bars; the last one is what decides."""

import pytest

from ssrp_core.streets.meaning.access import ACCESS_ONLY, OPEN, SHUT, Passage
from ssrp_core.streets.meaning.bus import BusSize, bus_passage, bus_through_node

BUS = BusSize(height_m=3.2, width_m=2.4, length_m=10.0, weight_t=10.0)
MORNING = (7 * 3600, 8.5 * 3600)


def tags_of(row):
    return dict(tag.split("=", 1) for tag in row.split(" | "))


def cases(table):
    """Each row with the passage that it should give."""
    return [
        pytest.param(tags_of(row), Passage(level, row.split(" | ")[-1] * (level != OPEN)), id=row)
        for level, rows in table.items()
        for row in rows.strip().split("\n    ")
    ]


def way(tags, *, backward=False, own=False):
    return bus_passage({"highway": "residential"} | tags, BUS, MORNING, backward=backward, own=own)


WAYS = {
    OPEN: """
    highway=busway
    highway=pedestrian | bus=yes
    highway=track | psv=designated
    highway=service | service=driveway | school_bus=yes
    construction=minor
    access=no | psv=yes
    access=private | motor_vehicle=Yes
    access=psv
    access=unknown
    motorcar=no | bus=yes
    bus=no | school_bus=yes
    hgv=no
    vehicle:backward=no
    access=no | access:conditional=yes @ (Mo-Fr 06:00-10:00)
    access:conditional=no @ (Sa,Su); destination @ (22:00-06:00)
    motor_vehicle:conditional=no @ (07:00-09:00) | bus=yes
    access:conditional=no @ (weight>12)
    access:conditional=no @ (length>12 AND 07:00-09:00)
    maxheight=3.2
    maxheight=10'6"
    maxheight=default
    maxheight=below_default | maxheight:physical=3.8
    maxheight:backward=2
    maxweight=12 st
    maxweight=24,000 lbs
    maxweight=3.5 | maxweight:bus=none
    maxweight=3.5 | maxweight:conditional=none @ psv
    maxweight:hgv=3.5
    maxweight:conditional=3.5 @ (22:00-06:00)
    maxaxleload=8
    width=3
    tunnel=building_passage | maxheight=4
    surface=gravel | smoothness=bad
    ford=no | seasonal=no
    """,
    ACCESS_ONLY: """
    motor_vehicle=destination
    access=customers
    access=agricultural;delivery
    motorcar=destination
    highway=pedestrian | bus=destination
    access:conditional=destination @ (Mo-Fr 08:00-16:00)
    access:conditional=yes @ destination | access=no
    maxweight:conditional=none @ destination | maxweight=7.5
    """,
    SHUT: """
    highway=footway
    access=yes | highway=track
    bus=yes | highway=steps
    bus=yes | highway=construction
    construction=yes
    area=yes
    service=driveway
    service=parking_aisle
    service=alley
    service=drive-through
    access=permit
    access=yes;no
    motor_vehicle=agricultural;forestry
    access=yes | vehicle=private
    motorcar=no
    motorcar=yes | motor_vehicle=no
    psv=yes | bus=no
    bus=yes | school_bus=no
    vehicle:forward=no
    motor_vehicle:conditional=no @ (Mo-Fr 07:00-09:30)
    access:conditional=no @ Sa 08:00-10:00; Mo 08:00-10:00; destination @ Su
    access:conditional=no @ (weight>7.5)
    access:conditional=no @ (length>=30 ft AND Mo-Fr)
    access:conditional=no @ snow
    access:conditional=yes @ (08:00-18:00) | access=no
    access:conditional=yes @ dry | access=no
    bus=yes | maxheight=2.4
    maxheight=3,1 M
    maxheight=10'5"
    maxheight=10 FT 2 in
    maxheight=4;3
    maxheight=below_default
    maxheight:forward=3
    maxheight:bus=none | maxheight:physical=3
    maxwidth=7'
    maxwidth=220 cm
    maxlength=30 ft
    maxweight=7,5t
    maxweight=11 ST
    maxweight=20,000 lbs
    maxweight=9000 kg
    maxweight:bus=8
    maxweight:conditional=5 @ (Mar-May)
    maxweight:conditional=8 @ destination | maxweight:bus=8
    maxweightrating=7.5
    maxaxleload=5
    width=2.2
    tunnel=building_passage
    surface=mud
    smoothness=impassable
    tracktype=grade5
    ford=yes
    route=ferry
    ice_road=yes
    seasonal=summer
    """,
}

NODES = {
    OPEN: """
    highway=traffic_signals
    barrier=gate
    barrier=lift_gate | locked=no
    barrier=gate | access=private | bus=yes
    barrier=gate | opening_hours=Mo-Fr 06:00-18:00
    barrier=gate | locked:conditional=yes @ (22:00-06:00)
    barrier=bollard | psv=yes
    barrier=cattle_grid
    barrier=toll_booth
    barrier=bus_trap
    barrier=height_restrictor | maxheight=4
    barrier=kerb | kerb=flush
    highway=crossing | barrier=kerb | width=2 | motor_vehicle=no
    """,
    ACCESS_ONLY: "barrier=gate | access=destination",
    SHUT: """
    barrier=bollard
    access=yes | barrier=block
    bollard=rising | barrier=bollard
    barrier=gate;bollard
    barrier=something_new
    barrier=kerb
    barrier=height_restrictor
    barrier=height_restrictor | maxheight=2.1
    barrier=gate | access=private
    barrier=gate | bus=yes | locked=yes
    barrier=gate | opening_hours=08:00-18:00
    barrier=gate | width=2
    barrier=bollard | bus=yes | maxwidth:physical=2
    barrier=bus_trap | bus=no
    maxheight:backward=3
    ford=yes
    """,
}


@pytest.mark.parametrize(("tags", "passage"), cases(WAYS))
def test_a_way(tags, passage):
    assert way(tags) == passage


@pytest.mark.parametrize(("tags", "passage"), cases(NODES))
def test_a_node(tags, passage):
    assert bus_through_node(tags, BUS, MORNING) == passage


@pytest.mark.parametrize(
    ("row", "forward", "backward"),
    [
        ("oneway=yes", OPEN, SHUT),
        ("oneway=True", OPEN, SHUT),
        ("oneway=-1", SHUT, OPEN),
        ("oneway=reversible", SHUT, SHUT),
        ("oneway=alternating", OPEN, OPEN),
        ("junction=circular", OPEN, SHUT),
        ("highway=motorway", OPEN, SHUT),
        ("highway=motorway | oneway=no", OPEN, OPEN),
        ("oneway:motor_vehicle=yes", OPEN, SHUT),
        ("oneway=yes | bus=yes", OPEN, SHUT),
        ("oneway=yes | oneway:bus=no", OPEN, OPEN),
        ("oneway=yes | oneway:psv=-1", SHUT, OPEN),
        ("oneway=yes | busway:left=opposite_lane", OPEN, OPEN),
        ("oneway=yes | bus:backward=designated", OPEN, OPEN),
        ("oneway=yes | lanes:psv:backward=1", OPEN, OPEN),
        ("oneway=yes | lanes:psv:forward=1", OPEN, SHUT),
        ("oneway:conditional=yes @ (08:00-09:00)", OPEN, SHUT),
        ("oneway=yes | oneway:conditional=-1 @ (06:00-10:00)", SHUT, OPEN),
        ("oneway=yes | oneway:conditional=-1 @ (08:00-10:00)", SHUT, SHUT),
    ],
)
def test_one_ways(row, forward, backward):
    assert [way(tags_of(row), backward=b).level for b in (False, True)] == [forward, backward]


@pytest.mark.parametrize(
    ("row", "level"),
    [
        ("access=private", ACCESS_ONLY),
        ("access=permit", ACCESS_ONLY),
        ("service=parking_aisle | access=customers", ACCESS_ONLY),
        ("service=driveway", ACCESS_ONLY),
        ("barrier=gate | access=private", ACCESS_ONLY),
        ("access=no", SHUT),
        ("access=private | maxheight=2", SHUT),
        ("barrier=gate | locked=yes", SHUT),
    ],
)
def test_the_schools_own_ground(row, level):
    tags = tags_of(row)
    node = bus_through_node(tags, BUS, MORNING, own=True)
    assert (node if "barrier" in tags else way(tags, own=True)).level == level


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ({"highway": ["residential", "footway"]}, "highway=footway"),
        ({"access": ["destination", "private"]}, "access=private"),
        ({"maxheight": "['4', '2.5']"}, "maxheight=2.5"),
        ({"access": "no", "access:conditional": ["yes @ Mo-Fr", "yes @ Sa"]}, "access=no"),
    ],
)
def test_the_strictest_of_merged_ways_wins(tags, cause):
    assert way(tags) == Passage(SHUT, cause)
