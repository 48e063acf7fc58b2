"""The work behind the plan on screen: which kind of solve a visitor's question needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING

from ssrp_core import Plan, Roster, Settings
from ssrp_core.streets.network import Streets
from ssrp_core.studies.explorer import Explorer
from ssrp_ui.jobs import Job

if TYPE_CHECKING:  # the solver is slow to import, and the first plan needs none of it
    from ssrp_core.planning.planner import Planner
    from ssrp_core.planning.pose import Held

Show = Callable[[Plan], None]
_DRAWING_S = 0.5  # for the browser to draw a first plan, with both cores
_IDLE_S = 2.0


@dataclass(eq=False)
class Solver:
    """For one roster on its streets. Its jobs take turns, since they share what was worked out."""

    roster: Roster
    streets: Streets
    _explorers: dict[str, Explorer] = field(default_factory=dict)
    _kept_close: dict[Settings, tuple[Plan, Plan]] = field(default_factory=dict)
    _turn: Lock = field(default_factory=Lock)
    _ahead: tuple[object, Job[None]] | None = None

    @cached_property
    def _planner(self) -> "Planner":
        from ssrp_core.planning.planner import Planner

        return Planner()

    def explorer(self, school: str) -> Explorer:
        made = Explorer(self.roster, self.streets, school, lambda: self._planner)
        return self._explorers.setdefault(school, made)

    def explore(self, explorer: Explorer, settings: Settings, *, again: bool = False) -> Job[Plan]:
        """The answer that is kept, or with `again` a search from the best plan seen."""
        if not again and (plan := explorer.ready(settings)):
            explorer.show(settings, plan)
            return Job.finished(plan)

        def solve(job: Job[Plan], show: Show) -> Plan:
            def seen(plan: Plan) -> None:
                explorer.show(settings, plan)
                show(plan)

            explorer.show(settings, plan := explorer.solve(settings, job.cancel, job.say, seen))
            return plan

        return self._job(solve)

    def plan(
        self,
        explorer: Explorer,
        question: Settings,
        settings: Settings,
        start: Plan | None,
        held: "Held | None",
    ) -> Job[Plan]:
        """Under locks, or going on from `start`, which stays on screen meanwhile.

        An afternoon follows the morning that the explorer has for `question`.
        """

        def solve(job: Job[Plan], show: Show) -> Plan:
            if start is not None:
                job.publish(start)
            return self._planner.plan(
                self.roster,
                self.streets,
                settings,
                school=explorer.school,
                start=start,
                held=held,
                morning=explorer.morning_for(question, job.cancel, job.say),
                cancel=job.cancel,
                progress=job.say,
                on_draft=show,
            )

        return self._job(solve)

    def keep_close(self, old: Plan, settings: Settings) -> Job[Plan]:
        if (kept := self._kept_close.get(settings)) and kept[0] is old:
            return Job.finished(kept[1])

        def solve(job: Job[Plan], show: Show) -> Plan:
            from ssrp_core.studies.keep_close import Keeper

            keeper = Keeper(old, self.roster, self.streets, settings, job.cancel, job.say)
            show(plan := keeper.plan(settings.change_cost))
            self._kept_close[settings] = old, (plan := keeper.beside_fresh(plan))
            return plan

        return self._job(solve)

    def look_ahead(
        self,
        explorer: Explorer,
        now: Plan,
        positions: Sequence[Settings],
        is_open: Callable[[], bool],
    ) -> None:
        """Once the planner is idle, solve the positions next to this one, while the tab is open."""
        if self._ahead and self._ahead[0] == (explorer, positions):
            return

        def work(job: Job[None]) -> None:
            job.give_way(_IDLE_S)
            if job.cancel.is_set() or not is_open():
                return
            from ssrp_core.planning.planner import warm_up_planner
            from ssrp_core.routing.warm_up import compile_search_apart, warm_up_search

            compile_search_apart()
            warm_up_planner()
            warm_up_search()
            with self._turn:  # the first slider of all need not wait for the streets to be read
                if not job.cancel.is_set():
                    self._planner.restate(now, self.roster, self.streets, now)
            for settings in positions:
                with self._turn:
                    if settings not in explorer.settled and is_open():
                        explorer.solve(settings, job.cancel)

        self.rest()
        self._ahead = (explorer, positions), Job(work)

    def rest(self) -> None:
        """Stop looking ahead, since there is other work for the cores."""
        if self._ahead is not None:
            self._ahead[1].cancel.set()
            self._ahead = None

    def _job(self, solve: Callable[[Job[Plan], Show], Plan]) -> Job[Plan]:
        def work(job: Job[Plan]) -> None:
            def show(draft: Plan) -> None:
                first = job.result is None
                job.publish(draft)
                if first:
                    job.give_way(_DRAWING_S)

            job.publish(solve(job, show))

        self.rest()
        return Job(work, self._turn)
