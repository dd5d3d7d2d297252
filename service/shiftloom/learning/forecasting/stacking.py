"""Choose the weights of the blend, by how well they would have forecast the site's recent weeks.

This is stacked regression (Breiman, 1996). Each recent week is forecast from the weeks before it, and non-negative
least squares finds the combination of base forecasts that comes closest to what happened. Only manual days are
scored, and errors are measured on hourly profiles. Every fitted weight is shrunk toward a prior, since there is often
little history.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from shiftloom.learning.forecasting.base_forecasts import BASE_FORECASTS, BaseForecasts, base_forecasts
from shiftloom.learning.forecasting.usual_week import usual_hours
from shiftloom.learning.history.day_vectors import hourly_profiles
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.models import WorkerModel
from shiftloom.learning.parameters import BlendParameters, LearningParameters
from shiftloom.learning.training.shift_model import predict_day_vectors
from shiftloom.learning.units import DAY, EPSILON
from shiftloom.solver.model.arrays import Array

_MIN_VARIATION = 1e-6
"""With a smaller sum of squares than this, the forecasts do not differ, and the prior is used as it is."""


class Team(NamedTuple):
    """Workers who are forecast together. All fields list them in the same order."""

    workers: Array
    """Their indices in the grid."""
    history: TeamHistory
    held_roles: Array
    """[worker, role]: 1 if they hold it, and otherwise 0."""
    models: Sequence[WorkerModel | None]


class BlendWeights(NamedTuple):
    """The weights of a site's blend."""

    base: Array
    """[worker of the grid, base forecast]. A worker's weights add up to at most 1."""
    tree: float
    """How far to move from the blend of base forecasts toward a worker's tree, from 0 to 1."""
    median_hours: float
    """How far to move from the blend's weekly hours toward a worker's median hours, from 0 to 1."""


class _ValidationWeek(NamedTuple):
    """A team's forecasts of one past week, made from the weeks before it, and what happened."""

    forecasts: BaseForecasts
    actual: Array
    """[worker, day, hour]."""
    weights: Array
    """[worker, day]: how much an error counts."""
    usual_hours: Array
    """[worker], as they stood before that week."""


class _ValidatedTeam(NamedTuple):
    """A team with its validation weeks, newest first."""

    team: Team
    weeks: list[_ValidationWeek]


def fit_blend_weights(teams: Sequence[Team], half_life_weeks: float, parameters: LearningParameters) -> BlendWeights:
    """Return the weights for a site whose workers are split into those teams."""
    validated = [_ValidatedTeam(team, _validation_weeks(team, half_life_weeks, parameters)) for team in teams]

    workers = np.concatenate([team.workers for team in teams])
    base = np.zeros((len(workers), len(BASE_FORECASTS)))
    base[workers] = _fit_base_weights(validated, parameters.blend)
    return BlendWeights(
        base=base,
        tree=_fit_tree_weight(validated, base, parameters.blend),
        median_hours=_fit_median_weight(validated, base, parameters.blend),
    )


def _validation_weeks(team: Team, half_life_weeks: float, parameters: LearningParameters) -> list[_ValidationWeek]:
    """Forecast each of the newest weeks from those before it. The timeline's first week has nothing before it."""
    history = team.history
    newest_first = list(reversed(range(1, history.week_count)))
    validation_weeks = []
    for week in newest_first[: parameters.blend.validation_weeks]:
        days = 7 * week + np.arange(7)
        forecasts = base_forecasts(history, history.profiles, team.held_roles, week, days, half_life_weeks, parameters)

        # Score the manual days of the workers who had history by then. A week counts in proportion to the history
        # before it, since the real forecast will have all of it.
        had_history = forecasts.credibility > 0
        weights = np.where(had_history[:, None], history.manual_weights[:, days].clip(0, 1), 0)
        weights = weights * week / (history.week_count - 1)

        median_hours = usual_hours(history, week, 0, parameters.forecast)
        validation_weeks.append(_ValidationWeek(forecasts, history.profiles[:, days], weights, median_hours))
    return validation_weeks


def _centred(values: Array, weights: Array) -> Array:
    """Prepare `values[..., worker, day, hour]` for weighted least squares, given `weights[worker, day]`.

    The team's mean is taken out. Demand already says how many people work each hour, so a forecast is useful only
    for saying who. The mean counts one more worker with zeros, so that a team of one keeps some signal.
    """
    weights = weights[..., None]
    worker_axis = -3
    team_mean = (values * weights).sum(axis=worker_axis, keepdims=True) / (weights.sum(axis=0) + 1)
    return np.asarray((values - team_mean) * np.sqrt(weights))


def _fit_base_weights(validated: Sequence[_ValidatedTeam], parameters: BlendParameters) -> Array:
    """Return [worker, base forecast], with the workers of each team in turn.

    The site's weights are fitted first, and are then the prior for each worker's own.
    """
    size = len(BASE_FORECASTS) + 1
    team_grams = []
    worker_weeks = 0.0
    for team, weeks in validated:
        grams = np.zeros((len(team.workers), size, size))
        for week in weeks:
            grams += _gram_matrices(week)
            worker_weeks += week.weights.sum() / 7
        team_grams.append(grams)
    worker_grams = np.concatenate(team_grams)
    site_gram = worker_grams.sum(axis=0)

    # A prior is imagined data that its weights fit exactly. One week of it has the mean worker-week's Gram matrix.
    prior_weights = np.array(parameters.prior_weights)
    week_gram = site_gram[:-1, :-1] / max(worker_weeks, EPSILON)
    if not week_gram.trace() > _MIN_VARIATION:
        return np.tile(prior_weights, (len(worker_grams), 1))
    week_gram += parameters.ridge * np.eye(len(week_gram)) * week_gram.trace() / len(week_gram)

    site_weights = _least_squares(site_gram, parameters.site_prior_weeks * week_gram, prior_weights)
    worker_prior_gram = parameters.worker_prior_weeks * week_gram
    return np.array([_least_squares(gram, worker_prior_gram, site_weights) for gram in worker_grams])


