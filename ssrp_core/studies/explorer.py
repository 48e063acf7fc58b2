"""One school's plans at many settings, each begun from those before it, and each kept."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from threading import Event
from typing import TYPE_CHECKING

from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.studies.carrying import carried, may_fit, rank

if TYPE_CHECKING:
    from ssrp_core.planning.planner import Planner

_MOST_KEPT, _CENT = 80, 0.005
_OF_THE_PAPER = {"beta", "gamma", "max_stop_students", "trip_budget"}
_LIMITS = {"max_walk_m", "max_ride_s", "capacity"}
_PRICES = {"alternate_cost_per_mile", "bus_cost", "cost_per_mile"}


@dataclass(eq=False)
class Explorer:
    """Its settings must differ only where that needs a new plan: not in how one is shown."""

    roster: Roster
    streets: Streets
    school: str
    planner: Callable[[], "Planner"]  # slow to import, and not needed for an answer that is kept
    settled: dict[Settings, Plan] = field(default_factory=dict)
    seen: dict[Settings, Plan] = field(default_factory=dict)  # on screen, the latest last
    _weighed: dict[Settings, Plan | None] = field(default_factory=dict)  # the rival, when solved

    def show(self, settings: Settings, plan: Plan) -> None:
        """Note that the planner has seen this plan, settled or not."""
        kept = {key: old for key, old in self.seen.items() if key != settings}
        self.seen = dict([*kept.items(), (settings, plan)][-_MOST_KEPT:])

    def settle(self, settings: Settings, plan: Plan) -> None:
        """This is the answer from now on. An afternoon that followed another morning is void."""
        later = replace(settings, direction="afternoon")
        if settings != later and later.follows_morning and self.settled.get(settings) is not plan:
            self.settled = {key: old for key, old in self.settled.items() if key != later}
        self.settled = dict([*self.settled.items(), (settings, plan)][-_MOST_KEPT:])

    def ready(self, settings: Settings) -> Plan | None:
        """The answer, unless it was found in advance and a plan seen since may beat it."""
        plan = self.settled.get(settings)
        return plan if plan and (settings in self.seen or not self.cheaper(plan)) else None

    def cheaper(self, plan: Plan) -> Plan | None:
        """The best plan seen elsewhere that seems to fit this one's settings and to beat it."""
        best, settings = self._best_for(plan.settings), plan.settings
        if best is None or best is self._weighed.get(settings) or settings.method != "best":
            return None
        left, cost = rank(best, settings)
        return best if (left, cost + _CENT) < rank(plan, settings) else None

    def morning_for(
        self, settings: Settings, cancel: Event, progress: Callable[[str], None] | None = None
    ) -> Plan | None:
        """The answer whose stops this afternoon keeps, solved if need be; None if it keeps none."""
        if not settings.follows_morning:
            return None
        early = replace(settings, direction="morning")
        self.show(early, plan := self.ready(early) or self.solve(early, cancel, progress))
        return plan

    def solve(
        self,
        settings: Settings,
        cancel: Event,
        progress: Callable[[str], None] | None = None,
        on_draft: Callable[[Plan], None] | None = None,
    ) -> Plan:
        """Neither it nor a draft is dearer than a plan that was seen and that fits."""
        morning = self.morning_for(settings, cancel, progress)
        fitting = self._best_for(settings)
        start = self._nearest(settings)
        if fitting and (not start or len(fitting.routes) <= len(start.routes)):
            start = fitting
        known = start is fitting and any(
            plan is start and _asks_no_less(settings, old) for old, plan in self.settled.items()
        )
        floor: list[Plan | None] = []

        def no_dearer(plan: Plan) -> Plan:
            if fitting and not floor and rank(fitting, settings) < rank(plan, settings):
                floor.append(carried(self.planner(), fitting, plan, self.roster, self.streets))
            if floor and floor[0] and rank(floor[0], settings) < rank(plan, settings):
                return floor[0].with_evidence(replace(plan.evidence, bus_bound=None))
            return plan

        plan = self.planner().plan(
            self.roster,
            self.streets,
            settings,
            school=self.school,
            start=start,
            search=not known,
            morning=morning,
            cancel=cancel,
            progress=progress,
            on_draft=on_draft and (lambda draft: on_draft(no_dearer(draft))),
        )
        self.settle(settings, plan := no_dearer(plan))
        self._weighed[settings] = fitting
        return plan

    def _best_for(self, settings: Settings) -> Plan | None:
        """Of plans with the same streets and rules, judged by their own figures."""
        fitting = (
            plan
            for plan in reversed(self.seen.values())
            if plan.longest_ride_s <= settings.max_ride_s
            and _differences(plan.settings, settings) <= _LIMITS | _PRICES | _OF_THE_PAPER
            and may_fit(plan, settings)
        )
        return min(fitting, key=lambda plan: rank(plan, settings), default=None)

    def _nearest(self, settings: Settings) -> Plan | None:
        plans = (p for p in reversed(self.seen.values()) if p.direction == settings.direction)
        return min(plans, key=lambda plan: _distance(plan.settings, settings), default=None)


def _differences(one: Settings, other: Settings) -> set[str]:
    return {f.name for f in fields(Settings) if getattr(one, f.name) != getattr(other, f.name)}


def _distance(one: Settings, other: Settings) -> float:
    """Each setting that differs counts for 1, or for its share of the larger value."""
    total = 0.0
    for name in _differences(one, other) - _OF_THE_PAPER:
        a, b = getattr(one, name), getattr(other, name)
        total += abs(a - b) / max(a, b) if name in _LIMITS | _PRICES and None not in (a, b) else 1
    return total


def _asks_no_less(settings: Settings, old: Settings) -> bool:
    """If so, the old answer is the answer as long as it fits and costs what it did."""
    differing = _differences(settings, old) - _OF_THE_PAPER
    return differing <= _LIMITS and all(
        getattr(settings, name) < getattr(old, name) for name in differing
    )
