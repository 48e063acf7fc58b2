"""Students, schools and plans, as plain frozen data."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from statistics import fmean
from typing import Literal

from ssrp_core.base.units import UNITS, count, minutes, money, time_before
from ssrp_core.errors import InputError
from ssrp_core.model.evidence import Evidence
from ssrp_core.settings import Settings
from ssrp_core.settings.rules import grade_limit_m
from ssrp_core.settings.vehicles import AlternateMode, BusType

Mode = Literal["bus", "alternate", "walk", "unserved"]
LatLon = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Student:
    """One row of a roster. A row that cannot be used says why in `problem`."""

    id: str
    lat: float | None
    lon: float | None
    school: str = ""
    name: str = ""
    row: int | None = None
    max_walk_m: float | None = None
    door: bool = False
    wheelchair: bool = False
    problem: str | None = None
    review: str | None = None  # a doubt that does not keep the student out of the plan
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)

    def walk_limit_m(self, settings: Settings) -> float:
        """The shortest of the policy limit, their grade's and their own."""
        if self.door:
            return 0.0
        by_grade = (
            grade_limit_m(settings.grade_walks, self.columns) if settings.grade_walks else None
        )
        return min(m for m in (settings.max_walk_m, by_grade, self.max_walk_m) if m is not None)

    def alternate_modes(self, settings: Settings) -> list[AlternateMode]:
        """Those that this student may use."""
        needs = {"door": self.door, "wheelchair": self.wheelchair}
        return [mode for mode in settings.modes if mode.takes(self.columns, **needs)]


@dataclass(frozen=True)
class School:
    name: str
    lat: float | None
    lon: float | None
    bell: str | None = None

    def place(self) -> LatLon:
        if self.lat is None or self.lon is None:
            raise InputError(
                f"{self.name}: the roster does not say where the school is. Give its latitude "
                "and longitude on the Data page, or with --school-at LAT,LON."
            )
        return self.lat, self.lon


@dataclass(frozen=True)
class Roster:
    """Every row of a file, the schools it names, and notes on how it was read."""

    students: tuple[Student, ...]
    schools: tuple[School, ...]
    notes: tuple[str, ...] = ()

    def school(self, name: str | None = None) -> School:
        """The school of this name, in any letter case; without a name, the only school."""
        names = [school.name for school in self.schools]
        if name is None and len(names) == 1:
            return self.schools[0]
        if name in names:
            return self.schools[names.index(name)]
        for school in self.schools:
            if name is not None and school.name.casefold().split() == name.casefold().split():
                return school
        shown = get_close_matches(name or "", names, n=3) or names[:8]
        cause = f"has {len(names)} schools" if name is None else f"has no school called {name!r}"
        raise InputError(
            f"The roster {cause}. Choose one with --school, such as: {'; '.join(shown)}."
        )

    def with_school(self, school: School) -> "Roster":
        """This roster with the school of that name replaced."""
        return replace(
            self, schools=tuple(school if s.name == school.name else s for s in self.schools)
        )

    def of_school(self, school: School) -> "Roster":
        """One school and its students, without the notes."""
        return Roster(self.students_of(school), (school,))

    def students_of(self, school: School) -> tuple[Student, ...]:
        return tuple(student for student in self.students if student.school == school.name)


@dataclass(frozen=True, kw_only=True)
class PlannedStudent(Student):
    """A student and how they reach school. `reason` says why, unless by bus."""

    mode: Mode
    walk_m: float = 0.0
    ride_s: float = 0.0
    reason: str | None = None
    walk_path: tuple[LatLon, ...] = ()
    alternate: str | None = None  # the name of their alternate mode


@dataclass(frozen=True, kw_only=True)
class Stop:
    """One call of one bus. `ride_s` runs from arriving here to arriving at school."""

    name: str
    lat: float
    lon: float
    students: tuple[str, ...]
    ride_s: float
    door: bool
    path_index: int  # of its point in the route's path
    heading: float | None = None  # of the bus as it arrives, in degrees from north


@dataclass(frozen=True, kw_only=True)
class DepotLeg:
    """The empty drive from the depot to a route's first stop. Its fields are as a `Route`'s."""

    distance_m: float
    time_s: float
    path: tuple[LatLon, ...]
    stretches: tuple[tuple[int, str, float], ...]
    turn_rounds: tuple[tuple[int, bool], ...]


