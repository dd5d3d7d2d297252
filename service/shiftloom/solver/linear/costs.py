"""The objective as arrays: what each shift costs in currency, and the three amounts that fairness shares out.

The costs are exact, with two exceptions. Each worker is paid their lowest rate, whatever the role. And these are left
out: flat premiums, seventh-day overtime, tiers of overtime, the premiums in a weighted rate, daily payments, and
overtime that comes of two shifts meeting in one workday. All of those only ever add, so no roster costs less than it
does here. The lower bounds depend on that.
"""

from collections.abc import Iterable
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shiftloom.solver.linear.catalogue import Catalogue
from shiftloom.solver.linear.limits import RemainingLimits
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.premiums import PLAIN_RATE, by_minute
from shiftloom.solver.model.terms import is_unpopular
from shiftloom_schemas import Rules, Shift
from shiftloom_schemas.base import Period
from shiftloom_schemas.pay import has_fixed_workday

# The three amounts that fairness shares out. Together they are a worker's *load*.
HOURS = 0  # Paid time.
UNPOPULAR = 1  # The number of unpopular shifts.
WEEKEND = 2  # The number of weekend shifts.
LOAD_TERMS = 3

SHIFT_COUNTS = slice(UNPOPULAR, WEEKEND + 1)
"""Picks the two of them that count shifts."""


class Fairness(NamedTuple):
    """The three fairness costs side by side. Paid time is in minutes.

    Each is weight x the sum over workers of |their amount - their share x everyone's amount|.
    """

    weights: Array
    """[term]"""
    shares: Array
    """[worker, term]"""
    before: Array
    """[worker, term]: their amount before any new shift."""


class Balance(NamedTuple):
    """One term of `Fairness`. Paid time is in `RemainingLimits.minute_unit`, so that new amounts are whole numbers."""

    term: int
    """HOURS, UNPOPULAR or WEEKEND."""
    weight: float
    shares: Array
    before: Array


class _Overtime(NamedTuple):
    """One set of overtime rules. A threshold is in minutes, and is infinite where there is none."""

    daily_after: float = np.inf
    double_after: float = np.inf
    weekly_after: float = np.inf
    extra: float = 0
    """What overtime adds, as a multiple of the rate."""
    double_extra: float = 0
    """What double time adds."""


