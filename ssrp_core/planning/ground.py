"""One school on its streets: all that posing and measuring need to look up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ssrp_core.base.arrays import Flags, Floats
from ssrp_core.base.memo import Memo
from ssrp_core.base.units import UNITS
from ssrp_core.errors import InputError
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, Roster, Student
from ssrp_core.settings.on_streets import Driving, MapRules, Placing
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.driving import DriveNetwork, drive_network
from ssrp_core.streets.layout import Layout
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import Path
from ssrp_core.streets.restrictions import Restrictions
from ssrp_core.streets.snapping import off_the_map
from ssrp_core.streets.walking import WalkNetwork


@dataclass(frozen=True, eq=False)
class Ground:
    """`own` is the school's part of the roster. `school` and `depot` are sites of `drives`."""

    own: Roster
    settings: Settings
    layout: Layout
    walks: WalkNetwork
    drives: DriveNetwork
    school: int
    depot: int | None = None

    @classmethod
    def of(
        cls,
        own: Roster,
        streets: Streets,
        settings: Settings,
        stops: Sequence[LatLon] = (),
        memo: Memo | None = None,
    ) -> "Ground":
        """With a site at each of `stops` too. A memo keeps each part that a change leaves alone."""
        own, memo = own.unswapped(streets.covers), memo or Memo()
        places = tuple(dict.fromkeys(stops))
        layout = memo.call(Layout, streets, own, settings.only(Placing), places)
        if (offset_m := layout.school.offset_m) > settings.max_snap_m:
            raise InputError(
                f"{own.schools[0].name} is {UNITS[settings.units].distance(offset_m)} from the "
                "nearest street on the map. Check its coordinates, or load a map that covers it."
            )
        terminals = [spot for spot in (layout.school, layout.depot) if spot]
        driving = settings.only(Driving)
        drives = memo.get(
            "drives", (layout, driving), lambda: drive_network(layout, driving, terminals)
        )
        walks = memo.call(WalkNetwork, layout, settings.only(MapRules))
        ground = cls(own, settings, layout, walks, drives, *drives.terminals)
        if drives.reachable.sum() <= 1 and drives.reachable.sum() < streets.connected.sum():
            raise ground.barred(own.schools[0].name, layout.school.vertex)
        if (depot := layout.depot) and (
            depot.offset_m > settings.max_snap_m or not drives.reachable[depot.vertex]
        ):
            raise InputError("The depot is off the map, or shut in by a rule. Check where it is.")
        return ground

    @cached_property
    def rules(self) -> Restrictions:
        """The district's own, on this map."""
        return Restrictions(self.layout.streets, self.settings.rules)

    @cached_property
    def may_stop(self) -> Flags:
        """By vertex: a bus can get there, and no rule keeps it from stopping."""
        return self.drives.reachable & ~self.rules.inside("no_stop", self.layout.lat_lon)

    @cached_property
    def corners(self) -> Flags:
        """By vertex: the solver may send students there on foot."""
        ordinary = self.layout.corners & (self.settings.approved_stops != "only")
        return self.may_stop & (self.layout.approved | ordinary)

    @cached_property
    def to_school_s(self) -> Floats:
        """By site."""
        return self.drives.seconds_to(self.school)

    def barrier(self, vertex: int) -> list[str]:
        """What keeps a bus from stopping at a vertex, as a finding holds a rule."""
        reachable = self.drives.reachable
        kind = "no_stop" if reachable[vertex] and reachable.sum() > 1 else "no_drive"
        other = "motorways" if self.settings.motorways == "avoid" else "turns"
        return self.rules.nearest(kind, self.layout.point(vertex)) or [other, ""]

    def barred(self, place: str, vertex: int) -> InputError:
        """The error for a place that a bus must reach and cannot."""
        return InputError(str(finding("barred", place=place, rule=self.barrier(vertex))))

    def unplaced(self, student: Student) -> Finding | None:
        """Why a student has no home on the streets, if they have none."""
        return student.unusable or off_the_map(
            student, self.layout.homes[student.id].offset_m, self.settings
        )

    def zone_walk(self, student: Student) -> Path | None:
        """A placed student's way to school, if they are to walk it."""
        if self.settings.walk_zone_m is None or student.door:
            return None
        walk = self.walks.to_school(home := self.layout.homes[student.id])
        return walk if walk.weight + home.setback_m <= self.settings.walk_zone_m else None
