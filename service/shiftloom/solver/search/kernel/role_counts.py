"""Cover where every duty names its role: a count for each role in each slot, against its need and its maximum.

A move is counted in before it is judged, which gives the exact cost of its cover. If it is refused it is counted out
again, and if it is accepted everything that follows from the counts is brought up to date.
"""

from shiftloom.solver.jit import as_int, inline
from shiftloom.solver.jit.bits import has_bit, without_bit
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.duties import duty_at, duty_end
from shiftloom.solver.search.kernel.layout import (
    FORBIDDEN,
    NO_ROLE,
    PAST_ALL_SLOTS,
    PRIORITY_WEIGHT,
    KernelModel,
    KernelState,
)
from shiftloom.solver.search.kernel.presence import arrive, depart


@inline
def count_in(model: KernelModel, state: KernelState) -> float:
    """Count the move on trial. Return the change in the price of open demand and of over-cover."""
    search = state.search[0]
    inherited, handed_on = _find_handovers(state)
    search.change_count = 0
    for index in range(search.edit_count):
        new = state.edits[index]
        old = state.shifts[new.worker, new.cell]
        _list_changes(model, state, old, not has_bit(handed_on, index), new, not has_bit(inherited, index))

    cost = 0.0
    over_cover_price = model.site[0].over_cover_price
    for index in range(search.change_count):
        change = state.count_changes[index]
        counts = state.role_counts[change.role]
        sign = as_int(change.sign)
        value = 0.0  # What it is worth to have this person in the role over these slots.
        for slot in range(change.start, change.end):
            counted = counts[slot]
            others = counted.count - 1 if sign < 0 else as_int(counted.count)
            counted.count += sign
            if others < counted.need:
                weight = _priority_weight(model.need, slot, change.role, others) if len(model.need) > 1 else 1
                value += counted.price * weight
            elif others >= counted.maximum:
                if over_cover_price == FORBIDDEN:
                    value -= state.slots[slot].violation_price
                else:  # The price is for the square of the excess, and (n + 1)^2 - n^2 = 2n + 1.
                    value -= over_cover_price * (2 * (others - counted.maximum) + 1)
        cost -= sign * value
    return cost


@inline
def count_out(state: KernelState) -> None:
    """Undo `count_in`."""
    for index in range(state.search[0].change_count):
        change = state.count_changes[index]
        for slot in range(change.start, change.end):
            state.role_counts[change.role, slot].count -= change.sign


@inline
def commit_counts(model: KernelModel, state: KernelState) -> None:
    """Update the sums and the lists of who is on duty, for the shifts that have just replaced the edits."""
    search = state.search[0]
    for index in range(search.change_count):
        change = state.count_changes[index]
        for slot in range(change.start, change.end):
            sum_up_role(model, state, change.role, slot)

    # A handover changes no count, but it does change who is there. So the changes are listed again, with those.
    search.change_count = 0
    for index in range(search.edit_count):
        old = state.edits[index]
        _list_changes(model, state, old, True, state.shifts[old.worker, old.cell], True)
    # Everyone leaves before anyone arrives, since a worker's new shift may overlap their old one of another cell.
    for index in range(search.change_count):
        change = state.count_changes[index]
        if change.sign < 0:
            for slot in range(change.start, change.end):
                depart(state.slots[slot], state.present[slot], state.presence[:, slot], change.worker)
    for index in range(search.change_count):
        change = state.count_changes[index]
        if change.sign > 0:
            for slot in range(change.start, change.end):
                presence = state.presence[change.worker, slot]
                arrive(state.slots[slot], state.present[slot], presence, change.worker, change.cell, 1 << change.role)
                presence.role = change.role


