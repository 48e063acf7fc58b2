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
