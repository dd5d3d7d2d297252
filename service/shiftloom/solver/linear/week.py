"""A week as a mixed-integer program, with one binary for each shift in a catalogue.

A column for a whole shift prices its length, premiums, breaks and unpopularity exactly, and no
start-and-end formulation has a tighter relaxation. Each worker's days, hours and counts get variables
of their own, as solvers branch far better on those than on single shifts.
"""

import copy
from collections.abc import Sequence

import numpy as np

from shiftloom.solver.linear.allowance import Allowance, Slack
from shiftloom.solver.linear.catalogue import Catalogue, Job
from shiftloom.solver.linear.cover import HeadCount, add_cover
from shiftloom.solver.linear.engines import relax
from shiftloom.solver.linear.prices import Balance, Prices
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget


class WeekModel:
    """Every hard rule as a row. Cover, designed shifts and minimums give way through slack variables.

    It has no objective until one is added. Cover is required in `slots`, or everywhere.
    """

    def __init__(
        self, allowance: Allowance, shifts: Catalogue, jobs: Sequence[Job] | None = None, slots: Array | None = None
    ) -> None:
        self.allowance, self.shifts = allowance, shifts
        self.grid = grid = allowance.grid
        self.program = program = Program()
        self.chosen = program.variables(shifts.size, upper=1, whole=True)
        self.paid = allowance.paid[shifts.worker, shifts.end - shifts.start]
        self._days = grid.day_of[shifts.start]
        self._hours = self._totals(self.paid // allowance.unit, allowance.max_minutes // allowance.unit)
        slots = np.arange(grid.slot_count) if slots is None else slots
        left_open = add_cover(program, grid, shifts, self.chosen, slots)
        self._slack = [
            (left_open, 1),
            self._add_jobs(jobs or ()),
            (self._add_minimums(self._hours, allowance.unit, allowance.min_minutes), 1),
            (self._add_minimums(self._add_days(), 1, allowance.min_days), 1),
        ]
        self._add_rest()
        self._add_rivals()
        self._add_weekly_rest()

    def give_way(self, most: Slack, prices: Slack) -> None:
        """Limit and price each way of falling short."""
        for (variables, sizes), limit, price in zip(self._slack, most, prices, strict=True):
            self.program.cost[variables] = price * np.asarray(sizes)
            if limit == 0:
                self.program.upper[variables] = 0
            elif limit < np.inf:
                self.program.put(self.program.rows(1, most=limit), variables, sizes)

    def slack_prices(self, shift_cost: float) -> Slack:
        """Return prices that put cover before minimums, and those before the cost of a few shifts like this."""
        minimum = 2 * shift_cost
        cover = minimum * (self.grid.max_length * self.grid.slot_minutes // self.allowance.unit + 2)
        return Slack(cover, cover, minimum / self.allowance.unit, minimum)

    def slack(self, values: Array) -> Slack:
        """Return how far a solution falls short."""
        return Slack(*(float((values[variables] * sizes).sum()) for variables, sizes in self._slack))

    def hint(self, start: Array, budget: Budget) -> Array | None:
        """Return a value for every variable, given a mask that picks the shifts of a legal roster."""
        fixed = copy.copy(self.program)
        fixed.lower, fixed.upper = fixed.lower.copy(), fixed.upper.copy()
        fixed.lower[self.chosen] = fixed.upper[self.chosen] = start
        known = relax(fixed, budget)
        return np.where(fixed.whole, np.ceil(known.values - 1e-6), known.values) if known else None

    def picked(self, values: Array) -> Catalogue:
        """Return the shifts of a solution."""
        return self.shifts.only(values[self.chosen] > 0.5)

    def minimise_cost(self, prices: Prices) -> None:
        """Make wages, preferences and fairness the objective."""
        program, shifts = self.program, self.shifts
        program.cost[self.chosen], program.offset = prices.shifts(*shifts[:4]), prices.constant
        over = np.flatnonzero(np.isfinite(prices.regular_left))
        rows = np.full(len(self.grid.workers), -1)
        rows[over] = program.rows(len(over), most=prices.regular_left[over])
        program.put(rows[shifts.worker], self.chosen, prices.regular_minutes(*shifts[:3]))
        overtime = program.variables(len(over), prices.overtime_rate[over], upper=14 * 24 * 60)
        program.put(rows[over], overtime, -1)
        for balance in prices.balances:
            own = self._hours if balance.name == "hours" else self._totals(prices.amounts(balance, *shifts[:3]), 7)
            self._add_balance(balance, own)

    def _totals(self, amounts: Array, most: Array | int) -> Array:
        """Return a variable for each worker's sum of these amounts."""
        count = len(self.grid.workers)
        totals, rows = self.program.variables(count, upper=most, whole=True), self.program.rows(count, 0, 0)
        self.program.put(rows[self.shifts.worker], self.chosen, amounts)
        self.program.put(rows, totals, -1)
        return totals

    def _add_balance(self, balance: Balance, own: Array) -> None:
        """Deviations above and below the shares are equal in sum, so twice those above is the whole."""
        program, count, before = self.program, len(own), balance.before
        # Scaled by the head count, equal shares make every number here whole.
        shares, ahead = np.round(count * balance.shares, 12), count * (before - balance.shares * before.sum())
        whole = bool((shares % 1 == 0).all() and np.allclose(ahead, ahead.round(), rtol=0, atol=1e-9))
        ahead = ahead.round() if whole else ahead
        total, sums = program.variables(1, upper=program.upper[own].sum(), whole=True), program.rows(1, 0, 0)
        program.put(sums, own)
        program.put(sums, total, -1)
        most = np.maximum(0, count * program.upper[own] + ahead)
        above, rows = (
            program.variables(count, 2 * balance.weight / count, 0, most, whole=whole),
            program.rows(count, ahead),
        )
        program.put(rows, above)
        program.put(rows, own, -count)
        program.put(rows, total, shares)

    def _add_days(self) -> Array:
        program, allowance, count = self.program, self.allowance, len(self.grid.workers)
        works = program.variables(7 * count, upper=1, whole=True).reshape(count, 7)
        rows = program.rows(7 * count, 0, 0).reshape(count, 7)
        program.put(rows[self.shifts.worker, self._days], self.chosen)
        program.put(rows, works, -1)
        program.put(program.rows(7, most=allowance.room), works)
        for worker in np.unique(self.shifts.worker).tolist():
            for run in allowance.runs[worker]:
                if len(run) <= allowance.max_days[worker]:
                    program.put(program.rows(1, most=len(run) - 1), works[worker, run])
        days, rows = program.variables(count, upper=allowance.max_days, whole=True), program.rows(count, 0, 0)
        program.put(rows[:, None], works)
        program.put(rows, days, -1)
        return days

    def _add_minimums(self, totals: Array, unit: int, least: Array) -> Array:
        bound = np.flatnonzero(least)
        missed = self.program.variables(len(bound), upper=least[bound], whole=bool((least % 1 == 0).all()))
        rows = self.program.rows(len(bound), least[bound])
        self.program.put(rows, totals[bound], unit)
        self.program.put(rows, missed)
        return missed

    def _add_jobs(self, jobs: Sequence[Job]) -> tuple[Array, Array | int]:
        if not jobs:
            return np.zeros(0, int), 1
        copies = [job.copies for job in jobs]
        rows = self.program.rows(len(jobs), copies, copies)
        unworked = self.program.variables(len(jobs), upper=copies, whole=True)
        self.program.put(rows[self.shifts.job], self.chosen)
        self.program.put(rows, unworked)
        return unworked, np.array([job.end - job.start for job in jobs])

    def _add_rest(self) -> None:
        """Shifts that are stretched by the rest after them may not overlap. Most cannot, and are left out."""
        worker, start, days = self.shifts.worker, self.shifts.start, self._days
        rested = self.shifts.end + self.allowance.rest[worker]
        first, last = np.full((len(self.grid.workers), 8), 2**20), np.zeros((len(self.grid.workers), 8), int)
        np.minimum.at(first, (worker, days), start)
        np.maximum.at(last, (worker, days + 1), rested)
        first, last = np.minimum.accumulate(first[:, ::-1], axis=1)[:, ::-1], np.maximum.accumulate(last, axis=1)
        near = (rested > first[worker, days + 1]) | (start < last[worker, days])
        HeadCount(self.program, worker[near], start[near], rested[near], self.chosen[near], most=1)

    def _add_rivals(self) -> None:
        pairs = np.array(
            [
                (one, other)
                for one, rivals in enumerate(self.grid.incompatible)
                for other in sorted(rivals)
                if one < other
            ]
        )
        if not len(pairs):
            return
        own = np.isin(self.shifts.worker, pairs)
        working = HeadCount(self.program, *self.shifts.only(own)[:3], self.chosen[own], most=1)
        both = working.at(pairs.T[:, :, None], np.arange(self.grid.slot_count)).reshape(2, -1)
        both = np.unique(both[:, (both >= 0).all(axis=0)], axis=1)
        self.program.put(self.program.rows(both.shape[1], most=1), both)

    def _add_weekly_rest(self) -> None:
        """Each worker takes one rest, which overlaps none of their shifts. It can start as some shift ends."""
        grid, shifts = self.grid, self.shifts
        for worker in np.unique(shifts.worker).tolist():
            due = self.allowance.weekly_rest[worker]
            own = np.flatnonzero(shifts.worker == worker)
            spans = set(zip(shifts.start[own].tolist(), shifts.end[own].tolist(), strict=True)) if due else ()
            if self.allowance.has_weekly_rest(worker, spans):
                continue
            opens, closes = np.array(self.allowance.busy[worker], int).reshape(-1, 2).T
            begins = np.unique(np.concatenate([[0], shifts.end[own] * grid.slot_minutes, closes[closes > 0]]))
            clashes = (begins[:, None] < closes) & (begins[:, None] + due > opens)
            begins = begins[(begins + due <= self.allowance.week_minutes) & ~clashes.any(axis=1)]
            rests = self.program.variables(len(begins), upper=1, whole=True)
            self.program.put(self.program.rows(1, 1, 1), rests)
            HeadCount(
                self.program,
                np.zeros(len(own) + len(rests), int),
                np.concatenate([shifts.start[own], begins // grid.slot_minutes]),
                np.concatenate([shifts.end[own], -(-(begins + due) // grid.slot_minutes)]),
                np.concatenate([self.chosen[own], rests]),
                most=1,
            )
