"""A week as the arrays from which any shift of any worker can be priced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.lengths import BARRED, UNUSUAL
from shiftloom_schemas.rules import MAX_BREAKS

NONE = 1 << 29
"""The cost of a shift that cannot be worked, in ticks. Any other is within half of this of 0."""
LANES = 32
"""Starts are priced in whole blocks of this many, which the processor takes side by side."""
WORKED = np.arange(128)[:, None] >> np.arange(7) & 1
"""WORKED[days, day] tells whether a bit mask of days holds the day."""
START, LENGTH, ROLE, SWITCH, LATER_ROLE, BREAKS = range(6)
"""The columns of a shift. A length of 0 is a day off. The switch and the breaks are in slots from its start."""
COLUMNS = BREAKS + MAX_BREAKS
_TOP_PRICE = 60


class Market(NamedTuple):
    """What never changes. Money is in ticks: whole numbers, rounded down, so that no shift is overpriced."""

    tick: float
    """In currency."""
    slot_cost: float
    """Roughly what it costs to move one slot of work."""
    top_price: float
    """No slot may be worth more, lest the ticks overflow."""
    step: int
    day_first: Array
    early_before: Array
    late_after: Array
    weekend: Array
    starts: Array  # [worker, day] the first start, and the one after the last
    reach: Array  # [worker, slot]
    skills: Array  # [worker, day]
    rates: Array  # [worker, role] for a minute; a last column has the lowest
    weighted: Array  # [minute] running sum of the premiums' multipliers
    slot_minutes: Array  # [slot] the same for each slot alone
    disliked: Array  # [worker, slot]
    profile: Array
    lengths: Array  # [profile, length]
    by_length: Array  # [worker, length] what one shift adds, such as daily overtime
    table: Array  # [worker] their place in `shapes`, or -1
    shapes: Array  # [table, length, start] what those times add
    day_sets: Array  # [worker, mask of days] whether they may work just those
    edged: bool = False
    """Whether `Sheet.edges` holds anything."""


class Sheet(NamedTuple):
    """One worker's shifts at the prices of the moment, and the room in which to work them out."""

    least: Array  # [day, unpopular, length] the cheapest
    costs: Array  # [day, length, start from `first`]
    first: Array  # [day]
    starts: Array  # [day] how many
    limits: Array  # [day, 2, start] the longest shift, and the longest that is not unpopular
    roles: Array  # [day] how many they hold, then which
    net: Array  # [day, place among those roles, slot from `first`] wages less worth; the last place has the best
    running: Array  # [place, slot] running sums of that
    pauses: Array  # [break, level, slot] the cheapest break among 2 ** level starts
    kinds: Array  # [break] the slots and unpaid minutes that those are for
    switched: Array  # [place, start]
    edges: Array  # [2, slot] what starting there adds, and what ending there does


def market_of(prices: Prices, tables: Array, table: ArrayLike, unusual_price: float = 0) -> Market:
    """Pack a week of single shifts, given the rules' tables of shapes and each worker's place among them.

    Times that are not among the named ones cost `unusual_price` more.
    """
    grid, allowance, count = prices.grid, prices.allowance, len(prices.rate)
    weights, slot_minutes = grid.terms.weights, np.diff(prices.weighted[0, :: grid.slot_minutes])
    slot_cost = (grid.terms.mean_rate + weights.hours) * grid.slot_minutes / 60
    disliked = np.zeros((count, grid.slot_count))
    for worker, running in prices.disliked.items():
        disliked[worker] = np.diff(running[:: grid.slot_minutes])
    rates = np.column_stack([grid.rate / 60, prices.rate])
    overtime = prices.least_daily_overtime()
    dearest = _TOP_PRICE * slot_cost + rates.max() * slot_minutes.max() + disliked.max()
    tick = (dearest * (grid.max_length + 1) + overtime.max() + unusual_price) / (NONE // 4)

    starts = np.zeros((count, 7, 2), np.int64)
    shortest = np.where(allowance.legal.any(axis=1), allowance.legal.argmax(axis=1), grid.slot_count)
    able = grid.latest_end >= np.arange(grid.slot_count) + shortest[:, None]
    for day in np.flatnonzero(allowance.room):
        first, last = grid.day_first[day : day + 2]
        own = able[:, first:last]
        starts[:, day] = np.column_stack([first + own.argmax(axis=1), last - own[:, ::-1].argmax(axis=1)])
        starts[~own.any(axis=1), day] = first
    shapes = np.select([tables == BARRED, tables == UNUSUAL], [NONE, int(unusual_price / tick)]).transpose(0, 2, 1)
    day_sets = WORKED.sum(axis=1) <= allowance.max_days[:, None]
    for worker, runs in enumerate(allowance.runs):
        for run in runs:
            days = sum(1 << day for day in run)
            day_sets[worker] &= np.arange(len(WORKED)) & days != days
    return Market(
        tick=float(tick),
        slot_cost=float(slot_cost / tick),
        top_price=float(_TOP_PRICE * slot_cost / tick),
        step=grid.slot_minutes,
        day_first=grid.day_first,
        early_before=grid.early_before,
        late_after=grid.late_after,
        weekend=grid.weekend.astype(np.int64),
        starts=starts,
        reach=grid.latest_end,
        skills=grid.skills_on,
        rates=rates / tick,
        weighted=prices.weighted[0],
        slot_minutes=slot_minutes,
        disliked=disliked / tick,
        profile=grid.profile,
        lengths=grid.lengths,
        by_length=(overtime / tick).astype(np.int32),
        table=np.array(table, np.int64),
        shapes=np.ascontiguousarray(np.pad(shapes, ((0, 0), (0, 0), (0, LANES))), np.int32),
        day_sets=day_sets,
    )


def new_sheet(market: Market) -> Sheet:
    """Return a sheet that is large enough for any worker."""
    lengths, places = market.lengths.shape[1], int(np.bitwise_count(market.skills).max()) + 2
    starts = int(np.diff(market.day_first).max()) + LANES
    width = starts + 2 * lengths
    return Sheet(
        least=np.zeros((7, 2, lengths), np.int32),
        costs=np.zeros((7, lengths, starts), np.int32),
        first=np.zeros(7, np.int64),
        starts=np.zeros(7, np.int64),
        limits=np.zeros((7, 2, starts), np.int32),
        roles=np.zeros((7, places), np.int64),
        net=np.zeros((7, places, width), np.int32),
        running=np.zeros((places, width), np.int32),
        pauses=np.zeros((MAX_BREAKS, lengths.bit_length(), width), np.int32),
        kinds=np.zeros(MAX_BREAKS, np.int64),
        switched=np.zeros((places, starts), np.int32),
        edges=np.zeros((2, len(market.slot_minutes) + width), np.int32),
    )
