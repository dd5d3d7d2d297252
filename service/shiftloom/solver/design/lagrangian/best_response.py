"""A round in which each worker in turn gives up their week and takes the cheapest at the prices of the moment.

A position is worth its price, and more or less by `stiffness` for each person that it lacks or has to spare. That is an
augmented Lagrangian: the prices tend to the LP's duals, and the stiffness keeps the workers from all taking one shift.
"""

from typing import NamedTuple

from shiftloom.solver.design.lagrangian.preferences import Likes, price_edges
from shiftloom.solver.design.lagrangian.pricing_data import (
    BREAKS,
    LATER_ROLE,
    LENGTH,
    NONE,
    ROLE,
    START,
    SWITCH,
    Market,
    Sheet,
)
from shiftloom.solver.design.lagrangian.shift_pricing import cheapest_start, fit_breaks, fit_roles, price_day
from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array, record

_BARRED = 1e12
SHIFT_MINUTES = 240
"""A day below a minimum, or a place under a day's cap, counts as this many minutes."""

TERMS = record(
    least="f8",  # minutes, as are the next two
    most="f8",
    regular="f8",
    overtime_rate="f8",
    shortfall_price="f8",  # for a minute
    least_days="i8",
    rest="i8",  # slots
    fair=("f8", 3),  # their fair part of the new minutes, unpopular shifts and weekend shifts
)


class Board(NamedTuple):
    """A roster that is settling, and its prices in ticks."""

    shifts: Array  # [worker, day, column]
    loads: Array  # [worker, 3] paid minutes, unpopular shifts and weekend shifts
    lacking: Array  # [role, slot] people; negative if there are some to spare
    price: Array  # [role, slot]
    worth: Array  # [role, slot] of one more person
    room: Array  # [day] how many more may work
    day_price: Array
    terms: Array  # [worker] TERMS
    rivals: Array  # [worker] how many may not work beside them, then who
    weights: Array  # [3] of the fairness terms
    slopes: Array  # [3] what one more of each does to everyone else's fairness
    # Room to work in.
    reach: Array  # [slot]
    by_day: Array  # [day] the cost of working it
    choice: Array  # [day, 2] whether the shift is unpopular, and its length


@entry_point
def take_turns(
    packed: Market, liked: Likes, blank: Sheet, held: Board, order: Array, stiffness: float, strict: bool
) -> None:
    """Let each of those workers choose again. If the round is `strict`, no price buys a place above a day's cap."""
    market, likes, sheet, board = by_reference(packed), by_reference(liked), by_reference(blank), by_reference(held)
    day_stiffness = stiffness * SHIFT_MINUTES / market.step
    for role in range(len(board.price)):
        for slot in range(board.price.shape[1]):
            _revalue(market, board, role, slot, stiffness)
    for worker in order:
        for day in range(7):
            _count(market, board, worker, day, -1, stiffness)
            board.by_day[day] = max(0.0, board.day_price[day] + day_stiffness * (0.5 - board.room[day]))
            board.by_day[day] += _BARRED * (strict and board.room[day] <= 0)
        _price_week(market, likes, sheet, board, worker)
        _choose(market, likes, sheet, board, worker)
        _take(market, sheet, board, worker)
        for day in range(7):
            _count(market, board, worker, day, 1, stiffness)


@inline
def _revalue(market: Market, board: Board, role: int, slot: int, stiffness: float) -> None:
    worth = board.price[role, slot] + stiffness * (board.lacking[role, slot] - 0.5)
    board.worth[role, slot] = min(max(worth, 0.0), market.top_price)


@inline
def _unpopular(market: Market, day: int, shift: Array) -> int:
    early, late = shift[START] < market.early_before[day], shift[START] + shift[LENGTH] > market.late_after[day]
    return int(shift[LENGTH] > 0 and (early or late))


@subroutine
def _count(market: Market, board: Board, worker: int, day: int, sign: int, stiffness: float) -> None:
    """Add a worker's shift to the board's sums, or take it out."""
    shift = board.shifts[worker, day]
    if not shift[LENGTH]:
        return
    row, index, offset = market.lengths[market.profile[worker], shift[LENGTH]], 0, 0
    board.room[day] -= sign
    board.loads[worker, 0] += sign * row.paid
    board.loads[worker, 1] += sign * _unpopular(market, day, shift)
    board.loads[worker, 2] += sign * market.weekend[day]
    while offset < shift[LENGTH]:
        if index < row.breaks and offset >= shift[BREAKS + index]:
            offset, index = offset + row.slots[index], index + 1
            continue
        role, slot = shift[ROLE] if offset < shift[SWITCH] else shift[LATER_ROLE], shift[START] + offset
        board.lacking[role, slot] -= sign
        _revalue(market, board, role, slot, stiffness)
        offset += 1


