"""`ssrp check`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from ssrp_core.base.files import sample_file
from ssrp_core.base.units import count
from ssrp_core.check.fleet import fleet_faults
from ssrp_core.check.fleet_accounts import in_plan
from ssrp_core.check.judge import Judge
from ssrp_core.cli.inputs import load_roads, load_roster
from ssrp_core.cli.options import say, show
from ssrp_core.errors import InputError
from ssrp_core.io.fleet_file import read_plan_or_fleet
from ssrp_core.io.maps.load import load_streets
from ssrp_core.io.roster.reader import read_roster
from ssrp_core.model.findings import Finding
from ssrp_core.model.fleet import Fleet
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.report.fleet.wording_checks import fault_line
from ssrp_core.streets.network import Streets

Judged = tuple[list[Finding], list[Finding]]  # faults, and what the file itself has to say


def run(args: argparse.Namespace) -> int:
    """Returns 0 for a sound plan or fleet, and 3 after listing its faults."""
    made = read_plan_or_fleet(args.plan)
    faults, owned = _plan(args, made) if isinstance(made, Plan) else _fleet(args, made)
    for fault in faults:
        say(f"Fault: {fault_line(fault)}.")
    if faults:
        show(f"{args.plan} is not sound: {count(len(faults), 'fault')}.")
        return 3
    kind, breaches = type(made).__name__.lower(), [found for found in owned if found.breach]
    for breach in breaches:
        say(f"Limit broken, as the {kind} says: {fault_line(breach)}.")
    verdict = f"{args.plan} is sound: every line, load, time and cost was worked out again."
    verdict += f" It breaks {count(len(breaches), 'limit')}, and says so." * bool(breaches)
    if isinstance(made, Fleet) and (schools := {out.school for out in made.left_out}):
        verdict += (
            f" It leaves out {count(len(schools), 'school')} in one half or both, and says so."
        )
    show(verdict)
    return 0


def _plan(args: argparse.Namespace, plan: Plan) -> Judged:
    if args.students:
        args.school = args.school or plan.school.name
        own = load_roster(args, plan.settings, one_school=True)
        if (school := own.schools[0]).lat is None:
            own = own.with_school(replace(school, lat=plan.school.lat, lon=plan.school.lon))
    elif sample := _sample_of([plan]):
        own = sample.of_school(sample.school(plan.school.name))
    else:
        own = Roster(plan.students, (plan.school,))
    streets = _streets(args, own)
    return Judge().faults(plan, own.unswapped(streets.covers), streets), list(plan.findings)


def _fleet(args: argparse.Namespace, fleet: Fleet) -> Judged:
    schools = {plan.school.name: plan.school for plan in fleet.plans}
    if args.students:
        roster: Roster | None = _placed(load_roster(args, fleet.settings, one_school=False), fleet)
    else:
        roster = _sample_of(fleet.plans)
    students = tuple(student for plan in fleet.plans for student in plan.students)
    streets = _streets(args, roster or Roster(students, tuple(schools.values())))
    of_plans = (found for plan in fleet.plans for found in in_plan(plan, plan.findings))
    return fleet_faults(fleet, roster, streets), [*fleet.findings, *of_plans]


def _placed(roster: Roster, fleet: Fleet) -> Roster:
    """A school's place is the fleet's own only where the roster gives none."""
    stated = {plan.school.name: plan.school for plan in fleet.plans}
    for school in roster.schools:
        if school.lat is None and (own := stated.get(school.name)):
            roster = roster.with_school(replace(school, lat=own.lat, lon=own.lon))
    return roster


def _sample_of(plans: Sequence[Plan]) -> Roster | None:
    """The sample's roster, if they are plans of its schools."""
    sample = read_roster(sample_file("students.csv"))
    if plans and {plan.school.name for plan in plans} <= {s.name for s in sample.schools}:
        return sample
    say("Note: with no roster given, the students' homes and needs are taken from the plan itself.")
    return None


def _streets(args: argparse.Namespace, roster: Roster) -> Streets:
    if args.students or args.roads:
        return load_roads(args, roster)
    streets = load_streets(sample_file("roads.graphml.gz"))
    if not all(streets.covers(school.place()) for school in roster.schools):
        raise InputError(f"{args.plan} is not on the sample's streets. Give its own with --roads.")
    return streets
