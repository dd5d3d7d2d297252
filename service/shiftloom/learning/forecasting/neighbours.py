"""Forecast by nearest neighbours: find past sequences of days like a worker's latest, and average what came next.

This is what carries a rota on. If a worker's last weeks look like a colleague's of one week earlier, their next week
will probably look like the colleague's last. The candidates are every team member's days at each lag of whole weeks,
and the worker's own days at the other lags, which finds cycles that ignore the week.

The distance between two sequences is the mean squared difference of their hourly profiles. It is scaled so that two
unrelated sequences are 1 apart.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.parameters import HistoryParameters, NeighbourParameters
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array

_MIN_UNRELATED_DIFFERENCE = 1e-6
_MIN_TOP_WEIGHT = 1e-30
"""These two guard divisions. A neighbour's weight is a high power of its distance, so a tiny one still counts."""
_FALLBACK_WEIGHT = 1e-3
"""The weight of the fallback forecast, which thus matters only on a day that no neighbour covers."""


class Candidates(NamedTuple):
    """The past sequences with which each worker's latest days were compared. The arrays are [worker, candidate].

    The first candidates are the team's members, in order, at a lag of one week.
    """

    colleague: Array
    """Whose days they are. It may be the worker themselves."""
    lag: Array
    """How many days earlier than the worker's latest days they end."""
    distance: Array
    weight: Array
    """How much they count in a forecast. It is 0 if they share no known day with the worker's latest."""


def compare_sequences(team: TeamHistory, day_count: int, parameters: NeighbourParameters) -> Candidates:
    """Compare each worker's latest days with every candidate, using only the timeline's first `day_count` days."""
    sequence_days = min(parameters.sequence_days, day_count)
    weekly_lags = np.arange(7, day_count + 1, 7)
    lags = np.arange(1, min(day_count, parameters.max_off_week_lag) + 1)
    off_week_lags = lags[lags % 7 != 0]

    # These are [worker, day, entry].
    profiles = _two_hour_profiles(team, day_count)
    known = team.known[:, :day_count, None]
    squared_norms = (profiles**2).sum(axis=2, keepdims=True)
    ones = np.ones_like(known)

    # Since |a - b|² = (a, |a|², 1) · (-2b, 1, |b|²), a sequence's squared differences add up in one dot product.
    # Each side is multiplied by its days' weights, so that a pair counts only where both days are known.
    age = np.arange(sequence_days)[::-1, None]
    recency = (0.5 ** (age / parameters.day_half_life)).astype(np.float32)
    latest_weights = known[:, -sequence_days:] * recency
    latest = np.concatenate([profiles, squared_norms, ones], axis=2)[:, -sequence_days:] * latest_weights
    earlier = np.concatenate([-2 * profiles, ones, squared_norms], axis=2) * known
    differences = _lagged_dot_products(latest, earlier, weekly_lags, off_week_lags)
    days_compared = _lagged_dot_products(latest_weights, known, weekly_lags, off_week_lags)

    # Take the mean, shrunk toward 1 so that a match on only a few days is not trusted.
    scaled_differences = differences.clip(0) / _unrelated_difference(profiles, squared_norms, known)
    distance = (scaled_differences + parameters.prior_days) / (days_compared + parameters.prior_days)

    workers = np.arange(team.worker_count)
    everyone_at_each_lag = np.tile(workers, (team.worker_count, len(weekly_lags)))
    themselves = workers[:, None].repeat(len(off_week_lags), axis=1)
    colleague = np.hstack([everyone_at_each_lag, themselves])
    lag = np.broadcast_to(np.concatenate([weekly_lags.repeat(team.worker_count), off_week_lags]), distance.shape)

    closeness = distance**-parameters.sharpness
    lag_decay = 0.5 ** (lag / parameters.lag_half_life)
    weight = closeness * lag_decay * np.where(lag % 7 == 0, 1, parameters.off_week_weight)
    return Candidates(colleague, lag, distance, np.where(days_compared > 0, weight, 0))


