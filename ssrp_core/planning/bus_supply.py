"""The types of bus on hand, as the solver's arrays and back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ssrp_core.model.roster import Student
from ssrp_core.routing.buses import UNLIMITED, BusTypes
from ssrp_core.settings.service import Vehicles
from ssrp_core.settings.vehicles import BusType


def types_on_hand(vehicles: Vehicles) -> list[BusType]:
    """In the order of `fleet_of`."""
    return [kind for kind in vehicles.fleet if kind.count != 0] or list(vehicles.fleet)


def fleet_of(vehicles: Vehicles) -> BusTypes:
    """A type of which there are none is left out, unless that goes for all."""
    rows = [
        (kind.seats, kind.wheelchairs, kind.cost, UNLIMITED if kind.count is None else kind.count)
        for kind in types_on_hand(vehicles)
    ]
    return BusTypes(*map(np.array, zip(*rows, strict=True)))


def bus_types_for(vehicles: Vehicles, aboard: Sequence[Sequence[Student]]) -> list[str | None]:
    """For runs with these students, the cheapest that can be had. None where no type is listed."""
    if not vehicles.bus_types:
        return [None] * len(aboard)
    chairs = [sum(student.wheelchair for student in students) for students in aboard]
    types = fleet_of(vehicles).types_for(list(map(len, aboard)), chairs)
    return [types_on_hand(vehicles)[kind].name for kind in types]


def left_over(vehicles: Vehicles, aboard: Sequence[Sequence[Student]]) -> Vehicles:
    """What remains when runs with these students have taken their buses."""
    taken, most = Counter(bus_types_for(vehicles, aboard)), vehicles.max_buses
    types = [
        replace(k, count=k.count and max(0, k.count - taken[k.name])) for k in vehicles.bus_types
    ]
    return replace(vehicles, max_buses=most and max(0, most - len(aboard)), bus_types=tuple(types))
