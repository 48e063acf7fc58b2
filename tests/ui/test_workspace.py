from dataclasses import replace

from ssrp_core.model.assignment import Locks
from ssrp_ui.workspace import CURRENT, Workspace
from tests.town import GRID, plan_of, roster_of, student

HOMES = [student(1, 3, 3)]


def plans(*bus_costs):
    return [plan_of(HOMES, bus_cost=cost, method="paper") for cost in bus_costs]


def test_a_scenario_kept_under_a_name_that_is_taken_replaces_nothing():
    space, (first, second) = Workspace(roster_of(HOMES), GRID, "Elm"), plans(100, 200)
    space.keep("Mine", first)
    space.keep("Mine", second)
    space.keep(CURRENT, first)
    assert space.scenarios == {"Mine": first, "Mine (2)": second, f"{CURRENT} (2)": first}


def test_an_edit_after_undo_leaves_nothing_to_redo():
    space, (first, undone, last) = Workspace(roster_of(HOMES), GRID, "Elm"), plans(100, 200, 300)
    space.adopt(first, first.settings)
    space.show_edit(undone)
    space.undo()
    space.show_edit(last)
    space.redo()
    assert space.plan == last
    space.undo()
    assert space.plan == first


def test_each_half_of_the_day_keeps_its_own_edits_locks_and_history():
    space, (first, edited) = Workspace(roster_of(HOMES), GRID, "Elm"), plans(100, 200)
    space.adopt(first, first.settings)
    space.show_edit(edited)
    space.keep_close(True)
    space.locks = locks = Locks(routes=frozenset(["Bus 1"]))
    space.turn_to("afternoon")
    assert (space.plan, space.locks, space.past, space.close_to) == (None, Locks(), [], None)
    space.settings = replace(space.settings, afternoon_stops="any", between_runs_s=60)
    assert space.solve().done.wait(300) and space.plan.direction == "afternoon"
    space.turn_to("morning")
    assert (
        space.job.result is edited and space.locks == locks and space.close_to.cost == edited.cost
    )
    space.undo()
    assert space.solve().result is first


def test_a_plan_from_the_other_half_takes_the_page_there():
    space, (morning,) = Workspace(roster_of(HOMES), GRID, "Elm"), plans(100)
    afternoon = plan_of(HOMES, bus_cost=100, method="paper", direction="afternoon")
    space.adopt(morning, morning.settings)
    space.replace_plan(afternoon, afternoon.settings)
    assert space.past == [] and space.solve().result is afternoon
    space.turn_to("morning")
    assert space.solve().result is morning
