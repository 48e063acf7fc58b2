"""Give a run to another bus by hand."""

from collections import defaultdict
from dataclasses import replace

from ssrp_core.base.memo import Memo
from ssrp_core.check.fleet import fleet_breaches
from ssrp_core.errors import InputError
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Bus, Fleet, RunKey, Vehicle
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.planning.fleet.empty_drives import Errand
from ssrp_core.planning.fleet.school_plans import Legs, checked_legs
from ssrp_core.planning.fleet.timetable import (
    Workday,
    late_at_midday,
    timed_bus,
    trips_of,
    with_buses,
)
from ssrp_core.planning.ground import Ground
from ssrp_core.streets.network import Streets


def move_run(fleet: Fleet, streets: Streets, run: RunKey, bus: str) -> Fleet:
    """Both buses are timed again. What the move breaks is among the new fleet's breaches.

    A bus that is left with no run is no longer paid for.
    """
    buses = {each.name: each for each in fleet.buses}
    old = next((each for each, job in fleet.jobs() if job.key == run), None)
    new: Vehicle | None = buses.get(bus) or next((v for v in fleet.vehicles if v.name == bus), None)
    if old is None or new is None:
        raise InputError(f"The fleet has no {'bus ' + bus if old else 'such run'}. Choose another.")
    if new is old:
        return fleet
    at_s = {
        job.key: fleet.plan_of(job.key).at_school_s(fleet.route_of(job.key))
        for _, job in fleet.jobs()
    }
    keys = [run, *(job.key for job in (new.runs if isinstance(new, Bus) else ()))]
    days: list[Workday] = [
        (old, [job.key for job in old.runs if job.key != run]),
        (new, sorted(keys, key=lambda key: (key.direction != "morning", at_s[key], key == run))),
    ]
    gates = {
        k.school: fleet.route_of(k).path[-(k.direction == "morning")] for _, ks in days for k in ks
    }
    legs = _legs(fleet, streets, days, gates, [old, *buses.values()])
    timed = {vehicle.name: timed_bus(fleet, (vehicle, keys), gates, legs) for vehicle, keys in days}
    stated = fleet_breaches(fleet)
    at_midday = [
        f for f in fleet.findings if f.breach and f not in stated and f.subject not in timed
    ]
    at_midday += [f for each in timed.values() for f in late_at_midday(fleet, each, gates, legs)]
    edited = with_buses(fleet, list((buses | timed).values()), at_midday)
    moved = finding("run_moved", bus, was=old.name, **run._asdict())
    return replace(edited, findings=(*edited.findings, moved))


def new_breaches(before: Fleet, after: Fleet) -> list[Finding]:
    """Those that a move has made, or changed."""
    return [found for found in after.findings if found.breach and found not in before.findings]


def _legs(
    fleet: Fleet, streets: Streets, days: list[Workday], gates: dict[str, LatLon], buses: list[Bus]
) -> Legs:
    """A drive that either bus makes already is not measured again."""
    legs, wanted = Legs(), defaultdict[tuple[str, str], list[Errand]](list)
    for bus in (bus for bus in buses if bus.name in (vehicle.name for vehicle, _ in days)):
        for trip, job in zip(
            trips_of((bus, [job.key for job in bus.runs]), gates), bus.runs, strict=True
        ):
            legs |= {e: leg for e, leg in ((trip.before, job.before), (trip.after, job.after)) if e}
    for trip in (trip for day in days for trip in trips_of(day, gates)):
        for errand in (errand for errand in trip if errand and errand not in legs):
            wanted[errand.run[:2]].append(errand)
    memo = Memo()
    for errands in wanted.values():
        plan = fleet.plan_of(errands[0].run)
        ends = (fleet.route_of(e.run).stops[-(plan.direction != "morning")] for e in errands)
        places = [*((stop.lat, stop.lon) for stop in ends), *(errand.far.at for errand in errands)]
        ground = Ground.of(Roster((), (plan.school,)), streets, plan.settings, places, memo)
        legs |= checked_legs(plan, ground, errands, memo)
    return legs