class LinearCosts:
    """Wages, stated preferences and fairness, for the new shifts of a grid that has workers."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.limits = RemainingLimits(grid)
        lowest_hourly = [min(worker.rate(role) or 0 for role in worker.roles or [None]) for worker in grid.workers]
        self.lowest_rate = np.array([float(rate) for rate in lowest_hourly]) / 60
        """[worker]: their lowest pay for a minute."""
        self.varies_by_role = bool((grid.rate.max(axis=1, initial=0) / 60 > self.lowest_rate).any())
        """Whether anyone is paid more in some role."""
        multipliers = by_minute(grid).multiplier[: grid.slot_count * grid.slot_minutes] / PLAIN_RATE
        self.premium_minutes = running_sum(multipliers)
        """[minute]: the minutes up to then, each multiplied by its premium. A rate times a difference of two is pay."""
        self.preference_cost_until = {
            index: grid.terms.weights.preference / 60 * running_sum(grid.unpreferred_minutes(worker))
            for index, worker in enumerate(grid.workers)
            if worker.preferences
        }
        """For each worker who states preferences, [minute]: what going against them up to then would cost."""
        self._set_overtime()
        self._count_fixed_shifts()

    def _set_overtime(self) -> None:
        grid = self.grid
        profiles = list(dict.fromkeys(terms.rules for terms in grid.terms.workers))
        by_worker = np.array([_overtime_of(rules) for rules in profiles])[grid.profile]
        daily_after, double_after, weekly_after, extra, double_extra = by_worker.T
        self.daily_regular = np.minimum(daily_after, double_after)
        """[worker]: the minutes of a day that are not daily overtime. Infinite if they have none."""
        self.weekly_regular = weekly_after * grid.problem.weeks
        """[worker]: the regular minutes of new shifts after which weekly overtime starts. Negative if it has begun."""
        self.overtime_rate = extra * self.lowest_rate
        """[worker]: what a minute of overtime adds."""
        self._double_after = double_after
        self._double_rate = double_extra * self.lowest_rate

        # A fixed workday ends at a set time, and cuts a shift that runs over that time in two.
        self._fixed_workday = np.array([has_fixed_workday(rules) for rules in profiles], bool)[grid.profile]
        next_days = [day + timedelta(days=1) for day in grid.problem.days]
        self._workday_ends = np.array([grid.minute(grid.site.day_start(day)) for day in next_days])
        last_starts = self.limits.starts_on(grid.day_count - 1)
        last_end = np.minimum(grid.latest_end[:, last_starts], last_starts + grid.max_length).max(axis=1)
        minutes_over = np.maximum(0, last_end * grid.slot_minutes - self._workday_ends[-1])
        self.next_week_minutes = np.where(self._fixed_workday, minutes_over, 0)
        """[worker]: the most minutes of new shifts that can fall in the workweek after the roster."""

    def _count_fixed_shifts(self) -> None:
        grid = self.grid
        self.fixed_cost = 0.0
        """What the fixed shifts cost, apart from weekly overtime."""
        self._unpopular_before = np.array([terms.past_unpopular for terms in grid.terms.workers], float)
        self._weekend_before = np.array([terms.past_weekend for terms in grid.terms.workers], float)
        minutes_by_workday = np.zeros((len(grid.workers), grid.day_count + 1))
        for shift in grid.fixed:
            worker = grid.worker_index[shift.worker_id or ""]
            day = grid.day_at(shift.start)
            self._unpopular_before[worker] += is_unpopular(grid.site, shift)
            self._weekend_before[worker] += grid.weekend[day]
            self._add_fixed_cost(worker, shift)
            worked = self._split_by_workday(worker, shift)
            minutes_by_workday[worker, day : day + len(worked)] += worked

        within_roster = minutes_by_workday[:, :-1]
        self.weekly_regular -= np.minimum(within_roster, self.daily_regular[:, None]).sum(axis=1)
        self.fixed_cost += self._overtime_of_workday(np.arange(len(grid.workers))[:, None], within_roster).sum()

    def _add_fixed_cost(self, worker: int, shift: Shift) -> None:
        """Add a fixed shift's wages, at the rates of its own duties, and its cost in stated preferences."""
        person = self.grid.workers[worker]
        unpaid = self._unpaid_spans(shift)
        parts = [(self._span(duty), float(person.rate(duty.role) or 0) / 60) for duty in shift.duties]
        for span, rate in parts or [(self._span(shift), self.lowest_rate[worker])]:
            whole = _sum_over(self.premium_minutes, [span])
            on_break = _sum_over(self.premium_minutes, (pause.clip(*span) for pause in unpaid))
            self.fixed_cost += rate * (whole - on_break)
        if worker in self.preference_cost_until:
            self.fixed_cost += _sum_over(self.preference_cost_until[worker], [self._span(shift)])

    def _split_by_workday(self, worker: int, shift: Shift) -> Array:
        """Return a fixed shift's paid minutes in each workday, from the one on which it starts."""
        cuts = self._workday_ends[self.grid.day_at(shift.start) :] if self._fixed_workday[worker] else ()
        edges = np.array([-np.inf, *cuts, np.inf])
        on_break = sum(np.diff(edges.clip(*pause)) for pause in self._unpaid_spans(shift))
        return np.asarray(np.diff(edges.clip(*self._span(shift))) - on_break)

    def _span(self, period: Period) -> Array:
        """Return a period's start and end, in minutes from the roster's start."""
        return np.array([(moment - self.grid.origin) / MINUTE for moment in (period.start, period.end)])

    def _unpaid_spans(self, shift: Shift) -> list[Array]:
        return [self._span(pause) for pause in shift.breaks if not pause.paid]

    # Tables.

    @cached_property
    def premium_minutes_by_slot(self) -> Array:
        """[slot]: `premium_minutes` at the start of the slot."""
        return self.premium_minutes[:: self.grid.slot_minutes]

    @cached_property
    def cost_until(self) -> Array:
        """[worker, slot]: the cost of working from the week's start until that slot, with no overtime."""
        cost = self.lowest_rate[:, None] * self.premium_minutes_by_slot
        for worker, preference_cost in self.preference_cost_until.items():
            cost[worker] += preference_cost[:: self.grid.slot_minutes]
        return np.asarray(cost)

    @cached_property
    def role_rates(self) -> Array:
        """[worker, role]: the pay for a minute. One more column, for work in no role, has their lowest rate."""
        return np.column_stack([self.grid.rate / 60, self.lowest_rate])

    @cached_property
    def mean_rates(self) -> Array:
        """[role]: the mean pay for a minute, among those who hold it."""
        holders = np.maximum(1, np.count_nonzero(self.grid.rate, axis=0))
        return np.asarray(self.grid.rate.sum(axis=0) / holders / 60)

    @cached_property
    def fairness(self) -> Fairness:
        """All three fairness costs, whether they have any weight or not."""
        weights = self.grid.terms.weights
        shares = [[own.hours_share, own.undesirable_share, own.undesirable_share] for own in self.grid.terms.workers]
        return Fairness(
            weights=np.array([weights.hours / 60, weights.unpopular, weights.weekend]),
            shares=np.array(shares),
            before=np.column_stack([self.limits.fixed_minutes, self._unpopular_before, self._weekend_before]),
        )

    @cached_property
    def balances(self) -> list[Balance]:
        """The fairness costs that have any weight."""
        weights = self.grid.terms.weights
        unit = self.limits.minute_unit
        shares = self.fairness.shares.T
        before = self.fairness.before.T
        balances = (
            Balance(HOURS, weights.hours * unit / 60, shares[HOURS], before[HOURS] / unit),
            Balance(UNPOPULAR, weights.unpopular, shares[UNPOPULAR], before[UNPOPULAR]),
            Balance(WEEKEND, weights.weekend, shares[WEEKEND], before[WEEKEND]),
        )
        return [balance for balance in balances if balance.weight]

    # New shifts. Workers, starts and ends are arrays that broadcast together.

    def shift_costs(self, shifts: Catalogue) -> Array:
        """Return the cost of each shift on its own: wages, daily overtime and stated preferences."""
        workers = shifts.worker
        cost = self.cost_until[workers, shifts.end] - self.cost_until[workers, shifts.start]
        cost += self.daily_overtime(workers, shifts.start, shifts.end)
        unpaid = self.grid.lengths["unpaid"][self.grid.profile[workers], shifts.length]
        break_starts = (shifts.start[:, None] + shifts.breaks) * self.grid.slot_minutes
        not_paid_for = (self.premium_minutes[break_starts + unpaid] - self.premium_minutes[break_starts]).sum(axis=1)
        return np.asarray(cost - self.lowest_rate[workers] * not_paid_for)

    def amounts(self, balance: Balance, workers: Array, starts: Array, ends: Array) -> Array:
        """Return what each shift adds to its worker's amount in a balance."""
        grid = self.grid
        days = grid.day_of[starts]
        if balance.term == HOURS:
            return np.asarray(self.limits.paid[workers, ends - starts] // self.limits.minute_unit)
        if balance.term == UNPOPULAR:
            return np.asarray((starts < grid.early_before[days]) | (ends > grid.late_after[days]), int)
        return np.asarray(grid.weekend[days], int)

    def daily_overtime(self, workers: Array | int, starts: Array, ends: Array) -> Array:
        """Return what each shift's own daily overtime adds."""
        first_day, next_day = self._minutes_by_workday(workers, starts, ends)
        return np.asarray(self._overtime_of_workday(workers, first_day) + self._overtime_of_workday(workers, next_day))

    def min_daily_overtime(self) -> Array:
        """Return [worker, length]: the least that a shift's own daily overtime adds, at any time of day."""
        workers = np.arange(len(self.grid.workers))[:, None]
        uncut = self._overtime_of_workday(workers, self.limits.paid)
        return np.where(self._fixed_workday[:, None], 0.0, uncut)

    def regular_minutes(self, workers: Array, starts: Array, ends: Array) -> Array:
        """Return the minutes of each shift that count toward the roster's weekly overtime."""
        first_day, next_day = np.minimum(self._minutes_by_workday(workers, starts, ends), self.daily_regular[workers])
        next_day_is_in_roster = self.grid.day_of[starts] < self.grid.day_count - 1
        return np.asarray(first_day + np.where(next_day_is_in_roster, next_day, 0))

    def _minutes_by_workday(self, workers: Array | int, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Return the fewest paid minutes that each shift can have in the workday on which it starts, and in the next.

        Its unpaid breaks could fall on either side of the cut, so they are taken from both.
        """
        grid = self.grid
        paid = self.limits.paid[workers, ends - starts]
        unpaid = (ends - starts) * grid.slot_minutes - paid
        minutes_over = np.maximum(0, ends * grid.slot_minutes - self._workday_ends[grid.day_of[starts]])
        after_cut = np.where(self._fixed_workday[workers], minutes_over, 0)
        return np.maximum(0, paid - after_cut), np.maximum(0, after_cut - unpaid)

    def _overtime_of_workday(self, workers: Array | int, minutes: Array) -> Array:
        """Return what daily overtime and double time add to a workday of so many paid minutes."""
        double = np.maximum(0, minutes - self._double_after[workers])
        single = np.maximum(0, minutes - double - self.daily_regular[workers])
        return np.asarray(single * self.overtime_rate[workers] + double * self._double_rate[workers])


def running_sum(values: Array) -> Array:
    """Return one more value than is given: for each index, the sum of the values before it."""
    return np.concatenate([[0.0], np.cumsum(values)])


def _sum_over(running: Array, spans: Iterable[Array]) -> float:
    """Return by how much a running sum rises over some spans, whose ends may lie between its indices."""
    indices = np.arange(len(running))
    return sum(float(np.diff(np.interp(span, indices, running))[0]) for span in spans)


def _overtime_of(rules: Rules) -> _Overtime:
    overtime = rules.overtime
    if overtime is None:
        return _Overtime()

    def in_minutes(hours: float | None) -> float:
        return np.inf if hours is None else round(60 * hours)

    # Overtime can turn into double time or a tier, which a site could set lower. The lowest keeps this a lower bound.
    multipliers = [overtime.multiplier, *(tier.multiplier for tier in overtime.tiers)]
    if overtime.seventh_day or overtime.workday == "fixed":
        multipliers.append(overtime.double_multiplier)
    return _Overtime(
        daily_after=in_minutes(overtime.daily_after_hours),
        double_after=in_minutes(overtime.daily_double_after_hours),
        weekly_after=in_minutes(overtime.weekly_after_hours),
        extra=float(min(multipliers)) - 1,
        double_extra=float(overtime.double_multiplier) - 1,
    )
