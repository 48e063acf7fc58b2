"""Fit a newer roster into a plan that is already running, changing as little as possible."""

import math
from dataclasses import replace
from itertools import chain, count

import numpy as np

from ssrp_core.base.memo import Memo
from ssrp_core.check.verify import verify
from ssrp_core.io.tables.locations import unswapped
from ssrp_core.model import Plan, Roster
from ssrp_core.model.evidence import Evidence
from ssrp_core.planning.measure import Tracer, calls_of
from ssrp_core.planning.pose import Posed, pose
from ssrp_core.routing.insertion import seat, trimmed
from ssrp_core.routing.problem import Tour, Visit, riders_of
from ssrp_core.settings import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.streets.school_map import SchoolMap

_SAME_STOP_M = 2.0


def update_plan(old: Plan, roster: Roster, streets: Streets, settings: Settings) -> Plan:
    """Whoever can keep their stop and bus does. The rest take the cheapest place that is free."""
    own = unswapped(roster.of_school(roster.school(old.school.name)), streets.covers)
    roads = SchoolMap(streets, own.schools[0], own.students, settings)
    posed = pose(roads, own.students, settings, Memo())
    problem = posed.problem
    names, tours = _kept_tours(old, roads, posed)

    by_alternate = {student.id for student in old.by_mode("alternate")}
    for rider in np.flatnonzero(problem.left_off(tuple(tours))).tolist():
        offered = math.isfinite(problem.alternate_price[rider])
        if not (offered and posed.households[rider][0].id in by_alternate):
            seat(problem, tours, rider)

    riding = problem.load(rider for tour in tours for rider in riders_of(tour))
    evidence = replace(Evidence.of_given_routes(-(-riding // problem.capacity)), status="updated")
    taken = {route.name for route in old.routes}
    unused = (name for number in count(1) if (name := f"Bus {number}") not in taken)
    runs = {
        name: calls_of(posed, tour, roads)
        for name, tour in zip(chain(names, unused), tours, strict=False)
        if tour
    }
    plan = Tracer(roads, own.schools[0], own.students, settings).plan(runs, posed.no_bus, evidence)
    verify(plan, own.students, roads)
    return replace(plan, notes=(*own.notes, *plan.notes))


def _kept_tours(old: Plan, roads: SchoolMap, posed: Posed) -> tuple[list[str], list[Tour]]:
    """The old routes, without those who have left, moved away, or no longer fit."""
    problem, tours, seated, grown = posed.problem, {}, set[int](), set[int]()
    rider_of = {s.id: rider for rider, household in enumerate(posed.households) for s in household}
    for route in old.routes[: problem.max_buses]:
        offsets_m = roads.locate(np.array([(stop.lat, stop.lon) for stop in route.stops]))[1]
        visits = []
        for stop, site, offset_m in zip(route.stops, roads.sites_of(route), offsets_m, strict=True):
            here = {rider_of[key] for key in stop.students if key in rider_of} - seated
            riders = [
                r
                for r in sorted(here)
                if offset_m < _SAME_STOP_M and site in problem.reach.row(r)[0]
            ]
            grown.update(
                r for r in riders if any(s.id not in stop.students for s in posed.households[r])
            )
            seated.update(riders)
            visits += [Visit(site, tuple(riders))] * bool(riders)
        if visits:
            tours[route.name] = tuple(visits)
    # A family that has grown gives up its seats before anyone else does.
    return list(tours), trimmed(problem, list(tours.values()), lambda rider: rider not in grown)
