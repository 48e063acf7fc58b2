"""Roster, streets and settings in; a checked plan out."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

import numpy as np

from ssrp_core.base.memo import Memo
from ssrp_core.check.judge import Judge
from ssrp_core.errors import InputError, SsrpError
from ssrp_core.model.assignment import Assignment
from ssrp_core.model.evidence import Evidence
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.bus_supply import types_on_hand
from ssrp_core.planning.effort import paper_options, search_options, solving_s
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import checked_plan
from ssrp_core.planning.pose import Held, Posed, pose
from ssrp_core.planning.record import gather_evidence, with_bound
from ssrp_core.planning.same_stops import SameStops, require_morning
from ssrp_core.planning.tours import numbered, tours_of
from ssrp_core.routing.buses import UNLIMITED
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.problem import Solution, riders_of
from ssrp_core.routing.search.refine import is_searched_whole
from ssrp_core.routing.solve import Result, solve
from ssrp_core.routing.warm_up import compile_search_apart, warm_up_paper, warm_up_search
from ssrp_core.settings.service import Solving
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.hierarchy import Hierarchy
from ssrp_core.streets.network import Streets

_FLEET_SHARE = 0.3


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
        search: bool = True,
        held: Held | None = None,
        morning: Plan | None = None,
        cancel: Event | None = None,
        progress: Callable[[str], None] | None = None,
        on_draft: Callable[[Plan], None] | None = None,
    ) -> Plan:
        """`on_draft` gets checked plans while the work goes on. Setting `cancel` ends it.

        The time that `on_draft` takes is not counted as solving. The search begins from `start`, a
        plan of the same school that is mended to fit. Without `search`, one that fits is kept.
        An afternoon that keeps the morning's stops takes them from `morning`, or else plans one
        first, in half of any time limit.
        """
        clock = Clock(cancel=cancel or Event(), progress=progress)
        own = roster.of_school(roster.school(school))
        own.require_usable()
        if settings.method == "best":
            compile_search_apart()
        clock.pause_for(warm_up_planner, "Starting the solver (the first time compiles it)")
        morning = morning if settings.follows_morning else None
        timed = _halved(settings) if settings.follows_morning and not morning else settings
        clock = clock.limited_to(solving_s(timed, len(own.students)))
        if settings.method != "best" or (start and start.direction != settings.direction):
            start = None
        with clock.step("streets", "Placing homes on the streets"):
            ground = Ground.of(own, streets, settings, held.places if held else (), self._memo)
            ground.require_homes()
            if settings.follows_morning:
                with clock.paused():
                    morning = morning or self._morning(own, streets, timed, clock)
                require_morning(morning, own.schools[0])
            same = SameStops(ground, morning)
            in_use = [call.at for call in Assignment.of(start).calls] if start else []
            posed = pose(ground, held, self._memo, favoured=in_use, same=same)
        problem, needed = posed.problem, Counter[str]()
        options = search_options(settings, problem) if settings.method == "best" else None
        begun, whole = _solution_of(posed, start) if start else (None, False)
        if options and whole and not search:
            options = replace(options, iterations=0)
        mend = bool(start and (search or not whole) and is_searched_whole(problem, begun or ()))
        begun = begun if whole or mend else None
        if settings.max_buses is not None or any(kind.count is not None for kind in settings.fleet):
            unlimited, needed = _with_any_fleet(posed, clock)
            if begun is None and problem.allows(unlimited):
                begun = unlimited
        shown = _Shown(posed, needed, same, self._judge)
        if start and begun is not None and whole and not search and _same_limits(start, settings):
            shown.last = begun, replace(start, settings=settings)

        def evidence_of(result: Result) -> Evidence:
            evidence = gather_evidence(posed, result, clock.step_seconds)
            return evidence if held is None else replace(evidence, status="edited", search=None)

        def draft(early: Result) -> None:
            clock.expired()
            plan = shown.plan(early.solution, evidence_of(early))
            with clock.paused():
                if on_draft is not None:
                    on_draft(plan)

        result = solve(
            problem,
            paper_options(settings),
            options,
            clock,
            start=begun,
            mend=mend,
            memo=self._memo,
            on_draft=on_draft and draft,
        )
        hurried = timed is not settings and morning is not None and morning.evidence.cut_short
        evidence = replace(evidence_of(result), cut_short=clock.ran_out or hurried)
        if held is None:
            bounded = with_bound(evidence, problem, result.solution)
            # Only a bound by places on the bus holds for other stops than the morning's.
            general = not settings.follows_morning or bounded.bound_by in ("seats", "wheelchairs")
            evidence = bounded if general else evidence
        return shown.plan(result.solution, evidence)

    def _morning(self, own: Roster, streets: Streets, settings: Settings, clock: Clock) -> Plan:
        def say(message: str) -> None:
            clock.say(f"The morning first. {message}")

        early = replace(settings, direction="morning")
        try:
            return self.plan(own, streets, early, cancel=clock.cancel, progress=say)
        except InputError as error:
            raise InputError(
                f"The afternoon keeps the morning's stops, and the morning cannot be planned. "
                f"{error} Or set the afternoon stops to any (--afternoon-stops any)."
            ) from error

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


@dataclass
class _Shown:
    """Measures and checks a solution once, however often what is known about it grows."""

    posed: Posed
    needed: Counter[str]
    same: SameStops
    judge: Judge
    last: tuple[Solution, Plan] | None = None

    def plan(self, solution: Solution, evidence: Evidence) -> Plan:
        if self.last is None or self.last[0] != solution:
            posed = self.posed
            notes = *_fleet_short(posed, solution, self.needed), *posed.ground.own.findings
            made = numbered(posed, solution)
            notes += tuple(self.same.notes(made))
            self.last = solution, checked_plan(made, posed.ground, evidence, notes, self.judge)
        return self.last[1].with_evidence(evidence)


def _halved(settings: Settings) -> Settings:
    return replace(settings, time_limit_s=settings.time_limit_s and settings.time_limit_s / 2)


def _same_limits(plan: Plan, settings: Settings) -> bool:
    """If so, the plan needs no measuring again: only how it is solved differs."""
    return replace(plan.settings, **vars(settings.only(Solving))) == settings


def _solution_of(posed: Posed, plan: Plan) -> tuple[Solution, bool]:
    """What can be kept of a plan's tours, and whether that is all of them, within the limits."""
    tours, problem = tours_of(posed, Assignment.of(plan).runs.values()), posed.problem
    whole = sum(problem.load(riders_of(tour)) for tour in tours) == len(plan.by_mode("bus"))
    kept = tuple(filter(None, tours))
    return kept, whole and problem.allows(kept)


def _with_any_fleet(posed: Posed, clock: Clock) -> tuple[Solution, Counter[str]]:
    """Spend a little of the time on a plan with no limit on buses, to say which it takes."""
    problem, settings = posed.problem, posed.ground.settings
    plenty = problem.fleet and problem.fleet._replace(
        available=np.full_like(problem.fleet.available, UNLIMITED)
    )
    problem = replace(problem, max_buses=None, fleet=plenty)
    search = None
    if settings.method == "best":
        search = replace(search_options(settings, problem), patience=1)
        clock.pause_for(warm_up_search, "Starting the search")
    clock = replace(clock.share(_FLEET_SHARE), step_seconds={})
    solution = solve(problem, paper_options(settings), search, clock).solution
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
