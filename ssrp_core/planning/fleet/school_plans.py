"""From the runs that the fleet search gives one school to its checked plans and empty drives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ssrp_core.base.memo import Memo
from ssrp_core.check.fleet_drives import Drive, Errands, errand_faults
from ssrp_core.check.inquiry import Inquiry
from ssrp_core.check.judge import Judge, withheld
from ssrp_core.model.evidence import Evidence
from ssrp_core.model.plan import DepotLeg, Plan
from ssrp_core.planning.fleet.empty_drives import EmptyDrives, Errand
from ssrp_core.planning.fleet.school_day import SchoolDay
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import checked_plan
from ssrp_core.planning.same_stops import SameStops
from ssrp_core.planning.tours import assignment_of
from ssrp_core.routing.problem import Tour
from ssrp_core.settings.service import Direction

Legs = dict[Errand, DepotLeg | None]


def school_plans(
    day: SchoolDay, runs: Mapping[Direction, Mapping[str, Tour | str]], memo: Memo
) -> dict[Direction, Plan]:
    """A run that is only a name is locked. Each stop keeps the heading that it was timed with."""
    plans = dict[Direction, Plan]()
    for half, posed in day.posed.items():
        ground, tours = (
            posed.ground,
            {n: t for n, t in runs[half].items() if not isinstance(t, str)},
        )
        made = assignment_of(posed, tours)
        headed = {
            name: tuple(
                replace(call, heading=ground.drives.heading(visit.site))
                for call, visit in zip(made.runs[name], ground.settings.inward(tour), strict=True)
            )
            for name, tour in tours.items()
        }
        order = sorted(runs[half], key=lambda name: (len(name), name))
        made = replace(made, runs={name: headed.get(name) or made.runs[name] for name in order})
        same = SameStops(ground, plans.get("morning") if ground.settings.follows_morning else None)
        held = posed.held.stops or posed.held.settled.runs or posed.held.settled.off_bus
        evidence = Evidence(status="updated" if held else "shared")
        notes = *ground.own.findings, *same.notes(made)
        plans[half] = checked_plan(made, ground, evidence, notes, Judge(memo))
    return plans


def checked_legs(plan: Plan, ground: Ground, errands: Sequence[Errand], memo: Memo) -> Legs:
    """Of one plan's runs. Raises `VerificationError` if one proves untrue or unsafe."""
    routes, empty = {route.name: route for route in plan.routes}, EmptyDrives(ground)
    legs = {errand: empty.leg(errand, routes[errand.run.route]) for errand in errands}
    drives = [
        Drive(f"The empty drive of {run.route}", leg, routes[run.route], into, *far)
        for (run, into, far), leg in legs.items()
        if leg is not None
    ]
    case = Inquiry(plan, ground.own, ground.layout.streets, memo)
    if faults := list(errand_faults(case, Errands(drives))):
        raise withheld(f"The plan for {plan.school.name}", faults)
    return legs
