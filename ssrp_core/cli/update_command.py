"""`ssrp update`."""

import argparse

from ssrp_core.base.files import check_writable, write_whole
from ssrp_core.cli.inputs import load_roads, load_roster
from ssrp_core.cli.options import read_settings, say
from ssrp_core.cli.solve_command import deliver
from ssrp_core.io.plan_file import read_plan
from ssrp_core.report.comparison import families_to_tell
from ssrp_core.report.csv_text import csv_bytes
from ssrp_core.studies.matching import match_roster
from ssrp_core.studies.mid_year import update_plan


def run(args: argparse.Namespace) -> None:
    """Under the old plan's settings, unless flags change them."""
    old = read_plan(args.plan)
    settings = read_settings(args, old.settings)
    if args.changes:
        check_writable(args.changes)
    args.school = old.school.name
    roster = load_roster(args, settings, one_school=True)
    streets = load_roads(args, match_roster(old, roster).roster)  # a wrong file downloads nothing
    plan = update_plan(old, roster, streets, settings)
    deliver(plan, args.out)
    rows = families_to_tell(old, plan)
    for row in rows:
        who = f"student {row['Student']}" if row["Student"] else row["Name"]
        say(f"{row['Change']}: {who}. Was: {row['Before']}. Now: {row['Now']}.")
    if args.changes:
        write_whole(args.changes, csv_bytes(rows, ("Student", "Name", "Change", "Before", "Now")))
