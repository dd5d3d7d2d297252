"""Everyone's cheapest week at given prices, each worker on their own and with no regard to rest between shifts."""

from typing import NamedTuple

from shiftloom.solver.design.lagrangian.pricing_data import BREAKS, LENGTH, NONE, START, Market, Sheet
from shiftloom.solver.design.lagrangian.shift_pricing import cheapest_start, fit_breaks, price_day
from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array

_INFINITY = float("inf")


class Quote(NamedTuple):
    """Prices in ticks, and what the workers choose at them."""

    worth: Array  # [role, slot] of one person
    by_minute: Array  # [worker] the cost of a paid minute, beyond its wage
    by_day: Array  # [day] the cost of working it
    by_count: Array  # [worker, 2, count] the cost of that many unpopular shifts, and of that many weekend shifts
    least_days: Array  # [worker]
    on_duty: Array  # [role, slot]
    loads: Array  # [worker, 3] paid minutes, unpopular shifts and weekend shifts
    heads: Array  # [day]
    # Room to work in.
    offers: Array  # [day, unpopular] the cost of the cheapest shift
    offered: Array  # [day, unpopular] its length
    table: Array  # [mask of days, unpopular shifts] the least cost
    shift: Array


@entry_point
def cheapest_weeks(packed: Market, blank: Sheet, held: Quote) -> float:
    """Add the workers' choices to the quote, and return their cost."""
    market, sheet, quote = by_reference(packed), by_reference(blank), by_reference(held)
    total = 0.0
    for worker in range(len(market.profile)):
        _offer_shifts(market, sheet, quote, worker)
        cost, days, count = _choose_days(market, quote, worker)
        total += cost
        for day in range(6, -1, -1):
            if days >> day & 1:
                days ^= 1 << day
                popular = quote.table[days, count] + quote.offers[day, 0]
                unpopular = int(count > 0 and quote.table[days, count - 1] + quote.offers[day, 1] < popular)
                _work(market, sheet, quote, worker, day, unpopular)
                count -= unpopular
    return total


@inline
def _offer_shifts(market: Market, sheet: Sheet, quote: Quote, worker: int) -> None:
    lengths = market.lengths[market.profile[worker]]
    for day in range(7):
        price_day(market, sheet, quote.worth, market.reach[worker], worker, day, (0, NONE), True)
        for unpopular in range(2):
            least = _INFINITY
            for length in range(len(lengths)):
                if sheet.least[day, unpopular, length] < NONE:
                    cost = sheet.least[day, unpopular, length] + quote.by_minute[worker] * lengths[length].paid
                    if cost < least:
                        least, quote.offered[day, unpopular] = cost, length
            quote.offers[day, unpopular] = least + quote.by_day[day]


@inline
def _choose_days(market: Market, quote: Quote, worker: int) -> tuple[float, int, int]:
    """Return the least cost of a week, its days, and how many of its shifts are unpopular."""
    table, best, day = quote.table, (_INFINITY, 0, 0), -1
    for days in range(len(table)):
        day += days >> day + 1
        if not market.day_sets[worker, days]:
            continue
        worked = weekend = 0
        for other in range(day + 1):
            worked, weekend = worked + (days >> other & 1), weekend + (days >> other & market.weekend[other])
        for count in range(worked + 1):
            if days:
                table[days, count] = table[days ^ 1 << day, count] + quote.offers[day, 0]
            if count:
                table[days, count] = min(table[days, count], table[days ^ 1 << day, count - 1] + quote.offers[day, 1])
            cost = table[days, count] + quote.by_count[worker, 0, count] + quote.by_count[worker, 1, weekend]
            if cost < best[0] and worked >= quote.least_days[worker]:
                best = cost, days, count
    return best


@subroutine
def _work(market: Market, sheet: Sheet, quote: Quote, worker: int, day: int, unpopular: int) -> None:
    shift, length = quote.shift, quote.offered[day, unpopular]
    shift[START], shift[LENGTH] = cheapest_start(market, sheet, worker, day, unpopular, length), length
    fit_breaks(market, sheet, worker, day, shift, False)
    row = market.lengths[market.profile[worker], length]
    for offset in range(length):
        at, place, present = shift[START] + offset - sheet.first[day], 0, 1
        while sheet.net[day, place, at] != sheet.net[day, -1, at]:
            place += 1
        for index in range(row.breaks):
            present -= 0 <= offset - shift[BREAKS + index] < row.slots[index]
        quote.on_duty[sheet.roles[day, 1 + place], shift[START] + offset] += present
    quote.loads[worker, 0] += row.paid
    quote.loads[worker, 1] += unpopular
    quote.loads[worker, 2] += market.weekend[day]
    quote.heads[day] += 1
