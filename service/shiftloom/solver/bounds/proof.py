"""The two bounds that a solve asks for: the cheap one, and the best that can be proven in a given time."""

import threading
from collections.abc import Sequence

import numpy as np

from shiftloom.solver.bounds.cheap import totals_bound
from shiftloom.solver.bounds.parameters import ProofParameters
from shiftloom.solver.bounds.slack import slack_of
from shiftloom.solver.linear.catalogue import designed_times, every_shift
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.linear.engines import Solution, solve_by_scip
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.linear.week_program import WeekProgram
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement
from shiftloom_schemas import Result


def cheap_bound(grid: Grid, result: Result) -> float | None:
    """Return a bound that takes milliseconds, or None if there are no workers."""
    if not grid.workers:
        return None
    return totals_bound(LinearCosts(grid), slack_of(grid, result))


def prove(
    grid: Grid,
    result: Result,
    placements: Sequence[Placement],
    seconds: float,
    cancel: threading.Event,
    parameters: ProofParameters = ProofParameters(),
) -> float | None:
    """Return the best bound that can be proven in that time. It stops sooner if there is nothing more to gain.

    `placements` are the new shifts of the result's roster, from which column generation starts.
    """
    if not grid.workers:
        return None
    budget = Budget(seconds, cancel=cancel)
    costs = LinearCosts(grid)
    slack = slack_of(grid, result)
    high_enough = result.objective - parameters.closed_gap

    bound = totals_bound(costs, slack)
    # All the other bounds model one week with one shift a day.
    if bound >= high_enough or grid.problem.weeks > 1 or grid.max_shifts_per_day > 1:
        return bound

    if solution := _solve_exactly(costs, slack, budget.part(parameters.exact_share), parameters):
        bound = max(bound, solution.bound)
        # The bounds below are relaxations of that program, except that they know pay by role.
        if solution.optimal and not costs.varies_by_role:
            return bound
    if bound >= high_enough or budget.spent:
        return bound

    # These load compiled code, which a solve with no proof does without.
    from shiftloom.solver.bounds.columns.branch import column_bound
    from shiftloom.solver.bounds.lagrangian.ascent import lagrangian_bound

    # Only column generation knows that a given design must be worked.
    use_columns = np.count_nonzero(grid.need) <= parameters.max_column_positions or grid.problem.design is not None
    ascent_budget = budget.part(parameters.ascent_share) if use_columns else budget
    from_prices = max(bound, lagrangian_bound(costs, slack, result.objective, ascent_budget, parameters.ascent))
    if from_prices >= high_enough or not use_columns:
        return from_prices
    return max(from_prices, column_bound(costs, slack, placements, bound, result.objective, budget, parameters.columns))


def _solve_exactly(costs: LinearCosts, slack: Slack, budget: Budget, parameters: ProofParameters) -> Solution | None:
    """Solve the week as one integer program. Return None if it is too large, or no solution is found."""
    design = designed_times(costs.grid)
    shifts = every_shift(costs.grid, design, parameters.max_exact_shifts)
    if shifts is None:
        return None
    week = WeekProgram(costs.limits, shifts, design)
    week.minimise_cost(costs)
    week.limit_slack(maximums=slack, prices=Slack())
    return solve_by_scip(week.program, budget)
