"""The moves that pass a shift, or a part of it, to a colleague."""

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import below, coin
from shiftloom.solver.search.kernel.layout import MAX_EDITS, NOBODY, KernelModel, KernelState
from shiftloom.solver.search.kernel.moves import kinds
from shiftloom.solver.search.kernel.moves.edits import another_shift, any_cell, any_colleague, hand_to, retime


@inline
def propose(model: KernelModel, state: KernelState, shift: Record, kind: int) -> None:
    """Draw a colleague, and propose a move of that kind between the shift and their cell of the same day."""
    colleague = any_colleague(model, state, shift)
    if colleague == NOBODY:
        return
    theirs = any_cell(model, state, colleague, shift.day)
    if kind == kinds.SPLIT:
        _split(state, shift, theirs)
        return
    if theirs.start == shift.start and theirs.end == shift.end and theirs.design == shift.design:
        return  # The exchange would change nothing.
    _exchange(state, shift, theirs)
    if kind == kinds.SWAP_DAYS:
        _exchange_next_days(model, state, shift, theirs)
    elif kind != kinds.HAND_OVER:
        _exchange_second_day(model, state, shift, theirs, kind)


@inline
def _exchange(state: KernelState, one: Record, other: Record) -> None:
    hand_to(state, other, one, one.start, one.end)
    hand_to(state, one, other, other.start, other.end)


@inline
def _split(state: KernelState, shift: Record, theirs: Record) -> None:
    if theirs.worked:
        return
    search = state.search[0]
    cut = shift.start + 1 + below(search, shift.end - shift.start - 1)
    if coin(search):
        retime(state, shift, shift.start, cut)
        hand_to(state, theirs, shift, cut, shift.end)
    else:
        retime(state, shift, cut, shift.end)
        hand_to(state, theirs, shift, shift.start, cut)


@inline
def _exchange_next_days(model: KernelModel, state: KernelState, one: Record, other: Record) -> None:
    """Go on exchanging the two workers' cells, forward or back in time, as far as the roster goes."""
    search = state.search[0]
    more_days = 1 + below(search, MAX_EDITS // 2 - 1)
    cells_per_day = model.site[0].cells_per_day
    stride = cells_per_day if coin(search) else -cells_per_day
    for _ in range(more_days):
        if not 0 <= one.cell + stride < state.shifts.shape[1]:
            return
        one = state.shifts[one.worker, one.cell + stride]
        other = state.shifts[other.worker, other.cell + stride]
        _exchange(state, one, other)


@inline
def _exchange_second_day(model: KernelModel, state: KernelState, shift: Record, theirs: Record, kind: int) -> None:
    """Have the colleague give up another of their shifts: in a trade to the first worker, and in a chain to a third."""
    second = another_shift(state, theirs)
    taker = shift.worker if kind == kinds.TRADE else any_colleague(model, state, second)
    if second.cell == theirs.cell or taker == NOBODY:
        state.search[0].edit_count = 0  # The whole move is given up.
        return
    _exchange(state, second, any_cell(model, state, taker, second.day))
