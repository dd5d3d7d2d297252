"""The wages of one shift, and of its last minutes, on which overtime falls. `layout` explains the units.

Premiums are held as running sums over the minutes, so the premium of any stretch of time is one subtraction.
"""

from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.premiums import PLAIN_RATE
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.duties import duty_at
from shiftloom.solver.search.kernel.layout import EARNINGS, FLAT, MULTIPLIED, PAID_MINUTES, RATES, REGULAR, KernelModel


@inline
def shift_wages(model: KernelModel, shift: Record, length: Record) -> int:
    """Return a new shift's pay with its premiums, given its LENGTH record."""
    site = model.site[0]
    multiplied = model.premiums[MULTIPLIED]
    flat = model.premiums[FLAT]
    if not _has_one_rate(model, shift):
        total = 0
        for slot in range(shift.start, shift.end):
            start = slot * site.slot_minutes + _unpaid_minutes(site, shift, length, slot)
            end = (slot + 1) * site.slot_minutes
            total += _rate_at(model, shift, slot) * _between(multiplied, start, end) + _between(flat, start, end)
        return total

    rate = model.rates[shift.worker, shift.role[0]]
    if not site.has_premiums:
        return rate * PLAIN_RATE * shift.paid
    thousandths = _between(multiplied, shift.start_minute, shift.end_minute)
    flat_pay = _between(flat, shift.start_minute, shift.end_minute)
    for index in range(shift.breaks):
        start = shift.break_start[index] * site.slot_minutes
        thousandths -= _between(multiplied, start, start + length.unpaid[index])
        flat_pay -= _between(flat, start, start + length.unpaid[index])
    return rate * thousandths + flat_pay


@subroutine
def sum_over_last_minutes(model: KernelModel, shift: Record, minutes: int, row: int) -> int:
    """Return a sum over the shift's last so many paid minutes.

    For the row RATES, it is the sum of their rates. For EARNINGS, it is what they earn toward a weighted overtime rate.
    """
    if shift.fixed:
        return model.fixed_sums[shift.fixed_row, row, minutes]
    site = model.site[0]
    if _has_one_rate(model, shift):
        rate = model.rates[shift.worker, shift.role[0]]
        if row == RATES:
            return rate * minutes
        if not site.has_premiums:
            return rate * minutes * PLAIN_RATE

    length = model.lengths[model.workers[shift.worker].profile, shift.end - shift.start]
    total = 0
    for slot in range(shift.end - 1, shift.start - 1, -1):
        paid = min(minutes, site.slot_minutes - _unpaid_minutes(site, shift, length, slot))
        end = (slot + 1) * site.slot_minutes
        rate = _rate_at(model, shift, slot)
        if row == EARNINGS:
            total += rate * _between(model.premiums[REGULAR], end - paid, end)
            total += _between(model.premiums[FLAT], end - paid, end)
        else:
            total += rate * paid
        minutes -= paid
    return total


@subroutine
def paid_minutes_from(model: KernelModel, shift: Record, minute: int) -> int:
    """Return how many of the shift's minutes from a moment on are paid."""
    if minute <= shift.start_minute:
        return shift.paid
    if minute >= shift.end_minute:
        return 0
    if shift.fixed:
        return model.fixed_sums[shift.fixed_row, PAID_MINUTES, shift.end_minute - minute]
    length = model.lengths[model.workers[shift.worker].profile, shift.end - shift.start]
    paid = shift.end_minute - minute
    for index in range(shift.breaks):
        unpaid = length.unpaid[index]
        unpaid_until = shift.break_start[index] * model.site[0].slot_minutes + unpaid
        paid -= max(0, min(unpaid, unpaid_until - minute))
    return paid


@inline
def _between(running_sums: Array, start_minute: int, end_minute: int) -> int:
    return running_sums[end_minute] - running_sums[start_minute]


@inline
def _has_one_rate(model: KernelModel, shift: Record) -> bool:
    """A designed shift's roles are in the design, so it may have several rates although it has one duty."""
    return shift.duties == 1 and (shift.design == NO_DESIGN or not model.workers[shift.worker].picks_roles)


@inline
def _rate_at(model: KernelModel, shift: Record, slot: int) -> int:
    if shift.design != NO_DESIGN and model.designs[shift.design].skills:
        return model.rates[shift.worker, model.design_roles[shift.design, slot - shift.start]]
    return model.rates[shift.worker, shift.role[duty_at(shift, slot)]]


@inline
def _unpaid_minutes(site: Record, shift: Record, length: Record, slot: int) -> int:
    """Return how many minutes at the start of a slot are an unpaid break."""
    for index in range(shift.breaks):
        if shift.break_start[index] <= slot < shift.break_end[index]:
            taken_before = (slot - shift.break_start[index]) * site.slot_minutes
            return max(0, min(site.slot_minutes, length.unpaid[index] - taken_before))
    return 0
