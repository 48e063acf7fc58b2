"""What a worker does for one school: find its gate, make its first runs, and measure its last."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ssrp_core.base.memo import Memo
from ssrp_core.errors import InputError
from ssrp_core.model.assignment import Assignment, run_names
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Fleet
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.planning.fleet.empty_drives import Errand
from ssrp_core.planning.fleet.first_runs import FirstRuns, first_runs
from ssrp_core.planning.fleet.school_day import Kept, SchoolDay, SchoolTask
from ssrp_core.planning.fleet.school_plans import Legs, checked_legs, school_plans
from ssrp_core.planning.fleet.school_problem import Neighbours, SchoolArrays, school_arrays
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.planner import warm_up_planner
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Tour, riders_of
from ssrp_core.routing.warm_up import warm_up_search
from ssrp_core.settings.service import DIRECTIONS, Direction
from ssrp_core.streets.network import Streets
from ssrp_core.studies.continuity import names_for
from ssrp_core.studies.holding import hold
from ssrp_core.studies.matching import match_roster

RUN = "Run"  # a fleet's buses are called Bus


class Running(NamedTuple):
    """One half of a school's day in a fleet that runs today, with the bus of each run."""

    plan: Plan
    buses: Mapping[str, str]


class Ready(NamedTuple):
    """A school that has a place on the streets, with all that it takes over."""

    task: SchoolTask
    gate: LatLon
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Posing:
    """With `first`, from an earlier run of the command, nothing is solved."""

    task: SchoolTask
    neighbours: Mapping[Direction, Neighbours]
    vehicle_of: Mapping[str, int]
    quick: bool
    seconds: float = math.inf
    first: Mapping[Direction, FirstRuns] | None = None


class Posed(NamedTuple):
    """The school's first runs, its arrays, and whether the clock ended a step."""

    first: Mapping[Direction, FirstRuns]
    arrays: SchoolArrays
    cut_short: bool


@dataclass(frozen=True)
class Measuring:
    """Runs and errands go by the runs' numbers, as text, until the runs have names."""

    task: SchoolTask
    runs: dict[Direction, list[Tour | str]] = field(
        default_factory=lambda: {half: [] for half in DIRECTIONS}
    )
    errands: list[Errand] = field(default_factory=list)


class Measured(NamedTuple):
    """`names` are by half and number."""

    plans: dict[Direction, Plan]
    names: dict[Direction, list[str]]
    legs: Legs


def running_halves(fleet: Fleet | None) -> dict[str, dict[Direction, Running]]:
    """By school."""
    found: dict[str, dict[Direction, Running]] = {}
    driver = {job.key: bus.name for bus, job in fleet.jobs()} if fleet else {}
    for plan in fleet.plans if fleet else ():
        name, half = plan.school.name, plan.direction
        buses = {run.route: bus for run, bus in driver.items() if run[:2] == (name, half)}
        found.setdefault(name, {})[half] = Running(plan, buses)
    return found


def make_ready(given: tuple[SchoolTask, Mapping[Direction, Running]], streets: Streets) -> Ready:
    """Locks come before keeping close."""
    (task, running), notes = given, list[Finding]()
    school, halves = task.own.unswapped(streets.covers).schools[0], dict(task.halves)
    for half in (half for half in halves if half in running and halves[half] == Kept()):
        try:
            matched = match_roster(running[half].plan, task.own)
        except InputError as error:
            notes.append(finding("planned_afresh", school=school.name, message=str(error)))
            continue
        posed, runs = hold(matched.plan, task.own, streets, replace(task.settings, direction=half))
        rides = {
            key: (running[half].buses[route.name], stop.ride_s)
            for route in matched.plan.routes
            for stop in route.stops
            for key in stop.students
        }
        halves[half] = Kept(posed.held, runs, rides)
        notes += matched.findings
    layout = Ground.of(Roster((), (school,)), streets, task.settings).layout
    gate = layout.point(layout.school.vertex)
    return Ready(replace(task, halves=halves), gate, tuple(dict.fromkeys(notes)))


def pose_school(job: Posing, streets: Streets) -> Posed:
    """Compiling is not counted in its seconds."""
    warm_up_planner()
    if not job.quick and job.task.settings.method == "best":
        warm_up_search()
    clock, day = Clock().limited_to(job.seconds), SchoolDay.of(job.task, streets, Memo())
    first = job.first or first_runs(job.task, day, clock, quick=job.quick)
    arrays = school_arrays(
        job.task, day, first, job.neighbours, job.vehicle_of, choices=not job.quick
    )
    return Posed(first, arrays, clock.ran_out)


def measure_school(job: Measuring, streets: Streets) -> Measured:
    """The school is posed again, since that costs less than keeping it."""
    day, memo = SchoolDay.of(job.task, streets, Memo()), Memo()
    names = {half: _names(job, day, half) for half in day.posed}
    runs = {half: dict(zip(own, job.runs[half], strict=True)) for half, own in names.items()}
    plans, legs = school_plans(day, runs, memo), Legs()
    for half, plan in plans.items():
        errands = [
            errand._replace(run=errand.run._replace(route=names[half][int(errand.run.route)]))
            for errand in job.errands
            if errand.run.direction == half
        ]
        legs |= checked_legs(plan, day.posed[half].ground, errands, memo)
    return Measured(plans, names, legs)


def _names(job: Measuring, day: SchoolDay, half: Direction) -> list[str]:
    """A run that carries most of an old one's students takes its name."""
    posed, tours = day.posed[half], [run for run in job.runs[half] if not isinstance(run, str)]
    was, taken = job.task.halves[half].runs, posed.held.settled.runs
    if was is None:
        new = iter(run_names(taken, len(tours), RUN))
    else:
        aboard = [[s.id for r in riders_of(tour) for s in posed.households[r]] for tour in tours]
        new = iter(names_for(aboard, Assignment({n: tuple(c) for n, c in was.items()}), taken, RUN))
    return [run if isinstance(run, str) else next(new) for run in job.runs[half]]
