"""Time to the first plan, and peak memory, as one school grows. Homes are drawn from Boston's."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import boston, data_parser, print_table, with_peak_mb

from ssrp_core import Roster, Settings
from ssrp_core.planning.planner import Planner, warm_up_planner
from ssrp_core.routing.warm_up import warm_up_search

SCHOOL = "Curley K-8"


def run(data: Path, size: int, preset: str) -> list[str]:
    roster, streets = boston(data)
    drawn = np.random.default_rng(0).choice(len(roster.students), size, replace=False)
    students = tuple(replace(roster.students[i], school=SCHOOL) for i in drawn)
    warm_up_planner()
    warm_up_search()
    began, drafts = time.perf_counter(), []
    plan = Planner().plan(
        Roster(students, (roster.school(SCHOOL),)),
        streets,
        Settings(preset=preset, time_limit_s=10 if size < 2000 else 40),
        on_draft=lambda _: drafts.append(time.perf_counter() - began),
    )
    start = plan.evidence.search
    assert start is not None
    return [
        preset,
        f"{size:,}",
        f"{drafts[0]:.1f}",
        f"{time.perf_counter() - began:.1f} ({plan.settings.time_limit_s:g})",
        f"{start.start_buses} → {len(plan.routes)} ({plan.evidence.seat_bound})",
        f"{start.start_cost:,.0f} → {plan.cost.total:,.0f}",
    ]


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    runs = (
        with_peak_mb(run, data, size, preset)
        for preset in ("paper", "default")
        for size in (200, 800, 2000, 8000)
    )
    header = (
        "preset",
        "students",
        "first plan, s",
        "last plan, s (limit)",
        "buses (seat bound)",
        "$",
        "peak MB",
    )
    print_table(header, ([*cells, f"{peak_mb:.0f}"] for cells, peak_mb in runs))


if __name__ == "__main__":
    main()
