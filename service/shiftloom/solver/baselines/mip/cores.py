"""Solve a large catalogue through a growing *core* of its most promising shifts.

Given all of a week's tens of thousands of shifts at once, a solver spends minutes at the root and finds no roster. So
the linear relaxation ranks the shifts by reduced cost, and the integer program sees only the best, twice as many each
time.

This stays exact. A roster with any shift from outside the core costs at least the relaxation's value plus that shift's
reduced cost, and the last core is the whole catalogue.

The programs' objective is a roster's cost plus a *penalty*, which is the price of its slack.
"""

import math
from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.mip.parameters import MipParameters
from shiftloom.solver.design.flow.partial_roster import PartialRoster
from shiftloom.solver.linear.catalogue import Catalogue, DesignGroup
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.linear.engines import Solution, solve_by_cp_sat, solve_by_scip, solve_relaxation
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.linear.week_program import WeekProgram
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Run

_DECIMALS = 6
"""The relaxation's values are compared to so many places."""


class _Ranking(NamedTuple):
    """The shifts of a catalogue, ranked."""

    order: Array
    """From the most promising to the least."""
    relaxed_bound: float
    """The relaxation's bound, or minus infinity if it was not solved."""
    reduced_costs: Array

    def bound_outside(self, core: Array) -> float:
        """Return a bound on the objective of the rosters that have a shift from outside the core."""
        return float(self.relaxed_bound + self.reduced_costs[~core].min()) if not core.all() else math.inf


def solve_by_cores(
    grid: Grid,
    shifts: Catalogue,
    design: list[DesignGroup] | None,
    start: PartialRoster | None,
    run: Run,
    parameters: MipParameters,
) -> tuple[Catalogue, float | None]:
    """Return the shifts of the best roster found, and a bound on the cost of the rosters that fall no further short."""
    best = shifts.find(start.shifts.values() if start else ())
    if run.budget.spent:
        return shifts.only(best), None
    search = _CoreSearch(LinearCosts(grid), shifts, design, _max_slack(start), best, run, parameters)
    search.run()
    # For a roster with no more slack than the best, cost = objective - its penalty >= bound - the best's penalty.
    # If that is negative, it says nothing.
    bound = search.bound - search.penalty if search.bound >= search.penalty else None
    return shifts.only(search.best), bound


class _CoreSearch:
    def __init__(
        self,
        costs: LinearCosts,
        shifts: Catalogue,
        design: list[DesignGroup] | None,
        max_slack: Slack,
        start: Array,
        run: Run,
        parameters: MipParameters,
    ) -> None:
        self._costs = costs
        self._shifts = shifts
        self._design = design
        self._max_slack = max_slack
        self._run = run
        self._parameters = parameters

        whole = self._program_for(shifts)
        self._slack_prices = whole.slack_prices(_dearest_shift(costs, whole))
        whole.limit_slack(max_slack, self._slack_prices)
        self._ranking = _rank(whole, start, run, parameters)

        self.best = start
        """Flags for the shifts of the best roster so far."""
        self._objective = math.inf
        self.penalty = math.inf
        """These two are that roster's, once a solver has returned one."""
        self.bound = self._ranking.relaxed_bound
        """On the objective of any roster."""

    def run(self) -> None:
        """Solve ever larger cores, until the best roster is proven or the budget is spent."""
        parameters = self._parameters
        budget = self._run.budget
        size = parameters.first_core
        while not budget.spent and self.bound < self._objective - parameters.tolerance:
            core = self.best.copy()
            core[self._ranking.order[:size]] = True
            week = self._program_for(self._shifts.only(core))
            week.limit_slack(self._max_slack, self._slack_prices)

            gets_all = core.all() or min(budget.seconds_left, budget.work) < parameters.last_core_seconds
            # Left to follow the relaxation, CP-SAT does better than when it starts from a roster that ignores cost.
            use_hint = size > parameters.first_core or self._ranking.relaxed_bound == -math.inf
            solution = self._solve(week, core, budget if gets_all else budget.part(parameters.core_share), use_hint)
            if core.all() or (gets_all and not (solution and solution.optimal)):
                return
            size *= 2
            budget = budget.with_work((1 - parameters.core_share) * budget.work)

    def _solve(self, week: WeekProgram, core: Array, budget: Budget, use_hint: bool) -> Solution | None:
        """Solve one core's program, and take from it any better roster and any higher bound."""
        program = week.program
        best_solution = week.solution_for(self.best[core], budget)
        to_beat = self._objective
        if best_solution is not None:
            to_beat = min(to_beat, program.offset + float(program.cost @ best_solution) + self._parameters.tolerance)

        hint = best_solution if use_hint else None
        if self._shifts.size <= self._parameters.max_scip_shifts:
            solution = solve_by_scip(program, budget, hint, seed=self._run.seed)
        else:
            solution = solve_by_cp_sat(program, budget, hint, seed=self._run.seed, threads=self._run.threads)
        if solution is None:
            return None

        if solution.objective < to_beat:
            self.best[core] = week.worked_in(solution.values)
            self._objective = solution.objective
            self.penalty = float(np.dot(week.slack_in(solution.values), self._slack_prices))
        # Every roster lies either within the core or partly outside it.
        self.bound = max(self.bound, min(solution.bound, self._ranking.bound_outside(core)))
        return solution

    def _program_for(self, shifts: Catalogue) -> WeekProgram:
        week = WeekProgram(self._costs.limits, shifts, self._design)
        week.minimise_cost(self._costs)
        return week


