"""Edits, locks, updates, sweeps and today's routes, on the way home."""

from dataclasses import replace
from functools import cache
from threading import Event

import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.current_routes import read_current_routes
from ssrp_core.model.assignment import Locks
from ssrp_core.planning.planner import Planner
from ssrp_core.planning.pose import Held
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.evaluate import evaluate
from ssrp_core.studies.explorer import Explorer
from ssrp_core.studies.keep_close import Keeper, update_plan
from ssrp_core.studies.sweep import sweep
from tests.planning.test_afternoons import LOOP, ON_THE_LOOP, PM, stops_of
from tests.town import GRID, at, faults, plan_of, quick, roster_of, scattered, student

CHILDREN = [*scattered(2, 16), student("gran", 1.5, 6.05, afternoon_at=at(6.5, 1.05))]
ROSTER, MORNING = roster_of(CHILDREN), quick(capacity=9, iterations=100)
AFTERNOON = replace(MORNING, **PM)


@cache
def planned(settings=AFTERNOON):
    return Planner().plan(ROSTER, GRID, settings)


def at_home(plan):
    return {key: place for key, place in stops_of(plan).items() if key != "gran"}


def test_an_edit_that_changes_nothing_gives_the_same_runs():
    assert Editor(planned(), GRID).plan().routes == planned().routes


def test_a_new_stop_goes_where_it_adds_least_on_the_way_from_school():
    editor = Editor(plan_of(ON_THE_LOOP, LOOP, iterations=50, **PM), LOOP)
    editor.add_stop("Bus 1", at(1, 2))
    editor.add_stop("Bus 1", at(1, 0))
    (route,) = editor.plan().routes
    assert [stop.students for stop in route.stops] == [(), ("a",), ("b",), ()]
    assert route.distance_m == pytest.approx(1000)


def test_a_locked_run_stays_whole():
    held = Held.by_locks(old := planned(), Locks(routes=frozenset({"Bus 1"})))
    plan = Planner().plan(ROSTER, GRID, replace(AFTERNOON, seed=3), held=held)
    assert plan.routes[0] == old.routes[0] and not plan.breaches and not faults(plan)


def test_an_update_keeps_every_stop_and_takes_a_new_childs_from_the_morning():
    newer = roster_of([*CHILDREN, student("new", 5.4, 5.05)])
    plan = Keeper(planned(), newer, GRID, AFTERNOON).plan(0.01)
    assert stops_of(planned()).items() <= stops_of(plan).items()
    assert any("student new without the morning's plan" in note for note in plan.notes)
    morning = update_plan(planned(MORNING), newer, GRID, MORNING)
    plan = Keeper(planned(), newer, GRID, AFTERNOON, morning=morning).plan(0.01)
    assert at_home(plan) == at_home(morning) and not faults(plan, students=newer.students)


def test_a_morning_cannot_be_kept_close_to_as_an_afternoon():
    with pytest.raises(InputError, match="earlier plan is for the morning"):
        update_plan(planned(MORNING), ROSTER, GRID, AFTERNOON)


def test_the_sliders_afternoon_follows_the_morning_that_they_show():
    explorer, later = (
        Explorer(ROSTER, GRID, "Elm", Planner),
        replace(MORNING, direction="afternoon"),
    )
    other = planned(replace(MORNING, max_walk_m=150))
    explorer.show(later, explorer.solve(later, Event()))
    assert at_home(explorer.ready(later)) == at_home(explorer.ready(MORNING)) != at_home(other)
    explorer.settle(MORNING, replace(other, settings=MORNING))
    explorer.show(MORNING, explorer.settled[MORNING])
    assert explorer.ready(later) is None
    assert at_home(explorer.solve(later, Event())) == at_home(other)


def test_a_sweep_carries_no_plan_from_one_direction_to_the_other():
    *_, points = sweep(ROSTER, GRID, MORNING, {"direction": ["morning", "afternoon"]})
    assert [(p.plan.direction, p.carried) for p in points] == [
        ("morning", False),
        ("afternoon", False),
    ]
    assert at_home(points[0].plan) == at_home(points[1].plan)


def test_todays_afternoon_is_measured_from_school_in_the_order_given():
    rows = ["{},{},7,PM,{}".format(*at(2, y), key) for y, key in ((1, "b"), (0, "a"))]
    file = Upload("routes.csv", "\n".join(["Lat,Lon,Route,AM/PM,Student IDs", *rows]).encode())
    given = read_current_routes(file, "Elm", {"a", "b"}, direction="afternoon")
    plan = evaluate(roster_of(ON_THE_LOOP), LOOP, AFTERNOON, given)
    assert plan.distance_m == pytest.approx(600 + 1400)  # past a's door, and round again
    with pytest.raises(InputError, match="routes are the afternoon's"):
        evaluate(roster_of(ON_THE_LOOP), LOOP, MORNING, given)


def test_the_commands_plan_update_and_check_an_afternoon(ssrp, town_files):
    flags = "--direction", "afternoon", "--iterations", 50
    code, said = ssrp("solve", *town_files, *flags, "--out", "pm.json")
    assert code == 0 and "No closing bell is given" in said
    assert ssrp("update", *town_files, "--plan", "pm.json", "--out", "new.json")[0] == 0
    assert read_plan("new.json").routes == read_plan("pm.json").routes
    assert ssrp("check", "new.json", *town_files)[0] == 0
