"""Lower bounds on the objective.

A bound holds for every roster that keeps the rules and the fixed shifts, has its new shifts on the slots
with the breaks that are due, and falls no further short than the given one: it leaves no more time
open, and misses no more hours and no more days of minimums. A rule or cost that a bound does not model
is left out, which can only lower it.
"""

import threading
from collections import Counter
from collections.abc import Sequence

import numpy as np

from shiftloom.solver.bounds.cheap import totals_bound
from shiftloom.solver.linear.allowance import Allowance, Slack
from shiftloom.solver.linear.catalogue import designed_times, every_shift
from shiftloom.solver.linear.engines import scip
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.linear.week import WeekModel
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.run import Placement
from shiftloom_schemas import Result

_SMALL = 2500
"""The most shifts to choose from for which the whole integer program is worth trying."""
_POSITIONS = 1500
"""The most roles and slots with a need for which the simplex gets anywhere in seconds."""
_PRICES_SHARE = 0.25
_CENT = 0.01


def cheap_bound(grid: Grid, result: Result) -> float | None:
    """Return a bound that takes milliseconds, or None if there are no workers."""
    return totals_bound(Prices(grid, Allowance(grid)), slack_of(grid, result)) if grid.workers else None


def prove(
    grid: Grid, result: Result, placements: Sequence[Placement], seconds: float, cancel: threading.Event
) -> float | None:
    """Return the best bound that can be proven in that time. It stops sooner if there is nothing more to gain."""
    if not grid.workers:
        return None
    budget = Budget(seconds, cancel=cancel)
    prices, slack = Prices(grid, Allowance(grid)), slack_of(grid, result)
    bound = totals_bound(prices, slack)
    if grid.problem.weeks > 1 or grid.max_shifts_per_day > 1:  # The models below have one week of single shifts.
        return bound
    if bound < result.objective - _CENT:
        solved, finished = _integer_bound(prices, slack, budget.part(0.5))
        bound = max(bound, min(solved, result.objective))
        if finished and not prices.varies_by_role:
            return bound
    if bound >= result.objective - _CENT or budget.spent:
        return bound
    from shiftloom.solver.bounds.columns.branch import branch_on_totals
    from shiftloom.solver.bounds.lagrangian.ascent import raise_prices

    if np.count_nonzero(grid.need) > _POSITIONS and grid.problem.design is None:
        return raise_prices(prices, slack, bound, result.objective, budget)
    priced = raise_prices(prices, slack, bound, result.objective, budget.part(_PRICES_SHARE))
    if priced >= result.objective - _CENT:
        return priced
    return max(priced, branch_on_totals(prices, slack, placements, bound, result.objective, budget))


def slack_of(grid: Grid, result: Result) -> Slack:
    """Return how far a roster falls short."""
    open_minutes = sum(gap.people * gap.duration / MINUTE for gap in result.open_shifts)
    worked = Counter((grid.slot_at(shift.start), grid.slot_at(shift.end)) for shift in result.shifts)
    worked -= Counter((grid.slot_at(shift.start), grid.slot_at(shift.end)) for shift in grid.fixed)
    unworked = sum(max(0, job.copies - worked[job[:2]]) * (job.end - job.start) for job in designed_times(grid) or ())
    # Missing hours are rounded to four places.
    minutes = sum(60 * (missed.missing + 1e-4) for missed in result.shortfalls if missed.unit == "hours")
    days = sum(missed.missing for missed in result.shortfalls if missed.unit == "days")
    return Slack(-(-open_minutes // grid.slot_minutes), unworked, minutes, days)


def _integer_bound(prices: Prices, slack: Slack, budget: Budget) -> tuple[float, bool]:
    """Solve a small week outright. Return the bound, and whether it is the model's optimum."""
    jobs = designed_times(prices.grid)
    if (shifts := every_shift(prices.grid, jobs, _SMALL)) is None:
        return 0, False
    model = WeekModel(prices.allowance, shifts, jobs)
    model.minimise_cost(prices)
    model.give_way(slack, Slack())
    solution = scip(model.program, budget)
    return (solution.bound, solution.optimal) if solution else (0, False)
