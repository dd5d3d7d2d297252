"""The pipeline: run a method, name the roles, audit the roster, and bound how much better any roster could be."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np

from shiftloom.solver.bounds import proof
from shiftloom.solver.explain import assess
from shiftloom.solver.model import clock
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import wording
from shiftloom.solver.model.run import Outcome, Run
from shiftloom.solver.search.roles import to_shifts
from shiftloom_schemas import Result

Method = Callable[[Grid, Run], Outcome]

METHODS = {
    "joint": ("search.joint", "search"),
    "ga": ("baselines.paper.methods", "ga"),
    "ma": ("baselines.paper.methods", "ma"),
    "mlma": ("baselines.paper.methods", "mlma"),
    "mip-one-stage": ("baselines.mip.methods", "one_stage"),
    "mip-two-stage": ("baselines.mip.methods", "two_stage"),
}
"""Each method's module and function. Only the one that is used is imported, since each loads large libraries."""

_ROUNDING = 0.015
"""An objective and its bound are each rounded to a cent, so two that are closer than this are equal."""


@dataclass(frozen=True)
class FinishingParameters:
    """How much of a time limit is kept back for the roles, the audit, the causes of gaps and the cheap bound."""

    fixed_seconds: float = 0.04
    seconds_per_worker: float = 2e-4
    seconds_per_shift: float = 5e-4
    seconds_per_shift_with_breaks: float = 1e-3
    max_share: float = 0.7
    """The search gets at least the rest of the limit."""
    explain_until_share: float = 1.01
    """Causes are sought until this part of the time limit has passed,"""
    explain_at_least_seconds: float = 1.0
    """and for the first so many seconds of a solve in any case, so that a small site's gaps are all explained."""


class IllegalRoster(RuntimeError):
    """A method made a roster that the audit rejects. This is a bug, and the roster is withheld."""


class InvalidBoundWarning(RuntimeWarning):
    """A lower bound is above the cost of a roster that it must hold for. This is a bug, and the bound is withheld.

    The roster has passed the audit, so it is still returned. The tests turn this warning into an error.
    """


def load(method: str) -> Method:
    """Return a method by its name. The time that it takes to import does not count against any budget."""
    if method not in METHODS:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    module, function = METHODS[method]
    with clock.stopped():
        search: Method = getattr(import_module(f"shiftloom.solver.{module}"), function)
    return search


def solve(
    grid: Grid,
    run: Run,
    method: str = "joint",
    prove: float = 0.0,
    parameters: FinishingParameters = FinishingParameters(),
) -> Result:
    """Solve a problem within the run's budget, then spend up to `prove` more seconds on the lower bound."""
    search = load(method)
    if not grid.workers:
        return finish(grid, run, Outcome([]), method)
    search_budget = run.budget.keeping_back(_finishing_seconds(grid, run.budget.time_limit, parameters))
    with run.reporting_compiles():
        outcome = search(grid, replace(run, budget=search_budget))
        return finish(grid, run, outcome, method, prove, parameters)


def finish(
    grid: Grid,
    run: Run,
    outcome: Outcome,
    method: str,
    prove: float = 0.0,
    parameters: FinishingParameters = FinishingParameters(),
) -> Result:
    """Turn a method's outcome into an audited result."""
    budget = run.budget
    shifts = to_shifts(grid, outcome.placements, run.preferences)
    explain_until = max(
        parameters.explain_until_share * (budget.time_limit or math.inf), parameters.explain_at_least_seconds
    )
    result = assess(grid.problem, shifts, in_time=lambda: budget.elapsed < explain_until)
    if broken := {violation.rule for violation in result.violations if not violation.pinned}:
        raise IllegalRoster(f"{method} broke {', '.join(sorted(broken))}; please report this with the input")

    lower_bounds = [outcome.lower_bound, proof.cheap_bound(grid, result)]
    if prove > 0 and grid.workers and not budget.cancel.is_set():
        run.report("proving", result.objective)
        lower_bounds.append(proof.prove(grid, result, outcome.placements, prove, budget.cancel))
    update = {
        "method": method,
        "seed": run.seed,
        "runtime": round(budget.elapsed, 3),
        "interrupted": budget.cancel.is_set(),
        "models": run.preferences.versions if run.preferences else {},
        "warnings": (*result.warnings, *(warning.text() for warning in outcome.warnings)),
    }
    result = result.model_copy(update=update)
    proven = [value for value in lower_bounds if value is not None]
    return result.model_copy(update=_bound_fields(result, round(max(proven), 2))) if proven else result


def _bound_fields(result: Result, lower_bound: float) -> dict[str, Any]:
    """Return the fields of a result that follow from its highest lower bound."""
    gap = result.objective - lower_bound
    if gap <= -_ROUNDING:
        # The bounds share their model of costs, so once one is wrong the lower ones are not trusted either.
        text = _invalid_bound(lower_bound, result.objective).text()
        warnings.warn(text, InvalidBoundWarning, stacklevel=1)
        return {"warnings": (*result.warnings, text)}
    if gap >= _ROUNDING:
        return {"lower_bound": lower_bound, "gap": round(gap / result.objective, 6) if result.objective else 0.0}
    status = "optimal" if result.status == "feasible" else result.status
    return {"lower_bound": result.objective, "gap": 0.0, "status": status}


def _finishing_seconds(grid: Grid, time_limit: float | None, parameters: FinishingParameters) -> float:
    """Return the seconds to keep back from the search, by an estimate of how many shifts the roster will have."""
    if time_limit is None:
        return 0.0
    legal_lengths = np.flatnonzero(grid.lengths["legal"].any(axis=0))
    mean_length = legal_lengths.mean() if len(legal_lengths) else 1
    shifts = min(grid.need.sum() / mean_length, len(grid.workers) * grid.day_count)
    shifts = max(shifts, len(grid.problem.published or grid.fixed))
    has_breaks = grid.lengths["breaks"].any()
    per_shift = parameters.seconds_per_shift_with_breaks if has_breaks else parameters.seconds_per_shift
    seconds = parameters.fixed_seconds + parameters.seconds_per_worker * len(grid.workers) + per_shift * shifts
    return float(min(seconds, parameters.max_share * time_limit))


@wording
def _invalid_bound(lower_bound: float, objective: float) -> str:
    return (
        f"The lower bound of {lower_bound:.2f} is above the roster's objective of {objective:.2f}, so no bound is "
        "given. This is a fault in Shiftloom that does not affect the roster. Please report it with the input."
    )