def _max_slack(start: PartialRoster | None) -> Slack:
    """What the starting roster achieves is required of every roster, which leaves the solver a tighter program."""
    if start is None:
        return Slack(math.inf, math.inf, math.inf, math.inf)
    open_slots = start.matching.open_total
    # Cover comes before minimums, so closing a gap may be worth missing one.
    missed = math.inf if open_slots or len(start.workers_below_minimums()) else 0
    return Slack(open_slots=open_slots, unworked_slots=0, minutes=missed, days=missed)


def _dearest_shift(costs: LinearCosts, week: WeekProgram) -> float:
    """Return more than any one shift can add to the cost, with its weekly overtime and its effect on fairness."""
    shifts = week.shifts
    cost = week.program.cost[week.chosen] + costs.overtime_rate[shifts.worker] * week.paid
    cost += sum(
        2 * balance.weight * costs.amounts(balance, shifts.worker, shifts.start, shifts.end)
        for balance in costs.balances
    )
    return float(cost.max(initial=0)) + 1


def _rank(week: WeekProgram, start: Array, run: Run, parameters: MipParameters) -> _Ranking:
    """Rank the shifts by the linear relaxation if that is worthwhile, and otherwise by likeness to the start."""
    shifts = week.shifts
    tie_breaks = np.random.default_rng(run.seed).random(shifts.size)

    if parameters.first_core < shifts.size <= parameters.relaxed_shifts_per_work * run.budget.work:
        relaxation = solve_relaxation(week.program, run.budget.part(parameters.relaxation_share))
        if relaxation is not None:
            reduced_costs = np.maximum(0, week.program.reduced_costs(relaxation.duals)[week.chosen])
            unused = relaxation.values[week.chosen] < 10**-_DECIMALS
            order = np.lexsort((tie_breaks, reduced_costs.round(_DECIMALS), unused))
            return _Ranking(order, week.program.dual_bound(relaxation.duals), reduced_costs)

    times = shifts.start * (week.grid.slot_count + 1) + shifts.end  # One number for each pair of a start and an end.
    edges = np.concatenate([shifts.start[start], shifts.end[start]])
    likenesses = [np.isin(times, times[start]), np.isin(shifts.start, edges), np.isin(shifts.end, edges)]
    merit = np.count_nonzero(likenesses, axis=0) + tie_breaks
    return _Ranking(np.argsort(-merit), -math.inf, np.zeros(shifts.size))
