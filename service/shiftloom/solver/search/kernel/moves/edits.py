"""What all moves are built from: writing an edit, and drawing the cells to edit."""

from shiftloom.solver.jit import as_int, inline
from shiftloom.solver.jit.bits import has_several_bits
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.draws import any_item, any_slot_of, below, next_around
from shiftloom.solver.search.kernel.layout import FIXED_CELL, NO_ROLE, NOBODY, KernelModel, KernelState


@inline
def add_edit(state: KernelState, target: Record, like: Record, start: int, end: int) -> Record:
    """Add an edit that gives the target's cell these times, with the breaks and roles of another shift. Return it."""
    search = state.search[0]
    state.edits[search.edit_count] = like
    new = state.edits[search.edit_count]
    search.edit_count += 1
    new.worker = target.worker
    new.cell = target.cell
    new.day = target.day
    new.week = target.week
    new.start = start
    new.end = end
    new.fixed = False
    new.cut_short = False
    new.flexible &= has_several_bits(like.skills)
    return new


@inline
def retime(state: KernelState, shift: Record, start: int, end: int) -> Record:
    """Add an edit that gives a shift new times. Return it."""
    return add_edit(state, shift, shift, as_int(start), as_int(end))


@inline
def revise(state: KernelState, shift: Record) -> Record:
    """Add an edit that is a copy of a shift, and return it for the caller to change."""
    return retime(state, shift, shift.start, shift.end)


@inline
def remove(state: KernelState, shift: Record) -> None:
    """Add an edit that empties a shift's cell."""
    retime(state, shift, 0, 0)


@inline
def hand_to(state: KernelState, target: Record, shift: Record, start: int, end: int) -> None:
    """Add an edit that gives another worker some of a shift. A single duty goes in the role that it really fills."""
    new = add_edit(state, target, shift, as_int(start), as_int(end))
    if shift.worked and shift.duties == 1:
        filled = state.presence[shift.worker, (shift.start + shift.end) // 2].role
        if filled != NO_ROLE:
            new.role[0] = filled


@inline
def any_cell(model: KernelModel, state: KernelState, worker: int, day: int) -> Record:
    """Draw one of a worker's cells on a day."""
    site = model.site[0]
    place = below(state.search[0], site.open_cells_per_day) if site.open_cells_per_day > 1 else 0
    return state.shifts[worker, day * site.cells_per_day + place]


@inline
def any_colleague(model: KernelModel, state: KernelState, shift: Record) -> int:
    """Draw another worker who holds a role that the shift fills. Return NOBODY if the draw gives none."""
    search = state.search[0]
    role = state.presence[shift.worker, any_slot_of(search, shift)].role
    holders = model.holders[shift.day, role]  # NO_ROLE picks the row of ANY_ROLE.
    worker = any_item(search, holders)
    return worker if holders[0] and worker != shift.worker else NOBODY


@inline
def another_shift(state: KernelState, shift: Record) -> Record:
    """Draw a shift of the same worker, on another day, that may move. Return the shift itself if there is none."""
    cells = state.shifts.shape[1]
    cell = below(state.search[0], cells)
    for _ in range(cells):
        cell = next_around(cell, cells)
        other = state.shifts[shift.worker, cell]
        if other.day != shift.day and other.worked and not other.fixed:
            return other
    return shift


@inline
def any_neighbour(model: KernelModel, state: KernelState, shift: Record, after: bool, prefer_touching: bool) -> Record:
    """Draw a colleague's shift that is on duty just after this one, or just before. Return this one if there is none.

    A touching shift starts just as this one ends, or the other way round. Under a matching, the neighbour must have a
    role in common, and be of the same day, since cover is estimated day by day.
    """
    slot = as_int(shift.end) if after else shift.start - 1
    if not 0 <= slot < len(state.slots):
        return shift
    found = shift
    count = state.slots[slot].present
    place = below(state.search[0], count)
    for _ in range(count):
        place = next_around(place, count)
        worker = state.present[slot, place]
        cell = state.presence[worker, slot].cell
        if cell == FIXED_CELL or worker == shift.worker:
            continue
        other = state.shifts[worker, cell]
        if model.site[0].names_duties or (other.day == shift.day and other.skills & shift.skills):
            touches = other.start == shift.end if after else other.end == shift.start
            if touches or not prefer_touching:
                return other
            found = other
    return found
