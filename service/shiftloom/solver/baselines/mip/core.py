"""Solve a large catalogue through a growing core of its most promising shifts.

Given all of a week's tens of thousands of shifts at once, a solver spends minutes at the root and finds
no roster. So the linear relaxation ranks them by reduced cost and the integer program sees only the best,
twice as many each time. This stays exact: a roster with any shift from outside the core costs at least
the relaxation plus that shift's reduced cost, and the last core is the whole catalogue.
"""

import math
from functools import partial

import numpy as np

from shiftloom.solver.design.flow.draft import Draft
from shiftloom.solver.linear.allowance import Allowance, Slack
from shiftloom.solver.linear.catalogue import Catalogue, Job
from shiftloom.solver.linear.engines import cp_sat, relax, scip
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.linear.week import WeekModel
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run

_FIRST_CORE = 4000
_SMALL = 600
"""The most shifts that go to SCIP rather than CP-SAT."""
_SECONDS_A_CORE = 60
"""With less than this left, a core gets all of it."""
_SHIFTS_A_SECOND = 10_000
"""About how many columns the relaxation gets through, for budgets that count work."""


def solve_by_cores(
    allowance: Allowance, shifts: Catalogue, jobs: list[Job] | None, draft: Draft | None, run: Run
) -> tuple[Catalogue, float | None]:
    """Return the best roster found from a draft, and a bound for the rosters that fall no further short."""
    budget = run.budget
    best = shifts.holding(draft.shifts.values() if draft else ())
    if budget.spent:
        return shifts.only(best), None
    prices, limits = Prices(allowance.grid, allowance), _limits(draft)
    model = _model(prices, shifts, jobs)
    slack_prices = model.slack_prices(_dearest(prices, model))
    model.give_way(limits, slack_prices)
    relaxed, reduced, order = _ranked(model, best, budget, run.seed)

    size, objective, bound, penalty = _FIRST_CORE, math.inf, relaxed, math.inf
    while not budget.spent and bound < objective - 1e-4:
        core = best.copy()
        core[order[:size]] = True
        model = _model(prices, shifts.only(core), jobs)
        model.give_way(limits, slack_prices)
        last = core.all() or min(budget.seconds_left, budget.work) < _SECONDS_A_CORE
        part, engine = (
            budget if last else budget.part(0.4),
            scip if shifts.size <= _SMALL else partial(cp_sat, threads=run.threads),
        )
        hint = model.hint(best[core], part)
        ceiling = (
            objective
            if hint is None
            else min(objective, model.program.offset + float(model.program.cost @ hint) + 1e-4)
        )
        # Left to follow the relaxation, CP-SAT does better than when it starts from a draft that ignores cost.
        unled = size == _FIRST_CORE and relaxed > -math.inf
        if solution := engine(model.program, part, None if unled else hint, seed=run.seed):
            if solution.objective < ceiling:
                best[core], objective = solution.values[model.chosen] > 0.5, solution.objective
                penalty = float(np.dot(model.slack(solution.values), slack_prices))
            bound = max(bound, solution.bound if core.all() else min(solution.bound, relaxed + reduced[~core].min()))
        if core.all() or (last and not (solution and solution.optimal)):
            break
        size, budget = 2 * size, budget.with_work(0.6 * budget.work)
    return shifts.only(best), bound - penalty if bound >= penalty else None


def _limits(draft: Draft | None) -> Slack:
    """What the draft achieves need not give way, which leaves the solver a tighter model."""
    if draft is None:
        return Slack(math.inf, math.inf, math.inf, math.inf)
    missed = math.inf if draft.cover.missing or np.any(draft.shortfalls()) else 0
    return Slack(draft.cover.missing, 0, missed, missed)


def _model(prices: Prices, shifts: Catalogue, jobs: list[Job] | None) -> WeekModel:
    model = WeekModel(prices.allowance, shifts, jobs)
    model.minimise_cost(prices)
    return model


def _dearest(prices: Prices, model: WeekModel) -> float:
    """Return the most that one shift can add to the objective."""
    shifts = model.shifts
    cost = model.program.cost[model.chosen] + prices.overtime_rate[shifts.worker] * model.paid
    cost += sum(2 * balance.weight * prices.amounts(balance, *shifts[:3]) for balance in prices.balances)
    return float(cost.max(initial=0)) + 1


def _ranked(model: WeekModel, start: Array, budget: Budget, seed: int) -> tuple[float, Array, Array]:
    """Return the relaxation's bound, each shift's reduced cost, and the shifts from most to least promising.

    With no time for the relaxation, those that share an edge with the start come first.
    """
    shifts, luck = model.shifts, np.random.default_rng(seed).random(model.shifts.size)
    worthwhile = _FIRST_CORE < shifts.size <= _SHIFTS_A_SECOND * budget.work
    if relaxation := relax(model.program, budget.part(0.6)) if worthwhile else None:
        reduced = np.maximum(0, model.program.reduced_costs(relaxation.duals)[model.chosen])
        order = np.lexsort((luck, reduced.round(6), relaxation.values[model.chosen] < 1e-6))
        return model.program.dual_bound(relaxation.duals), reduced, order
    edges = np.concatenate([shifts.start[start], shifts.end[start]])
    same = np.isin((shifts.start << 16) + shifts.end, (shifts.start[start] << 16) + shifts.end[start])
    merit = np.sum([same, np.isin(shifts.start, edges), np.isin(shifts.end, edges)], axis=0) + luck
    return -math.inf, np.zeros(shifts.size), np.argsort(-merit)
