"""A week as the arrays from which compiled code can price any shift of any worker.

Money is in *ticks*, a unit that is chosen for each problem so that the cost of any shift fits a 32-bit integer. Costs
are rounded down to whole ticks, so no shift is overpriced, and a lower bound that is built on them holds.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.lengths import BARRED, UNUSUAL
from shiftloom.solver.rules.apply import shape_tables
from shiftloom_schemas.rules import MAX_BREAKS

UNWORKABLE = 1 << 29
"""The cost of a shift that cannot be worked, in ticks. Any other cost is within half of this of 0."""
NO_LIMIT = 1 << 29
"""A slot far beyond any week."""
VECTOR_WIDTH = 32
"""Starts are priced in whole blocks of this many, which the processor's vector instructions take side by side."""
_PRICE_RANGE = 60
"""The ticks have room for dual prices of up to this many times the cost of a slot of work."""

# A shift is a row of integers, with these columns.
START = 0
LENGTH = 1  # 0 for a day off.
FIRST_ROLE = 2
ROLE_CHANGE = 3  # When the later role begins, in slots from the start. It equals the length if there is only one role.
LATER_ROLE = 4
BREAKS = 5  # From here on, the start of each break in slots from the shift's start.
SHIFT_COLUMNS = BREAKS + MAX_BREAKS


class PricingData(NamedTuple):
    """What shifts cost before any dual prices. Money is in ticks.

    After the grid's roles comes one more, for someone who holds none. It is never needed.
    """

    tick: float  # In currency.
    slot_cost: float  # Roughly what it costs to move one slot of work from one person to another.
    max_price: float  # No dual price may be higher, or the ticks could overflow.

    # The calendar, as in `Grid`.
    slot_minutes: int
    day_first: Array
    early_before: Array
    late_after: Array
    weekend: Array  # [day] 1 or 0

    # What each worker may do.
    first_start: Array  # [worker, day]
    start_limit: Array  # [worker, day] the slot after their last start
    latest_end: Array  # [worker, start]
    skills: Array  # [worker, day] a set of roles
    profile: Array  # [worker] their row of `lengths`
    lengths: Array  # [profile, length] LENGTH records
    allowed_day_sets: Array  # [worker, set of days] whether they may work just those days

    # What it costs.
    rates: Array  # [worker, role] for a minute; the last role has their lowest
    premium_minutes: Array  # [minute] as in `LinearCosts`
    slot_premium_minutes: Array  # [slot] the same for each slot alone
    stated_preference_costs: Array  # [worker, slot]
    length_costs: Array  # [worker, length] what one shift adds, such as daily overtime
    shape_table: Array  # [worker] their table in `shape_costs`, or ANY_SHAPE
    shape_costs: Array  # [table, length, start] what a shift with those times adds
    has_edge_costs: bool = False  # Whether `ShiftCosts.start_costs` and `end_costs` are in use.


class ShiftCosts(NamedTuple):
    """One worker's shifts at the current dual prices, and the working space in which to price them.

    An *offset* is a slot counted from the day's `first_start`. A *place* numbers one of the worker's own roles.
    """

    cheapest: Array  # [day, unpopular, length] the cost of the cheapest such shift, or UNWORKABLE
    by_start: Array  # [day, length, offset] the cost of each shift, before `length_costs`

    first_start: Array  # [day]
    start_count: Array  # [day]
    longest: Array  # [day, offset] the longest shift that can start there
    longest_popular: Array  # [day, offset] the longest that would not be unpopular
    role_count: Array  # [day]
    roles: Array  # [day, place]
    slot_costs: Array  # [day, place, offset] the cost of a slot in that role, less its dual price
    best_slot_costs: Array  # [day, offset] the lowest of those
    start_costs: Array  # [slot] what starting there adds
    end_costs: Array  # [slot] what ending there adds

    # Working space for one day.
    cost_until: Array  # [place, offset] running sums of `slot_costs`
    best_cost_until: Array  # [offset] running sums of `best_slot_costs`
    one_role_costs: Array  # [offset] see `shift_pricing._price_with_role_change`
    role_change_costs: Array  # [place, offset] likewise
    break_costs: Array  # [break, level, offset] the cheapest break among the 2 ** level starts from there
    break_slots: Array  # [break] the slots of the break that `break_costs` is for,
    break_unpaid: Array  # [break] and its unpaid minutes


