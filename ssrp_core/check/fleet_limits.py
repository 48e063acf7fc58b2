"""The limits that a fleet's buses break, by its own figures. No streets are needed."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ssrp_core.base.units import clock_s
from ssrp_core.model.findings import Finding, breach
from ssrp_core.model.fleet import Bus, Fleet, Job

SLIP_S = 1.0  # times may be rounded to the second


def fleet_breaches(fleet: Fleet) -> list[Finding]:
    """One about a run has its bus as subject, and the fields of its `RunKey` as figures."""
    chairs = {
        (plan.school.name, plan.direction): {s.id for s in plan.students if s.wheelchair}
        for plan in fleet.plans
    }
    found = list(_too_many(fleet))
    for bus, job in fleet.jobs():
        found += _too_small(fleet, bus, job, chairs[job.school, job.direction])
        found += _off_the_bell(fleet, bus, job)
    for bus in fleet.buses:
        for done, job in pairwise(bus.runs):
            if (late_s := -spare_s(fleet, done, job)) > SLIP_S:
                found.append(job_breach("late_for_run", bus, job, late_s=late_s))
    return found


def spare_s(fleet: Fleet, done: Job, job: Job) -> float:
    """Between two runs, after the time allowed and the empty drives that the fleet states."""
    drive_s = sum(leg.time_s for leg in (done.after, job.before) if leg)
    return job.start_s - done.end_s - fleet.settings.between_runs_s - drive_s


def at_school_s(job: Job) -> float:
    """When it reaches school, or in the afternoon leaves it."""
    return job.end_s if job.direction == "morning" else job.start_s


def job_breach(code: str, bus: Bus, job: Job, **figures: object) -> Finding:
    """One that names a bus and its run."""
    return Finding(code, bus.name, job.key._asdict() | figures, breach=True)


def _too_many(fleet: Fleet) -> Iterator[Finding]:
    """A bus that is not on a district's list is no breach, but a fault."""
    settings, used = fleet.settings, Counter(bus.bus_type for bus in fleet.buses)
    if settings.max_buses is not None and used.total() > settings.max_buses:
        yield breach("too_many_buses", found=used.total(), limit=settings.max_buses)
    for kind in () if fleet.vehicles else settings.bus_types:
        if kind.count is not None and used[kind.name] > kind.count:
            yield breach("type_used_up", type=kind.name, found=used[kind.name], limit=kind.count)


def _too_small(fleet: Fleet, bus: Bus, job: Job, in_chairs: set[str]) -> Iterator[Finding]:
    route = fleet.route_of(job.key)
    if route.load > bus.seats:
        yield job_breach("bus_too_small", bus, job, found=route.load, limit=bus.seats)
    chairs = sum(key in in_chairs for stop in route.stops for key in stop.students)
    if chairs > bus.wheelchairs:
        yield job_breach("bus_lacks_places", bus, job, found=chairs, limit=bus.wheelchairs)


def _off_the_bell(fleet: Fleet, bus: Bus, job: Job) -> Iterator[Finding]:
    plan, settings = fleet.plan_of(job.key), fleet.settings
    if job.direction == "morning":
        gap_s = clock_s(plan.bell) - job.end_s
    else:
        gap_s = job.start_s - clock_s(plan.end_bell)
    least_s, most_s = settings.bell_gap_least_s, settings.bell_gap_most_s
    if not least_s - SLIP_S <= gap_s <= most_s + SLIP_S:
        yield job_breach("off_the_bell", bus, job, gap_s=gap_s, least_s=least_s, most_s=most_s)