def _gram_matrices(week: _ValidationWeek) -> Array:
    """Return, for each worker, the dot products of all pairs of columns of [X y].

    X has a column for each base forecast, and y is what happened. Both are taken relative to the peers' forecast, as
    in `BaseForecasts.blend`. These products are all that least squares needs, and they add up over weeks and workers.
    """
    own, peers, credibility = week.forecasts
    predictors = (own - peers) * credibility[:, None, None].astype(np.float32)
    target = week.actual - peers
    columns = _centred(np.concatenate([predictors, [target]]), week.weights)
    by_worker = columns.transpose(1, 0, 2, 3).reshape(len(peers), len(columns), -1)
    return np.asarray(by_worker @ by_worker.transpose(0, 2, 1))


def _least_squares(gram: Array, prior_gram: Array, prior_weights: Array) -> Array:
    """Return the w ≥ 0 that minimises |Xw - y|² + (w - p)ᵀP(w - p), scaled down if it adds up to more than 1.

    `gram` is that of [X y], P is `prior_gram`, and p is `prior_weights`.
    """
    normal_matrix = gram[:-1, :-1] + prior_gram
    right_side = gram[:-1, -1] + prior_gram @ prior_weights
    # With the normal matrix factored as LLᵀ, the same w minimises |Lᵀw - L⁻¹(right side)|², which `nnls` can solve.
    lower = np.linalg.cholesky(normal_matrix)
    weights, _ = nnls(lower.T, np.linalg.solve(lower, right_side))
    return np.asarray(weights / max(1, weights.sum()))


def _fit_tree_weight(validated: Sequence[_ValidatedTeam], base_weights: Array, parameters: BlendParameters) -> float:
    """Return `BlendWeights.tree`: the slope of the blend's error on the step from the blend to the trees.

    Only the newest week can be used, since it is the only one that the stored validation models have not seen.
    """
    step_times_error = 0.0
    step_squared = 0.0
    worker_weeks = 0.0
    for team, weeks in validated:
        if not weeks:
            continue
        newest = weeks[0]
        blend = newest.forecasts.blend(base_weights[team.workers])
        steps, weights = _steps_toward_trees(team, newest, blend)
        steps, errors = _centred(np.array([steps, newest.actual - blend]), weights)
        step_times_error += (steps * errors).sum()
        step_squared += (steps**2).sum()
        worker_weeks += weights.sum() / 7

    prior = parameters.prior_tree_weight
    slope = step_times_error / step_squared if step_squared > _MIN_VARIATION else prior
    shrunk = (worker_weeks * slope + parameters.tree_prior_weeks * prior) / (worker_weeks + parameters.tree_prior_weeks)
    return float(np.clip(shrunk, 0, 1))


def _steps_toward_trees(team: Team, newest: _ValidationWeek, blend: Array) -> tuple[Array, Array]:
    """Return how a tree weight of 1 would change `blend[worker, day, hour]`, and the weights of the days to score.

    Both are 0 for a worker with no tree that was fitted before the newest week.
    """
    days = [team.history.end - days_back * DAY for days_back in range(7, 0, -1)]
    steps = np.zeros_like(blend)
    weights = np.zeros_like(newest.weights)
    for member, model in enumerate(team.models):
        if model and model.validation_model and model.validation_model.trained_through < days[0]:
            predicted = hourly_profiles(predict_day_vectors(model.validation_model, model.log, days, before=days[0]))
            steps[member] = newest.forecasts.credibility[member] * (predicted - blend[member])
            weights[member] = newest.weights[member]
    return steps, weights


def _fit_median_weight(validated: Sequence[_ValidatedTeam], base_weights: Array, parameters: BlendParameters) -> float:
    """Return `BlendWeights.median_hours`: of a few candidates, the one with the least absolute error in weekly hours.

    The median wins where hours are steady, and the blend wins on a rota whose lines differ in hours.
    """
    candidates = np.array(parameters.median_weights)
    errors = np.zeros(len(candidates))
    for team, weeks in validated:
        for week in weeks:
            blend_hours = week.forecasts.blend(base_weights[team.workers]).sum(axis=(1, 2))
            actual_hours = week.actual.sum(axis=(1, 2))
            comparable = (week.usual_hours > 0) & (actual_hours > 0)
            worker_weights = np.where(comparable, week.weights.min(axis=1), 0)

            # The estimates are [candidate, worker]. Demand fixes the team's total, so they are scaled to the real one.
            estimates = blend_hours + candidates[:, None] * (week.usual_hours - blend_hours)
            scale = actual_hours @ worker_weights / np.maximum(estimates @ worker_weights, EPSILON)
            estimates *= scale[:, None]
            errors += np.abs(estimates - actual_hours) @ worker_weights
    return float(candidates[errors.argmin()])
