"""The fleet, from rosters on the grid. A block takes 20 s."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from ssrp_core import InputError, Roster, plan_school
from ssrp_core.base.units import clock_face
from ssrp_core.check.fleet import fleet_faults
from ssrp_core.errors import Cancelled
from ssrp_core.io.fleet_file import fleet_bytes
from ssrp_core.model.assignment import Locks
from ssrp_core.model.fleet import RunKey, Vehicle, Yard
from ssrp_core.model.roster import School
from ssrp_core.planning.pose import Held
from ssrp_core.studies.fleet.editing import move_run, new_breaches
from ssrp_core.studies.fleet.planner import plan_fleet
from ssrp_core.studies.fleet.schools import Question
from tests.brute_fleet import cheapest_day
from tests.town import BLOCK_M, GRID, at, quick, scattered, student

TIERS = [
    ("Ash", (0, 0), "07:30", "14:00"),
    ("Elm", (7, 7), "08:10", "14:40"),
    ("Oak", (0, 7), "08:50", "15:20"),
]


def district(count=14, tiers=TIERS, **details):
    students = [
        replace(s, id=f"{name}-{s.id}", school=name, **details)
        for number, (name, *_) in enumerate(tiers)
        for s in scattered(number, count)
    ]
    schools = (
        School(name, *(at(*xy) if xy else (None, None)), *bells) for name, xy, *bells in tiers
    )
    return Roster(tuple(students), tuple(schools))


def fleet_of(roster, *, vehicles=(), close_to=None, locks=None, **settings):
    settings = quick(**{"capacity": 8, "iterations": 1000} | settings)
    question = Question(
        roster=roster,
        streets=GRID,
        settings=settings,
        vehicles=tuple(vehicles),
        close_to=close_to,
        locks=locks or {},
    )
    fleet = plan_fleet(question)
    assert [str(fault) for fault in fleet_faults(fleet, roster, GRID)] == []
    return fleet


def unserved(fleet):
    return {s.id for plan in fleet.plans for s in plan.by_mode("unserved")}


def travel(fleet):
    return {
        (key, job.direction): (bus.name, job.route, stop.lat, stop.lon)
        for bus, job in fleet.jobs()
        for stop in fleet.route_of(job.key).stops
        for key in stop.students
    }


def figures(fleet, code):
    (found,) = (found for found in fleet.findings if found.code == code)
    return found.figures


@pytest.fixture(scope="module")
def three_tiers():
    return fleet_of(district())


def two_children(second_bell):
    students = student(1, 4, 0, school="Ash", door=True), student(2, 0, 3, school="Elm", door=True)
    schools = (
        School("Ash", *at(0, 0), "08:00", "14:00"),
        School("Elm", *at(0, 7), second_bell, "15:00"),
    )
    return Roster(students, schools)


def test_a_day_worked_out_by_hand():
    fleet = fleet_of(two_children("08:30"), preset="paper")
    (bus,) = fleet.buses
    assert [(job.school, clock_face(job.start_s), clock_face(job.end_s)) for job in bus.runs] == [
        ("Ash", "07:48", "07:50"),  # four blocks and 20 s of dwell
        ("Elm", "08:18", "08:20"),
        ("Ash", "14:10", "14:11"),
        ("Elm", "15:10", "15:11"),
    ]
    assert [round(job.empty_m / BLOCK_M) for job in bus.runs] == [0, 3, 0, 11]
    assert fleet.cost.total == pytest.approx(200 + 30 * BLOCK_M / 1609.344)
    assert (fleet.separate.buses, fleet.chained.buses, fleet.peak.buses) == (2, 1, 1)


@pytest.mark.parametrize(("bell", "buses"), [("08:03", 1), ("08:02", 2)])
def test_the_whole_window_is_used_and_no_more(bell, buses):
    """From 07:45 it takes 10 min, 60 s empty and a ride of 100 s: 07:57:40."""
    assert len(fleet_of(two_children(bell), preset="paper").buses) == buses


def half_days(noon):
    """A bus is at Elm by 11:45, and after 10 min and seven blocks at Ash by 11:57:20."""
    students = (
        student(1, 4, 0, school="Ash", rides="afternoon"),
        student(2, 0, 3, school="Elm", rides="morning"),
    )
    schools = School("Ash", *at(0, 0), "08:00", noon), School("Elm", *at(0, 7), "12:00", "17:00")
    return Roster(students, schools)


@pytest.mark.parametrize(("noon", "buses"), [("11:43", 1), ("11:42", 2)])
def test_a_bus_must_be_in_time_for_its_first_afternoon_run(noon, buses):
    assert len(fleet_of(half_days(noon), preset="paper", max_walk_m=0).buses) == buses


def test_a_bus_may_begin_its_afternoon_at_a_school_that_it_never_drives_between():
    schools = (
        School("Ash", *at(2.5, 0), "09:00", "14:00"),
        School("Elm", *at(0, 6.5), "08:00", "17:00"),
    )
    assert len(fleet_of(Roster(half_days("14:00").students, schools)).buses) == 1


@pytest.mark.parametrize("seed", [*range(12), 16, 17, 24])
def test_a_tiny_district_costs_what_brute_force_finds(seed):
    random, students, schools, oracle = np.random.default_rng(seed), [], [], []
    corners = [(x, y) for x in range(8) for y in range(8)]
    for number, name in enumerate(("Ash", "Elm", "Oak")):
        gate, *homes = (corners[n] for n in random.choice(64, 3, replace=False))
        bells = [60 * int(hour * 60 + random.integers(0, 18)) for hour in (8, 14)]
        walks = [int(number < 2), 0]
        students += [
            student(f"{name}{n}", *home, school=name, max_walk_m=walk * BLOCK_M + 1)
            for n, (home, walk) in enumerate(zip(homes, walks, strict=True))
        ]
        schools.append(School(name, *at(*gate), *map(clock_face, bells)))
        reach = [
            [c for c in corners if np.abs(np.subtract(c, home)).sum() <= walk]
            for home, walk in zip(homes, walks, strict=True)
        ]
        oracle.append((gate, *bells, reach))
    limits = {
        "capacity": int(random.choice([1, 2, 2])),
        "max_ride_s": float(random.choice([320, 3600])),
        "bus_cost": float(random.choice([1, 200, 200])),
    }
    fleet = fleet_of(
        Roster(tuple(students), tuple(schools)), preset="paper", iterations=10_000, **limits
    )
    assert fleet.cost.total == pytest.approx(cheapest_day(oracle, fleet.settings), abs=1e-3)
    assert fleet.peak.buses <= len(fleet.buses)
    assert fleet.cost.total <= fleet.chained.cost + 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_any_small_district_is_sound_and_never_dearer_than_plain_chaining(seed):
    random = np.random.default_rng(seed)
    tiers = [
        (
            name,
            tuple(random.uniform(0, 7, 2)),
            *(clock_face(60 * (h * 60 + random.integers(45))) for h in (8, 14)),
        )
        for name in ("Ash", "Elm", "Oak")
    ]
    roster = district(10, tiers)
    changes = [
        {"wheelchair": True},
        {"rides": "morning"},
        {"rides": "afternoon"},
        {"afternoon_at": at(3.3, 5)},
        *[{}] * 6,
    ]
    roster = replace(
        roster, students=tuple(replace(s, **random.choice(changes)) for s in roster.students)
    )
    settings = {
        "depot": random.choice([None, "{:.6f},{:.6f}".format(*at(7, 0))]),
        "alternate_cost_per_mile": random.choice([None, 12.0]),
        "afternoon_stops": str(random.choice(["same", "any"])),
        "max_walk_m": 300,
        "max_ride_s": 900,
    }
    fleet = fleet_of(roster, **settings)
    chained = fleet_of(roster, method="paper", **settings)
    assert not unserved(fleet)
    assert chained.cost.total == pytest.approx(chained.chained.cost, abs=0.01)
    assert fleet.cost.total <= fleet.chained.cost + 0.01


def test_three_tiers_share_buses_and_each_child_has_one_stop_all_day(three_tiers):
    assert (len(three_tiers.buses), three_tiers.peak.buses, three_tiers.separate.buses) == (2, 2, 6)
    stops = travel(three_tiers)
    assert stops and all(stop[2:] == stops[key, "morning"][2:] for (key, _), stop in stops.items())


def test_one_core_and_two_give_the_same_fleet(three_tiers):
    alone = fleet_of(district(), workers=1)
    assert fleet_bytes(replace(alone, settings=three_tiers.settings)) == fleet_bytes(three_tiers)


def test_a_school_that_cannot_be_planned_is_named_and_stops_no_other():
    tiers = [
        *TIERS[:2],
        ("Oak", (0, 7), None, "15:20"),
        ("Fir", (3, 3), "09:00", None),
        ("Yew", None, "09:00", "15:00"),
        ("Far", (900, 0), "09:00", "15:00"),
    ]
    fleet = fleet_of(district(4, tiers))
    assert [
        (out.school, out.direction, out.why.code, len(out.students)) for out in fleet.left_out
    ] == [
        ("Far", "morning", "school_failed", 4),
        ("Far", "afternoon", "school_failed", 4),
        ("Fir", "afternoon", "lacks_end_bell", 4),
        ("Oak", "morning", "lacks_start_bell", 4),
        ("Yew", "morning", "school_unplaced", 4),
        ("Yew", "afternoon", "school_unplaced", 4),
    ]
    assert len(fleet.plans) == 6 and not unserved(fleet)
    with pytest.raises(InputError, match=r"No school could be planned\. Ash has no starting bell"):
        fleet_of(district(4, [("Ash", (0, 0), None, None)]))


def test_mornings_alone_and_a_school_where_everyone_walks():
    tiers = [(name, xy, bell, None) for name, xy, bell, _ in TIERS]
    assert {job.direction for _, job in fleet_of(district(6, tiers)).jobs()} == {"morning"}
    walkers = fleet_of(district(4, door=False), walk_zone_m=5000)
    assert (walkers.buses, walkers.cost.total, walkers.peak) == ((), 0, None)


def test_too_few_buses_carry_as_many_as_fit_and_say_how_many_it_takes():
    fleet = fleet_of(district(20), max_buses=2, preset="paper")
    assert [len(plan.by_mode("bus")) for plan in fleet.plans] == [16] * 6
    assert figures(fleet, "too_few_buses") == {
        "left": len(unserved(fleet)),
        "buses": 2,
        "needed": 3,
    }


def test_with_too_few_buses_nobody_is_taken_to_school_and_left_there():
    """Elm and Oak start apart but close together, so the afternoon is the tighter half."""
    tiers = [("Elm", (7, 7), "07:30", "15:00"), ("Oak", (0, 7), "08:30", "15:00")]
    fleet = fleet_of(district(8, tiers), max_buses=1, preset="paper")
    rides = [
        {key for key, own in travel(fleet) if own == half} for half in ("morning", "afternoon")
    ]
    assert rides[0] == rides[1] and len(rides[0]) == 8
    assert {s.why.code for p in fleet.plans for s in p.by_mode("unserved")} == {"fleet_full"}


def test_a_child_with_no_way_home_is_named():
    roster = two_children("08:30")
    lost = replace(roster.students[0], afternoon_at=at(900, 0))
    fleet = fleet_of(
        replace(roster, students=(lost, *roster.students[1:], student(3, 2, 2, school="Ash")))
    )
    assert figures(fleet, "no_way_home") == {"students": ["1"]}


def test_listed_buses_come_from_their_yards_and_a_wheelchair_gets_the_lift():
    near, far, lost = (
        Yard(name=n, lat=at(x, 0)[0], lon=at(x, 0)[1])
        for n, x in (("Near", 1), ("Far", 7), ("Lost", 900))
    )
    kinds = [
        ("Big", 14, 0, far),
        ("Big", 14, 0, near),
        ("Big", 14, 0, lost),
        ("Van", 3, 1, far),
        ("Van", 3, 1, near),
    ]
    vehicles = [
        Vehicle(name=f"V{n}", bus_type=kind, seats=seats, wheelchairs=chairs, cost=200.0, yard=yard)
        for n, (kind, seats, chairs, yard) in enumerate(kinds)
    ]
    roster = district(12, TIERS[:1])
    roster = replace(
        roster, students=(*roster.students, student("w", 1.5, 2, school="Ash", wheelchair=True))
    )
    fleet = fleet_of(roster, vehicles=vehicles)
    assert [bus.name for bus in fleet.buses] == ["V1", "V4"] and travel(fleet)["w", "morning"][
        0
    ] == "V4"
    assert all(job.before and job.after for _, job in fleet.jobs())
    assert figures(fleet, "yard_off_map") == {"yard": "Lost", "buses": 1}


def test_small_buses_stand_in_when_the_large_run_out():
    types = [
        {"name": "Big", "seats": 12, "cost": 200, "count": 1},
        {"name": "Van", "seats": 4, "cost": 90},
    ]
    fleet = fleet_of(district(20), bus_types=types, preset="paper")
    assert sorted(bus.bus_type for bus in fleet.buses) == ["Big", "Van", "Van"] and not unserved(
        fleet
    )


def test_locks_hold_in_a_fleet():
    roster = district()
    alone = plan_school(roster, GRID, quick(capacity=5, max_walk_m=100), school="Elm")
    run, stop = alone.routes[0], alone.routes[1].stops[0]
    held = Held.by_locks(alone, Locks(frozenset([run.name]), frozenset(stop.students[:1])))
    fleet = fleet_of(roster, locks={("Elm", "morning"): held})
    kept = fleet.route_of(RunKey("Elm", "morning", run.name))
    assert (kept.stops, kept.path) == (run.stops, run.path)
    assert travel(fleet)[stop.students[0], "morning"][2:] == (stop.lat, stop.lon) and not unserved(
        fleet
    )


def test_keeping_close_changes_nobody_for_a_newcomer(three_tiers):
    roster = district()
    roster = replace(roster, students=(*roster.students[1:], student("new", 3.5, 3, school="Elm")))
    was, now = travel(three_tiers), travel(fleet := fleet_of(roster, close_to=three_tiers, seed=5))
    assert now.keys() - was.keys() == {("new", "morning"), ("new", "afternoon")}
    assert all(now[key] == was[key] for key in now.keys() & was.keys())
    assert figures(fleet, "fleet_kept_close")["students"] == []


def test_a_run_moved_by_hand_is_timed_again_and_a_clash_is_told(three_tiers):
    apart = fleet_of(two_children("08:02"), preset="paper")
    run = RunKey("Elm", "morning", "Run 1")
    other = next(bus.name for bus in apart.buses if run not in (job.key for job in bus.runs))
    moved = move_run(apart, GRID, run, other)
    (late,) = new_breaches(apart, moved)
    assert (late.code, late.subject, round(late.figures["late_s"])) == ("late_for_run", other, 40)
    assert not fleet_faults(moved, None, GRID)

    first, second = three_tiers.buses
    there = move_run(three_tiers, GRID, first.runs[1].key, second.name)
    assert not fleet_faults(there, district(), GRID)
    back = move_run(there, GRID, first.runs[1].key, first.name)
    assert back.cost.total == pytest.approx(three_tiers.cost.total) and not new_breaches(
        three_tiers, back
    )


def test_a_move_that_is_late_only_at_midday_is_told_too():
    fleet = fleet_of(half_days("11:42"), preset="paper", max_walk_m=0)
    early, late = sorted(fleet.buses, key=lambda bus: bus.runs[0].direction != "morning")
    moved = move_run(fleet, GRID, late.runs[0].key, early.name)
    assert [(f.code, round(f.figures["late_s"])) for f in new_breaches(fleet, moved)] == [
        ("late_for_run", 20)
    ]
    assert not fleet_faults(moved, None, GRID)


def test_a_first_fleet_comes_early_and_cancelling_ends_the_work():
    cancel, drafts = Event(), []
    question = Question(roster=district(), streets=GRID, settings=quick(capacity=8))
    with pytest.raises(Cancelled):
        plan_fleet(question, cancel=cancel, on_draft=lambda f: (drafts.append(f), cancel.set()))
    assert not drafts[0].finished and not fleet_faults(drafts[0], question.roster, GRID)


def test_no_time_at_all_still_gives_a_sound_fleet():
    fleet = fleet_of(district(), time_limit_s=0, iterations=None)
    assert fleet.cut_short and not unserved(fleet)
