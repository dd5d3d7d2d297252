"""A round in which each worker in turn gives up their week, and takes a cheaper one at the prices of the moment.

This is an augmented Lagrangian. Besides its multiplier, a position that lacks n people, or has n to spare, carries a
penalty of penalty_weight x n ** 2 / 2. So one more person there is worth

    dual price = multiplier + penalty_weight x (people lacking - 1/2)

The multipliers tend to the linear program's duals, while the penalty keeps the workers from all taking the same shift.
The daily cap on workers is priced in the same way. All costs are in ticks.
"""

from shiftloom.solver.design.lagrangian.incumbent import Incumbent
from shiftloom.solver.design.lagrangian.preferences import PreferenceData, price_edges
from shiftloom.solver.design.lagrangian.pricing_data import (
    BREAKS,
    FIRST_ROLE,
    LATER_ROLE,
    LENGTH,
    NO_LIMIT,
    ROLE_CHANGE,
    START,
    UNWORKABLE,
    PricingData,
    ShiftCosts,
)
from shiftloom.solver.design.lagrangian.shift_pricing import cheapest_start, choose_breaks, choose_roles, price_day
from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.jit.bits import has_bit, with_bit, without_bit
from shiftloom.solver.linear.costs import HOURS, UNPOPULAR, WEEKEND
from shiftloom.solver.model.arrays import Array

_PROHIBITIVE = 1e12
"""A cost that no shift can make up for."""
_MIN_GAIN = 1
"""A change to a week must gain more than so many ticks."""
_NO_DAY = -1


@entry_point
def respond_in_turn(
    data_tuple: PricingData,
    preferences_tuple: PreferenceData,
    costs_tuple: ShiftCosts,
    incumbent_tuple: Incumbent,
    workers: Array,
    penalty_weight: float,
    hard_daily_cap: bool,
) -> None:
    """Let each of those workers choose again, in order. With `hard_daily_cap`, no price buys a place above the cap."""
    data = by_reference(data_tuple)
    preferences = by_reference(preferences_tuple)
    costs = by_reference(costs_tuple)
    incumbent = by_reference(incumbent_tuple)

    day_penalty_weight = penalty_weight * incumbent.minutes_per_day / data.slot_minutes
    for role in range(len(incumbent.multipliers)):
        for slot in range(incumbent.multipliers.shape[1]):
            _update_dual_price(data, incumbent, role, slot, penalty_weight)

    for worker in workers:
        for day in range(7):
            _count_shift(data, incumbent, worker, day, -1, penalty_weight)
            places_left = incumbent.places_left[day]
            day_cost = max(0.0, incumbent.day_multipliers[day] + day_penalty_weight * (0.5 - places_left))
            if hard_daily_cap and places_left <= 0:
                day_cost += _PROHIBITIVE
            incumbent.day_costs[day] = day_cost
        _price_week(data, preferences, costs, incumbent, worker)
        _choose_week(data, preferences, costs, incumbent, worker)
        _work_chosen_week(data, costs, incumbent, worker)
        for day in range(7):
            _count_shift(data, incumbent, worker, day, 1, penalty_weight)


@inline
def _update_dual_price(data: PricingData, incumbent: Incumbent, role: int, slot: int, penalty_weight: float) -> None:
    price = incumbent.multipliers[role, slot] + penalty_weight * (incumbent.lacking[role, slot] - 0.5)
    incumbent.dual_prices[role, slot] = min(max(price, 0.0), data.max_price)


@inline
def _unpopular_count(data: PricingData, day: int, shift: Array) -> int:
    """Return 1 for an unpopular shift, and 0 for any other or for a day off."""
    starts_early = shift[START] < data.early_before[day]
    ends_late = shift[START] + shift[LENGTH] > data.late_after[day]
    return int(shift[LENGTH] > 0 and (starts_early or ends_late))


