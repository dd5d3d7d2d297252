"""The Lagrangian dual of a week: a lower bound at any prices, and the direction in which it rises.

Each relaxed constraint adds price x (by how much it is broken) to the objective. The gradient along a price is by how
much the workers' cheapest weeks break its constraint. Prices are in ticks.

Fairness is |amount - fair share|. For hours, that is at least price x (amount - fair share) for any price within the
weight of 0. That would say little about unpopular and weekend shifts, which come in small whole numbers, so that their
fair shares are seldom met. Their totals are therefore held within a *box*, which holds a worker's fair share f between
some a and b. The bound then takes a weighted mean of two values, neither of which is above |count - f|:

    |count - a| - (f - a)        |count - b| - (b - f)

In a box of one point, both are exact.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.lagrangian.subproblem import (
    COUNTS,
    SubproblemPrices,
    SubproblemResult,
    empty_result,
    solve_subproblems,
)
from shiftloom.solver.bounds.parameters import AscentParameters
from shiftloom.solver.design.lagrangian.pricing_data import build_pricing_data, empty_shift_costs
from shiftloom.solver.linear.costs import HOURS, SHIFT_COUNTS, LinearCosts
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.arrays import Array, unpack_bits

_COUNTED = np.arange(2)
"""Numbers the two counted terms of fairness: unpopular shifts and weekend shifts."""


class Multipliers(NamedTuple):
    """Named views of one vector that has a value for each price."""

    cover: Array  # for each role and slot that has demand
    daily_cap: Array  # [day]
    min_minutes: Array  # [worker]
    max_minutes: Array  # [worker]
    overtime: Array  # [worker] for a minute above the weekly threshold
    hours_fairness: Array  # [worker] for a minute above their fair share
    mix: Array  # [worker, counted term] the part of the term's weight that is on the box's upper end
    totals: Array  # [counted term] for the workers' counts adding up to a total within the box


class Dual:
    """The dual of the rosters that have at most that slack. A *point* is a vector of all its prices."""

    def __init__(self, costs: LinearCosts, slack: Slack, parameters: AscentParameters = AscentParameters()) -> None:
        grid = costs.grid
        self._costs = costs
        self._slack = slack
        # A role that has expired may still be the one at whose rate a shift is paid, so every role counts on every day.
        self.data = build_pricing_data(costs)._replace(skills=np.repeat(grid.skills[:, None], 7, axis=1))
        self._weights = costs.fairness.weights / self.data.tick
        self._min_days = np.maximum(0, costs.limits.min_days - slack.days)

        self._positions = np.nonzero(grid.need.T)
        """The role and the slot of each price for cover."""
        self._need = grid.need.T[self._positions]
        self._fixed_slots, fixed_workers = np.nonzero(grid.existing_cover)
        self._fixed_roles = unpack_bits(grid.existing_cover[self._fixed_slots, fixed_workers], len(grid.roles))
        """For each slot that someone spends on a fixed shift, which roles they can fill."""

        # Weekly overtime leaves out daily overtime, which hours cannot tell. So it counts only where there is none.
        self._has_overtime = np.isfinite(costs.weekly_regular) & np.isinf(costs.daily_regular)
        self._regular_minutes = np.where(self._has_overtime, costs.weekly_regular + costs.next_week_minutes, 0)

        workers = len(grid.workers)
        sizes = [len(self._need), 7, workers, workers, workers, workers, len(_COUNTED) * workers, len(_COUNTED)]
        self._part_ends = np.cumsum(sizes)
        self.lower, self.upper = self._ranges()
        """For each price, the range within which the bound holds."""
        self.scale = self._scales(parameters)
        """For each price, the size of a long step along it."""
        self.start = self._first_guess()

    def evaluate(self, point: Array, box: Array) -> tuple[float, Array]:
        """Return the bound at a point, in currency, and its gradient.

        box[counted term] has the minimum and the maximum total of the new unpopular shifts, or weekend shifts.
        """
        at = self._parts(point)
        fairness = self._costs.fairness
        shares = fairness.shares[:, SHIFT_COUNTS, None]
        before = fairness.before[:, SHIFT_COUNTS]
        # Both are [worker, counted term, end of the box]: their fair count there, and the weight that is on that end.
        fair_counts = shares * (box + before.sum(axis=0)[:, None]) - before[..., None]
        end_weights = np.stack([self._weights[SHIFT_COUNTS] - at.mix, at.mix], axis=2)

        prices = self._subproblem_prices(at, fair_counts, end_weights)
        result = empty_result(prices)
        value = solve_subproblems(self.data, empty_shift_costs(self.data), prices, result)

        # Add the parts of each constraint that do not depend on the workers' choices.
        gradient = np.zeros_like(point)
        slopes = self._parts(gradient)
        value = self._add_limits(value, at, result, slopes)
        from_totals = self._price_totals(at, result, slopes, box, fair_counts, end_weights)
        value += from_totals + self._price_cover(prices, result, slopes)
        return self._costs.fixed_cost + value * self.data.tick, gradient

    def _subproblem_prices(self, at: Multipliers, fair_counts: Array, end_weights: Array) -> SubproblemPrices:
        grid = self._costs.grid
        dual_prices = np.zeros((len(grid.roles) + 1, grid.slot_count))
        dual_prices[self._positions] = at.cover
        # Anyone's minute also raises everyone's fair share.
        on_others = (at.hours_fairness * self._costs.fairness.shares[:, HOURS]).sum()
        minute_costs = at.max_minutes - at.min_minutes + at.overtime + at.hours_fairness - on_others
        count_costs = (end_weights[..., None] * abs(COUNTS - fair_counts[..., None])).sum(axis=2)
        count_costs += at.totals[:, None] * COUNTS
        unpopular_costs, weekend_costs = np.ascontiguousarray(count_costs.swapaxes(0, 1))
        return SubproblemPrices(dual_prices, minute_costs, at.daily_cap, unpopular_costs, weekend_costs, self._min_days)

    def _add_limits(self, value: float, at: Multipliers, result: SubproblemResult, slopes: Multipliers) -> float:
        """Fill in the slopes of the prices on days and minutes, and return the value with their constants added."""
        limits = self._costs.limits
        shares = self._costs.fairness.shares[:, HOURS]
        fixed_minutes = self._costs.fairness.before[:, HOURS]
        minutes = result.loads[:, HOURS]

        value += (at.min_minutes * limits.min_minutes - at.max_minutes * limits.max_minutes).sum()
        slopes.min_minutes[:] = limits.min_minutes - minutes
        slopes.max_minutes[:] = minutes - limits.max_minutes

        fixed_excess = fixed_minutes - shares * fixed_minutes.sum()
        value += (at.hours_fairness * fixed_excess).sum() - (at.daily_cap * limits.places_left).sum()
        slopes.hours_fairness[:] = minutes + fixed_minutes - shares * (minutes + fixed_minutes).sum()
        slopes.daily_cap[:] = result.head_counts - limits.places_left

        # The minutes that may be missed all go to the worker whose minimum has the highest price.
        value -= self._slack.minutes * at.min_minutes.max() + (at.overtime * self._regular_minutes).sum()
        slopes.min_minutes[at.min_minutes.argmax()] -= self._slack.minutes
        slopes.overtime[:] = minutes - self._regular_minutes
        return float(value)

    def _price_totals(
        self,
        at: Multipliers,
        result: SubproblemResult,
        slopes: Multipliers,
        box: Array,
        fair_counts: Array,
        end_weights: Array,
    ) -> float:
        """Choose the two totals, fill in the slopes of the prices on counts, and return what the totals add.

        The value is linear in each total, so the total goes to the cheaper end of the box.
        """
        # [worker, counted term, end at which the total is, end that is measured from]: f - a or b - f above.
        shares = self._costs.fairness.shares[:, SHIFT_COUNTS, None, None]
        distances = shares * abs(box[:, :, None] - box[:, None, :])
        value_by_end = -(end_weights[:, :, None, :] * distances).sum(axis=(0, 3)) - at.totals[:, None] * box
        cheaper_end = value_by_end.argmin(axis=1)

        counts = result.loads[:, SHIFT_COUNTS]
        estimates = abs(counts[..., None] - fair_counts) - distances[:, _COUNTED, cheaper_end]
        slopes.mix[:] = estimates[..., 1] - estimates[..., 0]
        slopes.totals[:] = counts.sum(axis=0) - box[_COUNTED, cheaper_end]
        return float(value_by_end[_COUNTED, cheaper_end].sum())

    def _price_cover(self, prices: SubproblemPrices, result: SubproblemResult, slopes: Multipliers) -> float:
        """Fill in the slopes of the prices on cover. Return the value of the positions that new shifts must fill."""
        cover_prices = prices.dual_prices[self._positions]
        required = self._need.astype(float)
        if self._slack.open_slots:  # The positions that may be left open are the dearest.
            order = np.argsort(-cover_prices, kind="stable")
            required[order] = np.clip(required[order].cumsum() - self._slack.open_slots, 0, required[order])
        value = (required * cover_prices).sum()

        if self._fixed_roles.size:  # Those on fixed shifts fill the dearest role that they can.
            by_role = np.where(self._fixed_roles, prices.dual_prices[:-1, self._fixed_slots].T, -np.inf)
            np.add.at(result.on_duty, (by_role.argmax(axis=1), self._fixed_slots), 1)
            value -= by_role.max(axis=1).sum()
        slopes.cover[:] = required - result.on_duty[self._positions]
        return float(value)

    def _ranges(self) -> tuple[Array, Array]:
        """A price that could never help, such as that of a minimum of 0, is held at 0."""
        costs = self._costs
        lower_vector = self._zeros()
        lower = self._parts(lower_vector)
        lower.hours_fairness[:] = -self._weights[HOURS]
        lower.totals[:] = -np.inf

        upper_vector = self._zeros()
        upper = self._parts(upper_vector)
        upper.cover[:] = self.data.max_price
        upper.daily_cap[:] = np.where(costs.limits.places_left < len(costs.grid.workers), np.inf, 0)
        upper.min_minutes[:] = np.where(costs.limits.min_minutes > 0, np.inf, 0)
        upper.max_minutes[:] = np.inf
        upper.overtime[:] = np.where(self._has_overtime, costs.overtime_rate / self.data.tick, 0)
        upper.hours_fairness[:] = self._weights[HOURS]
        upper.mix[:] = self._weights[SHIFT_COUNTS]
        upper.totals[:] = np.inf
        return lower_vector, upper_vector

    def _scales(self, parameters: AscentParameters) -> Array:
        in_slots = np.full(self._part_ends[-1], 1 / self.data.slot_minutes)
        scale = self._parts(in_slots)
        scale.cover[:] = parameters.cover_scale
        scale.daily_cap[:] = parameters.day_scale
        scale.mix[:] = parameters.mix_scale
        scale.totals[:] = parameters.total_scale
        return in_slots * self.data.slot_cost

    def _first_guess(self) -> Array:
        """Cover is worth its role's mean wage, and each end of the box has half of the weight."""
        point = self._zeros()
        start = self._parts(point)
        roles, _ = self._positions
        slot_wages = self._costs.mean_rates[roles] * self.data.slot_minutes / self.data.tick
        start.cover[:] = np.minimum(slot_wages, self.data.max_price)
        start.mix[:] = self._weights[SHIFT_COUNTS] / 2
        return point

    def _zeros(self) -> Array:
        return np.zeros(self._part_ends[-1])

    def _parts(self, vector: Array) -> Multipliers:
        parts = Multipliers(*np.split(vector, self._part_ends[:-1]))
        return parts._replace(mix=parts.mix.reshape(-1, len(_COUNTED)))
