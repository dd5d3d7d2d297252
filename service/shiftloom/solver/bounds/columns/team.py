"""The workers, with those who are alike taken together, and the whole weeks that they can work."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.cheap import most_minutes
from shiftloom.solver.bounds.columns.pricing import COUNTS, DAY_SETS, Calendar, Offer, cheapest_weeks
from shiftloom.solver.linear.allowance import Slack
from shiftloom.solver.linear.catalogue import designed_times
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement
from shiftloom_schemas.rules import MAX_BREAKS

_WORKED = np.arange(DAY_SETS)[:, None] >> np.arange(7) & 1
_BARRED = 1e30
"""The price of too few days. It is not infinite, as longer weeks are built on those days."""
_WEEKS_A_KIND = 2
"""How many of a kind's cheapest weeks are offered in one round."""


class Week(NamedTuple):
    """One worker's new shifts."""

    kind: int
    cost: float
    amounts: tuple[int, ...]
    """Towards each of `Prices.balances`."""
    days: tuple[int, ...]
    missed: tuple[float, float]
    """Minutes and days below their minimums."""
    jobs: tuple[int, ...]
    duty: Array
    """Rows of a slot, the mask of roles open to them there, and 1 for work or -1 for a break from it."""


class Duals(NamedTuple):
    """The prices that the master puts on what a week does."""

    cover: Array
    """cover[grade, slot] is the worth of one person who can fill the roles of `Team.grades[grade]`."""
    days: Array
    jobs: Array
    missed: Array
    amounts: list[Array]
    """amounts[balance][kind, amount] is a cost."""
    weeks: Array
    """What each kind's weeks cost in the master now."""


