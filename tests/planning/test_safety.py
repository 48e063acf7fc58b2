"""Each safety rule on a town small enough to work out by hand."""

from dataclasses import replace

import pytest

from ssrp_core.io.project_file import read_project
from ssrp_core.studies.editing import Editor
from tests.io.test_plan_file import FIXTURES
from tests.osm_town import block, street, town
from tests.town import at, faults, plan_of, student

SCHOOL = 0.5, -0.05
FAR_DOOR = [student("a", 6.5, -0.05, door=True)]


def two_ways(nodes=None, **tags):
    """From the school's block to the homes', by Short Cut or by Long Way."""
    short, long = (
        street((1, 0), (3, 0), (6, 0), name="Short Cut", **tags),
        street((1, 1), (1, 4), (6, 4), (6, 1), name="Long Way"),
    )
    return town([*block(0, 0), *block(6, 0, "Home"), short, long], nodes)


def solved(students, streets, **settings):
    return plan_of(students, streets, SCHOOL, iterations=100, **settings)


def takes_short_cut(streets, **settings):
    return "Short Cut" in {
        s for _, s, _ in solved(FAR_DOOR, streets, **settings).routes[0].stretches
    }


def rule(kind, x, y):
    return {"kind": kind, "wkt": "POINT ({1} {0})".format(*at(x, y))}


def codes(findings):
    return [found.code for found in findings]


def test_a_limit_is_held_against_the_size_of_the_bus_or_of_its_largest_type():
    streets, van = (
        two_ways(maxheight="9'6\""),
        {"name": "Van", "seats": 8, "cost": 90, "height_m": 2.5},
    )
    assert not takes_short_cut(streets) and takes_short_cut(streets, bus_height_m=2.8)
    assert takes_short_cut(streets, bus_types=[van])
    assert not takes_short_cut(streets, bus_types=[van, {"name": "Big", "seats": 72, "cost": 200}])
    assert takes_short_cut(streets, preset="paper")


@pytest.mark.parametrize(("bell", "open_"), [("08:00", True), ("11:00", False), ("15:00", True)])
def test_a_closure_counts_only_at_the_hours_of_the_run(bell, open_):
    streets = two_ways(motor_vehicle__conditional="no @ (Mo-Fr 10:00-12:00)")
    assert takes_short_cut(streets, bell=bell) == open_


def test_a_street_that_is_open_for_access_is_used_for_a_stop_in_it():
    plan = solved([student("a", 4, 0.05, door=True)], two_ways(motor_vehicle="destination"))
    assert plan.students[0].mode == "bus" and plan.students[0].walk_m == 0


def test_a_bus_calls_at_a_door_on_its_own_side_of_a_bollard():
    plan = solved([student("a", 2.5, 0.05, door=True)], two_ways({(3, 0): {"barrier": "bollard"}}))
    assert plan.students[0].walk_m == 0 and plan.students[0].mode == "bus"


def spur(end=None, **tags):
    return town(
        [
            *block(0, 0),
            *block(3, 0, "Far"),
            street((1, 0), (3, 0)),
            street((4, 0), (5.5, 0), name="Spur", **tags),
        ],
        {(5.5, 0): end or {}},
    )


def test_reversing_is_in_the_review_and_a_turning_circle_is_not():
    assert "turn_to_start" in codes(
        solved([student("a", 5, 0.05, door=True)], spur()).safety_review
    )
    door = [student("a", 5, -0.05, door=True)]
    assert "reversing" in codes(solved(door, spur()).safety_review)
    plan = solved(door, spur({"highway": "turning_circle"}))
    assert plan.routes[0].turn_rounds and "reversing" not in codes(plan.safety_review)


def test_a_door_pickup_moves_before_a_bus_turns_round_on_a_main_road():
    plan = solved([student("a", 5, 0.05, door=True)], spur(highway="secondary"))
    (moved,) = (found for found in plan.findings if found.code == "door_moved")
    assert not plan.routes[0].turn_rounds and not plan.routes[0].stops[0].door
    assert moved.subject == "a" and moved.figures["walk_m"] == pytest.approx(210, abs=1)
    stranded = solved(
        [student("a", 5, 0.05, door=True)], spur(highway="secondary"), door_walk_m=100
    )
    assert "safe place to turn round" in stranded.students[0].reason


def test_no_stop_is_beside_a_rail_crossing():
    plan = solved(
        [student("a", 3.1, 0.05, door=True)], two_ways({(3, 0): {"railway": "level_crossing"}})
    )
    assert plan.students[0].walk_m == pytest.approx(10 + 46, abs=2)


def test_corner_stops_on_one_run_keep_their_distance():
    ways = [street(*((x / 4, y) for x in range(33)), name=f"Road {y}") for y in (0, 1)]
    ways += [street((x / 4, 0), (x / 4, 1), name=f"Lane {x}") for x in range(33)]
    students = [student(x, x / 4 + 0.03, 0.1) for x in range(12, 32)]
    for spacing_m, least_m in ((0, 50), (100, 150)):
        (route,) = solved(
            students, town(ways), stop_spacing_m=spacing_m, walk_cost_per_mile=50
        ).routes
        lons = sorted(stop.lon for stop in route.stops)
        gaps_m = [(b - a) * 85_394 for a, b in zip(lons, lons[1:], strict=False)]  # noqa: RUF007
        assert min(gaps_m) == pytest.approx(least_m, abs=1)


