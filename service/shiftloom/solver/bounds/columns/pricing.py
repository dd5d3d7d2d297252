"""The cheapest weeks of one worker at given prices, by dynamic programming.

A week's cost is the sum of its shifts' costs, and of three costs of the week as a whole: of its set of days, of its
number of unpopular shifts, and of its paid time. So those three are the state. The table for a set of days is built
from the table for that set without its last day. Costs are in currency, and paid time is in
`RemainingLimits.minute_unit`.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.jit import allocating_entry_point, inline, subroutine
from shiftloom.solver.jit.bits import highest_bit, without_bit
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.preferences import WORKED
from shiftloom_schemas.rules import MAX_BREAKS

DAY_SETS = len(WORKED)
COUNTS = 8
"""A week has from 0 to 7 unpopular shifts."""

# A shift is a row of integers, with these columns.
START = 0
LENGTH = 1  # 0 for a day off.
BREAKS = 2  # From here on, the start of each break in slots from the shift's start.
SHIFT_COLUMNS = BREAKS + MAX_BREAKS


class Calendar(NamedTuple):
    """What is the same for every worker. See `Grid`."""

    day_first: Array
    early_before: Array
    late_after: Array
    slot_minutes: int
    minute_unit: int


class WorkerPrices(NamedTuple):
    """What one worker may do, and what it costs. An infinite cost bars a choice."""

    latest_end: Array  # [start]
    lengths: Array  # [length] LENGTH records
    cost_until: Array  # [slot] the cost of working until then
    cover_value_until: Array  # [slot] the dual prices of the cover that they would give until then
    wages_until: Array  # [minute] for what an unpaid break saves
    time_costs: Array  # [start, length] what a shift with those times adds
    paid_time_costs: Array  # [units of paid time in the week]
    unpopular_costs: Array  # [unpopular shifts in the week]
    day_set_costs: Array  # [set of days]


class _Tables(NamedTuple):
    shift_costs: Array  # [day, unpopular, length] the cost of the cheapest such shift,
    shift_starts: Array  # [day, unpopular, length] and its start
    week_costs: Array  # [set of days, unpopular shifts, paid time] the lowest sum of `shift_costs`
    filled: Array  # [set of days, unpopular shifts] how many paid times `week_costs` has. No longer one can be reached.


@allocating_entry_point
def cheapest_weeks(calendar: Calendar, prices: WorkerPrices, costs: Array, weeks: Array) -> None:
    """For each number of unpopular shifts, put the cheapest week in weeks[count, day, column], and its cost in `costs`.

    The cost is infinite if there is no such week.
    """
    tables = _Tables(
        np.zeros((7, 2, len(prices.lengths))),
        np.zeros((7, 2, len(prices.lengths)), np.int64),
        np.zeros((DAY_SETS, COUNTS, len(prices.paid_time_costs))),
        np.zeros((DAY_SETS, COUNTS), np.int64),
    )
    _price_shifts(calendar, prices, tables, np.zeros(SHIFT_COLUMNS, np.int64))
    tables.filled[0, 0] = 1  # The week off, which costs 0.

    best_days = np.zeros(COUNTS, np.int64)
    best_paid = np.zeros(COUNTS, np.int64)
    for count in range(COUNTS):
        costs[count] = np.inf
    for days in range(DAY_SETS):
        if days and prices.day_set_costs[days] < np.inf:
            _add_last_day(calendar, prices, tables, days)
        for count in range(COUNTS):
            cost_of_days = prices.day_set_costs[days] + prices.unpopular_costs[count]
            for paid in range(tables.filled[days, count]):
                cost = tables.week_costs[days, count, paid] + prices.paid_time_costs[paid] + cost_of_days
                if cost < costs[count]:
                    costs[count] = cost
                    best_days[count] = days
                    best_paid[count] = paid

    for count in range(COUNTS):
        if costs[count] < np.inf:
            _trace_back(calendar, prices, tables, best_days[count], count, best_paid[count], weeks[count])


@inline
def _paid_units(calendar: Calendar, prices: WorkerPrices, length: int) -> int:
    return int(prices.lengths[length].paid // calendar.minute_unit)


@subroutine
def _price_shifts(calendar: Calendar, prices: WorkerPrices, tables: _Tables, scratch_shift: Array) -> None:
    """Keep the cheapest start for each day, popularity and length, since a week's costs depend on nothing else."""
    for day in range(7):
        for length in range(len(prices.lengths)):
            tables.shift_costs[day, 0, length] = np.inf
            tables.shift_costs[day, 1, length] = np.inf
            if not prices.lengths[length].legal:
                continue
            for start in range(calendar.day_first[day], calendar.day_first[day + 1]):
                end = start + length
                if end > prices.latest_end[start]:
                    continue
                cost = prices.cost_until[end] - prices.cost_until[start]
                cost = cost - prices.cover_value_until[end] + prices.cover_value_until[start]
                cost += prices.time_costs[start, length]
                cost += _place_breaks(calendar, prices, start, length, scratch_shift)
                unpopular = int(start < calendar.early_before[day] or end > calendar.late_after[day])
                if cost < tables.shift_costs[day, unpopular, length]:
                    tables.shift_costs[day, unpopular, length] = cost
                    tables.shift_starts[day, unpopular, length] = start


