"""Any plan, read back and measured again, is the same plan."""

import json
import random
from dataclasses import replace

import pytest

from ssrp_core import read_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.plan_file import plan_bytes
from ssrp_core.model.assignment import Assignment, Call
from ssrp_core.model.evidence import Evidence
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import checked_plan
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.keep_close import update_plan
from tests.sample_cases import run_case
from tests.studies.test_evaluate import evaluated, table
from tests.town import GRID, at, faults, plan_of, roster_of, scattered, student

GIVEN = Evidence(status="given")


def settings_for(seed):
    return {
        "capacity": 9,
        "iterations": 200,
        "preset": ["default", "default", "paper"][seed % 3],
        "alternate_cost_per_mile": [None, 25.0][seed % 2],
        "walk_zone_m": [None, None, None, 500.0][seed % 4],
        "max_buses": 2 if seed % 5 == 4 else None,
        "depot": "{},{}".format(*at(7, 3.5)) if seed % 4 == 2 else None,
    }


def solved(seed):
    return plan_of([*scattered(seed, 28), student("stray", 90, 0)], **settings_for(seed))


def edited(seed):
    draw, plan = random.Random(seed), solved(seed)
    for _ in range(4):
        editor, route = Editor(plan, GRID), draw.choice(plan.routes)
        place, key = (route.name, draw.randrange(len(route.stops))), str(draw.randrange(28))
        change, *arguments = draw.choice(
            [
                (editor.move_stop, *place, at(draw.uniform(0, 7), draw.uniform(0, 7))),
                (editor.add_stop, route.name, at(draw.uniform(0, 7), draw.uniform(0, 7))),
                (editor.give_stop, *place, None),
                (editor.reorder, *place, 0),
                (editor.move_student, key, *place),
                (editor.take_off, key),
            ]
        )
        change(*arguments)
        plan = editor.plan()
    return plan


def updated(seed):
    old = [solved, edited, todays][seed % 3](seed)
    return update_plan(old, roster_of(scattered(seed, 34)[4:]), GRID, old.settings)


def todays(seed):
    draw = random.Random(seed)
    stops = [(f"R{n % 3}", n, draw.uniform(1, 7), draw.uniform(1, 7), "") for n in range(9)]
    return evaluated(scattered(seed, 28), table(*stops), **settings_for(seed))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [solved, edited, updated, todays])
def test_a_plan_read_back_and_measured_again_is_the_same(make, seed):
    plan = read_plan(Upload("plan.json", plan_bytes(make(seed))))
    assignment = Assignment.of(plan)
    stops = [call.at for call in assignment.calls]
    ground = Ground.of(roster_of(plan.students), GRID, plan.settings, stops)
    again = checked_plan(assignment, ground, plan.evidence, plan.findings)
    assert rounded(again) == rounded(plan) and Assignment.of(again).runs == assignment.runs
    assert not faults(plan)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [solved, edited, todays])
def test_an_update_with_the_same_roster_changes_nothing(make, seed):
    plan = make(seed)
    again = update_plan(plan, roster_of(plan.students), GRID, plan.settings)
    for part in ("routes", "students", "cost", "breaches"):
        assert rounded(again)[part] == rounded(plan)[part]


def rounded(plan):
    """The same drive, cut at other stops, adds up in another order."""
    return json.loads(plan_bytes(plan), parse_float=lambda text: round(float(text), 7))


def test_an_update_leaves_todays_stops_where_they_are(ssrp):
    assert run_case(ssrp, "updates/update-moves-todays-stops")[0] == 0
    old, new = read_plan("old.json"), read_plan("plan.json")
    assert (new.routes, new.students) == (old.routes, old.students)
    assert [s.name for s in new.routes[0].stops] == [
        "Chapel gate",
        "Library steps",
        "Bakery corner",
    ]


def test_a_stop_keeps_its_id_when_it_is_moved_or_given_away():
    plan = plan_of([student("a", 6, 0), student("b", 2, 5)])
    editor, ids = Editor(plan, GRID), {stop.students: stop.id for stop in plan.routes[0].stops}
    editor.move_stop("Bus 1", 0, at(4, 4))
    editor.give_stop("Bus 1", 1, None)
    assert {stop.students: stop.id for r in editor.plan().routes for stop in r.stops} == ids


def test_a_heading_that_is_given_is_kept_though_another_is_shorter():
    plan = plan_of([student("a", 3, 0.2, max_walk_m=50.0)])
    (call,) = Assignment.of(plan).calls
    away = Assignment({"Bus 1": (replace(call, heading=90.0),)})
    again = checked_plan(away, Ground.of(roster_of(plan.students), GRID, plan.settings), GIVEN)
    assert again.routes[0].stops[0].heading == pytest.approx(90, abs=1)
    assert (plan.distance_m, again.distance_m) == pytest.approx((600, 1000), abs=1)


def test_two_calls_at_one_place_get_their_own_ids():
    calls = Assignment({"A": (Call(at=(1, 2)),), "B": (Call(at=(1, 2)),)}).with_ids().calls
    assert len({call.id for call in calls} - {""}) == 2
