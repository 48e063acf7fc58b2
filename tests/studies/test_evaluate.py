import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.base.files import Upload, sample_file
from ssrp_core.base.units import UNITS
from ssrp_core.io.current_routes import read_current_routes
from ssrp_core.report.comparison import breakdown_rows, winners_and_losers
from ssrp_core.report.csv_text import csv_bytes
from ssrp_core.report.figures import route_stop_rows
from ssrp_core.studies.compare import changes
from ssrp_core.studies.evaluate import evaluate
from tests.town import GRID, at, plan_of, quick, roster_of, scattered, student

TWO = [student("a", 4, 0, columns={"Grade": "10"}), student("b", 2, 2, columns={"Grade": "9"})]


def evaluated(students, data, **settings):
    given = read_current_routes(Upload("routes.csv", data), "Elm", {s.id for s in students})
    return evaluate(roster_of(students), GRID, quick(**settings), given)


def table(*rows, header="Bus;Seq;Lat;Lon;Riders"):
    lines = [f"{bus};{seq};{at(x, y)[0]};{at(x, y)[1]};{who}" for bus, seq, x, y, who in rows]
    return "\n".join(["Routes, autumn", header, *lines]).replace(".", ",").encode("utf-16")


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_written_out_as_todays_routes_evaluates_to_its_own_cost(seed):
    students = scattered(seed, 40)
    settings = {
        "capacity": 12,
        "preset": ["default", "paper"][seed % 2],
        "alternate_cost_per_mile": [None, 25.0, None][seed % 3],
    }
    plan = plan_of(students, **settings)
    again = evaluated(students, csv_bytes(route_stop_rows(plan)), **settings)
    assert again.cost.total == pytest.approx(plan.cost.total, abs=1e-6) and not again.breaches
    assert [(s.mode, round(s.walk_m), round(s.ride_s)) for s in again.students] == [
        (s.mode, round(s.walk_m), round(s.ride_s)) for s in plan.students
    ]


def test_stops_go_by_their_order_and_each_broken_limit_is_listed():
    routes = table(("7", 2, 2, 0, "b"), ("7", 1, 4, 0, "a"), ("7", 3, 0, 0, ""))
    plan = evaluated(TWO, routes, capacity=1, max_ride_s=60, max_walk_m=300)
    assert plan.distance_m == pytest.approx(800) and len(plan.routes[0].stops) == 2
    assert len(plan.breaches) == 3
    assert all(
        words in " ".join(plan.breaches)
        for words in ("on 1 seats", "ride limit", "b walks further")
    )


def test_without_riders_students_take_the_nearest_stop_and_a_bad_row_is_noted():
    plan = evaluated(
        TWO,
        table(("7", 1, 4, 0, ""), ("7", 2, 2, 1, ""), ("7", "x", 1, 1, ""), ("7", 4, 900, 0, "")),
    )
    assert [stop.students for stop in plan.routes[0].stops] == [("a",), ("b",)]
    assert "Row 5" in plan.notes[0] and "Row 6" in plan.notes[1]


def test_a_student_that_the_routes_leave_out_is_unserved():
    assert [s.mode for s in evaluated(TWO, table(("7", 1, 4, 0, "a z"))).students] == [
        "bus",
        "unserved",
    ]


def test_riders_that_could_be_ids_or_counts_are_asked_about():
    with pytest.raises(InputError, match="ids or counts"):
        evaluated(
            [student(1, 4, 0), student(2, 2, 2)], table(("7", 1, 4, 0, "1"), ("7", 2, 2, 2, "2"))
        )


def test_winners_and_losers_by_hand():
    before = evaluated(TWO, table(("7", 1, 4, 0, "a"), ("7", 2, 2, 2, "b")))
    after = evaluated(TWO, table(("7", 1, 4, 0, "a"), ("7", 2, 2, 0, "b")))
    found = changes(before, after)
    assert [(c.outcome, round(c.more_walk_m), round(c.more_ride_s)) for c in found] == [
        ("Better off", 0, -80), ("Worse off", 400, 0),
    ]  # fmt: skip
    assert [row["Students"] for row in winners_and_losers(found, UNITS["km"])] == [1, 0, 0, 1, 1, 0]
    assert [
        (r["Group"], r["Walk further"]) for r in breakdown_rows(found, "Grade", UNITS["km"])
    ] == [("9", 1), ("10", 0)]


def test_the_samples_simulated_routes_evaluate(ssrp):
    routes = sample_file("simulated_routes.csv")
    assert ssrp("evaluate", "--routes", routes, "--out", "p.json")[0] == 0
    plan = read_plan("p.json")
    assert len(plan.by_mode("bus")) == 200 and "Simulated" in plan.routes[0].name
