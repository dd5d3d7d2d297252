"""The shift model: the probability that a worker is given each of their shift types on a day.

It is a binary classifier over pairs of a day and a shift type. On each past day, the type that the worker was given is
a positive sample, and each of their other types is a negative one. The features, `SHIFT_FEATURES`, are:

- `weekday` and `role`: each encoded as its rank by how often it is worked. With categories in that order, one
  threshold makes the best split of them (Breiman et al., Classification and Regression Trees, 1984).
- `start` and `end`: in minutes from midnight.
- `cycle`: how like the type is, from 0 to 1, to what the worker had at the same point of their other cycles. It is 0
  for a worker with no cycle.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.day_vectors import day_vectors, hourly_profiles
from shiftloom.learning.history.decay import day_weights
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.history.worker_history import WorkerHistory
from shiftloom.learning.models import DayLog, Library, ShiftType, WorkerModel
from shiftloom.learning.parameters import LearningParameters
from shiftloom.learning.training import forests
from shiftloom.learning.training.cycles import detect_cycle
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array

_MAX_WINDOW_WEEKS = 104
"""The longest window that a site can set."""
_UNSEEN_WEEKDAY_WEIGHT = 1e-6
"""Gives a weekday that was never seen a defined rate, without moving the rates of the others."""


class _Encoding(NamedTuple):
    """What it takes to turn days into features. The fields are those of `WorkerModel`."""

    shift_types: Sequence[ShiftType]
    day_order: Sequence[int]
    role_order: Sequence[str]
    cycle_days: int | None


def fit_shift_model(
    worker_id: str, history: WorkerHistory, library: Library, half_life_weeks: float, parameters: LearningParameters
) -> WorkerModel:
    """Return a model that has only a shift forest. The history must hold a shift."""
    log = history.to_log()
    cycle_days = detect_cycle(TeamHistory.from_logs([log], _MAX_WINDOW_WEEKS), parameters.training.cycles)

    # With a cycle longer than a week, the half-life is counted in cycles, so that all of the cycle is remembered.
    cycle_weeks = max(1, cycle_days / 7) if cycle_days else 1
    weights = day_weights(
        history.manual_weights, history.automatic_weights, half_life_weeks * cycle_weeks, parameters.history
    )

    # Count the weight with which each type was given, and refused, on each day and on each weekday.
    shift_types = sorted({shift.shift_type for shift in history.shifts})
    given, refused = _weights_by_day_and_type(history, shift_types, weights)
    evidence = _from_monday(history, weights.sum(axis=0))
    given_by_weekday = _from_monday(history, _sum_over_weeks(given))
    refused_by_weekday = _from_monday(history, _sum_over_weeks(refused))

    day_order = _weekdays_by_rate(given_by_weekday, evidence)
    role_order = _roles_by_rate(given_by_weekday, shift_types)
    encoding = _Encoding(shift_types, day_order, role_order, cycle_days)
    if cycle_days:
        samples = _samples(history, log, encoding, given, weights.ravel())
    else:
        # All the days of one weekday then have the same features, so the weeks are folded into one.
        samples = _samples(history, log, encoding, _sum_over_weeks(given), weights.sum(axis=0))

    return WorkerModel(
        worker_id=worker_id,
        library=library,
        half_life_weeks=half_life_weeks,
        trained_through=history.date_of(history.shifts[-1].day),
        shift_count=len(history.shifts),
        evidence=np.round(evidence, 4).tolist(),
        shift_types=tuple(shift_types),
        day_order=day_order,
        role_order=tuple(role_order),
        shift_forest=forests.fit(samples, library, parameters.training.shift_tree),
        refusals=_refusal_rates(refused_by_weekday, evidence),
        cycle_days=cycle_days,
    )


def shift_features(model: WorkerModel, log: DayLog | None, days: Sequence[date], before: date | None = None) -> Array:
    """Return a row of SHIFT_FEATURES for each of the model's shift types on the first day, then the second, and so on.

    The `cycle` feature is read from the log. With `before`, only the log's days before that date are used.
    """
    encoding = _Encoding(model.shift_types, model.day_order, model.role_order, model.cycle_days)
    return _features(encoding, log, days, before)


def predict_shifts(model: WorkerModel, log: DayLog | None, days: Sequence[date], before: date | None = None) -> Array:
    """Return [day, shift type]: the probability that it is given. The arguments are those of `shift_features`."""
    return forests.predict(model.shift_forest, shift_features(model, log, days, before)).reshape(len(days), -1)


def predict_day_vectors(
    model: WorkerModel, log: DayLog | None, days: Sequence[date], before: date | None = None, roles: Sequence[str] = ()
) -> Array:
    """Return [day, entry]: the predictions of `predict_shifts` as day vectors over the given roles."""
    return np.asarray(predict_shifts(model, log, days, before) @ day_vectors(model.shift_types, roles))


def _weights_by_day_and_type(
    history: WorkerHistory, shift_types: Sequence[ShiftType], weights: Array
) -> tuple[Array, Array]:
    """Return two arrays of [day, shift type]: the weight of the shifts that were worked, and of those refused."""
    type_index = {shift_type: index for index, shift_type in enumerate(shift_types)}
    given = np.zeros((weights.size, len(shift_types)))
    refused = np.zeros_like(given)
    for shift in history.shifts:
        totals = refused if shift.record.refused else given
        totals[shift.day, type_index[shift.shift_type]] += weights[shift.week, shift.day_of_week]
    return given, refused


def _sum_over_weeks(by_day: Array) -> Array:
    """Turn [day, shift type] into [day of the site's week, shift type]."""
    return np.asarray(by_day.reshape(-1, 7, by_day.shape[1]).sum(axis=0))


def _from_monday(history: WorkerHistory, by_day_of_week: Array) -> Array:
    """Rotate an array whose first axis is the day of the site's week, so that Monday comes first."""
    return np.roll(by_day_of_week, history.first_day.weekday(), axis=0)


def _weekdays_by_rate(given_by_weekday: Array, evidence: Array) -> list[int]:
    """Return the weekdays, from the least often worked to the most."""
    shifts = given_by_weekday.sum(axis=1) + _UNSEEN_WEEKDAY_WEIGHT * given_by_weekday.sum() / 7
    days_seen = np.maximum(evidence, EPSILON) + _UNSEEN_WEEKDAY_WEIGHT
    order: list[int] = np.argsort(shifts / days_seen, kind="stable").tolist()
    return order


def _roles_by_rate(given_by_weekday: Array, shift_types: Sequence[ShiftType]) -> list[str]:
    """Return the roles, in rising order of the mean weight with which their shift types were given."""
    totals_by_role = defaultdict(list)
    for shift_type, total in zip(shift_types, given_by_weekday.sum(axis=0).tolist(), strict=True):
        totals_by_role[shift_type.role].append(total)
    rates = {role: sum(totals) / len(totals) for role, totals in totals_by_role.items()}
    return sorted(rates, key=lambda role: (rates[role], role))


def _refusal_rates(refused_by_weekday: Array, evidence: Array) -> tuple[tuple[int, int, float], ...]:
    """Return `WorkerModel.refusals`."""
    rates = refused_by_weekday / np.maximum(evidence, EPSILON)[:, None]
    return tuple(
        (weekday, type_index, round(rates[weekday, type_index], 4))
        for weekday, type_index in np.argwhere(refused_by_weekday).tolist()
    )


def _samples(history: WorkerHistory, log: DayLog, encoding: _Encoding, given: Array, weights: Array) -> forests.Samples:
    """Return a positive and a negative sample for each entry of `given[day, shift type]`.

    They share the day's weight: the positive sample has as much as the type was given, and the negative has the rest.
    """
    dates = [history.date_of(day) for day in range(len(weights))]
    features = _features(encoding, log, dates, before=None)
    not_given = np.round(weights[:, None] - given, 9)  # Rounding noise must not leave a negative sample behind.
    return forests.Samples(
        features=np.vstack([features, features]),
        labels=np.repeat([True, False], len(features)),
        weights=np.concatenate([given.ravel(), not_given.ravel()]),
    )


def _features(encoding: _Encoding, log: DayLog | None, days: Sequence[date], before: date | None) -> Array:
    shift_types = encoding.shift_types
    weekday_ranks = np.array([encoding.day_order.index(day.weekday()) for day in days])
    type_features = np.array([(start, end, encoding.role_order.index(role)) for start, end, role in shift_types])
    if encoding.cycle_days and log:
        similarity = _cycle_similarity(shift_types, encoding.cycle_days, log, days, before)
    else:
        similarity = np.zeros((len(days), len(shift_types)))
    return np.column_stack(
        [weekday_ranks.repeat(len(shift_types)), np.tile(type_features, (len(days), 1)), similarity.ravel()]
    )


def _cycle_similarity(
    shift_types: Sequence[ShiftType], cycle_days: int, log: DayLog, days: Sequence[date], before: date | None
) -> Array:
    """Return [day, shift type]: the `cycle` feature."""
    history = TeamHistory.from_logs([log], _MAX_WINDOW_WEEKS)
    logged_days = np.arange(history.day_count)

    # Average the logged days at the same point of the cycle. A day itself is left out, as it holds the answer.
    days_apart = np.array([history.day_number(day) for day in days])[:, None] - logged_days
    comparable = (days_apart % cycle_days == 0) & (days_apart != 0)
    if before:
        comparable &= logged_days < history.day_number(before)
    weights = np.where(comparable, history.known[0], 0)
    expected = weights @ history.profiles[0] / np.maximum(weights.sum(axis=1, keepdims=True), EPSILON)

    # The Dice coefficient: twice the shared hours, over the sum of both totals.
    type_profiles = hourly_profiles(day_vectors(shift_types))
    shared_hours = np.minimum(expected[:, None], type_profiles).sum(axis=2)
    total_hours = expected.sum(axis=1)[:, None] + type_profiles.sum(axis=1)
    return np.asarray(np.round(2 * shared_hours / np.maximum(total_hours, EPSILON), 2))
