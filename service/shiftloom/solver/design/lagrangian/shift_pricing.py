"""Price every shift that one worker could have on one day, with its best roles and breaks, at given dual prices.

A slot costs its wages and stated preferences, less the dual price of the position that the worker fills. A shift's
cost is then a difference of two running sums, plus what its cheapest breaks change. All costs are in ticks.

The inner loops run over starts, in 32-bit integers, on plain slices and with no branches, so that they compile to
vector instructions. They run on to a whole block of VECTOR_WIDTH starts. What they compute there is never used, since
the longest shift from such a start is 0.
"""

import math

from numpy import int32

from shiftloom.solver.design.lagrangian.pricing_data import (
    BREAKS,
    FIRST_ROLE,
    LATER_ROLE,
    LENGTH,
    ROLE_CHANGE,
    START,
    UNWORKABLE,
    VECTOR_WIDTH,
    PricingData,
    ShiftCosts,
)
from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.jit.bits import has_bit
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.lengths import ANY_SHAPE

_NOT_PRICED = -1


@subroutine
def price_day(
    data: PricingData,
    costs: ShiftCosts,
    dual_prices: Array,
    latest_end: Array,
    worker: int,
    day: int,
    window: tuple[int, int],
    any_role_changes: bool,
) -> None:
    """Fill in the day's part of `costs`, for shifts that lie within the window and end by latest_end[start].

    `dual_prices` is [role, slot]. A shift changes role once at most, unless `any_role_changes`.
    """
    lengths = data.lengths[data.profile[worker]]
    for length in range(len(lengths)):
        costs.cheapest[day, 0, length] = UNWORKABLE
        costs.cheapest[day, 1, length] = UNWORKABLE
    slot_count = _find_starts(data, costs, latest_end, worker, day, window)
    if not costs.start_count[day]:
        return
    padded_starts = _whole_blocks(costs.start_count[day])

    role_count = _price_slots(data, costs, dual_prices, worker, day, slot_count)
    _accumulate(costs.best_slot_costs[day], costs.best_cost_until, slot_count)
    one_role_change = role_count > 1 and not any_role_changes
    if one_role_change:
        for place in range(role_count):
            _accumulate(costs.slot_costs[day, place], costs.cost_until[place], slot_count)
            for offset in range(padded_starts):
                costs.role_change_costs[place, offset] = -costs.cost_until[place, offset]
    for index in range(len(costs.break_slots)):
        costs.break_slots[index] = _NOT_PRICED

    for length in range(1, min(len(lengths), slot_count + 1)):
        rule = lengths[length]
        by_start = costs.by_start[day, length]
        if one_role_change:  # Each length builds on the one before, so this is needed for illegal lengths too.
            _price_with_role_change(costs, role_count, length, padded_starts, by_start)
        if not rule.legal:
            continue
        if not one_role_change:
            until_start = costs.best_cost_until
            until_end = costs.best_cost_until[length:]
            for offset in range(padded_starts):
                by_start[offset] = until_end[offset] - until_start[offset]
        _add_breaks(data, costs, worker, day, rule, slot_count, padded_starts, by_start)
        _add_costs_of_times(data, costs, worker, day, length, padded_starts, by_start)
        _keep_cheapest(data, costs, worker, day, length, padded_starts, by_start)


@inline
def _whole_blocks(count: int) -> int:
    """Round up to a multiple of VECTOR_WIDTH."""
    return (count + VECTOR_WIDTH - 1) // VECTOR_WIDTH * VECTOR_WIDTH


@inline
def _find_starts(
    data: PricingData, costs: ShiftCosts, latest_end: Array, worker: int, day: int, window: tuple[int, int]
) -> int:
    """Note the day's starts, and the longest shifts from each. Return how many slots those shifts span together."""
    window_start, window_end = window
    first_start = max(window_start, data.first_start[worker, day])
    start_count = max(0, data.start_limit[worker, day] - first_start)
    costs.first_start[day] = first_start
    costs.start_count[day] = start_count

    max_length = data.lengths.shape[1] - 1
    longest = costs.longest[day]
    longest_popular = costs.longest_popular[day]
    slot_count = 0
    for offset in range(start_count):
        start = first_start + offset
        longest[offset] = min(min(latest_end[start], window_end) - start, max_length)
        longest_popular[offset] = data.late_after[day] - start if start >= data.early_before[day] else 0
        if longest[offset] > 0:
            slot_count = max(slot_count, offset + longest[offset])
    for offset in range(start_count, _whole_blocks(start_count)):
        longest[offset] = 0
    return slot_count


