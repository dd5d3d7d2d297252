"""Every shift that one worker could have on one day, with its best roles and breaks, at given prices for cover.

The inner loops run over starts, in 32-bit integers and on plain slices, so that they compile to vector instructions.
"""

import math

from numpy import int32

from shiftloom.solver.design.lagrangian.pricing_data import (
    BREAKS,
    LANES,
    LATER_ROLE,
    LENGTH,
    NONE,
    ROLE,
    START,
    SWITCH,
    Market,
    Sheet,
)
from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.model.arrays import Array

Span = tuple[int, int]


@subroutine
def price_day(
    market: Market, sheet: Sheet, worth: Array, reach: Array, worker: int, day: int, span: Span, roaming: bool
) -> None:
    """Fill in the sheet for shifts within the span. They change role once at most, unless they are `roaming`."""
    opens, closes = span
    first, lengths = max(opens, market.starts[worker, day, 0]), market.lengths[market.profile[worker]]
    count = max(0, market.starts[worker, day, 1] - first)
    sheet.first[day], sheet.starts[day] = first, count
    for length in range(len(lengths)):
        sheet.least[day, 0, length] = sheet.least[day, 1, length] = NONE
    if not count:
        return
    lanes = (count + LANES - 1) // LANES * LANES
    longest, calm, width = sheet.limits[day, 0], sheet.limits[day, 1], 0
    for at in range(count):
        start = first + at
        longest[at] = min(min(reach[start], closes) - start, len(lengths) - 1)
        calm[at] = market.late_after[day] - start if start >= market.early_before[day] else 0
        width = max(width, at + longest[at] if longest[at] > 0 else 0)
    for at in range(count, lanes):
        longest[at] = 0
    places = _price_slots(market, sheet, worth, worker, day, width)
    switching = places > 1 and not roaming
    _accumulate(sheet.net[day, -1], sheet.running[-1], width)
    for place in range(places if switching else 0):
        _accumulate(sheet.net[day, place], sheet.running[place], width)
        for at in range(lanes):
            sheet.switched[place, at] = -sheet.running[place, at]
    for index in range(len(sheet.kinds)):
        sheet.kinds[index] = -1
    for length in range(1, min(len(lengths), width + 1)):
        row, costs = lengths[length], sheet.costs[day, length]
        if switching:
            _switch_once(sheet, places, length, lanes, costs)
        if not row.legal:
            continue
        if not switching:
            before, after = sheet.running[-1], sheet.running[-1, length:]
            for at in range(lanes):
                costs[at] = after[at] - before[at]
        for index in range(row.breaks):
            kind = row.slots[index] << 16 | row.unpaid[index]
            if sheet.kinds[index] != kind:
                sheet.kinds[index] = kind
                _price_breaks(market, sheet, worker, day, index, row.slots[index], row.unpaid[index], width)
            level = 0
            while 2 << level <= row.last[index] - row.first[index] + 1:
                level += 1
            early = sheet.pauses[index, level, row.first[index] :]
            late = sheet.pauses[index, level, row.last[index] + 1 - (1 << level) :]
            for at in range(lanes):
                costs[at] += min(early[at], late[at])
        if market.table[worker] >= 0:
            shapes = market.shapes[market.table[worker], length, first:]
            for at in range(lanes):
                costs[at] += shapes[at]
        if market.edged:
            opening, closing = sheet.edges[0, first:], sheet.edges[1, first + length :]
            for at in range(lanes):
                costs[at] += opening[at] + closing[at]
        popular, unpopular, size = int32(NONE), int32(NONE), int32(length)
        for at in range(lanes):
            cost, most = costs[at], calm[at]
            cost = cost if size <= longest[at] else int32(NONE)
            popular = min(popular, cost if size <= most else int32(NONE))
            unpopular = min(unpopular, cost if size > most else int32(NONE))
        extra = market.by_length[worker, length]
        sheet.least[day, 0, length] = popular + extra if popular < NONE // 2 else NONE
        sheet.least[day, 1, length] = unpopular + extra if unpopular < NONE // 2 else NONE


@subroutine
def cheapest_start(market: Market, sheet: Sheet, worker: int, day: int, unpopular: int, length: int) -> int:
    """Return the start of the shift whose cost is in `Sheet.least`."""
    cost = sheet.least[day, unpopular, length] - market.by_length[worker, length]
    for at in range(sheet.starts[day]):
        fits = length <= sheet.limits[day, 0, at] and (length > sheet.limits[day, 1, at]) == unpopular
        if fits and sheet.costs[day, length, at] == cost:
            return int(sheet.first[day] + at)
    return -1


