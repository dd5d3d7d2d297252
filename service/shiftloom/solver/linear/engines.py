"""Solve a `Program` with one of the solvers in OR-Tools.

GLOP solves linear programs. SCIP takes small integer programs, where it proves optima over real numbers. CP-SAT takes
large ones, where it finds far better rosters. HiGHS is not used: OR-Tools cannot interrupt it, and it overruns its time
limit.

All three run without the GIL, print nothing, leave SIGINT alone and stop when the budget is cancelled. GLOP and CP-SAT
are called through MathOpt. SCIP goes through the older wrapper, since MathOpt cannot interrupt it.
"""

import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from shiftloom.solver.linear.parameters import EngineParameters
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

BASIC = mathopt.BasisStatus.BASIC.value
AT_LOWER_BOUND = mathopt.BasisStatus.AT_LOWER_BOUND.value
_STATUS_BY_VALUE = {status.value: status for status in mathopt.BasisStatus}

_SEED_RANGE = 2**30
"""The solvers take their seeds as 32-bit integers."""
_SHORTEST_LIMIT_SECONDS = 1e-3
_CANCEL_POLL_SECONDS = 0.05
_INTERRUPT_POLL_SECONDS = 0.01


class Basis(NamedTuple):
    """The simplex status, such as BASIC, of each variable and each row."""

    variables: Array
    rows: Array


class Relaxation(NamedTuple):
    """The optimum of a linear program."""

    values: Array
    objective: float
    duals: Array
    """[row]. Their signs are valid, so `Program.dual_bound` takes them."""
    basis: Basis


class Solution(NamedTuple):
    """The best solution that was found for an integer program."""

    values: Array
    objective: float
    bound: float
    """No solution is cheaper."""
    optimal: bool


def solve_relaxation(
    program: Program, budget: Budget, basis: Basis | None = None, parameters: EngineParameters = EngineParameters()
) -> Relaxation | None:
    """Solve a program with no variable held to whole numbers, from a basis if one is given.

    Return None if no optimum is found within the time.
    """
    model = _mathopt_model(program, keep_integers=False)
    settings = mathopt.SolveParameters()
    settings.glop.use_preprocessing = basis is None
    settings.glop.use_dual_simplex = basis is None
    settings.glop.change_status_to_imprecise = False  # `Program.dual_bound` holds for imprecise duals too.
    model_settings = mathopt.ModelSolveParameters()
    model_settings.reduced_costs_filter = mathopt.SparseVectorFilter(filtered_items=())
    if basis is not None:
        settings.iteration_limit = (
            parameters.warm_start_pivots + parameters.warm_start_pivots_per_row * program.row_count
        )
        model_settings.initial_basis = mathopt.Basis(
            _by_id(model.get_variable, map(_STATUS_BY_VALUE.get, basis.variables.tolist())),
            _by_id(model.get_linear_constraint, map(_STATUS_BY_VALUE.get, basis.rows.tolist())),
        )

    try:
        result = _solve_by_mathopt(model, mathopt.SolverType.GLOP, settings, model_settings, budget)
    except Exception as error:  # OR-Tools 9.15 fails as it converts the solver's error, which is then the context.
        if "ABNORMAL" not in f"{error} {error.__context__}":
            raise
        result = None
    if result is None or result.termination.reason != mathopt.TerminationReason.OPTIMAL:
        if basis is None or budget.spent:
            return None
        return solve_relaxation(program, budget, None, parameters)

    solution = result.solutions[0]
    return Relaxation(
        values=_in_order(solution.primal_solution.variable_values),
        objective=solution.primal_solution.objective_value,
        duals=program.with_valid_signs(_in_order(solution.dual_solution.dual_values)),
        basis=Basis(
            variables=np.array([status.value for status in solution.basis.variable_status.values()]),
            rows=np.array([status.value for status in solution.basis.constraint_status.values()]),
        ),
    )


def solve_by_scip(
    program: Program,
    budget: Budget,
    hint: Array | None = None,
    *,
    seed: int = 0,
    heuristic: bool = False,
    parameters: EngineParameters = EngineParameters(),
) -> Solution | None:
    """Solve an integer program as far as the budget goes. Return None if no solution is found.

    A `hint` is a solution to start from. A `heuristic` solve looks for good solutions rather than for a proof.
    """
    if budget.spent:
        return None
    solver = pywraplp.Solver.CreateSolver("SCIP")
    if fault := solver.LoadModelFromProto(_scip_model(program, hint)):
        raise RuntimeError(f"OR-Tools rejected the model: {fault}")

    settings = ["misc/catchctrlc = FALSE", f"limits/absgap = {parameters.absolute_gap}"]
    if heuristic:
        settings += parameters.heuristic_settings
    settings.append(f"randomization/randomseedshift = {seed % _SEED_RANGE}")
    if budget.work < math.inf:
        settings.append(f"limits/totalnodes = {math.ceil(parameters.nodes_per_work * budget.work)}")
    solver.SetSolverSpecificParametersAsString("\n".join(settings))
    if budget.seconds_left < math.inf:
        milliseconds = max(1, math.ceil(1000 * budget.seconds_left))
        solver.SetTimeLimit(milliseconds)
    tolerances = pywraplp.MPSolverParameters()
    tolerances.SetDoubleParam(tolerances.RELATIVE_MIP_GAP, 0)

    status = _run_until_cancelled(lambda: solver.Solve(tolerances), solver.InterruptSolve, budget.cancel)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    values = np.array(response.variable_value)
    return Solution(values, response.objective_value, response.best_objective_bound, status == solver.OPTIMAL)