@subroutine
def _count_shift(
    data: PricingData, incumbent: Incumbent, worker: int, day: int, sign: int, penalty_weight: float
) -> None:
    """Add a worker's shift to the incumbent's sums with a sign of 1, or take it out with -1."""
    shift = incumbent.shifts[worker, day]
    if not shift[LENGTH]:
        return
    rule = data.lengths[data.profile[worker], shift[LENGTH]]
    incumbent.places_left[day] -= sign
    incumbent.loads[worker, HOURS] += sign * rule.paid
    incumbent.loads[worker, UNPOPULAR] += sign * _unpopular_count(data, day, shift)
    incumbent.loads[worker, WEEKEND] += sign * data.weekend[day]

    next_break = 0
    offset = 0
    while offset < shift[LENGTH]:
        if next_break < rule.breaks and offset >= shift[BREAKS + next_break]:
            offset += rule.slots[next_break]
            next_break += 1
            continue
        role = shift[FIRST_ROLE] if offset < shift[ROLE_CHANGE] else shift[LATER_ROLE]
        slot = shift[START] + offset
        incumbent.lacking[role, slot] -= sign
        _update_dual_price(data, incumbent, role, slot, penalty_weight)
        offset += 1


@inline
def _price_week(
    data: PricingData, preferences: PreferenceData, costs: ShiftCosts, incumbent: Incumbent, worker: int
) -> None:
    """Price, for each day, the shifts that leave rest around the worker's old shifts on the other days."""
    _keep_clear_of_incompatible(data, incumbent, worker)
    week = incumbent.shifts[worker]
    rest = incumbent.terms[worker].rest_slots
    for day in range(7):
        earliest = 0
        latest = NO_LIMIT
        for other in range(7):
            if week[other, LENGTH] and other < day:
                earliest = week[other, START] + week[other, LENGTH] + rest
            elif week[other, LENGTH] and other > day:
                latest = min(latest, week[other, START] - rest)
        if data.has_edge_costs:
            price_edges(data, preferences, costs, week, worker, day)
        price_day(data, costs, incumbent.dual_prices, incumbent.latest_end, worker, day, (earliest, latest), False)
        costs.cheapest[day, 0, 0] = 0  # A day off is a popular shift of no length.


@inline
def _keep_clear_of_incompatible(data: PricingData, incumbent: Incumbent, worker: int) -> None:
    """Set `incumbent.latest_end`, so that no shift overlaps one of somebody who is incompatible with the worker."""
    latest_end = incumbent.latest_end
    for start in range(len(latest_end)):
        latest_end[start] = data.latest_end[worker, start]
    for index in range(incumbent.incompatible[worker, 0]):
        other_week = incumbent.shifts[incumbent.incompatible[worker, 1 + index]]
        for day in range(7):
            other_start = other_week[day, START]
            other_length = other_week[day, LENGTH]
            if other_length:
                for start in range(max(0, other_start - data.lengths.shape[1]), other_start + other_length):
                    latest_end[start] = min(latest_end[start], other_start)


@inline
def _choose_week(
    data: PricingData, preferences: PreferenceData, costs: ShiftCosts, incumbent: Incumbent, worker: int
) -> None:
    """Choose each day's length and popularity by steepest descent, from the week that the worker had."""
    for day in range(7):
        shift = incumbent.shifts[worker, day]
        incumbent.chosen_unpopular[day] = _unpopular_count(data, day, shift)
        incumbent.chosen_length[day] = shift[LENGTH]
    for _ in range(7):
        cleared_day, day, unpopular, length = _best_change(data, preferences, costs, incumbent, worker)
        if day == _NO_DAY:
            return
        incumbent.chosen_unpopular[cleared_day] = 0
        incumbent.chosen_length[cleared_day] = 0
        incumbent.chosen_unpopular[day] = unpopular
        incumbent.chosen_length[day] = length


