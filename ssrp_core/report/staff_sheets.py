"""Driver sheets, and slips for families. Both are for staff."""

from typing import Any

from reportlab.platypus import BalancedColumns, CondPageBreak, KeepInFrame, PageBreak, Spacer, Table

from ssrp_core.base.units import UNITS, minutes
from ssrp_core.model.findings import SENTENCE
from ssrp_core.model.plan import Plan, Route
from ssrp_core.report.directions import Direction, directions, directions_on
from ssrp_core.report.figures import depot_time, pickup_time, stop_rows, turning_sentence
from ssrp_core.report.map_layers import route_summary
from ssrp_core.report.pdf import Document, text
from ssrp_core.report.pictures import driver_map
from ssrp_core.report.public import STAFF
from ssrp_core.report.street_names import StreetNames
from ssrp_core.report.style import MUTED
from ssrp_core.settings.vehicles import TAXI
from ssrp_core.streets.network import Streets

_MAP_PT = 330
_SLIPS_DOWN = 5
_NO_MAP = (
    "The map of this route was not at hand, so these directions come from the bends of its line. "
    "They leave out roundabouts, forks and ramps. Export with the plan's map to have those."
)


def driver_sheets(plan: Plan, streets: Streets | None, indices: list[int], paper: str) -> bytes:
    """For each route: its map, its stops with their students, and directions."""
    sheets = Document("Driver sheets", STAFF, paper)
    names = StreetNames(streets)
    plan = names.in_stops(plan)
    for index in indices:
        route = plan.routes[index]
        mapped = None if streets is None else directions_on(streets, route)
        times = f"First pickup {pickup_time(plan, route.ride_s)}, at school {plan.arrival}."
        if route.from_depot:
            times = f"Leave the depot at {depot_time(plan, route)}. {times}"
        sheets.add(
            text(plan.school.name, "note"),
            text(route_summary(plan, route), "title"),
            text(f"{times} {turning_sentence([route])} Road signs come before these directions."),
            *(
                text(f"Limit broken: {names(words)}.", "bold")
                for words in _breaches_of(plan, route)
            ),
            sheets.picture(driver_map(plan, streets, index, sheets.inches(_MAP_PT)), _MAP_PT),
            Spacer(0, 8),
            sheets.table(stop_rows(plan, route), (1, 1.1, 4.4, 1.25, 1.2, 4.6)),
            CondPageBreak(120),
            text(f"Directions for {route.name}", "section"),
            *([] if mapped else [text(_NO_MAP)]),
            BalancedColumns(
                _direction_lines(plan, route, mapped or directions(route), names),
                nCols=2,
                leftPadding=0,
                rightPadding=0,
                innerPadding=16,
            ),
            PageBreak(),
        )
    return sheets.build()


def _breaches_of(plan: Plan, route: Route) -> list[str]:
    """One that an old file gives in words alone may be of any route, so every sheet has it."""
    subjects = {route.name, *(key for stop in route.stops for key in stop.students)}
    own = (f for f in plan.findings if f.subject in subjects or f.code == SENTENCE)
    return [str(found) for found in own if found.breach]


def _direction_lines(
    plan: Plan, route: Route, steps: list[Direction], names: StreetNames
) -> list[Any]:
    units, leaves = UNITS[plan.settings.units], depot_time(plan, route)
    lines = [text(f"Depot, {leaves}", "bold")] if leaves else []
    for words, metres, stop, turns_round in steps:
        if stop is not None:
            time = pickup_time(plan, route.stops[stop].ride_s)
            lines += [Spacer(0, 3), text(f"Stop {stop + 1}, {time}: {words}", "bold")]
        else:
            line = names(words) + f" ({units.short(metres)})" * bool(metres)
            lines.append(text(line, "bold" if turns_round else "cell"))
    return lines


def stop_slips(plan: Plan, streets: Streets | None, indices: list[int], paper: str) -> bytes:
    """In the order of the routes. Whoever is on no bus gets a slip too, at the end."""
    slips, units = (
        Document("Stop notices", f"{STAFF} Give each slip to its own family.", paper),
        UNITS[plan.settings.units],
    )
    plan = StreetNames(streets).in_stops(plan)
    students, notices = {student.id: student for student in plan.students}, []
    for route in (plan.routes[index] for index in indices):
        for stop in route.stops:
            for student in map(students.__getitem__, stop.students):
                walk = (
                    f"Walk: {units.walk(student.walk_m)}."
                    if student.walk_path
                    else "Pickup at the door."
                )
                lead = f"{route.name} at {pickup_time(plan, stop.ride_s)}"
                notices.append(
                    (
                        student,
                        lead,
                        [f"Stop: {stop.name}", f"{walk} Ride: about {minutes(stop.ride_s)}."],
                    )
                )
    if len(indices) == len(plan.routes):
        leads = {
            "walk": "Walks to school",
            "unserved": "No transport arranged yet",
        }
        notices += [
            (s, leads.get(s.mode) or s.alternate or TAXI, ["Please ask the transport office."])
            for s in plan.students
            if s.mode != "bus"
        ]
    width, height = slips.width / 2, slips.height / _SLIPS_DOWN - 0.1
    cells: list[Any] = [
        KeepInFrame(
            width - 24,
            height - 20,
            [
                text(f"{plan.school.name}: morning transport", "note"),
                text(f"{student.name} ({student.id})" if student.name else f"Student {student.id}"),
                text(lead, "lead"),
                *(text(line, "cell") for line in lines),
            ],
            mode="shrink",
        )
        for student, lead, lines in notices
    ]
    look = [
        ("GRID", (0, 0), (-1, -1), 0.4, MUTED, None, (3, 3)),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LEFTPADDING", (0, 0), (-1, -1), 12),
    ]
    for first in range(0, len(cells), 2):
        slips.add(Table([[*cells[first : first + 2], ""][:2]], width, height, style=look))
    return slips.build()
