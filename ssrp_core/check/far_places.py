"""Where other schools and yards join one plan's streets, and how long it takes to get there."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ssrp_core.check.inquiry import Inquiry, apart_m
from ssrp_core.model.roster import LatLon, Roster
from ssrp_core.settings.on_streets import Placing
from ssrp_core.streets.driving import DriveNetwork, drive_network
from ssrp_core.streets.layout import Layout

_NEAR_ENOUGH_M = 5.0


class FarPlaces:
    """The streets are cut at these places only if a question needs it."""

    def __init__(self, case: Inquiry, places: Iterable[LatLon]) -> None:
        self._case, self._places = case, list(dict.fromkeys(places))

    def is_met(self, place: LatLon, end: LatLon) -> bool:
        """Whether a drive that ends here comes as near to a place as a bus can."""
        if apart_m(end, place) <= _NEAR_ENOUGH_M:
            return True
        kerb = self._layout.point(self._layout.vertex_at(place))
        if (short_m := apart_m(end, kerb)) <= _NEAR_ENOUGH_M:
            return True
        nearest_m = apart_m(self._layout.point(self._vertex(place)), kerb)
        return short_m <= 1.02 * nearest_m + _NEAR_ENOUGH_M

    def from_school_s(self, place: LatLon) -> float:
        """By the fastest way."""
        drives, vertex = self._drives, self._vertex(place)
        if vertex == self._layout.school.vertex:
            return 0.0
        sites = drives.sites_at(np.array([vertex]))[0]
        return min(drives.leg(drives.terminals[0], site).time_s for site in sites)

    def _vertex(self, place: LatLon) -> int:
        """The nearest that a bus can reach: another school's own driveway is closed."""
        xy, reachable = self._layout.xy, np.flatnonzero(self._drives.reachable)
        if not len(reachable):
            return self._layout.school.vertex
        away_m = np.hypot(*(xy[reachable] - xy[self._layout.vertex_at(place)]).T)
        return int(reachable[away_m.argmin()])

    @cached_property
    def _layout(self) -> Layout:
        case = self._case
        placing = case.plan.settings.only(Placing)
        return Layout(case.layout.roads, Roster((), case.own.schools), placing, self._places)

    @cached_property
    def _drives(self) -> DriveNetwork:
        plan = self._case.plan
        return drive_network(self._layout, plan.settings, [self._layout.school], plan.direction)