@inline
def _price_slots(
    data: PricingData, costs: ShiftCosts, dual_prices: Array, worker: int, day: int, slot_count: int
) -> int:
    """Work out what each slot costs in each of the worker's roles, and in the best. Return the number of roles."""
    first_start = costs.first_start[day]
    minutes = data.slot_premium_minutes[first_start:]
    preference_costs = data.stated_preference_costs[worker, first_start:]
    best = costs.best_slot_costs[day]
    no_role = len(dual_prices) - 1
    place = 0
    for role in range(len(dual_prices)):
        if has_bit(data.skills[worker, day], role) or (role == no_role and place == 0):
            slot_costs = costs.slot_costs[day, place]
            prices = dual_prices[role, first_start:]
            rate = data.rates[worker, role]
            for offset in range(slot_count):
                cost = rate * minutes[offset] + preference_costs[offset] - prices[offset]
                slot_costs[offset] = int32(math.floor(cost))
            for offset in range(slot_count):
                best[offset] = min(best[offset], slot_costs[offset]) if place else slot_costs[offset]
            costs.roles[day, place] = role
            place += 1
    costs.role_count[day] = place
    return place


@inline
def _accumulate(values: Array, sums: Array, count: int) -> None:
    """Set sums[i] to the sum of the values before i, for each i up to `count`."""
    total = 0
    sums[0] = 0
    for index in range(count):
        total += values[index]
        sums[index + 1] = total


@inline
def _price_with_role_change(costs: ShiftCosts, role_count: int, length: int, starts: int, by_start: Array) -> None:
    """Price the shifts of one length that change role at most once, after those that are one slot shorter.

    This is a dynamic program. For a shift from `offset` that ends in the role at `place`, the lowest cost until a slot
    is role_change_costs[place, offset] + cost_until[place, slot]. The first term is a minimum, over the slots so far at
    which the change could come, of the cheapest single role until then less cost_until there.
    """
    one_role = costs.one_role_costs
    for offset in range(starts):
        one_role[offset] = UNWORKABLE
        by_start[offset] = UNWORKABLE
    for place in range(role_count):
        until_start = costs.cost_until[place]
        until_end = costs.cost_until[place, length:]
        for offset in range(starts):
            one_role[offset] = min(one_role[offset], int32(until_end[offset] - until_start[offset]))
    for place in range(role_count):
        role_change = costs.role_change_costs[place]
        until_end = costs.cost_until[place, length:]
        for offset in range(starts):
            role_change[offset] = min(role_change[offset], int32(one_role[offset] - until_end[offset]))
        for offset in range(starts):
            by_start[offset] = min(by_start[offset], int32(role_change[offset] + until_end[offset]))


@inline
def _add_breaks(
    data: PricingData,
    costs: ShiftCosts,
    worker: int,
    day: int,
    rule: Record,
    slot_count: int,
    starts: int,
    by_start: Array,
) -> None:
    """Add what each break changes at its cheapest time, whatever the gap to the next break.

    That is a minimum over the break's window, which a sparse table gives at once: two ranges whose size is a power of
    two cover the window, one from each end.
    """
    for index in range(rule.breaks):
        if costs.break_slots[index] != rule.slots[index] or costs.break_unpaid[index] != rule.unpaid[index]:
            costs.break_slots[index] = rule.slots[index]
            costs.break_unpaid[index] = rule.unpaid[index]
            _tabulate_break(data, costs, worker, day, index, slot_count)
        window_size = rule.last[index] - rule.first[index] + 1
        level = 0
        range_size = 1
        while 2 * range_size <= window_size:
            level += 1
            range_size *= 2
        first_range = costs.break_costs[index, level, rule.first[index] :]
        last_range = costs.break_costs[index, level, rule.last[index] + 1 - range_size :]
        for offset in range(starts):
            by_start[offset] += min(first_range[offset], last_range[offset])


@subroutine
def _tabulate_break(data: PricingData, costs: ShiftCosts, worker: int, day: int, index: int, slot_count: int) -> None:
    """Fill the sparse table of one break. Each range is the minimum of its two halves, in the level below."""
    table = costs.break_costs[index]
    slots = costs.break_slots[index]
    unpaid = costs.break_unpaid[index]
    for offset in range(slot_count - slots + 1):
        table[0, offset] = _break_cost(data, costs, worker, day, offset, slots, unpaid)
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        first_half = table[level - 1]
        second_half = table[level - 1, half:]
        whole = table[level]
        for offset in range(_whole_blocks(slot_count)):
            whole[offset] = min(first_half[offset], second_half[offset])


@inline
def _break_cost(
    data: PricingData, costs: ShiftCosts, worker: int, day: int, offset: int, slots: int, unpaid: int
) -> int:
    """Return what a break changes in a shift's cost.

    Its slots no longer count as work. But their paid minutes cost the lowest rate, and stated preferences still apply.
    """
    start = costs.first_start[day] + offset
    paid_from = start * data.slot_minutes + unpaid
    paid_until = (start + slots) * data.slot_minutes
    on_break = (data.premium_minutes[paid_until] - data.premium_minutes[paid_from]) * data.rates[worker, -1]
    at_work = 0
    for slot in range(slots):
        at_work += costs.best_slot_costs[day, offset + slot]
        on_break += data.stated_preference_costs[worker, start + slot]
    return int(on_break) - at_work


