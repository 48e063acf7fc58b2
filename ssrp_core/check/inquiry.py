"""What the check works from. It takes nothing that the maker of a plan worked out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.memo import Memo
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan, PlannedStudent
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.settings.on_streets import Driving, MapRules, Placing
from ssrp_core.streets.driving import DriveNetwork, drive_network
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.network import Streets
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.speeds import speeds_m_s
from ssrp_core.streets.walking import WalkNetwork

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
    _vertices: dict[LatLon, int | None] = field(default_factory=dict)

    @cached_property
    def students(self) -> dict[str, PlannedStudent]:
        """By id."""
        return {student.id: student for student in self.plan.students}

    @cached_property
    def layout(self) -> Layout:
        """Where the roster's places join the streets."""
        return self.memo.call(Layout, self.streets, self.own, self.plan.settings.only(Placing))

    @cached_property
    def walks(self) -> WalkNetwork:
        """For the shortest walk to school, or out of a dead end."""
        return self.memo.call(WalkNetwork, self.layout, self.plan.settings.only(MapRules))

    @cached_property
    def drives(self) -> DriveNetwork:
        """For whether a bus could have come from the other side, or kept out of a dead end."""
        layout, driving = self.layout, self.plan.settings.only(Driving)
        return self.memo.get(
            "drives", (layout, driving), lambda: drive_network(layout, driving, [layout.school])
        )

    @cached_property
    def rules(self) -> Restrictions:
        """The district's own, on this map."""
        return Restrictions(self.streets, self.plan.settings.rules)

    @cached_property
    def speeds_m_s(self) -> Floats:
        """By segment."""
        return speeds_m_s(self.streets, self.plan.settings)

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
