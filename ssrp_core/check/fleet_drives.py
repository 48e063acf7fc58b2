"""A fleet's empty drives: each where it is due, on the streets, and between the right ends."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ssrp_core.check.far_places import FarPlaces
from ssrp_core.check.fleet_accounts import yard_place
from ssrp_core.check.fleet_limits import SLIP_S, job_breach, spare_s
from ssrp_core.check.inquiry import SAME_PLACE_M, Inquiry, apart_m, misstated
from ssrp_core.check.lines import Steps, steps_of
from ssrp_core.check.run_safety import line_hazards
from ssrp_core.check.runs import _WITHIN_M, _WITHIN_S, _drive, _rule_breaches
from ssrp_core.check.turning import ban_faults, heading_faults
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Bus, Fleet, Job
from ssrp_core.model.plan import DepotLeg, Route
from ssrp_core.model.roster import LatLon
from ssrp_core.settings.service import Direction

_DRIVEWAY_M = 400.0  # another school's own is closed, so a drive may end at its mouth
_LONG_ENOUGH_S = 3 * 3600.0  # for any drive between two schools


class Drive(NamedTuple):
    """It is measured on the ground of the plan of `route`, which it leads into or away from."""

    name: str
    leg: DepotLeg
    route: Route
    into: bool
    far: LatLon
    far_is_yard: bool


class Midday(NamedTuple):
    """A bus with no yard, and little time from its last morning school to the first afternoon's."""

    bus: Bus
    job: Job
    gate: LatLon
    spare_s: float


@dataclass
class Errands:
    """What is to be judged on one plan's ground."""

    drives: list[Drive] = field(default_factory=list)
    middays: list[Midday] = field(default_factory=list)


def errands_of(fleet: Fleet) -> tuple[dict[tuple[str, Direction], Errands], list[Finding]]:
    """By school and direction, with a fault for each drive that is missing or is not due."""
    errands, faults = defaultdict[tuple[str, Direction], Errands](Errands), []
    for bus in fleet.buses:
        yard = yard_place(fleet, bus)
        halves = [list(jobs) for _, jobs in groupby(bus.runs, lambda job: job.direction)]
        for half in halves:
            for done, job in zip([None, *half], half, strict=False):
                last = job is half[-1]
                for side, leg, due in (
                    ("before", job.before, done is not None or yard is not None),
                    ("after", job.after, last and yard is not None),
                ):
                    if due != (leg is not None):
                        code = "drive_missing" if due else "drive_not_due"
                        faults.append(finding(code, bus.name, side=side, **job.key._asdict()))
                    elif leg is not None:
                        own, drive = _drive_of(fleet, bus, done, job, side, leg)
                        errands[own.school, own.direction].drives.append(drive)
        if yard is None and len(halves) == 2:
            done, job = halves[0][-1], halves[1][0]
            spare = spare_s(fleet, done, job)
            if spare >= -SLIP_S and job.start_s - done.end_s < _LONG_ENOUGH_S:
                midday = Midday(bus, job, _gate(fleet, job), spare)
                errands[done.school, done.direction].middays.append(midday)
    return dict(errands), faults


def _drive_of(
    fleet: Fleet, bus: Bus, done: Job | None, job: Job, side: str, leg: DepotLeg
) -> tuple[Job, Drive]:
    """With the job whose plan it belongs to: that which has its stop, or else its school."""
    name = f"{bus.name}, the empty drive {side} {job.route} of {job.school} ({job.direction})"
    if side == "after" or done is None:
        yard = yard_place(fleet, bus)
        assert yard is not None
        return job, Drive(name, leg, fleet.route_of(job.key), side == "before", yard, True)
    own, other = (job, done) if job.direction == "morning" else (done, job)
    return own, Drive(name, leg, fleet.route_of(own.key), own is job, _gate(fleet, other), False)


