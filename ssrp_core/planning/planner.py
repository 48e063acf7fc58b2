"""Roster, streets and settings in; a checked plan out."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

import numpy as np

from ssrp_core.base.jit import cores
from ssrp_core.base.memo import Memo
from ssrp_core.check.judge import Judge
from ssrp_core.errors import SsrpError
from ssrp_core.model.assignment import Assignment
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.bus_supply import types_on_hand
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import checked_plan
from ssrp_core.planning.pose import Held, Posed, pose
from ssrp_core.planning.record import gather_evidence
from ssrp_core.planning.tours import numbered, tours_of
from ssrp_core.routing.buses import UNLIMITED
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions
from ssrp_core.routing.problem import Solution, riders_of
from ssrp_core.routing.search.effort import PATIENCE_WITH_A_BUDGET, SearchOptions
from ssrp_core.routing.solve import Result, solve
from ssrp_core.routing.warm_up import warm_up_paper, warm_up_search
from ssrp_core.settings.service import DEFAULT_TIME_LIMIT_S, Solving
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.hierarchy import Hierarchy
from ssrp_core.streets.network import Streets

_FLEET_SHARE = 0.3
# Kept back from the limit, to measure and check the plan. Turns make the graph larger.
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


@dataclass
class Planner:
    """Makes one plan after another, redoing only the steps whose inputs have changed."""

    _memo: Memo = field(default_factory=Memo)
    _judge: Judge = field(default_factory=Judge)

    def plan(
        self,
        roster: Roster,
        streets: Streets,
        settings: Settings,
        *,
        school: str | None = None,
        start: Plan | None = None,
        held: Held | None = None,
        cancel: Event | None = None,
        progress: Callable[[str], None] | None = None,
        on_draft: Callable[[Plan], None] | None = None,
    ) -> Plan:
        """`on_draft` gets checked plans while the work goes on. Setting `cancel` ends it.

        The time that `on_draft` takes is not counted as solving.
        The search begins from `start`, a plan of the same school, if that is valid and cheaper.
        """
        clock = Clock(cancel=cancel or Event(), progress=progress)
        clock.say("Starting the solver (the first time compiles it)")
        warm_up_planner()
        own = roster.of_school(roster.school(school))
        own.require_usable()
        if settings.iterations is not None:  # the plan then depends on the number of workers
            settings = replace(settings, workers=settings.workers or cores())
        clock = clock.limited_to(_solving_s(settings, len(own.students)))
        with clock.step("streets", "Placing homes on the streets"):
            ground = Ground.of(own, streets, settings, held.places if held else (), self._memo)
            ground.require_homes()
            posed = pose(ground, held, self._memo)
        begun, needed = _solution_of(posed, start) if start else None, Counter[str]()
        if settings.max_buses is not None or any(kind.count is not None for kind in settings.fleet):
            unlimited, needed = _with_any_fleet(posed, clock)
            if begun is None and posed.problem.allows(unlimited):
                begun = unlimited

        def checked(result: Result) -> Plan:
            evidence = gather_evidence(posed, result, clock.step_seconds)
            if held is not None:
                evidence = replace(evidence, status="edited", search=None)
            notes = *_fleet_short(posed, result.solution, needed), *ground.own.findings
            return checked_plan(
                numbered(posed, result.solution), ground, evidence, notes, self._judge
            )

        def draft(early: Result) -> None:
            plan = checked(early)
            with clock.paused():
                if on_draft is not None:
                    on_draft(plan)

        options = _paper_options(settings), _search_options(settings), clock
        drafts = None if on_draft is None else draft
        return checked(
            solve(posed.problem, *options, start=begun, memo=self._memo, on_draft=drafts)
        )

    def restate(self, plan: Plan, roster: Roster, streets: Streets, like: Plan) -> Plan | None:
        """A plan's runs under the settings of `like`, or None if they then break a limit."""
        own = roster.of_school(roster.school(plan.school.name))
        ground = Ground.of(own, streets, like.settings, memo=self._memo)
        why = {key: replace(off, mode=None) for key, off in Assignment.of(like).off_bus.items()}
        runs = Assignment({}, why).with_runs(Assignment.of(plan).runs)
        try:
            return checked_plan(runs, ground, like.evidence, ground.own.findings, self._judge)
        except SsrpError:
            return None


def _solving_s(settings: Settings, students: int) -> float:
    limit_s = settings.time_limit_s
    if limit_s is None:
        limit_s = DEFAULT_TIME_LIMIT_S if settings.iterations is None else math.inf
    return max(0.5 * limit_s, limit_s - 0.2 - _FINISHING_S_PER_STUDENT[settings.preset] * students)


def _solution_of(posed: Posed, plan: Plan) -> Solution | None:
    """A plan's tours, or None if they break a limit of this problem."""
    tours = tuple(tours_of(posed, Assignment.of(plan).runs.values()))
    whole = sum(posed.problem.load(riders_of(tour)) for tour in tours) == len(plan.by_mode("bus"))
    return tours if whole and all(tours) and posed.problem.allows(tours) else None


def _with_any_fleet(posed: Posed, clock: Clock) -> tuple[Solution, Counter[str]]:
    """Spend a little of the time on a plan with no limit on buses, to say which it takes."""
    problem, settings = posed.problem, posed.ground.settings
    plenty = problem.fleet and problem.fleet._replace(
        available=np.full_like(problem.fleet.available, UNLIMITED)
    )
    problem = replace(problem, max_buses=None, fleet=plenty)
    if (search := _search_options(settings)) is not None:
        search = replace(search, patience=1)
        clock.pause_for(warm_up_search, "Starting the search")
    clock = replace(clock.share(_FLEET_SHARE), step_seconds={})
    solution = solve(problem, _paper_options(settings), search, clock).solution
    return solution, _types(replace(posed, problem=problem), solution)


def _types(posed: Posed, solution: Solution) -> Counter[str]:
    kinds, problem = types_on_hand(posed.buses), posed.problem
    return Counter(kinds[kind].name for kind in problem.buses.types_for(*problem.needs(solution)))


def _fleet_short(posed: Posed, solution: Solution, needed: Counter[str]) -> list[Finding]:
    problem, modes = posed.problem, posed.ground.settings
    left = sum(
        student.id not in posed.no_bus and not student.alternate_modes(modes)
        for rider in np.flatnonzero(problem.left_off(solution))
        for student in posed.households[rider]
    )
    if not left or not needed - _types(posed, solution):
        return []
    buses, held = needed.total() + len(posed.held.settled.runs), posed.held.settled.runs
    types = dict(needed) if modes.bus_types and not held else None
    return [finding("fleet_short", left=left, buses=buses, types=types)]


def _paper_options(solving: Solving) -> PaperOptions:
    return PaperOptions(
        beta=solving.beta,
        gamma=solving.gamma,
        max_stop_students=solving.max_stop_students,
        trip_budget=solving.trip_budget,
    )


def _search_options(solving: Solving) -> SearchOptions | None:
    if solving.method == "paper":
        return None
    workers = solving.workers or cores()
    options = SearchOptions(seed=solving.seed, workers=workers, iterations=solving.iterations)
    return replace(options, patience=PATIENCE_WITH_A_BUDGET) if solving.budgeted else options