@subroutine
def _best_change(
    data: PricingData, preferences: PreferenceData, costs: ShiftCosts, incumbent: Incumbent, worker: int
) -> tuple[int, int, int, int]:
    """Find the best way to drop a shift, add one, change one, or move one to a day off.

    Return a day to clear, and then a day with the popularity and length that it is to have. The days are _NO_DAY if no
    change gains anything.
    """
    lengths = data.lengths[data.profile[worker]]
    chosen_length = incumbent.chosen_length
    chosen_unpopular = incumbent.chosen_unpopular
    days = 0
    minutes = 0
    unpopular_count = 0
    for day in range(7):
        if chosen_length[day]:
            days = with_bit(days, day)
        minutes += lengths[chosen_length[day]].paid
        unpopular_count += chosen_unpopular[day]

    # The costs that are compared leave out the sum of the shifts that are chosen now, which is the same in all of them.
    days_cost = _days_cost(data, preferences, incumbent, worker, days, unpopular_count)
    best_cost = _hours_cost(incumbent, worker, minutes) + days_cost - _MIN_GAIN
    best_change = (_NO_DAY, _NO_DAY, 0, 0)
    for cleared in range(7):
        saved = float(costs.cheapest[cleared, chosen_unpopular[cleared], chosen_length[cleared]])
        other_days = without_bit(days, cleared)
        other_minutes = minutes - lengths[chosen_length[cleared]].paid
        other_unpopular = unpopular_count - chosen_unpopular[cleared]
        if chosen_length[cleared]:
            days_cost = _days_cost(data, preferences, incumbent, worker, other_days, other_unpopular)
            cost = _hours_cost(incumbent, worker, other_minutes) + days_cost - saved
            if cost < best_cost:
                best_cost = cost
                best_change = (cleared, cleared, 0, 0)

        for day in range(7):
            moves_to_day_off = chosen_length[cleared] > 0 and chosen_length[day] == 0
            if not costs.start_count[day] or not (day == cleared or moves_to_day_off):
                continue
            new_days = with_bit(other_days, day)
            if not data.allowed_day_sets[worker, new_days]:
                continue
            for unpopular in range(2):
                days_cost = _days_cost(data, preferences, incumbent, worker, new_days, other_unpopular + unpopular)
                cost_without_shift = days_cost - saved
                for length in range(1, len(lengths)):
                    shift_cost = costs.cheapest[day, unpopular, length]
                    if shift_cost < UNWORKABLE:
                        cost = cost_without_shift + shift_cost
                        cost += _hours_cost(incumbent, worker, other_minutes + lengths[length].paid)
                        if cost < best_cost:
                            best_cost = cost
                            best_change = (cleared, day, unpopular, length)
    return best_change


@inline
def _fairness_cost(incumbent: Incumbent, worker: int, term: int, load: int) -> float:
    """Return the cost of a worker's own distance from their fair share, and of what their load does to the others'."""
    distance = abs(load - incumbent.terms[worker].fair_load[term])
    return float(incumbent.fairness_weights[term] * distance + incumbent.fairness_slopes[term] * load)


@inline
def _hours_cost(incumbent: Incumbent, worker: int, minutes: int) -> float:
    """Return the costs that depend on a week's paid minutes: fairness, the weekly limits and weekly overtime."""
    terms = incumbent.terms[worker]
    cost = _fairness_cost(incumbent, worker, HOURS, minutes)
    below_minimum = terms.shortfall_price * max(0.0, terms.min_minutes - minutes)
    above_maximum = _PROHIBITIVE * max(0.0, minutes - terms.max_minutes)
    cost += below_minimum + above_maximum
    return float(cost + terms.overtime_rate * max(0.0, minutes - terms.regular_minutes))


@inline
def _days_cost(
    data: PricingData, preferences: PreferenceData, incumbent: Incumbent, worker: int, days: int, unpopular_count: int
) -> float:
    """Return the costs that depend on a week's set of days and on its number of unpopular shifts."""
    terms = incumbent.terms[worker]
    cost = preferences.day_set_costs[worker, days]
    day_count = 0
    weekend_count = 0
    for day in range(7):
        if has_bit(days, day):
            day_count += 1
            weekend_count += data.weekend[day]
            cost += incumbent.day_costs[day]
    cost += _fairness_cost(incumbent, worker, UNPOPULAR, unpopular_count)
    cost += _fairness_cost(incumbent, worker, WEEKEND, weekend_count)
    return float(cost + incumbent.minutes_per_day * terms.shortfall_price * max(0, terms.min_days - day_count))


@inline
def _work_chosen_week(data: PricingData, costs: ShiftCosts, incumbent: Incumbent, worker: int) -> None:
    """Turn the chosen lengths into shifts with starts, roles and breaks.

    Each day was priced against the old shifts of the other days. Where two new shifts would leave too little rest, the
    second day keeps its old times.
    """
    rested_from = 0
    for day in range(7):
        shift = incumbent.shifts[worker, day]
        length = incumbent.chosen_length[day]
        if length:
            start = cheapest_start(data, costs, worker, day, incumbent.chosen_unpopular[day], length)
            if start >= rested_from:
                shift[START] = start
                shift[LENGTH] = length
        else:
            shift[LENGTH] = 0
        if shift[LENGTH]:
            choose_roles(costs, day, shift)
            choose_breaks(data, costs, worker, day, shift, True)
            rested_from = shift[START] + shift[LENGTH] + incumbent.terms[worker].rest_slots