def build_pricing_data(costs: LinearCosts, unusual_price: float = 0) -> PricingData:
    """Pack one week with one shift a day. Times that are not among the named shifts cost `unusual_price` more."""
    grid = costs.grid
    worker_count = len(grid.workers)
    slot_premium_minutes = np.diff(costs.premium_minutes_by_slot)
    stated_preference_costs = np.zeros((worker_count, grid.slot_count))
    for worker, cost_until in costs.preference_cost_until.items():
        stated_preference_costs[worker] = np.diff(cost_until[:: grid.slot_minutes])
    daily_overtime = costs.min_daily_overtime()

    # Choose the tick so that the dearest shift comes to a quarter of UNWORKABLE.
    slot_cost = (grid.terms.mean_rate + grid.terms.weights.hours) * grid.slot_minutes / 60
    max_price = _PRICE_RANGE * slot_cost
    dearest_slot = max_price + costs.role_rates.max() * slot_premium_minutes.max() + stated_preference_costs.max()
    dearest_shift = dearest_slot * (grid.max_length + 1) + daily_overtime.max() + unusual_price
    tick = dearest_shift / (UNWORKABLE // 4)

    verdicts, shape_table = shape_tables(grid)
    shape_costs = np.select([verdicts == BARRED, verdicts == UNUSUAL], [UNWORKABLE, int(unusual_price / tick)])
    # Starts go last, with room after them for a whole block.
    shape_costs = np.pad(shape_costs.transpose(0, 2, 1), ((0, 0), (0, 0), (0, VECTOR_WIDTH)))

    first_start, start_limit = _start_ranges(costs)
    return PricingData(
        tick=float(tick),
        slot_cost=float(slot_cost / tick),
        max_price=float(max_price / tick),
        slot_minutes=grid.slot_minutes,
        day_first=grid.day_first,
        early_before=grid.early_before,
        late_after=grid.late_after,
        weekend=grid.weekend.astype(np.int64),
        first_start=first_start,
        start_limit=start_limit,
        latest_end=grid.latest_end,
        skills=grid.skills_on,
        profile=grid.profile,
        lengths=grid.lengths,
        allowed_day_sets=np.array([costs.limits.allowed_day_sets(worker) for worker in range(worker_count)]),
        rates=costs.role_rates / tick,
        premium_minutes=costs.premium_minutes,
        slot_premium_minutes=slot_premium_minutes,
        stated_preference_costs=stated_preference_costs / tick,
        length_costs=(daily_overtime / tick).astype(np.int32),
        shape_table=np.array(shape_table, np.int64),
        shape_costs=np.ascontiguousarray(shape_costs, np.int32),
    )


def _start_ranges(costs: LinearCosts) -> tuple[Array, Array]:
    """Return, by worker and day, the first slot at which a shift of theirs can start, and the one after the last."""
    grid = costs.grid
    legal = costs.limits.legal
    shortest = np.where(legal.any(axis=1), legal.argmax(axis=1), grid.slot_count)
    can_start = grid.latest_end >= np.arange(grid.slot_count) + shortest[:, None]
    first_start = np.zeros((len(grid.workers), 7), np.int64)
    start_limit = np.zeros_like(first_start)
    for day in np.flatnonzero(costs.limits.places_left):
        day_start, day_end = grid.day_first[day : day + 2]
        today = can_start[:, day_start:day_end]
        first_start[:, day] = day_start + today.argmax(axis=1)
        start_limit[:, day] = np.where(today.any(axis=1), day_end - today[:, ::-1].argmax(axis=1), day_start)
    return first_start, start_limit


def empty_shift_costs(data: PricingData) -> ShiftCosts:
    """Return tables that are large enough for any worker. The rows have room for loops that run on to a whole block."""
    lengths = data.lengths.shape[1]
    places = max(1, int(np.bitwise_count(data.skills).max()))
    starts = int(np.diff(data.day_first).max()) + VECTOR_WIDTH
    offsets = starts + 2 * lengths
    slots = len(data.slot_premium_minutes) + offsets
    return ShiftCosts(
        cheapest=np.zeros((7, 2, lengths), np.int32),
        by_start=np.zeros((7, lengths, starts), np.int32),
        first_start=np.zeros(7, np.int64),
        start_count=np.zeros(7, np.int64),
        longest=np.zeros((7, starts), np.int32),
        longest_popular=np.zeros((7, starts), np.int32),
        role_count=np.zeros(7, np.int64),
        roles=np.zeros((7, places), np.int64),
        slot_costs=np.zeros((7, places, offsets), np.int32),
        best_slot_costs=np.zeros((7, offsets), np.int32),
        start_costs=np.zeros(slots, np.int32),
        end_costs=np.zeros(slots, np.int32),
        cost_until=np.zeros((places, offsets), np.int32),
        best_cost_until=np.zeros(offsets, np.int32),
        one_role_costs=np.zeros(starts, np.int32),
        role_change_costs=np.zeros((places, starts), np.int32),
        break_costs=np.zeros((MAX_BREAKS, lengths.bit_length(), offsets), np.int32),
        break_slots=np.zeros(MAX_BREAKS, np.int64),
        break_unpaid=np.zeros(MAX_BREAKS, np.int64),
    )