@dataclass(frozen=True, kw_only=True)
class Route:
    name: str
    distance_m: float  # from the depot, if there is one
    ride_s: float
    path: tuple[LatLon, ...]  # from the first stop
    stops: tuple[Stop, ...]
    # From junction to junction: where each begins in the path, its street, and its metres.
    stretches: tuple[tuple[int, str, float], ...]
    # Where the bus turns round: the point in the path, and whether it is a dead end.
    turn_rounds: tuple[tuple[int, bool], ...] = ()
    bus_type: str | None = None  # if the settings list types
    from_depot: DepotLeg | None = None

    @property
    def load(self) -> int:
        return sum(len(stop.students) for stop in self.stops)


@dataclass(frozen=True, kw_only=True)
class Cost:
    """Dollars a day."""

    total: float
    buses: float
    mileage: float
    alternate: float


@dataclass(frozen=True)
class Locks:
    """The routes, by name, and the students, by id, that planning again must leave as they are."""

    routes: frozenset[str] = frozenset()
    students: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.routes or self.students)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How every student of one school gets there, and what it costs."""

    settings: Settings
    school: School
    cost: Cost
    routes: tuple[Route, ...]
    students: tuple[PlannedStudent, ...]
    evidence: Evidence
    notes: tuple[str, ...] = ()
    breaches: tuple[str, ...] = ()  # limits broken, by given or edited routes

    @property
    def bell(self) -> str:
        return self.settings.bell or self.school.bell or "08:00"

    @property
    def arrival(self) -> str:
        return time_before(self.bell, self.settings.slack_s)

    @property
    def distance_m(self) -> float:
        return sum(route.distance_m for route in self.routes)

    @property
    def cost_per_year(self) -> float:
        return self.cost.total * self.settings.school_days

    @property
    def longest_ride_s(self) -> float:
        return max((route.ride_s for route in self.routes), default=0.0)

    @property
    def mean_ride_s(self) -> float:
        """Over the students who ride a bus."""
        return fmean([student.ride_s for student in self.by_mode("bus")] or [0])

    @property
    def mean_walk_m(self) -> float:
        """Over the students who ride a bus; a door pickup counts as no walk."""
        return fmean([student.walk_m for student in self.by_mode("bus")] or [0])

    def bus_of(self, route: Route) -> BusType:
        fleet = self.settings.fleet
        return next((kind for kind in fleet if kind.name == route.bus_type), fleet[0])

    def by_mode(self, mode: Mode) -> list[PlannedStudent]:
        return [student for student in self.students if student.mode == mode]

    def summary(self) -> str:
        """The headline figures, as a few lines of text."""
        units = UNITS[self.settings.units]
        modes = Counter(student.mode for student in self.students)
        return (
            f"{self.school.name}: {money(self.cost.total, 2)} a day, "
            f"{count(len(self.routes), 'bus', 'buses')} (seat bound {self.evidence.seat_bound}), "
            f"{units.distance(self.distance_m)}, mean walk {units.walk(self.mean_walk_m)}, "
            f"longest ride {minutes(self.longest_ride_s)}.\n"
            f"{count(len(self.students), 'student')}: "
            f"{', '.join(f'{number} {mode}' for mode, number in sorted(modes.items()))}.\n"
            f"{self.evidence.verdict()} {self.search_gain()}"
        ).strip()

    def search_gain(self) -> str:
        """What the search made of the plan that it was given; empty if there was no search."""
        start, units = self.evidence.search, UNITS[self.settings.units]
        if start is None:
            return ""
        saving = start.start_cost - self.cost.total
        if abs(saving) < 0.005:
            return "The search found nothing cheaper."
        return (
            f"The search went from {money(start.start_cost, 2)} to {money(self.cost.total, 2)} a "
            f"day, {'saving' if saving > 0 else 'adding'} "
            f"{money(abs(saving) * self.settings.school_days)} a year; the mean walk went from "
            f"{units.walk(start.start_mean_walk_m)} to {units.walk(self.mean_walk_m)}."
        )
