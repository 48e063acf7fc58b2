"""Solve a PuLP model with HiGHS, and report truly how far it got."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import highspy
import pulp

from ssrp_core.routing.clock import Clock

_NODE_LIMIT = 2000  # ends a hard model the same way on every machine, even with no time limit


class IlpResult(NamedTuple):
    """Whether the model's variables hold a solution, and what was proved."""

    found: bool
    bound: float  # no solution costs less; infinite if there is none


class _HiGHS(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's HiGHS, with a first solution, a clock that counts building, and every status."""

    def __init__(self, clock: Clock, start: Mapping[Any, float], **options: Any) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=1e-6, threads=1, **options)
        self._clock, self._start = clock, start

    def actualSolve(self, lp: Any) -> None:
        self.createAndConfigureSolver(lp)
        self.buildSolverModel(lp)
        highs = lp.solverModel
        if self._start:
            solution = highspy.HighsSolution()
            solution.col_value = [self._start.get(variable, 0.0) for variable in lp.variables()]
            highs.setSolution(solution)
        cancel = self._clock.cancel
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancel.is_set()))
        highs.setOptionValue("time_limit", self._clock.remaining_s)
        highs.run()
        for variable, value in zip(lp.variables(), highs.getSolution().col_value, strict=False):
            variable.varValue = value


def solve_ilp(
    model: Any, clock: Clock, start: Mapping[Any, float] | None = None, **options: Any
) -> IlpResult:
    """Minimise, leaving the best solution found in the model's variables.

    PuLP calls any feasible answer "Optimal" after a time-out, so the bound comes from HiGHS.
    """
    if clock.expired():
        return IlpResult(False, -math.inf)
    _HiGHS(clock, start or {}, **{"mip_max_nodes": _NODE_LIMIT, **options}).actualSolve(model)
    clock.expired()
    status, info = model.solverModel.getModelStatus(), model.solverModel.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return IlpResult(False, math.inf)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if status == highspy.HighsModelStatus.kOptimal:
        return IlpResult(found, info.objective_function_value)
    return IlpResult(found, info.mip_dual_bound if info.mip_node_count > 0 else -math.inf)


def is_set(variable: Any) -> bool:
    """Whether a binary variable is 1, allowing for the solver's rounding."""
    return bool((variable.varValue or 0) > 0.5)
