"""A week as a mixed-integer program, with one binary variable for each shift in a catalogue.

A variable for a whole shift prices its length, premiums, breaks and unpopularity exactly, and no formulation by starts
and ends has a tighter relaxation. Each worker's days, hours and counts of shifts get variables of their own, since
solvers branch far better on those than on single shifts.
"""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.linear.catalogue import Catalogue, DesignGroup
from shiftloom.solver.linear.costs import HOURS, Balance, LinearCosts
from shiftloom.solver.linear.cover import HeadCount, add_cover
from shiftloom.solver.linear.engines import solve_relaxation
from shiftloom.solver.linear.limits import RemainingLimits, Slack
from shiftloom.solver.linear.program import ABSENT, Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

_MAX_OVERTIME_MINUTES = 14 * 24 * 60
"""More than any week can hold. `Program.dual_bound` needs every variable to have a finite bound."""
_AFTER_ANY_SLOT = 2**20
_INTEGER_TOLERANCE = 1e-6


class _SlackVariables(NamedTuple):
    """The variables of one field of `Slack`, and how much of it one unit of each is."""

    variables: Array
    sizes: Array | int = 1


class WeekProgram:
    """Has rows for every hard rule that it knows. Cover, designed shifts and minimums have slack variables.

    It has no objective until one is set, and its slack is free until `limit_slack` is called.
    """

    def __init__(
        self,
        limits: RemainingLimits,
        shifts: Catalogue,
        design: Sequence[DesignGroup] | None = None,
        slots: Array | None = None,
    ) -> None:
        """The shifts of a `design` are to be worked. Cover is required in `slots`, or by default in every slot."""
        self.grid = limits.grid
        self.limits = limits
        self.shifts = shifts
        self.program = Program()
        self.chosen = self.program.add_variables(shifts.size, upper=1, integer=True)
        """[shift]: the variable that says whether it is worked."""
        self.paid = limits.paid[shifts.worker, shifts.length]
        """[shift]: its paid minutes."""
        self._day_of_shift = self.grid.day_of[shifts.start]

        unit = limits.minute_unit
        self._paid_units = self._add_worker_totals(self.paid // unit, limits.max_minutes // unit)
        if slots is None:
            slots = np.arange(self.grid.slot_count)
        left_open = _SlackVariables(add_cover(self.program, self.grid, shifts, self.chosen, slots))
        unworked = self._add_design(design or ())
        missed_minutes = self._add_minimums(self._paid_units, unit, limits.min_minutes)
        missed_days = self._add_minimums(self._add_days(), 1, limits.min_days)
        self._slack = (left_open, unworked, missed_minutes, missed_days)
        self._add_rest()
        self._add_incompatible_workers()
        self._add_weekly_rest()

    # The objective.

    def minimise_cost(self, costs: LinearCosts) -> None:
        """Make wages, stated preferences and fairness the objective."""
        shifts = self.shifts
        self.program.offset = costs.fixed_cost
        self.program.cost[self.chosen] = costs.shift_costs(shifts)
        self._add_weekly_overtime(costs)
        for balance in costs.balances:
            if balance.term == HOURS:
                amounts = self._paid_units
            else:
                amounts = self._add_worker_totals(costs.amounts(balance, shifts.worker, shifts.start, shifts.end), 7)
            self._add_balance(balance, amounts)

    def limit_slack(self, maximums: Slack, prices: Slack) -> None:
        """Give each way of falling short a maximum, which may be infinite, and a price."""
        for (variables, sizes), maximum, price in zip(self._slack, maximums, prices, strict=True):
            self.program.cost[variables] = price * np.asarray(sizes)
            if maximum == 0:
                self.program.upper[variables] = 0
            elif maximum < np.inf:
                self.program.add_terms(self.program.add_rows(1, upper=maximum), variables, sizes)

    def slack_prices(self, shift_cost: float) -> Slack:
        """Return prices that put cover before minimums, and minimums before cost, given the dearest shift's cost."""
        unit = self.limits.minute_unit
        minimum_price = 2 * shift_cost
        # One slot of cover must outweigh all that a shift can do for minimums: each of its units, and a day.
        units_in_a_shift = self.grid.max_length * self.grid.slot_minutes // unit
        cover_price = minimum_price * (units_in_a_shift + 2)
        return Slack(
            open_slots=cover_price, unworked_slots=cover_price, minutes=minimum_price / unit, days=minimum_price
        )

    # Solutions, which have a value for each variable.

    def solution_for(self, roster: Array, budget: Budget) -> Array | None:
        """Return the solution that works just the flagged shifts, or None if none is found."""
        fixed = copy.copy(self.program)
        fixed.lower = fixed.lower.copy()
        fixed.upper = fixed.upper.copy()
        fixed.lower[self.chosen] = roster
        fixed.upper[self.chosen] = roster
        relaxation = solve_relaxation(fixed, budget)
        if relaxation is None:
            return None
        return np.where(fixed.integer, np.ceil(relaxation.values - _INTEGER_TOLERANCE), relaxation.values)

    def worked_in(self, values: Array) -> Array:
        """Return flags for the shifts that a solution works."""
        return np.asarray(values[self.chosen] > 0.5)

    def slack_in(self, values: Array) -> Slack:
        """Return how far a solution falls short."""
        return Slack(*(float((values[variables] * sizes).sum()) for variables, sizes in self._slack))

    # Rows.

    def _add_worker_totals(self, amounts: Array, maximum: Array | int) -> Array:
        """Return a variable for each worker, which is the sum of these amounts over their chosen shifts."""
        program = self.program
        worker_count = len(self.grid.workers)
        totals = program.add_variables(worker_count, upper=maximum, integer=True)
        rows = program.add_equations(worker_count)
        program.add_terms(rows[self.shifts.worker], self.chosen, amounts)
        program.add_terms(rows, totals, -1)
        return totals

    def _add_weekly_overtime(self, costs: LinearCosts) -> None:
        """For each worker who can earn it: regular minutes - overtime <= the weekly threshold."""
        program = self.program
        shifts = self.shifts
        earners = np.flatnonzero(np.isfinite(costs.weekly_regular))
        rows = np.full(len(self.grid.workers), ABSENT)
        rows[earners] = program.add_rows(len(earners), upper=costs.weekly_regular[earners])
        regular_minutes = costs.regular_minutes(shifts.worker, shifts.start, shifts.end)
        program.add_terms(rows[shifts.worker], self.chosen, regular_minutes)
        overtime = program.add_variables(len(earners), costs.overtime_rate[earners], upper=_MAX_OVERTIME_MINUTES)
        program.add_terms(rows[earners], overtime, -1)

    def _add_balance(self, balance: Balance, amounts: Array) -> None:
        """Charge for the workers' deviations from their fair shares, given a variable for each one's new amount.

        The deviations above the shares and those below them have equal sums, so those above are charged twice:

            excess >= amount before + new amount - share x (total before + new total)

        That row is multiplied by the head count. With equal shares, every number in it is then whole.
        """
        program = self.program
        head_count = len(amounts)
        shares = np.round(head_count * balance.shares, 12)
        excess_before = head_count * (balance.before - balance.shares * balance.before.sum())
        all_whole = bool((shares % 1 == 0).all() and np.allclose(excess_before, excess_before.round(), 0, 1e-9))
        if all_whole:
            excess_before = excess_before.round()

        total = program.add_variables(1, upper=program.upper[amounts].sum(), integer=True)
        total_row = program.add_equations(1)
        program.add_terms(total_row, amounts)
        program.add_terms(total_row, total, -1)

        max_excess = np.maximum(0, head_count * program.upper[amounts] + excess_before)
        excess = program.add_variables(head_count, 2 * balance.weight / head_count, upper=max_excess, integer=all_whole)
        rows = program.add_rows(head_count, lower=excess_before)
        program.add_terms(rows, excess)
        program.add_terms(rows, amounts, -head_count)
        program.add_terms(rows, total, shares)

    def _add_days(self) -> Array:
        """Add one shift a day, the daily cap and the limits on days. Return a variable for each worker's days."""
        program = self.program
        limits = self.limits
        worker_count = len(self.grid.workers)
        works = program.add_variables(7 * worker_count, upper=1, integer=True).reshape(worker_count, 7)
        rows = program.add_equations(7 * worker_count).reshape(worker_count, 7)
        program.add_terms(rows[self.shifts.worker, self._day_of_shift], self.chosen)
        program.add_terms(rows, works, -1)
        program.add_terms(program.add_rows(7, upper=limits.places_left), works)

        for worker in np.unique(self.shifts.worker).tolist():
            for run in limits.barred_runs[worker]:
                if len(run) <= limits.max_days[worker]:
                    program.add_terms(program.add_rows(1, upper=len(run) - 1), works[worker, run])

        days = program.add_variables(worker_count, upper=limits.max_days, integer=True)
        rows = program.add_equations(worker_count)
        program.add_terms(rows[:, None], works)
        program.add_terms(rows, days, -1)
        return days

    def _add_minimums(self, totals: Array, unit: int, minimums: Array) -> _SlackVariables:
        """For each worker who has a minimum: unit x total + missed >= minimum."""
        program = self.program
        workers = np.flatnonzero(minimums)
        missed = program.add_variables(len(workers), upper=minimums[workers], integer=bool((minimums % 1 == 0).all()))
        rows = program.add_rows(len(workers), lower=minimums[workers])
        program.add_terms(rows, totals[workers], unit)
        program.add_terms(rows, missed)
        return _SlackVariables(missed)

    def _add_design(self, design: Sequence[DesignGroup]) -> _SlackVariables:
        """For each group of designed shifts: those worked + those unworked = its copies."""
        if not design:
            return _SlackVariables(np.zeros(0, int))
        program = self.program
        copies = [group.copies for group in design]
        rows = program.add_equations(len(design), copies)
        unworked = program.add_variables(len(design), upper=copies, integer=True)
        program.add_terms(rows[self.shifts.group], self.chosen)
        program.add_terms(rows, unworked)
        return _SlackVariables(unworked, np.array([group.length for group in design]))

    def _add_rest(self) -> None:
        """A worker's shifts must not overlap when each is lengthened by the rest after it."""
        worker = self.shifts.worker
        start = self.shifts.start
        day = self._day_of_shift
        rested = self.shifts.end + self.limits.rest_slots[worker]

        # Most shifts are too far from all the worker's candidates on other days to clash, and are left out.
        shape = (len(self.grid.workers), 7 + 1)
        first_start_on = np.full(shape, _AFTER_ANY_SLOT)
        np.minimum.at(first_start_on, (worker, day), start)
        first_start_from = np.minimum.accumulate(first_start_on[:, ::-1], axis=1)[:, ::-1]
        rested_from_day_before = np.zeros(shape, int)
        np.maximum.at(rested_from_day_before, (worker, day + 1), rested)
        last_rested_before = np.maximum.accumulate(rested_from_day_before, axis=1)
        near = (rested > first_start_from[worker, day + 1]) | (start < last_rested_before[worker, day])

        HeadCount(self.program, worker[near], start[near], rested[near], self.chosen[near], maximum=1)

    def _add_incompatible_workers(self) -> None:
        """In each slot, at most one of an incompatible pair is on shift."""
        pairs = [
            (worker, other)
            for worker, others in enumerate(self.grid.incompatible)
            for other in sorted(others)
            if worker < other
        ]
        if not pairs:
            return
        involved = np.isin(self.shifts.worker, pairs)
        shifts = self.shifts.only(involved)
        on_shift = HeadCount(self.program, shifts.worker, shifts.start, shifts.end, self.chosen[involved], maximum=1)
        # Each column has the two workers' variables for one pair and slot. Many slots have the same two.
        columns = on_shift.at(np.transpose(pairs)[:, :, None], np.arange(self.grid.slot_count)).reshape(2, -1)
        columns = np.unique(columns[:, (columns != ABSENT).all(axis=0)], axis=1)
        self.program.add_terms(self.program.add_rows(columns.shape[1], upper=1), columns)

    def _add_weekly_rest(self) -> None:
        """Each worker takes one weekly rest, which overlaps none of their shifts."""
        shifts = self.shifts
        slot_minutes = self.grid.slot_minutes
        for worker in np.unique(shifts.worker).tolist():
            due = self.limits.weekly_rest_minutes[worker]
            if not due:
                continue
            own = np.flatnonzero(shifts.worker == worker)
            every_candidate = set(zip(shifts.start[own].tolist(), shifts.end[own].tolist(), strict=True))
            if self.limits.has_weekly_rest(worker, every_candidate):
                continue

            rest_starts = self._weekly_rest_starts(worker, shifts.end[own] * slot_minutes)
            rests = self.program.add_variables(len(rest_starts), upper=1, integer=True)
            self.program.add_terms(self.program.add_equations(1, 1), rests)
            rest_end_slots = (rest_starts + due + slot_minutes - 1) // slot_minutes
            HeadCount(
                self.program,
                groups=np.zeros(len(own) + len(rests), int),
                starts=np.concatenate([shifts.start[own], rest_starts // slot_minutes]),
                ends=np.concatenate([shifts.end[own], rest_end_slots]),
                chosen=np.concatenate([self.chosen[own], rests]),
                maximum=1,
            )

    def _weekly_rest_starts(self, worker: int, shift_ends: Array) -> Array:
        """Return the minutes at which a weekly rest could start. The week's start and the shifts' ends are enough."""
        due = self.limits.weekly_rest_minutes[worker]
        busy_starts, busy_ends = np.array(self.limits.busy_spans[worker], int).reshape(-1, 2).T
        starts = np.unique(np.concatenate([[0], shift_ends, busy_ends[busy_ends > 0]]))
        clashes = (starts[:, None] < busy_ends) & (starts[:, None] + due > busy_starts)
        return np.asarray(starts[(starts + due <= self.limits.week_minutes) & ~clashes.any(axis=1)])
