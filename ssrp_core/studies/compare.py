"""Two plans side by side: what differs, and who wins and loses."""

import math
from collections import defaultdict
from dataclasses import dataclass

from ssrp_core.model.plan import Plan, PlannedStudent
from ssrp_core.model.roster import LatLon
from ssrp_core.studies.who_is_who import pair_students

# Smaller changes than these count as none.
NOTICEABLE_WALK_M = 15.0
NOTICEABLE_RIDE_S = 60.0
_SAME_STOP_DEGREES = 1e-4


@dataclass(frozen=True)
class Change:
    """One student in two plans. Walks and rides are compared only from bus to bus."""

    before: PlannedStudent
    after: PlannedStudent
    new_stop: bool

    @property
    def new_mode(self) -> bool:
        """Such as from a bus to a taxi."""
        return self.before.mode != self.after.mode

    @property
    def more_walk_m(self) -> float:
        """Negative if it is less, and 0 if too little to notice."""
        return self._noticed(self.after.walk_m - self.before.walk_m, NOTICEABLE_WALK_M)

    @property
    def more_ride_s(self) -> float:
        """Negative if it is less, and 0 if too little to notice."""
        return self._noticed(self.after.ride_s - self.before.ride_s, NOTICEABLE_RIDE_S)

    @property
    def outcome(self) -> str:
        """In a word or two. Becoming unserved is worse off, whatever else changes."""
        if self.new_mode:
            modes = {self.before.mode: "Better off", self.after.mode: "Worse off"}
            return (
                "Changes mode" if "not_riding" in modes else modes.get("unserved", "Changes mode")
            )
        more = self.more_walk_m, self.more_ride_s
        return ("About the same", "Better off", "Worse off", "Mixed")[
            2 * (max(more) > 0) + (min(more) < 0)
        ]

    def _noticed(self, difference: float, least: float) -> float:
        by_bus = self.before.mode == self.after.mode == "bus"
        return difference if by_bus and abs(difference) >= least else 0.0


def changes(before: Plan, after: Plan) -> list[Change]:
    """For each student who is in both plans."""
    if before.school.name != after.school.name:
        return []
    old = {pair.new.id: pair.old.id for pair in pair_students(before.students, after.students)}
    planned, old_stops, new_stops = (
        {s.id: s for s in before.students},
        _stops(before),
        _stops(after),
    )
    return [
        Change(
            planned[old[s.id]],
            s,
            old[s.id] in old_stops
            and s.id in new_stops
            and math.dist(old_stops[old[s.id]], new_stops[s.id]) > _SAME_STOP_DEGREES,
        )
        for s in after.students
        if s.id in old
    ]


def by_column(found: list[Change], column: str) -> dict[str, list[Change]]:
    """Grouped by a column of the roster, with numbers in their own order."""
    groups = defaultdict(list)
    for change in found:
        groups[change.after.columns.get(column) or "(blank)"].append(change)
    return {
        key: groups[key]
        for key in sorted(groups, key=lambda k: k.zfill(12) if k.isdecimal() else k)
    }


def _stops(plan: Plan) -> dict[str, LatLon]:
    stops = (stop for route in plan.routes for stop in route.stops)
    return {key: (stop.lat, stop.lon) for stop in stops for key in stop.students}
