"""The solvers inside OR-Tools.

GLOP solves linear programs. SCIP takes small integer programs, where it proves optima over real
numbers. CP-SAT takes large ones, where it finds far better rosters. HiGHS is not used: OR-Tools cannot
interrupt it, and it overruns its time limit.

All run without the GIL, print nothing, leave SIGINT alone and stop when cancelled. SCIP goes through the
older wrapper, as MathOpt cannot interrupt it.
"""

import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

BASIC, AT_LOWER = mathopt.BasisStatus.BASIC.value, mathopt.BasisStatus.AT_LOWER_BOUND.value
_STATUSES = {status.value: status for status in mathopt.BasisStatus}
_NODES_A_SECOND = 30
_HASTY = (
    "presolving/maxrounds = 2",
    "presolving/maxrestarts = 0",
    "propagating/probing/maxprerounds = 0",
    "separating/maxroundsroot = 3",
    "separating/maxrounds = 0",
    "branching/pscost/priority = 100000",
)
"""SCIP settings that spend the time on finding rosters rather than on tightening the model."""


class Basis(NamedTuple):
    """The simplex status of each variable and row."""

    variables: Array
    rows: Array


class Relaxation(NamedTuple):
    """The optimum of a linear program."""

    values: Array
    objective: float
    duals: Array
    basis: Basis


class Solution(NamedTuple):
    """The best that was found for an integer program."""

    values: Array
    objective: float
    bound: float
    """No solution is cheaper."""
    optimal: bool


class _Ready(mathopt.Model):  # type: ignore[misc]
    """A model that is already a proto. `from_model_proto` would copy it in and out, for as long as a solve takes."""

    def __init__(self, proto: Any) -> None:
        super().__init__()
        self._proto = proto

    def export_model(self, **_: Any) -> Any:
        return self._proto


def relax(program: Program, budget: Budget, basis: Basis | None = None) -> Relaxation | None:
    """Solve a program with no variable held to whole numbers. Return None if there is no optimum within the time."""
    model, parameters, start = _linear_model(program), mathopt.SolveParameters(), mathopt.ModelSolveParameters()
    parameters.glop.use_preprocessing = parameters.glop.use_dual_simplex = basis is None
    if basis is not None:
        parameters.iteration_limit = 1000 + 10 * len(program.least)  # If a warm start stalls, start afresh.
        start.initial_basis = mathopt.Basis(
            _by_id(model.get_variable, map(_STATUSES.get, basis.variables.tolist())),
            _by_id(model.get_linear_constraint, map(_STATUSES.get, basis.rows.tolist())),
        )
    parameters.glop.change_status_to_imprecise = False  # `Program.dual_bound` holds for imprecise duals too.
    start.reduced_costs_filter = mathopt.SparseVectorFilter(filtered_items=())
    try:
        result = _solve(model, mathopt.SolverType.GLOP, parameters, start, budget)
    except Exception as error:  # OR-Tools 9.15 fails as it converts the solver's error, which is then the context.
        if "ABNORMAL" not in f"{error} {error.__context__}":
            raise
        result = None
    if result is None or result.termination.reason != mathopt.TerminationReason.OPTIMAL:
        return None if basis is None or budget.spent else relax(program, budget)
    primal, dual, final = (getattr(result.solutions[0], part) for part in ("primal_solution", "dual_solution", "basis"))
    statuses = (
        np.array([own.value for own in part.values()]) for part in (final.variable_status, final.constraint_status)
    )
    duals = program.signed(_in_order(dual.dual_values))
    return Relaxation(_in_order(primal.variable_values), primal.objective_value, duals, Basis(*statuses))


def scip(
    program: Program, budget: Budget, hint: Array | None = None, *, seed: int = 0, hasty: bool = False
) -> Solution | None:
    """Solve an integer program as far as the budget goes. A hint is a solution to start from."""
    if budget.spent:
        return None
    solver, gaps = pywraplp.Solver.CreateSolver("SCIP"), pywraplp.MPSolverParameters()
    if fault := solver.LoadModelFromProto(_integer_model(program, hint)):
        raise RuntimeError(f"OR-Tools rejected the model: {fault}")
    gaps.SetDoubleParam(gaps.RELATIVE_MIP_GAP, 0)
    settings = ["misc/catchctrlc = FALSE", "limits/absgap = 0.0001", *_HASTY * hasty]
    settings.append(f"randomization/randomseedshift = {seed % 2**30}")
    if budget.work < math.inf:
        settings.append(f"limits/totalnodes = {math.ceil(_NODES_A_SECOND * budget.work)}")
    solver.SetSolverSpecificParametersAsString("\n".join(settings))
    if budget.seconds_left < math.inf:
        solver.SetTimeLimit(max(1, math.ceil(1000 * budget.seconds_left)))
    status = _watched(lambda: solver.Solve(gaps), solver.InterruptSolve, budget.cancel)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    values = np.array(response.variable_value)
    return Solution(values, response.objective_value, response.best_objective_bound, status == solver.OPTIMAL)


