"""The features of a worker's week, and the decision trees that judge from them whether it *appeals* to the worker.

`model.preferences` defines the features and the trees' records. `learning.mlma` fits the trees.
"""

import math

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.preferences import WEEK_FEATURES

_NIGHT_HOURS = WEEK_FEATURES.index("night_hours")
_MEAN_FINISH = WEEK_FEATURES.index("mean_finish")
_MEAN_START = WEEK_FEATURES.index("mean_start")
_LONGEST_RUN = WEEK_FEATURES.index("longest_run")
_WEEKEND_HOURS = WEEK_FEATURES.index("weekend_hours")
_MEAN_HOURS = WEEK_FEATURES.index("mean_hours")
_TOTAL_HOURS = WEEK_FEATURES.index("total_hours")
RANK_SCORE = WEEK_FEATURES.index("rank_score")
_SIZE = WEEK_FEATURES.index("size")


@inline
def week_features(starts: Array, ends: Array, days: Array, features: Array) -> None:
    """Fill a float32 array with the WEEK_FEATURES, but with a rank score of 0.

    It takes each day's start and end slots, which are equal on a day off, and its DAY record.
    """
    shift_count = 0
    run = 0
    longest_run = 0
    # These sums are in slots. Starts and ends count from the first slot of their day.
    start_sum = 0
    end_sum = 0
    night_slots = 0
    weekend_slots = 0
    for index in range(7):
        day = days[index]
        length = ends[index] - starts[index]
        if not length:
            run = 0
            continue
        shift_count += 1
        run += 1
        longest_run = max(longest_run, run)
        start_sum += starts[index] - day.first
        end_sum += ends[index] - day.first
        if ends[index] > day.late_after:
            night_slots += length
        if day.rest_day:
            weekend_slots += length

    slot_hours = days[0].slot_hours
    total_hours = (end_sum - start_sum) * slot_hours
    divisor = max(shift_count, 1)
    features[_NIGHT_HOURS] = night_slots * slot_hours
    features[_MEAN_FINISH] = end_sum * slot_hours / divisor
    features[_MEAN_START] = start_sum * slot_hours / divisor
    features[_LONGEST_RUN] = longest_run
    features[_WEEKEND_HOURS] = weekend_slots * slot_hours
    features[_MEAN_HOURS] = total_hours / divisor
    features[_TOTAL_HOURS] = total_hours
    features[RANK_SCORE] = 0
    features[_SIZE] = shift_count / 7


@inline
def week_appeal(forest: Record, roots: Array, nodes: Array, features: Array) -> float:
    """Return the probability that a week with these features appeals, or 1 if the worker has no model."""
    if forest.count == 0:
        return 1.0
    total = 0.0
    for tree in range(forest.first, forest.first + forest.count):
        node = nodes[roots[tree]]
        while node.feature >= 0:
            node = nodes[node.left if features[node.feature] <= node.value else node.right]
        total += node.value
    return 1 / (1 + math.exp(-total)) if forest.logistic else total
