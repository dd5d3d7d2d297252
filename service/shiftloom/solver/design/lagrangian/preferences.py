"""The prices of a tidy week, as one worker sees them with their other days held still."""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.lagrangian.pricing_data import LENGTH, NONE, START, WORKED, Market, Sheet
from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import MUCH_MOVED_START, MUCH_SHORTER_REST, PreferenceCosts

_DEAREST = NONE // 16
"""No length may be dearer, lest the ticks overflow."""


class Likes(NamedTuple):
    """The tastes that a market has no table for, in ticks."""

    days: Array  # [worker, mask of days]
    manners: Array  # [worker, 3] their usual rest in minutes, the price of less, and the price of a new start
    clock: Array  # [slot]


def with_tastes(market: Market, grid: Grid, costs: PreferenceCosts | None) -> tuple[Market, Likes]:
    """Add the model's tastes, if it has any, in lengths, days, rest and steady starts."""
    count, clock = len(grid.workers), grid.quarter_hour.astype(np.int64)
    if costs is None:
        return market, Likes(np.zeros((count, len(WORKED))), np.zeros((count, 3)), clock)
    own = costs.patterns
    manners = np.column_stack([own["rest"], own["rest_price"], own["start_change_price"]]) / [
        1,
        market.tick,
        market.tick,
    ]
    by_length = market.by_length + (costs.lengths / market.tick).clip(0, _DEAREST).astype(np.int32)
    days = costs.days[:, 0].astype(float) / market.tick
    return market._replace(by_length=by_length, edged=True), Likes(days, manners, clock)


@subroutine
def price_edges(market: Market, likes: Likes, sheet: Sheet, shifts: Array, worker: int, day: int) -> None:
    """Price each start and end of the day by the rest around it, and by the starts of the nearest shifts."""
    rest, rest_price, start_change_price = likes.manners[worker, 0], likes.manners[worker, 1], likes.manners[worker, 2]
    first, last = market.starts[worker, day, 0], market.starts[worker, day, 1]
    ended, begins, before, after = -NONE, NONE, -1, -1
    for other in range(7):
        if shifts[other, LENGTH] and other < day:
            before = likes.clock[shifts[other, START]]
            ended = shifts[other, START] + shifts[other, LENGTH] if other + 1 == day else -NONE
        elif shifts[other, LENGTH] and other > day and after < 0:
            after = likes.clock[shifts[other, START]]
            begins = shifts[other, START] if other - 1 == day else NONE
    for slot in range(first, last):
        restarts = _restart(likes.clock[slot], before) + _restart(likes.clock[slot], after) - _restart(before, after)
        sheet.edges[0, slot] = start_change_price * restarts + rest_price * _unrest(rest - (slot - ended) * market.step)
    for slot in range(first, last + market.lengths.shape[1]):
        sheet.edges[1, slot] = rest_price * _unrest(rest - (begins - slot) * market.step)


@inline
def _restart(clock: int, other: int) -> float:
    return 1 + min(1.0, abs(clock - other) / MUCH_MOVED_START) if min(clock, other) >= 0 and clock != other else 0.0


@inline
def _unrest(short: float) -> float:
    return 1 + min(1.0, short / MUCH_SHORTER_REST) if short > 0 else 0.0
