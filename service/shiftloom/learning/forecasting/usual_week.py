"""What each worker's week is usually like as a whole: its hours, its number of days, and the rest between shifts."""

from itertools import pairwise

import numpy as np

from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.parameters import ForecastParameters
from shiftloom.learning.units import MINUTES_PER_DAY
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.tidy import FULL_REST

DAY_COUNTS = 8
"""A week has from 0 to 7 days of work."""


def usual_hours(team: TeamHistory, week_count: int, skipped_days: int, parameters: ForecastParameters) -> Array:
    """Return [worker]: the median hours of their latest whole weeks with any work, or 0 if they have had none.

    Only the timeline's first `week_count` weeks are used, less their last `skipped_days` days. Skipping from 0 to 6
    days lines the weeks up with the site's.
    """
    first_day = (7 - skipped_days) % 7
    days = slice(first_day, 7 * week_count - skipped_days)
    weekly_hours = _in_weeks(team.profiles[:, days].sum(axis=2)).sum(axis=2)
    counted = _is_whole(_in_weeks(team.known[:, days]), parameters) & (weekly_hours > 0)

    medians = []
    for hours, is_counted in zip(weekly_hours, counted, strict=True):
        latest = hours[is_counted][-parameters.usual_hours_weeks :]
        medians.append(np.median(latest) if latest.size else 0)
    return np.array(medians)


def day_count_surprise(team: TeamHistory, parameters: ForecastParameters) -> Array:
    """Return [worker, number of days]: how rare such a week is, as the log of the odds against it.

    It is 0 for the worker's commonest number of days, and 1 more for each factor of e by which a number is rarer.
    """
    # Make a histogram of each worker's whole weeks, in which recent weeks count more.
    days_worked = _in_weeks(team.worked).sum(axis=2)
    known = _in_weeks(team.known)
    age = np.arange(team.week_count)[::-1]
    recency = 0.5 ** (age / parameters.day_count_half_life)
    week_weights = np.where(_is_whole(known, parameters), known.mean(axis=2), 0) * recency
    one_hot = np.eye(DAY_COUNTS)[days_worked]
    histograms = np.einsum("wk,wkn->wn", week_weights, one_hot)  # w is the worker, k the week and n the number of days.
    team_histogram = histograms.sum(axis=0) + parameters.day_count_smoothing

    # One day more or fewer is likely too, as far as anyone in the team has such weeks. A week off is not near a week
    # of one day, since it has other causes.
    adjacent = np.eye(DAY_COUNTS, k=1) + np.eye(DAY_COUNTS, k=-1)
    adjacent[0, 1] = 0
    adjacent[1, 0] = 0
    smoothing = np.eye(DAY_COUNTS) + parameters.adjacent_day_count_weight * adjacent
    plausibility = np.minimum(1, DAY_COUNTS * team_histogram / team_histogram.sum())

    prior = parameters.day_count_prior_weeks * team_histogram / team_histogram.sum()
    frequencies = histograms @ (smoothing * plausibility) + prior
    return np.asarray(np.log(frequencies.max(axis=1, keepdims=True) / frequencies))


def usual_rest(team: TeamHistory, parameters: ForecastParameters) -> Array:
    """Return [worker]: the minutes of rest that they seldom have less than, between shifts on consecutive days."""
    rests_by_worker: list[list[float]] = [[] for _ in range(team.worker_count)]
    for shift, following in pairwise(team.shifts):
        if following.worker == shift.worker and following.day == shift.day + 1:
            rests_by_worker[shift.worker].append(MINUTES_PER_DAY + following.shift_type.start - shift.shift_type.end)

    all_rests = [rest for rests in rests_by_worker for rest in rests]
    team_rest = np.quantile(all_rests or [FULL_REST], parameters.rest_quantile)
    own_rest = np.array([np.quantile(rests or [team_rest], parameters.rest_quantile) for rests in rests_by_worker])
    rest_counts = np.array([len(rests) for rests in rests_by_worker])
    shrunk = (rest_counts * own_rest + parameters.prior_rests * team_rest) / (rest_counts + parameters.prior_rests)
    return np.asarray(np.minimum(shrunk, parameters.max_rest_minutes))


def _in_weeks(by_day: Array) -> Array:
    """Turn [worker, day] into [worker, week, day of the week]."""
    return by_day.reshape(len(by_day), -1, 7)


def _is_whole(known: Array, parameters: ForecastParameters) -> Array:
    """Return [worker, week]: whether enough of its days are known, given `known[worker, week, day of the week]`."""
    return np.asarray(np.count_nonzero(known, axis=2) >= parameters.min_known_days)
