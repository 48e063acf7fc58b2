"""Bus types, wheelchairs and alternate modes."""

from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from ssrp_core import Settings, SettingsError, VerificationError, read_plan, read_roster
from ssrp_core.base.files import Upload
from ssrp_core.model.assignment import Locks
from ssrp_core.planning.planner import Planner
from ssrp_core.planning.pose import Held
from ssrp_core.routing.buses import UNLIMITED, BusTypes
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.solve import solve
from ssrp_core.studies.editing import Editor
from ssrp_core.studies.keep_close import update_plan
from ssrp_core.studies.sweep import sweep
from tests.planning.test_driving import check
from tests.report.test_exports import pdf_pages, sheets
from tests.town import GRID, assert_valid, line_problem, plan_of, roster_of, student

BIG = {"name": "Big", "seats": 10, "cost": 200}
SMALL = {"name": "Small", "seats": 4, "cost": 60}
LIFT = {"name": "Lift", "seats": 4, "cost": 150, "wheelchairs": 1}


def crowd(count, **details):
    return [student(n, 3 + n / 100, 0, **details) for n in range(count)]


def types(plan):
    return Counter(route.bus_type for route in plan.routes)


@pytest.mark.parametrize(
    ("students", "small", "expected", "price"),
    [
        (3, None, {"Small": 1}, 60),
        (10, None, {"Small": 3}, 180),
        (10, 2, {"Big": 1}, 200),
        (13, 1, {"Big": 1, "Small": 1}, 260),
        (3, 0, {"Big": 1}, 200),
    ],
)
def test_the_cheapest_mix_of_the_buses_that_there_are(students, small, expected, price):
    plan = plan_of(crowd(students), bus_types=[BIG, SMALL | {"count": small}])
    assert (types(plan), plan.cost.buses) == (expected, price)


def test_the_check_counts_each_type_and_its_seats():
    plan = plan_of(crowd(10), bus_types=[BIG, SMALL])
    for change, fault in [
        ({"count": 2}, "uses 3"),
        ({"seats": 3}, "on 3 seats"),
        ({"cost": 1}, "cost"),
    ]:
        with pytest.raises(VerificationError, match=fault):
            check(plan, bus_types=[BIG, SMALL | change])


@pytest.mark.parametrize("method", ["best", "paper"])
def test_a_wheelchair_gets_a_place_and_a_longer_dwell(method):
    students = [student(n, 2.5, 0.05, door=True, wheelchair=True) for n in "ab"]
    plan = plan_of(students, bus_types=[BIG, LIFT], dwell_wheelchair_s=100, method=method)
    assert types(plan) == {"Lift": 2}
    assert plan.longest_ride_s == pytest.approx(50 + 15 + 5 + 100, abs=0.1)
    with pytest.raises(VerificationError, match="1 wheelchair, with 0 places"):
        check(plan, bus_types=[BIG, LIFT | {"wheelchairs": 0}])


def test_without_a_place_the_rider_is_named_and_the_rest_are_planned():
    students = [*crowd(3), student("w", 5, 5, wheelchair=True), student("x", 5, 6, wheelchair=True)]
    plan = plan_of(students, wheelchair_places=0)
    assert [(s.id, "wheelchair place" in s.reason) for s in plan.by_mode("unserved")] == [
        ("w", True), ("x", True),
    ]  # fmt: skip
    plan = plan_of(students, bus_types=[BIG, LIFT | {"count": 1}])
    (left,) = plan.by_mode("unserved")
    assert left.wheelchair and "wheelchair place" in left.reason and "2 × Lift" in plan.notes[0]


def test_an_edit_that_overfills_a_type_is_flagged_and_a_newcomer_gets_a_bus_that_fits():
    plan = plan_of(crowd(8), bus_types=[SMALL])
    editor = Editor(plan, GRID)
    editor.move_student(plan.routes[0].stops[0].students[0], plan.routes[1].name, 0)
    assert "5 students on 4 seats" in editor.plan().breaches[0]
    newer = roster_of([*crowd(8), student("w", 3, 0, wheelchair=True)])
    updated = update_plan(plan, newer, GRID, replace(plan.settings, bus_types=[SMALL, LIFT]))
    assert types(updated) == {"Small": 2, "Lift": 1}


def test_each_student_takes_the_cheapest_mode_open_to_them():
    modes = [
        {"name": "Transit", "fixed_cost": 2, "grades": "7-12"},
        {"name": "Van", "fixed_cost": 5, "cost_per_mile": 1.609344, "door": True},
        {"name": "Parent", "fixed_cost": 1, "only": "opted in = YES"},
    ]
    students = [
        student("old", 5, 0, grade="9"),
        student("young", 0, 5, grade="2"),
        student("door", 4, 1, door=True, grade="9"),
        student("driven", 1, 4, grade="2", columns={"Opted in": "yes"}),
    ]
    plan = plan_of(students, alternate_modes=modes)
    assert [s.alternate for s in plan.students] == ["Transit", "Van", "Van", "Parent"]
    assert plan.cost.total == pytest.approx(2 + 6 + 6 + 1)
    with pytest.raises(VerificationError, match="not offered to them"):
        check(plan, alternate_modes=[modes[0] | {"grades": "10-12"}, *modes[1:]])
    assert plan_of(students, alternate_modes=modes[:1]).students[1].mode == "bus"


