"""Where tags let a child walk or wheel. A row is tags between bars; the last one decides."""

import pytest

from ssrp_core.streets.meaning.access import OPEN, SHUT, Passage
from ssrp_core.streets.meaning.foot import foot_passage, foot_through_node

MORNING = (7 * 3600, 8.5 * 3600)

WAYS = {
    "everyone": """
    highway=trunk | maxspeed=100 | sidewalk=no
    highway=residential | oneway=yes | motor_vehicle=no | incline=15%
    access=destination
    access=private | foot=yes
    highway=trunk | motorroad=yes | foot=designated
    foot:conditional=no @ (22:00-06:00)
    access:conditional=no @ (weight>3.5)
    highway=steps | ramp:wheelchair=yes
    surface=grass | wheelchair=yes
    incline=5%
    """,
    "walkers": """
    ramp=yes | highway=steps
    wheelchair=no
    sac_scale=hiking
    surface=sand
    smoothness=very_bad
    incline=-12%
    incline=8°
    width=0.5
    """,
    "nobody": """
    highway=motorway
    highway=motorway_link
    highway=busway
    highway=construction
    highway=via_ferrata
    highway=trunk | motorroad=yes
    access=private
    access=agricultural;forestry
    access=yes | foot=no
    foot=use_sidepath
    foot:backward=no
    oneway:foot=yes
    foot:conditional=no @ (sunset-sunrise)
    foot=yes | sac_scale=mountain_hiking
    sac_scale=difficult_alpine_hiking
    via_ferrata_scale=1
    trail_visibility=bad
    ladder=yes
    ford=stepping_stones
    route=ferry
    indoor=yes
    """,
}
NODES = {
    "everyone": """
    barrier=bollard
    barrier=gate | access=private | foot=yes
    barrier=gate | motor_vehicle=no
    barrier=fence | foot=yes
    barrier=kerb | kerb=lowered
    barrier=kissing_gate | wheelchair=yes
    """,
    "walkers": """
    barrier=stile
    barrier=kissing_gate
    barrier=turnstile
    barrier=kerb | kerb=raised
    barrier=kerb | kerb:height=12 cm
    barrier=cycle_barrier | maxwidth:physical=0.6
    barrier=gate | wheelchair=no
    """,
    "nobody": """
    barrier=fence
    barrier=wall
    barrier=gate | locked=yes
    barrier=gate | access=private
    barrier=gate | foot=no
    barrier=gate | opening_hours=09:00-17:00
    highway=ladder
    ford=yes
    """,
}


@pytest.mark.parametrize(
    ("judge", "usual", "who", "row"),
    [
        (judge, usual, who, row)
        for judge, usual, table in (
            (foot_passage, {"highway": "path"}, WAYS),
            (foot_through_node, {}, NODES),
        )
        for who, rows in table.items()
        for row in rows.strip().split("\n    ")
    ],
)
def test_who_may_pass(judge, usual, who, row):
    tags = usual | dict(tag.split("=", 1) for tag in row.split(" | "))
    free, shut = Passage(OPEN), Passage(SHUT, row.split(" | ")[-1])
    assert judge(tags, MORNING, wheelchair=False) == (shut if who == "nobody" else free)
    assert judge(tags, MORNING, wheelchair=True) == (free if who == "everyone" else shut)
