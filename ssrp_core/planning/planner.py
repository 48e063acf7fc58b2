"""Roster, streets and settings in; a verified plan out."""

import math
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from threading import Event

import numpy as np

from ssrp_core.base.jit import cores
from ssrp_core.base.memo import Memo
from ssrp_core.base.units import count
from ssrp_core.check.verify import faults, verify
from ssrp_core.io.tables.locations import unswapped
from ssrp_core.model import Plan, Roster, School, Student
from ssrp_core.planning.measure import Call, Tracer
from ssrp_core.planning.pose import Posed, pose, types_on_hand
from ssrp_core.planning.record import gather_evidence
from ssrp_core.planning.tours import solution_of
from ssrp_core.routing.buses import UNLIMITED
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions
from ssrp_core.routing.problem import Solution
from ssrp_core.routing.search.effort import PATIENCE_WITH_A_BUDGET, SearchOptions
from ssrp_core.routing.solve import Result, solve
from ssrp_core.routing.warm_up import warm_up_paper, warm_up_search
from ssrp_core.settings import DEFAULT_TIME_LIMIT_S, Settings
from ssrp_core.streets.hierarchy import Hierarchy
from ssrp_core.streets.network import Streets
from ssrp_core.streets.school_map import SchoolMap, map_inputs

_FLEET_SHARE = 0.3
# Kept back from the limit, to trace and check the plan. Turns make the graph larger.
_FINISHING_S_PER_STUDENT = {"paper": 0.001, "default": 0.0017}


def plan_school(
    roster: Roster, streets: Streets, settings: Settings | None = None, *, school: str | None = None
) -> Plan:
    """Plan one school of a roster. `school` may be left out if the roster has only one."""
    return Planner().plan(roster, streets, settings or Settings(), school=school)


def warm_up_planner() -> None:
    """Compile or load the kernels that a first plan needs."""
    warm_up_paper()
    Hierarchy.warm_up()


@dataclass(frozen=True)
class _Case:
    """One school under one set of settings, ready to solve."""

    roads: SchoolMap
    school: School
    students: tuple[Student, ...]
    settings: Settings
    posed: Posed
    clock: Clock
    notes: tuple[str, ...]
    needed: tuple[str, ...] = ()  # the types of a plan's buses when the fleet has no limit

    def checked(self, result: Result) -> Plan:
        evidence = gather_evidence(self.roads, self.posed.problem, result, self.clock.step_seconds)
        tracer = Tracer(self.roads, self.school, self.students, self.settings)
        plan = tracer.plan_of_tours(self.posed, result.solution, evidence)
        verify(plan, self.students, self.roads)
        notes = [*self.notes, *plan.notes]
        short = sum(student.id not in self.posed.no_bus for student in plan.by_mode("unserved"))
        if short and Counter(self.needed) - Counter(plan.bus_of(r).name for r in plan.routes):
            needed = count(len(self.needed), "bus", "buses")
            if self.settings.bus_types:
                needed += (
                    f" ({', '.join(f'{n} × {kind}' for kind, n in Counter(self.needed).items())})"
                )
            notes.insert(
                0,
                f"The fleet leaves out {count(short, 'student')}. A plan with {needed} serves "
                "them.",
            )
        return replace(plan, notes=tuple(notes))


