"""Roster, streets and settings in; a verified plan out."""

from collections.abc import Callable
from threading import Event

from ssrp_core.memo import Memo
from ssrp_core.model import Plan, Roster
from ssrp_core.settings import DEFAULT_TIME_LIMIT_S, Settings
from ssrp_core.solver.clock import Clock
from ssrp_core.solver.paper import PaperOptions, PaperResult, solve_paper
from ssrp_core.solver.warm_up import warm_up
from ssrp_core.streets.hierarchy import Hierarchy
from ssrp_core.streets.network import Streets
from ssrp_core.streets.school_map import SchoolMap, map_inputs
from ssrp_core.translate.evidence import gather_evidence
from ssrp_core.translate.to_plan import build_plan
from ssrp_core.translate.to_problem import pose
from ssrp_core.verify import verify


def plan_school(
    roster: Roster, streets: Streets, settings: Settings | None = None, *, school: str | None = None
) -> Plan:
    """Plan one school of a roster. `school` may be left out if the roster has only one."""
    return Planner().plan(roster, streets, settings or Settings(), school=school)


def warm_up_planner() -> None:
    """Compile or load the kernels that a first plan needs."""
    warm_up()
    Hierarchy.warm_up()


class Planner:
    """Makes one plan after another, redoing only the steps whose inputs have changed."""

    def __init__(self) -> None:
        self._memo = Memo()

    def plan(
        self,
        roster: Roster,
        streets: Streets,
        settings: Settings,
        *,
        school: str | None = None,
        cancel: Event | None = None,
        progress: Callable[[str], None] | None = None,
        on_draft: Callable[[Plan], None] | None = None,
    ) -> Plan:
        """`on_draft` gets verified plans while the work goes on. Setting `cancel` ends it."""
        target = roster.school(school)
        students = roster.students_of(target)
        clock = Clock(cancel=cancel or Event(), progress=progress)
        clock.say("Starting the solver (the first start ever compiles it, in about a minute)")
        warm_up_planner()

        limit_s = DEFAULT_TIME_LIMIT_S if settings.time_limit_s is None else settings.time_limit_s
        clock = clock.limited_to(limit_s)
        with clock.step("streets", "Placing homes on the streets"):
            roads = self._memo.get(
                "map",
                (streets, target, students, map_inputs(settings)),
                lambda: SchoolMap(streets, target, students, settings),
            )
            posed = pose(roads, students, settings, self._memo)

        def checked(paper: PaperResult) -> Plan:
            solution = paper.solution
            evidence = gather_evidence(roads, posed.problem, paper, solution, clock.step_seconds)
            plan = build_plan(roads, target, students, settings, posed, solution, evidence)
            verify(plan, students, roads)
            return plan

        options = PaperOptions(
            beta=settings.beta,
            gamma=settings.gamma,
            max_stop_students=settings.max_stop_students,
            trip_budget=settings.trip_budget,
        )
        draft = None if on_draft is None else lambda paper: on_draft(checked(paper))
        return checked(solve_paper(posed.problem, options, clock, memo=self._memo, on_draft=draft))