class Team:
    """Kinds of workers. Rest between shifts, weekly rest and incompatibility are relaxed."""

    def __init__(self, prices: Prices, slack: Slack) -> None:
        self.prices, self.slack, self.grid = prices, slack, prices.grid
        grid, allowance = prices.grid, prices.allowance
        self.most = (most_minutes(allowance) // allowance.unit).astype(int)
        kinds: dict[object, int] = {}
        self.kind = [kinds.setdefault(self._likeness(worker), len(kinds)) for worker in range(len(grid.workers))]
        _, self.workers, self.count = np.unique(self.kind, return_index=True, return_counts=True)
        """One worker of each kind, and how many there are."""
        rates = [self._rates(worker) for worker in self.workers.tolist()]
        self.grades = np.unique([*(grade for own in rates for grade in own), *np.unique(grid.existing_cover).tolist()])
        """Every set of roles that somebody fills at one rate."""
        self._own_grades = [np.searchsorted(self.grades, list(own)) for own in rates]
        weighted = np.diff(prices.weighted[:, :: grid.slot_minutes])
        self._surcharge = [
            np.outer(np.array(list(own.values())) - prices.rate[worker], weighted[grid.profile[worker]])
            for worker, own in zip(self.workers, rates, strict=True)
        ]
        starts = np.arange(grid.slot_count)[:, None]
        by_profile = {(grid.profile[worker], prices.rate[worker]): worker for worker in self.workers.tolist()}
        tables = {
            key: prices.daily_overtime(one, starts, starts + np.arange(grid.max_length + 1))
            for key, one in by_profile.items()
        }
        self._daily_overtime = [tables[grid.profile[worker], prices.rate[worker]] for worker in self.workers]
        self._day_sets = [self._allowed_days(worker) for worker in self.workers]
        self.jobs = designed_times(grid)
        self._job_of = {job[:2]: index for index, job in enumerate(self.jobs or ())}
        self._calendar = Calendar(grid.day_first, grid.early_before, grid.late_after, grid.slot_minutes, allowance.unit)

    def weeks_of(self, placements: Sequence[Placement]) -> list[Week]:
        """Return each worker's week in a roster, at each of their rates."""
        own: list[list[Placement]] = [[] for _ in self.kind]
        for shift in placements:
            own[shift.worker].append(shift)
        return [
            self._week(
                kind, [(s.start, s.end - s.start, *s.breaks) for s in shifts], np.full(self.grid.slot_count, grade)
            )
            for kind, shifts in zip(self.kind, own, strict=True)
            for grade in range(len(self._own_grades[kind]))
        ]

    def cheapest(self, duals: Duals, budget: Budget) -> tuple[float, list[Week]]:
        """Return the sum of every worker's cheapest week at these prices, and a few of the cheapest weeks."""
        grid = self.grid
        by_span = np.full((grid.slot_count, grid.max_length + 1), 0 if self.jobs is None else np.inf, float)
        for job, price in zip(self.jobs or (), duals.jobs, strict=True):
            if job.end - job.start <= grid.max_length:
                by_span[job.start, job.end - job.start] = -price
        total = 0.0
        found: list[Week] = []
        costs, weeks = np.zeros(COUNTS), np.zeros((COUNTS, 7, 2 + MAX_BREAKS), np.int64)
        for kind, count in enumerate(self.count):
            if budget.spent:
                return -np.inf, found
            worth = duals.cover[self._own_grades[kind]] - self._surcharge[kind]
            cheapest_weeks(self._calendar, self._offer(kind, duals, worth.max(axis=0), by_span), costs, weeks)
            total += count * costs.min()
            for best in costs.argsort()[:_WEEKS_A_KIND]:
                if costs[best] < _BARRED / 2:
                    found.append(self._week(kind, [s for s in weeks[best].tolist() if s[1]], worth.argmax(axis=0)))
        return float(total), found

    def _offer(self, kind: int, duals: Duals, worth: Array, by_span: Array) -> Offer:
        grid, prices, worker = self.grid, self.prices, self.workers[kind]
        minutes = np.arange(self.most[worker] + 1) * prices.allowance.unit
        missed = np.maximum(0, prices.allowance.min_minutes[worker] - minutes)
        by_hours = np.where(
            missed > self.slack.minutes, np.inf, self._overtime(worker, minutes) - duals.missed[0] * missed
        )
        missed = np.maximum(0, prices.allowance.min_days[worker] - _WORKED.sum(axis=1))
        by_days = np.where(self._day_sets[kind], -(_WORKED @ duals.days) - duals.missed[1] * missed, np.inf)
        by_days[missed > self.slack.days] += _BARRED
        by_unpopular = np.zeros(COUNTS)
        for balance, costs in zip(prices.balances, duals.amounts, strict=True):
            if balance.name == "hours":
                by_hours += costs[kind, : len(minutes)]
            elif balance.name == "unpopular":
                by_unpopular += costs[kind]
            else:
                by_days += costs[kind, _WORKED @ grid.weekend]
        return Offer(
            grid.latest_end[worker],
            grid.lengths[grid.profile[worker]],
            np.ascontiguousarray(prices.running[worker]),
            np.concatenate([[0], worth.cumsum()]),
            prices.rate[worker] * prices.weighted[grid.profile[worker]],
            by_span + self._daily_overtime[kind],
            by_hours,
            by_unpopular,
            by_days,
        )

    def _week(self, kind: int, shifts: Sequence[Sequence[int]], grade: Array) -> Week:
        """Describe shifts, each a start, a length and its breaks, worked at that grade in each slot."""
        grid, prices, worker = self.grid, self.prices, self.workers[kind]
        lengths, weighted = grid.lengths[grid.profile[worker]], prices.weighted[grid.profile[worker]]
        slots: list[int] = []
        away: list[int] = []
        cost, minutes, unpopular = 0.0, 0, 0
        for start, length, *breaks in shifts:
            slots += range(start, start + length)
            cost += prices.running[worker, start + length] - prices.running[worker, start]
            cost += self._daily_overtime[kind][start, length]
            minutes += int(prices.allowance.paid[worker, length])
            unpopular += grid.unpopular(start, start + length)
            for index, offset in enumerate(filter(None, breaks)):
                away += range(start + offset, start + offset + int(lengths[length]["slots"][index]))
                pause = (start + offset) * grid.slot_minutes
                cost -= prices.rate[worker] * (
                    weighted[pause + int(lengths[length]["unpaid"][index])] - weighted[pause]
                )
        slot, sign = np.array(slots + away, int), np.repeat([1, -1], [len(slots), len(away)])
        cost += self._surcharge[kind][grade[slot], slot] @ sign + self._overtime(worker, np.array(minutes))
        days = tuple(int(grid.day_of[shift[0]]) for shift in shifts)
        amounts = {"hours": minutes // prices.allowance.unit, "unpopular": unpopular}
        amounts["weekend"] = sum(bool(grid.weekend[day]) for day in days)
        return Week(
            kind,
            float(cost),
            tuple(amounts[balance.name] for balance in prices.balances),
            days,
            (
                max(0, prices.allowance.min_minutes[worker] - minutes),
                max(0, prices.allowance.min_days[worker] - len(days)),
            ),
            tuple(self._job_of[span] for s in shifts if (span := (s[0], s[0] + s[1])) in self._job_of),
            np.stack([slot, self.grades[self._own_grades[kind][grade[slot]]], sign]),
        )

    def _overtime(self, worker: int, minutes: Array) -> Array:
        """Weekly overtime leaves out daily overtime, which the hours do not tell, so it counts only without it."""
        left = np.inf if self.prices.regular_limit[worker] < np.inf else self.prices.regular_left[worker]
        return np.asarray(
            self.prices.overtime_rate[worker] * np.maximum(0, minutes - left - self.prices.overhang[worker])
        )

    def _rates(self, worker: int) -> dict[int, float]:
        grid = self.grid
        roles = [grid.role_index[role] for role in grid.workers[worker].roles]
        return {grid.pay_grade(worker, role): grid.rate[worker, role] / 60 for role in roles} or {
            0: self.prices.rate[worker]
        }

    def _allowed_days(self, worker: int) -> Array:
        allowance = self.prices.allowance
        allowed = (_WORKED.sum(axis=1) <= allowance.max_days[worker]) & (allowance.room >= _WORKED).all(axis=1)
        for run in allowance.runs[worker]:
            allowed &= ~_WORKED[:, run].all(axis=1)
        return np.asarray(allowed)

    def _likeness(self, worker: int) -> object:
        grid, prices, allowance = self.grid, self.prices, self.prices.allowance
        columns = (
            grid.skills,
            grid.rate,
            prices.rate,
            grid.profile,
            grid.latest_end,
            prices.running,
            prices.regular_left,
            self.most,
        )
        limits = (allowance.min_minutes, allowance.min_days, allowance.max_days)
        fairness = (part for balance in prices.balances for part in (balance.shares, balance.before))
        return str(allowance.runs[worker]), *(part[worker].tobytes() for part in (*columns, *limits, *fairness))
