"""A quick bound from weekly totals alone: who works how many minutes in which role.

A small linear program keeps pay by role, weekly limits, weekly overtime, the fairness of hours, and the hours that the
lengths of shifts force beyond demand. It forgets when people work. Three costs that it leaves out are bounded on their
own and added: premiums, the unfairness of recent weeks that this one cannot undo, and over-cover.
"""

from bisect import bisect_left

import numpy as np

from shiftloom.solver.linear.catalogue import designed_times
from shiftloom.solver.linear.costs import HOURS, Balance, LinearCosts
from shiftloom.solver.linear.engines import solve_relaxation
from shiftloom.solver.linear.flow import min_cover_minutes
from shiftloom.solver.linear.limits import RemainingLimits, Slack
from shiftloom.solver.linear.over_cover import min_over_cover_cost
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid


def totals_bound(costs: LinearCosts, slack: Slack) -> float:
    """Return a cost below which no roster with at most that slack can go."""
    need = _need_for_new_shifts(costs.grid)
    program = _TotalsProgram(costs, slack, need).program
    relaxation = solve_relaxation(program, Budget())
    # None of the program's costs is negative, so 0 is a bound in any case.
    from_totals = max(0, program.dual_bound(relaxation.duals)) if relaxation else 0
    unfairness = sum(_min_unfairness(costs, balance) for balance in costs.balances if balance.term != HOURS)
    over_cover = min_over_cover_cost(costs.limits, slack)
    return costs.fixed_cost + from_totals + _min_premiums(costs, slack, need) + unfairness + over_cover


def min_total_minutes(limits: RemainingLimits, slack: Slack) -> float:
    """Return a lower bound on the paid minutes of all new shifts, in any roster with at most that slack."""
    grid = limits.grid
    for_cover = min_cover_minutes(grid, slack.open_slots)
    for_minimums = limits.min_minutes.sum() - slack.minutes

    min_paid = grid.lengths["paid"].min(axis=0).tolist()
    design = [group for group in designed_times(grid) or () if group.length <= grid.max_length]
    whole_design = sum(group.copies * min_paid[group.length] for group in design)
    for_design = whole_design - slack.unworked_slots * grid.slot_minutes
    return float(max(for_cover, for_design, for_minimums))


def max_worker_minutes(limits: RemainingLimits) -> Array:
    """Return [worker]: an upper bound on the paid minutes of their new shifts, from their limits and availability."""
    grid = limits.grid
    longest_by_start = np.clip(grid.latest_end - np.arange(grid.slot_count), 0, grid.max_length)
    longest_by_day = np.maximum.reduceat(longest_by_start[:, : grid.day_first[-1]], grid.day_first[:-1], axis=1)
    day_is_open = (limits.places_left > 0) | limits.fixed_days
    longest_by_day = np.where(day_is_open, longest_by_day, 0)

    most_paid_up_to_length = np.maximum.accumulate(np.where(limits.legal, limits.paid, 0), axis=1)
    paid_by_day = np.take_along_axis(most_paid_up_to_length, longest_by_day, axis=1)
    from_best_day = np.sort(paid_by_day, axis=1)[:, ::-1]
    is_worked = np.arange(grid.day_count) < _max_days_with_new_shifts(limits)[:, None]
    on_best_days = from_best_day.sum(axis=1, where=is_worked) * limits.shifts_per_day
    return np.asarray(np.minimum(on_best_days, limits.max_minutes))


