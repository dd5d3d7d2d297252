"""The moves that make a shift from nothing: for a gap, for a minimum, from a list, or as it was published."""

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.jit.bits import has_bit
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.lengths import ANY_SHAPE, BARRED
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.draws import any_bit, any_item, any_slot_of, below, coin, next_around, one_in
from shiftloom.solver.search.kernel.duties import set_one_duty, set_two_duties
from shiftloom.solver.search.kernel.layout import ANY_ROLE, FIXED_CELL, KernelModel, KernelState
from shiftloom.solver.search.kernel.moves.edits import add_edit, any_cell, retime, revise
from shiftloom.solver.search.kernel.moves.roles import assign_role_around
from shiftloom.solver.search.kernel.parameters import KERNEL

_NO_SLOT = -1


@subroutine
def fill(model: KernelModel, state: KernelState, cell: int) -> None:
    """Find an open position, or someone who lacks the company that they need, and bring a worker there."""
    search = state.search[0]
    day = state.shifts[0, cell].day
    slot = _any_gap(model, state, day)
    if slot == _NO_SLOT:
        return
    cover = state.slots[slot]
    role = any_bit(search, cover.wanted) if cover.missing else ANY_ROLE
    if model.site[0].names_duties and role != ANY_ROLE and cover.present and coin(search):
        _reassign_someone_present(model, state, slot, role)
        return
    holders = model.holders[day, role]
    if not holders[0]:
        return
    shift = state.shifts[any_item(search, holders), cell]
    if shift.worked and not one_in(search, 4):
        _stretch_to(model, state, shift, slot, role)
    else:
        _new_shift_over(model, state, shift, slot, role)


@inline
def _any_gap(model: KernelModel, state: KernelState, day: int) -> int:
    """Draw a slot that a shift of the day could reach, in which demand is open or a team rule is broken."""
    search = state.search[0]
    if not (state.day_missing[day] or state.day_missing[day + 1] or search.team_charges):
        return _NO_SLOT
    first = model.days[day].first
    last = model.days[day].last
    reachable = min(last + model.lengths.shape[1], len(state.slots)) - first
    offset = below(search, reachable)
    for _ in range(reachable):
        offset = next_around(offset, reachable)
        slot = first + offset
        cover = state.slots[slot]
        if cover.missing or cover.violation or cover.fixed_violation:
            # While the day has gaps of its own, only every other slot of the next day is taken.
            passed_over = slot >= last and state.day_missing[day] > 0 and offset % 2 == 0
            if not passed_over:
                return slot
    return _NO_SLOT


@inline
def _reassign_someone_present(model: KernelModel, state: KernelState, slot: int, role: int) -> None:
    """Give the role to someone who is on duty already, and if possible to one whose own role can spare them."""
    count = state.slots[slot].present
    place = below(state.search[0], count)
    for tried in range(1, count + 1):
        place = next_around(place, count)
        worker = state.present[slot, place]
        presence = state.presence[worker, slot]
        if presence.cell == FIXED_CELL or presence.role == role:
            continue
        shift = state.shifts[worker, presence.cell]
        own_role = state.role_counts[presence.role, slot]
        if has_bit(model.skills[worker, shift.day], role) and (own_role.count > own_role.need or tried == count):
            assign_role_around(state, revise(state, shift), role, slot)
            return


@inline
def _stretch_to(model: KernelModel, state: KernelState, shift: Record, slot: int, role: int) -> None:
    """Lengthen a shift so that it holds the slot, and let it fill the role there."""
    search = state.search[0]
    new = retime(state, shift, min(shift.start, slot), max(shift.end, slot + 1))
    if role == ANY_ROLE:
        return
    if model.site[0].names_duties:
        assign_role_around(state, new, role, slot)
    elif not has_bit(shift.skills, role):
        # The shift becomes flexible, or has that role from the slot on, or has it up to the slot.
        if one_in(search, 4):
            new.flexible = True
        elif slot >= any_slot_of(search, shift):
            set_two_duties(new, shift.role[0], role, min(slot, shift.end))
        else:
            set_two_duties(new, role, shift.role[0], max(slot + 1, shift.start))


@inline
def _new_shift_over(model: KernelModel, state: KernelState, shift: Record, slot: int, role: int) -> None:
    """Put into a cell, in place of any shift that it has, a new one that holds the slot."""
    search = state.search[0]
    worker = model.workers[shift.worker]
    if worker.shapes != ANY_SHAPE or role == ANY_ROLE or (worker.catalogue > 0 and coin(search)):
        start, end = _any_times_over(model, search, shift, slot)
    else:
        start, end = _times_around_gap(model, state, shift, slot, role)
    if start < end:
        set_one_duty(retime(state, shift, start, end), role)


