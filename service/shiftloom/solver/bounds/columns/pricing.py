"""The cheapest week of one worker at given prices, by dynamic programming over sets of days."""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.jit import allocating_entry_point, subroutine
from shiftloom.solver.model.arrays import Array

DAY_SETS = 128
COUNTS = 8
"""A week has from 0 to 7 unpopular shifts."""


class Calendar(NamedTuple):
    """What is the same for every worker."""

    day_first: Array
    early_before: Array
    late_after: Array
    step: int
    unit: int


class Offer(NamedTuple):
    """What one worker may do, and at what price. An infinite price bars a choice."""

    reach: Array
    lengths: Array
    running: Array
    """The cost of working until each slot."""
    earned: Array
    """The worth of the cover that they give until each slot."""
    wages: Array
    """Their pay until each minute, for what an unpaid break saves."""
    by_span: Array
    """By start and length."""
    by_hours: Array
    by_unpopular: Array
    by_days: Array
    """By the bit mask of days worked. These three are for the week as a whole."""


@allocating_entry_point
def cheapest_weeks(calendar: Calendar, offer: Offer, costs: Array, weeks: Array) -> None:
    """Find the cheapest week for each number of unpopular shifts.

    weeks[count, day] becomes the start, the length (0 for a day off) and the starts of the breaks.
    """
    lengths, size = len(offer.lengths), len(offer.by_hours)
    price, first = np.zeros((7, 2, lengths)), np.zeros((7, 2, lengths), np.int64)
    table, top = np.zeros((DAY_SETS, COUNTS, size)), np.zeros((DAY_SETS, COUNTS), np.int64)
    _price_shifts(calendar, offer, price, first, weeks[0, 0])
    for count in range(COUNTS):
        costs[count], top[0, count] = np.inf, 0
    table[0, 0, 0], top[0, 0] = 0, 1
    ends = np.zeros((COUNTS, 2), np.int64)
    for days in range(DAY_SETS):
        if days:
            _add_day(calendar, offer, price, table, top, days)
        for count in range(COUNTS):
            fixed = offer.by_days[days] + offer.by_unpopular[count]
            for hours in range(top[days, count]):
                cost = table[days, count, hours] + offer.by_hours[hours] + fixed
                if cost < costs[count]:
                    costs[count], ends[count, 0], ends[count, 1] = cost, days, hours
    for count in range(COUNTS):
        if costs[count] < np.inf:
            _trace(calendar, offer, price, first, table, top, ends[count, 0], count, ends[count, 1], weeks[count])


@subroutine
def _price_shifts(calendar: Calendar, offer: Offer, price: Array, first: Array, scratch: Array) -> None:
    """Keep the cheapest start for each day, length and popularity, as the week's costs see nothing else."""
    for day in range(7):
        for length in range(len(offer.lengths)):
            price[day, 0, length] = price[day, 1, length] = np.inf
            if not offer.lengths[length].legal:
                continue
            for start in range(calendar.day_first[day], calendar.day_first[day + 1]):
                end = start + length
                if end > offer.reach[start]:
                    continue
                cost = offer.running[end] - offer.running[start] - offer.earned[end] + offer.earned[start]
                cost += offer.by_span[start, length]
                cost += _place_breaks(calendar, offer, start, length, scratch)
                unpopular = int(start < calendar.early_before[day] or end > calendar.late_after[day])
                if cost < price[day, unpopular, length]:
                    price[day, unpopular, length], first[day, unpopular, length] = cost, start


@subroutine
def _place_breaks(calendar: Calendar, offer: Offer, start: int, length: int, shift: Array) -> float:
    """Put each break where it costs least, whatever the gap to the next, and return what they cost."""
    row, total = offer.lengths[length], 0.0
    for index in range(row.breaks):
        least = np.inf
        for offset in range(row.first[index], row.last[index] + 1):
            slot = start + offset
            cost = offer.earned[slot + row.slots[index]] - offer.earned[slot]
            cost -= offer.wages[slot * calendar.step + row.unpaid[index]] - offer.wages[slot * calendar.step]
            if cost < least:
                least, shift[2 + index] = cost, offset
        total += least
    return total


@subroutine
def _add_day(calendar: Calendar, offer: Offer, price: Array, table: Array, top: Array, days: int) -> None:
    """Fill table[days, unpopular shifts, hours] up to `top` hours, from the table without the last of the days."""
    day = 6
    while not days >> day & 1:
        day -= 1
    before, size = days ^ 1 << day, len(offer.by_hours)
    for count in range(COUNTS):
        top[days, count] = 0
        if offer.by_days[days] == np.inf:
            continue
        target = table[days, count]
        for unpopular in range(min(count + 1, 2)):
            source = table[before, count - unpopular]
            for length in range(len(offer.lengths)):
                cost, paid = price[day, unpopular, length], offer.lengths[length].paid // calendar.unit
                reached = min(top[before, count - unpopular], size - paid)
                if cost == np.inf or reached <= 0:
                    continue
                for hours in range(top[days, count], reached + paid):
                    target[hours] = np.inf
                top[days, count] = max(top[days, count], reached + paid)
                later = target[paid:]
                for hours in range(reached):
                    total = source[hours] + cost
                    later[hours] = total if total < later[hours] else later[hours]


@subroutine
def _trace(
    calendar: Calendar,
    offer: Offer,
    price: Array,
    first: Array,
    table: Array,
    top: Array,
    days: int,
    count: int,
    hours: int,
    week: Array,
) -> None:
    for day in range(6, -1, -1):
        for index in range(week.shape[1]):
            week[day, index] = 0
        if not days >> day & 1:
            continue
        days ^= 1 << day
        least, kind = np.inf, 0
        for unpopular in range(min(count + 1, 2)):
            for length in range(len(offer.lengths)):
                left = hours - offer.lengths[length].paid // calendar.unit
                if 0 <= left < top[days, count - unpopular]:
                    cost = table[days, count - unpopular, left] + price[day, unpopular, length]
                    if cost < least:
                        least, kind, week[day, 1] = cost, unpopular, length
        length = week[day, 1]
        week[day, 0] = first[day, kind, length]
        _place_breaks(calendar, offer, week[day, 0], length, week[day])
        count, hours = count - kind, hours - offer.lengths[length].paid // calendar.unit
