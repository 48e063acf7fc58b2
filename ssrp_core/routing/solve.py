"""The solver's one entry: the paper's method, then the search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ssrp_core.base.memo import Memo
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, PaperResult, solve_paper
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.refine import refine
from ssrp_core.routing.warm_up import warm_up_search

_PAPER_SHARE = 0.2
_MOST_STOPS_BEFORE_SEARCH = 200  # past this the trip list is cut so hard that it adds nothing


@dataclass(frozen=True)
class Result:
    """The best solution, beside the paper's own and the steps behind that."""

    solution: Solution
    paper: PaperResult
    iterations: int | None = None  # None if there was no search


def solve(
    problem: Problem,
    paper_options: PaperOptions,
    search_options: SearchOptions | None,
    clock: Clock,
    *,
    start: Solution | None = None,
    memo: Memo | None = None,
    on_draft: Callable[[Result], None] | None = None,
) -> Result:
    """`on_draft` gets valid solutions along the way, none dearer than the one before."""
    shown = math.inf if start is None else problem.cost(start)

    def draft(result: Result) -> None:
        nonlocal shown
        if on_draft is not None and (cost := problem.cost(result.solution)) < shown - 1e-4:
            shown = cost
            on_draft(result)

    if search_options is not None:
        paper_options = replace(paper_options, most_stops=_MOST_STOPS_BEFORE_SEARCH)
    paper = solve_paper(
        problem,
        paper_options,
        clock if search_options is None else clock.share(_PAPER_SHARE),
        memo=memo,
        on_draft=None if on_draft is None else lambda early: draft(Result(early.solution, early)),
    )
    if search_options is None:
        return Result(paper.solution, paper)
    draft(Result(paper.solution, paper))
    if start is None or problem.cost(paper.solution) < problem.cost(start):
        start = paper.solution

    clock.pause_for(warm_up_search, "Starting the search (the first time compiles it)")
    with clock.step("search", "Searching for a cheaper plan"):
        better = None if on_draft is None else lambda found: draft(Result(found, paper, 0))
        solution, iterations = refine(problem, start, search_options, clock, better)
    return Result(solution, paper, iterations)
