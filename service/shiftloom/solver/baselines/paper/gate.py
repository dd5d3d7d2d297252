"""Algorithm 3's test of appeal: each rostered worker's tree must accept their week."""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.paper.appeal import week_appeal, week_features
from shiftloom.solver.baselines.paper.model import NOBODY, USED, Model, Roster
from shiftloom.solver.jit import entry_point, subroutine
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.days import day_records
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import FOREST, NODE, WEEK_FEATURES, LearnedPreferences

_RANK_SCORE = WEEK_FEATURES.index("rank_score")
_KEY = 15


class Gate(NamedTuple):
    """The workers' trees, and what their features need."""

    forests: Array
    roots: Array
    nodes: Array
    calendar: Array
    day_first: Array
    slot_minutes: int
    patterns: Array
    """Sorted rows: a worker, then their week's pattern as in `LearnedPreferences.rank_scores`."""
    rank_scores: Array
    """f8 for each of those rows."""
    starts: Array
    ends: Array
    key: Array
    features: Array
    """These four are room to work in."""


def build_gate(grid: Grid, habits: LearnedPreferences | None) -> Gate:
    """Return the gate for those habits. With none, it accepts every roster."""
    by_worker = enumerate(habits.rank_scores if habits else ())
    ranked = sorted(((worker, *pattern), score) for worker, own in by_worker for pattern, score in own.items())
    return Gate(
        habits.forests if habits else np.zeros(len(grid.workers), FOREST),
        habits.roots if habits else np.zeros(0, np.int32),
        habits.nodes if habits else np.zeros(0, NODE),
        day_records(grid),
        grid.day_first,
        grid.slot_minutes,
        np.array([key for key, _ in ranked], np.int32).reshape(-1, _KEY),
        np.array([score for _, score in ranked], np.float32),
        np.zeros(7, np.int32),
        np.zeros(7, np.int32),
        np.zeros(_KEY, np.int32),
        np.zeros(len(WEEK_FEATURES), np.float32),
    )


@subroutine
def _rank_score(patterns: Array, scores: Array, key: Array) -> float:
    low, high = 0, len(patterns)
    while low < high:
        middle, column = (low + high) // 2, 0
        while column < _KEY and patterns[middle, column] == key[column]:
            column += 1
        if column == _KEY:
            return float(scores[middle])
        if patterns[middle, column] < key[column]:
            low = middle + 1
        else:
            high = middle
    return 0.0


@entry_point
def objections(model: Model, roster: Roster, gate: Gate) -> int:
    """Count the workers of an evaluated roster who have a shift and whose tree rejects their week."""
    count = 0
    for worker in range(len(model.workers)):
        if gate.forests[worker]["count"] == 0 or not roster.terms[worker, USED]:
            continue
        gate.key[0] = worker
        for day in range(7):
            start, end = model.workers[worker]["fixed_start"][day], model.workers[worker]["fixed_end"][day]
            if roster.held[worker, day] != NOBODY:
                shift = model.shifts[roster.held[worker, day]]
                start, end = shift["start"], shift["end"]
            gate.starts[day], gate.ends[day] = start, end
            origin = gate.day_first[day] if end else 0
            gate.key[1 + 2 * day] = (start - origin) * gate.slot_minutes
            gate.key[2 + 2 * day] = (end - origin) * gate.slot_minutes
        week_features(gate.starts, gate.ends, gate.calendar, gate.features)
        gate.features[_RANK_SCORE] = _rank_score(gate.patterns, gate.rank_scores, gate.key)
        count += week_appeal(gate.forests[worker], gate.roots, gate.nodes, gate.features) <= 0.5
    return count
