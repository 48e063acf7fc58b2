"""Where a bus may stop: for a door, and for children who walk to it."""

import numpy as np

from ssrp_core.base.arrays import Flags, Floats, Ints
from ssrp_core.streets.driving import DriveNetwork
from ssrp_core.streets.facts import NO_STOPPING
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.roads import SafeRoads
from ssrp_core.streets.walking import WalkNetwork

LEAST_SAVING_M = 100.0  # of the walk to school, for a bus to be worth sending
A_SHORT_WAY_M = 50.0  # that a door pickup moves along the street, to spare a bus reversing


def stop_hazard(roads: SafeRoads, segments: Ints, xy: Floats) -> str | None:
    """What makes a stop unsafe at this point, which these segments touch."""
    facts = roads.facts
    streets = segments[facts.street[segments]]
    kinds = (kind for kind in NO_STOPPING if getattr(facts.road, kind)[streets].any())
    return next(kinds, "rail_crossing" if facts.near_rails(xy[None])[0] else None)


class Stopping:
    """By vertex. An approved stop overrides the map, but not a rule."""

    def __init__(self, layout: Layout, drives: DriveNetwork, approved_stops: str) -> None:
        self._layout, self._drives, self._waiting = layout, drives, dict[WalkNetwork, Flags]()
        self.may_stop: Flags = drives.reachable & (~layout.unsafe | layout.approved)
        self.may_stop &= ~layout.rules.inside("no_stop", layout.lat_lon)
        self.corners: Flags = self.may_stop & (
            layout.approved | (layout.corners & (approved_stops != "only"))
        )

    def for_walkers(self, walks: WalkNetwork) -> Flags:
        """Where these walkers may wait: never where they might cross a hard road to board."""
        if walks.hazards is None:
            return self.may_stop
        if walks not in self._waiting:
            exposed = walks.split | self._layout.touching(walks.hazards.fast)
            self._waiting[walks] = self.may_stop & (~exposed | self._layout.approved)
        return self._waiting[walks]

    def door_sites(self, home: Spot, walks: WalkNetwork) -> Ints:
        """On a hard road, only those with the door on the bus's own side."""
        if not self.may_stop[home.vertex]:
            return np.empty(0, np.int64)
        strict = bool(walks.split[home.vertex])
        return self._drives.door_sites(home.vertex, home.to_door_xy, strict=strict)

    def door_is_easy(self, home: Spot, walks: WalkNetwork) -> bool:
        """Whether a bus can call at a home's own kerb without reversing anywhere."""
        return bool(self._drives.is_through(self.door_sites(home, walks)).any())

    def door_is_possible(self, home: Spot, walks: WalkNetwork) -> bool:
        """Whether it can without turning round in a junction."""
        return bool((~self._drives.is_awkward(self.door_sites(home, walks))).any())
