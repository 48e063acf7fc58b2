"""One school on its streets: all that posing and measuring need to look up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ssrp_core.base.memo import Memo
from ssrp_core.base.units import UNITS
from ssrp_core.errors import InputError
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, Roster, Student, no_row_usable
from ssrp_core.settings.on_streets import Driving, Placing, Safety
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.driving import DriveNetwork, drive_network
from ssrp_core.streets.hazards import Walker
from ssrp_core.streets.layout import Layout
from ssrp_core.streets.network import Streets
from ssrp_core.streets.paths import Path
from ssrp_core.streets.roads import roads_for
from ssrp_core.streets.snapping import off_the_map
from ssrp_core.streets.stopping import Stopping
from ssrp_core.streets.walking import WalkNetwork, Walks


@dataclass(frozen=True, eq=False)
class Ground:
    """`own` is the school's part of the roster, at the addresses of this half of the day.

    `school` and `depot` are sites of `drives`.
    """

    own: Roster
    settings: Settings
    layout: Layout
    walks: Walks
    drives: DriveNetwork
    stopping: Stopping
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
        own, memo = own.unswapped(streets.covers).for_half(settings.direction), memo or Memo()
        places = tuple(dict.fromkeys(stops))
        roads = roads_for(streets, own.schools[0], settings, memo)
        layout = memo.call(Layout, roads, own, settings.only(Placing), places)
        if (offset_m := layout.school.offset_m) > settings.max_snap_m:
            raise InputError(
                f"{own.schools[0].name} is {UNITS[settings.units].distance(offset_m)} from the "
                "nearest street on the map. Check its coordinates, or load a map that covers it."
            )
        terminals = [spot for spot in (layout.school, layout.depot) if spot]
        driving, half = settings.only(Driving), settings.direction
        drives = memo.get(
            f"{half} drives",
            (layout, driving),
            lambda: drive_network(layout, driving, terminals, half),
        )
        walks = memo.call(Walks, layout, settings.only(Safety))
        stopping = memo.call(Stopping, layout, drives, settings.approved_stops)
        ground = cls(own, settings, layout, walks, drives, stopping, *drives.terminals)
        if drives.reachable.sum() <= 1 and drives.reachable.sum() < max(2, roads.connected.sum()):
            raise ground.barred(own.schools[0].name, layout.school.vertex)
        if (depot := layout.depot) and (
            depot.offset_m > settings.max_snap_m or not drives.reachable[depot.vertex]
        ):
            raise InputError("The depot is off the map, or shut in by a rule. Check where it is.")
        return ground

    @cached_property
    def lax_drives(self) -> DriveNetwork:
        """For a run with a stop that a person chose, and that no bus should try to reach."""
        terminals = [spot for spot in (self.layout.school, self.layout.depot) if spot]
        return drive_network(
            self.layout, self.settings, terminals, self.settings.direction, lax=True
        )

    def drives_to(self, vertices: Sequence[int]) -> DriveNetwork:
        """The safe network if it reaches them all."""
        return self.drives if self.drives.reachable[list(vertices)].all() else self.lax_drives

    def walks_of(self, students: Sequence[Student]) -> WalkNetwork:
        """For these students, walking together."""
        return self.walks[Walker.of(students, self.settings)]

    def walk(self, students: Sequence[Student], stop: int) -> tuple[Path, WalkNetwork]:
        """From their home: safe if it can be. The network gives its line."""
        home, guess_m = self.layout.homes[students[0].id], self.settings.max_walk_m + 1
        path = (walks := self.walks_of(students)).to_stop(stop, [home], guess_m)[0]
        if math.isinf(path.weight):
            path = (walks := self.walks.heedless).to_stop(stop, [home], guess_m)[0]
        return path, walks

    def barrier(self, vertex: int) -> list[str]:
        """What keeps a bus from stopping at a vertex, as a finding holds a rule."""
        layout, reachable = self.layout, self.drives.reachable
        kind = "no_stop" if reachable[vertex] and reachable.sum() > 1 else "no_drive"
        other = "motorways" if self.settings.motorways == "avoid" else "turns"
        return layout.rules.nearest(kind, layout.point(vertex)) or [other, ""]

    def barred(self, place: str, vertex: int) -> InputError:
        """The error for a place that a bus must reach and cannot."""
        return InputError(str(finding("barred", place=place, rule=self.barrier(vertex))))

    def unplaced(self, student: Student) -> Finding | None:
        """Why a student has no home on the streets in this half of the day, if they have none."""
        if student.unusable:
            return student.unusable
        if not student.rides_in(self.settings.direction):
            return finding("not_riding", student.id, rides=student.rides)
        home = self.layout.homes[student.id]
        walled = finding("walled_off", student.id) if home.walled else None
        return off_the_map(student, home.offset_m, self.settings) or walled

    def require_homes(self) -> None:
        """Refuse a roster whose every row is unusable or off the map."""
        causes = [why for why in map(self.unplaced, self.own.students) if why]
        lost = [why for why in causes if why.code not in ("walled_off", "not_riding")]
        if len(lost) == len(self.own.students) > 0:
            raise no_row_usable(causes)

    def in_walk_zone(self, student: Student) -> bool:
        """Whether a placed student has a safe walk to school that is short enough."""
        if self.settings.walk_zone_m is None or student.door:
            return False
        walk_m = self.walks_of([student]).to_school_m(self.layout.homes[student.id])
        return walk_m <= self.settings.walk_zone_m