@inline
def sum_up_role(model: KernelModel, state: KernelState, role: int, slot: int) -> None:
    """Bring what is open and what is over, in one role and slot, into the slot's and the search's sums."""
    search = state.search[0]
    counted = state.role_counts[role, slot]
    cover = state.slots[slot]

    missing = 0
    for filled_before in range(counted.count, counted.need):
        missing += _priority_weight(model.need, slot, role, filled_before)
    if missing != counted.missing:
        cover.missing += missing - counted.missing
        state.day_missing[cover.day] += missing - counted.missing
        search.missing += missing - counted.missing
        cover.wanted = cover.wanted | (1 << role) if missing else without_bit(cover.wanted, role)
    counted.missing = missing

    over = max(0, counted.count - counted.maximum)
    if model.site[0].over_cover_price == FORBIDDEN:
        cover.violation += over - counted.over
        search.violation += over - counted.over
    else:
        search.over_cover += over * over - counted.over * counted.over
    counted.over = over


@inline
def _priority_weight(need: Array, slot: int, role: int, filled_before: int) -> int:
    """Return the weight of the position that is filled after so many others. The most urgent are filled first."""
    weight = 1
    for tier in range(len(need) - 1):
        if filled_before < need[tier, slot, role]:
            weight *= PRIORITY_WEIGHT  # Once for each tier but the last that holds the position.
    return weight


@inline
def _find_handovers(state: KernelState) -> tuple[int, int]:
    """Pair each new shift of the move with an old one that covers just the same. Those change no count.

    Return two sets of edits: those whose new shift has such a partner, and those whose old shift has.
    """
    count = state.search[0].edit_count
    inherited = 0
    handed_on = 0
    if count == 1:
        return inherited, handed_on
    for index in range(count):
        for other in range(count):
            old = state.shifts[state.edits[other].worker, state.edits[other].cell]
            if not has_bit(handed_on, other) and _covers_the_same(state.edits[index], old):
                inherited |= 1 << index
                handed_on |= 1 << other
                break
    return inherited, handed_on


@inline
def _covers_the_same(one: Record, other: Record) -> bool:
    if one.start != other.start or one.end != other.end or one.duties != other.duties or one.breaks != other.breaks:
        return False
    same = one.design == other.design and one.role[0] == other.role[0] and (one.skills == 0) == (other.skills == 0)
    for index in range(1, one.duties):
        same &= one.role[index] == other.role[index] and one.duty_start[index] == other.duty_start[index]
    for index in range(one.breaks):
        same &= one.break_start[index] == other.break_start[index] and one.break_end[index] == other.break_end[index]
    return same


@inline
def _list_changes(
    model: KernelModel, state: KernelState, old: Record, old_counts: bool, new: Record, new_counts: bool
) -> None:
    """Append a COUNT_CHANGE for each stretch in which two shifts of one cell differ.

    A shift that does not count is taken as empty.
    """
    search = state.search[0]
    slot = 0
    while slot < PAST_ALL_SLOTS:
        old_role, old_until = _role_from(model, old, old_counts, slot)
        new_role, new_until = _role_from(model, new, new_counts, slot)
        until = min(old_until, new_until)
        for role, sign in ((old_role, -1), (new_role, 1)):
            if role != NO_ROLE and old_role != new_role:
                change = state.count_changes[search.change_count]
                change.worker = new.worker
                change.cell = new.cell
                change.role = role
                change.sign = sign
                change.start = slot
                change.end = until
                search.change_count += 1
        slot = until


@inline
def _role_from(model: KernelModel, shift: Record, counts: bool, slot: int) -> tuple[int, int]:
    """Return the role that a shift covers in a slot, or NO_ROLE, and a later slot up to which that holds."""
    if not counts or slot >= shift.end or not shift.skills:
        return NO_ROLE, PAST_ALL_SLOTS
    if slot < shift.start:
        return NO_ROLE, as_int(shift.start)
    until = as_int(shift.end)
    for index in range(shift.breaks):
        if shift.break_start[index] <= slot < shift.break_end[index]:
            return NO_ROLE, as_int(shift.break_end[index])
        if slot < shift.break_start[index]:
            until = min(until, shift.break_start[index])
    if shift.design != NO_DESIGN and model.designs[shift.design].skills:
        return as_int(model.design_roles[shift.design, slot - shift.start]), slot + 1
    duty = duty_at(shift, slot)
    return as_int(shift.role[duty]), min(until, duty_end(shift, duty))
