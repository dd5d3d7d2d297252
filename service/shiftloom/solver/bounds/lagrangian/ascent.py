"""Climb the Lagrangian dual, and branch on the totals of unpopular and weekend shifts, always at the lowest bound.

Each price moves along a running mean of its slope, divided by the slope's usual size, in steps that shrink.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.lagrangian.dual import Dual
from shiftloom.solver.linear.allowance import Slack
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

_THREADS = 2
_FIRST_STEP, _LATER_STEP, _LAST_STEP = 0.15, 0.03, 0.001
"""As parts of `Dual.scale`: the first step from a guess, the first from a wider box's prices, and the last of both."""
_STEPS = 200
_SLOPE_PACE, _SIZE_PACE, _POINT_PACE = 0.1, 0.02, 0.05
_LOOKS = 10
"""How often in a climb the bound is taken at the mean of the recent prices, where it is higher than at any of them."""
_NOTHING = 1e-4
"""A gain that is not worth working for, as a part of the objective."""
_NARROW = 10
"""A box is not split once all that its width could hide is this many times nothing."""


class Box(NamedTuple):
    """The rosters whose totals lie between some ends, and the prices that prove the most about them."""

    bound: float
    ends: Array
    point: Array
    steps: int
    """How many the next climb takes, or 0 if there is no more to gain."""


def raise_prices(prices: Prices, slack: Slack, bound: float, objective: float, budget: Budget) -> float:
    """Raise a bound toward the objective, until the budget is spent or nothing is left to gain."""
    dual, allowance, nothing = Dual(prices, slack), prices.allowance, _NOTHING * objective
    room = np.minimum(allowance.room, len(prices.rate))
    ends = np.array([[0, min(room.sum(), allowance.max_days.sum())], [0, room[prices.grid.weekend].sum()]])
    higher = partial(climb, dual, budget, objective)
    boxes = [higher(Box(-np.inf, ends, dual.start, 2 * _STEPS), _FIRST_STEP)._replace(steps=_STEPS)]
    with ThreadPoolExecutor(_THREADS) as pool:
        while True:
            boxes.sort(key=lambda box: -box.bound)
            box = boxes.pop()
            if budget.spent or not box.steps or box.bound >= objective - nothing:
                return min(objective, max(bound, box.bound))
            hidden = prices.fairness.weights[1:] * np.diff(box.ends)[:, 0]
            if hidden.sum() > _NARROW * nothing:
                boxes += pool.map(higher, _halves(box, int(hidden.argmax())))
            else:
                again = higher(box._replace(steps=2 * box.steps))
                boxes.append(again if again.bound > box.bound + nothing else again._replace(steps=0))


def _halves(box: Box, side: int) -> list[Box]:
    lower, upper = box.ends.copy(), box.ends.copy()
    lower[side, 1] = box.ends[side].sum() // 2
    upper[side, 0] = lower[side, 1] + 1
    return [box._replace(ends=lower), box._replace(ends=upper)]


def climb(dual: Dual, budget: Budget, objective: float, box: Box, first_step: float = _LATER_STEP) -> Box:
    """Take a box's steps, and return it with the best bound seen and the prices reached."""
    point, mean = box.point, box.point
    slope, size = np.zeros((2, len(point)))
    for step in range(1, box.steps + 1):
        if budget.spent or box.bound >= objective:
            break
        bound, slopes = dual.evaluate(point, box.ends)
        slope += _SLOPE_PACE * (slopes - slope)
        size += max(_SIZE_PACE, 1 / step) * (slopes**2 - size)
        length = first_step * (_LAST_STEP / first_step) ** (step / box.steps)
        point = (point + length * dual.scale * slope / (np.sqrt(size) + 1e-9)).clip(dual.lower, dual.upper)
        mean = mean + _POINT_PACE * (point - mean)
        if step % (_STEPS // _LOOKS) == 0:
            bound = max(bound, dual.evaluate(mean, box.ends)[0])
        box = box._replace(bound=max(box.bound, bound), point=mean)
    return box
