"""Simple forecasts of a team's days. Each is a weighted mean of past days, and they differ in which days count."""

from typing import NamedTuple

import numpy as np

from shiftloom.learning.forecasting.neighbours import forecast_from_neighbours
from shiftloom.learning.history.decay import day_weights
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.parameters import ForecastParameters, LearningParameters
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array

BASE_FORECASTS = (
    "last_week",  # The same weekday, the last time that it was known.
    "recent_weeks",  # The same weekday, with the site's half-life.
    "frequency",  # The same weekday, with a much longer half-life.
    "usual_days",  # The weekdays that they work, at the times of any of their days.
    "any_day",  # Their mean day, whatever the weekday.
    "next_line",  # What followed weeks like their last one: the next line of a rota.
    "rota",  # What followed sequences like their last eight weeks.
)

_SMOOTHING = 1e-4
"""A weight too small to matter, except that it gives a weekday which was never seen the worker's mean day."""


class BaseForecasts(NamedTuple):
    """A team's forecasts for some days, as day vectors or as hourly profiles."""

    own: Array
    """[base forecast, worker, day, entry], in the order of BASE_FORECASTS."""
    peers: Array
    """[worker, day, entry]: what colleagues in the same roles have lately done on that weekday."""
    credibility: Array
    """[worker]: the weight of their own history against their peers'. It rises from 0 toward 1 as history grows."""

    def blend(self, weights: Array) -> Array:
        """Return [worker, day, entry], given `weights[worker, base forecast]`. The peers get the remaining weight."""
        weights = (weights * self.credibility[:, None]).astype(np.float32)
        # The axes are w for worker, f for base forecast, d for day and e for entry.
        return np.asarray(self.peers + np.einsum("wf,fwde->wde", weights, self.own - self.peers))


def base_forecasts(
    team: TeamHistory,
    values: Array,
    held_roles: Array,
    week_count: int,
    days: Array,
    half_life_weeks: float,
    parameters: LearningParameters,
) -> BaseForecasts:
    """Make every base forecast for a team.

    Args:
        values: [worker, day, entry], the day vectors or hourly profiles of the whole timeline.
        held_roles: [worker, role], 1 if they hold it and otherwise 0.
        week_count: Only this many weeks, from the timeline's first, are used.
        days: The numbers of the consecutive days to forecast.
    """
    tuning = parameters.forecast
    day_count = 7 * week_count
    past = values[:, :day_count].reshape(team.worker_count, week_count, 7, -1)

    # All weights here are [week, worker, weekday], where weekday 0 is that of the timeline's first day.
    manual = _by_week(team.manual_weights, week_count)
    automatic = _by_week(team.automatic_weights, week_count)
    recent_weights = day_weights(manual, automatic, half_life_weeks, parameters.history).astype(np.float32)
    slow_weights = day_weights(manual, automatic, tuning.frequency_slowdown * half_life_weeks, parameters.history)
    evidence = recent_weights.sum(axis=0)

    total_evidence = np.maximum(evidence.sum(axis=1), EPSILON)
    mean_day = _weighted_sums(recent_weights, past).sum(axis=1) / total_evidence[:, None]
    relative_rates = _relative_work_rates(recent_weights, _by_week(team.worked, week_count))

    # The first five forecasts are the same every week, so they are made as [worker, weekday, entry].
    weekly = {
        "last_week": _weekday_means(_newest_known(manual + automatic > 0), past, mean_day),
        "recent_weeks": _weekday_means(recent_weights, past, mean_day),
        "frequency": _weekday_means(slow_weights, past, mean_day),
        "usual_days": relative_rates[..., None] * mean_day[:, None],
        "any_day": mean_day[:, None].repeat(7, axis=1),
    }
    weekdays = days % 7
    forecasts = {name: forecast[:, weekdays] for name, forecast in weekly.items()}
    for name, neighbours in (("next_line", tuning.short_neighbours), ("rota", tuning.long_neighbours)):
        forecasts[name] = forecast_from_neighbours(
            team, values, day_count, days, forecasts["recent_weeks"], neighbours, parameters.history
        )

    weeks_seen = evidence.mean(axis=1)
    return BaseForecasts(
        own=np.array([forecasts[name] for name in BASE_FORECASTS], np.float32),
        peers=_peer_means(weekly["recent_weeks"], held_roles, weeks_seen, tuning)[:, weekdays],
        credibility=weeks_seen / (weeks_seen + tuning.peer_prior_weeks),
    )


def _by_week(by_day: Array, week_count: int) -> Array:
    """Turn the first weeks of [worker, day] into [week, worker, weekday]."""
    return by_day[:, : 7 * week_count].reshape(len(by_day), week_count, 7).transpose(1, 0, 2)


def _newest_known(known: Array) -> Array:
    """Of `known[week, worker, weekday]`, keep only the newest week in which each weekday is known."""
    known_from_then_on = np.cumsum(known[::-1], axis=0)[::-1]
    return np.asarray(known & (known_from_then_on == 1))


def _weighted_sums(weights: Array, past: Array) -> Array:
    """Return [worker, weekday, entry]: `past[worker, week, weekday, entry]`, weighted and summed over the weeks."""
    return np.asarray(np.einsum("kwd,wkde->wde", weights, past))


def _weekday_means(weights: Array, past: Array, mean_day: Array) -> Array:
    """Return [worker, weekday, entry]: the weighted mean over the weeks."""
    sums = _weighted_sums(weights.astype(np.float32), past) + _SMOOTHING * mean_day[:, None]
    return np.asarray(sums / (weights.sum(axis=0)[..., None] + _SMOOTHING), np.float32)


def _relative_work_rates(weights: Array, worked: Array) -> Array:
    """Return [worker, weekday]: how often it is worked, over how often any day is. A weekday never seen has 1."""
    days_seen = weights.sum(axis=0)
    days_worked = np.where(worked, weights, 0).sum(axis=0)
    rate = (days_worked + _SMOOTHING) / (days_seen + _SMOOTHING)
    inverse_overall_rate = days_seen.sum(axis=1) / (days_worked.sum(axis=1) + _SMOOTHING)
    return np.where(days_seen > 0, rate * inverse_overall_rate[:, None], 1)


def _peer_means(forecast: Array, held_roles: Array, weeks_seen: Array, parameters: ForecastParameters) -> Array:
    """Average `forecast[worker, weekday, entry]` over each worker's peers, who include the worker.

    A colleague counts by how far their roles are the worker's, and by how much history they have.
    """
    worker_count = len(forecast)
    role_shares = held_roles / np.maximum(held_roles.sum(axis=1, keepdims=True), EPSILON)
    role_similarity = role_shares @ role_shares.T + parameters.other_role_weight / worker_count
    weights = role_similarity * weeks_seen
    weights = (weights / np.maximum(weights.sum(axis=1, keepdims=True), EPSILON)).astype(np.float32)
    return np.asarray((weights @ forecast.reshape(worker_count, -1)).reshape(forecast.shape))
