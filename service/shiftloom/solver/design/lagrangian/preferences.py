"""The preference costs of a tidy week, as one worker sees them while their other days are held still.

The design follows the costs of lengths, sets of days, short rests and changes of start. `model.preferences` defines
them.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.lagrangian.pricing_data import (
    LENGTH,
    NO_LIMIT,
    START,
    UNWORKABLE,
    PricingData,
    ShiftCosts,
)
from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import MUCH_MOVED_START, MUCH_SHORTER_REST, WORKED, PreferenceCosts

_MAX_LENGTH_COST = UNWORKABLE // 16
"""No length may cost more, or the ticks could overflow."""
_NO_SHIFT = -1
"""Stands in place of a time of day."""


class PreferenceData(NamedTuple):
    """The preference costs that `PricingData` has no table for. Money is in ticks."""

    day_set_costs: Array  # [worker, set of days]
    usual_rest: Array  # [worker] in minutes
    short_rest_price: Array  # [worker]
    start_change_price: Array  # [worker]
    quarter_hour: Array  # [slot] its time of day


def with_preferences(
    data: PricingData, grid: Grid, costs: PreferenceCosts | None
) -> tuple[PricingData, PreferenceData]:
    """Return the pricing data with the preference costs of lengths added, and the others. `costs` are in currency."""
    quarter_hour = grid.quarter_hour.astype(np.int64)
    if costs is None:
        zeros = np.zeros(len(grid.workers))
        return data, PreferenceData(np.zeros((len(grid.workers), len(WORKED))), zeros, zeros, zeros, quarter_hour)

    preferences = PreferenceData(
        day_set_costs=costs.days[:, 0].astype(float) / data.tick,
        usual_rest=costs.patterns["rest"].astype(float),
        short_rest_price=costs.patterns["rest_price"].astype(float) / data.tick,
        start_change_price=costs.patterns["start_change_price"].astype(float) / data.tick,
        quarter_hour=quarter_hour,
    )
    length_costs = data.length_costs + (costs.lengths / data.tick).clip(0, _MAX_LENGTH_COST).astype(np.int32)
    return data._replace(length_costs=length_costs, has_edge_costs=True), preferences


@subroutine
def price_edges(
    data: PricingData, preferences: PreferenceData, costs: ShiftCosts, week: Array, worker: int, day: int
) -> None:
    """Fill in the cost of each start and end on a day, given the worker's shifts on the others: week[day, column]."""
    # Rest counts from the day before and to the day after. A change of start counts from the nearest shifts.
    previous_end = -NO_LIMIT
    next_start = NO_LIMIT
    previous_time = _NO_SHIFT
    next_time = _NO_SHIFT
    for other in range(day):
        if week[other, LENGTH]:
            previous_time = preferences.quarter_hour[week[other, START]]
            if other == day - 1:
                previous_end = week[other, START] + week[other, LENGTH]
    for other in range(day + 1, 7):
        if week[other, LENGTH]:
            next_time = preferences.quarter_hour[week[other, START]]
            if other == day + 1:
                next_start = week[other, START]
            break

    usual_rest = preferences.usual_rest[worker]
    rest_price = preferences.short_rest_price[worker]
    change_price = preferences.start_change_price[worker]
    first_start = data.first_start[worker, day]
    start_limit = data.start_limit[worker, day]
    for start in range(first_start, start_limit):
        # A shift here comes between two that would otherwise follow each other.
        time = preferences.quarter_hour[start]
        changes = _start_change(time, previous_time) + _start_change(time, next_time)
        changes -= _start_change(previous_time, next_time)
        rest = (start - previous_end) * data.slot_minutes
        costs.start_costs[start] = change_price * changes + rest_price * _short_rest(usual_rest - rest)
    for end in range(first_start, start_limit + data.lengths.shape[1]):
        rest = (next_start - end) * data.slot_minutes
        costs.end_costs[end] = rest_price * _short_rest(usual_rest - rest)


@inline
def _start_change(time: int, other_time: int) -> float:
    """Return how many times its price is due for two shifts in a row that start at these times of day."""
    if time == _NO_SHIFT or other_time == _NO_SHIFT:
        return 0.0
    if time == other_time:
        return 0.0
    return 1 + min(1.0, abs(time - other_time) / MUCH_MOVED_START)


@inline
def _short_rest(minutes_short: float) -> float:
    """Return how many times its price is due for a rest that is so much shorter than usual."""
    if minutes_short <= 0:
        return 0.0
    return 1 + min(1.0, minutes_short / MUCH_SHORTER_REST)