def _gate(fleet: Fleet, job: Job) -> LatLon:
    return fleet.route_of(job.key).path[-1 if job.direction == "morning" else 0]


def errand_faults(case: Inquiry, errands: Errands) -> Iterator[Finding]:
    """Of one plan's. What is only worth a visit is left out."""
    lines = [drive.leg.path for drive in errands.drives]
    places = FarPlaces(case, [*(d.far for d in errands.drives), *(m.gate for m in errands.middays)])
    for drive, steps in zip(errands.drives, steps_of(case.streets, lines), strict=True):
        yield from _drive_faults(case, drive, steps, places)
    for bus, job, gate, spare in errands.middays:
        if (late_s := places.from_school_s(gate) - spare) > SLIP_S:
            yield job_breach("late_for_run", bus, job, late_s=late_s)


def _drive_faults(
    case: Inquiry, drive: Drive, steps: Steps, places: FarPlaces
) -> Iterator[Finding]:
    name, leg, into = drive.name, drive.leg, drive.into
    route, morning = replace(drive.route, name=name), case.plan.direction == "morning"
    stop = route.stops[0 if into else -1] if into == morning else None
    near, far = (leg.path[-into], leg.path[into - 1]) if leg.path else (None, None)
    if near is None or not apart_m(near, route.path[into - 1]) <= SAME_PLACE_M:
        yield finding("wrong_end", name, place=name, end=stop.name if stop else "the school")
    most_m = 1.01 * case.plan.settings.max_snap_m if drive.far_is_yard else _DRIVEWAY_M
    if far is None or not (apart_m(far, drive.far) <= most_m and places.is_met(drive.far, far)):
        end = "the yard" if drive.far_is_yard else "the other run's school"
        yield finding("wrong_end", name, place=name, end=end)
        return
    heading = _far_heading(leg, steps) if into else stop.heading if stop else None
    if (driven := (yield from _drive(case, name, leg, steps, heading))) is None:
        return
    taken, (low_s, high_s) = driven.steps, driven.seconds.sum(axis=1)
    metres = float(taken.metres.sum())
    yield from misstated(name, "distance_m", leg.distance_m, metres, within=_WITHIN_M)
    yield from misstated(name, "time_s", leg.time_s, low_s, high_s, _WITHIN_S)
    if stop and into:
        yield from heading_faults(case, replace(route, stops=(stop,)), taken, len(taken.step))
    elif stop and heading is not None and _doubles_back(leg, taken, heading):
        yield finding("illegal_turn", name, point=0)
    whole = taken
    if stop and len(case.streets.banned):  # a forbidden turn may span the stop
        (under,) = steps_of(case.streets, [route.path])
        if laden := (yield from _drive(case, name, route, under, stop.heading if into else None)):
            both = (taken, laden.steps) if into else (laden.steps, taken)
            whole = Steps(*map(np.concatenate, zip(*both, strict=True)))
    yield from ban_faults(case, name, whole)
    barred = _rule_breaches(case, route, taken.rows(taken.moving))
    yield from (found for found in barred if found.code == "drive_barred")
    yield from (found for found in line_hazards(case, route, leg, taken) if found.breach)


def _far_heading(leg: DepotLeg, steps: Steps) -> float | None:
    """Any will do, but a bus that starts in a dead end may say that it turns round first."""
    for first in np.flatnonzero(steps.moving)[:1].tolist():
        if any(index <= steps.step[first] for index, _ in leg.turn_rounds):
            return float(steps.bearing[first] + 180) % 360
    return None


def _doubles_back(leg: DepotLeg, steps: Steps, heading: float) -> bool:
    """From a stop in the middle of a block, without saying that it turns round."""
    for first in np.flatnonzero(steps.moving)[:1].tolist():
        back = abs((steps.bearing[first] - heading) % 360 - 180) < 1 and steps.origin[first] < 0
        return bool(back) and all(index > first for index, _ in leg.turn_rounds)
    return False
