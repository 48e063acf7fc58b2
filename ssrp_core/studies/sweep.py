"""Solve one school at many settings."""

import re
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from itertools import product
from threading import Event, local
from typing import Any

from ssrp_core.base.jit import cores
from ssrp_core.base.units import MILE_M, UNITS, Units
from ssrp_core.errors import SettingsError
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.planner import Planner, warm_up_planner
from ssrp_core.settings.service import SET_BY_BUS_TYPES
from ssrp_core.settings.vehicles import TAXI
from ssrp_core.settings.whole import SPECS, Settings, field_values
from ssrp_core.streets.network import Streets

POINT_TIME_LIMIT_S = 4.0
MOST_POINTS = 1000
Axes = Mapping[str, Sequence[Any]]  # by a field of Settings, its values


@dataclass(frozen=True)
class Point:
    """`values` has one entry for each axis. A carried plan was found at another point."""

    values: tuple[Any, ...]
    plan: Plan
    seconds: float
    carried: bool = False


def sweep(
    roster: Roster,
    streets: Streets,
    settings: Settings,
    axes: Axes,
    *,
    school: str | None = None,
    cancel: Event | None = None,
) -> Iterator[list[Point]]:
    """Yields the points solved so far, in the order of the axes, each time there is one more."""
    grid = list(dict.fromkeys(product(*axes.values())))
    if not 1 <= len(axes) <= 2 or not 1 <= len(grid) <= MOST_POINTS:
        raise SettingsError(
            f"A sweep varies one or two settings over 1 to {MOST_POINTS:,} points. Change the "
            "values."
        )
    if settings.bus_types and (idle := [name for name in axes if name in SET_BY_BUS_TYPES]):
        raise SettingsError(
            f"The bus types replace “{SPECS[idle[0]].label}”, so varying it changes nothing. "
            "Remove the types, or vary another setting."
        )
    base = on_one_core(settings, POINT_TIME_LIMIT_S)
    wanted = {values: replace(base, **dict(zip(axes, values, strict=True))) for values in grid}
    planners, carrier, halt = local(), Planner(), Event()
    warm_up_planner()

    def solve(values: tuple[Any, ...]) -> Point:
        planner: Planner = vars(planners).setdefault("planner", Planner())
        began = time.monotonic()
        plan = planner.plan(roster, streets, wanted[values], school=school, cancel=cancel or halt)
        return Point(values, plan, time.monotonic() - began)

    def carry(plan: Plan, to: Point) -> Point:
        if to.plan.settings.method == "best" and _might_beat(plan, to.plan):
            moved = carrier.restate(plan, roster, streets, to.plan)
            if moved is not None and _rank(moved, moved.settings) < _rank(to.plan, moved.settings):
                return replace(to, plan=moved, carried=True)
        return to

    points: dict[tuple[Any, ...], Point] = {}
    found: list[Plan] = []
    threads = ThreadPoolExecutor(settings.workers or cores())
    try:
        for future in as_completed([threads.submit(solve, values) for values in grid]):
            new = future.result()
            points = {values: carry(new.plan, point) for values, point in points.items()}
            found.append(new.plan)
            for plan in sorted(found[:-1], key=lambda plan: _rank(plan, new.plan.settings)):
                new = carry(plan, new)
            points[new.values] = new
            yield [points[values] for values in grid if values in points]
    finally:
        halt.set()
        threads.shutdown(cancel_futures=True)


def read_axes(typed: Sequence[tuple[str, str]], units: Units = UNITS["mi"]) -> Axes:
    """From pairs such as ("max-walk", "0.25,0.5")."""
    axes = {}
    for key, text in typed:
        (name,) = field_values({key: None})
        spec = SPECS[name]
        scale, values = 1 if key == name else spec.scale(units), []
        if name in axes or name in ("preset", "workers"):
            raise SettingsError(
                f"{key} cannot be varied{' twice' * (name in axes)}. Choose another setting."
            )
        for word in re.split(r"[,;\s]+", text.strip()):
            try:
                value: Any = word if spec.kind == "text" else float(word)
            except ValueError:
                value = word
            unset = word == "none" and getattr(Settings(), name) is None
            values.append(None if unset else spec.checked(value, key, scale))
        axes[name] = values
    return axes


def on_one_core(settings: Settings, default_limit_s: float) -> Settings:
    """For one of many plans that are solved side by side."""
    limit_s = settings.time_limit_s if settings.budgeted else default_limit_s
    return replace(settings, workers=1, time_limit_s=limit_s)


def _might_beat(plan: Plan, other: Plan) -> bool:
    """From the plan's own figures, to save measuring those that cannot be carried."""
    settings = other.settings
    return (
        _rank(plan, settings) < _rank(other, settings)
        and all(route.load <= settings.most_seats for route in plan.routes)
        and not any(  # a walk that is over the old limit too stands in for a door pickup
            s.walk_limit_m(settings) + 1e-3 < s.walk_m <= s.walk_limit_m(plan.settings)
            for s in plan.by_mode("bus")
        )
    )


def _rank(plan: Plan, settings: Settings) -> tuple[int, float]:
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
