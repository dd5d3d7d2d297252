"""One worker's shifts taken together: every rule and cost that depends on that worker alone."""

from shiftloom.solver.jit import as_int, inline, macro, subroutine
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom.solver.search.kernel.extra_pay import extra_pay
from shiftloom.solver.search.kernel.guidance import sequence_guidance
from shiftloom.solver.search.kernel.layout import HARD, HOURS, UNPOPULAR, WEEKEND, WISHED, KernelModel, KernelState
from shiftloom.solver.search.kernel.rule_checks import check_days, check_totals


@inline
def add_shift(totals: Record, shift: Record, on_weekend: bool, sign: int) -> None:
    """Count a shift into its worker's totals, or with a sign of -1 out of them. The caller counts the days worked."""
    totals.minutes[shift.week] += sign * shift.paid
    totals.new_shifts[shift.week] += 0 if shift.fixed else sign * shift.worked
    totals.load[HOURS] += sign * shift.paid
    totals.load[UNPOPULAR] += sign * shift.unpopular
    totals.load[WEEKEND] += sign * shift.worked if on_weekend else 0
    totals.wages += sign * shift.wages
    totals.preference_cost += sign * shift.preference_cost
    totals.guidance += sign * shift.guidance


@inline
def sum_up_day(site: Record, shifts: Array, day: int, workday: Record, periods: Array) -> None:
    """Write one day's WORKDAY record and its WORK_PERIOD records, from a worker's row of shifts."""
    count = 0
    paid = 0
    end_minute = 0
    workday.new = False
    workday.cut_short = False
    for cell in range(day * site.cells_per_day, (day + 1) * site.cells_per_day):
        shift = shifts[cell]
        if not shift.worked:
            continue
        # An insertion sort keeps the periods in time order.
        place = count
        while place > 0 and periods[place - 1].start_minute > shift.start_minute:
            periods[place] = periods[place - 1]
            place -= 1
        period = periods[place]
        period.start_minute = shift.start_minute
        period.end_minute = shift.end_minute
        period.cell = cell
        period.new = not shift.fixed
        period.cut_short = shift.cut_short
        workday.new |= period.new
        workday.cut_short |= period.cut_short
        count += 1
        paid += shift.paid
        end_minute = max(end_minute, shift.end_minute)
    workday.count = count
    workday.paid = paid
    workday.start_minute = periods[0].start_minute if count else 0
    workday.end_minute = end_minute


@macro
def schedule_of(model: KernelModel, state: KernelState, totals: Record) -> Schedule:
    """Return a worker's shifts as the rules see them."""
    worker = totals.worker
    first = as_int(model.site[0].first_day)
    weeks = as_int(model.site[0].weeks)
    return Schedule(totals, state.days[worker], state.periods[worker], model.calendar, first, first + 7 * weeks, weeks)


@subroutine
def evaluate_worker(model: KernelModel, state: KernelState, totals: Record) -> bool:
    """Add to a worker's totals all that no single shift tells. Return False if their shifts are illegal."""
    schedule = schedule_of(model, state, totals)
    wish_cost = 0.0
    # Wishes are checked by the same code as hard limits. One loop over both has it compiled in only once.
    for level in (HARD, WISHED):
        limits = model.limits[totals.worker, level]
        if level == WISHED and not limits.in_use:
            break
        by_totals = check_totals(limits, schedule)
        by_days = check_days(limits, schedule)
        if level == WISHED:
            wish_cost = by_totals.wish_cost + by_days.wish_cost
        elif by_totals.illegal or by_days.illegal:
            return False
        else:
            totals.violation = by_totals.violation + by_days.violation
            totals.shortfall = by_totals.shortfall + by_days.shortfall

    # Each of these three is a part of a larger sum, in which the new value replaces the old.
    extra_wages = extra_pay(model, state, schedule) if model.workers[totals.worker].has_extra_pay else 0
    totals.wages += extra_wages - totals.extra_wages
    totals.extra_wages = extra_wages

    totals.preference_cost += wish_cost - totals.wish_cost
    totals.wish_cost = wish_cost

    guidance = sequence_guidance(model, schedule) if model.site[0].learned else 0.0
    totals.guidance += guidance - totals.sequence_guidance
    totals.sequence_guidance = guidance
    return True
