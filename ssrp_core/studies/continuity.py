"""What lasts from one plan to the next: the names of its buses, and each child's stop and bus."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ssrp_core.model.assignment import Assignment, run_names
from ssrp_core.model.plan import Plan

_NEW_TIME_S = 60.0


class Disturbed(NamedTuple):
    """Of the students in both plans, those with a new stop or mode, bus, or pickup time."""

    stop: set[str]
    bus: set[str]
    time: set[str]

    @property
    def stop_or_bus(self) -> set[str]:
        """Those who must be told more than a time."""
        return self.stop | self.bus


def disturbed(old: Plan, new: Plan) -> Disturbed:
    """The plans must use the same ids."""
    was, now, found = _travel(old), _travel(new), Disturbed(set(), set(), set())
    for key in was.keys() & now.keys():
        (place, run, ride_s), (new_place, new_run, new_ride_s) = was[key], now[key]
        differs = place != new_place, run != new_run, abs(ride_s - new_ride_s) >= _NEW_TIME_S
        for keys, changed in zip(found, differs, strict=True):
            keys.update([key] * changed)
    return found


def names_for(
    aboard: Sequence[Collection[str]], was: Assignment, taken: Collection[str], stem: str = "Bus"
) -> list[str]:
    """For runs with these students, the old names that leave the most children on their bus."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    old = {
        n: {k for c in calls for k in c.students} for n, calls in was.runs.items() if n not in taken
    }
    shared = np.array([[len(keys.intersection(run)) for keys in old.values()] for run in aboard])
    shared = shared.reshape(len(aboard), len(old))
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    kept = {run: list(old)[name] for run, name in pairs}
    new = iter(run_names({*was.runs, *taken}, len(aboard), stem))
    return [kept[run] if run in kept else next(new) for run in range(len(aboard))]


def named_like(plan: Plan, old: Plan) -> Plan:
    """With the old plan's names on its buses."""
    aboard = [[key for stop in route.stops for key in stop.students] for route in plan.routes]
    names = names_for(aboard, Assignment.of(old), ())
    name_of = {route.name: name for route, name in zip(plan.routes, names, strict=True)}
    review = plan.safety_review and tuple(
        replace(found, subject=name_of.get(found.subject, found.subject))
        for found in plan.safety_review
    )
    findings = tuple(
        replace(found, subject=name_of[found.subject]) if found.code == "approved_stop" else found
        for found in plan.findings
    )
    routes = tuple(replace(route, name=name_of[route.name]) for route in plan.routes)
    return replace(plan, routes=routes, safety_review=review, findings=findings)


def _travel(plan: Plan) -> dict[str, tuple[object, str, float]]:
    found: dict[str, tuple[object, str, float]] = {
        s.id: ((s.mode, s.alternate), "", 0.0) for s in plan.students
    }
    for route in plan.routes:
        for stop in route.stops:
            place = round(stop.lat, 5), round(stop.lon, 5)
            found |= dict.fromkeys(stop.students, (place, route.name, stop.ride_s))
    return found
