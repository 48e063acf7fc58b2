"""The vehicles that a fleet may use: a district's list, or those that the settings describe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np
import shapely

from ssrp_core.errors import InputError
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Vehicle, Yard
from ssrp_core.scheduling.problem import Vehicles
from ssrp_core.settings.vehicles import BusType
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets


@dataclass(frozen=True)
class Supply:
    """One with no name is any bus of its type. The last `spares` do not exist."""

    vehicles: tuple[Vehicle, ...]
    spares: int
    types: tuple[BusType, ...]  # for the plans' settings
    findings: tuple[Finding, ...]

    @classmethod
    def of(
        cls,
        listed: Sequence[Vehicle],
        settings: Settings,
        streets: Streets,
        running: Sequence[Vehicle],
        runs: int,
    ) -> "Supply":
        """Enough for so many `runs`. Buses that are `running` keep their names."""
        depot = None
        if settings.depot:
            lat, lon = map(float, settings.depot.split(","))
            depot = Yard(name="Depot", lat=lat, lon=lon)
        types = tuple(replace(kind, count=None) for kind in settings.bus_types if kind.count != 0)
        if listed:
            kinds = dict.fromkeys((v.bus_type, v.seats, v.cost, v.wheelchairs) for v in listed)
            types = tuple(BusType(name=n, seats=s, cost=c, wheelchairs=w) for n, s, c, w in kinds)
        offered = [
            replace(v, yard=v.yard or depot) for v in listed or _described(settings, running, runs)
        ]
        lost = [
            yard
            for yard in dict.fromkeys(v.yard for v in offered)
            if yard and _off_the_map(yard, settings, streets)
        ]
        notes = [
            finding("yard_off_map", yard=y.name, buses=sum(v.yard == y for v in offered))
            for y in lost
        ]
        if not (offered := [vehicle for vehicle in offered if vehicle.yard not in lost]):
            raise InputError(str(notes[0] if notes else finding("no_buses")))
        largest = dict.fromkeys(
            [
                max(offered, key=lambda v: v.seats),
                max(offered, key=lambda v: (v.wheelchairs, v.seats)),
            ]
        )
        limited = listed or any(kind.count is not None for kind in settings.fleet)
        spares = [replace(v, name="") for v in largest for _ in range(runs if limited else 0)]
        return cls((*offered, *spares), len(spares), types, tuple(notes))

    @cached_property
    def yards(self) -> list[Yard]:
        """Each once."""
        return list(dict.fromkeys(vehicle.yard for vehicle in self.vehicles if vehicle.yard))

    def arrays(self) -> Vehicles:
        """For the search."""
        return Vehicles(
            seats=np.array([vehicle.seats for vehicle in self.vehicles]),
            chairs=np.array([vehicle.wheelchairs for vehicle in self.vehicles]),
            price=np.array([vehicle.cost for vehicle in self.vehicles], float),
            yard=np.array([self.yards.index(v.yard) if v.yard else -1 for v in self.vehicles]),
            spare=np.arange(len(self.vehicles)) >= len(self.vehicles) - self.spares,
        )

    def named(self, numbers: Sequence[int]) -> list[Vehicle]:
        """These vehicles. Those with no name take the lowest numbers that are free."""
        taken = {vehicle.name for vehicle in self.vehicles}
        free = (name for number in count(1) if (name := f"Bus {number}") not in taken)
        return [replace(v, name=v.name or next(free)) for v in (self.vehicles[n] for n in numbers)]


def _described(settings: Settings, running: Sequence[Vehicle], runs: int) -> list[Vehicle]:
    vehicles = []
    for kind in settings.fleet:
        names = [bus.name for bus in running if bus.bus_type == kind.name] + [""] * runs
        one = Vehicle(
            name="",
            bus_type=kind.name,
            seats=kind.seats,
            wheelchairs=kind.wheelchairs,
            cost=kind.cost,
        )
        vehicles += [replace(one, name=name) for name in names[: kind.count]]
    return sorted(vehicles, key=lambda vehicle: not vehicle.name)  # so theirs are the same numbers


def _off_the_map(yard: Yard, settings: Settings, streets: Streets) -> bool:
    if not streets.covers((yard.lat, yard.lon)):
        return True
    point = shapely.Point(streets.project(np.array([(yard.lat, yard.lon)]))[0])
    return bool(streets.lines[streets.drivable].distance(point).min() > settings.max_snap_m)