@dataclass
class Planner:
    """Makes one plan after another, redoing only the steps whose inputs have changed."""

    _memo: Memo = field(default_factory=Memo)

    def plan(
        self,
        roster: Roster,
        streets: Streets,
        settings: Settings,
        *,
        school: str | None = None,
        start: Plan | None = None,
        must_ride: Collection[str] = (),
        cancel: Event | None = None,
        progress: Callable[[str], None] | None = None,
        on_draft: Callable[[Plan], None] | None = None,
    ) -> Plan:
        """`on_draft` gets verified plans while the work goes on. Setting `cancel` ends it.

        The time that `on_draft` takes is not counted as solving.
        The search begins from `start`, a plan of the same school, if that is valid and cheaper.
        The students in `must_ride` take the alternate mode only if no bus can have them.
        """
        clock = Clock(cancel=cancel or Event(), progress=progress)
        clock.say("Starting the solver (the first time compiles it)")
        warm_up_planner()
        case = self._case(roster, streets, settings, school, must_ride, clock)
        paper = PaperOptions(
            beta=settings.beta,
            gamma=settings.gamma,
            max_stop_students=settings.max_stop_students,
            trip_budget=settings.trip_budget,
        )
        begun = None if start is None else solution_of(start, case.roads, case.posed)
        if settings.max_buses is not None or any(kind.count is not None for kind in settings.fleet):
            case, unlimited = _with_fleet_needed(case, paper)
            if begun is None and case.posed.problem.allows(unlimited):
                begun = unlimited

        def draft(early: Result) -> None:
            plan = case.checked(early)
            with clock.paused():
                if on_draft is not None:
                    on_draft(plan)

        result = solve(
            case.posed.problem,
            paper,
            _search_options(case.settings),
            case.clock,
            start=begun,
            memo=self._memo,
            on_draft=None if on_draft is None else draft,
        )
        return case.checked(result)

    def restate(self, plan: Plan, roster: Roster, streets: Streets, like: Plan) -> Plan | None:
        """A plan's routes under the settings of `like`, or None if they then break a limit."""
        settings = like.settings
        own = unswapped(roster.of_school(roster.school(plan.school.name)), streets.covers)
        roads = self._map(streets, own, settings)
        students = {student.id: student for student in own.students}
        at_door = {student.id for student in plan.students if not student.walk_path}
        runs = {
            route.name: [
                Call(vertex, [(students[key], key in at_door) for key in stop.students], stop.name)
                for stop in route.stops
                for vertex in roads.locate(np.array([(stop.lat, stop.lon)]))[0].tolist()
            ]
            for route in plan.routes
        }
        reasons = {s.id: s.reason for s in like.students if s.reason}
        evidence = replace(
            like.evidence, seat_bound=-(-len(plan.by_mode("bus")) // settings.most_seats)
        )
        if not all(roads.reachable[call.vertex] for calls in runs.values() for call in calls):
            return None
        moved = Tracer(roads, own.schools[0], own.students, settings).plan(runs, reasons, evidence)
        return None if faults(moved, own.students, roads) else moved

    def _map(self, streets: Streets, own: Roster, settings: Settings) -> SchoolMap:
        return self._memo.get(
            "map",
            (streets, own, map_inputs(settings)),
            lambda: SchoolMap(streets, own.schools[0], own.students, settings),
        )

    def _case(
        self,
        roster: Roster,
        streets: Streets,
        settings: Settings,
        school: str | None,
        must_ride: Collection[str],
        clock: Clock,
    ) -> _Case:
        own = unswapped(roster.of_school(roster.school(school)), streets.covers)
        (target,), students = own.schools, own.students
        limit_s = settings.time_limit_s
        if limit_s is None:
            limit_s = DEFAULT_TIME_LIMIT_S if settings.iterations is None else math.inf
        if settings.iterations is not None:  # the plan then depends on the number of workers
            settings = replace(settings, workers=settings.workers or cores())
        finishing_s = 0.2 + _FINISHING_S_PER_STUDENT[settings.preset] * len(students)
        clock = clock.limited_to(max(0.5 * limit_s, limit_s - finishing_s))
        with clock.step("streets", "Placing homes on the streets"):
            roads = self._map(streets, own, settings)
            posed = pose(roads, students, settings, self._memo, must_ride)
        return _Case(roads, target, students, settings, posed, clock, own.notes)


def _with_fleet_needed(case: _Case, paper: PaperOptions) -> tuple[_Case, Solution]:
    """Spend a little of the time on a plan with no limit on buses, to say how many it takes."""
    problem, search = case.posed.problem, _search_options(case.settings)
    plenty = problem.fleet and problem.fleet._replace(
        available=np.full_like(problem.fleet.available, UNLIMITED)
    )
    problem = replace(problem, max_buses=None, fleet=plenty)
    if search is not None:
        search = replace(search, patience=1)
        case.clock.pause_for(warm_up_search, "Starting the search")
    clock = replace(case.clock.share(_FLEET_SHARE), step_seconds={})
    solution = solve(problem, paper, search, clock).solution
    kinds = types_on_hand(case.settings)
    needed = tuple(kinds[kind].name for kind in problem.buses.types_for(*problem.needs(solution)))
    return replace(case, needed=needed), solution


def _search_options(settings: Settings) -> SearchOptions | None:
    if settings.method == "paper":
        return None
    options = SearchOptions(
        seed=settings.seed, workers=settings.workers or cores(), iterations=settings.iterations
    )
    budgeted = settings.time_limit_s is not None or settings.iterations is not None
    return replace(options, patience=PATIENCE_WITH_A_BUDGET) if budgeted else options
