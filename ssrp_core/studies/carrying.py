"""Use a plan that was found under some settings under others, where it fits and is cheaper."""

from typing import TYPE_CHECKING

from ssrp_core.base.units import MILE_M
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.settings.vehicles import TAXI
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

if TYPE_CHECKING:
    from ssrp_core.planning.planner import Planner


def carried(
    planner: "Planner", plan: Plan, to: Plan, roster: Roster, streets: Streets
) -> Plan | None:
    """`plan` under the settings of `to`, measured and checked; None unless it beats `to`."""
    settings = to.settings
    if settings.method != "best" or not may_fit(plan, settings):
        return None
    if rank(plan, settings) >= rank(to, settings):
        return None
    moved = planner.restate(plan, roster, streets, to)
    return moved if moved and rank(moved, settings) < rank(to, settings) else None


def may_fit(plan: Plan, settings: Settings) -> bool:
    """From the plan's own figures, to save measuring those that cannot be carried."""
    if plan.direction != settings.direction or settings.follows_morning:
        return False  # each morning has stops of its own, which its afternoon must keep
    # A walk that is over the old limit too stands in for a door pickup.
    return all(route.load <= settings.most_seats for route in plan.routes) and not any(
        s.walk_limit_m(settings) + 1e-3 < s.walk_m <= s.walk_limit_m(plan.settings) + 1e-3
        for s in plan.by_mode("bus")
    )


def rank(plan: Plan, settings: Settings) -> tuple[int, float]:
    """The students that a plan would leave unserved at these prices, then its cost."""
    rate, old_rate = settings.alternate_cost_per_mile, plan.settings.alternate_cost_per_mile
    by_taxi = sum(student.alternate == TAXI for student in plan.students)
    left = len(plan.by_mode("unserved")) + (by_taxi if rate is None else 0)
    cost = plan.cost.buses if settings.bus_types else settings.bus_cost * len(plan.routes)
    cost += settings.cost_per_mile * plan.distance_m / MILE_M
    cost += settings.walk_cost_per_mile * sum(s.walk_m for s in plan.students) / MILE_M
    # With other modes beside the taxi this is an estimate, until the plan is measured again.
    cost += plan.cost.alternate * ((rate or 0) / (old_rate or 1) if by_taxi else 1)
    return left, round(cost, 6)
