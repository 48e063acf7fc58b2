"""A roster on its way in. The loaded data and the plan change only when it is accepted."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ssrp_core import Roster, Settings
from ssrp_core.base.memo import Memo
from ssrp_core.io.roster.answers import Answers, remember
from ssrp_core.io.roster.geocode import as_fixes, flagged
from ssrp_core.io.roster.geocoders import Match
from ssrp_core.io.roster.reader import build_roster
from ssrp_core.io.roster.table import roster_table
from ssrp_core.io.tables.sheet import Sheet, Table
from ssrp_core.model.findings import Finding
from ssrp_core.model.roster import LatLon
from ssrp_core.report.map_layers import Bounds, bounds_of
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import off_the_map, offsets_m
from ssrp_ui.jobs import Job


@dataclass(eq=False)
class Draft:
    """The file as read, and everything that the planner has said about it since."""

    sheets: list[Sheet]
    answers: Answers = field(default_factory=Answers)
    recalled: bool = False  # the answers are those given for an earlier file
    fixes: dict[int, dict[str, str]] = field(default_factory=dict)
    matches: dict[int, Match] = field(default_factory=dict)
    school_places: dict[str, LatLon] = field(default_factory=dict)
    streets: Streets | None = None
    streets_job: Job[Streets] | None = None
    geocode_job: Job[dict[int, Match]] | None = None
    _memo: Memo = field(default_factory=Memo)

    def table(self) -> Table:
        return self._memo.get(
            "table", self.answers, lambda: roster_table(self.sheets, self.answers)
        )

    def choose_sheet(self, name: str) -> None:
        self.answers, self.fixes, self.matches = Answers(sheet=name), {}, {}

    def answer(self, **said: Any) -> None:
        """Add to the answers, and keep them for the next file with these headers."""
        self.answers = Answers(**said).over(self.answers)
        remember(self.sheets, self.answers)

    def forget(self) -> None:
        self.answers, self.recalled = Answers(), False
        remember(self.sheets, self.answers)

    def fix(self, row: int, **texts: str) -> None:
        self.fixes = {**self.fixes, row: {**self.fixes.get(row, {}), **texts}}

    def roster(self, settings: Settings) -> Roster:
        said = (
            self.answers,
            self.fixes,
            self.matches,
            dict(self.school_places),
            self.streets,
            settings.units,
        )
        return self._memo.get("roster", (self.table(), said), lambda: self._build(settings))

    def doubts(self, settings: Settings) -> dict[int, Finding]:
        """By row, what keeps a student out of the plan or deserves a look."""
        roster = self.roster(settings)
        return self._memo.get(
            "doubts", (roster, self.streets, settings), lambda: self._doubts(roster, settings)
        )

    def view(self, streets: Streets, homes: list[LatLon]) -> Bounds:
        """The map's first view, which must not move as homes are mended."""
        return self._memo.get("view", streets, lambda: bounds_of(homes, streets))

    def _build(self, settings: Settings) -> Roster:
        found = as_fixes(self.matches)
        fixes = {
            row: {**found.get(row, {}), **self.fixes.get(row, {})} for row in {*found, *self.fixes}
        }
        roster = flagged(
            build_roster(self.table(), self.answers, units=settings.units, fixes=fixes),
            self.matches,
        )
        for school in roster.schools:
            if at := self.school_places.get(school.name):
                roster = roster.with_school(replace(school, lat=at[0], lon=at[1]))
        return roster.unswapped(self.streets.covers) if self.streets else roster

    def _doubts(self, roster: Roster, settings: Settings) -> dict[int, Finding]:
        doubts = {s.row or 0: s.unusable or s.doubt for s in roster.students}
        located = [student for student in roster.students if student.unusable is None]
        if self.streets is not None and located:
            away_m = offsets_m(self.streets, np.array([(s.lat, s.lon) for s in located], float))
            for student, offset_m in zip(located, away_m.tolist(), strict=True):
                doubts[student.row or 0] = off_the_map(student, offset_m, settings) or student.doubt
        return {row: doubt for row, doubt in doubts.items() if doubt}
