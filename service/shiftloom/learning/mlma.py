"""The models of the `mlma` method, as in section 4.1 of Xue, Bai, Jin and Cui (2025).

Each worker has a tree over the week features f1 to f9. It tells the weeks that people gave them, which the paper calls
appealing, from those that the memetic algorithm `ma` gives them. The search uses the trees as a gate on offspring.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from shiftloom.learning.history.worker_history import WorkerHistory
from shiftloom.learning.models import Forest, Library, content_hash
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, GateParameters
from shiftloom.learning.training import forests
from shiftloom.learning.training.week_model import WEEK_PATTERN, WeekEncoder, week_features
from shiftloom.solver.baselines.paper.methods import sample, worker_costs
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.preferences import WEEK_FEATURES, LearnedPreferences
from shiftloom.solver.model.run import Placement, Run

Placements = Sequence[Placement]
"""One roster of the grid's week."""
WeekTimes = tuple[int, ...]
"""One worker's start and end on each of seven days in turn, in minutes from that day's start. A day off has zeros."""


def learn_gate(
    grid: Grid, run: Run, histories: Mapping[str, WorkerHistory], parameters: GateParameters
) -> LearnedPreferences | None:
    """Fit the trees on the past weeks and on as many rosters from `ma`, or on fewer if time runs out."""
    appealing = _past_rosters(grid, histories)
    if not appealing:
        return None

    budget = replace(run.budget.part(parameters.sampling_time_share), iterations=parameters.sample_iterations)
    searched = sample(grid, replace(run, budget=budget, seed=run.seed + 1), len(appealing))
    return fit_gate(grid, appealing, searched, parameters)


def fit_gate(
    grid: Grid,
    appealing: Sequence[Placements],
    searched: Sequence[Placements],
    parameters: GateParameters = DEFAULT_PARAMETERS.gate,
) -> LearnedPreferences | None:
    """Fit a tree for each worker who has shifts in rosters of both classes. Return None if nobody has."""
    library: Library = "lightgbm" if grid.site.learning.model == "lightgbm" else "trees"
    week_off = WeekEncoder(grid.site).encode(grid.problem.week_start, [])

    worker_forests: list[Forest | None] = []
    worker_scores = []
    for positives, negatives in zip(_ranked_weeks(grid, appealing), _ranked_weeks(grid, searched), strict=True):
        weeks = positives + negatives
        scores, leave_one_out_scores = rank_scores(weeks)
        worker_scores.append(scores)
        if not positives or not negatives:
            worker_forests.append(None)
            continue
        labels = np.arange(len(weeks)) < len(positives)
        # If time ran out before every searched roster was drawn, those that were drawn stand for the rest.
        weights = np.where(labels, 1, len(appealing) / len(searched))
        samples = forests.Samples(_features(weeks, leave_one_out_scores, week_off), labels, weights)
        worker_forests.append(forests.fit(samples, library, parameters.tree))
    if not any(worker_forests):
        return None

    versions = {
        worker.id: content_hash(forest.model_dump_json())
        for worker, forest in zip(grid.workers, worker_forests, strict=True)
        if forest
    }
    no_costs = None
    no_role_appeal = np.zeros((len(grid.workers), 7, len(grid.roles)), np.float32)
    return LearnedPreferences(
        no_costs,
        no_role_appeal,
        *forests.pack_forests(worker_forests),
        rank_scores=tuple(worker_scores),
        versions=versions,
    )


def rank_scores(ranked: Sequence[WeekTimes]) -> tuple[dict[WeekTimes, float], Array]:
    """Return the feature f8 of each distinct week, and f8 of each sample computed without that sample.

    A week's f8 is the sum of 1 / rank over the samples that have it, as a share of the largest such sum. Training
    uses the second form: past weeks always rank above searched ones, so a sample's own rank would give its label away.
    """
    totals: dict[WeekTimes, float] = defaultdict(float)
    for rank, week in enumerate(ranked, start=1):
        totals[week] += 1 / rank
    largest = max(totals.values(), default=1)
    scores = {week: total / largest for week, total in totals.items()}
    leave_one_out = np.array([totals[week] - 1 / rank for rank, week in enumerate(ranked, start=1)])
    return scores, leave_one_out / largest


def _features(weeks: Sequence[WeekTimes], scores: Array, week_off: Array) -> Array:
    """Return a row of WEEK_FEATURES for each week, given its f8 and the pattern of the grid's week with no shifts."""
    times = np.array(weeks).reshape(len(weeks), 7, 2)
    patterns = np.full(len(weeks), week_off, WEEK_PATTERN)
    patterns["start"] = times[..., 0]
    patterns["end"] = times[..., 1]
    features = week_features(patterns)
    features[:, WEEK_FEATURES.index("rank_score")] = scores
    return features


def _ranked_weeks(grid: Grid, rosters: Sequence[Placements]) -> list[list[WeekTimes]]:
    """Return, for each worker, their weeks that hold a shift, ranked from the lowest objective to the highest."""
    costed_weeks: list[list[tuple[float, WeekTimes]]] = [[] for _ in grid.workers]
    for roster in rosters:
        costs = worker_costs(grid, roster)
        times = np.zeros((len(grid.workers), 7, 2), int)
        for shift in roster:
            day = grid.day_of[shift.start]
            times[shift.worker, day] = (np.array([shift.start, shift.end]) - grid.day_first[day]) * grid.slot_minutes
        for worker in {shift.worker for shift in roster}:
            costed_weeks[worker].append((costs[worker], tuple(times[worker].ravel().tolist())))
    return [[week for _, week in sorted(weeks)] for weeks in costed_weeks]


def _past_rosters(grid: Grid, histories: Mapping[str, WorkerHistory]) -> list[Placements]:
    """Return the weeks that people made or changed, oldest first, each moved onto the grid's week."""
    rosters = defaultdict(list)
    for worker_id, history in histories.items():
        for shift in history.shifts:
            if shift.record.refused or not history.manual_weights[shift.week].any():
                continue
            past_date = history.date_of(shift.day)
            slots_into_day = round((shift.record.start - grid.site.day_start(past_date)) / MINUTE / grid.slot_minutes)
            length = max(1, round(shift.record.duration / MINUTE / grid.slot_minutes))

            # Keep the weekday, and keep the start within that day even if it is shorter for a clock change.
            day = (past_date - grid.problem.week_start).days % 7
            start = int(np.clip(grid.day_first[day] + slots_into_day, grid.day_first[day], grid.day_first[day + 1] - 1))
            end = min(grid.slot_count, start + length)
            rosters[history.date_of(7 * shift.week)].append(Placement(grid.worker_index[worker_id], start, end))
    return [rosters[week_start] for week_start in sorted(rosters)]
