"""Cover where duties need not be named: in each slot, a maximum bipartite matching of people to positions.

After a move, the matching of each slot that it touches is grown again along augmenting paths: an idle person takes a
role, whose holder moves to another role, and so on until someone fills a vacant position.

Beside the matching, each slot keeps the roles in which one more person would cover more (`SLOT.wanted`), and each
person the roles that would be wanted without them (`PRESENCE.wanted_without`). With those two sets, the effect of one
person leaving and another coming can be estimated by two tests of bits, however many roles there are.
"""

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.jit.bits import has_bit, lowest_bit, without_bit, without_lowest_bit
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.layout import ALL_PRIORITIES, NO_ROLE, KernelModel, KernelState
from shiftloom.solver.search.kernel.presence import arrive, depart
from shiftloom.solver.search.kernel.shift import skills_at

# The rows of `KernelState.scratch`, each with a value for every role.
_VACANCIES = 0
_REACHED_BY = 1
_FEEDERS = 2


@inline
def may_cover_more(model: KernelModel, state: KernelState) -> bool:
    """Tell whether the move on trial touches a day that has open demand."""
    for index in range(state.search[0].edit_count):
        new = state.edits[index]
        runs_into_next_day = new.end > model.days[new.day].last
        if state.day_missing[new.day] or (runs_into_next_day and state.day_missing[new.day + 1]):
            return True
    return False


@inline
def estimate_cover(model: KernelModel, state: KernelState, allowance: float) -> float:
    """Return the change that the move on trial makes to the price of open demand. Stop early if it passes `allowance`.

    It is exact where at most one person leaves and one comes in a slot, and optimistic otherwise.
    """
    edits = state.edits
    count = state.search[0].edit_count
    change = 0.0
    first = 0
    while first < count:
        # Take the edits of one day together, which a move lists next to each other. Find the slots that they change.
        last = first
        low = len(state.slots)
        high = 0
        while last < count and edits[last].day == edits[first].day:
            start, end = _changed_slots(state.shifts[edits[last].worker, edits[last].cell], edits[last])
            if start < end:
                low = min(low, start)
                high = max(high, end)
            last += 1
        for slot in range(low, high):
            change += _estimate_positions_opened(model, state, slot, first, last) * state.slots[slot].price
            if change > allowance:
                return change
        first = last
    return change


@inline
def _estimate_positions_opened(model: KernelModel, state: KernelState, slot: int, first: int, last: int) -> int:
    """Return how many more positions some edits leave open in a slot. It is negative if they cover more."""
    wanted = state.slots[slot].wanted
    offered = 0  # The set of roles that those who come can fill.
    lost = 0  # Those who leave and cannot be spared.
    coming = 0
    for index in range(first, last):
        new = state.edits[index]
        old = state.shifts[new.worker, new.cell]
        presence = state.presence[new.worker, slot]
        before = presence.skills if old.start <= slot < old.end else 0
        after = skills_at(model, new, slot)
        if before == after:
            continue
        if before and presence.wanted_without:
            wanted |= presence.wanted_without
            lost += 1
        if after:
            offered |= after
            coming += 1
    gained = min(coming, lost + state.slots[slot].missing) if offered & wanted else 0
    return lost - gained


@inline
def update_cover(model: KernelModel, state: KernelState) -> float:
    """Bring cover in line with the shifts that have just replaced the edits. Return the change in its price."""
    stale_count = 0
    # Everyone leaves before anyone arrives, since a worker's new shift may overlap their old one of another cell.
    for arriving in (False, True):
        for index in range(state.search[0].edit_count):
            old = state.edits[index]
            new = state.shifts[old.worker, old.cell]
            start, end = _changed_slots(old, new)
            for slot in range(start, end):
                before = skills_at(model, old, slot)
                after = skills_at(model, new, slot)
                cover = state.slots[slot]
                if before == after:
                    continue
                if arriving and after:
                    arrive(cover, state.present[slot], state.presence[old.worker, slot], old.worker, old.cell, after)
                elif not arriving and before:
                    depart(cover, state.present[slot], state.presence[:, slot], old.worker)
                else:
                    continue
                if not cover.stale:
                    cover.stale = True
                    state.stale_slots[stale_count] = slot
                    stale_count += 1
    change = 0.0
    for index in range(stale_count):
        slot = as_int(state.stale_slots[index])
        change += rematch(model, state, slot) * state.slots[slot].price
    return change


