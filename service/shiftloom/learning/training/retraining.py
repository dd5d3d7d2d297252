"""Refit the stored models of the workers whose history has changed."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.records import group_by_worker, last_recorded_day
from shiftloom.learning.history.worker_history import read_history
from shiftloom.learning.models import WorkerModel
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, LearningParameters
from shiftloom.learning.training.validation import fit_worker
from shiftloom.learning.training.week_model import WEEK_PATTERN, WeekEncoder, fit_week_forest
from shiftloom_schemas import Attendance, Leave, Shift, Site, Worker


class RetrainingResult(NamedTuple):
    """What a retraining changes. A marked worker who is in none of these has the same model as before."""

    models: dict[str, WorkerModel]
    """The new models, by worker id."""
    kept: tuple[str, ...] = ()
    """The workers whose new model keeps an older tree, because a newer one did worse on the validation week."""
    dropped: tuple[str, ...] = ()
    """The workers whose model must be deleted, because they have no history left in the window."""


def retrain(
    site: Site,
    workers: Iterable[Worker],
    history: Sequence[Attendance],
    marked: Iterable[str],
    models: Mapping[str, WorkerModel],
    *,
    through: date | None = None,
    leave: Iterable[Leave] = (),
    rosters: Iterable[Sequence[Shift]] = (),
    parameters: LearningParameters = DEFAULT_PARAMETERS,
) -> RetrainingResult:
    """Refit the marked workers. This reads nothing but its arguments, and changes none of them.

    `workers`, `history`, `models` and `leave` need to cover only the marked workers, from `window_start` on.

    Args:
        marked: The ids of the workers to refit. One who is not among `workers` is refitted all the same.
        models: The stored models, by worker id.
        through: The last business day that the site's history covers. By default it is that of the newest record.
        rosters: Weeks that a search made without learning, as more negative samples for the week models.
    """
    library = site.learning.model
    if library == "none":
        return RetrainingResult({})
    worker_ids = sorted(set(marked))
    through = through or last_recorded_day(site, history)
    if through is None:
        return RetrainingResult({}, dropped=tuple(worker_id for worker_id in worker_ids if worker_id in models))

    workers_by_id = {worker.id: worker for worker in workers}
    records_by_worker = group_by_worker(history, worker_ids)
    leave_by_worker = group_by_worker(leave, worker_ids)
    searched_weeks = [
        (site.week_of(site.business_day(roster[0].start)), group_by_worker(roster, worker_ids))
        for roster in rosters
        if roster
    ]
    encoder = WeekEncoder(site)

    new_models = {}
    kept = []
    dropped = []
    for worker_id in worker_ids:
        worker = workers_by_id.get(worker_id) or Worker(id=worker_id)
        stored = models.get(worker_id)
        worker_history = read_history(
            site, worker, records_by_worker[worker_id], leave_by_worker[worker_id], through, parameters.history
        )
        if worker_history is None:
            if stored:
                dropped.append(worker_id)
            continue

        model, kept_older_tree = fit_worker(worker_id, worker_history, site, through, parameters, stored)

        # The week forest is added after the version is set, so that a one-shot solve, which fits no week forest,
        # reports the same version for the same history.
        searched = np.array(
            [encoder.encode_roster(week_start, shifts[worker_id]) for week_start, shifts in searched_weeks],
            WEEK_PATTERN,
        )
        week_forest = fit_week_forest(
            worker_history, encoder, searched, library, site.learning.half_life_weeks, parameters.training
        )
        if stored is None or stored.version != model.version:
            new_models[worker_id] = model.model_copy(update={"week_forest": week_forest})
            if kept_older_tree:
                kept.append(worker_id)
    return RetrainingResult(new_models, tuple(kept), tuple(dropped))
