"""Each school's arrivals and departures, for its office. They are for staff."""

from collections import defaultdict
from typing import Any

from reportlab.platypus import PageBreak

from ssrp_core.base.units import count
from ssrp_core.model.fleet import Fleet, LeftOut, RunKey
from ssrp_core.model.plan import Plan
from ssrp_core.report.figures import Rows, school_time
from ssrp_core.report.fleet.figures import bell_of
from ssrp_core.report.fleet.students import NO_BUS
from ssrp_core.report.pdf import Document, text
from ssrp_core.report.public import STAFF
from ssrp_core.report.slips import addressee, off_bus_words
from ssrp_core.settings.service import DIRECTIONS

_HEADINGS = {"morning": "Arrivals, for the {} bell", "afternoon": "Departures, after the {} bell"}


def school_sheets(fleet: Fleet, paper: str) -> bytes:
    """A sheet a school: each bus's time and riders, and whoever is on no bus."""
    sheets = Document("Arrivals and departures", STAFF, paper)
    bus_of = {job.key: bus.name for bus, job in fleet.jobs()}
    schools: dict[str, list[Plan | LeftOut]] = defaultdict(list)
    for plan in fleet.plans:
        schools[plan.school.name].append(plan)
    for out in fleet.left_out:
        schools[out.school].append(out)
    for school, halves in sorted(schools.items()):
        sheets.begin_part(school)
        sheets.add(text("Arrivals and departures", "note"), text(school, "title"))
        for half in sorted(halves, key=lambda half: DIRECTIONS.index(half.direction)):
            sheets.add(*(_half(sheets, half, bus_of) if isinstance(half, Plan) else _none(half)))
        sheets.add(PageBreak())
    return sheets.build()


def _none(out: LeftOut) -> list[Any]:
    said = f"{count(len(out.students), 'student')} left out. {out.why}"
    return [text(f"The {out.direction} is not planned", "heading"), text(said)]


def _half(sheets: Document, plan: Plan, bus_of: dict[RunKey, str]) -> list[Any]:
    rows, off = _bus_rows(plan, bus_of), _off_bus_rows(plan)
    parts = [text(_HEADINGS[plan.direction].format(bell_of(plan)), "section")]
    parts.append(sheets.table(rows, (1.1, 1.7, 1.4, 1.25, 8.5)) if rows else text("No bus."))
    if off:
        parts += [text(f"On no bus in the {plan.direction}", "section"), sheets.table(off, (4, 10))]
    return parts


def _bus_rows(plan: Plan, bus_of: dict[RunKey, str]) -> Rows:
    names = {s.id: (s.name or s.id) + " (wheelchair)" * s.wheelchair for s in plan.students}
    return [
        {
            "Time": school_time(plan, route),
            "Bus": bus_of.get(RunKey(plan.school.name, plan.direction, route.name), NO_BUS),
            "Run": route.name,
            "Riders": route.load,
            "Students": ", ".join(sorted(names[k] for stop in route.stops for k in stop.students)),
        }
        for route in sorted(plan.routes, key=plan.at_school_s)
    ]


def _off_bus_rows(plan: Plan) -> Rows:
    """The unserved first."""
    groups: dict[str, list[str]] = defaultdict(list)
    for s in sorted(plan.students, key=lambda s: s.mode != "unserved"):
        if s.mode != "bus":
            groups[off_bus_words(plan, s)].append(addressee(s.name, s.id))
    return [{"Arrangement": how, "Students": ", ".join(who)} for how, who in groups.items()]
