"""Detect a cycle in a worker's shifts that is not a week, such as four days on and four off.

This is period detection by a difference function. The error of a period is the mean squared difference between the
hourly profiles of days that are any multiple of that period apart. The period with the lowest error is the cycle,
provided that it does clearly better than a week.
"""

import numpy as np

from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.parameters import CycleParameters
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array

_MIN_IMPROVEMENT = 1e-6
"""Keeps rounding noise from passing as a cycle where all errors are zero."""


def detect_cycle(history: TeamHistory, parameters: CycleParameters) -> int | None:
    """Return the number of days after which the first worker's shifts repeat; None if it is a week or they do not."""
    if history.week_count < 2:
        return None
    error_by_lag, weight_by_lag = _differences_by_lag(history, parameters)
    error_of_any_pair = error_by_lag.sum() / max(weight_by_lag.sum(), EPSILON)

    # Score each period that at least a week of days can confirm. A long period has few pairs of days, and might
    # score well by luck, so every score is shrunk toward the error of any pair.
    longest = min(parameters.max_days, history.day_count - 7)
    errors = {}
    for period in range(2, longest + 1):
        multiples = slice(period, None, period)
        total_error = error_by_lag[multiples].sum() + parameters.prior_days * error_of_any_pair
        total_weight = weight_by_lag[multiples].sum() + parameters.prior_days
        errors[period] = total_error / total_weight

    # Multiples of the true period score about as well as it does, so take the shortest that is nearly the best.
    good_enough = parameters.tolerance * min(errors.values()) + EPSILON
    cycle = min(period for period, error in errors.items() if error <= good_enough)

    baseline = min(errors[7], error_of_any_pair)
    return cycle if errors[cycle] < parameters.max_error_ratio * baseline - _MIN_IMPROVEMENT else None


def _differences_by_lag(history: TeamHistory, parameters: CycleParameters) -> tuple[Array, Array]:
    """Return, for each lag in days, the weighted sum of squared differences of days that far apart, and its weight."""
    profiles = history.profiles[0]
    known = history.known[0]
    days = np.arange(history.day_count)

    # The matrices are [later day, earlier day]. Keeping the lower triangle counts each pair once.
    age = days[::-1]
    recency = 0.5 ** (age / parameters.half_life_days)
    pair_weights = np.tril(np.outer(known * recency, known), -1)

    # |a - b|² = |a|² + |b|² - 2 a·b
    squared_norms = (profiles**2).sum(axis=1)
    differences = squared_norms[:, None] + squared_norms - 2 * profiles @ profiles.T

    lags = np.abs(np.subtract.outer(days, days)).ravel()
    return np.bincount(lags, (pair_weights * differences).ravel()), np.bincount(lags, pair_weights.ravel())
