"""Solve one school at many settings."""

import re
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import product
from threading import Event, local
from typing import Any

from ssrp_core.base.jit import cores
from ssrp_core.base.units import UNITS, Units
from ssrp_core.errors import SettingsError
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.planner import Planner, warm_up_planner
from ssrp_core.settings.service import SET_BY_BUS_TYPES
from ssrp_core.settings.whole import SPECS, Settings, field_values
from ssrp_core.streets.network import Streets
from ssrp_core.studies.carrying import carried, rank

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
    base = replace(settings, workers=1)  # the points are solved side by side
    wanted = {values: replace(base, **dict(zip(axes, values, strict=True))) for values in grid}
    planners, carrier, halt = local(), Planner(), Event()
    warm_up_planner()

    def solve(values: tuple[Any, ...]) -> Point:
        planner: Planner = vars(planners).setdefault("planner", Planner())
        began = time.monotonic()
        plan = planner.plan(roster, streets, wanted[values], school=school, cancel=cancel or halt)
        return Point(values, plan, time.monotonic() - began)

    def carry(plan: Plan, to: Point) -> Point:
        moved = carried(carrier, plan, to.plan, roster, streets)
        return to if moved is None else replace(to, plan=moved, carried=True)

    points: dict[tuple[Any, ...], Point] = {}
    found: list[Plan] = []
    threads = ThreadPoolExecutor(settings.workers or cores())
    try:
        # In the order of the axes, so that which plan is carried does not depend on timing.
        for future in [threads.submit(solve, values) for values in grid]:
            new = future.result()
            points = {values: carry(new.plan, point) for values, point in points.items()}
            found.append(new.plan)
            for plan in sorted(found[:-1], key=lambda plan: rank(plan, new.plan.settings)):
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
