"""Draw a move."""

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import below
from shiftloom.solver.search.kernel.layout import KernelModel, KernelState
from shiftloom.solver.search.kernel.moves import colleagues, insertions, kinds, neighbours, roles, single


@inline
def propose(model: KernelModel, state: KernelState) -> None:
    """Draw a kind of move and a cell, and write the move into `state.edits`. It may come to no edits."""
    search = state.search[0]
    kind = model.move_mix[below(search, len(model.move_mix))]
    cell = model.cells[below(search, len(model.cells))]
    if kind == kinds.FILL:
        insertions.fill(model, state, cell)
    elif kind == kinds.ADD:
        insertions.add(model, state, cell)
    elif kind == kinds.TAKE_LISTED:
        insertions.take_listed(model, state, cell)
    elif kind == kinds.TAKE_DESIGNED:
        insertions.take_designed(model, state)
    elif kind == kinds.RESTORE:
        insertions.restore(model, state, cell)
    elif state.occupants[cell, 0]:
        worker = state.occupants[cell, 1 + below(search, state.occupants[cell, 0])]
        _propose_from_shift(model, state, state.shifts[worker, cell], kind)


@inline
def _propose_from_shift(model: KernelModel, state: KernelState, shift: Record, kind: int) -> None:
    if kinds.HAND_OVER <= kind <= kinds.SPLIT:
        colleagues.propose(model, state, shift, kind)
    elif kinds.SLIDE <= kind <= kinds.DISSOLVE:
        neighbours.propose(model, state, shift, kind)
    elif kind == kinds.RESIZE:
        single.resize(state, shift)
    elif kind == kinds.REBALANCE:
        single.rebalance(state, shift)
    elif kind == kinds.DROP:
        single.drop(state, shift)
    elif kind == kinds.MOVE_BREAK:
        single.move_break(model, state, shift)
    elif kind == kinds.CHANGE_ROLE:
        single.change_role(model, state, shift)
    elif kind == kinds.RELOCATE:
        single.relocate(model, state, shift)
    elif kind == kinds.REASSIGN_ROLE:
        roles.reassign_role(model, state, shift)
    elif kind == kinds.EXCHANGE_ROLES:
        roles.exchange_roles(state, shift)
