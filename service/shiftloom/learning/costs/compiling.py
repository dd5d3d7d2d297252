"""Compile workers' models into the arrays that the search reads for one grid."""

from collections.abc import Mapping, Sequence

import numpy as np

from shiftloom.learning.costs.shift_costs import edge_costs, length_rarity, role_surprise
from shiftloom.learning.costs.shift_times import count_times, likely_shifts, novelty
from shiftloom.learning.costs.week_costs import day_count_costs, target_minutes
from shiftloom.learning.forecasting.blending import TeamForecast, forecast_teams
from shiftloom.learning.forecasting.usual_week import usual_rest
from shiftloom.learning.history.day_vectors import ROLES
from shiftloom.learning.models import DayLog, ShiftType, WorkerModel
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, CostParameters, LearningParameters
from shiftloom.learning.training.forests import pack_forests
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import WORKED, LearnedPreferences, PreferenceCosts
from shiftloom.solver.model.tidy import FULL_REST, is_tidy, tidiness
from shiftloom_schemas import Worker
from shiftloom_schemas.intervals import overlaps


def compile_preferences(
    grid: Grid,
    models: Mapping[str, WorkerModel],
    logs: Mapping[str, DayLog] | None = None,
    only_forecast: str | None = None,
    parameters: LearningParameters = DEFAULT_PARAMETERS,
) -> LearnedPreferences | None:
    """Return what was learned about the grid's workers, or None if nothing is known of any or learning is off.

    Args:
        models: The models, by worker id. A worker with no model and no log is forecast from their peers.
        logs: The logs of workers who have history but no model, by worker id.
        only_forecast: The name of one of `BASE_FORECASTS`, to follow in place of the blend.
    """
    logs = logs or {}
    worker_models = [models.get(worker.id) for worker in grid.workers]
    worker_logs = [models[worker.id].log if worker.id in models else logs.get(worker.id) for worker in grid.workers]
    if grid.site.learning.model == "none" or not (any(worker_models) or any(worker_logs)):
        return None
    forecasts = forecast_teams(grid, worker_logs, worker_models, parameters, only_forecast)

    # A week that is cut short cannot be expected to look like a worker's others, so their week model is left out.
    week_forests = [
        model.week_forest if model and _is_there_throughout(grid, worker) else None
        for worker, model in zip(grid.workers, worker_models, strict=True)
    ]
    return LearnedPreferences(
        _preference_costs(grid, forecasts, parameters),
        _role_appeal(grid, forecasts, parameters.costs),
        *pack_forests(week_forests),
        versions={worker.id: models[worker.id].version for worker in grid.workers if worker.id in models},
    )


def _preference_costs(grid: Grid, forecasts: Sequence[TeamForecast], parameters: LearningParameters) -> PreferenceCosts:
    """Return the costs in hours at the mean pay rate: a mixture of the learned costs and those of the tidy week."""
    tuning = parameters.costs

    # The tidy week fades as the site's history grows, and the learned costs take its place.
    learned_share = _learned_share(forecasts, tuning)
    tidy_share = 1 - learned_share if is_tidy(grid) else 0.0
    costs = tidiness(grid, np.full(len(grid.workers), tidy_share))
    unit = learned_share * _unfamiliar_hour(grid, tuning)

    # Add each worker's costs for single shifts, and for the days of a week.
    days_in_each_set = WORKED.sum(axis=1)
    for forecast in forecasts:
        workers = forecast.team.workers
        costs.edges[workers] += unit * edge_costs(grid, forecast, tuning)
        costs.lengths[workers] += unit * tuning.length_cost * length_rarity(grid, forecast, tuning)
        surprise = role_surprise(forecast, tuning)
        if surprise is not None:
            costs.roles[workers] += unit * tuning.role_cost * surprise * grid.slot_minutes / 60
        costs.days[workers] += unit * day_count_costs(grid, forecast, parameters)[..., days_in_each_set]
        rest = usual_rest(forecast.team.history, parameters.forecast)
        costs.patterns["rest"][workers] = FULL_REST + learned_share * (rest - FULL_REST)

    # Draw them toward their usual hours and rest.
    costs.patterns["minutes"][:, : grid.problem.weeks] = target_minutes(grid, forecasts, tuning)
    costs.patterns["band"] = tuning.weekly_band_minutes
    costs.patterns["hours_price"] = unit * tuning.weekly_hours_cost / 60
    costs.patterns["rest_price"] += unit * tuning.short_rest_cost

    # Favour the site's own shift times.
    time_counts = count_times(grid, _past_shifts(forecasts))
    costs.times[:] += unit * tuning.new_times_cost * novelty(time_counts, tuning)
    return costs._replace(
        likely_shifts=likely_shifts(grid, time_counts, costs, tuning),
        hour_cost=costs.hour_cost + tuning.typical_move_cost * unit,
    )


def _learned_share(forecasts: Sequence[TeamForecast], parameters: CostParameters) -> float:
    """Return the weight of the learned costs, from 0 to 1. It grows with the longest history of any worker."""
    teams = [forecast.team for forecast in forecasts]
    manual_weeks = [team.history.manual_weights.clip(0, 1).sum(axis=1).max() / 7 for team in teams]
    modelled_weeks = [np.mean(model.evidence) for team in teams for model in team.models if model]
    weeks = max(manual_weeks + modelled_weeks)
    return float(weeks / (weeks + parameters.tidy_prior_weeks))


def _unfamiliar_hour(grid: Grid, parameters: CostParameters) -> float:
    """Return the cost of a wholly unfamiliar hour, in hours at the mean pay rate.

    It outweighs what moving an hour between two workers can change in wages and fairness. So only the site's
    allowances for extra wages and extra unfairness limit how far habits are followed.
    """
    weights = grid.terms.weights
    fairness_per_hour = weights.hours + (weights.unpopular + weights.weekend) / parameters.hours_per_fairness_shift
    return parameters.unfamiliar_hour + parameters.fairness_factor * fairness_per_hour / grid.terms.mean_rate


def _past_shifts(forecasts: Sequence[TeamForecast]) -> list[ShiftType]:
    """Return the type of every past shift. A model with no log gives each of its types once."""
    shift_types: list[ShiftType] = []
    for forecast in forecasts:
        shift_types.extend(shift.shift_type for shift in forecast.team.history.shifts)
        for model in forecast.team.models:
            if model and not model.log:
                shift_types.extend(model.shift_types)
    return shift_types


def _role_appeal(grid: Grid, forecasts: Sequence[TeamForecast], parameters: CostParameters) -> Array:
    """Return [worker, day, role]: the probability of each role, given that they work that day."""
    appeal = np.zeros((len(grid.workers), grid.day_count, len(grid.roles)), np.float32)
    for forecast in forecasts:
        frequencies = forecast.day_vectors[..., ROLES].clip(0)
        frequencies += frequencies.mean(axis=1, keepdims=True) / parameters.other_days_role_divisor
        appeal[forecast.team.workers] = frequencies / np.maximum(frequencies.sum(axis=2, keepdims=True), EPSILON)
    return appeal


def _is_there_throughout(grid: Grid, worker: Worker) -> bool:
    """Tell whether the site is open, and the worker is employed and not on leave, on all of the grid's days."""
    problem = grid.problem
    if any(day in grid.site.closed_dates or not worker.employed_on(day) for day in problem.days):
        return False
    own_leave = (leave for leave in problem.leave if leave.worker_id == worker.id)
    return not any(overlaps(leave.start, leave.end, problem.start, problem.end) for leave in own_leave)
