"""What overtime adds to one worker's wages in one workweek.

The week is taken one workday at a time. Each workday's paid minutes are plain up to the first threshold that they meet,
daily or weekly, and all the rest are overtime. Higher tiers start later in the same day. So each tier adds its rise in
the rate to the day's *last* so many minutes, and that is all that has to be priced.
"""

import math

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.premiums import PLAIN_RATE
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom.solver.search.kernel.layout import DOUBLE_TIME, EARNINGS, NEVER, PER_WEEK, RATES, KernelModel
from shiftloom.solver.search.kernel.wages import paid_minutes_from, sum_over_last_minutes

MAX_OVERHANG_DAYS = 3
"""The most days after its own that a shift can reach."""

_SEVENTH_DAY_DOUBLE_AFTER = 8 * 60

Window = tuple[int, int, int, int]
"""Some of a worker's paid time: that of the shifts of a range of days, which lies in a range of minutes."""


@subroutine
def overtime_pay(model: KernelModel, shifts: Array, schedule: Schedule, terms: Record, week: int) -> int:
    """Return what overtime adds in a workweek, in wage units."""
    first_day = schedule.first + 7 * week
    week_minutes = 0
    week_plain = 0
    days_worked = 0
    extra = 0  # In wage units. At a weighted rate, which is known only at the end, it is thousandths times minutes.
    for day in range(first_day, first_day + 7):
        window = _window(schedule, terms, day, day + 1)
        # Minutes that earlier weeks' shifts have in this workday count toward its thresholds, but are paid already.
        carried = as_int(terms.carried[day - schedule.first]) if week == 0 else 0
        paid = carried + _paid_minutes(model, shifts, schedule, window)
        if paid > 0:
            days_worked += 1

        daily_after = as_int(terms.daily_after)
        double_after = as_int(terms.double_after)
        if days_worked == 7 and terms.seventh_day:
            daily_after = 0
            double_after = min(double_after, _SEVENTH_DAY_DOUBLE_AFTER)
        plain = min(paid, daily_after, double_after, terms.weekly_after - week_plain)

        if plain < paid:
            extra += terms.overtime_extra * _price_last(model, shifts, schedule, window, paid - max(plain, carried))
            # From the highest tier down, since a lower one has begun by the time that any higher one has.
            start = NEVER
            for tier in range(terms.tiers - 1, -1, -1):
                start = min(start, _tier_start(terms, tier, plain, double_after, week_minutes - week_plain))
                minutes = paid - max(start, carried)
                extra += terms.tier_rise[tier] * _price_last(model, shifts, schedule, window, minutes)
        week_plain += plain
        week_minutes += paid

    if not terms.weighted or extra == 0:
        return extra
    whole_week = _window(schedule, terms, first_day, first_day + 7)
    earned = _sum_over_last(model, shifts, schedule, whole_week, as_int(NEVER), as_int(EARNINGS))
    if week == 0:
        earned += terms.carried_earnings
    mean_rate = earned / (PLAIN_RATE * week_minutes)
    return math.ceil(extra * mean_rate)


@inline
def _window(schedule: Schedule, terms: Record, first_day: int, last_day: int) -> Window:
    """Return the window of the workdays from one up to another."""
    until = min(last_day, schedule.last)
    if not terms.fixed_workday:  # A workday is the shifts that start on its date, however late they end.
        return first_day, until, -NEVER, NEVER
    start = as_int(schedule.calendar[first_day].start_minute)
    end = as_int(schedule.calendar[last_day].start_minute)
    return max(schedule.first, first_day - MAX_OVERHANG_DAYS), until, start, end


@inline
def _tier_start(terms: Record, tier: int, plain: int, double_after: int, earlier_overtime: int) -> int:
    """Return after how many of a workday's paid minutes a tier starts, given the week's overtime on earlier days."""
    if terms.tier_start[tier] == DOUBLE_TIME:
        return double_after
    overtime_needed = as_int(terms.tier_after[tier])
    if terms.tier_start[tier] == PER_WEEK:
        overtime_needed -= earlier_overtime
    return plain + max(0, overtime_needed)


@inline
def _paid_minutes(model: KernelModel, shifts: Array, schedule: Schedule, window: Window) -> int:
    first_day, last_day, start, end = window
    paid = 0
    for day in range(first_day, last_day):
        workday = schedule.days[day]
        if start <= workday.start_minute and workday.end_minute <= end:
            paid += workday.paid
        elif workday.end_minute > start:
            for place in range(workday.count):
                shift = shifts[schedule.periods[day, place].cell]
                paid += paid_minutes_from(model, shift, start) - paid_minutes_from(model, shift, end)
    return paid


@inline
def _price_last(model: KernelModel, shifts: Array, schedule: Schedule, window: Window, minutes: int) -> int:
    """Return the sum of the rates of a window's last paid minutes. At a weighted rate, return just the minutes."""
    if minutes <= 0:
        return 0
    if model.pay_terms[schedule.totals.worker].weighted:
        return minutes
    return _sum_over_last(model, shifts, schedule, window, minutes, as_int(RATES))


@subroutine
def _sum_over_last(
    model: KernelModel, shifts: Array, schedule: Schedule, window: Window, minutes: int, row: int
) -> int:
    """Return the sum of the RATES or the EARNINGS of a window's last so many paid minutes."""
    first_day, last_day, start, end = window
    total = 0
    left = minutes
    for day in range(last_day - 1, first_day - 1, -1):
        for place in range(schedule.days[day].count - 1, -1, -1):
            shift = shifts[schedule.periods[day, place].cell]
            after_window = paid_minutes_from(model, shift, end)
            taken = min(left, paid_minutes_from(model, shift, start) - after_window)
            if taken <= 0:
                continue
            left -= taken
            total += sum_over_last_minutes(model, shift, after_window + taken, row)
            if after_window > 0:
                total -= sum_over_last_minutes(model, shift, after_window, row)
    return total
