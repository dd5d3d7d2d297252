"""The workers, with those who are alike taken together as one *kind*, and the columns that are their weeks.

Pay by role is handled through *pay grades*. A pay grade is a set of a worker's roles that are paid the same. In each
slot of a column the worker is in one grade, is paid its rate, and may fill any of its roles.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.cheap import max_worker_minutes
from shiftloom.solver.bounds.columns.pricing import COUNTS, SHIFT_COLUMNS, Calendar, WorkerPrices, cheapest_weeks
from shiftloom.solver.linear.catalogue import designed_times
from shiftloom.solver.linear.costs import HOURS, UNPOPULAR, WEEKEND, LinearCosts, running_sum
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.preferences import WORKED
from shiftloom.solver.model.run import Placement

_TOO_FEW_DAYS = 1e30
"""The cost of a week with too few days. It is not infinite, since longer weeks are built on that one."""


class Presence(NamedTuple):
    """When a column's worker is on duty. The three arrays have one entry for each slot of a shift or of a break."""

    slots: Array
    grades: Array
    """The set of roles that they can fill there."""
    signs: Array
    """1 for the slot of a shift, and -1 for that of a break, which cancels it."""


class WeekColumn(NamedTuple):
    """One worker's new shifts, as the master sees them."""

    kind: int
    cost: float
    """All that it costs but fairness."""
    amounts: tuple[int, ...]
    """What it adds to each of `LinearCosts.balances`."""
    days: tuple[int, ...]
    shortfalls: tuple[float, float]
    """The minutes and the days by which it is below the worker's minimums."""
    design_groups: tuple[int, ...]
    """The groups of the problem's design whose shifts it works."""
    presence: Presence


class ColumnPrices(NamedTuple):
    """What the master's duals pay for each thing that a column does. Only `fairness_costs` are costs."""

    cover: Array
    """[number of a grade in `WorkerKinds.grades`, slot]: for one person on duty."""
    days: Array
    design_groups: Array
    shortfalls: Array
    """For a minute and for a day below a minimum."""
    fairness_costs: list[Array]
    """[balance][kind, amount]"""
    kinds: Array
    """[kind]: for any week at all of one of its workers."""


