"""Load the files that a command names."""

import argparse
from dataclasses import replace

from ssrp_core.base.files import sample_file
from ssrp_core.cli.options import say
from ssrp_core.io.maps.load import download_age, get_streets
from ssrp_core.io.roster.geocode import as_fixes, flagged, geocode, notice, unlocated
from ssrp_core.io.roster.geocoders import geocoder_named
from ssrp_core.io.roster.reader import build_roster
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.tables.columns import find_table
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.locations import near
from ssrp_core.io.web import Caller
from ssrp_core.model.roster import Roster, School
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets


def load_inputs(args: argparse.Namespace, settings: Settings) -> tuple[Roster, School, Streets]:
    """The chosen school's roster, the school, and its streets."""
    roster = load_roster(args, settings, one_school=True)
    roster.schools[0].place()  # refuse a school with no place before any download
    return roster, roster.schools[0], load_roads(args, roster)


def load_roster(args: argparse.Namespace, settings: Settings, *, one_school: bool) -> Roster:
    """The file's, or the sample's. What was assumed in reading it is printed."""
    sheets = read_sheets(args.students or sample_file("students.csv"))
    table = find_table(sheets, ROSTER_ROLES, sheet=args.sheet, columns=dict(args.column))
    whole = build_roster(table, units=settings.units)
    name = args.school or (whole.schools[0].name if one_school and not args.students else None)
    if args.school and "school" not in table.columns:  # then it names the file's only school
        name = None

    def chosen(roster: Roster) -> Roster:
        part = roster.of_school(roster.school(name)) if one_school or name else roster
        return replace(part, findings=roster.findings)

    roster = chosen(whole)
    if args.geocode:
        rows, geocoder = {student.row for student in roster.students}, geocoder_named(args.geocoder)
        addresses = {row: address for row, address in unlocated(table).items() if row in rows}
        say(notice(addresses, geocoder))
        matches = geocode(addresses, geocoder, Caller(say))
        roster = chosen(
            flagged(build_roster(table, units=settings.units, fixes=as_fixes(matches)), matches)
        )
    if args.school and name is None:
        students = tuple(replace(student, school=args.school) for student in roster.students)
        roster = Roster(students, (replace(roster.schools[0], name=args.school),), roster.findings)
    if args.school_at is not None:
        school = replace(roster.school(), lat=args.school_at[0], lon=args.school_at[1])
        roster = roster.with_school(school).unswapped(near(args.school_at))
    for note in (*roster.notes, *(student.review for student in roster.students if student.review)):
        say(f"Note: {note}")
    return roster


def load_roads(args: argparse.Namespace, roster: Roster) -> Streets:
    """From --roads; else the sample's, or for a planner's own roster a download."""
    source = args.roads or (None if args.students else sample_file("roads.graphml.gz"))
    streets = get_streets(source, roster, Caller(say), refresh=args.refresh_streets)
    if source is None and (age := download_age(roster)):
        say(f"The streets were downloaded {age}. --refresh-streets downloads them again.")
    return streets
