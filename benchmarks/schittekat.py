"""Schittekat et al.'s instances, with the product's own solver.

schittekat.py INSTANCE --seconds S [--shared-stops] --out SOLUTION.json
schittekat.py FOLDER --all [--shared-stops]     against the folder's published.csv
schittekat.py FOLDER --paper                    the paper's method on the paper's ten
"""

import argparse
import json
import math
import runpy
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from common import print_table, read_rows
from euclidean import read_instance, to_json

from ssrp_core.base.jit import cores
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, solve_paper
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.search.effort import PATIENCE_WITH_A_BUDGET, SearchOptions
from ssrp_core.routing.solve import solve
from ssrp_core.routing.warm_up import warm_up_paper

# By instance: β and γ without N^max, then N^max, β and γ, from Guo and Samaranayake's two tables.
INF = math.inf
PAPER_SETTINGS = {
    "73": (2, 0.3, 5, 2, 0.3), "74": (1.5, 0.3, 10, 1.5, 0.3), "81": (INF, 0, 5, 2.5, 0.3),
    "82": (3, 0.3, 10, 3, 0.3), "89": (INF, 0, 5, 2.5, 0.3), "90": (INF, 0, 10, 3, 0.3),
    "97": (3, 0.3, 5, 3, 0.3), "98": (2, 0.3, 10, 2, 0.3), "105": (INF, 0, 5, 2.5, 0.3),
    "106": (3, 0.3, 10, 3, 0.3),
}  # fmt: skip
ROUNDING = 0.0101  # published costs have two decimals


def solve_file(path: Path, args: argparse.Namespace) -> tuple[Solution, float]:
    problem = read_instance(path, shared_stops=args.shared_stops)
    options = SearchOptions(seed=args.seed, lanes=cores(), workers=cores(), patience=args.patience)
    solution = solve(problem, PaperOptions(), options, Clock().limited_to(args.seconds)).solution
    return solution, length(problem, solution)


def length(problem: Problem, solution: Solution) -> float:
    return math.inf if problem.left_off(solution).any() else problem.cost(solution)


def against_published(rows: list[dict[str, str]], args: argparse.Namespace) -> None:
    rival = "guo_split_stops" if args.shared_stops else "metaheuristic"
    check = args.checker and runpy.run_path(str(args.checker))["check"]
    costs = []
    print(f"| id | SSRP | {rival} |\n| --- | --- | --- |")
    rows = [row for row in rows if row[rival]]
    for row in rows:
        solution, cost = solve_file(args.path / row["file"], args)
        if check and (
            faults := check(args.path / row["file"], to_json(solution), args.shared_stops)[0]
        ):
            raise SystemExit(f"{row['file']}: {faults[:3]}")
        costs.append(cost)
        print(f"| {row['id']} | {cost:.2f} | {row[rival]} |", flush=True)

    def beside(column: str) -> list[tuple[float, float]]:
        return [
            (cost, float(row[column])) for cost, row in zip(costs, rows, strict=True) if row[column]
        ]

    worse = sum(cost > theirs + ROUNDING for cost, theirs in beside(rival))
    better = sum(cost < theirs - ROUNDING for cost, theirs in beside(rival))
    print(f"\nOf {len(rows)}: {better} better, {len(rows) - better - worse} equal, {worse} worse.")
    if not args.shared_stops:
        reached = sum(cost <= optimum + ROUNDING for cost, optimum in beside("optimum"))
        gaps = [cost / bound - 1 for cost, bound in beside("lower_bound")]
        print(f"Optima reached: {reached} of {len(beside('optimum'))}.")
        print(f"Mean gap to the {len(gaps)} lower bounds: {fmean(gaps):.2%}.")


def paper_rows(rows: list[dict[str, str]], args: argparse.Namespace) -> Iterator[list[str]]:
    for row in (row for row in rows if row["id"] in PAPER_SETTINGS):
        problem = read_instance(args.path / row["file"], shared_stops=True)
        beta, gamma, most, split_beta, split_gamma = PAPER_SETTINGS[row["id"]]
        cells = [row["id"]]
        for options, column in (
            (PaperOptions(beta=beta, gamma=gamma), "guo_whole_stops"),
            (
                PaperOptions(beta=split_beta, gamma=split_gamma, max_stop_students=most),
                "guo_split_stops",
            ),
        ):
            solution = solve_paper(problem, options, Clock().limited_to(args.seconds)).solution
            shared = max(Counter(v.site for tour in solution for v in tour).values()) > 1
            cells += [f"{length(problem, solution):.2f}{' shared' * shared}", row[column]]
        yield cells


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("path", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--patience", type=int, default=PATIENCE_WITH_A_BUDGET, help="rounds without a gain"
    )
    parser.add_argument(
        "--shared-stops", action="store_true", help="let several buses visit a stop"
    )
    parser.add_argument("--checker", type=Path, help="a check_schittekat.py, for --all")
    mode = parser.add_mutually_exclusive_group(required=True)
    mode.add_argument("--out", type=Path)
    mode.add_argument("--all", action="store_true")
    mode.add_argument("--paper", action="store_true")
    args = parser.parse_args()
    warm_up_paper()
    if args.out:
        solution, cost = solve_file(args.path, args)
        args.out.write_text(json.dumps(to_json(solution)))
        print(f"length {cost:.2f}")
    elif args.all:
        against_published(read_rows(args.path / "published.csv"), args)
    else:
        header = "id", "whole stops", "the paper's", "with N^max", "the paper's"
        print_table(header, paper_rows(read_rows(args.path / "published.csv"), args))


if __name__ == "__main__":
    main()
