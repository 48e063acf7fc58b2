"""Times in conditions, and text that makes no sense."""

import random

import pytest

from ssrp_core.streets.meaning.bus import BusSize, bus_passage, bus_through_node
from ssrp_core.streets.meaning.foot import foot_passage, foot_through_node
from ssrp_core.streets.meaning.keys import is_read
from ssrp_core.streets.meaning.road import is_crossing_way, node_of, road_of
from ssrp_core.streets.meaning.times import ALWAYS, NEVER, SOMETIMES, during
from ssrp_core.streets.raw_tags import is_kept

MORNING = (7 * 3600, 8.5 * 3600)
TIMES = {
    NEVER: [
        "Sa,Su", "Sa-Su 07:00-09:00", "08:30-10:00", "22:00-07:00", "Fr 22:00-08:00", "PH", "SH",
        "SH Mo-Fr 07:00-09:00", "Mo-Fr 14:00-16:00, Sa 07:00-09:00", "Nov-Mar 22:00-05:00",
        "Mo-Fr 14:00-16:00 Sa 07:00-09:00", "PH off; Sa 07:00-09:00", "Mo-Su; Mo-Fr off",
    ],
    SOMETIMES: [
        "We", "Sa-Mo", "08:29-10:00", "Su 22:00-08:00", "Mo-Fr; We off", "Mo[1] 06:00-10:00",
        "Nov-Mar", "Dec 01-Mar 15", "sunset-sunrise", "Mo-Fr 06:00-10:00; We 12:00-13:00",
        "Mo-Fr 7-9", "Mo-Fr SH off", "wet", "when flashing", "25:99-26:00", "",
    ],
    ALWAYS: [
        "24/7", "Mo-Fr", "7:00-8:30", "22:00-09:00", "Mo-Fr 06:00-08:00,08:00-10:00", "PH off",
        "Mo-Fr 06:00-10:00; PH,SH off", "Mo-Fr 06:00-10:00 SH off", "06:00-10:00 Monday-Friday",
        "Mo-We 06:00-10:00; Th,Fr 07:00-09:00", "school days",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("text", "when"), [(t, when) for when in TIMES for t in TIMES[when]])
def test_times(text, when):
    assert during(text, MORNING) == when


def test_odd_text_never_raises():
    keys = (
        "highway access access:conditional foot:conditional oneway oneway:conditional maxheight "
        "maxweight maxweight:conditional width maxspeed maxspeed:conditional source:maxspeed "
        "lanes lanes:forward sidewalk barrier opening_hours incline kerb:height crossing"
    )
    pieces = [
        *"@;,()[]{}'\"-:.|<>=°² ٣", "no @ ", "yes", "Mo", "PH", "off", "Jan", "07:00", "48:00",
        "sunset", "weight>", " AND ", "mph", "ft", "DE:", "9" * 400, "0", "nan", "[{[]}]", "path",
    ]  # fmt: skip
    draw = random.Random(1)
    for _ in range(3000):
        tags = {
            key: "".join(draw.choices(pieces, k=draw.randrange(7)))
            for key in draw.sample(keys.split(), 3)
        }
        read_all(tags)


@pytest.mark.parametrize("barrier", ["no", "gate", "kerb"])
def test_every_key_that_is_asked_for_is_listed(barrier):
    asked = set()

    class Watched(dict):
        def __contains__(self, key):
            asked.add(key)
            return super().__contains__(key)

    for kind in ("path", "steps", "residential"):
        tags = {"highway": kind, "barrier": barrier, "maxspeed": "signals", "maxheight": "5"}
        read_all(Watched(tags | {"oneway": "yes", "bus": "yes", "footway": "crossing"}))
    assert len(asked) > 60
    assert [key for key in asked if not is_read(key)] == []
    assert [key for key in asked if not is_kept(key)] == []
    assert not is_read("name")


def read_all(tags):
    size = BusSize(3.2, 2.4, 10, 10)
    return (
        [bus_passage(tags, size, MORNING, backward=backward) for backward in (False, True)],
        bus_through_node(tags, size, MORNING),
        foot_passage(tags, MORNING, wheelchair=True),
        foot_through_node(tags, MORNING, wheelchair=True),
        road_of(tags),
        node_of(tags),
        is_crossing_way(tags),
    )
