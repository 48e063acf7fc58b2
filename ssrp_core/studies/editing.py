"""The planner's own changes to a plan. One that breaks a limit is allowed, and flagged."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ssrp_core.check.verify import breaches
from ssrp_core.errors import InputError
from ssrp_core.model import LatLon, Plan
from ssrp_core.planning.measure import Call, Tracer
from ssrp_core.planning.pose import unplaced
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import paths_from
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.streets.snapping import offsets_m

_TAKEN_OFF = "Taken off the bus by the planner."


@dataclass(eq=False)
class EditedStop:
    at: LatLon
    students: list[str]
    name: str = ""


class Editor:
    """Make changes, each naming a stop by its route and its place from 0, then ask for `plan()`."""

    def __init__(self, plan: Plan, streets: Streets) -> None:
        self._plan, self._streets = plan, streets
        self.reasons = {student.id: student.reason or _TAKEN_OFF for student in plan.students}
        self.modes = {student.id: student.alternate for student in plan.students}
        self.at_door = {s.id for s in plan.by_mode("bus") if not s.walk_path}
        self.routes = {
            route.name: [EditedStop((s.lat, s.lon), list(s.students), s.name) for s in route.stops]
            for route in plan.routes
        }

    def move_student(self, key: str, route: str, index: int) -> None:
        self.take_off(key)
        self.routes[route][index].students.append(key)

    def take_off(self, key: str, mode: str | None = None) -> None:
        """To this alternate mode or the cheapest. With none open to them, they are unserved."""
        self.modes[key], self.reasons[key] = mode, _TAKEN_OFF
        for stop in self._stops():
            stop.students = [other for other in stop.students if other != key]

    def add_stop(self, route: str, at: LatLon) -> None:
        self._insert(route, EditedStop(self._on_map(at), []))

    def move_stop(self, route: str, index: int, at: LatLon) -> None:
        self.routes[route][index] = EditedStop(self._on_map(at), self.routes[route][index].students)

    def remove_stop(self, route: str, index: int) -> None:
        """Its students go to whichever other stop is the shortest walk."""
        students = self.routes[route].pop(index).students
        stops, roads = self._stops(), self._roads()
        for key in students if stops else ():
            walks = paths_from(roads.walk, roads.homes[key].vertex, roads.stops.tolist(), math.inf)
            nearest = int(np.argmin([walk.length_m for walk in walks]))
            if math.isfinite(walks[nearest].length_m):
                stops[nearest].students.append(key)

    def give_stop(self, route: str, index: int, other: str) -> None:
        """To another bus, which may be a new one."""
        self._insert(other, self.routes[route].pop(index))

    def reorder(self, route: str, index: int, new_index: int) -> None:
        self.routes[route].insert(max(0, new_index), self.routes[route].pop(index))

    def new_route_name(self) -> str:
        return next(
            name for n in range(1, len(self.routes) + 2) if (name := f"Bus {n}") not in self.routes
        )

    def plan(self) -> Plan:
        """The changed plan, measured on the streets."""
        old, roads = self._plan, self._roads()
        vertices = iter(roads.stops.tolist())
        runs = {
            name: [self._call(roads, stop, next(vertices)) for stop in stops]
            for name, stops in self.routes.items()
            if stops
        }
        riding = sum(len(stop.students) for stop in self._stops())
        evidence = replace(
            old.evidence,
            status="edited",
            search=None,
            seat_bound=-(-riding // old.settings.most_seats),
        )
        plan = Tracer(roads, old.school, old.students, old.settings).plan(
            runs, self.reasons, evidence, self.modes
        )
        return replace(plan, breaches=breaches(plan, old.students, roads))

    def _call(self, roads: SchoolMap, stop: EditedStop, vertex: int) -> Call:
        if not roads.reachable[vertex]:
            raise InputError(
                f"No bus can reach a stop, because of {roads.barrier(vertex)}. Put it elsewhere."
            )
        students = [student for student in self._plan.students if student.id in stop.students]
        students.sort(key=lambda student: stop.students.index(student.id))
        riders = []
        for student in students:
            if (why := unplaced(roads, student, self._plan.settings)) is not None:
                raise InputError(why)
            home = roads.homes[student.id].vertex
            if math.isinf(paths_from(roads.walk, vertex, [home], 1000)[0].length_m):
                raise InputError(
                    f"Student {student.id} has no safe way to walk to that stop. Choose another."
                )
            riders.append(
                (student, home == vertex and (student.door or student.id in self.at_door))
            )
        return Call(vertex, riders, stop.name)

    def _insert(self, route: str, stop: EditedStop) -> None:
        """Where it adds the least driving."""
        stops = self.routes.setdefault(route, [])
        roads = self._roads([stop, *stops])
        places = [*roads.stops.tolist(), roads.school]
        drive_m = np.array(
            [
                [path.length_m for path in paths_from(roads.car, at, places, math.inf)]
                for at in places
            ]
        )
        added_m = [
            drive_m[0, 1],
            *(
                drive_m[i, 0] + drive_m[0, i + 1] - drive_m[i, i + 1]
                for i in range(1, len(stops) + 1)
            ),
        ]
        stops.insert(int(np.argmin(added_m)), stop)

    def _on_map(self, at: LatLon) -> LatLon:
        if offsets_m(self._streets, np.array([at]))[0] > self._plan.settings.max_snap_m:
            raise InputError("That place is far from any street. Click nearer to one.")
        return at

    def _stops(self) -> list[EditedStop]:
        return [stop for stops in self.routes.values() for stop in stops]

    def _roads(self, stops: Iterable[EditedStop] | None = None) -> SchoolMap:
        plan, places = self._plan, [stop.at for stop in stops or self._stops()]
        return SchoolMap(self._streets, plan.school, plan.students, plan.settings, places)