@subroutine
def rematch(model: KernelModel, state: KernelState, slot: int) -> int:
    """Make a slot's matching a maximum one again. Return the change in its open positions."""
    cover = state.slots[slot]
    vacancies = state.scratch[_VACANCIES]

    # Count the positions that the matching as it stands leaves open.
    missing = 0
    roles = cover.needed
    while roles:
        role = lowest_bit(roles)
        roles = without_lowest_bit(roles)
        vacancies[role] = model.need[ALL_PRIORITIES, slot, role]
        missing += vacancies[role]
    vacant_roles = cover.needed
    for place in range(cover.present):
        role = as_int(state.presence[state.present[slot, place], slot].role)
        if role != NO_ROLE:
            vacancies[role] -= 1
            missing -= 1
            vacant_roles = without_bit(vacant_roles, role) if vacancies[role] == 0 else vacant_roles

    # Fill them one by one. When no augmenting path is left, the matching is a maximum one.
    while vacant_roles:
        role = _augment(state, slot, vacant_roles)
        if role == NO_ROLE:
            break
        vacancies[role] -= 1
        missing -= 1
        vacant_roles = without_bit(vacant_roles, role) if vacancies[role] == 0 else vacant_roles

    _find_wanted_roles(state, slot, vacant_roles)
    change = missing - cover.missing
    cover.missing = missing
    cover.stale = False
    state.day_missing[cover.day] += change
    state.search[0].missing += change
    return change


@inline
def _changed_slots(old: Record, new: Record) -> tuple[int, int]:
    """Return a range of slots outside which two shifts of one cell cover the same. It is empty if both shifts are."""
    if old.start == old.end:
        return as_int(new.start), as_int(new.end)
    if new.start == new.end:
        return as_int(old.start), as_int(old.end)
    start = as_int(min(old.start, new.start))
    end = as_int(max(old.end, new.end))
    one_piece_each = old.breaks == 0 and new.breaks == 0 and old.duties == 1 and new.duties == 1
    if one_piece_each and old.skills == new.skills and new.design == NO_DESIGN:
        # Where only one end has moved, the rest of the shift is unchanged.
        if old.start == new.start:
            start = as_int(min(old.end, new.end))
        elif old.end == new.end:
            end = as_int(max(old.start, new.start))
    return start, end


@inline
def _augment(state: KernelState, slot: int, vacant_roles: int) -> int:
    """Put one more idle person to work, moving others along if need be. Return the role that gains, or NO_ROLE.

    This is a breadth-first search over roles. It starts from the idle. A role is reached if someone in a role that was
    reached before could move to it, and the search ends when it reaches a role with a vacancy.
    """
    cover = state.slots[slot]
    reached_by = state.scratch[_REACHED_BY]  # For each role, the worker who would move into it.
    unreached = cover.needed
    frontier = 1  # The roles to search from. So that it can hold NO_ROLE, which is -1, bit r + 1 stands for role r.
    while frontier:
        reached = 0
        for place in range(cover.present):
            worker = as_int(state.present[slot, place])
            if not has_bit(frontier, state.presence[worker, slot].role + 1):
                continue
            roles = state.presence[worker, slot].skills & unreached
            if roles & vacant_roles:
                gaining_role = lowest_bit(roles & vacant_roles)
                # Walk the path back. Each person takes the role that the one after them has left.
                role = gaining_role
                while True:
                    role_left = as_int(state.presence[worker, slot].role)
                    state.presence[worker, slot].role = role
                    if role_left == NO_ROLE:
                        return gaining_role
                    role = role_left
                    worker = reached_by[role_left]
            unreached &= ~roles
            reached |= roles
            while roles:
                reached_by[lowest_bit(roles)] = worker
                roles = without_lowest_bit(roles)
        frontier = reached << 1
    return NO_ROLE


@inline
def _find_wanted_roles(state: KernelState, slot: int, vacant_roles: int) -> None:
    """Set the slot's `wanted` and each person's `wanted_without`, for a maximum matching."""
    cover = state.slots[slot]
    # feeders[role] is the set of roles in which a newcomer would release someone, down a chain, to fill that role.
    feeders = state.scratch[_FEEDERS]
    roles = cover.needed
    while roles:
        role = lowest_bit(roles)
        roles = without_lowest_bit(roles)
        feeders[role] = 1 << role

    # Chains of one step: a role feeds every other role that one of its people holds.
    held_by_the_idle = 0
    linking_roles = 0
    for place in range(cover.present):
        presence = state.presence[state.present[slot, place], slot]
        filled = as_int(presence.role)
        roles = presence.skills & cover.needed
        if filled == NO_ROLE:
            held_by_the_idle |= roles
            continue
        roles = without_bit(roles, filled)
        linking_roles |= 1 << filled if roles else 0
        while roles:
            feeders[lowest_bit(roles)] |= 1 << filled
            roles = without_lowest_bit(roles)

    # Chains of any length, by Warshall's transitive closure: whatever feeds a link also feeds all that the link feeds.
    while linking_roles:
        link = lowest_bit(linking_roles)
        linking_roles = without_lowest_bit(linking_roles)
        roles = cover.needed
        while roles:
            role = lowest_bit(roles)
            roles = without_lowest_bit(roles)
            feeders[role] |= feeders[link] if has_bit(feeders[role], link) else 0

    cover.wanted = 0
    while vacant_roles:
        cover.wanted |= feeders[lowest_bit(vacant_roles)]
        vacant_roles = without_lowest_bit(vacant_roles)
    for place in range(cover.present):
        presence = state.presence[state.present[slot, place], slot]
        can_be_spared = presence.role == NO_ROLE or feeders[presence.role] & held_by_the_idle != 0
        presence.wanted_without = 0 if can_be_spared else feeders[presence.role]
