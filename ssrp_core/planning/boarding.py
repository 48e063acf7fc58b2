"""Where a household may board a bus under the district's rules, or why nowhere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.memo import Memo
from ssrp_core.model import Student
from ssrp_core.settings import Settings
from ssrp_core.streets.school_map import SchoolMap

_NOWHERE: tuple[Ints, Floats] = np.empty(0, np.int64), np.empty(0)


class Choice(NamedTuple):
    """Sites and the walk to each: nearest first, then quickest to school."""

    reach: tuple[Ints, Floats] = _NOWHERE
    virtual: tuple[Ints, Floats] = _NOWHERE
    at_door: bool = True
    no_bus: str | None = None


class Boarding:
    def __init__(
        self, roads: SchoolMap, students: Sequence[Student], settings: Settings, memo: Memo
    ) -> None:
        self._roads, self._settings = roads, settings
        homes = np.unique([roads.homes[student.id].vertex for student in students]).astype(np.int64)
        radius_m = max(settings.max_walk_m, settings.virtual_walk_m)
        self._near = memo.get(
            "walks", (roads, radius_m, homes.tobytes()), lambda: roads.corners_near(homes, radius_m)
        )
        self._direct_s = roads.bus.to_school_s

    def choice(self, household: list[Student]) -> Choice:
        roads, settings = self._roads, self._settings
        chairs = sum(student.wheelchair for student in household)
        fleet = [kind for kind in settings.fleet if kind.count != 0]
        if not any(len(household) <= bus.seats and chairs <= bus.wheelchairs for bus in fleet):
            need = "a wheelchair place" if chairs else "a seat"
            return Choice(no_bus=f"No bus of the fleet has {need}. Add one, or an alternate mode.")

        home = roads.homes[household[0].id]
        dwell_s = settings.dwell_s(len(household), chairs)
        corners, walk_m = self._near[home.vertex]
        sites, corner = roads.bus.sites_at(corners)
        order = np.lexsort([self._direct_s[sites], corner])
        sites, corner = sites[order], corner[order]
        corners, walk_m = corners[corner], walk_m[corner] + roads.setback_m(home)
        limit_m = min(student.walk_limit_m(settings) for student in household)
        in_time = self._direct_s[sites] + dwell_s <= settings.max_ride_s
        usable = in_time & (walk_m <= limit_m + 1e-6) & (limit_m > 0)
        if (approved := usable & roads.approved[corners]).any():
            usable = approved
        elif settings.dead_ends == "avoid" and (usable & roads.bus.through[corners]).any():
            usable &= roads.bus.through[corners]
        if usable.any():
            return Choice((sites[usable], walk_m[usable]), at_door=False)

        doors = roads.bus.door_sites(home.vertex, home.to_door_xy)
        doors = doors[np.argsort(self._direct_s[doors], kind="stable")]
        rides_s = self._direct_s[doors] + dwell_s
        if why := self._no_door_pickup(home.vertex, limit_m, rides_s.min(initial=np.inf)):
            return Choice(no_bus=why)
        doors = doors[rides_s <= settings.max_ride_s]
        joinable = in_time & (walk_m <= settings.virtual_walk_m)
        return Choice((doors, np.zeros(len(doors))), (sites[joinable], walk_m[joinable]))

    def _no_door_pickup(self, door: int, limit_m: float, ride_s: float) -> str | None:
        """Why a bus cannot come to a home that has no stop in walking range, if it cannot."""
        roads, settings = self._roads, self._settings
        if not roads.may_stop[door]:
            return (
                f"No bus may stop at the door, because of {roads.barrier(door)}, and "
                f"{self._no_stop(door, limit_m)}. Change the rule, or use an alternate mode."
            )
        if settings.approved_stops == "only" and limit_m > 0:
            return (
                f"The rule allows only an approved stop, and {self._no_stop(door, limit_m)}. "
                "Approve another."
            )
        if ride_s <= settings.max_ride_s:
            return None
        detour = roads.restrictions.nearest("no_drive", roads.point(door))
        takes = f"{ride_s / 60:.1f} min" + f" while keeping to {detour}" * bool(detour)
        return (
            f"Even a direct bus takes {takes}, over the ride limit of "
            f"{settings.max_ride_s / 60:g} min. Raise the limit, or use an alternate mode."
        )

    def _no_stop(self, door: int, limit_m: float) -> str:
        """Names the rules that close a stop, or a way to one, within a walk as the crow flies."""
        roads = self._roads
        approved = np.flatnonzero(roads.approved & ~roads.may_stop)
        xy = roads.streets.project(roads.lat_lon[[door, *approved]])
        barred = approved[np.hypot(*(xy[1:] - xy[0]).T) < limit_m]
        causes = [f"{roads.barrier(int(stop))} closes an approved stop" for stop in barred[:1]]
        if rule := roads.restrictions.nearest("no_walk", roads.point(door), within_m=limit_m):
            causes.append(f"{rule} limits the walk")
        return "no stop is in walking range" + f" ({'; '.join(causes)})" * bool(causes)
