"""Where each student boards in the morning, and so should get off in the afternoon."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ssrp_core.errors import InputError
from ssrp_core.model.assignment import Assignment
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import School, Student
from ssrp_core.planning.ground import Ground

_SAME_STOP_M = 1.0
_GONE = -1  # a stop that is at no vertex of the afternoon's streets


class SameStops:
    """The stops of an earlier plan, for those who are at the address that it had for them."""

    def __init__(self, ground: Ground, earlier: Plan | None) -> None:
        self._layout, self._vertex = ground.layout, dict[str, int]()
        if earlier is None:
            return
        was = {(s.id, s.lat, s.lon) for s in earlier.students}
        staying = {s.id for s in ground.own.students if (s.id, s.lat, s.lon) in was}
        for stop in (stop for route in earlier.routes for stop in route.stops):
            vertex = self._layout.vertex_at((stop.lat, stop.lon))
            xy = self._layout.streets.project(np.array([(stop.lat, stop.lon)]))[0]
            here = math.dist(xy, self._layout.xy[vertex]) <= _SAME_STOP_M
            keys = staying.intersection(stop.students)
            self._vertex |= dict.fromkeys(keys, vertex if here else _GONE)

    def vertices(self, students: Iterable[Student]) -> list[int]:
        """Of these students' stops, each once."""
        return sorted({self._vertex.get(student.id, _GONE) for student in students} - {_GONE})

    def notes(self, made: Assignment) -> Sequence[Finding]:
        """On those who have another stop after all."""
        others = sorted(
            key
            for call in made.calls
            for key in call.students
            if key in self._vertex and self._vertex[key] != self._layout.vertex_at(call.at)
        )
        return [finding("other_stop", students=others)] if others else []


def require_morning(plan: Plan, school: School) -> None:
    """Refuse a plan that an afternoon of this school cannot take its stops from."""
    if (plan.direction, plan.school.name) != ("morning", school.name):
        raise InputError(
            f"The plan given as the morning's is the {plan.direction} of {plan.school.name}. "
            f"Give the morning plan of {school.name}."
        )
