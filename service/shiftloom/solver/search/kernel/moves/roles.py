"""The moves that change who has which role when, where every duty names its role."""

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.jit.bits import lowest_bit, without_lowest_bit
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.search.kernel.draws import any_bit, any_slot_of, below, coin, small_step
from shiftloom.solver.search.kernel.duties import assign_role, copy_duties, duty_at, duty_end, duty_start
from shiftloom.solver.search.kernel.layout import FIXED_CELL, UNBOUNDED, KernelModel, KernelState
from shiftloom.solver.search.kernel.moves.edits import revise


@inline
def reassign_role(model: KernelModel, state: KernelState, shift: Record) -> None:
    """Move one of a shift's changes of role, or give a duty or a part of one another role.

    Of eight draws, three move a change of role if there is one. One takes any role for a stretch, and one takes the
    role that is shortest of people for a whole duty. The rest take that role for a stretch.
    """
    if not model.workers[shift.worker].picks_roles:
        return
    search = state.search[0]
    choice = below(search, 8)
    if choice < 3 and shift.duties > 1:
        later_duty = 1 + below(search, shift.duties - 1)
        revise(state, shift).duty_start[later_duty] += small_step(search)
        return
    slot = any_slot_of(search, shift)
    duty = duty_at(shift, slot)
    held = model.skills[shift.worker, shift.day]
    role = any_bit(search, held) if choice == 3 else _scarcest_role(search, state.role_counts, held, slot)
    if role == shift.role[duty]:
        return
    new = revise(state, shift)
    if choice == 4:
        new.role[duty] = role
    else:
        assign_role_around(state, new, role, slot)


@subroutine
def assign_role_around(state: KernelState, shift: Record, role: int, slot: int) -> None:
    """Give the shift a role in a slot, and around it for as long as that evens out the people of the two roles.

    Of eight draws, two leave the stretch at that, four widen it a little, and two take it to an end of the duty.
    """
    search = state.search[0]
    duty = duty_at(shift, slot)
    gaining = state.role_counts[role]
    losing = state.role_counts[shift.role[duty]]
    earliest = as_int(duty_start(shift, duty))
    latest = as_int(duty_end(shift, duty))
    choice = below(search, 8)
    margin = choice % 2  # In half of the draws, the role that loses must be better off by more than one person.

    start = slot
    while start > earliest and _surplus(gaining[start - 1]) + margin < _surplus(losing[start - 1]):
        start -= 1
    end = slot + 1
    while end < latest and _surplus(gaining[end]) + margin < _surplus(losing[end]):
        end += 1
    if choice >= 6:
        if coin(search):
            start = earliest
        else:
            end = latest
    elif choice >= 2:
        start -= below(search, 4)
        end += below(search, 4)
    assign_role(shift, role, start, end)


@inline
def exchange_roles(state: KernelState, shift: Record) -> None:
    """Let two people who are on duty together do each other's work for a while."""
    search = state.search[0]
    slot = any_slot_of(search, shift)
    present = state.slots[slot].present
    worker = state.present[slot, below(search, present)]
    if not present or worker == shift.worker or state.presence[worker, slot].cell == FIXED_CELL:
        return
    other = state.shifts[worker, state.presence[worker, slot].cell]

    # The stretch lies within both shifts. On each side it ends with either one's duty, with the slot, or not before.
    start = as_int(max(shift.start, other.start))
    choice = below(search, 4)
    if choice < 2:
        chosen = shift if choice == 0 else other
        start = max(start, duty_start(chosen, duty_at(chosen, slot)))
    elif choice == 2:
        start = slot
    end = as_int(min(shift.end, other.end))
    choice = below(search, 4)
    if choice < 2:
        chosen = shift if choice == 0 else other
        end = min(end, duty_end(chosen, duty_at(chosen, slot)))
    elif choice == 2:
        end = slot + 1

    copy_duties(revise(state, shift), other, start, end)
    copy_duties(revise(state, other), shift, start, end)


@inline
def _surplus(counted: Record) -> int:
    """Return how many people a role has above its maximum, or as a negative number how many it is short of its need."""
    if counted.count < counted.need:
        return counted.count - counted.need
    return max(0, counted.count - counted.maximum)


@inline
def _scarcest_role(search: Record, role_counts: Array, roles: int, slot: int) -> int:
    """Draw one of those roles that have the smallest surplus in a slot."""
    smallest = UNBOUNDED
    scarcest = 0
    while roles:
        role = lowest_bit(roles)
        roles = without_lowest_bit(roles)
        surplus = _surplus(role_counts[role, slot])
        if surplus < smallest:
            smallest = surplus
            scarcest = 0
        if surplus == smallest:
            scarcest |= 1 << role
    return any_bit(search, scarcest)
