"""Solve a past week once with each variant of learning."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Literal, NamedTuple, get_args

from shiftloom.learning.backtest.weekly_history import WeeklyHistory
from shiftloom.learning.costs.compiling import compile_preferences
from shiftloom.learning.one_shot import learn, read_histories
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, LearningParameters
from shiftloom.learning.training.forests import is_installed
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import LearnedPreferences
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Problem, Result

Variant = Literal["none", "last_week", "frequency", "trees", "lightgbm"]
"""No learning; one of two base forecasts alone, as baselines; or the full blend, with either library's trees."""
VARIANTS: tuple[Variant, ...] = get_args(Variant)


class Trial(NamedTuple):
    """One week, solved with one variant."""

    variant: str
    problem: Problem
    result: Result


def available_variants() -> tuple[Variant, ...]:
    """Return the variants whose libraries are installed."""
    return tuple(variant for variant in VARIANTS if variant != "lightgbm" or is_installed(variant))


def replay_week(history: WeeklyHistory, week: date, variants: Sequence[Variant], run: Run) -> Iterator[Trial]:
    """Solve the week once for each variant. Each search gets the whole of the run's budget, with training on top."""
    from shiftloom.solver.solve import solve  # Imported late, because it loads numba.

    problem = history.problem(week)
    for variant in variants:
        library = "lightgbm" if variant == "lightgbm" else "trees"
        learning = problem.site.learning.model_copy(update={"model": library})
        site = problem.site.model_copy(update={"learning": learning})
        grid = build_grid(problem.model_copy(update={"site": site}))

        preferences = preferences_for(grid, variant)
        result = solve(grid, replace(run, preferences=preferences, budget=run.budget.restarted()))
        if run.budget.cancel.is_set():
            return
        yield Trial(variant, problem, result)


def preferences_for(
    grid: Grid, variant: Variant, parameters: LearningParameters = DEFAULT_PARAMETERS
) -> LearnedPreferences | None:
    """Return what a variant learns from the grid's history. The variants differ in their forecast, not their costs."""
    if variant == "none":
        return None
    if variant in ("trees", "lightgbm"):
        return learn(grid, Run(Budget()), parameters=parameters)
    histories, _ = read_histories(grid, parameters.history)
    logs = {worker_id: history.to_log() for worker_id, history in histories.items()}
    return compile_preferences(grid, {}, logs, only_forecast=variant, parameters=parameters)
