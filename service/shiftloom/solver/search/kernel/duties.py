"""Which role a shift has when. Moves assign roles freely, and `fit_duties` then makes the result legal."""

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.jit.bits import has_bit, has_several_bits
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import any_bit, one_in
from shiftloom.solver.search.kernel.layout import HARD, NO_ROLE, KernelModel
from shiftloom_schemas.rules import MAX_DUTIES


@inline
def duty_at(shift: Record, slot: int) -> int:
    """Return the number of the duty that holds a slot. The first and the last reach beyond the shift."""
    duty = shift.duties - 1
    while duty > 0 and shift.duty_start[duty] > slot:
        duty -= 1
    return duty


@inline
def duty_start(shift: Record, duty: int) -> int:
    """Return the slot at which a duty starts."""
    return shift.duty_start[duty] if duty > 0 else shift.start


@inline
def duty_end(shift: Record, duty: int) -> int:
    """Return the slot at which a duty ends."""
    return shift.duty_start[duty + 1] if duty + 1 < shift.duties else shift.end


@inline
def assign_role(shift: Record, role: int, start: int, end: int) -> None:
    """Give the shift a role from one slot to another, unless that would take more duties than it can hold."""
    # The duties up to `before` stay, then comes the new one, and then those from `after` on. They may be the same duty.
    before = duty_at(shift, start - 1)
    after = duty_at(shift, end)
    later_duties = shift.duties - after
    new = before + 1
    count = new + 1 + later_duties
    if start >= end or count > MAX_DUTIES:
        return
    for step in range(later_duties):
        # If they move to higher places the last must move first, so that none is overwritten before it has moved.
        offset = later_duties - 1 - step if count > shift.duties else step
        shift.role[new + 1 + offset] = shift.role[after + offset]
        shift.duty_start[new + 1 + offset] = shift.duty_start[after + offset]
    shift.role[new] = role
    shift.duty_start[new] = start
    shift.duty_start[new + 1] = end
    shift.duties = count


@subroutine
def copy_duties(shift: Record, source: Record, start: int, end: int) -> None:
    """Give the shift the roles that another has from one slot to another."""
    duty = duty_at(source, start)
    while start < end:
        until = min(end, source.duty_start[duty + 1]) if duty + 1 < source.duties else end
        assign_role(shift, source.role[duty], start, until)
        start = until
        duty += 1


@inline
def set_one_duty(shift: Record, role: int) -> None:
    """Give the shift one role throughout."""
    shift.duties = 1
    shift.role[0] = role


@inline
def set_two_duties(shift: Record, role: int, later_role: int, change_at: int) -> None:
    """Make the shift change role once, at that slot."""
    shift.duties = 2
    shift.role[0] = role
    shift.role[1] = later_role
    shift.duty_start[1] = change_at


@inline
def fit_duties(model: KernelModel, search: Record, shift: Record) -> None:
    """Leave the shift only duties that its worker may have, and add its changes of role to its guidance."""
    site = model.site[0]
    worker = model.workers[shift.worker]
    held = model.skills[shift.worker, shift.day]
    if not worker.picks_roles:
        set_one_duty(shift, worker.main_role)
        shift.skills = held
        shift.flexible = True
        return

    limits = model.limits[shift.worker, HARD]
    if shift.duties > 1 or not _holds(held, shift.role[0]):
        max_duties = (limits.max_duties or MAX_DUTIES) if site.names_duties else 2
        _repair_duties(search, shift, held, max(1, limits.min_duty_slots), max_duties)

    pay_grade = model.pay_grades[shift.worker, shift.role[0]] & held
    if site.names_duties:
        shift.flexible = False
    elif site.flexible_price == 0:
        shift.flexible = True
    elif not has_several_bits(pay_grade):
        shift.flexible = False
    shift.skills = pay_grade if shift.flexible else 1 << shift.role[0]
    if shift.duties == 2 and has_bit(shift.skills, shift.role[1]):  # The first duty can fill the second's role too.
        shift.duties = 1

    # Many changes of role are as unwelcome as a flexible shift, unless the site has said how many it allows.
    changes_often = shift.flexible or (shift.duties > 2 and not limits.max_duties)
    flexible_cost = site.flexible_price * (shift.end - shift.start) if changes_often else 0.0
    shift.guidance += flexible_cost + site.role_change_price * (shift.duties - 1)


@inline
def _holds(held: int, role: int) -> bool:
    return role != NO_ROLE and has_bit(held, role)


@subroutine
def _repair_duties(search: Record, shift: Record, held: int, min_slots: int, max_duties: int) -> None:
    """Clip the duties to the shift, drop those in roles that are not held, join equal ones, and mend short ones.

    One draw settles whether the duties that are too short grow, or give way to their neighbours. The duties that stay
    are written back over the same fields, which is safe because there are never more of them than have been read.
    """
    grow = shift.duties > 1 and one_in(search, 2)
    kept = 0
    for duty in range(shift.duties):
        start = as_int(max(duty_start(shift, duty), shift.start))
        end = min(duty_end(shift, duty), shift.end)
        role = as_int(shift.role[duty])
        if start >= end:
            continue
        if kept == 0:
            start = as_int(shift.start)
            if not _holds(held, role):
                role = any_bit(search, held)
        elif not _holds(held, role) or role == shift.role[kept - 1]:
            continue  # The duty before runs on over it.
        elif start < shift.duty_start[kept - 1] + min_slots:  # The duty before is too short.
            if grow:
                start = shift.duty_start[kept - 1] + min_slots
            else:
                kept -= 1
                start = as_int(shift.duty_start[kept])
            if start >= end or (kept > 0 and role == shift.role[kept - 1]):
                continue
        if kept < max_duties:
            shift.role[kept] = role
            shift.duty_start[kept] = start
            kept += 1

    # The last duty may be too short as well.
    while kept > 1 and shift.duty_start[kept - 1] > shift.end - min_slots:
        if grow and shift.duty_start[kept - 2] + 2 * min_slots <= shift.end:
            shift.duty_start[kept - 1] = shift.end - min_slots
        else:
            kept -= 1
    shift.duties = kept
