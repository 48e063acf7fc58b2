"""Four ways to plan the paper's ten schools, side by side with equal time and cores."""

import argparse
import math
import random
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import fmean, median

from baselines import bird_routes, pyvrp_routes
from common import boston, check_outside, data_parser, print_table, read_rows

from ssrp_core import Plan, Settings, plan_school
from ssrp_core.base.units import MILE_M
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import measure
from ssrp_core.planning.planner import Planner, warm_up_planner
from ssrp_core.planning.pose import pose
from ssrp_core.planning.tours import numbered
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.warm_up import warm_up_search

METHODS = ("best", "paper", "PyVRP", "BiRD")


def peer_plan(
    args: argparse.Namespace,
    solver: Callable[[Problem, float, int], Solution],
    like: Plan,
    virtual_walk_m: float,
) -> Plan:
    """Another solver's plan for the same school, settings and seed."""
    (roster, streets), settings = boston(args.data), like.settings
    settings = replace(settings, virtual_walk_m=virtual_walk_m)
    posed = pose(ground := Ground.of(roster.of_school(like.school), streets, settings))
    tours = solver(posed.problem, args.seconds, settings.seed)
    return measure(numbered(posed, tours), ground, like.evidence)


def four_plans(
    args: argparse.Namespace, row: dict[str, str], seed: int
) -> tuple[dict[str, Plan], float]:
    """With the seconds until `best` had a checked plan as cheap as PyVRP's last."""
    roster, streets = boston(args.data)
    settings = Settings(preset="paper", time_limit_s=args.seconds, seed=seed)
    pruning = {"beta": float(row["beta"] or "inf"), "gamma": float(row["gamma"] or 0)}
    as_paper = replace(settings, method="paper", beta=pruning["beta"], gamma=pruning["gamma"])
    drafts, began = list[tuple[float, float]](), time.perf_counter()
    best = Planner().plan(
        roster,
        streets,
        settings,
        school=row["school"],
        on_draft=lambda plan: drafts.append((time.perf_counter() - began, plan.cost.total)),
    )
    drafts.append((time.perf_counter() - began, best.cost.total))
    plans = {
        "best": best,
        "paper": plan_school(roster, streets, as_paper, school=row["school"]),
    }
    plans["PyVRP"] = peer_plan(args, pyvrp_routes, plans["best"], 0.0)
    plans["BiRD"] = peer_plan(args, bird_routes, plans["best"], settings.virtual_walk_m)
    for plan in plans.values():
        check_outside(plan, args.checker)
    matched = (at for at, cost in drafts if cost <= plans["PyVRP"].cost.total + 1e-6)
    return plans, next(matched, math.inf)


def cell(plans: list[Plan]) -> str:
    cost, buses = fmean(p.cost.total for p in plans), fmean(len(p.routes) for p in plans)
    miles, walk = fmean(p.distance_m for p in plans), fmean(p.mean_walk_m for p in plans)
    return f"{cost:.2f} / {buses:.2g} / {miles / MILE_M:.1f} / {walk / MILE_M:.2f}"


def side_by_side(args: argparse.Namespace, yardstick: dict[str, dict[str, str]]) -> None:
    runs: dict[str, list[dict[str, Plan]]] = {}
    match_s: list[float] = []

    def rows() -> Iterator[list[str]]:
        for row in read_rows(args.data / "boston/published.csv"):
            found = [four_plans(args, row, seed) for seed in range(args.seeds)]
            seeds = runs[row["school"]] = [plans for plans, _ in found]
            match_s.append(median(seconds for _, seconds in found))
            cells = (cell([plans[name] for plans in seeds]) for name in METHODS)
            yield [row["school"], *cells, f"{match_s[-1]:.1f}"]
        totals = [sum(p[m].cost.total for seeds in runs.values() for p in seeds) for m in METHODS]
        yield ["total $", *(f"{total / args.seeds:.2f}" for total in totals), ""]

    print_table(("school", *METHODS, "s to match PyVRP"), rows())
    print(f"\n`best` matches PyVRP's cost in {median(match_s):.2f} s at the median.")
    savings = []
    for seeds in runs.values():
        alike = [p for p in seeds if len(p["best"].routes) == len(p["PyVRP"].routes)]
        savings += (
            [fmean(1 - p["best"].distance_m / p["PyVRP"].distance_m for p in alike)]
            if alike
            else []
        )
    more = sum(
        len(p["best"].routes) > int(yardstick[s]["joint_buses"]) for s in runs for p in runs[s]
    )
    print(
        f"\nOver the {len(savings)} schools with equal buses, `best` drives {fmean(savings):.1%} "
        f"fewer miles than PyVRP. The yardstick's total is "
        f"${sum(float(row['joint_cost']) for row in yardstick.values()):.2f}, and {more} runs of "
        "`best` use more buses than it."
    )


def other_schools(args: argparse.Namespace, yardstick: dict[str, dict[str, str]]) -> None:
    """Schools that the search was not tuned on, of the same sizes as the paper's."""
    roster, streets = boston(args.data)
    sizes = {school.name: len(roster.students_of(school)) for school in roster.schools}
    low, high = min(map(sizes.__getitem__, yardstick)), max(map(sizes.__getitem__, yardstick))
    others = sorted(name for name in sizes if name not in yardstick and low <= sizes[name] <= high)
    settings, savings, fewer = Settings(preset="paper", time_limit_s=args.seconds), [], []

    def rows() -> Iterator[list[str]]:
        for name in random.Random(0).sample(others, args.others):
            best = plan_school(roster, streets, settings, school=name)
            peer = peer_plan(args, pyvrp_routes, best, 0.0)
            for plan in (best, peer):
                check_outside(plan, args.checker)
            fewer.append(len(peer.routes) - len(best.routes))
            savings.extend([] if fewer[-1] else [1 - best.distance_m / peer.distance_m])
            yield [name, str(sizes[name]), cell([best]), cell([peer])]

    print_table(("school", "students", "best", "PyVRP"), rows())
    print(
        f"\n`best` uses fewer buses at {sum(n > 0 for n in fewer)} and more at "
        f"{sum(n < 0 for n in fewer)}. At the other {len(savings)} it drives {fmean(savings):.1%} "
        f"fewer miles than PyVRP, from {min(savings):.1%} to {max(savings):.1%}."
    )


def with_alternate(
    args: argparse.Namespace, yardstick: dict[str, dict[str, str]]
) -> Iterator[list[str]]:
    for school, row in yardstick.items():
        settings = Settings(preset="paper", time_limit_s=args.seconds, alternate_cost_per_mile=2)
        plans = [
            plan_school(*boston(args.data), replace(settings, seed=seed), school=school)
            for seed in range(args.seeds)
        ]
        for plan in plans:
            check_outside(plan, args.checker)
        worst = max(plan.cost.total for plan in plans) / float(row["joint_alt_cost"]) - 1
        yield [school, cell(plans), row["joint_alt_cost"], f"{worst:+.2%}"]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--alternate", action="store_true", help="`best` alone, with a $2 mode")
    parser.add_argument("--others", type=int, help="`best` and PyVRP, on so many other schools")
    args = parser.parse_args()
    warm_up_planner()
    warm_up_search()
    yardstick = {row["school"]: row for row in read_rows(args.data / "boston/yardstick.csv")}
    if args.alternate:
        print_table(
            ("school", "best", "yardstick $", "worst seed"), with_alternate(args, yardstick)
        )
    elif args.others:
        other_schools(args, yardstick)
    else:
        side_by_side(args, yardstick)


if __name__ == "__main__":
    main()
