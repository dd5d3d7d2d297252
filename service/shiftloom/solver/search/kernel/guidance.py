"""Look up the preference costs of a shift and of a worker's week. `PreferenceCosts` says what the tables hold."""

import math

from shiftloom.solver.jit import as_float, as_int, inline
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.preferences import MUCH_MOVED_START, MUCH_SHORTER_REST
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom.solver.search.kernel.duties import duty_end
from shiftloom.solver.search.kernel.layout import KernelModel

_NO_EARLIER_START = -1


@inline
def shift_guidance(model: KernelModel, shift: Record) -> float:
    """Return the preference costs of a shift's start and end, its length, its times and its roles."""
    worker = shift.worker
    length = shift.end - shift.start
    cost = as_float(model.edge_costs[worker, shift.start, 0]) + model.edge_costs[worker, shift.end, 1]
    quarter_hour = model.quarter_hour[shift.start]
    cost += model.length_costs[worker, length] + model.time_costs[shift.role[0], quarter_hour, length]
    start = as_int(shift.start)
    for duty in range(shift.duties):
        end = as_int(duty_end(shift, duty))
        cost += model.role_costs[worker, shift.role[duty]] * (end - start)
        start = end
    return cost


@inline
def update_week_guidance(model: KernelModel, totals: Record) -> float:
    """Price a worker's weekly hours and sets of days afresh, in their totals. Return the change.

    With x minutes over their usual hours, the cost is price x (sqrt(x^2 + band^2) + x). So one more minute costs
    nothing far below the usual, and twice the price far above it. Since demand fixes the sum of everyone's hours, that
    draws each to their usual hours, and it never pays for an hour that is not needed.
    """
    pattern = model.work_patterns[totals.worker]
    cost = 0.0
    for week in range(model.site[0].weeks):
        over = totals.minutes[week] - pattern.minutes[week]
        cost += pattern.hours_price * (math.sqrt(over * over + pattern.band * pattern.band) + over)
        cost += model.day_costs[totals.worker, week, totals.day_set[week]]
    change = cost - totals.week_guidance
    totals.guidance += change
    totals.week_guidance = cost
    return change


@inline
def sequence_guidance(model: KernelModel, schedule: Schedule) -> float:
    """Return the cost of a worker's short rests, and of each start that differs from the one before it.

    Each costs its price for the smallest difference, and up to twice that for a large one.
    """
    pattern = model.work_patterns[schedule.totals.worker]
    cost = 0.0
    earlier_start = _NO_EARLIER_START
    for number in range(schedule.first, schedule.last + 1):  # The day after the roster needs its rest too.
        day = schedule.days[number]
        day_before = schedule.days[number - 1]
        if not day.count:
            continue
        if day_before.count and day.start_minute - day_before.end_minute < pattern.rest:
            minutes_short = pattern.rest - day.start_minute + day_before.end_minute
            cost += pattern.rest_price * (1 + min(1, minutes_short / MUCH_SHORTER_REST))
        if number < schedule.last:
            start = as_int(model.quarter_hour[day.start_minute // model.site[0].slot_minutes])
            if earlier_start != _NO_EARLIER_START and start != earlier_start:
                cost += pattern.start_change_price * (1 + min(1, abs(start - earlier_start) / MUCH_MOVED_START))
            earlier_start = start
    return cost
