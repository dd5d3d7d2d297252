"""The pay that no single shift accounts for: overtime, split days, short rests and changes to a published roster.

It must agree with `shiftloom_schemas.pay`, by which the audit and payroll work the same sums out. docs/reference/pay.md
gives the rules. Sums are in wage units, and times in minutes from the roster's start.
"""

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom.solver.search.kernel.layout import NEVER, RATES, KernelModel, KernelState
from shiftloom.solver.search.kernel.overtime import MAX_OVERHANG_DAYS, overtime_pay
from shiftloom.solver.search.kernel.wages import paid_minutes_from, sum_over_last_minutes

_LONGEST_MEAL = 60
"""A gap of up to so many minutes is a meal. It neither splits a day nor counts as a rest."""


@subroutine
def extra_pay(model: KernelModel, state: KernelState, schedule: Schedule) -> int:
    """Return a worker's pay on top of their shifts' own. Also write each week's whole pay into their totals."""
    site = model.site[0]
    totals = schedule.totals
    terms = model.pay_terms[totals.worker]
    shifts = state.shifts[totals.worker]

    last_end = -NEVER  # When their latest work so far ended.
    for earlier in range(schedule.first - MAX_OVERHANG_DAYS, schedule.first):
        if schedule.days[earlier].count:
            last_end = max(last_end, schedule.days[earlier].end_minute)

    extra = 0
    for week in range(schedule.weeks):
        totals.pay[week] = 0
        for day in range(7 * week, 7 * week + 7):
            workday = schedule.days[schedule.first + day]
            periods = schedule.periods[schedule.first + day]
            if site.replanning:  # Pay for changes does not count toward the wage budget, so it is not in `pay`.
                extra += _change_pay(model, totals.worker, day, workday, periods)
            if not workday.count:
                continue
            earned = 0
            for place in range(workday.count):
                earned += shifts[periods[place].cell].wages
            for_the_day = _split_day_pay(terms, workday, periods, earned)
            if workday.paid > 0 and _LONGEST_MEAL < workday.start_minute - last_end < terms.rest:
                for_the_day += _short_rest_pay(model, terms, shifts, workday, periods, last_end + terms.rest)
            totals.pay[week] += earned + for_the_day
            extra += for_the_day
            last_end = max(last_end, workday.end_minute)

    if terms.has_overtime:
        workweeks = schedule.weeks
        if terms.fixed_workday and last_end > schedule.calendar[schedule.last].start_minute:
            workweeks += 1  # The last night's shifts run into one more workweek.
        for week in range(workweeks):
            overtime = overtime_pay(model, shifts, schedule, terms, week)
            totals.pay[min(week, schedule.weeks - 1)] += overtime
            extra += overtime
    return extra


@inline
def _split_day_pay(terms: Record, workday: Record, periods: Array, earned: int) -> int:
    """Return the larger of the flat premium for a split day, and what tops its pay up to the minimum for one."""
    longest_gap = 0
    end = periods[0].end_minute
    for place in range(1, workday.count):
        longest_gap = max(longest_gap, periods[place].start_minute - end)
        end = max(end, periods[place].end_minute)
    top_up = terms.split_floor * (workday.paid + 60) - earned if longest_gap > _LONGEST_MEAL else 0
    premium = terms.split_pay if longest_gap >= terms.split_gap else 0
    return max(top_up, premium)


@inline
def _short_rest_pay(
    model: KernelModel, terms: Record, shifts: Array, workday: Record, periods: Array, rested_from: int
) -> int:
    """Return the flat sum for a short rest, and the higher rate for the minutes worked before it would have ended."""
    pay = terms.rest_pay
    for place in range(workday.count):
        shift = shifts[periods[place].cell]
        whole = sum_over_last_minutes(model, shift, as_int(shift.paid), as_int(RATES))
        rested = sum_over_last_minutes(model, shift, paid_minutes_from(model, shift, rested_from), as_int(RATES))
        pay += terms.rest_extra * (whole - rested)
    return pay


@inline
def _change_pay(model: KernelModel, worker: int, day: int, workday: Record, periods: Array) -> int:
    """Return what is owed because a worker's day differs from the published one."""
    price = model.change_pay[worker, day]
    cells_per_day = model.site[0].cells_per_day
    published = model.published[worker, day * cells_per_day : (day + 1) * cells_per_day]
    if _is_as_published(published, workday, periods) or _is_within_grace(price, published, workday, periods):
        return 0
    if workday.paid < price.paid:
        return price.cut + price.lost_minute * (price.paid - workday.paid)
    return price.changed


@inline
def _is_as_published(published: Array, workday: Record, periods: Array) -> bool:
    """Tell whether every published shift of a day is still worked, and no other."""
    for old in published:
        still_worked = False
        for place in range(workday.count):
            still_worked |= _has_times_of(periods[place], old)
        if old.worked and not still_worked:
            return False
    for place in range(workday.count):
        was_published = False
        for old in published:
            was_published |= _has_times_of(periods[place], old)
        if not was_published:
            return False
    return True


@inline
def _has_times_of(period: Record, shift: Record) -> bool:
    return period.start_minute == shift.start_minute and period.end_minute == shift.end_minute


@inline
def _is_within_grace(price: Record, published: Array, workday: Record, periods: Array) -> bool:
    """Tell whether a day has as many shifts as before, and its paid time and each start and end moved only a little."""
    if price.grace <= 0 or workday.count != price.count or abs(price.paid - workday.paid) > price.grace:
        return False
    for old in published:
        if not old.worked:
            continue
        # The shifts are compared in time order, in which the published cells need not be.
        earlier_shifts = 0
        for other in published:
            if other.worked and other.start_minute < old.start_minute:
                earlier_shifts += 1
        new = periods[earlier_shifts]
        if max(abs(new.start_minute - old.start_minute), abs(new.end_minute - old.end_minute)) > price.grace:
            return False
    return True