@inline
def _place_breaks(calendar: Calendar, prices: WorkerPrices, start: int, length: int, shift: Array) -> float:
    """Put each break where it costs least, whatever the gap to the next. Return what the breaks change in the cost."""
    rule = prices.lengths[length]
    total = 0.0
    for index in range(rule.breaks):
        best_cost = np.inf
        for offset in range(rule.first[index], rule.last[index] + 1):
            slot = start + offset
            minute = slot * calendar.slot_minutes
            cover_lost = prices.cover_value_until[slot + rule.slots[index]] - prices.cover_value_until[slot]
            wages_saved = prices.wages_until[minute + rule.unpaid[index]] - prices.wages_until[minute]
            if cover_lost - wages_saved < best_cost:
                best_cost = cover_lost - wages_saved
                shift[BREAKS + index] = offset
        total += best_cost
    return total


@subroutine
def _add_last_day(calendar: Calendar, prices: WorkerPrices, tables: _Tables, days: int) -> None:
    """Fill in the table for a set of days, by adding each shift of its last day to each week of the earlier days."""
    day = highest_bit(days)
    earlier_days = without_bit(days, day)
    filled = tables.filled
    for count in range(COUNTS):
        target = tables.week_costs[days, count]
        for unpopular in range(min(count, 1) + 1):
            source = tables.week_costs[earlier_days, count - unpopular]
            for length in range(len(prices.lengths)):
                shift_cost = tables.shift_costs[day, unpopular, length]
                if shift_cost == np.inf:
                    continue
                shift_paid = _paid_units(calendar, prices, length)
                source_count = min(filled[earlier_days, count - unpopular], len(target) - shift_paid)
                if source_count <= 0:
                    continue
                for paid in range(filled[days, count], source_count + shift_paid):
                    target[paid] = np.inf
                filled[days, count] = max(filled[days, count], source_count + shift_paid)
                # A plain slice and no branch let this loop compile to vector instructions.
                shifted = target[shift_paid:]
                for paid in range(source_count):
                    cost = source[paid] + shift_cost
                    shifted[paid] = cost if cost < shifted[paid] else shifted[paid]


@subroutine
def _trace_back(
    calendar: Calendar, prices: WorkerPrices, tables: _Tables, days: int, count: int, paid: int, week: Array
) -> None:
    """Fill in week[day, column] with the shifts that lead to that state, from the last day."""
    for day in range(7):
        for column in range(SHIFT_COLUMNS):
            week[day, column] = 0
    while days:
        day = highest_bit(days)
        days = without_bit(days, day)
        best_cost = np.inf
        best_unpopular = 0
        best_length = 0
        for unpopular in range(min(count, 1) + 1):
            for length in range(len(prices.lengths)):
                paid_before = paid - _paid_units(calendar, prices, length)
                if 0 <= paid_before < tables.filled[days, count - unpopular]:
                    cost_before = tables.week_costs[days, count - unpopular, paid_before]
                    cost = cost_before + tables.shift_costs[day, unpopular, length]
                    if cost < best_cost:
                        best_cost = cost
                        best_unpopular = unpopular
                        best_length = length
        week[day, START] = tables.shift_starts[day, best_unpopular, best_length]
        week[day, LENGTH] = best_length
        _place_breaks(calendar, prices, week[day, START], best_length, week[day])
        count -= best_unpopular
        paid -= _paid_units(calendar, prices, best_length)
