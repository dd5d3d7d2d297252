"""Blend the base forecasts and the trees into one forecast of each worker's days and weekly hours."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.learning.forecasting.base_forecasts import BASE_FORECASTS, base_forecasts
from shiftloom.learning.forecasting.stacking import BlendWeights, Team, fit_blend_weights
from shiftloom.learning.forecasting.usual_week import usual_hours
from shiftloom.learning.history.day_vectors import hourly_profiles
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.models import DayLog, WorkerModel
from shiftloom.learning.parameters import BlendParameters, LearningParameters
from shiftloom.learning.training.shift_model import predict_day_vectors
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid


class TeamForecast(NamedTuple):
    """What a team's workers are likely to be given in the grid's weeks."""

    team: Team
    day_vectors: Array
    """[worker of the team, day of the grid, entry], over the grid's roles."""
    weekly_hours: Array
    """[worker of the team, week of the grid]."""


def forecast_teams(
    grid: Grid,
    logs: Sequence[DayLog | None],
    models: Sequence[WorkerModel | None],
    parameters: LearningParameters,
    only_forecast: str | None = None,
) -> list[TeamForecast]:
    """Split the grid's workers into teams, and forecast each.

    `logs` and `models` have an entry for each worker, and not all may be None. `only_forecast` names one of
    BASE_FORECASTS to follow in place of the blend.
    """
    teams = _teams(grid, logs, models, parameters.forecast.max_team_size)
    if only_forecast:
        base = np.zeros((len(grid.workers), len(BASE_FORECASTS)))
        base[:, BASE_FORECASTS.index(only_forecast)] = 1
        weights = BlendWeights(base, tree=0.0, median_hours=0.0)
    else:
        weights = fit_blend_weights(teams, grid.site.learning.half_life_weeks, parameters)
    return [_forecast_team(grid, team, weights, parameters) for team in teams]


def held_roles(grid: Grid) -> Array:
    """Return [worker, role]: 1 if they hold it, and otherwise 0."""
    held = np.zeros((len(grid.workers), len(grid.roles)), np.float32)
    for index, worker in enumerate(grid.workers):
        held[index, [grid.role_index[role] for role in worker.roles]] = 1
    return held


def _teams(
    grid: Grid, logs: Sequence[DayLog | None], models: Sequence[WorkerModel | None], max_size: int
) -> list[Team]:
    """Return the teams, all on the timeline of the whole site."""
    # A model of format 1 has no log, but the timeline must exist even if all the models are of that format.
    dated_logs = [_empty_log(model) if model and not log else log for log, model in zip(logs, models, strict=True)]
    timeline = TeamHistory.from_logs(dated_logs, grid.site.learning.window_weeks)
    roles = held_roles(grid)
    return [
        Team(
            workers=np.array(workers),
            history=TeamHistory([logs[worker] for worker in workers], timeline.end, timeline.week_count),
            held_roles=roles[workers],
            models=[models[worker] for worker in workers],
        )
        for workers in _group_workers(grid, max_size)
    ]


def _empty_log(model: WorkerModel) -> DayLog:
    """Return a log of one unknown day: the last that the model has seen."""
    return DayLog(first_day=model.trained_through, shifts=(), manual_weights=(0,), automatic_weights=(0,))


def _group_workers(grid: Grid, max_size: int) -> list[list[int]]:
    """Pack the workers into groups, largest main role first. A role is split only if it is too large for one group."""
    workers_by_main_role = defaultdict(list)
    for index, worker in enumerate(grid.workers):
        main_role = worker.roles[0] if worker.roles else None
        workers_by_main_role[main_role].append(index)

    groups: list[list[int]] = [[]]
    for workers in sorted(workers_by_main_role.values(), key=len, reverse=True):
        for part in np.array_split(workers, math.ceil(len(workers) / max_size)):
            if len(groups[-1]) + len(part) > max_size:
                groups.append([])
            groups[-1].extend(part.tolist())
    return groups


def _forecast_team(grid: Grid, team: Team, weights: BlendWeights, parameters: LearningParameters) -> TeamForecast:
    history = team.history
    first_day = history.day_number(grid.problem.week_start)
    forecasts = base_forecasts(
        history,
        history.day_vectors(grid.roles),
        team.held_roles,
        history.week_count,
        first_day + np.arange(grid.day_count),
        grid.site.learning.half_life_weeks,
        parameters,
    )
    blend = forecasts.blend(weights.base[team.workers])

    # Move each worker's blend toward their tree.
    for member, model in enumerate(team.models):
        if model is None:
            continue
        if model.log:
            tree_weight = weights.tree * forecasts.credibility[member]
        else:
            tree_weight = _format_1_tree_weight(model, parameters.blend)
        if tree_weight > 0:
            predicted = predict_day_vectors(model, model.log, grid.problem.days, roles=grid.roles)
            blend[member] += tree_weight * (predicted - blend[member])

    # Move their weekly hours toward the median of their past weeks, cut at the same weekday as the grid's.
    blend_hours = hourly_profiles(blend).reshape(len(team.workers), grid.problem.weeks, -1).sum(axis=2)
    skipped_days = (history.day_count - first_day) % 7
    median_hours = usual_hours(history, history.week_count, skipped_days, parameters.forecast)[:, None]
    moved_hours = blend_hours + weights.median_hours * (median_hours - blend_hours)
    return TeamForecast(team, blend, np.where(median_hours > 0, moved_hours, blend_hours))


def _format_1_tree_weight(model: WorkerModel, parameters: BlendParameters) -> float:
    """Return the weight of a tree that has no log beside it, and so is all that is known until it is refitted."""
    weeks_seen = float(np.mean(model.evidence))
    return weeks_seen / (weeks_seen + parameters.format_1_prior_weeks)
