"""The solver's one entry: the paper's method, then the search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ssrp_core.base.memo import Memo
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.method import PaperOptions, PaperResult, solve_paper
from ssrp_core.routing.problem import Problem, Solution
from ssrp_core.routing.search.effort import SearchOptions
from ssrp_core.routing.search.refine import is_searched_whole, refine
from ssrp_core.routing.warm_up import warm_up_search

_PAPER_SHARE = 0.2
_COMPILING = "Starting the search (the first time compiles it)"
_MOST_STOPS_BEFORE_SEARCH = 200  # past this the trip list is cut so hard that it adds nothing
_COLUMNS_BEFORE_SEARCH = (400,)
# A glance is one round over few sites, whose tables take a moment to build.
_GLANCE_ITERATIONS, _GLANCE_SITES = 1200, 800
_WORTH_A_DRAFT = 0.002  # of the cost


@dataclass(frozen=True)
class Result:
    """The best solution, beside the paper's own and the steps behind that."""

    solution: Solution
    paper: PaperResult | None  # None in a draft that comes before the paper's steps
    iterations: int | None = None  # None if there was no search


def solve(
    problem: Problem,
    paper_options: PaperOptions,
    search_options: SearchOptions | None,
    clock: Clock,
    *,
    start: Solution | None = None,
    mend: bool = False,
    memo: Memo | None = None,
    on_draft: Callable[[Result], None] | None = None,
) -> Result:
    """`on_draft` hears of each step, with the cheapest valid solution so far.

    With `mend`, the start may leave riders off or break a limit, and a short search comes first.
    """
    best, best_cost = start, math.inf if start is None or mend else problem.cost(start)

    def draft(solution: Solution, paper: PaperResult | None, iterations: int | None = None) -> None:
        nonlocal best, best_cost
        # Each new solution must be measured and checked, which a trifling gain is not worth.
        if (cost := problem.cost(solution)) < (1 - _WORTH_A_DRAFT) * best_cost or best is None:
            best, best_cost = solution, cost
        if on_draft is not None:
            on_draft(Result(best, paper, iterations))

    def glance(options: SearchOptions, begun: Solution, *, mending: bool) -> Solution:
        brief = replace(options, iterations=_GLANCE_ITERATIONS, most_sites=_GLANCE_SITES)
        return refine(problem, begun, replace(brief, hunt_times=1), clock, mend=mending).solution

    if search_options is not None:
        paper_options = replace(
            paper_options,
            most_stops=_MOST_STOPS_BEFORE_SEARCH,
            ilp_columns=_COLUMNS_BEFORE_SEARCH,
            brief=True,
        )
        if mend:
            clock.pause_for(warm_up_search, _COMPILING)
            with clock.step("search", "Mending the nearest plan"):
                draft(start := glance(search_options, start or (), mending=True), None)
    paper = solve_paper(
        problem,
        paper_options,
        clock if search_options is None else clock.share(_PAPER_SHARE),
        memo=memo,
        on_draft=on_draft and (lambda early: draft(early.solution, early)),
        quick_draft=best is None,
    )
    if search_options is None:
        return Result(paper.solution, paper)
    draft(paper.solution, paper, 0)
    # Not from an early draft, or watching would change the answer.
    if start is None or problem.cost(paper.solution) < problem.cost(start):
        start = paper.solution
    elif search_options.iterations == 0:
        return Result(start, paper, 0)

    def better(found: Solution) -> None:
        if on_draft is not None and problem.cost(found) < (1 - _WORTH_A_DRAFT) * best_cost:
            draft(found, paper, 0)

    clock.pause_for(warm_up_search, _COMPILING)
    with clock.step("search", "Searching for a cheaper plan"):
        many_sites = np.count_nonzero(np.bincount(problem.reach.site)) > 1.5 * _GLANCE_SITES
        glances = many_sites and problem.shared_stops and search_options.iterations != 0
        if glances and not mend and is_searched_whole(problem, start):
            better(start := glance(search_options, start, mending=False))
        solution, iterations = refine(problem, start, search_options, clock, on_draft and better)
    return Result(solution, paper, iterations)