@inline
def _add_costs_of_times(
    data: PricingData, costs: ShiftCosts, worker: int, day: int, length: int, starts: int, by_start: Array
) -> None:
    """Add what the rules on shapes, and the preference costs, charge for each start and end."""
    first_start = costs.first_start[day]
    if data.shape_table[worker] != ANY_SHAPE:
        shape_costs = data.shape_costs[data.shape_table[worker], length, first_start:]
        for offset in range(starts):
            by_start[offset] += shape_costs[offset]
    if data.has_edge_costs:
        start_costs = costs.start_costs[first_start:]
        end_costs = costs.end_costs[first_start + length :]
        for offset in range(starts):
            by_start[offset] += start_costs[offset] + end_costs[offset]


@inline
def _keep_cheapest(
    data: PricingData, costs: ShiftCosts, worker: int, day: int, length: int, starts: int, by_start: Array
) -> None:
    """Note the cheapest popular and the cheapest unpopular shift of a length. A week's cost depends on nothing else."""
    longest = costs.longest[day]
    longest_popular = costs.longest_popular[day]
    unworkable = int32(UNWORKABLE)
    size = int32(length)
    popular = unworkable
    unpopular = unworkable
    for offset in range(starts):
        # Both values are read before they are needed, since a read under a condition would not be vectorised.
        cost = by_start[offset]
        popular_up_to = longest_popular[offset]
        cost = cost if size <= longest[offset] else unworkable
        popular = min(popular, cost if size <= popular_up_to else unworkable)
        unpopular = min(unpopular, cost if size > popular_up_to else unworkable)
    # A barred shape costs UNWORKABLE plus the shift's other costs, which may be negative.
    length_cost = data.length_costs[worker, length]
    costs.cheapest[day, 0, length] = popular + length_cost if popular < UNWORKABLE // 2 else UNWORKABLE
    costs.cheapest[day, 1, length] = unpopular + length_cost if unpopular < UNWORKABLE // 2 else UNWORKABLE


# Once a shift's length and popularity are chosen, these recover the rest of it.


@subroutine
def cheapest_start(data: PricingData, costs: ShiftCosts, worker: int, day: int, unpopular: int, length: int) -> int:
    """Return the start of the shift whose cost is in `ShiftCosts.cheapest`, or -1 if there is none."""
    cost = costs.cheapest[day, unpopular, length] - data.length_costs[worker, length]
    for offset in range(costs.start_count[day]):
        is_unpopular = length > costs.longest_popular[day, offset]
        fits = length <= costs.longest[day, offset] and is_unpopular == bool(unpopular)
        if fits and costs.by_start[day, length, offset] == cost:
            return int(costs.first_start[day] + offset)
    return -1


@subroutine
def choose_roles(costs: ShiftCosts, day: int, shift: Array) -> None:
    """Give a shift its cheapest one or two roles. Their costs become the best of its slots, for `choose_breaks`."""
    start = shift[START] - costs.first_start[day]
    length = shift[LENGTH]
    role_count = costs.role_count[day]
    slot_costs = costs.slot_costs[day]

    best_cost = UNWORKABLE
    best_first = 0
    best_later = 0
    best_change = length
    for first in range(role_count):
        cost_of_first = 0
        for offset in range(start, start + length):
            cost_of_first += slot_costs[first, offset]
        if cost_of_first <= best_cost:  # At an equal cost, one role is better than two.
            best_cost = cost_of_first
            best_first = first
            best_later = first
            best_change = length
        for later in range(role_count):
            if later == first:
                continue
            # Hand the slots to the later role one at a time, from the end.
            cost = cost_of_first
            for change in range(length - 1, 0, -1):
                cost += slot_costs[later, start + change] - slot_costs[first, start + change]
                if cost < best_cost:
                    best_cost = cost
                    best_first = first
                    best_later = later
                    best_change = change

    shift[FIRST_ROLE] = costs.roles[day, best_first]
    shift[ROLE_CHANGE] = best_change
    shift[LATER_ROLE] = costs.roles[day, best_later]
    if role_count > 1:
        for slot in range(length):
            place = best_first if slot < best_change else best_later
            costs.best_slot_costs[day, start + slot] = slot_costs[place, start + slot]


@subroutine
def choose_breaks(data: PricingData, costs: ShiftCosts, worker: int, day: int, shift: Array, keep_gaps: bool) -> None:
    """Put each break of a shift in turn where it costs least. With `keep_gaps`, it keeps its gap from the last."""
    rule = data.lengths[data.profile[worker], shift[LENGTH]]
    start = shift[START] - costs.first_start[day]
    for index in range(rule.breaks):
        earliest = as_int(rule.first[index])
        if index and keep_gaps:
            earliest = max(earliest, shift[BREAKS + index - 1] + rule.gap[index - 1])
        best_cost = 2 * UNWORKABLE
        for slot in range(earliest, rule.last[index] + 1):
            cost = _break_cost(data, costs, worker, day, start + slot, rule.slots[index], rule.unpaid[index])
            if cost < best_cost:
                best_cost = cost
                shift[BREAKS + index] = slot
