"""A true fleet passes, and each change to its file is caught."""

import json
from dataclasses import replace
from math import atan2, degrees

import pytest
import shapely

from ssrp_core.check.fleet import fleet_breaches, fleet_faults
from ssrp_core.io.fleet_file import fleet_bytes, fleet_from_json
from ssrp_core.model.findings import finding
from ssrp_core.model.fleet import LeftOut, Vehicle
from ssrp_core.report.fleet.wording_checks import fault_line
from ssrp_core.settings.rules import Rule
from ssrp_core.settings.vehicles import BusType
from ssrp_core.streets.from_graph import streets_from_graph
from tests.check.hand_fleet import YARD, district, empty_drive, hand_fleet, priced
from tests.town import GRID, at, grid_graph, student


def codes(fleet, roster=None, **options):
    found = fleet_faults(fleet, roster or district(), GRID, **options)
    assert not any(str(fault).startswith(fault.code) for fault in found)
    return {fault.code for fault in found}


def with_job(fleet, index, **changes):
    runs = list(fleet.buses[0].runs)
    runs[index] = replace(runs[index], **changes)
    return priced(replace(fleet, buses=(replace(fleet.buses[0], runs=tuple(runs)),)))


def with_settings(fleet, **changes):
    plans = (replace(plan, settings=replace(plan.settings, **changes)) for plan in fleet.plans)
    return replace(fleet, settings=replace(fleet.settings, **changes), plans=tuple(plans))


@pytest.mark.parametrize("given", [{}, {"yard": YARD}, {"yard": YARD, "preset": "paper"}])
def test_a_true_fleet_passes_with_its_roster_and_without(given):
    fleet = hand_fleet(**given)
    assert fleet_faults(fleet, district(), GRID) == [] == fleet_faults(fleet, None, GRID)


JOB = "buses.0.runs"
TAMPERINGS = [
    ("cost.total", lambda x: x - 1, "misstated"),
    ("cost.mileage", lambda x: x - 1, "misstated"),
    ("plans", lambda x: x[:-1], "school_missing"),
    ("plans", lambda x: x + x[:1], "repeated"),
    ("plans.0.students", lambda x: x[1:], "students_missing"),
    ("plans.0.students", lambda x: x + x[:1], "students_extra"),
    ("plans.0.school.name", "Ash", "school_unknown"),
    ("plans.2.school.end_bell", None, "unlike_roster"),
    ("plans.0.settings.max_ride_s", 7200, "settings_differ"),
    ("plans.0.settings.bell", "07:35", "settings_differ"),
    ("plans.0.settings.bus_types", [{"name": "Bus", "seats": 99, "cost": 200}], "settings_differ"),
    ("plans.0.routes.0.at_school_s", lambda x: x + 5, "misstated"),
    ("plans.0.routes.0.at_school_s", None, "misstated"),
    ("plans.0.routes.0.stops", [], "no_stops"),
    ("settings.max_buses", 0, "too_many_buses"),
    ("settings.depot", None, "misstated"),
    ("buses", lambda x: x * 2, "run_not_once"),
    ("buses.0.seats", 100, "misstated"),
    ("buses.0.seats", 1, "bus_too_small"),
    ("buses.0.wheelchairs", 0, "bus_lacks_places"),
    ("buses.0.bus_type", "Coach", "bus_unknown"),
    ("buses.0.yard.lat", at(7, 3)[0], "wrong_end"),
    (JOB, lambda x: x[:-1], "run_not_once"),
    (JOB, lambda x: x[2:] + x[:2], "halves_mixed"),
    (JOB, lambda x: [x[1], x[0], *x[2:]], "late_for_run"),
    (f"{JOB}.0.route", "Bus 9", "run_unknown"),
    (f"{JOB}.0.start_s", lambda x: x + 5, "misstated"),
    (f"{JOB}.2.end_s", float("nan"), "misstated"),
    (f"{JOB}.0.end_s", lambda x: x + 305, "off_the_bell"),
    (f"{JOB}.2.start_s", lambda x: x + 305, "off_the_bell"),
    (f"{JOB}.0.before", None, "drive_missing"),
    (f"{JOB}.3.before", None, "drive_missing"),
    (f"{JOB}.3.after", None, "drive_missing"),
    (f"{JOB}.0", lambda x: x | {"after": x["before"]}, "drive_not_due"),
    (f"{JOB}.1.before.time_s", lambda x: x - 5, "misstated"),
    (f"{JOB}.3.before.time_s", lambda x: x - 5, "misstated"),
    (f"{JOB}.1.after.stretches.0.2", lambda x: x - 5, "misstated"),
    (f"{JOB}.1.before.path", [], "wrong_end"),
    (f"{JOB}.1.before.path", lambda x: x[:-1], "wrong_end"),
    (f"{JOB}.3.before.path", lambda x: x[:-1], "wrong_end"),
    (f"{JOB}.2.before.path.1.0", lambda x: x + 0.0005, "off_streets"),
    ("peak.buses", 2, "bound_beaten"),
    ("peak.schools", [["Elm", 1], ["Oak", 0]], "bound_apart"),
    ("peak.schools.0.1", 0, "misstated"),
    ("peak.schools.0.0", "Ash", "bound_school"),
    ("breaches", ["B1 is late"], "false_breach"),
]


@pytest.mark.parametrize(("path", "change", "code"), TAMPERINGS, ids=range(len(TAMPERINGS)))
def test_a_changed_file_is_caught(path, change, code):
    part = document = json.loads(fleet_bytes(hand_fleet(yard=YARD)))
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        part = part[step]
    part[last] = change(part[last]) if callable(change) else change
    assert code in codes(fleet_from_json(document, "f.json"), plans=False)