class WorkerKinds:
    """Makes and prices the columns of each kind."""

    def __init__(self, costs: LinearCosts, slack: Slack) -> None:
        grid = costs.grid
        self.grid = grid
        self.costs = costs
        self.slack = slack
        self.design = designed_times(grid)
        self._group_by_times = {(group.start, group.end): index for index, group in enumerate(self.design or ())}
        unit = costs.limits.minute_unit
        self._calendar = Calendar(grid.day_first, grid.early_before, grid.late_after, grid.slot_minutes, unit)
        self.max_paid_units = (max_worker_minutes(costs.limits) // unit).astype(int)
        """[worker]: the most paid time that their new shifts can have."""

        numbers: dict[Hashable, int] = {}
        self._kind_of = [numbers.setdefault(self._traits(worker), len(numbers)) for worker in range(len(grid.workers))]
        _, self.examples, self.sizes = np.unique(self._kind_of, return_index=True, return_counts=True)
        """[kind]: one of its workers, and how many it has."""
        examples = self.examples.tolist()

        rates = [self._rates_by_grade(worker) for worker in examples]
        fixed_grades = np.unique(grid.existing_cover).tolist()
        self.grades = np.unique([*(grade for own in rates for grade in own), *fixed_grades])
        """Every pay grade that anyone has, and every set of roles that someone fills on a fixed shift, in order."""
        self._own_grades = [np.searchsorted(self.grades, list(own)) for own in rates]
        """[kind]: the numbers of its grades in `grades`."""
        slot_minutes = np.diff(costs.premium_minutes_by_slot)
        self._extra_pay = [
            np.outer(np.array(list(own.values())) - costs.lowest_rate[worker], slot_minutes)
            for worker, own in zip(examples, rates, strict=True)
        ]
        """[kind][own grade, slot]: what the grade pays above the lowest rate."""
        self._daily_overtime = self._daily_overtime_tables()
        within_daily_cap = (costs.limits.places_left >= WORKED).all(axis=1)
        self._allowed_day_sets = [costs.limits.allowed_day_sets(worker) & within_daily_cap for worker in examples]

    def columns_of(self, placements: Sequence[Placement]) -> list[WeekColumn]:
        """Return each worker's week in a roster, once in each of their pay grades."""
        weeks: list[list[tuple[int, ...]]] = [[] for _ in self._kind_of]
        for shift in placements:
            weeks[shift.worker].append((shift.start, shift.end - shift.start, *shift.breaks))
        return [
            self._column(kind, week, np.full(self.grid.slot_count, grade))
            for kind, week in zip(self._kind_of, weeks, strict=True)
            for grade in range(len(self._own_grades[kind]))
        ]

    def price(self, prices: ColumnPrices, budget: Budget, weeks_per_kind: int) -> tuple[float, list[WeekColumn]]:
        """Return the sum of every worker's cheapest week, and a few of each kind's cheapest weeks.

        `prices.kinds` play no part. The sum is minus infinity if the budget runs out.
        """
        time_costs = self._time_costs(prices)
        week_costs = np.zeros(COUNTS)
        weeks = np.zeros((COUNTS, 7, SHIFT_COLUMNS), np.int64)
        total = 0.0
        columns: list[WeekColumn] = []
        for kind, size in enumerate(self.sizes):
            if budget.spent:
                return -np.inf, columns
            # In each slot, the worker takes the grade whose cover is worth the most above its pay.
            net_values = prices.cover[self._own_grades[kind]] - self._extra_pay[kind]
            worker_prices = self._worker_prices(kind, prices, net_values.max(axis=0), time_costs)
            cheapest_weeks(self._calendar, worker_prices, week_costs, weeks)
            total += size * week_costs.min()
            for count in week_costs.argsort()[:weeks_per_kind]:
                if week_costs[count] < _TOO_FEW_DAYS / 2:
                    shifts = [(start, length, *breaks) for start, length, *breaks in weeks[count].tolist() if length]
                    columns.append(self._column(kind, shifts, net_values.argmax(axis=0)))
        return float(total), columns

    def reduced_cost(self, column: WeekColumn, prices: ColumnPrices) -> float:
        """Return a column's cost, less what those prices pay for it."""
        slots, grades, signs = column.presence
        value = prices.cover[np.searchsorted(self.grades, grades), slots] @ signs
        value += prices.shortfalls @ column.shortfalls
        for_shifts = prices.days[list(column.days)].sum() + prices.design_groups[list(column.design_groups)].sum()
        value += for_shifts + prices.kinds[column.kind]
        by_balance = zip(prices.fairness_costs, column.amounts, strict=True)
        fairness = sum(costs[column.kind, amount] for costs, amount in by_balance)
        return float(column.cost + fairness - value)

    def _time_costs(self, prices: ColumnPrices) -> Array:
        """Return [start, length]: what those times cost. Where the problem has a design, no other times are allowed."""
        shape = (self.grid.slot_count, self.grid.max_length + 1)
        if self.design is None:
            return np.zeros(shape)
        time_costs = np.full(shape, np.inf)
        for group, price in zip(self.design, prices.design_groups, strict=True):
            if group.length <= self.grid.max_length:
                time_costs[group.start, group.length] = -price
        return time_costs

    def _worker_prices(self, kind: int, prices: ColumnPrices, cover_values: Array, time_costs: Array) -> WorkerPrices:
        costs = self.costs
        limits = costs.limits
        worker = self.examples[kind]
        minute_price, day_price = prices.shortfalls

        minutes = np.arange(self.max_paid_units[worker] + 1) * limits.minute_unit
        minutes_short = np.maximum(0, limits.min_minutes[worker] - minutes)
        paid_time_costs = self._weekly_overtime(worker, minutes) - minute_price * minutes_short
        paid_time_costs[minutes_short > self.slack.minutes] = np.inf

        days_short = np.maximum(0, limits.min_days[worker] - WORKED.sum(axis=1))
        day_set_costs = -(WORKED @ prices.days) - day_price * days_short
        day_set_costs[~self._allowed_day_sets[kind]] = np.inf
        day_set_costs[days_short > self.slack.days] += _TOO_FEW_DAYS

        unpopular_costs = np.zeros(COUNTS)
        for balance, by_amount in zip(costs.balances, prices.fairness_costs, strict=True):
            if balance.term == HOURS:
                paid_time_costs += by_amount[kind, : len(minutes)]
            elif balance.term == UNPOPULAR:
                unpopular_costs += by_amount[kind]
            else:
                day_set_costs += by_amount[kind, WORKED @ self.grid.weekend]
        return WorkerPrices(
            latest_end=self.grid.latest_end[worker],
            lengths=self.grid.lengths[self.grid.profile[worker]],
            cost_until=np.ascontiguousarray(costs.cost_until[worker]),
            cover_value_until=running_sum(cover_values),
            wages_until=costs.lowest_rate[worker] * costs.premium_minutes,
            time_costs=time_costs + self._daily_overtime[kind],
            paid_time_costs=paid_time_costs,
            unpopular_costs=unpopular_costs,
            day_set_costs=day_set_costs,
        )

    def _column(self, kind: int, shifts: Sequence[tuple[int, ...]], grade_by_slot: Array) -> WeekColumn:
        """Describe a week, given each shift's start, length and breaks, and which of its own grades each slot is in."""
        grid = self.grid
        costs = self.costs
        limits = costs.limits
        worker = self.examples[kind]

        shift_slots: list[int] = []
        break_slots: list[int] = []
        cost = 0.0
        for start, length, *breaks in shifts:
            shift_slots += range(start, start + length)
            cost += costs.cost_until[worker, start + length] - costs.cost_until[worker, start]
            cost += self._daily_overtime[kind][start, length]
            for index, offset in enumerate(filter(None, breaks)):
                rule = grid.lengths[grid.profile[worker], length]
                break_slots += range(start + offset, start + offset + int(rule["slots"][index]))
                unpaid_from = (start + offset) * grid.slot_minutes
                unpaid_until = unpaid_from + int(rule["unpaid"][index])
                unpaid_minutes = costs.premium_minutes[unpaid_until] - costs.premium_minutes[unpaid_from]
                cost -= costs.lowest_rate[worker] * unpaid_minutes
        slots = np.array(shift_slots + break_slots, int)
        signs = np.repeat([1, -1], [len(shift_slots), len(break_slots)])
        own_grades = grade_by_slot[slots]

        times = [(start, start + length) for start, length, *_ in shifts]
        minutes = sum(int(limits.paid[worker, end - start]) for start, end in times)
        cost += self._extra_pay[kind][own_grades, slots] @ signs + self._weekly_overtime(worker, np.array(minutes))
        days = tuple(int(grid.day_of[start]) for start, _ in times)
        load = {
            HOURS: minutes // limits.minute_unit,
            UNPOPULAR: sum(grid.unpopular(start, end) for start, end in times),
            WEEKEND: sum(bool(grid.weekend[day]) for day in days),
        }
        return WeekColumn(
            kind=kind,
            cost=float(cost),
            amounts=tuple(load[balance.term] for balance in costs.balances),
            days=days,
            shortfalls=(max(0, limits.min_minutes[worker] - minutes), max(0, limits.min_days[worker] - len(days))),
            design_groups=tuple(self._group_by_times[span] for span in times if span in self._group_by_times),
            presence=Presence(slots, self.grades[self._own_grades[kind][own_grades]], signs),
        )

    def _weekly_overtime(self, worker: int, minutes: Array) -> Array:
        """Weekly overtime leaves out daily overtime, which hours cannot tell. So it counts only where there is none."""
        costs = self.costs
        regular = np.inf if costs.daily_regular[worker] < np.inf else costs.weekly_regular[worker]
        overtime = np.maximum(0, minutes - regular - costs.next_week_minutes[worker])
        return np.asarray(costs.overtime_rate[worker] * overtime)

    def _daily_overtime_tables(self) -> list[Array]:
        """Return [kind][start, length]: what a shift's daily overtime adds. Equal rules and rates share a table."""
        grid = self.grid
        starts = np.arange(grid.slot_count)[:, None]
        ends = starts + np.arange(grid.max_length + 1)
        keys = [(grid.profile[worker], self.costs.lowest_rate[worker]) for worker in self.examples]
        worker_by_key = dict(zip(keys, self.examples.tolist(), strict=True))
        tables = {key: self.costs.daily_overtime(worker, starts, ends) for key, worker in worker_by_key.items()}
        return [tables[key] for key in keys]

    def _rates_by_grade(self, worker: int) -> dict[int, float]:
        """Return the pay for a minute in each of a worker's grades. With no role, their one grade is the empty set."""
        grid = self.grid
        roles = [grid.role_index[role] for role in grid.workers[worker].roles]
        if not roles:
            return {0: self.costs.lowest_rate[worker]}
        return {grid.pay_grade(worker, role): self.costs.role_rates[worker, role] for role in roles}

    def _traits(self, worker: int) -> Hashable:
        """Return all that this bound knows of a worker."""
        grid = self.grid
        costs = self.costs
        limits = costs.limits
        tables: list[Array] = [grid.skills, grid.rate, grid.profile, grid.latest_end]
        tables += [costs.lowest_rate, costs.cost_until, costs.weekly_regular]
        tables += [self.max_paid_units, limits.min_minutes, limits.min_days, limits.max_days]
        for balance in costs.balances:
            tables += [balance.shares, balance.before]
        return str(limits.barred_runs[worker]), *(table[worker].tobytes() for table in tables)