@inline
def _times_around_gap(model: KernelModel, state: KernelState, shift: Record, slot: int, role: int) -> tuple[int, int]:
    """Take the run of slots that want the role, as far as the worker can stay, and pad it to a legal length."""
    search = state.search[0]
    latest_end = model.latest_end[shift.worker]
    day = model.days[shift.day]
    max_length = model.lengths.shape[1] - 1
    shortening = below(search, max_length)
    max_run = max_length - shortening if coin(search) else max_length

    start = slot
    end = slot + 1
    while start > 0 and end - start < max_run:
        if latest_end[start - 1] <= slot or not has_bit(state.slots[start - 1].wanted, role):
            break
        start -= 1
    while end < latest_end[start] and end - start < max_run and has_bit(state.slots[end].wanted, role):
        end += 1
    start = min(start, day.last - 1)

    lengths = model.lengths[model.workers[shift.worker].profile]
    halves_at_start = below(search, 3)  # Whether none, about half or all of the padding goes before the gap.
    while end - start < max_length and not lengths[end - start].legal:
        can_start_earlier = start > day.first and latest_end[start - 1] >= end
        if can_start_earlier and (end >= latest_end[start] or below(search, 2) < halves_at_start):
            start -= 1
        else:
            end += 1
    return start, end


@inline
def _any_times_over(model: KernelModel, search: Record, shift: Record, slot: int) -> tuple[int, int]:
    """Draw times that the worker could have in that cell and that hold the slot. They are equal if no draw fits.

    The first half of the draws are from the worker's catalogue, if they have one, but for a chance of one free draw.
    """
    worker = model.workers[shift.worker]
    day = model.days[shift.day]
    listed = model.catalogue[worker.catalogue, shift.day]
    for draw in range(2 * KERNEL.shape_draws):
        from_catalogue = listed[0] > 0 and draw < KERNEL.shape_draws
        if from_catalogue and (draw > 0 or not one_in(search, 4)):
            start, end = _any_listed_times(search, listed)
        else:
            length = 1 + below(search, model.lengths.shape[1] - 1)
            start = slot - below(search, length)
            end = start + length
        if not (day.first <= start < day.last and start <= slot < end <= model.latest_end[shift.worker, start]):
            continue
        if not model.lengths[worker.profile, end - start].legal:
            continue
        if worker.shapes == ANY_SHAPE or model.shapes[worker.shapes, start, end - start] != BARRED:
            return start, end
    return 0, 0


@inline
def _any_listed_times(search: Record, listed: Array) -> tuple[int, int]:
    """Draw a start and an end from one row of the catalogue."""
    place = 1 + 2 * below(search, listed[0] // 2)
    return as_int(listed[place]), as_int(listed[place + 1])


@subroutine
def add(model: KernelModel, state: KernelState, cell: int) -> None:
    """Give anyone a new shift anywhere in the day: the shortest that is legal, or one of any length."""
    search = state.search[0]
    day = state.shifts[0, cell].day
    everyone = model.holders[day, ANY_ROLE]
    if not everyone[0]:
        return
    shift = state.shifts[any_item(search, everyone), cell]
    start = model.days[day].first + below(search, model.days[day].last - model.days[day].first)
    if shift.worked or not model.latest_end[shift.worker, start]:
        return
    lengths = model.lengths[model.workers[shift.worker].profile]
    max_length = len(lengths) - 1
    length = 1 + below(search, max_length) if coin(search) else 1
    while length < max_length and not lengths[length].legal:
        length += 1
    retime(state, shift, start, start + length)


@inline
def take_listed(model: KernelModel, state: KernelState, cell: int) -> None:
    """Give someone a shift from their catalogue, most often in place of one that they have."""
    search = state.search[0]
    day = state.shifts[0, cell].day
    candidates = state.occupants[cell]
    if not candidates[0] or one_in(search, 4):
        candidates = model.holders[day, ANY_ROLE]
    if not candidates[0]:
        return
    shift = state.shifts[any_item(search, candidates), cell]
    listed = model.catalogue[model.workers[shift.worker].catalogue, day]
    if listed[0]:
        start, end = _any_listed_times(search, listed)
        retime(state, shift, start, end)


@inline
def take_designed(model: KernelModel, state: KernelState) -> None:
    """Give someone a designed shift that nobody has, in place of any that they have in that cell."""
    search = state.search[0]
    design = model.designs[below(search, len(model.designs))]
    holders = model.holders[design.day, design.role[0]]
    if holders[0] and not state.design_taken[design.design]:
        target = any_cell(model, state, any_item(search, holders), design.day)
        add_edit(state, target, design, as_int(design.start), as_int(design.end))


@inline
def restore(model: KernelModel, state: KernelState, cell: int) -> None:
    """Put one or two workers' cells back as they were published."""
    search = state.search[0]
    count = len(model.workers)
    # Even the smallest change adds more than this to a cell's guidance.
    unchanged_up_to = model.site[0].change_price / (KERNEL.minor_changes_per_change + 1)
    worker = below(search, count)
    for _ in range(min(count, KERNEL.restore_scan)):
        worker = next_around(worker, count)
        shift = state.shifts[worker, cell]
        published = model.published[worker, cell]
        if shift.guidance <= unchanged_up_to or shift.fixed:
            continue
        if published.design != NO_DESIGN and published.design != shift.design and state.design_taken[published.design]:
            continue  # Somebody else now has that designed shift.
        add_edit(state, shift, published, as_int(published.start), as_int(published.end))
        if search.edit_count == 2 or coin(search):
            return