def test_a_fault_of_one_plan_names_it():
    fleet = hand_fleet()
    plans = (*fleet.plans[:3], replace(fleet.plans[3], cost=fleet.plans[0].cost))
    changed = replace(fleet, plans=plans)
    assert fault_line(fleet_faults(changed, district(), GRID)[0]).startswith("Oak (afternoon): ")
    assert codes(changed, plans=False) == set()


def test_an_empty_drive_is_as_long_as_stated_and_meets_its_stop_facing_the_right_way():
    fleet = hand_fleet()
    leg = fleet.buses[0].runs[1].before
    short = with_job(fleet, 1, before=replace(leg, distance_m=leg.distance_m - 9))
    assert codes(short, plans=False) == {"misstated"}

    def facing(plan, heading):
        stops = tuple(replace(s, heading=heading(s) % 360) for s in plan.routes[0].stops)
        return replace(plan, routes=(replace(plan.routes[0], stops=stops),))

    leg = empty_drive(facing(fleet.plans[1], lambda s: s.heading + 180), at(0, 0), into=True)
    assert codes(with_job(fleet, 1, before=leg), plans=False) == {"misstated"}
    (south, west), (north, east) = fleet.buses[0].runs[3].before.path[:2]
    backwards = facing(fleet.plans[2], lambda _: degrees(atan2(west - east, south - north)))
    plans = (*fleet.plans[:2], backwards, fleet.plans[3])
    assert codes(replace(fleet, plans=plans), plans=False) == {"illegal_turn"}


def test_an_empty_drive_keeps_to_the_districts_rules():
    fleet = hand_fleet()
    lat, lon = fleet.buses[0].runs[1].before.path[1]
    closed = Rule("no_drive", shapely.Point(lon, lat).buffer(1e-4).wkt)
    assert "drive_barred" in codes(with_settings(fleet, rules=(closed,)), plans=False)


def test_an_empty_drive_fits_under_the_bridges():
    graph = grid_graph()
    for _, _, edge in graph.edges(data=True):
        edge |= {"maxheight": "2"} if edge["name"] == "Avenue 7" else {}
    found = fleet_faults(hand_fleet(yard=YARD), district(), streets_from_graph(graph), plans=False)
    assert "unfit_street" in {fault.code for fault in found}


def test_a_late_bus_is_a_fault_unless_the_fleet_owns_up():
    late = with_settings(hand_fleet(), between_runs_s=3500)
    first, second = fleet_breaches(late)
    runs = late.buses[0].runs
    assert (first.subject, first.figures["school"], first.breach) == ("B1", "Oak", True)
    free_s = runs[0].end_s + 3500 + runs[1].before.time_s
    assert first.figures["late_s"] == pytest.approx(free_s - runs[1].start_s)
    assert codes(replace(late, findings=(first,)), plans=False) == {"late_for_run"}
    assert codes(replace(late, findings=(first, second)), plans=False) == set()


@pytest.mark.parametrize(("gap_s", "found"), [(881, set()), (870, {"late_for_run"})])
def test_with_no_yard_there_is_time_to_drive_between_the_halves(gap_s, found):
    """The schools are 14 blocks apart, which takes 280 s."""
    fleet, (elm, oak) = hand_fleet(), district().schools
    job, elm = fleet.buses[0].runs[2], replace(elm, end_bell="08:25")
    start_s, plans = fleet.buses[0].runs[1].end_s + gap_s, list(fleet.plans)
    plans[0] = replace(plans[0], school=elm)
    route = replace(plans[2].routes[0], at_school_s=start_s)
    plans[2] = replace(plans[2], school=elm, routes=(route,))
    times = {"start_s": start_s, "end_s": start_s + job.end_s - job.start_s}
    early = with_job(replace(fleet, plans=tuple(plans)), 2, **times)
    assert fleet_breaches(early) == []
    assert codes(early, replace(district(), schools=(elm, oak)), plans=False) == found


def test_a_school_with_no_plan_is_listed_with_all_its_students():
    fleet, roster = hand_fleet(), district()
    ash = replace(roster.schools[0], name="Ash", bell=None, end_bell=None)
    students = *roster.students, student("e", 1, 1, school="Ash")
    roster = replace(roster, students=students, schools=(*roster.schools, ash))

    def leaving_out(*keys, why="no_start_bell"):
        about = {"school": "Ash", "students": keys, "why": finding(why)}
        halves = (LeftOut(direction=half, **about) for half in ("morning", "afternoon"))
        return codes(replace(fleet, left_out=tuple(halves)), roster, plans=False)

    assert codes(fleet, roster) == {"school_missing"}
    assert (leaving_out("e"), leaving_out()) == (set(), {"students_missing"})
    assert leaving_out("e", why="school_unplaced") == {"false_cause"}


def test_each_bus_is_as_the_district_lists_it():
    kind = BusType(name="Bus", seats=72, cost=200, wheelchairs=2)
    fleet = with_settings(hand_fleet(), bus_types=(kind,))
    assert codes(fleet, plans=False) == {"misstated"}  # its runs name no type
    plans = (replace(p, routes=(replace(p.routes[0], bus_type="Bus"),)) for p in fleet.plans)
    fleet = replace(fleet, plans=tuple(plans))
    none_left = replace(fleet.settings, bus_types=(replace(kind, count=0),))
    assert codes(replace(fleet, settings=none_left), plans=False) == {"type_used_up"}
    listed = Vehicle(name="B1", bus_type="Bus", seats=72, wheelchairs=2, cost=200)
    for vehicle, found in (
        (listed, set()),
        (replace(listed, name="B2"), {"bus_unknown"}),
        (replace(listed, yard=YARD), {"misstated"}),
        (replace(listed, seats=60), {"settings_differ"}),
    ):
        assert codes(replace(fleet, vehicles=(vehicle,)), plans=False) == found
