from dataclasses import replace

from ssrp_core import Settings
from ssrp_core.base.files import Upload
from ssrp_core.check.fleet import figure_faults
from ssrp_core.io.project_file import project_bytes, read_project
from ssrp_core.model.assignment import Locks
from ssrp_core.report.district_report import district_rows
from ssrp_core.report.fleet.screen_charts import timeline
from ssrp_ui.sample import first_fleet, sample_roster
from ssrp_ui.workspace import Workspace
from tests.studies.test_fleet import district
from tests.town import GRID, quick


def test_the_ready_fleet_of_the_sample_is_true_and_of_the_default_settings():
    """If this fails, run sample_data/make_first_plan.py."""
    fleet = first_fleet()
    assert figure_faults(fleet, sample_roster()) == []
    assert fleet.settings == Settings() and fleet.finished and not fleet.left_out
    assert sum(row["Students"] for row in district_rows(fleet)) == 2 * len(sample_roster().students)


def test_the_timeline_accounts_for_every_minute_of_a_bus_between_its_runs():
    fleet, drawn_s = first_fleet(), 0
    for bars in timeline(fleet).data:
        drawn_s += sum(bars.x)
    halves = [
        [job for job in bus.runs if job.direction == half]
        for bus in fleet.buses
        for half in ("morning", "afternoon")
    ]
    assert abs(drawn_s - sum(jobs[-1].end_s - jobs[0].start_s for jobs in halves if jobs)) < 60


def test_a_fleet_keeps_the_locks_says_what_changed_and_is_saved_with_its_move():
    space = Workspace(district(), GRID, "Elm", "own.csv", quick(capacity=8, iterations=200))
    space.turn_to("afternoon")
    assert space.solve().done.wait(300)
    locked = space.plan.routes[0]
    space.locks = Locks(routes=frozenset([locked.name]))
    space.turn_to("morning")
    desk = space.desk
    desk.read_buses(
        Upload("buses.csv", b"Bus,Seats\n" + b"".join(b"V%d,8\n" % n for n in range(9))),
        space.settings,
    )
    space.plan_fleet()
    assert desk.job.done.wait(600) and desk.job.error is None
    fleet = desk.fleet
    runs = [fleet.route_of(job.key) for _, job in fleet.jobs() if job.direction == "afternoon"]
    assert [s.students for s in locked.stops] in [[s.students for s in run.stops] for run in runs]
    assert desk.changes(replace(space.settings, units="km"), space.locked()) == []
    assert desk.changes(replace(space.settings, between_runs_s=60), []) == [
        "the settings",
        "the locks",
    ]

    spare = next(v.name for v in fleet.vehicles if v.name not in (b.name for b in fleet.buses))
    move = desk.try_move(fleet, fleet.buses[0].runs[0].key, spare)
    assert desk.fleet is fleet and move.breaches == []
    desk.keep(move, spare)
    other = Workspace(district(), GRID, "Elm")
    other.open(read_project(Upload("saved.ssrp", project_bytes(space.project()))))
    assert other.desk.fleet.buses == move.fleet.buses != fleet.buses
    assert other.desk.changes(other.settings, other.locked()) == []
    assert list(other.scenarios) == ["The afternoon, as edited"]
    desk.undo()
    assert desk.fleet is fleet and not desk.can_undo
