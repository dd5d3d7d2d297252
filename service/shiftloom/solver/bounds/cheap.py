"""A quick bound from weekly totals alone: who works how many hours in which role.

It keeps pay by role, weekly limits, weekly overtime, the fairness of hours, and the hours that shift
lengths force beyond demand, and adds the unfairness of recent weeks that this one cannot undo. It
forgets when people work.
"""

from bisect import bisect_left

import numpy as np

from shiftloom.solver.linear.allowance import Allowance, Slack
from shiftloom.solver.linear.catalogue import designed_times
from shiftloom.solver.linear.engines import relax
from shiftloom.solver.linear.flow import least_minutes
from shiftloom.solver.linear.over_cover import least_over_cover
from shiftloom.solver.linear.prices import Balance, Prices
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget


def totals_bound(prices: Prices, slack: Slack) -> float:
    """Return a cost below which no roster with at most that slack can go."""
    grid, allowance, program = prices.grid, prices.allowance, Program()
    hours = next((balance for balance in prices.balances if balance.name == "hours"), None)
    weekly = np.where(np.isfinite(prices.regular_limit), np.inf, prices.regular_left + prices.overhang)
    shares = [own.hours_share for own in grid.terms.workers]
    facts = (most_minutes(allowance), allowance.min_minutes, weekly, allowance.fixed_by_day.sum(axis=1), shares)
    holds = grid.skills[:, None] >> np.arange(len(grid.roles)) & 1
    table = np.column_stack([*facts, prices.rate, prices.overtime_rate, holds, grid.rate])
    _, alike, count = np.unique(table, axis=0, return_index=True, return_counts=True)
    most, least, regular, fixed, share = table[alike, :5].T * count
    kinds = len(alike)

    minutes = program.variables(kinds, prices.rate[alike], upper=most)
    total, row = program.variables(1, lower=least_total(allowance, slack), upper=most.sum()), program.rows(1, 0, 0)
    program.put(row, minutes)
    program.put(row, total, -1)
    missed, rows = program.variables(kinds, upper=least), program.rows(kinds, least)
    program.put(rows, np.stack([minutes, missed]))
    program.put(program.rows(1, most=slack.minutes), missed)
    overtime = program.variables(kinds, prices.overtime_rate[alike], upper=most + fixed)
    program.put(program.rows(kinds, most=regular), np.stack([minutes, overtime]), [[1], [-1]])
    if hours:
        above = program.variables(kinds, 2 * hours.weight / allowance.unit, upper=most + fixed)
        rows = program.rows(kinds, fixed - share * fixed.sum())
        program.put(rows, np.stack([above, minutes]), [[1], [-1]])
        program.put(rows, total, share)

    need = _need(prices)
    kind, role = np.nonzero(holds[alike])
    duty = program.variables(len(kind), grid.rate[alike[kind], role] / 60 - prices.rate[alike[kind]], upper=most[kind])
    rows = program.rows(kinds, 0)
    program.put(rows, minutes)
    program.put(rows[kind], duty, -1)
    by_role = grid.slot_minutes * need.sum(axis=0)
    rows, left_open = program.rows(len(by_role), by_role), program.variables(len(by_role), upper=by_role)
    program.put(rows[role], duty)
    program.put(rows, left_open)
    program.put(program.rows(1, most=grid.slot_minutes * slack.open_slots), left_open)

    relaxation = relax(program, Budget())
    proven = program.dual_bound(relaxation.duals) if relaxation else 0
    inherited = sum(_least_unfairness(prices, balance) for balance in prices.balances if balance is not hours)
    return (
        prices.constant
        + max(0, proven)
        + _premiums(prices, need, holds, slack)
        + inherited
        + least_over_cover(allowance, slack)
    )


def least_total(allowance: Allowance, slack: Slack) -> float:
    """Return paid minutes that the new shifts of any roster with at most that slack reach."""
    grid = allowance.grid
    shortest = grid.lengths["paid"].min(axis=0).tolist()
    jobs = [job for job in designed_times(grid) or () if job.end - job.start <= grid.max_length]
    designed = (
        sum(job.copies * shortest[job.end - job.start] for job in jobs) - slack.unworked_slots * grid.slot_minutes
    )
    return float(max(least_minutes(grid, slack.open_slots), designed, allowance.min_minutes.sum() - slack.minutes))


def most_minutes(allowance: Allowance) -> Array:
    """Return the paid minutes of new shifts that each worker's limits and availability allow."""
    grid = allowance.grid
    longest = np.clip(grid.latest_end - np.arange(grid.slot_count), 0, grid.max_length)[:, : grid.day_first[-1]]
    by_day = np.maximum.reduceat(longest, grid.day_first[:-1], axis=1)
    by_day *= (allowance.room > 0) | allowance.fixed_days
    paid = np.take_along_axis(np.maximum.accumulate(allowance.paid * allowance.legal, axis=1), by_day, axis=1)
    best_days = -np.sort(-paid, axis=1) * (np.arange(grid.day_count) < _most_days(allowance)[:, None])
    return np.asarray(np.minimum(best_days.sum(axis=1) * allowance.shifts_a_day, allowance.max_minutes))


def _most_days(allowance: Allowance) -> Array:
    """Return on how many days each worker can have new shifts. A second shift may join a fixed one."""
    return np.asarray(allowance.max_days + (allowance.shifts_a_day > 1) * allowance.fixed_days.sum(axis=1))


def _need(prices: Prices) -> Array:
    """Return the positions by slot and role that nobody on a fixed shift could fill."""
    grid = prices.grid
    need, (slot, worker) = grid.need.copy(), np.nonzero(grid.existing_cover)
    np.subtract.at(need, slot, grid.existing_cover[slot, worker, None] >> np.arange(len(grid.roles)) & 1)
    return np.asarray(np.maximum(0, need))


def _premiums(prices: Prices, need: Array, holds: Array, slack: Slack) -> float:
    """Return the premiums on the positions that must be filled, each at its role's lowest rate."""
    grid = prices.grid
    extra = np.diff(prices.weighted[:, :: grid.slot_minutes]).min(axis=0) - grid.slot_minutes
    lowest = np.where(holds, grid.rate, grid.rate.max(initial=0)).min(axis=0) / 60
    each = extra[:, None] * lowest
    return float(max(0, (each * need).sum() - slack.open_slots * each.max(initial=0)))


def _least_unfairness(prices: Prices, balance: Balance) -> float:
    """Return the cost of uneven unpopular or weekend shifts if any number of them could be shared out in fractions."""
    grid = prices.grid
    starts = np.arange(grid.day_first[-1])
    ends = np.minimum(grid.latest_end[:, starts], starts + grid.max_length)
    counts = (ends > starts) * prices.amounts(balance, np.arange(len(ends))[:, None], starts, ends)
    by_day = np.maximum.reduceat(counts, grid.day_first[:-1], axis=1)
    most = np.minimum(by_day.sum(axis=1), _most_days(prices.allowance)) * prices.allowance.shifts_a_day

    def distance(total: int) -> float:
        due = balance.shares * (balance.before.sum() + total) - balance.before
        nearest = due.clip(0, most)
        return float(abs(due - nearest).sum() + abs(total - nearest.sum()))

    # The distance is convex in the total, so it is least where it stops falling.
    best = bisect_left(range(most.sum()), True, key=lambda total: distance(total + 1) >= distance(total))
    return balance.weight * distance(best)
