"""`ssrp check`."""

import argparse
from dataclasses import replace

from ssrp_core.base.files import sample_file
from ssrp_core.base.units import count
from ssrp_core.check.judge import Judge
from ssrp_core.cli.inputs import load_roads, load_roster
from ssrp_core.cli.options import say, show
from ssrp_core.errors import InputError
from ssrp_core.io.maps.load import load_streets
from ssrp_core.io.plan_file import read_plan
from ssrp_core.io.roster.reader import read_roster
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster


def run(args: argparse.Namespace) -> int:
    """Returns 0 for a sound plan, and 3 after listing its faults."""
    plan = read_plan(args.plan)
    own = _roster(args, plan)
    if args.students or args.roads:
        streets = load_roads(args, own)
    elif not (streets := load_streets(sample_file("roads.graphml.gz"))).covers(
        own.schools[0].place()
    ):
        raise InputError(f"{args.plan} is not on the sample's streets. Give its own with --roads.")
    faults = Judge().faults(plan, own.unswapped(streets.covers), streets)
    for fault in faults:
        say(f"Fault: {fault}.")
    if faults:
        show(f"{args.plan} is not sound: {count(len(faults), 'fault')}.")
        return 3
    for breach in plan.breaches:
        say(f"Limit broken, as the plan says: {breach}.")
    owned = f" It breaks {count(len(plan.breaches), 'limit')}, and says so." * bool(plan.breaches)
    show(f"{args.plan} is sound: every line, load, time and cost was worked out again.{owned}")
    return 0


def _roster(args: argparse.Namespace, plan: Plan) -> Roster:
    """A school's place is the plan's own only where the roster gives none."""
    if args.students:
        args.school = args.school or plan.school.name
        own = load_roster(args, plan.settings, one_school=True)
        if (school := own.schools[0]).lat is None:
            own = own.with_school(replace(school, lat=plan.school.lat, lon=plan.school.lon))
        return own
    sample = read_roster(sample_file("students.csv"))
    for school in (school for school in sample.schools if school.name == plan.school.name):
        return sample.of_school(school)
    say("Note: with no roster given, the students' homes and needs are taken from the plan itself.")
    return Roster(plan.students, (plan.school,))
