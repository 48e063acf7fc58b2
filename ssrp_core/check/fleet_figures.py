"""A fleet's clock times, its cost and its bound on buses, worked out again."""

from collections.abc import Iterator

from ssrp_core.base.units import MILE_M, clock_s
from ssrp_core.check.fleet_limits import SLIP_S, at_school_s
from ssrp_core.check.inquiry import misstated
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Fleet
from ssrp_core.model.plan import Plan

_CENT = 0.01


def job_faults(fleet: Fleet) -> Iterator[Finding]:
    """A bus's day and the plans tell the same times, and the same type of bus."""
    for bus, job in fleet.jobs():
        plan, route = fleet.plan_of(job.key), fleet.route_of(job.key)
        place = f"{bus.name}, on {job.route} of {job.school} ({job.direction})"
        taken_s, there_s = job.end_s - job.start_s, float(at_school_s(job))
        yield from misstated(
            place, "end_s less start_s", taken_s, float(route.ride_s), within=SLIP_S
        )
        yield from misstated(
            place, "the run's at_school_s", route.at_school_s, there_s, within=SLIP_S
        )
        if plan.settings.bus_types:
            yield from misstated(place, "the run's bus_type", route.bus_type, bus.bus_type)


def cost_faults(fleet: Fleet) -> Iterator[Finding]:
    """Each bus is paid for once, and every mile is."""
    parts = {
        "buses": sum((bus.cost for bus in fleet.buses), 0.0),
        "mileage": fleet.settings.cost_per_mile * fleet.distance_m / MILE_M,
        "alternate": sum((plan.cost.alternate for plan in fleet.plans), 0.0),
    }
    for key, dollars in (parts | {"total": sum(parts.values())}).items():
        stated = getattr(fleet.cost, key)
        yield from misstated("The fleet's cost", key, stated, dollars, within=_CENT)


def peak_faults(fleet: Fleet, *, lawful: bool) -> Iterator[Finding]:
    """A school needs at least the seats. A lawful fleet that serves all needs no fewer than it."""
    if (peak := fleet.peak) is None:
        return
    plans = {plan.school.name: plan for plan in fleet.plans if plan.direction == peak.direction}
    schools, place = dict(peak.schools), "The bound on buses"
    if unknown := [name for name in schools if name not in plans]:
        yield finding("bound_school", school=unknown[0], direction=peak.direction)
        return
    yield from misstated(place, "buses", peak.buses, sum(schools.values()))
    bells_s = [
        float(clock_s(plan.bell if peak.direction == "morning" else plan.end_bell))
        for plan in map(plans.__getitem__, schools)
    ] or [peak.bell_s]
    yield from misstated(place, "bell_s", peak.bell_s, min(bells_s))
    settings = fleet.settings
    span_s = max(bells_s) - min(bells_s) + settings.bell_gap_most_s - settings.bell_gap_least_s
    if schools and span_s >= settings.between_runs_s + settings.dwell_s(1, 0):
        yield finding("bound_apart")
    for name, runs in schools.items():
        if runs < (by_seats := _runs_by_seats(plans[name])):
            yield from misstated(place, f"the runs of {name}", runs, by_seats)
    everyone = not any(plan.by_mode("unserved") for plan in fleet.plans)
    if lawful and everyone:
        busy = sum(
            any(job.direction == peak.direction and job.school in schools for job in bus.runs)
            for bus in fleet.buses
        )
        if peak.buses > busy:
            yield finding("bound_beaten", stated=peak.buses, buses=busy)


def _runs_by_seats(plan: Plan) -> int:
    """For its riders who have no alternate mode."""
    riders = sum(not s.alternate_modes(plan.settings) for s in plan.by_mode("bus"))
    return -(-riders // plan.settings.most_seats)
