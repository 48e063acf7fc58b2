"""Load the files that a command names."""

import argparse
from dataclasses import replace

from ssrp_core.base.files import sample_file
from ssrp_core.cli.options import read_answers, say
from ssrp_core.io.maps.load import download_age, get_streets, load_streets
from ssrp_core.io.roster.geocode import as_fixes, flagged, geocode, notice, unlocated
from ssrp_core.io.roster.geocoders import geocoder_named
from ssrp_core.io.roster.reader import build_roster
from ssrp_core.io.roster.table import roster_table
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.io.tables.locations import near
from ssrp_core.io.tables.projected import NeedsProjection
from ssrp_core.io.web import Caller
from ssrp_core.model.roster import QUESTIONS, Roster, School
from ssrp_core.report.reading import column_lines, rows_line
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

_PRINT_THEIR_PLANS = "solve", "evaluate", "update"


def load_inputs(args: argparse.Namespace, settings: Settings) -> tuple[Roster, School, Streets]:
    """The chosen school's roster, the school, and its streets."""
    roster = load_roster(args, settings, one_school=True)
    roster.schools[0].place()  # refuse a school with no place before any download
    return roster, roster.schools[0], load_roads(args, roster)


def load_roster(args: argparse.Namespace, settings: Settings, *, one_school: bool) -> Roster:
    """The file's, or the sample's. How it was read is printed."""
    answers = read_answers(args)
    table = roster_table(read_sheets(args.students or sample_file("students.csv")), answers)
    try:
        whole = build_roster(table, answers, units=settings.units)
    except NeedsProjection as error:
        error.near = (
            args.school_at or error.near or (args.roads and load_streets(args.roads).middle)
        )
        raise
    for line in (rows_line(table, whole), *column_lines(table)):
        say(line)
    name = args.school or (whole.schools[0].name if one_school and not args.students else None)
    # A file that does not plainly name its only school takes the name that is given.
    plainly = "school" in table.columns.keys() - table.guessed or len(whole.schools) > 1
    name = name if plainly else None

    def chosen(roster: Roster) -> Roster:
        part = roster.of_school(roster.school(name)) if one_school or name else roster
        return replace(part, findings=roster.findings)

    for found in (found for found in whole.findings if found.code == "schools_apart"):
        say(f"Note: {found}")
    roster = chosen(whole)
    if args.geocode:
        rows, geocoder = {student.row for student in roster.students}, geocoder_named(args.geocoder)
        addresses = {row: address for row, address in unlocated(table).items() if row in rows}
        say(notice(addresses, geocoder))
        matches = geocode(addresses, geocoder, Caller(say))
        found_roster = build_roster(table, answers, units=settings.units, fixes=as_fixes(matches))
        roster = chosen(flagged(found_roster, matches))
    if args.school and not plainly:
        roster = roster.renamed(args.school)
    if args.school_at is not None:
        school = replace(roster.school(), lat=args.school_at[0], lon=args.school_at[1])
        roster = roster.with_school(school).unswapped(near(args.school_at))
    on_each_plan = QUESTIONS if args.command in _PRINT_THEIR_PLANS else set()
    notes = (f for f in roster.findings if f.code not in {*on_each_plan, "schools_apart"})
    for note in (*notes, *(student.review for student in roster.students if student.review)):
        say(f"Note: {note}")
    roster.require_usable()
    return roster


def load_roads(args: argparse.Namespace, roster: Roster) -> Streets:
    """From --roads; else the sample's, or for a planner's own roster a download."""
    source = args.roads or (None if args.students else sample_file("roads.graphml.gz"))
    streets = get_streets(source, roster, Caller(say), refresh=args.refresh_streets)
    if source is None and (age := download_age(roster)):
        say(f"The streets were downloaded {age}. --refresh-streets downloads them again.")
    return streets
