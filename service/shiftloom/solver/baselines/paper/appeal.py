"""The week-level features of a worker's shifts, and the trees that judge them. See `solver.habits`."""

import math

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Array, Record


@inline
def week_features(starts: Array, ends: Array, days: Array, out: Array) -> None:
    """Fill a float32 array with f1 to f9, given each day's start and end slots (equal on a day off). f8 is 0."""
    night = finish = begin = weekend = count = run = longest = 0
    for number in range(7):
        start, end, day = starts[number], ends[number], days[number]
        if start == end:
            run = 0
            continue
        count, run = count + 1, run + 1
        longest = max(longest, run)
        begin, finish = begin + start - day.first, finish + end - day.first
        night += (end - start) * (end > day.late_after)
        weekend += (end - start) * day.rest_day
    hours, worked = days[0].slot_hours, max(count, 1)
    out[0], out[1], out[2] = night * hours, finish * hours / worked, begin * hours / worked
    out[3], out[4], out[5] = longest, weekend * hours, (finish - begin) * hours / worked
    out[6], out[7], out[8] = (finish - begin) * hours, 0, count / 7


@inline
def week_appeal(forest: Record, roots: Array, nodes: Array, features: Array) -> float:
    """Return the probability that a week with these features appeals; 1 if there is no model."""
    if forest.count == 0:
        return 1.0
    total = 0.0
    for tree in range(forest.first, forest.first + forest.count):
        node = nodes[roots[tree]]
        while node.feature >= 0:
            node = nodes[node.left if features[node.feature] <= node.value else node.right]
        total += node.value
    return 1 / (1 + math.exp(-total)) if forest.logistic else total
