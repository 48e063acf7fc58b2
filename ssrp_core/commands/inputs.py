"""Load the files that a command names."""

import argparse
from dataclasses import replace

from ssrp_core.errors import InputError
from ssrp_core.files import sample_file
from ssrp_core.inputs.roster import read_roster
from ssrp_core.model import Roster, School
from ssrp_core.settings import Settings
from ssrp_core.streets.load import load_streets
from ssrp_core.streets.network import Streets


def load_inputs(args: argparse.Namespace, settings: Settings) -> tuple[Roster, School, Streets]:
    roster = read_roster(args.students or sample_file("students.csv"))
    school = roster.school(args.school or (None if args.students else roster.schools[0].name))
    if args.school_at is not None:
        school = replace(school, lat=args.school_at[0], lon=args.school_at[1])
        roster = roster.with_school(school)
    if args.students and not args.roads:
        raise InputError("There is no map for this roster. Give a road file with --roads.")
    return roster, school, load_streets(args.roads or sample_file("roads.graphml.gz"))