def solve_by_cp_sat(
    program: Program, budget: Budget, hint: Array | None = None, *, seed: int = 0, threads: int = 1
) -> Solution | None:
    """Like `solve_by_scip`. CP-SAT rounds a program to whole numbers, so it gives a bound only if they all were."""
    if budget.spent:
        return None
    model = _mathopt_model(program, keep_integers=True)
    settings = mathopt.SolveParameters()
    settings.relative_gap_tolerance = 0
    settings.random_seed = seed % _SEED_RANGE
    # A budget of work must give the same solution on any machine: a set number of searches, which take turns.
    repeatable = budget.work < math.inf
    settings.cp_sat.num_workers = 2 if repeatable else threads
    settings.cp_sat.interleave_search = repeatable or threads == 1
    settings.cp_sat.max_deterministic_time = budget.work
    settings.cp_sat.catch_sigint_signal = False
    settings.cp_sat.subsolvers.append("max_lp")
    model_settings = mathopt.ModelSolveParameters()
    if hint is not None:
        model_settings.solution_hints.append(mathopt.SolutionHint(_by_id(model.get_variable, hint.tolist())))

    result = _solve_by_mathopt(model, mathopt.SolverType.CP_SAT, settings, model_settings, budget)
    reason = result.termination.reason
    if reason not in (mathopt.TerminationReason.OPTIMAL, mathopt.TerminationReason.FEASIBLE):
        return None
    _, _, coefficients = program.matrix()
    nothing_rounded = program.integer.all() and (coefficients % 1 == 0).all()
    best = result.solutions[0].primal_solution
    return Solution(
        values=_in_order(best.variable_values),
        objective=best.objective_value,
        bound=result.termination.objective_bounds.dual_bound if nothing_rounded else -math.inf,
        optimal=reason == mathopt.TerminationReason.OPTIMAL,
    )


def _solve_by_mathopt(model: Any, solver_type: Any, settings: Any, model_settings: Any, budget: Budget) -> Any:
    if budget.seconds_left < math.inf:
        settings.time_limit = timedelta(seconds=max(budget.seconds_left, _SHORTEST_LIMIT_SECONDS))
    interrupter = SolveInterrupter()
    solve = partial(
        mathopt.solve, model, solver_type, params=settings, model_params=model_settings, interrupter=interrupter
    )
    return _run_until_cancelled(solve, interrupter.interrupt, budget.cancel)


def _run_until_cancelled(solve: Callable[[], Any], interrupt: Callable[[], object], cancel: threading.Event) -> Any:
    """Run a solver on another thread, so that this one can handle signals and interrupt it."""
    with ThreadPoolExecutor(1) as pool:
        task = pool.submit(solve)
        try:
            while not task.done() and not cancel.is_set():
                wait([task], _CANCEL_POLL_SECONDS)
        finally:
            # A solver that has not yet started misses an interrupt, so it is repeated.
            while not task.done():
                interrupt()
                wait([task], _INTERRUPT_POLL_SECONDS)
        return task.result()


class _ProtoModel(mathopt.Model):  # type: ignore[misc]
    """A model that is already a proto. `from_model_proto` would copy it in and out, for as long as a solve takes."""

    def __init__(self, proto: Any) -> None:
        super().__init__()
        self._proto = proto

    def export_model(self, **_: Any) -> Any:
        return self._proto


def _mathopt_model(program: Program, *, keep_integers: bool) -> Any:
    integer = program.integer if keep_integers else np.zeros_like(program.integer)
    model = model_pb2.ModelProto()
    model.variables.ids.extend(range(program.variable_count))
    model.variables.lower_bounds.extend(program.lower.tolist())
    model.variables.upper_bounds.extend(program.upper.tolist())
    model.variables.integers.extend(integer.tolist())

    with_cost = np.flatnonzero(program.cost)
    model.objective.offset = program.offset
    model.objective.linear_coefficients.ids.extend(with_cost.tolist())
    model.objective.linear_coefficients.values.extend(program.cost[with_cost].tolist())

    model.linear_constraints.ids.extend(range(program.row_count))
    model.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    model.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    rows, variables, values = program.matrix()
    model.linear_constraint_matrix.row_ids.extend(rows.tolist())
    model.linear_constraint_matrix.column_ids.extend(variables.tolist())
    model.linear_constraint_matrix.coefficients.extend(values.tolist())
    return _ProtoModel(model)


def _scip_model(program: Program, hint: Array | None) -> Any:
    model = linear_solver_pb2.MPModelProto(objective_offset=program.offset)
    columns = (program.lower, program.upper, program.cost, program.integer)
    for lower, upper, cost, integer in zip(*(column.tolist() for column in columns), strict=True):
        model.variable.add(lower_bound=lower, upper_bound=upper, objective_coefficient=cost, is_integer=integer)

    rows, variables, values = program.matrix()
    first_terms = np.searchsorted(rows, np.arange(program.row_count + 1)).tolist()
    for row, (first, end) in enumerate(pairwise(first_terms)):
        model.constraint.add(
            lower_bound=program.row_lower[row],
            upper_bound=program.row_upper[row],
            var_index=variables[first:end].tolist(),
            coefficient=values[first:end].tolist(),
        )
    if hint is not None:
        model.solution_hint.var_index.extend(range(len(hint)))
        model.solution_hint.var_value.extend(hint.tolist())
    return model


def _by_id(find: Callable[..., Any], values: Iterable[Any]) -> dict[Any, Any]:
    """Key the values by MathOpt's own variables or rows, which `find` looks up by number."""
    return {find(number, validate=False): value for number, value in enumerate(values)}


def _in_order(values: dict[Any, float]) -> Array:
    """Return a solution's values as an array. MathOpt lists them in order of number."""
    return np.fromiter(values.values(), float, len(values))
