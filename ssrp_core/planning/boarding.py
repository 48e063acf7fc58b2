"""Where a household may board a bus safely and under the district's rules, or why nowhere."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.base.memo import Memo
from ssrp_core.model.assignment import Call
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import AT_THE_DOOR_M
from ssrp_core.model.roster import LatLon, Student
from ssrp_core.planning.causes import too_far, why_no_stop
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import headings
from ssrp_core.planning.spacing import Spacing
from ssrp_core.settings.service import Vehicles
from ssrp_core.streets.layout import Spot
from ssrp_core.streets.stopping import A_SHORT_WAY_M, LEAST_SAVING_M
from ssrp_core.streets.walking import WalkNetwork

_NOWHERE: tuple[Ints, Floats] = np.empty(0, np.int64), np.empty(0)
_THROUGH_ROADS = "primary", "secondary", "tertiary"
_THROUGH_ROAD_MERIT = 3  # a bus is likely to pass there anyway
Household = list[Student]


class Choice(NamedTuple):
    """Sites and the walk to each: nearest first, then quickest to school."""

    reach: tuple[Ints, Floats] = _NOWHERE
    virtual: tuple[Ints, Floats] = _NOWHERE
    at_door: bool = True  # the sites are all at one place, which is this household's own
    no_bus: Finding | None = None


class _Needs(NamedTuple):
    home: Spot
    walks: WalkNetwork
    limit_m: float  # of a walk to a corner
    furthest_m: float  # of a walk to the nearest safe place
    useful_m: float  # a longer walk would save them next to nothing
    drive_s: float  # the longest direct drive that keeps the ride limit


class Boarding:
    """Corners first; failing any, the door; failing that, the nearest safe place."""

    def __init__(
        self,
        ground: Ground,
        households: Sequence[Household],
        kept: Collection[int],
        buses: Vehicles,
        memo: Memo,
        favoured: Sequence[LatLon] = (),
        mornings: Sequence[int] = (),
    ) -> None:
        """`kept` are the vertices of stops that are in use already, and that others may join.

        Of corners that are too near to each other, the `mornings` come next, then the `favoured`.
        """
        self._ground, self._buses, settings = ground, buses, ground.settings
        layout, self._drives, self._stopping = ground.layout, ground.drives, ground.stopping
        self._corners = self._stopping.corners.copy()
        self._corners[list(kept)] = self._stopping.may_stop[list(kept)]
        homes = defaultdict[WalkNetwork, dict[str, Spot]](dict)
        for household in households:
            for some in (household, *([student] for student in household)):
                homes[ground.walks_of(some)][some[0].id] = layout.homes[some[0].id]
        radius_m = max(settings.max_walk_m, settings.virtual_walk_m)
        inputs = (
            [(walks, list(spots)) for walks, spots in homes.items()],
            radius_m,
            self._corners.tobytes(),
        )

        def near() -> dict[tuple[WalkNetwork, str], tuple[Ints, Floats]]:
            return {
                (walks, key): found
                for walks, spots in homes.items()
                for stops in [self._corners & self._stopping.for_walkers(walks)]
                for key, found in zip(
                    spots, walks.near(list(spots.values()), stops, radius_m), strict=True
                )
            }

        self._near = memo.get("walks", inputs, near)
        self._quickest_s = np.full(len(layout.lat_lon), np.inf)  # between each vertex and school
        sites, at = self._drives.sites_at(np.flatnonzero(self._stopping.may_stop))
        np.minimum.at(
            self._quickest_s,
            np.flatnonzero(self._stopping.may_stop)[at],
            self._drives.direct_s[sites],
        )
        self._spacing = Spacing(layout.xy, settings.stop_spacing_m * settings.realistic)
        self._places: dict[str, tuple[int, float] | None] = {}
        self._space_out(households, kept, mornings, [layout.vertex_at(at) for at in favoured])

    def choice(self, household: Household) -> Choice:
        """Every site at which this household may board, or why there is none."""
        needs, settings, first = self._needs(household), self._ground.settings, household[0]
        home = needs.home
        if self._next_to_school(household, needs):
            return Choice(no_bus=finding("near_school", first.id))
        if why := self._no_such_bus(household):
            return Choice(no_bus=why)
        corners, walk_m = self._wanted(household, needs)
        if (usable := self._spacing.open[corners]).any():
            return Choice(self._sites(corners[usable], walk_m[usable], needs), at_door=False)
        if settings.approved_stops == "only" and needs.limit_m > 0:
            return Choice(no_bus=why_no_stop(self._ground, household, needs.limit_m))

        corners, walk_m = self._near[needs.walks, first.id]
        joinable = (walk_m + home.setback_m <= settings.virtual_walk_m) & self._spacing.allows(
            corners
        )
        virtual = self._sites(corners[joinable], walk_m[joinable] + home.setback_m, needs)
        if place := self._other_place(household, needs):
            return Choice(self._sites(np.array([place[0]]), np.array([place[1]]), needs), virtual)
        doors = self._stopping.door_sites(home, needs.walks)
        if len(doors) and home.setback_m <= max(AT_THE_DOOR_M, needs.furthest_m):
            walk = home.setback_m * (home.setback_m > AT_THE_DOOR_M)
            door = self._at(doors, walk, household, home.vertex)
            return door if door.no_bus else door._replace(virtual=virtual)
        if needs.useful_m + LEAST_SAVING_M <= needs.furthest_m:
            return Choice(no_bus=finding("near_school", first.id))
        return Choice(no_bus=why_no_stop(self._ground, household, needs.furthest_m))

    def held_choice(self, household: Household, call: Call) -> Choice:
        """One stop alone, however long the walk to it."""
        ground = self._ground
        vertex, home = ground.layout.vertex_at(call.at), ground.layout.homes[household[0].id]
        if why := self._no_such_bus(household):
            return Choice(no_bus=why)
        if not self._drives.reachable[vertex]:
            return Choice(no_bus=why_no_stop(ground, household, 0, vertex))
        at_door = not call.doors.isdisjoint(student.id for student in household)
        walk_m = 0 if at_door else ground.walk(household, vertex)[0].length_m + home.setback_m
        sites = headings(ground, self._drives, call)
        return self._at(sites, walk_m, household, vertex)._replace(at_door=at_door)

    def narrowed(self, choice: Choice, household: Household, vertices: Sequence[int]) -> Choice:
        """To one of these places that is on offer, or is their own door and easy; else as it is."""
        sites, walks_m = choice.reach
        if (there := np.isin(self._drives.vertex[sites], vertices)).any():
            return choice._replace(reach=(sites[there], walks_m[there]))
        home, walks = self._ground.layout.homes[household[0].id], self._ground.walks_of(household)
        if (
            len(sites)
            and home.vertex in vertices
            and home.setback_m <= AT_THE_DOOR_M
            and self._ground.settings.approved_stops != "only"
            and self._stopping.door_is_easy(home, walks)
        ):
            door = self._at(self._stopping.door_sites(home, walks), 0, household, home.vertex)
            return choice if door.no_bus else door
        return choice

    def _needs(self, household: Household) -> _Needs:
        ground, settings = self._ground, self._ground.settings
        home, walks = ground.layout.homes[household[0].id], ground.walks_of(household)
        limit_m = min(student.walk_limit_m(settings) for student in household)
        furthest_m = max(limit_m, settings.door_walk_m) * settings.realistic
        useful_m = walks.to_school_m(home) - LEAST_SAVING_M if settings.realistic else np.inf
        dwell_s = settings.dwell_s(len(household), sum(s.wheelchair for s in household))
        return _Needs(home, walks, limit_m, furthest_m, useful_m, settings.max_ride_s - dwell_s)

    def _next_to_school(self, household: Household, needs: _Needs) -> bool:
        """No bus could save them a walk worth having."""
        if not self._ground.settings.realistic:
            return False
        along_m = needs.useful_m + LEAST_SAVING_M - needs.home.setback_m
        may_walk = needs.useful_m + LEAST_SAVING_M <= max(needs.limit_m, AT_THE_DOOR_M)
        return along_m < 1 or (along_m <= LEAST_SAVING_M and may_walk)

    def _wanted(self, household: Household, needs: _Needs) -> tuple[Ints, Floats]:
        """The corners that they could use, before any is closed for being too near to another."""
        corners, walk_m = self._near[needs.walks, household[0].id]
        walk_m = walk_m + needs.home.setback_m
        usable = (walk_m <= min(needs.limit_m + 1e-6, needs.useful_m)) & (needs.limit_m > 0)
        usable &= self._quickest_s[corners] <= needs.drive_s
        if (approved := usable & self._ground.layout.approved[corners]).any():
            usable = approved
        elif self._ground.settings.dead_ends == "avoid":
            through = usable & self._drives.through[corners]
            usable = through if through.any() else usable
        return corners[usable], walk_m[usable]

    def _space_out(
        self,
        households: Sequence[Household],
        kept: Collection[int],
        mornings: Sequence[int],
        favoured: Sequence[int],
    ) -> None:
        """Stops that are given come first, then the places of those who have no corner."""
        layout, spacing = self._ground.layout, self._spacing
        if not self._ground.settings.realistic or not self._ground.settings.stop_spacing_m:
            spacing.open |= self._corners
            return
        for vertex in (*kept, *np.flatnonzero(layout.approved).tolist()):
            spacing.take(vertex)
        self._open_corners(mornings)
        wanted = []
        for household in households:
            needs = self._needs(household)
            wanted.append(self._wanted(household, needs)[0])
            if not len(wanted[-1]):
                self._other_place(household, needs)
        self._open_corners(favoured)
        passed = layout.touching(np.isin(layout.streets.road_class, _THROUGH_ROADS))
        spacing.take_most(wanted, np.where(passed, _THROUGH_ROAD_MERIT, 1.0))

    def _open_corners(self, vertices: Sequence[int]) -> None:
        for vertex in vertices:
            if self._corners[vertex] and self._spacing.allows(np.array([vertex]))[0]:
                self._spacing.take(vertex)

    def _other_place(self, household: Household, needs: _Needs) -> tuple[int, float] | None:
        """The nearest safe place and the walk to it, if that beats a call at the door."""
        key = " ".join(student.id for student in household)
        if key in self._places:
            return self._places[key]
        stopping, home, walks = self._stopping, needs.home, needs.walks
        self._places[key] = None
        if stopping.door_is_easy(home, walks) or not needs.furthest_m:
            return None
        places = stopping.for_walkers(walks) & (self._quickest_s <= needs.drive_s)
        places[home.vertex] = False
        possible = stopping.door_is_possible(home, walks)
        if possible and self._ground.settings.dead_ends == "allow":
            return None
        short_m = min(home.setback_m + A_SHORT_WAY_M, needs.furthest_m)
        most_m = max(needs.limit_m, short_m) if possible else needs.furthest_m
        within_m = min(most_m + 1e-6, needs.useful_m) - home.setback_m
        places, walk_m = walks.near([home], places, max(0, within_m))[0]
        through, spaced = self._drives.through[places], self._spacing.allows(places)
        awkward, over = self._drives.awkward[places], walk_m + home.setback_m > needs.limit_m + 1e-6
        # A walker leaves a dead end if they can. Past their limit, only the distance matters.
        # A door that a bus can call at by reversing moves only to a place where it need not.
        order = np.lexsort([walk_m, ~spaced, ~through & ~over, over, ~through & possible, awkward])
        for best in order[:1] if within_m >= 0 else ():
            if through[best] or not (
                possible or (awkward[best] and len(stopping.door_sites(home, walks)))
            ):
                if spaced[best]:
                    self._spacing.take(places[best])
                self._places[key] = int(places[best]), float(walk_m[best] + home.setback_m)
        return self._places[key]

    def _sites(self, corners: Ints, walk_m: Floats, needs: _Needs) -> tuple[Ints, Floats]:
        sites, corner = self._drives.sites_at(corners)
        direct_s = self._drives.direct_s[sites]
        order = np.lexsort([direct_s, corner])
        order = order[direct_s[order] <= needs.drive_s]
        return sites[order], walk_m[corner[order]]

    def _at(self, sites: Ints, walk_m: float, household: Household, vertex: int) -> Choice:
        """Those sites of one vertex from which a direct bus is in time."""
        settings, direct_s = self._ground.settings, self._drives.direct_s
        sites = sites[np.argsort(direct_s[sites], kind="stable")]
        rides_s = direct_s[sites] + settings.dwell_s(
            len(household), sum(s.wheelchair for s in household)
        )
        if len(sites := sites[rides_s <= settings.max_ride_s]):
            return Choice((sites, np.full(len(sites), float(walk_m))))
        return Choice(no_bus=too_far(self._ground, household[0], vertex, float(rides_s.min())))

    def _no_such_bus(self, household: Household) -> Finding | None:
        chairs = sum(student.wheelchair for student in household)
        fleet = [kind for kind in self._buses.fleet if kind.count != 0]
        if any(len(household) <= bus.seats and chairs <= bus.wheelchairs for bus in fleet):
            return None
        return finding("no_such_bus", household[0].id, wheelchair=bool(chairs))
