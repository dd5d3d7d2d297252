"""The moves that redraw the line between a shift and its neighbour in time.

Where duties are named, they mostly stay where they are in time, whoever then works them.
"""

from shiftloom.solver.jit import as_int, inline
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import below, coin, one_in, small_step
from shiftloom.solver.search.kernel.duties import copy_duties
from shiftloom.solver.search.kernel.layout import KernelModel, KernelState
from shiftloom.solver.search.kernel.moves import kinds
from shiftloom.solver.search.kernel.moves.edits import any_neighbour, remove, retime


@inline
def propose(model: KernelModel, state: KernelState, shift: Record, kind: int) -> None:
    """Draw a neighbour, and propose a move of that kind between it and the shift."""
    after = kind == kinds.DISSOLVE or one_in(state.search[0], 2)
    neighbour = any_neighbour(model, state, shift, after, kind != kinds.CROSS)
    if neighbour.worker == shift.worker:
        return
    early = shift if after else neighbour
    late = neighbour if after else shift
    if kind == kinds.SLIDE:
        _slide(model, state, early, late)
    elif kind == kinds.CROSS:
        _cross(model, state, early, late)
    elif kind == kinds.MERGE:
        _merge(model, state, shift, neighbour, after)
    else:
        _dissolve(model, state, shift, neighbour)


@inline
def _slide(model: KernelModel, state: KernelState, early: Record, late: Record) -> None:
    search = state.search[0]
    step = small_step(search)
    new_early = retime(state, early, early.start, early.end + step)
    new_late = retime(state, late, late.start + step, late.end)
    if model.site[0].names_duties and coin(search):
        copy_duties(new_early, late, as_int(early.end), as_int(new_early.end))
        copy_duties(new_late, early, as_int(new_late.start), as_int(late.start))


@inline
def _cross(model: KernelModel, state: KernelState, early: Record, late: Record) -> None:
    if early.end == late.end:
        return
    search = state.search[0]
    new_early = retime(state, early, early.start, late.end)
    new_late = retime(state, late, late.start, early.end)
    _inherit_break(new_early, late, early.end, late.end)
    _inherit_break(new_late, early, late.start, early.end)
    if model.site[0].names_duties:
        # They exchange their duties from some slot at which both are there.
        overlap_start = max(early.start, late.start)
        overlap_end = as_int(min(early.end, late.end))
        cut = overlap_end if coin(search) else overlap_start + below(search, overlap_end - overlap_start + 1)
        copy_duties(new_early, late, cut, as_int(late.end))
        copy_duties(new_late, early, cut, as_int(early.end))


@inline
def _inherit_break(new: Record, source: Record, start: int, end: int) -> None:
    """If an edit has lost its break, let it have the one that `source` takes between those slots."""
    has_own_break = new.breaks > 0 and new.break_start[0] < new.end
    if not has_own_break and source.breaks and start <= source.break_start[0] < end:
        new.breaks = 1
        new.break_start[0] = source.break_start[0]


@inline
def _merge(model: KernelModel, state: KernelState, shift: Record, neighbour: Record, after: bool) -> None:
    whole = retime(state, shift, min(shift.start, neighbour.start), max(shift.end, neighbour.end))
    remove(state, neighbour)
    if not model.site[0].names_duties:
        return
    if after:
        copy_duties(whole, neighbour, as_int(shift.end), as_int(whole.end))
    else:
        copy_duties(whole, neighbour, as_int(whole.start), as_int(shift.start))


@inline
def _dissolve(model: KernelModel, state: KernelState, shift: Record, late: Record) -> None:
    early = any_neighbour(model, state, shift, False, True)
    if early.worker == shift.worker or early.worker == late.worker:
        return
    cut = shift.start + below(state.search[0], shift.end - shift.start + 1)
    remove(state, shift)
    new_early = retime(state, early, early.start, max(cut, early.end))
    new_late = retime(state, late, min(cut, late.start), late.end)
    if model.site[0].names_duties:
        copy_duties(new_early, shift, as_int(early.end), cut)
        copy_duties(new_late, shift, cut, as_int(late.start))