def test_the_planner_may_choose_a_dearer_mode_and_lock_it():
    modes = [{"name": "Pass", "fixed_cost": 2}, {"name": "Van", "fixed_cost": 9}]
    editor = Editor(plan_of(crowd(2), alternate_modes=modes), GRID)
    editor.take_off("0", "Van")
    plan = editor.plan()
    assert ([s.alternate for s in plan.students], plan.cost.total) == (["Van", "Pass"], 11)
    for locked, cost in [("0", 11), ("1", 4)]:
        locks = Locks(students=frozenset(locked))
        held = Held.by_locks(plan, locks)
        again = Planner().plan(roster_of(plan.students), GRID, plan.settings, held=held)
        assert again.cost.total == cost


def test_a_sweep_refuses_a_setting_that_the_bus_types_replace():
    with pytest.raises(SettingsError, match="Seats on a bus"):
        next(sweep(roster_of(crowd(2)), GRID, Settings(bus_types=[BIG]), {"capacity": [5, 9]}))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"bus_types": [{"name": "A", "seats": 5}]}, "has no cost"),
        ({"bus_types": [BIG | {"colour": "red"}]}, "has colour"),
        ({"bus_types": [BIG | {"seats": "many"}]}, "Big: seats is 'many'"),
        ({"bus_types": [BIG, BIG]}, "a name of its own"),
        ({"bus_types": "Big"}, "must be a list"),
        ({"alternate_modes": [{"name": "T", "grades": "old"}]}, "such as 6-12"),
    ],
)
def test_a_bad_table_says_what_is_wrong(given, words):
    with pytest.raises(SettingsError, match=words):
        Settings(**given)


def test_wheelchairs_are_read_from_the_roster():
    rows = "id,lat,lon,Wheelchair\n1,40,-75,Y\n2,40,-75,\n3,40,-75,sometimes\n"
    students = read_roster(Upload("r.csv", rows.encode())).students
    assert [s.wheelchair for s in students[:2]] == [True, False] and "Row 4" in students[2].problem


def test_types_and_modes_come_from_a_settings_file_and_reach_the_exports(ssrp, town_files):
    Path("s.toml").write_text(
        '[[bus-types]]\nname = "Mini"\nseats = 8\ncost = 90\ncount = 2\n'
        '[[alternate-modes]]\nname = "Pass"\nfixed-cost = 30\n'
    )
    assert ssrp("solve", *town_files, "--settings", "s.toml", "--out", "p.json")[0] == 0
    plan = read_plan("p.json")
    assert types(plan) == {"Mini": 2} and plan.cost.alternate == 4 * 30
    for out in ("plan.xlsx", "board.pdf"):
        assert ssrp("export", "p.json", "--out", out)[0] == 0
    assert ssrp("export", "p.json", "--document", "stop-notices", "--out", "slips.pdf")[0] == 0
    book = sheets(Path("plan.xlsx").read_bytes())
    routes, students = (
        {header: cells for header, *cells in zip(*book[name], strict=True)}
        for name in ("Routes", "Students")
    )
    assert routes["Type"] == ["Mini", "Mini"] and students["Alternate mode"].count("Pass") == 4
    assert {("Bus type", "Mini"), ("Alternate mode", "Pass")} <= {
        (setting, value) for setting, value, _ in book["Settings"]
    }
    board, slips = (" ".join(pdf_pages(Path(n).read_bytes())) for n in ("board.pdf", "slips.pdf"))
    assert "Mini: 8 seats, $90.00 a day, 2 available" in board and "Pass: $30.00" in board
    assert slips.count("Pass") == 4


@pytest.mark.parametrize("seed", range(30))
def test_the_search_equals_brute_force_over_buses_and_their_types(seed):
    random = np.random.default_rng(seed)
    homes, chairs = random.integers(1, 60, 6), (random.random(6) < 0.3).astype(int)
    fleet = BusTypes(
        np.array([6, 3, 2]), np.array([0, 1, 2]), random.integers(30, 200, 3).astype(float),
        np.array([1, random.integers(1, 3), UNLIMITED]),
    )  # fmt: skip
    problem = line_problem(
        homes.tolist(), fleet=fleet, wheelchairs=chairs, capacity=6, bus_cost=fleet.price.min()
    )

    def splits(riders):
        if not riders:
            yield []
        for rest in splits(riders[1:]) if riders else ():
            yield [[riders[0]], *rest]
            yield from ([*rest[:i], [riders[0], *g], *rest[i + 1 :]] for i, g in enumerate(rest))

    least = min(
        sum(
            fleet.price[kind] + homes[group].max()
            for group, kind in zip(groups, kinds, strict=True)
        )
        for groups in splits(list(range(6)))
        for kinds in product(range(3), repeat=len(groups))
        if all(kinds.count(kind) <= fleet.available[kind] for kind in range(3))
        and all(
            len(group) <= fleet.seats[kind] and chairs[group].sum() <= fleet.chairs[kind]
            for group, kind in zip(groups, kinds, strict=True)
        )
    )
    options = SearchOptions(iterations=30_000, workers=2, patience=9)
    solution = solve(problem, PaperOptions(), options, Clock()).solution
    assert_valid(problem, solution)
    assert problem.cost(solution) == pytest.approx(least)


def test_a_large_school_shares_a_limited_fleet_between_regions():
    fleet = BusTypes(np.array([4, 2]), np.array([0, 1]), np.array([50.0, 40.0]), np.array([30, 45]))
    homes = np.random.default_rng(0).integers(1, 90, 200).tolist()
    chairs = (np.arange(200) < 20).astype(int)
    problem = line_problem(
        homes, fleet=fleet, wheelchairs=chairs, capacity=4, bus_cost=40.0, max_buses=75
    )
    result = solve(
        problem, PaperOptions(), SearchOptions(iterations=9000, workers=2), Clock().limited_to(30)
    )
    assert problem.allows(result.solution) and not problem.left_off(result.solution).any()