def cp_sat(
    program: Program, budget: Budget, hint: Array | None = None, *, seed: int = 0, threads: int = 1
) -> Solution | None:
    """Like `scip`. CP-SAT rounds a program to whole numbers, so there is a bound only if they all were."""
    if budget.spent:
        return None
    model, parameters = _linear_model(program, program.whole), mathopt.SolveParameters()
    start = mathopt.ModelSolveParameters()
    parameters.relative_gap_tolerance, parameters.random_seed = 0, seed % 2**30
    counted = budget.work < math.inf
    settings = parameters.cp_sat
    settings.num_workers, settings.interleave_search = 2 if counted else threads, counted or threads == 1
    settings.max_deterministic_time, settings.catch_sigint_signal = budget.work, False
    settings.subsolvers.append("max_lp")
    if hint is not None:
        start.solution_hints.append(mathopt.SolutionHint(_by_id(model.get_variable, hint.tolist())))
    result = _solve(model, mathopt.SolverType.CP_SAT, parameters, start, budget)
    reason = result.termination.reason
    if reason not in (mathopt.TerminationReason.OPTIMAL, mathopt.TerminationReason.FEASIBLE):
        return None
    best, faithful = result.solutions[0].primal_solution, program.whole.all() and (program.matrix()[2] % 1 == 0).all()
    bound = result.termination.objective_bounds.dual_bound if faithful else -math.inf
    optimal = reason == mathopt.TerminationReason.OPTIMAL
    return Solution(_in_order(best.variable_values), best.objective_value, bound, optimal)


def _solve(model: Any, kind: Any, parameters: Any, start: Any, budget: Budget) -> Any:
    if budget.seconds_left < math.inf:
        parameters.time_limit = timedelta(seconds=max(budget.seconds_left, 1e-3))
    interrupter = SolveInterrupter()
    solve = partial(mathopt.solve, model, kind, params=parameters, model_params=start, interrupter=interrupter)
    return _watched(solve, interrupter.interrupt, budget.cancel)


def _linear_model(program: Program, whole: Array | None = None) -> Any:
    model = model_pb2.ModelProto()
    model.variables.ids.extend(range(len(program.cost)))
    model.variables.lower_bounds.extend(program.lower.tolist())
    model.variables.upper_bounds.extend(program.upper.tolist())
    model.variables.integers.extend([False] * len(program.cost) if whole is None else whole.tolist())
    model.objective.offset = program.offset
    model.objective.linear_coefficients.ids.extend(np.flatnonzero(program.cost).tolist())
    model.objective.linear_coefficients.values.extend(program.cost[program.cost != 0].tolist())
    model.linear_constraints.ids.extend(range(len(program.least)))
    model.linear_constraints.lower_bounds.extend(program.least.tolist())
    model.linear_constraints.upper_bounds.extend(program.most.tolist())
    terms = model.linear_constraint_matrix
    for field, values in zip((terms.row_ids, terms.column_ids, terms.coefficients), program.matrix(), strict=True):
        field.extend(values.tolist())
    return _Ready(model)


def _integer_model(program: Program, hint: Array | None) -> Any:
    model = linear_solver_pb2.MPModelProto(objective_offset=program.offset)
    columns = (program.lower, program.upper, program.cost, program.whole)
    for lower, upper, cost, whole in zip(*(column.tolist() for column in columns), strict=True):
        model.variable.add(lower_bound=lower, upper_bound=upper, objective_coefficient=cost, is_integer=whole)
    rows, variables, values = program.matrix()
    firsts = np.searchsorted(rows, np.arange(len(program.least) + 1)).tolist()
    for least, most, first, last in zip(program.least, program.most, firsts, firsts[1:], strict=False):
        terms = {"var_index": variables[first:last].tolist(), "coefficient": values[first:last].tolist()}
        model.constraint.add(lower_bound=least, upper_bound=most, **terms)
    if hint is not None:
        model.solution_hint.var_index.extend(range(len(hint)))
        model.solution_hint.var_value.extend(hint.tolist())
    return model


def _by_id(find: Callable[..., Any], values: Iterable[Any]) -> dict[Any, Any]:
    return {find(number, validate=False): value for number, value in enumerate(values)}


def _in_order(values: dict[Any, float]) -> Array:
    """MathOpt lists a solution's values in order of id."""
    return np.fromiter(values.values(), float, len(values))


def _watched(solve: Callable[[], Any], interrupt: Callable[[], object], cancel: threading.Event | None) -> Any:
    """Run a solver on another thread, so that this one can handle signals and interrupt it.

    It is interrupted again and again, since it may not have started.
    """
    if cancel is None:
        return solve()
    with ThreadPoolExecutor(1) as pool:
        task = pool.submit(solve)
        try:
            while not (cancel.is_set() or wait([task], 0.05).done):
                pass
        finally:
            while not task.done():
                interrupt()
                wait([task], 0.01)
        return task.result()
