"""What the check works from. It takes nothing that the maker of a plan worked out."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.memo import Memo
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan, PlannedStudent
from ssrp_core.model.roster import LatLon, Roster, Student
from ssrp_core.settings.on_streets import Driving, Placing, Safety
from ssrp_core.streets.driving import DriveNetwork, drive_network
from ssrp_core.streets.hazards import Hazards, Walker
from ssrp_core.streets.joining import SafeJoiner
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.network import Streets
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.roads import Roads, SafeRoads, roads_for
from ssrp_core.streets.speeds import speeds_m_s
from ssrp_core.streets.stopping import Stopping
from ssrp_core.streets.walking import WalkNetwork, Walks

ROUNDING = 1e-3  # metres, seconds or dollars
SAME_PLACE_M = 0.15


@dataclass(frozen=True, eq=False)
class Inquiry:
    """One plan, its school's roster and the streets.

    Lines are judged against the streets themselves. The networks are built, afresh and only when
    needed, for what a line cannot show: whether there was another way.
    """

    plan: Plan
    own: Roster
    streets: Streets
    memo: Memo
    _hazards: dict[Walker, Hazards] = field(default_factory=dict)
    _vertices: dict[LatLon, int | None] = field(default_factory=dict)

    @cached_property
    def students(self) -> dict[str, PlannedStudent]:
        """By id."""
        return {student.id: student for student in self.plan.students}

    @cached_property
    def safe_roads(self) -> SafeRoads | None:
        """What every tag says; None under the paper's assumptions."""
        roads = roads_for(self.streets, self.own.schools[0], self.plan.settings, self.memo)
        return roads if isinstance(roads, SafeRoads) else None

    @cached_property
    def current(self) -> bool:
        """A plan from before the safety rules is held to the map's hazards, but not to policy."""
        return self.safe_roads is not None and self.plan.safety_review is not None

    @cached_property
    def layout(self) -> Layout:
        """Where the roster's places join the streets."""
        roads = self.safe_roads if self.current else self.memo.call(Roads, self.streets)
        return self.memo.call(Layout, roads, self.own, self.plan.settings.only(Placing))

    def walks(self, students: Sequence[Student]) -> WalkNetwork:
        """For the shortest walk to school, or out of a dead end."""
        return self._walks[Walker.of(students, self.plan.settings)]

    @cached_property
    def _walks(self) -> Walks:
        return self.memo.call(Walks, self.layout, self.plan.settings.only(Safety))

    def hazards(self, student: Student) -> Hazards | None:
        """For this student; None under the paper's assumptions."""
        if self.current or self.safe_roads is None:
            return self.walks([student]).hazards
        if (walker := Walker.of([student], self.plan.settings)) not in self._hazards:
            self._hazards[walker] = Hazards(self.safe_roads, self.rules, self.plan.settings, walker)
        return self._hazards[walker]

    @cached_property
    def stopping(self) -> Stopping:
        """For whether a bus could have called at a door."""
        return self.memo.call(Stopping, self.layout, self.drives, self.plan.settings.approved_stops)

    @cached_property
    def joiner(self) -> SafeJoiner | None:
        """For what lies between a door and its street."""
        roads, fast_m_s = self.safe_roads, self.plan.settings.fast_road_m_s
        return None if roads is None else SafeJoiner(roads, self.rules, fast_m_s)

    def family(self, student: Student) -> list[PlannedStudent]:
        """Everyone at a student's address who rides in this half of the day."""
        riders = (s for s in self.plan.students if s.mode != "not_riding")
        return [s for s in riders if (s.lat, s.lon) == (student.lat, student.lon)]

    def door_is_easy(self, student: Student) -> bool:
        """Whether a bus could call at their kerb, safely for all the family, and not reverse."""
        return self.stopping.door_is_easy(
            self.layout.homes[student.id], self.walks(self.family(student))
        )

    def is_approved(self, at: LatLon) -> bool:
        """Whether the planner has approved a stop at this very place."""
        return (vertex := self.vertex_of(at)) is not None and bool(self.layout.approved[vertex])

    def place(
        self,
        code: str,
        subject: str,
        at: LatLon,
        segment: int,
        students: Iterable[str],
        **more: Any,
    ) -> Finding:
        """A finding that can be shown on the map."""
        street, (lat, lon) = str(self.streets.name[segment]), at
        return finding(
            code, subject, lat=lat, lon=lon, street=street, students=list(students), **more
        )

    @cached_property
    def drives(self) -> DriveNetwork:
        """For whether a bus could have come from the other side, or kept out of a dead end."""
        layout, driving, half = self.layout, self.plan.settings.only(Driving), self.plan.direction
        return self.memo.get(
            f"{half} drives",
            (layout, driving),
            lambda: drive_network(layout, driving, [layout.school], half),
        )

    @cached_property
    def rules(self) -> Restrictions:
        """The district's own, on this map."""
        return Restrictions(self.streets, self.plan.settings.rules)

    @cached_property
    def speeds_m_s(self) -> Floats:
        """By segment."""
        return speeds_m_s(self.layout.roads, self.plan.settings)

    @cached_property
    def headed(self) -> bool:
        """The first plan files gave no headings, and their buses could turn round anywhere."""
        stops = (stop for route in self.plan.routes for stop in route.stops)
        return self.plan.settings.realistic and any(s.heading is not None or s.id for s in stops)

    def vertex_of(self, at: LatLon) -> int | None:
        """That of the layout which is at this very place, if any."""
        if at not in self._vertices:
            vertex = self.layout.vertex_at(at) if self.streets.covers(at) else None
            here = vertex is not None and apart_m(self.layout.point(vertex), at) <= SAME_PLACE_M
            self._vertices[at] = vertex if here else None
        return self._vertices[at]

    def kerb(self, spot: Spot) -> LatLon:
        """The point of the street in front of a door."""
        return self.layout.point(spot.vertex)


def apart_m(a: LatLon, b: LatLon) -> float:
    """As the crow flies, true to 1% across a town."""
    east = (a[1] - b[1] + 180) % 360 - 180
    return 111_200 * math.hypot(a[0] - b[0], east * float(np.cos(np.radians(a[0]))))


def misstated(
    place: str,
    key: str,
    stated: Any,
    measured: Any,
    most: float | None = None,
    within: float = ROUNDING,
) -> Iterator[Finding]:
    """A finding, unless what is stated is what was measured, or from that up to `most`."""
    if isinstance(measured, float) and isinstance(stated, int | float):
        measured = float(measured)
        if measured - within <= stated <= (measured if most is None else most) + within:
            return
    elif stated == measured:
        return
    yield finding("misstated", place=place, key=key, stated=stated, measured=measured)
