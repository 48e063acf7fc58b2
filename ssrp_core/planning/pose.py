"""From students on a map to the solver's `Problem`."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.memo import Memo
from ssrp_core.base.units import MILE_M
from ssrp_core.model import Student
from ssrp_core.planning.boarding import Boarding
from ssrp_core.routing.buses import UNLIMITED, Fleet
from ssrp_core.routing.problem import Problem, Reach
from ssrp_core.settings import Settings
from ssrp_core.settings.vehicles import BusType
from ssrp_core.streets.paths import drives_to
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.streets.snapping import off_the_map

LARGEST_HOUSEHOLD = 8  # more students than this at one address are not one family


@dataclass(frozen=True)
class Posed:
    """A problem, the students behind each of its riders, and why some cannot take a bus."""

    problem: Problem
    households: list[list[Student]]
    no_bus: dict[str, str]


def pose(
    roads: SchoolMap,
    students: Sequence[Student],
    settings: Settings,
    memo: Memo,
    must_ride: Collection[str] = (),
) -> Posed:
    no_bus = {s.id: why for s in students if (why := unplaced(roads, s, settings)) is not None}
    placed = [
        student
        for student in students
        if student.id not in no_bus and roads.zone_walk(student, settings) is None
    ]
    boarding = Boarding(roads, placed, settings, memo)
    households, choices = [], []
    waiting = _households(placed, settings, together=roads.from_doors)[::-1]
    while waiting:
        household = waiting.pop()
        choice = boarding.choice(household)
        if choice.no_bus is not None:
            if len(household) > 1:  # apart, they board faster and some may walk further
                waiting += [[student] for student in household]
                continue
            no_bus[household[0].id] = choice.no_bus
        households.append(household)
        choices.append(choice)

    fleet = fleet_of(settings)
    chairs = np.array([sum(s.wheelchair for s in household) for household in households], np.int64)
    problem = Problem(
        travel=roads.bus.hierarchy,
        school=roads.bus.school,
        seats=np.array([len(household) for household in households], np.int64),
        reach=Reach.from_rows([choice.reach for choice in choices]),
        door=np.array([choice.at_door for choice in choices], bool),
        virtual=Reach.from_rows([choice.virtual for choice in choices]),
        alternate_price=_alternate_prices(roads, households, settings, must_ride),
        capacity=int(fleet.seats.max()),
        max_ride_s=settings.max_ride_s,
        dwell_stop_s=settings.dwell_stop_s,
        dwell_student_s=settings.dwell_student_s,
        bus_cost=float(fleet.price.min()),
        cost_per_m=settings.cost_per_mile / MILE_M,
        walk_cost_per_m=settings.walk_cost_per_mile / MILE_M,
        max_buses=settings.most_buses,
        depot=roads.bus.depot,
        place=roads.bus.vertex if roads.headed else None,
        fleet=fleet if settings.bus_types or chairs.any() else None,
        wheelchairs=chairs,
        dwell_chair_s=settings.dwell_wheelchair_s,
    )
    return Posed(problem, households, no_bus)


def types_on_hand(settings: Settings) -> list[BusType]:
    """In the order of `fleet_of`."""
    return [kind for kind in settings.fleet if kind.count != 0] or list(settings.fleet)


def fleet_of(settings: Settings) -> Fleet:
    rows = [
        (kind.seats, kind.wheelchairs, kind.cost, UNLIMITED if kind.count is None else kind.count)
        for kind in types_on_hand(settings)
    ]
    return Fleet(*map(np.array, zip(*rows, strict=True)))


def _alternate_prices(
    roads: SchoolMap,
    households: list[list[Student]],
    settings: Settings,
    must_ride: Collection[str],
) -> Floats:
    """Each student takes the cheapest mode open to them. A family goes only if all of it can."""
    if not settings.modes:
        return np.full(len(households), np.inf)
    doors = [roads.homes[household[0].id].vertex for household in households]

    def price(student: Student, drive_m: float) -> float:
        modes = () if student.id in must_ride else student.alternate_modes(settings)
        return min((mode.price(drive_m) for mode in modes), default=np.inf)

    drives = drives_to(roads.car, roads.school, doors)
    return np.array(
        [
            sum(price(student, drive.length_m) for student in household)
            for household, drive in zip(households, drives, strict=True)
        ],
        float,
    )


def unplaced(roads: SchoolMap, student: Student, settings: Settings) -> str | None:
    if student.problem is not None:
        return student.problem
    return off_the_map(student, roads.homes[student.id].offset_m, settings)


def _households(
    students: list[Student], settings: Settings, *, together: bool
) -> list[list[Student]]:
    """Siblings stay together. A crowded address is planned a student at a time."""
    if not together:
        return [[student] for student in students]
    by_address = defaultdict(list)
    for student in students:
        by_address[student.lat, student.lon].append(student)
    most = min(LARGEST_HOUSEHOLD, settings.most_seats)
    return [
        household
        for address in by_address.values()
        for household in ([address] if len(address) <= most else [[s] for s in address])
    ]