@inline
def _price_week(market: Market, likes: Likes, sheet: Sheet, board: Board, worker: int) -> None:
    """Price, for each day, the shifts that keep clear of rivals and leave rest around those of the other days."""
    shifts, rest, reach = board.shifts[worker], board.terms[worker].rest, board.reach
    for slot in range(len(reach)):
        reach[slot] = market.reach[worker, slot]
    for rival in board.rivals[worker, 1 : 1 + board.rivals[worker, 0]]:
        for day in range(7):
            start, length = board.shifts[rival, day, START], board.shifts[rival, day, LENGTH]
            for slot in range(max(0, start - market.lengths.shape[1]), start + length if length else 0):
                reach[slot] = min(reach[slot], start)
    for day in range(7):
        opens, closes = 0, NONE
        for other in range(7):
            if shifts[other, LENGTH] and other < day:
                opens = shifts[other, START] + shifts[other, LENGTH] + rest
            elif shifts[other, LENGTH] and other > day:
                closes = min(closes, shifts[other, START] - rest)
        if market.edged:
            price_edges(market, likes, sheet, shifts, worker, day)
        price_day(market, sheet, board.worth, reach, worker, day, (opens, closes), False)
        sheet.least[day, 0, 0] = 0


@inline
def _choose(market: Market, likes: Likes, sheet: Sheet, board: Board, worker: int) -> None:
    """From the week that they had, change one day or move a shift to a free day, for as long as that pays."""
    choice = board.choice
    for day in range(7):
        choice[day, 0] = _unpopular(market, day, board.shifts[worker, day])
        choice[day, 1] = board.shifts[worker, day, LENGTH]
    for _ in range(7):
        dropped, day, unpopular, length = _best_change(market, likes, sheet, board, worker)
        if day < 0:
            return
        choice[dropped, 0] = choice[dropped, 1] = 0
        choice[day, 0], choice[day, 1] = unpopular, length


@subroutine
def _best_change(market: Market, likes: Likes, sheet: Sheet, board: Board, worker: int) -> tuple[int, int, int, int]:
    """Return a day to clear, and a day with the shift that it is to have; days of -1 if no change pays."""
    choice, lengths, least = board.choice, market.lengths[market.profile[worker]], sheet.least
    days = minutes = count = 0
    for day in range(7):
        days |= (choice[day, 1] > 0) << day
        minutes, count = minutes + lengths[choice[day, 1]].paid, count + choice[day, 0]
    best = _hours_cost(board, worker, minutes) + _days_cost(market, likes, board, worker, days, count) - 1
    change = (-1, -1, 0, 0)
    for dropped in range(7):
        saved = float(least[dropped, choice[dropped, 0], choice[dropped, 1]])
        kept, left = days & ~(1 << dropped), minutes - lengths[choice[dropped, 1]].paid
        others = count - choice[dropped, 0]
        if choice[dropped, 1]:
            cost = _hours_cost(board, worker, left) + _days_cost(market, likes, board, worker, kept, others) - saved
            if cost < best:
                best, change = cost, (dropped, dropped, 0, 0)
        for day in range(7):
            if not sheet.starts[day] or (day != dropped and (choice[day, 1] or not choice[dropped, 1])):
                continue
            for unpopular in range(2 * market.day_sets[worker, kept | 1 << day]):
                base = _days_cost(market, likes, board, worker, kept | 1 << day, others + unpopular) - saved
                for length in range(1, len(lengths)):
                    if least[day, unpopular, length] < NONE:
                        cost = base + least[day, unpopular, length]
                        cost += _hours_cost(board, worker, left + lengths[length].paid)
                        if cost < best:
                            best, change = cost, (dropped, day, unpopular, length)
    return change


@inline
def _hours_cost(board: Board, worker: int, minutes: int) -> float:
    terms = board.terms[worker]
    cost = board.weights[0] * abs(minutes - terms.fair[0]) + board.slopes[0] * minutes
    cost += terms.shortfall_price * max(0.0, terms.least - minutes) + _BARRED * max(0.0, minutes - terms.most)
    return float(cost + terms.overtime_rate * max(0.0, minutes - terms.regular))


@inline
def _days_cost(market: Market, likes: Likes, board: Board, worker: int, days: int, unpopular: int) -> float:
    terms, count, weekend, cost = board.terms[worker], 0, 0, likes.days[worker, days]
    for day in range(7):
        worked = days >> day & 1
        count, weekend, cost = count + worked, weekend + worked * market.weekend[day], cost + worked * board.by_day[day]
    cost += board.weights[1] * abs(unpopular - terms.fair[1]) + board.slopes[1] * unpopular
    cost += board.weights[2] * abs(weekend - terms.fair[2]) + board.slopes[2] * weekend
    return float(cost + SHIFT_MINUTES * terms.shortfall_price * max(0, terms.least_days - count))


@inline
def _take(market: Market, sheet: Sheet, board: Board, worker: int) -> None:
    """Work the choice. Where two new shifts would leave too little rest, the second day stays as it was."""
    rested = 0
    for day in range(7):
        shift, length = board.shifts[worker, day], board.choice[day, 1]
        start = cheapest_start(market, sheet, worker, day, board.choice[day, 0], length) if length else rested
        if start >= rested:
            shift[START], shift[LENGTH] = start, length
        if shift[LENGTH]:
            fit_roles(sheet, day, shift)
            fit_breaks(market, sheet, worker, day, shift, True)
            rested = shift[START] + shift[LENGTH] + board.terms[worker].rest