class _TotalsProgram:
    """The linear program. Workers who are alike in all that it knows form one *kind*, and their amounts are summed."""

    def __init__(self, costs: LinearCosts, slack: Slack, need: Array) -> None:
        self._costs = costs
        self._slack = slack
        grid = costs.grid
        limits = costs.limits
        self._holds = unpack_bits(grid.skills, len(grid.roles))

        # Weekly overtime leaves out daily overtime, which totals cannot tell. So it counts only where there is none.
        has_daily_overtime = np.isfinite(costs.daily_regular)
        regular_minutes = np.where(has_daily_overtime, np.inf, costs.weekly_regular + costs.next_week_minutes)
        shares = costs.fairness.shares[:, HOURS]
        amounts = np.array(
            [max_worker_minutes(limits), limits.min_minutes, regular_minutes, limits.fixed_minutes, shares]
        )
        traits = np.column_stack([*amounts, costs.lowest_rate, costs.overtime_rate, self._holds, grid.rate])
        _, self._examples, sizes = np.unique(traits, axis=0, return_index=True, return_counts=True)
        """[kind]: one of its workers."""
        self._max_minutes, min_minutes, regular_minutes, self._fixed_minutes, shares = (
            amounts[:, self._examples] * sizes
        )

        self.program = Program()
        self._kind_count = len(sizes)
        rates = costs.lowest_rate[self._examples]
        self._minutes = self.program.add_variables(self._kind_count, rates, upper=self._max_minutes)
        total = self._add_total()
        self._add_minimums(min_minutes)
        self._add_overtime(regular_minutes)
        for balance in costs.balances:
            if balance.term == HOURS:
                self._add_fairness(balance, shares, total)
        self._add_roles(need)

    def _add_total(self) -> Array:
        program = self.program
        lower = min_total_minutes(self._costs.limits, self._slack)
        total = program.add_variables(1, lower=lower, upper=self._max_minutes.sum())
        row = program.add_equations(1)
        program.add_terms(row, self._minutes)
        program.add_terms(row, total, -1)
        return total

    def _add_minimums(self, min_minutes: Array) -> None:
        program = self.program
        missed = program.add_variables(self._kind_count, upper=min_minutes)
        rows = program.add_rows(self._kind_count, lower=min_minutes)
        program.add_terms(rows, self._minutes)
        program.add_terms(rows, missed)
        program.add_terms(program.add_rows(1, upper=self._slack.minutes), missed)

    def _add_overtime(self, regular_minutes: Array) -> None:
        program = self.program
        rates = self._costs.overtime_rate[self._examples]
        overtime = program.add_variables(self._kind_count, rates, upper=self._max_minutes + self._fixed_minutes)
        rows = program.add_rows(self._kind_count, upper=regular_minutes)
        program.add_terms(rows, self._minutes)
        program.add_terms(rows, overtime, -1)

    def _add_fairness(self, balance: Balance, shares: Array, total: Array) -> None:
        """The minutes above the fair shares and those below them have equal sums, so those above are charged twice."""
        program = self.program
        fixed = self._fixed_minutes
        price = 2 * balance.weight / self._costs.limits.minute_unit
        excess = program.add_variables(self._kind_count, price, upper=self._max_minutes + fixed)
        rows = program.add_rows(self._kind_count, lower=fixed - shares * fixed.sum())
        program.add_terms(rows, excess)
        program.add_terms(rows, self._minutes, -1)
        program.add_terms(rows, total, shares)

    def _add_roles(self, need: Array) -> None:
        """A kind's minutes cover demand in its roles. There they cost what the role pays above the lowest rate."""
        program = self.program
        grid = self._costs.grid
        kind, role = np.nonzero(self._holds[self._examples])
        worker = self._examples[kind]
        extra_rates = self._costs.role_rates[worker, role] - self._costs.lowest_rate[worker]
        in_role = program.add_variables(len(kind), extra_rates, upper=self._max_minutes[kind])
        kind_rows = program.add_rows(self._kind_count, lower=0)
        program.add_terms(kind_rows, self._minutes)
        program.add_terms(kind_rows[kind], in_role, -1)

        minutes_needed = grid.slot_minutes * need.sum(axis=0)
        role_rows = program.add_rows(len(grid.roles), lower=minutes_needed)
        left_open = program.add_variables(len(grid.roles), upper=minutes_needed)
        program.add_terms(role_rows[role], in_role)
        program.add_terms(role_rows, left_open)
        program.add_terms(program.add_rows(1, upper=grid.slot_minutes * self._slack.open_slots), left_open)


def _max_days_with_new_shifts(limits: RemainingLimits) -> Array:
    """Return [worker]: on how many days they can have new shifts. A second shift may join a fixed one."""
    shared_days = np.where(limits.shifts_per_day > 1, limits.fixed_days.sum(axis=1), 0)
    return np.asarray(limits.max_days + shared_days)


def _need_for_new_shifts(grid: Grid) -> Array:
    """Return [slot, role]: the positions that are left even if those on fixed shifts filled all their roles at once."""
    need = grid.need.copy()
    slot, worker = np.nonzero(grid.existing_cover)
    np.subtract.at(need, slot, unpack_bits(grid.existing_cover[slot, worker], len(grid.roles)))
    return np.asarray(np.maximum(0, need))


def _min_premiums(costs: LinearCosts, slack: Slack, need: Array) -> float:
    """Return the premiums on the positions that must be filled, each at its role's lowest rate."""
    grid = costs.grid
    extra_minutes = np.diff(costs.premium_minutes_by_slot) - grid.slot_minutes
    holds = unpack_bits(grid.skills, len(grid.roles))
    lowest_rates = np.where(holds, grid.rate, grid.rate.max(initial=0)).min(axis=0) / 60
    premiums = extra_minutes[:, None] * lowest_rates
    saved_by_open_slots = slack.open_slots * premiums.max(initial=0)
    return float(max(0, (premiums * need).sum() - saved_by_open_slots))


def _min_unfairness(costs: LinearCosts, balance: Balance) -> float:
    """Return the cost of uneven unpopular or weekend shifts, if any number of them could be shared out in fractions."""
    grid = costs.grid
    # A worker can get such a shift on a day if their longest shift from some start is one.
    workers = np.arange(len(grid.workers))[:, None]
    starts = np.arange(grid.day_first[-1])
    ends = np.minimum(grid.latest_end[:, starts], starts + grid.max_length)
    counts = np.where(ends > starts, costs.amounts(balance, workers, starts, ends), 0)
    possible_days = np.maximum.reduceat(counts, grid.day_first[:-1], axis=1).sum(axis=1)
    max_counts = np.minimum(possible_days, _max_days_with_new_shifts(costs.limits)) * costs.limits.shifts_per_day

    def deviation(total: int) -> float:
        """Each worker gets as near their share as they can. What that leaves of the total adds as much again."""
        fair = balance.shares * (balance.before.sum() + total) - balance.before
        nearest = fair.clip(0, max_counts)
        return float(abs(fair - nearest).sum() + abs(total - nearest.sum()))

    # The deviation is convex in the total, so it is lowest where it stops falling.
    best_total = bisect_left(range(max_counts.sum()), True, key=lambda total: deviation(total + 1) >= deviation(total))
    return balance.weight * deviation(best_total)
