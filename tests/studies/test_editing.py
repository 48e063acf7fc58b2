import numpy as np
import pytest

from ssrp_core import InputError
from ssrp_core.model.assignment import Locks
from ssrp_core.planning.planner import Planner
from ssrp_core.planning.pose import Held
from ssrp_core.report.export import Request
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.studies.editing import Editor
from tests.report.test_exports import make, pdf_pages, sheets
from tests.studies.test_update import places
from tests.town import GRID, add_street, at, grid_graph, plan_of, roster_of, scattered, student

LINE = [
    student("far", 6, 0, door=True),
    student("mid", 4, 0, door=True),
    student("near", 2, 0, max_walk_m=100.0),
]


def edited(change, *arguments, **settings):
    editor = Editor(plan_of(LINE, **settings), GRID)
    change(editor, *arguments)
    return editor.plan()


def order(plan):
    return [[stop.students for stop in route.stops] for route in plan.routes]


@pytest.mark.parametrize(
    ("change", "arguments", "stops", "metres", "broken"),
    [
        (Editor.reorder, ("Bus 1", 0, 1), [[("mid",), ("far",), ("near",)]], 2000, 0),
        (Editor.move_student, ("near", "Bus 1", 1), [[("far",), ("mid", "near"), ()]], 1200, 2),
        (Editor.remove_stop, ("Bus 1", 0), [[("mid", "far"), ("near",)]], 800, 1),
        (Editor.add_stop, ("Bus 1", at(3, 1)), [[("far",), ("mid",), (), ("near",)]], 1600, 0),
        (Editor.move_stop, ("Bus 1", 2, at(2, 0.25)), [[("far",), ("mid",), ("near",)]], 1600, 0),
        (Editor.give_stop, ("Bus 1", 0, "Bus 2"), [[("mid",), ("near",)], [("far",)]], 2000, 0),
    ],
)
def test_each_edit_by_hand(change, arguments, stops, metres, broken):
    plan = edited(change, *arguments)
    assert (order(plan), len(plan.breaches)) == (stops, broken)
    assert plan.distance_m == pytest.approx(metres, abs=2)


def test_a_student_taken_off_the_bus_is_still_accounted_for():
    assert edited(Editor.take_off, "far").students[0].mode == "unserved"
    assert edited(
        Editor.take_off, "far", alternate_cost_per_mile=900
    ).cost.alternate == pytest.approx(900 * 1200 / 1609.344)


def test_a_stop_off_the_map_is_refused():
    with pytest.raises(InputError, match="far from any street"):
        edited(Editor.add_stop, "Bus 1", at(90, 0))


def test_a_broken_limit_is_flagged_in_the_exports():
    request = Request(edited(Editor.remove_stop, "Bus 1", 0))
    assert "break a limit in 1 place" in pdf_pages(make("board-report.pdf", request))[0]
    assert "far walks further" in pdf_pages(make("driver-sheets.pdf", request))[0]
    assert "far walks further" in sheets(make("plan.xlsx", request))["Problems"][1][0]


@pytest.mark.parametrize("seed", range(12))
def test_what_is_locked_stays_and_the_rest_is_planned_within_the_limits(seed):
    random = np.random.default_rng(seed)
    settings = {
        "capacity": 10,
        "preset": ["default", "paper"][seed % 2],
        "method": "paper",
        "beta": 0.3,
    }
    plan = plan_of(scattered(seed, 35), **settings)
    students = frozenset(random.choice([s.id for s in plan.students], 4).tolist())
    after = plan_of(
        plan.students,
        capacity=10,
        preset=settings["preset"],
        alternate_cost_per_mile=[None, None, 1.0][seed % 3],
    )
    held = Held.by_locks(plan, Locks(frozenset({"Bus 2"}), students))
    again = Planner().plan(roster_of(plan.students), GRID, after.settings, held=held)
    (kept,) = (route for route in again.routes if route.name == "Bus 2")
    assert [s.students for s in kept.stops] == order(plan)[1]
    assert kept.distance_m == pytest.approx(plan.routes[1].distance_m, abs=2)
    assert all(
        places(again)[key][1:] == pytest.approx(places(plan)[key][1:], abs=2e-5) for key in students
    )
    assert not again.breaches and not again.by_mode("unserved")
    assert again.cost.total < plan.cost.total


def test_a_door_on_a_street_that_is_drawn_twice_stays_a_door():
    graph = grid_graph()
    add_street(graph, (2, 0), (3, 1), one_way=True, length=283)
    add_street(graph, (3, 1), (2, 0), one_way=True, length=284)
    streets = streets_from_graph(graph)
    plan = plan_of([student(n, 2.25 + n / 47, 0.2 + n / 47, door=True) for n in range(25)], streets)
    again = Editor(plan, streets).plan()
    assert again.breaches == () and again.cost == plan.cost


def test_a_locked_run_counts_against_the_buses_available():
    plan = plan_of(LINE, capacity=1, max_buses=2)
    held = Held.by_locks(plan, Locks(frozenset({"Bus 1"})))
    again = Planner().plan(roster_of(LINE), GRID, plan.settings, held=held)
    assert (len(again.routes), len(again.by_mode("unserved")), again.breaches) == (2, 1, ())
