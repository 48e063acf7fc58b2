"""From students on their streets to the solver's `Problem`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.memo import Memo
from ssrp_core.base.units import MILE_M
from ssrp_core.model.assignment import Assignment, Call, Locks, OffBus
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import LatLon, Student
from ssrp_core.planning.boarding import Boarding, Choice
from ssrp_core.planning.bus_supply import fleet_of, left_over
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.same_stops import SameStops
from ssrp_core.routing.problem import Problem, Reach
from ssrp_core.settings.service import Vehicles
from ssrp_core.streets.driving import HeadedNetwork, direct_drives

LARGEST_HOUSEHOLD = 8  # more students than this at one address are not one family


@dataclass(frozen=True)
class Held:
    """What a new plan takes over from an earlier one.

    `settled` runs and students are not planned again. Those with `stops` board there if the hold is
    `firm`; else they may, and so may others within their own limits.
    """

    settled: Assignment = field(default_factory=Assignment)
    stops: Mapping[str, Call] = field(default_factory=dict)  # by student
    firm: bool = True

    @classmethod
    def by_locks(cls, plan: Plan, locks: Locks) -> "Held":
        """A locked run stays whole. A locked student keeps their stop, or stays off the bus."""
        whole = Assignment.of(plan)
        runs = {name: calls for name, calls in whole.runs.items() if name in locks.routes}
        off_bus = {key: off for key, off in whole.off_bus.items() if key in locks.students}
        free = (call for name, calls in whole.runs.items() if name not in runs for call in calls)
        call_of = {key: call for call in free for key in call.students}
        # A family that shares a stop is locked together.
        family = {s.id: (s.lat, s.lon, call_of[s.id]) for s in plan.students if s.id in call_of}
        locked = {family[key] for key in locks.students if key in family}
        return cls(Assignment(runs, off_bus), {k: f[2] for k, f in family.items() if f in locked})

    @property
    def places(self) -> list[LatLon]:
        """Of every stop that is held, for the ground to have a site there."""
        return [call.at for call in (*self.settled.calls, *self.stops.values())]


@dataclass(frozen=True)
class Posed:
    """A problem, the students behind each of its riders, and why some cannot take a bus."""

    ground: Ground
    held: Held
    buses: Vehicles  # those that the settled runs leave
    problem: Problem
    households: list[list[Student]]
    no_bus: dict[str, OffBus]


def pose(
    ground: Ground,
    held: Held | None = None,
    memo: Memo | None = None,
    *,
    favoured: Sequence[LatLon] = (),
    same: SameStops | None = None,
) -> Posed:
    """Whoever walks to school, has no home on the map or is settled already is no rider.

    Of corners that are too near to each other, those that are `favoured` are offered. An
    afternoon is posed as a morning, on reversed streets. Whoever can use the `same` stop as in
    the morning is offered no other, unless a firm hold says so.
    """
    settings, held, students = ground.settings, held or Held(), ground.own.students
    runs = [{key for call in run for key in call.students} for run in held.settled.runs.values()]
    buses = left_over(settings, [[s for s in students if s.id in run] for run in runs])
    settled = set(held.settled.off_bus).union(*runs)
    riders = [
        s
        for s in students
        if s.id not in settled
        and not ground.unplaced(s)
        and (s.id in held.stops or not ground.in_walk_zone(s))
    ]
    kept = {ground.layout.vertex_at(call.at) for call in held.stops.values() if not call.doors}
    waiting = _households(ground, riders, held)
    same = same or SameStops(ground, None)
    boarding = Boarding(
        ground, waiting, sorted(kept), buses, memo or Memo(), favoured, same.vertices(riders)
    )
    households, choices, no_bus, waiting = [], [], {}, waiting[::-1]
    while waiting:
        choice = _choice(boarding, household := waiting.pop(), held, ground)
        if choice.no_bus is not None:
            if len(household) > 1:  # apart, they board faster and some may walk further
                waiting += [[student] for student in household]
                continue
            no_bus[household[0].id] = OffBus(choice.no_bus)
        elif (usual := same.vertices(household)) and not (
            held.firm and household[0].id in held.stops
        ):
            choice = boarding.narrowed(choice, household, usual)
        households.append(household)
        choices.append(choice)

    fleet = fleet_of(buses)
    chairs = np.array([sum(s.wheelchair for s in household) for household in households], np.int64)
    problem = Problem(
        travel=ground.drives.inward,
        school=ground.school,
        seats=np.array([len(household) for household in households], np.int64),
        reach=Reach.from_rows([choice.reach for choice in choices]),
        door=np.array([choice.at_door for choice in choices], bool),
        virtual=Reach.from_rows([choice.virtual for choice in choices]),
        alternate_price=_alternate_prices(ground, households, held),
        capacity=int(fleet.seats.max()),
        max_ride_s=settings.max_ride_s,
        dwell_stop_s=settings.dwell_stop_s,
        dwell_student_s=settings.dwell_student_s,
        bus_cost=float(fleet.price.min()),
        cost_per_m=settings.cost_per_mile / MILE_M,
        walk_cost_per_m=settings.walk_cost_per_mile / MILE_M,
        max_buses=buses.most_buses,
        depot=ground.depot,
        place=ground.drives.vertex if isinstance(ground.drives, HeadedNetwork) else None,
        fleet=fleet if settings.bus_types or chairs.any() else None,
        wheelchairs=chairs,
        dwell_chair_s=settings.dwell_wheelchair_s,
    )
    return Posed(ground, held, buses, problem, households, no_bus)


def _choice(boarding: Boarding, household: list[Student], held: Held, ground: Ground) -> Choice:
    call = next((held.stops[s.id] for s in household if s.id in held.stops), None)
    if call is None:
        return boarding.choice(household)
    kept = boarding.held_choice(household, call)
    if held.firm:
        return kept
    free, joining = boarding.choice(household), [s for s in household if s.id not in held.stops]
    if kept.no_bus or any(kept.reach[1][0] > s.walk_limit_m(ground.settings) for s in joining):
        return free
    others = ~np.isin(free.reach[0], kept.reach[0])
    sites, walks_m = (np.append(a, b[others]) for a, b in zip(kept.reach, free.reach, strict=True))
    return Choice((sites, walks_m), at_door=free.at_door)


def _alternate_prices(ground: Ground, households: list[list[Student]], held: Held) -> Floats:
    """Each student takes the cheapest mode open to them. A family goes only if all of it can."""
    if not (settings := ground.settings).modes:
        return np.full(len(households), np.inf)

    def price(student: Student, drive_m: float) -> float:
        modes = () if held.firm and student.id in held.stops else student.alternate_modes(settings)
        return min((mode.price(drive_m) for mode in modes if drive_m < np.inf), default=np.inf)

    homes = [ground.layout.homes[household[0].id] for household in households]
    ways = direct_drives(ground.layout, settings, homes, settings.direction)
    drives = zip(households, ways, strict=True)
    return np.array([sum(price(s, way.length_m) for s in family) for family, way in drives], float)


def _households(ground: Ground, students: list[Student], held: Held) -> list[list[Student]]:
    """Siblings stay together, unless held apart. A crowded address is planned one at a time."""
    if not ground.settings.realistic:
        return [[student] for student in students]
    siblings = {(s.lat, s.lon): held.stops[s.id] for s in students if s.id in held.stops}
    by_address = defaultdict(list)
    for s in students:
        call = held.stops.get(s.id, None if held.firm else siblings.get((s.lat, s.lon)))
        by_address[s.lat, s.lon, call].append(s)
    most = min(LARGEST_HOUSEHOLD, ground.settings.most_seats)
    return [
        household
        for address in by_address.values()
        for household in ([address] if len(address) <= most else [[s] for s in address])
    ]