def forecast_from_neighbours(
    team: TeamHistory,
    values: Array,
    day_count: int,
    days: Array,
    fallback: Array,
    parameters: NeighbourParameters,
    history_parameters: HistoryParameters,
) -> Array:
    """Return [worker, day, entry]: the weighted mean of the days that followed each worker's nearest neighbours.

    Args:
        values: [worker, day, entry], the day vectors or hourly profiles of the whole timeline.
        day_count: Only this many days, from the timeline's first, are used.
        days: The numbers of the consecutive days to forecast.
        fallback: The forecast for the days that no neighbour covers, shaped like the result.
    """
    candidates = compare_sequences(team, day_count, parameters)
    day_weights = team.manual_weights + history_parameters.automatic_share * team.automatic_weights
    forecast = fallback.copy()
    for first in range(0, len(days), 7):
        week = slice(first, first + 7)
        week_days = days[week]

        # Choose the neighbours afresh for each week. One is usable if its lag takes the week's middle into the past.
        middle_day = week_days[len(week_days) // 2]
        usable_weight = np.where(middle_day - candidates.lag < day_count, candidates.weight, 0)
        nearest = np.argsort(-usable_weight, axis=1, kind="stable")[:, : parameters.count]

        # These are [worker, neighbour, 1], to be broadcast over the days of the week.
        colleague = np.take_along_axis(candidates.colleague, nearest, axis=1)[..., None]
        lag = np.take_along_axis(candidates.lag, nearest, axis=1)[..., None]
        weight = np.take_along_axis(usable_weight, nearest, axis=1)[..., None]
        weight = weight / np.maximum(weight.max(axis=1, keepdims=True), _MIN_TOP_WEIGHT)

        # Each neighbour predicts a day by the colleague's day one lag earlier, if that is on record.
        source_day = week_days - lag
        on_record = (source_day >= 0) & (source_day < day_count)
        source_day = source_day.clip(0, day_count - 1)
        weight = np.where(on_record, weight * day_weights[colleague, source_day], 0).astype(np.float32)

        # The axes are w for worker, n for neighbour, d for day and e for entry.
        total = np.einsum("wnd,wnde->wde", weight, values[colleague, source_day]) + _FALLBACK_WEIGHT * fallback[:, week]
        forecast[:, week] = total / (weight.sum(axis=1)[..., None] + _FALLBACK_WEIGHT)
    return forecast


def _two_hour_profiles(team: TeamHistory, day_count: int) -> Array:
    """Return the hourly profiles made smaller, for speed: hours that nobody works go, and the rest merge in pairs."""
    ever_worked = team.profiles.any(axis=(0, 1))
    profiles = team.profiles[:, :day_count, ever_worked]
    if not ever_worked.any():
        return profiles
    pair_starts = np.arange(0, ever_worked.sum(), 2)
    return np.asarray(np.add.reduceat(profiles, pair_starts, axis=2) / 2)


def _unrelated_difference(profiles: Array, squared_norms: Array, known: Array) -> float:
    """Return the expected squared difference of two of the team's days drawn at random, which is twice the variance."""
    known_days = max(known.sum(), EPSILON)
    mean = (profiles * known).sum(axis=(0, 1)) / known_days
    variance = (squared_norms * known).sum() / known_days - mean @ mean
    return float(max(2 * variance, _MIN_UNRELATED_DIFFERENCE))


def _lagged_dot_products(latest: Array, earlier: Array, weekly_lags: Array, off_week_lags: Array) -> Array:
    """Return [worker, candidate]: the dot product of each worker's latest days with each candidate's days.

    Both arrays are [worker, day, entry]. `latest` has one sequence of days, and `earlier` has all of them.
    """
    worker_count, sequence_days, entries = latest.shape
    flat_latest = latest.reshape(worker_count, -1)

    # View the timeline as `sequences[worker, lag]`, each a flat sequence of days. Zeros stand in before its start.
    padded = np.pad(earlier, ((0, 0), (sequence_days, 0), (0, 0))).reshape(worker_count, -1)
    windows = sliding_window_view(padded, sequence_days * entries, axis=1)
    oldest_first = windows[:, ::entries]
    sequences = oldest_first[:, ::-1]

    with_everyone = [flat_latest @ sequences[:, lag].T for lag in weekly_lags]
    # The axes are w for worker, l for lag and e for entry. Slicing the lags, unlike indexing them, copies nothing.
    with_themselves = np.einsum("we,wle->wl", flat_latest, sequences[:, : off_week_lags.max() + 1])
    return np.hstack([*with_everyone, with_themselves[:, off_week_lags]])