def school_behind_a_fence(*more):
    drive = street(
        (0.5, 0), (0.5, 0.6), highway="service", service="driveway", access="private", name="Drive"
    )
    ways = [street((0, 0), (0.5, 0), (1, 0), name="Front"), *block(0, 0)[1:], drive, *more]
    return town(
        [
            *ways,
            street((1, 0), (6, 0)),
            *block(6, 0, "Home"),
            (((0.1, 0.95), (0.9, 0.95)), {"barrier": "fence"}),
        ]
    )


def test_a_bus_reaches_school_by_its_own_drive_or_by_the_entrance_that_the_planner_places():
    streets = school_behind_a_fence()
    assert (
        plan_of(FAR_DOOR, streets, (0.5, 0.85), iterations=50).routes[0].stretches[-1][1] == "Drive"
    )
    placed = plan_of(
        FAR_DOOR, streets, (0.5, 0.85), iterations=50, rules=[rule("entrance", 1.02, 0.8)]
    )
    assert placed.routes[0].path[-1] == pytest.approx(at(1, 0.8), abs=2e-5)


def across(crossing=None, **tags):
    """A road from north to south at x = 2, with the school to its west."""
    road = street(
        (2, -1), (2, 0), (2, 1), (2, 2), name="Boulevard", **{"highway": "primary"} | tags
    )
    ways = [
        *block(0, 0),
        *block(3, 0, "Home"),
        road,
        street((1, 0), (2, 0), (3, 0)),
        street((1, 1), (2, 1), (3, 1)),
    ]
    return town(ways, {(2, 0): crossing or {}})


EAST = [student("a", 2.5, -0.05, grade="1")]
WIDE, SIGNALS = {"lanes": 4, "sidewalk": "both"}, {"highway": "traffic_signals"}


@pytest.mark.parametrize(
    ("crossing", "tags", "settings", "mode"),
    [
        (None, {}, {}, "walk"),
        (None, WIDE, {}, "bus"),
        (None, {"maxspeed": "45 mph", "sidewalk": "both"}, {}, "bus"),
        (None, {"highway": "trunk"}, {}, "bus"),
        (SIGNALS, WIDE, {}, "walk"),
        ({"highway": "crossing", "crossing": "no"}, WIDE, {}, "bus"),
        (None, WIDE, {"wide_road_lanes": 5}, "walk"),
        (None, {}, {"grade_fast_roads": "K-2=30"}, "bus"),
        (None, {}, {"grade_wide_roads": "3-5=2"}, "walk"),
        (None, WIDE, {"rules": [rule("crossing", 2, 0)]}, "walk"),
    ],
)
def test_a_child_with_no_safe_walk_to_school_gets_a_bus(crossing, tags, settings, mode):
    plan = solved(EAST, across(crossing, **tags), walk_zone_m=1000, **settings)
    assert plan.students[0].mode == mode and plan.evidence.safety.bused == (mode == "bus")
    assert (plan.evidence.safety.dollars > 200) == (mode == "bus")
    assert ("approved_crossing" in codes(plan.findings)) == ("rules" in settings)
    assert ("crossing" in codes(plan.safety_review)) == (crossing == SIGNALS)


def test_the_check_rejects_a_walk_over_a_road_that_is_wider_than_the_plan_knew():
    plan = solved(EAST, across(), walk_zone_m=1000)
    assert "Student a crosses Boulevard" in " ".join(faults(plan, across(**WIDE)))


def test_a_sidewalk_on_one_side_serves_only_that_side():
    streets = two_ways(highway="primary", maxspeed="45 mph", sidewalk="left")
    north, south = solved(
        [student("n", 2, 0.05), student("s", 2, -0.05)], streets, walk_zone_m=900
    ).students
    assert (north.mode, south.mode, south.walk_m) == ("walk", "bus", 0)


def test_an_approved_stop_overrides_the_map_and_the_plan_says_so():
    plan = solved([student("a", 6.05, 0.5)], two_ways(bridge="yes"), rules=[rule("stop", 5.5, 0)])
    assert plan.routes[0].stops[0].lon == pytest.approx(at(5.5, 0)[1], abs=2e-5)
    assert "overrides the map, by which it is on a bridge" in " ".join(plan.notes)


def test_a_rule_that_touches_no_street_gets_a_finding():
    assert "rule_idle" in codes(
        solved(FAR_DOOR, two_ways(), rules=[rule("no_drive", 3, 2)]).findings
    )


@pytest.mark.parametrize(
    ("tags", "broken"),
    [
        ({"tunnel": "yes"}, {"stop_unsafe", "unsafe_walk"}),
        ({"maxweight": "3"}, {"unfit_street"}),
        ({"highway": "primary", "maxspeed": "55 mph"}, {"unsafe_walk"}),
    ],
)
def test_an_edit_that_is_unsafe_is_kept_and_listed_as_a_breach(tags, broken):
    streets = two_ways(**tags)
    editor = Editor(solved([student("a", 6.05, 0.3)], streets), streets)
    editor.move_stop("Bus 1", 0, at(5, 0))
    plan = editor.plan()
    assert broken <= {found.code for found in plan.findings if found.breach}
    assert not faults(plan, streets)
    assert faults(replace(plan, findings=()), streets)


def test_a_project_with_no_tags_says_that_loading_the_map_again_adds_the_checks():
    project = read_project(FIXTURES / "project-v1.ssrp")
    plan = plan_of(project.roster.students, project.streets, iterations=50)
    assert "Loading the map again will add the safety checks" in " ".join(plan.notes)
