"""`ssrp solve`."""

import argparse
from pathlib import Path

from ssrp_core.cli.inputs import load_inputs
from ssrp_core.cli.options import read_settings, say, show
from ssrp_core.io.plan_file import write_plan
from ssrp_core.model.plan import Plan
from ssrp_core.planning.planner import Planner
from ssrp_core.report.safety_review import review_line


def run(args: argparse.Namespace) -> None:
    """Plan one school, with progress on standard error."""
    settings = read_settings(args)
    roster, school, streets = load_inputs(args, settings)
    deliver(Planner().plan(roster, streets, settings, school=school.name, progress=say), args.out)


def deliver(plan: Plan, out: Path) -> None:
    """Write the plan file, and print what the planner should know."""
    write_plan(plan, out)
    say_problems(plan)
    if plan.settings.realistic:
        say(review_line(plan))
    show(plan.summary())


def say_problems(plan: Plan) -> None:
    """Notes, breaches, and each unserved student with the reason."""
    for note in plan.notes:
        say(f"Note: {note}")
    for breach in plan.breaches:
        say(f"Limit broken: {breach}.")
    for student in plan.by_mode("unserved"):
        say(f"Unserved: student {student.id}. {student.reason}")
