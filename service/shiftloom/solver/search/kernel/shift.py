"""One shift: make it legal for its worker if it can be, and work out all that follows from its times."""

from shiftloom.solver.jit import inline
from shiftloom.solver.jit.bits import has_bit, has_several_bits
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.lengths import ANY_SHAPE, BARRED, UNUSUAL
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.draws import below
from shiftloom.solver.search.kernel.duties import duty_at, fit_duties
from shiftloom.solver.search.kernel.guidance import shift_guidance
from shiftloom.solver.search.kernel.layout import HARD, KernelModel
from shiftloom.solver.search.kernel.parameters import KERNEL
from shiftloom.solver.search.kernel.wages import shift_wages


@inline
def fit_shift(model: KernelModel, search: Record, shift: Record) -> bool:
    """Fit a shift's duties and breaks to its worker and times, and price it. Return False if they cannot work it."""
    site = model.site[0]
    shift.preference_cost = 0.0
    shift.guidance = 0.0
    if shift.start == shift.end:
        _clear(shift)
    elif not _fit_worked_shift(model, search, shift):
        return False
    if site.replanning:
        shift.guidance += _change_cost(site, shift, model.published[shift.worker, shift.cell])
    return True


@inline
def skills_at(model: KernelModel, shift: Record, slot: int) -> int:
    """Return the set of roles that the shift can fill in a slot."""
    if not shift.start <= slot < shift.end:
        return 0
    for index in range(shift.breaks):
        if shift.break_start[index] <= slot < shift.break_end[index]:
            return 0
    if shift.design != NO_DESIGN and model.designs[shift.design].skills:
        return 1 << model.design_roles[shift.design, slot - shift.start]
    if shift.duties == 1 or slot < shift.duty_start[1]:
        return shift.skills
    role = shift.role[duty_at(shift, slot)]
    if shift.flexible:
        return model.pay_grades[shift.worker, role] & model.skills[shift.worker, shift.day]
    return 1 << role


@inline
def _clear(shift: Record) -> None:
    shift.start = 0
    shift.end = 0
    shift.design = NO_DESIGN
    shift.duties = 1
    shift.breaks = 0
    shift.worked = 0
    shift.unpopular = 0
    shift.paid = 0
    shift.wages = 0


@inline
def _fit_worked_shift(model: KernelModel, search: Record, shift: Record) -> bool:
    site = model.site[0]
    worker = model.workers[shift.worker]
    day = model.days[shift.day]
    start = shift.start
    end = shift.end

    # The rules on single shifts have all been packed into these tables.
    if not (day.first <= start < day.last and start < end <= model.latest_end[shift.worker, start]):
        return False
    if end - start >= model.lengths.shape[1] or not model.lengths[worker.profile, end - start].legal:
        return False
    if worker.shapes != ANY_SHAPE:
        shape = model.shapes[worker.shapes, start, end - start]
        if shape == BARRED:
            return False
        if shape == UNUSUAL:
            shift.guidance += site.unusual_price
    if site.designed and not _suits_design(model, shift):
        return False

    length = model.lengths[worker.profile, end - start]
    shift.worked = 1
    shift.paid = length.paid
    shift.start_minute = start * site.slot_minutes
    shift.end_minute = end * site.slot_minutes
    shift.unpopular = start < day.early_before or end > day.late_after
    fit_duties(model, search, shift)
    _fit_breaks(site, search, shift, length)
    shift.wages = shift_wages(model, shift, length)
    if worker.has_preferences:
        minutes = model.unpreferred[shift.worker, end] - model.unpreferred[shift.worker, start]
        shift.preference_cost = site.preference_weight * minutes
    if site.learned:
        shift.guidance += shift_guidance(model, shift)
    return True


@inline
def _suits_design(model: KernelModel, shift: Record) -> bool:
    """Tell whether the shift is a designed one, whose duties its worker may have."""
    if shift.design == NO_DESIGN:
        return False
    design = model.designs[shift.design]
    limits = model.limits[shift.worker, HARD]
    if model.design_shortest_duty[shift.design] < limits.min_duty_slots:
        return False
    if limits.max_duties and design.designed_duties > limits.max_duties:
        return False
    roles_lacking = design.skills & ~model.skills[shift.worker, shift.day]
    return roles_lacking == 0


@inline
def _fit_breaks(site: Record, search: Record, shift: Record, length: Record) -> None:
    """Keep each break where it was if it may stay there, and otherwise draw a new time for it."""
    for index in range(length.breaks):
        earliest = shift.start + length.first[index]
        latest = shift.start + length.last[index]
        if index > 0:
            earliest = max(earliest, shift.break_start[index - 1] + length.gap[index - 1])
        if index >= shift.breaks or not earliest <= shift.break_start[index] <= latest:
            shift.break_start[index] = earliest + below(search, latest - earliest + 1)
        shift.break_end[index] = shift.break_start[index] + length.slots[index]

        even_start = shift.start + (shift.end - shift.start - length.slots[index]) * (index + 1) / (length.breaks + 1)
        hours_off = (shift.break_start[index] - even_start) * site.slot_minutes / 60
        shift.guidance += KERNEL.off_centre_break_cost * site.mean_rate * hours_off**2
    shift.breaks = length.breaks


@inline
def _change_cost(site: Record, shift: Record, published: Record) -> float:
    """Return what it costs that a cell differs from what was published in it."""
    if shift.start != published.start or shift.end != published.end:
        shared_slots = max(0, min(shift.end, published.end) - max(shift.start, published.start))
        moved_slots = (shift.end - shift.start) + (published.end - published.start) - 2 * shared_slots
        return site.change_price * (1 + moved_slots * site.slot_minutes / (60 * KERNEL.hours_moved_per_change))
    if shift.worked and _differs_within(shift, published):
        return site.change_price / KERNEL.minor_changes_per_change
    return 0.0


@inline
def _differs_within(shift: Record, published: Record) -> bool:
    """Tell whether two shifts with the same times have different duties or breaks."""
    differs = shift.duties != published.duties or not has_bit(shift.skills, published.role[0])
    differs |= shift.flexible != published.flexible and has_several_bits(shift.skills)
    for duty in range(1, min(shift.duties, published.duties)):
        differs |= shift.duty_start[duty] != published.duty_start[duty] or shift.role[duty] != published.role[duty]
    for index in range(min(shift.breaks, published.breaks)):
        differs |= shift.break_start[index] != published.break_start[index]
    return differs
