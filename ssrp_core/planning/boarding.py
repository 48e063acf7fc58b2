"""Where a household may board a bus under the district's rules, or why nowhere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.base.memo import Memo
from ssrp_core.model.assignment import Call
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import Student
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import headings
from ssrp_core.settings.service import Vehicles

_NOWHERE: tuple[Ints, Floats] = np.empty(0, np.int64), np.empty(0)


class Choice(NamedTuple):
    """Sites and the walk to each: nearest first, then quickest to school."""

    reach: tuple[Ints, Floats] = _NOWHERE
    virtual: tuple[Ints, Floats] = _NOWHERE
    at_door: bool = True
    no_bus: Finding | None = None


class Boarding:
    """The walks from these students' homes to the `corners`, found once for all households."""

    def __init__(
        self,
        ground: Ground,
        students: Sequence[Student],
        corners: Flags,
        buses: Vehicles,
        memo: Memo,
    ) -> None:
        self._ground, self._buses, settings = ground, buses, ground.settings
        homes = np.unique([ground.layout.homes[s.id].vertex for s in students]).astype(np.int64)
        radius_m = max(settings.max_walk_m, settings.virtual_walk_m)
        inputs = ground.walks, radius_m, homes.tobytes(), corners.tobytes()
        self._near = memo.get("walks", inputs, lambda: ground.walks.near(homes, corners, radius_m))

    def choice(self, household: list[Student]) -> Choice:
        """The corners in range; failing any, the door."""
        ground, settings, drives = self._ground, self._ground.settings, self._ground.drives
        if why := self._no_such_bus(household):
            return Choice(no_bus=why)
        home = ground.layout.homes[household[0].id]
        corners, walk_m = self._near[home.vertex]
        sites, corner = drives.sites_at(corners)
        order = np.lexsort([ground.to_school_s[sites], corner])
        sites, corner = sites[order], corner[order]
        corners, walk_m = corners[corner], walk_m[corner] + home.setback_m
        limit_m = min(student.walk_limit_m(settings) for student in household)
        in_time = self._rides_s(sites, household) <= settings.max_ride_s
        usable = in_time & (walk_m <= limit_m + 1e-6) & (limit_m > 0)
        if (approved := usable & ground.layout.approved[corners]).any():
            usable = approved
        elif settings.dead_ends == "avoid" and (usable & drives.through[corners]).any():
            usable &= drives.through[corners]
        if usable.any():
            return Choice((sites[usable], walk_m[usable]), at_door=False)

        if not ground.may_stop[home.vertex]:
            return self._barred("door_barred", household, home.vertex, limit_m)
        if settings.approved_stops == "only" and limit_m > 0:
            return self._barred("no_approved_stop", household, home.vertex, limit_m)
        door = self._at(drives.door_sites(home.vertex, home.to_door_xy), 0, household, home.vertex)
        joinable = in_time & (walk_m <= settings.virtual_walk_m)
        return door if door.no_bus else door._replace(virtual=(sites[joinable], walk_m[joinable]))

    def held_choice(self, household: list[Student], call: Call) -> Choice:
        """One stop alone, however long the walk to it."""
        ground = self._ground
        vertex, home = ground.layout.vertex_at(call.at), ground.layout.homes[household[0].id]
        if why := self._no_such_bus(household):
            return Choice(no_bus=why)
        if not ground.drives.reachable[vertex]:
            return self._barred("door_barred", household, vertex, 0)
        at_door = not call.doors.isdisjoint(student.id for student in household)
        walk_m = 0 if at_door else ground.walks.to_stop(vertex, [home])[0].length_m + home.setback_m
        return self._at(headings(ground, call), walk_m, household, vertex)._replace(at_door=at_door)

    def _at(self, sites: Ints, walk_m: float, household: list[Student], vertex: int) -> Choice:
        """Those sites of one vertex from which a direct bus is in time."""
        ground, limit_s = self._ground, self._ground.settings.max_ride_s
        sites = sites[np.argsort(ground.to_school_s[sites], kind="stable")]
        rides_s = self._rides_s(sites, household)
        if len(sites := sites[rides_s <= limit_s]):
            return Choice((sites, np.full(len(sites), float(walk_m))))
        rule = ground.rules.nearest("no_drive", ground.layout.point(vertex))
        figures = {"ride_s": float(rides_s.min()), "limit_s": limit_s, "rule": rule}
        return Choice(no_bus=Finding("too_far", household[0].id, figures))

    def _rides_s(self, sites: Ints, household: list[Student]) -> Floats:
        chairs, ground = sum(student.wheelchair for student in household), self._ground
        return ground.to_school_s[sites] + ground.settings.dwell_s(len(household), chairs)

    def _no_such_bus(self, household: list[Student]) -> Finding | None:
        chairs = sum(student.wheelchair for student in household)
        fleet = [kind for kind in self._buses.fleet if kind.count != 0]
        if any(len(household) <= bus.seats and chairs <= bus.wheelchairs for bus in fleet):
            return None
        return finding("no_such_bus", household[0].id, wheelchair=bool(chairs))

    def _barred(self, code: str, household: list[Student], door: int, limit_m: float) -> Choice:
        """Names the rules that close a stop, or a way to one, within a walk as the crow flies."""
        ground, layout = self._ground, self._ground.layout
        approved = np.flatnonzero(layout.approved & ~ground.may_stop)
        xy = layout.streets.project(layout.lat_lon[[door, *approved]])
        barred = approved[np.hypot(*(xy[1:] - xy[0]).T) < limit_m]
        figures = {
            "rule": ground.barrier(door),
            "closed": ground.barrier(int(barred[0])) if len(barred) else [],
            "limiting": ground.rules.nearest("no_walk", layout.point(door), within_m=limit_m),
        }
        return Choice(no_bus=Finding(code, household[0].id, figures))