@subroutine
def fit_roles(sheet: Sheet, day: int, shift: Array) -> None:
    """Give a shift its cheapest two roles, and leave their costs as the best of its slots."""
    at, length, places = shift[START] - sheet.first[day], shift[LENGTH], sheet.roles[day, 0]
    least, early, late, switch = NONE, 0, 0, length
    for one in range(places):
        whole = 0
        for slot in range(at, at + length):
            whole += sheet.net[day, one, slot]
        if whole <= least:
            least, early, late, switch = whole, one, one, length
        for other in range(places):
            cost = whole
            for offset in range(length - 1 if other != one else 0, 0, -1):
                cost += sheet.net[day, other, at + offset] - sheet.net[day, one, at + offset]
                if cost < least:
                    least, early, late, switch = cost, one, other, offset
    shift[ROLE], shift[SWITCH], shift[LATER_ROLE] = sheet.roles[day, 1 + early], switch, sheet.roles[day, 1 + late]
    for offset in range(length if places > 1 else 0):
        sheet.net[day, -1, at + offset] = sheet.net[day, early if offset < switch else late, at + offset]


@subroutine
def fit_breaks(market: Market, sheet: Sheet, worker: int, day: int, shift: Array, spaced: bool) -> None:
    """Put each break of a shift where it costs least: after the one before if they are `spaced`, or else anywhere."""
    row, at = market.lengths[market.profile[worker], shift[LENGTH]], shift[START] - sheet.first[day]
    for index in range(row.breaks):
        least, first = 2 * NONE, row.first[index] + 0
        if index and spaced:
            first = max(first, shift[BREAKS + index - 1] + row.gap[index - 1])
        for offset in range(first, row.last[index] + 1):
            cost = _break_cost(market, sheet, worker, day, at + offset, row.slots[index], row.unpaid[index])
            if cost < least:
                least, shift[BREAKS + index] = cost, offset


@inline
def _price_slots(market: Market, sheet: Sheet, worth: Array, worker: int, day: int, width: int) -> int:
    """Work out what each slot costs in each of their roles, and return how many those are.

    Someone with none has the last row of `worth`, which is all zeros.
    """
    first, best, places = sheet.first[day], sheet.net[day, -1], 0
    minutes, disliked = market.slot_minutes[first:], market.disliked[worker, first:]
    for role in range(len(worth)):
        if market.skills[worker, day] >> role & 1 or (role + 1 == len(worth) and not places):
            net, earned, rate = sheet.net[day, places], worth[role, first:], market.rates[worker, role]
            for at in range(width):
                net[at] = int32(math.floor(rate * minutes[at] + disliked[at] - earned[at]))
            for at in range(width):
                best[at] = min(best[at], net[at]) if places else net[at]
            places += 1
            sheet.roles[day, places] = role
    sheet.roles[day, 0] = places
    return places


@inline
def _accumulate(values: Array, running: Array, width: int) -> None:
    total = running[0] = 0
    for at in range(width):
        total += values[at]
        running[at + 1] = total


@inline
def _switch_once(sheet: Sheet, places: int, length: int, lanes: int, costs: Array) -> None:
    """Take the cheapest ways to work from each start one slot further.

    switched[place, start] + running[place, slot] is the least cost until that slot for a shift that ends in that role.
    """
    single = sheet.switched[-1]
    for at in range(lanes):
        single[at] = costs[at] = NONE
    for place in range(places):
        before, after = sheet.running[place], sheet.running[place, length:]
        for at in range(lanes):
            single[at] = min(single[at], int32(after[at] - before[at]))
    for place in range(places):
        switched, after = sheet.switched[place], sheet.running[place, length:]
        for at in range(lanes):
            switched[at] = min(switched[at], int32(single[at] - after[at]))
        for at in range(lanes):
            costs[at] = min(costs[at], int32(switched[at] + after[at]))


@subroutine
def _price_breaks(
    market: Market, sheet: Sheet, worker: int, day: int, index: int, slots: int, unpaid: int, width: int
) -> None:
    pauses = sheet.pauses[index]
    for at in range(width - slots + 1):
        pauses[0, at] = _break_cost(market, sheet, worker, day, at, slots, unpaid)
    for level in range(1, len(pauses)):
        early, late, both = pauses[level - 1], pauses[level - 1, 1 << level - 1 :], pauses[level]
        for at in range((width + LANES - 1) // LANES * LANES):
            both[at] = min(early[at], late[at])


@inline
def _break_cost(market: Market, sheet: Sheet, worker: int, day: int, at: int, slots: int, unpaid: int) -> int:
    """Its slots no longer count as work, but their paid minutes cost the lowest rate, and may still be disliked."""
    slot, worked = sheet.first[day] + at, 0
    cost = market.weighted[(slot + slots) * market.step] - market.weighted[slot * market.step + unpaid]
    cost *= market.rates[worker, -1]
    for offset in range(slots):
        worked += sheet.net[day, -1, at + offset]
        cost += market.disliked[worker, slot + offset]
    return int(cost) - worked
