"""The moves within one worker's shifts."""

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import any_bit, any_slot_of, below, coin, one_in, small_step
from shiftloom.solver.search.kernel.duties import set_one_duty, set_two_duties
from shiftloom.solver.search.kernel.layout import KernelModel, KernelState
from shiftloom.solver.search.kernel.moves.edits import add_edit, another_shift, any_cell, any_neighbour, remove, revise
from shiftloom.solver.search.kernel.parameters import KERNEL

_START_ONLY = 0
_END_ONLY = 1

_DRAW_AFRESH = -1
"""A start at which no break may stay, so that fitting the shift draws a new one."""


@inline
def resize(state: KernelState, shift: Record) -> None:
    """Move the shift's start, its end or both, by a few slots."""
    search = state.search[0]
    new = revise(state, shift)
    step = small_step(search)
    which = below(search, 3)
    new.start += 0 if which == _END_ONLY else step
    new.end += 0 if which == _START_ONLY else step


@inline
def rebalance(state: KernelState, shift: Record) -> None:
    """Lengthen the shift at one end, and shorten another of the worker's by as much. Or do the opposite."""
    search = state.search[0]
    step = small_step(search)
    ends = below(search, 4)  # One draw picks an end of each shift.
    _lengthen(revise(state, shift), step, ends % 2 == 1)
    other = another_shift(state, shift)
    if other.cell != shift.cell:
        _lengthen(revise(state, other), -step, ends // 2 == 1)


@inline
def _lengthen(shift: Record, slots: int, at_start: bool) -> None:
    if at_start:
        shift.start -= slots
    else:
        shift.end += slots


@inline
def drop(state: KernelState, shift: Record) -> None:
    """Take the shift away."""
    remove(state, shift)


@inline
def move_break(model: KernelModel, state: KernelState, shift: Record) -> None:
    """Move one of the shift's breaks a little or anywhere, or now and then exchange its time with a colleague's."""
    if not shift.breaks:
        return
    search = state.search[0]
    new = revise(state, shift)
    index = below(search, shift.breaks)
    if coin(search):
        new.break_start[index] += small_step(search)
    else:
        new.break_start[index] = _DRAW_AFRESH
    if one_in(search, 4):
        other = any_neighbour(model, state, shift, True, False)
        if other.worker != shift.worker and other.breaks:
            new.break_start[index] = other.break_start[0]
            revise(state, other).break_start[0] = shift.break_start[index]


@inline
def change_role(model: KernelModel, state: KernelState, shift: Record) -> None:
    """Give all of the shift, its end or its start another role, or move its change of role. It may become flexible."""
    if not model.workers[shift.worker].picks_roles:
        return
    search = state.search[0]
    new = revise(state, shift)
    role = any_bit(search, model.skills[shift.worker, shift.day])
    choice = below(search, 4)
    new.flexible = one_in(search, 4)
    if choice == 0:
        set_one_duty(new, role)
    elif choice == 1 and shift.duties > 1:
        new.duty_start[1] += small_step(search)
    elif choice == 2:
        set_two_duties(new, shift.role[0], role, any_slot_of(search, shift))
    else:
        set_two_duties(new, role, shift.role[0], any_slot_of(search, shift))


@inline
def relocate(model: KernelModel, state: KernelState, shift: Record) -> None:
    """Give the worker the same length of shift at another time, most often on the same day or one next to it."""
    search = state.search[0]
    day_count = len(model.days)
    if one_in(search, 4):
        day = below(search, day_count)
    else:
        day_before = shift.day - 1
        day = min(max(0, day_before + below(search, 3)), day_count - 1)
    target = shift
    if day != shift.day:
        target = any_cell(model, state, shift.worker, day)
        if target.worked:
            return
        remove(state, shift)

    first = model.days[day].first
    last = model.days[day].last
    start = first + below(search, last - first)
    if coin(search):  # Only nudge it. On another day, that gives the slot which is nearest to the old start.
        nudge = below(search, 2 * KERNEL.max_nudge + 1) - KERNEL.max_nudge
        start = min(max(shift.start + nudge, first), last - 1)
    add_edit(state, target, shift, start, start + shift.end - shift.start)
