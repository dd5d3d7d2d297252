"""Every worker's cheapest week at given prices, each on their own and with no regard to rest between shifts.

Minutes have a fixed price, so each day's cheapest popular and cheapest unpopular shift can be found first. A dynamic
program over sets of days then chooses among them. All costs are in ticks.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.lagrangian.pricing_data import (
    BREAKS,
    LENGTH,
    NO_LIMIT,
    SHIFT_COLUMNS,
    START,
    UNWORKABLE,
    PricingData,
    ShiftCosts,
)
from shiftloom.solver.design.lagrangian.shift_pricing import cheapest_start, choose_breaks, price_day
from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.jit.bits import has_bit, highest_bit, without_bit
from shiftloom.solver.linear.costs import HOURS, LOAD_TERMS, UNPOPULAR, WEEKEND
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.preferences import WORKED

COUNTS = np.arange(8)
"""The numbers of shifts that a week can have."""


class SubproblemPrices(NamedTuple):
    """What the workers choose by."""

    dual_prices: Array  # [role, slot] the value of one person's cover
    minute_costs: Array  # [worker] the cost of a paid minute, beyond its wage
    day_costs: Array  # [day] the cost of working it
    unpopular_costs: Array  # [worker, count] the cost of having that many unpopular shifts
    weekend_costs: Array  # [worker, count]
    min_days: Array  # [worker]


class SubproblemResult(NamedTuple):
    """What the workers choose, and the working space in which they do."""

    on_duty: Array  # [role, slot] people
    loads: Array  # [worker, term]
    head_counts: Array  # [day]

    shift_costs: Array  # [day, unpopular] the cost of the worker's cheapest such shift,
    shift_lengths: Array  # [day, unpopular] and its length
    week_costs: Array  # [set of days, unpopular shifts] the lowest sum of `shift_costs`
    shift: Array  # [column]


def empty_result(prices: SubproblemPrices) -> SubproblemResult:
    """Return a result in which nobody works yet."""
    week_costs = np.full((len(WORKED), len(COUNTS)), np.inf)
    week_costs[0, 0] = 0
    return SubproblemResult(
        on_duty=np.zeros(prices.dual_prices.shape, np.int64),
        loads=np.zeros((len(prices.min_days), LOAD_TERMS), np.int64),
        head_counts=np.zeros(7, np.int64),
        shift_costs=np.zeros((7, 2)),
        shift_lengths=np.zeros((7, 2), np.int64),
        week_costs=week_costs,
        shift=np.zeros(SHIFT_COLUMNS, np.int64),
    )


@entry_point
def solve_subproblems(
    data_tuple: PricingData, costs_tuple: ShiftCosts, prices_tuple: SubproblemPrices, result_tuple: SubproblemResult
) -> float:
    """Add every worker's cheapest week to an empty result, and return the sum of their costs."""
    data = by_reference(data_tuple)
    costs = by_reference(costs_tuple)
    prices = by_reference(prices_tuple)
    result = by_reference(result_tuple)
    total = 0.0
    for worker in range(len(data.profile)):
        _find_cheapest_shifts(data, costs, prices, result, worker)
        cost, days, unpopular_left = _choose_days(data, prices, result, worker)
        total += cost
        # Trace the week back through the table, from its last day.
        while days:
            day = highest_bit(days)
            days = without_bit(days, day)
            unpopular = 0
            if unpopular_left > 0:
                with_popular = result.week_costs[days, unpopular_left] + result.shift_costs[day, 0]
                with_unpopular = result.week_costs[days, unpopular_left - 1] + result.shift_costs[day, 1]
                unpopular = int(with_unpopular < with_popular)
            _add_shift(data, costs, result, worker, day, unpopular)
            unpopular_left -= unpopular
    return total


@inline
def _find_cheapest_shifts(
    data: PricingData, costs: ShiftCosts, prices: SubproblemPrices, result: SubproblemResult, worker: int
) -> None:
    """Fill in `result.shift_costs` and `result.shift_lengths` for a worker."""
    lengths = data.lengths[data.profile[worker]]
    for day in range(7):
        price_day(data, costs, prices.dual_prices, data.latest_end[worker], worker, day, (0, NO_LIMIT), True)
        for unpopular in range(2):
            best_cost = np.inf
            for length in range(len(lengths)):
                if costs.cheapest[day, unpopular, length] < UNWORKABLE:
                    cost = costs.cheapest[day, unpopular, length] + prices.minute_costs[worker] * lengths[length].paid
                    if cost < best_cost:
                        best_cost = cost
                        result.shift_lengths[day, unpopular] = length
            result.shift_costs[day, unpopular] = best_cost + prices.day_costs[day]


@inline
def _choose_days(
    data: PricingData, prices: SubproblemPrices, result: SubproblemResult, worker: int
) -> tuple[float, int, int]:
    """Return the lowest cost of a week, its set of days, and how many of its shifts are unpopular.

    Each set of days is built on the set without its last day. That has a lower number, and is allowed if this one is.
    """
    week_costs = result.week_costs
    best_cost = np.inf
    best_days = 0
    best_count = 0
    for days in range(len(week_costs)):
        if not data.allowed_day_sets[worker, days]:
            continue
        day_count = 0
        weekend_count = 0
        for day in range(7):
            if has_bit(days, day):
                day_count += 1
                weekend_count += data.weekend[day]

        if days:
            last_day = highest_bit(days)
            earlier_days = without_bit(days, last_day)
            week_costs[days, 0] = week_costs[earlier_days, 0] + result.shift_costs[last_day, 0]
            for count in range(1, day_count + 1):
                with_popular = week_costs[earlier_days, count] + result.shift_costs[last_day, 0]
                with_unpopular = week_costs[earlier_days, count - 1] + result.shift_costs[last_day, 1]
                week_costs[days, count] = min(with_popular, with_unpopular)

        if day_count >= prices.min_days[worker]:
            weekend_cost = prices.weekend_costs[worker, weekend_count]
            for count in range(day_count + 1):
                cost = week_costs[days, count] + prices.unpopular_costs[worker, count] + weekend_cost
                if cost < best_cost:
                    best_cost = cost
                    best_days = days
                    best_count = count
    return best_cost, best_days, best_count


@subroutine
def _add_shift(
    data: PricingData, costs: ShiftCosts, result: SubproblemResult, worker: int, day: int, unpopular: int
) -> None:
    """Count the worker's cheapest such shift in the result. In each slot they take their cheapest role."""
    length = result.shift_lengths[day, unpopular]
    rule = data.lengths[data.profile[worker], length]
    shift = result.shift
    shift[START] = cheapest_start(data, costs, worker, day, unpopular, length)
    shift[LENGTH] = length
    choose_breaks(data, costs, worker, day, shift, False)

    for slot in range(length):
        offset = shift[START] + slot - costs.first_start[day]
        place = 0
        while costs.slot_costs[day, place, offset] != costs.best_slot_costs[day, offset]:
            place += 1
        # Breaks may overlap here. Each is then taken off, just as each was priced.
        people = 1
        for index in range(rule.breaks):
            if 0 <= slot - shift[BREAKS + index] < rule.slots[index]:
                people -= 1
        result.on_duty[costs.roles[day, place], shift[START] + slot] += people

    result.loads[worker, HOURS] += rule.paid
    result.loads[worker, UNPOPULAR] += unpopular
    result.loads[worker, WEEKEND] += data.weekend[day]
    result.head_counts[day] += 1
