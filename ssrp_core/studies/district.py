"""Plan every school of a roster, each with its own buses."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from threading import Event

from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.planner import plan_school, warm_up_planner
from ssrp_core.routing.warm_up import warm_up_search
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.studies.workers import Failure, on_cluster, on_processes

OWN_BUSES = "Each school has its own buses here. `ssrp fleet` shares them, and so needs fewer."


@dataclass(frozen=True)
class SchoolResult:
    """A plan, or why there is none. `digest` stands for all that the plan was made from."""

    school: str
    students: int
    digest: str
    plan: Plan | None
    error: str | None = None
    reused: bool = False


def plan_district(
    roster: Roster,
    streets: Streets,
    settings: Settings,
    *,
    earlier: Callable[[str, str], Plan | None] = lambda _school, _digest: None,
    scheduler: str | None = None,
    cancel: Event | None = None,
) -> Iterator[SchoolResult]:
    """Yields each school as it is done. `earlier` may supply a plan with the same digest."""
    each = replace(settings, workers=1)  # the schools are solved side by side
    tasks, waiting = [], {}
    for school in roster.schools:
        own = roster.of_school(school)
        # A row's number changes whenever another school gains a student above it.
        students = [replace(student, row=None) for student in own.students]
        digest = hashlib.sha256(repr((school, students, each, streets.digest)).encode()).hexdigest()
        result = SchoolResult(school.name, len(students), digest, earlier(school.name, digest))
        if result.plan is not None:
            yield replace(result, reused=True)
        else:
            tasks.append((own, each))
            waiting[school.name] = result
    tasks.sort(key=lambda task: -len(task[0].students))
    if not tasks:
        return
    cancel = cancel or Event()
    if not scheduler:
        warm_up_planner()
        if settings.method == "best":
            warm_up_search()
    with (
        on_cluster(streets, scheduler, cancel)
        if scheduler
        else on_processes(streets, settings.workers, cancel) as crew
    ):
        for index, outcome in crew.each(_plan_alone, tasks):
            result = waiting[tasks[index][0].schools[0].name]
            if isinstance(outcome, Failure):
                yield replace(result, error=outcome.message)
            else:
                yield replace(result, plan=outcome)


def _plan_alone(task: tuple[Roster, Settings], streets: Streets) -> Plan:
    return plan_school(task[0], streets, task[1])
