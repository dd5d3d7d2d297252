"""The *gate* of Algorithm 3: an offspring passes if the tree of each rostered worker accepts their week."""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.paper.appeal import RANK_SCORE, week_appeal, week_features
from shiftloom.solver.baselines.paper.problem import EMPLOYED, NO_SHIFT, AssignmentProblem, Individual
from shiftloom.solver.jit import entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.days import day_records
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import FOREST, NODE, WEEK_FEATURES, LearnedPreferences

_KEY_SIZE = 1 + 2 * 7
"""A week's key is its worker, and then its pattern as in `LearnedPreferences.rank_scores`."""
_EVEN_CHANCE = 0.5


class Gate(NamedTuple):
    """The workers' trees, and what their features need."""

    forests: Array  # These three are as in `LearnedPreferences`.
    roots: Array
    nodes: Array
    days: Array  # [day] DAY records
    slot_minutes: int
    ranked_keys: Array  # [week, _KEY_SIZE] the weeks that have a rank score, sorted
    rank_scores: Array  # [week] the feature f8

    # Working space for one worker's week.
    starts: Array  # [day]
    ends: Array  # [day]
    key: Array
    features: Array


def build_gate(grid: Grid, learned: LearnedPreferences | None) -> Gate:
    """Return the gate for those models. With none, it accepts every roster."""
    ranked = sorted(
        ((worker, *pattern), score)
        for worker, scores in enumerate(learned.rank_scores if learned else ())
        for pattern, score in scores.items()
    )
    return Gate(
        forests=learned.forests if learned else np.zeros(len(grid.workers), FOREST),
        roots=learned.roots if learned else np.zeros(0, np.int32),
        nodes=learned.nodes if learned else np.zeros(0, NODE),
        days=day_records(grid),
        slot_minutes=grid.slot_minutes,
        ranked_keys=np.array([key for key, _ in ranked], np.int32).reshape(-1, _KEY_SIZE),
        rank_scores=np.array([score for _, score in ranked], np.float32),
        starts=np.zeros(7, np.int32),
        ends=np.zeros(7, np.int32),
        key=np.zeros(_KEY_SIZE, np.int32),
        features=np.zeros(len(WEEK_FEATURES), np.float32),
    )


@entry_point
def count_rejections(problem: AssignmentProblem, individual: Individual, gate: Gate) -> int:
    """Count the workers of an evaluated individual who have a shift, and whose tree rejects their week."""
    rejections = 0
    for worker in range(len(problem.workers)):
        if gate.forests[worker].count == 0 or not individual.terms[worker, EMPLOYED]:
            continue
        _describe_week(problem, individual, gate, worker)
        week_features(gate.starts, gate.ends, gate.days, gate.features)
        gate.features[RANK_SCORE] = _rank_score(gate.ranked_keys, gate.rank_scores, gate.key)
        if week_appeal(gate.forests[worker], gate.roots, gate.nodes, gate.features) <= _EVEN_CHANCE:
            rejections += 1
    return rejections


@inline
def _describe_week(problem: AssignmentProblem, individual: Individual, gate: Gate, worker: int) -> None:
    """Put the times and the key of a worker's week, with their fixed shifts, in the gate's working space."""
    gate.key[0] = worker
    for day in range(7):
        shift = individual.shift_of[worker, day]
        if shift == NO_SHIFT:
            start = problem.workers[worker].fixed_start[day]
            end = problem.workers[worker].fixed_end[day]
        else:
            start = problem.shifts[shift].start
            end = problem.shifts[shift].end
        gate.starts[day] = start
        gate.ends[day] = end
        origin = gate.days[day].first if end else 0  # A day off has zeros in the key.
        gate.key[1 + 2 * day] = (start - origin) * gate.slot_minutes
        gate.key[2 + 2 * day] = (end - origin) * gate.slot_minutes


@subroutine
def _rank_score(keys: Array, scores: Array, key: Array) -> float:
    """Find a key among the sorted keys by binary search, and return its score, or 0 if it is not there."""
    low = 0
    high = len(keys)
    while low < high:
        middle = (low + high) // 2
        column = 0
        while column < _KEY_SIZE and keys[middle, column] == key[column]:
            column += 1
        if column == _KEY_SIZE:
            return float(scores[middle])
        if keys[middle, column] < key[column]:
            low = middle + 1
        else:
            high = middle
    return 0.0
