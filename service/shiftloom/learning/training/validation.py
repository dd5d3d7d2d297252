"""Fit one worker's shift model, and check it on the newest week of their history.

The newest week is held back as a validation set. A tree fitted without it, the validation model, is scored on it, and
so is an older stored tree that has not seen it either. If the older tree is clearly better, the weeks in between were
unusual, and the older tree is kept. Otherwise the tree is fitted again on every week.

When weeks arrive one at a time, the older tree is the stored model's own validation model. The two trees then differ
only in the week before the newest, so that is the week being judged.
"""

from datetime import date
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.day_vectors import hourly_profiles
from shiftloom.learning.history.records import window_start
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.history.worker_history import WorkerHistory
from shiftloom.learning.models import DayLog, WorkerModel
from shiftloom.learning.parameters import LearningParameters
from shiftloom.learning.training.shift_model import fit_shift_model, predict_day_vectors
from shiftloom.learning.units import DAY, WEEK
from shiftloom_schemas import Site

_PROBABILITY_DIGITS = 5
_NEGLIGIBLE_PROBABILITY = 1e-5
"""Smaller probabilities, and differences beyond that many digits, are rounding noise."""


class FittedModel(NamedTuple):
    """The outcome of fitting one worker."""

    model: WorkerModel
    """It has its version, and no week forest."""
    kept_older_tree: bool


class _Score(NamedTuple):
    """How well a tree predicted the manual days of the validation week."""

    error: float
    """The weighted sum, over hours, of the squared error in the probability of being at work."""
    overlap: float | None
    """The share of the hours worked that were among the likeliest hours. It is None if none were worked."""


def fit_worker(
    worker_id: str,
    history: WorkerHistory,
    site: Site,
    through: date,
    parameters: LearningParameters,
    stored: WorkerModel | None = None,
) -> FittedModel:
    """Fit a worker's model on a history that ends on `through`. `stored` is the model that it would replace."""
    library = site.learning.model
    assert library != "none"
    log = history.to_log()

    def fit_tree(seen: WorkerHistory, last_day: date) -> WorkerModel:
        tree = fit_shift_model(worker_id, seen, library, site.learning.half_life_weeks, parameters)
        return tree.model_copy(update={"trained_through": last_day, "week_hashes": seen.week_hashes()})

    def complete(tree: WorkerModel, validation_model: WorkerModel | None, quality: float | None) -> WorkerModel:
        parts = {"log": log, "validation_model": validation_model, "quality": quality}
        return tree.model_copy(update=parts).with_version()

    # Hold back the newest week. If it has all their shifts, nothing can be validated.
    cutoff = through - WEEK
    training_history = history.through(cutoff)
    if not training_history.shifts:
        return FittedModel(complete(fit_tree(history, through), None, None), kept_older_tree=False)
    validation_model = fit_tree(training_history, cutoff)
    score = _score(validation_model, log, cutoff)

    older_tree = _older_tree(stored, site, history, through)
    if older_tree:
        older_error = _score(older_tree, log, cutoff).error
        if older_error * parameters.training.keep_factor + parameters.training.keep_margin < score.error:
            return FittedModel(complete(older_tree, older_tree, score.overlap), kept_older_tree=True)

    return FittedModel(complete(fit_tree(history, through), validation_model, score.overlap), kept_older_tree=False)


def _older_tree(stored: WorkerModel | None, site: Site, history: WorkerHistory, through: date) -> WorkerModel | None:
    """Return the newest stored tree that may compete with the validation model, without the model's other parts."""
    if stored is None:
        return None
    for tree in (stored, stored.validation_model):
        if tree and _may_compete(tree, site, history, through):
            return tree.model_copy(update={"log": None, "validation_model": None, "week_forest": None})
    return None


def _may_compete(tree: WorkerModel, site: Site, history: WorkerHistory, through: date) -> bool:
    """Tell whether a tree has seen less than the validation model, and its settings and records still stand."""
    first_day = window_start(site, through)
    if tree.format == 1 or not first_day <= tree.trained_through < through - WEEK:
        return False
    if tree.library != site.learning.model or tree.half_life_weeks != site.learning.half_life_weeks:
        return False
    hashes_then = {week: digest for week, digest in tree.week_hashes.items() if week >= first_day}
    hashes_now = history.through(tree.trained_through).week_hashes()
    return hashes_now == hashes_then


def _score(tree: WorkerModel, log: DayLog, cutoff: date) -> _Score:
    """Score a tree on the seven days after the cutoff."""
    days = [cutoff + offset * DAY for offset in range(1, 8)]
    week = TeamHistory([log], end=days[-1] + DAY, week_count=1)

    # These are [day, hour], with zeros on the days that people did not decide.
    weights = week.manual_weights[0][:, None]
    predicted = hourly_profiles(predict_day_vectors(tree, log, days, before=days[0]))
    predicted = np.where(weights > 0, predicted, 0)
    actual = np.where(weights > 0, week.profiles[0], 0)
    error = float(((predicted - actual) ** 2 * np.maximum(weights, 1)).sum())
    if not actual.any():
        return _Score(error, None)

    # Take as many of the likeliest hours as were really worked, and see how much of the work falls in them.
    by_probability = np.argsort(-predicted.round(_PROBABILITY_DIGITS), axis=None, kind="stable")
    likeliest = by_probability[: np.count_nonzero(actual)]
    foreseen = np.where(predicted > _NEGLIGIBLE_PROBABILITY, actual, 0).flat[likeliest]
    return _Score(error, round(float(foreseen.sum() / actual.sum()), 4))
