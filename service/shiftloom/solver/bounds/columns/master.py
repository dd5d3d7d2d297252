"""The master: a linear program that mixes columns, for the rosters whose totals lie within a box.

Fairness compares each worker's amount with a share of everyone's total, which ties all the workers together. A column
knows its own amount exactly, so only the fair share f makes |amount - f| hard. With the total within a box, f lies
between some a and b, and two rows give the convex hull of the deviation:

    deviation >= |amount - a| - (f - a)        deviation >= |amount - b| - (b - f)

In a wide box they say no more than the plain relaxation does. In a box of one point they are exact.
"""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.columns.hall import Cuts, CutTerms
from shiftloom.solver.bounds.columns.kinds import ColumnPrices, WeekColumn, WorkerKinds
from shiftloom.solver.bounds.columns.pricing import COUNTS
from shiftloom.solver.linear.costs import HOURS, Balance
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array


class _Hull(NamedTuple):
    """The rows and variables for the deviations in one balance."""

    deviations: Array
    """[kind]: the variable for its workers' deviations together."""
    rows: Array
    """[end of the box, kind]"""
    fair_amounts: Array
    """[end of the box, kind]: the new amount that is exactly fair there, which is a or b above."""


class Master:
    """The master's rows, and its variables other than columns.

    The rows for cover come last. They grow, and so the duals and the basis of an earlier round still fit the rest.
    """

    def __init__(self, kinds: WorkerKinds, box: Array, cuts: Cuts) -> None:
        """box[balance] has the minimum and the maximum total of the new amounts."""
        self._kinds = kinds
        self._box = box
        self._cuts = cuts
        grid = kinds.grid
        balances = kinds.costs.balances
        program = Program()
        program.offset = kinds.costs.fixed_cost
        self._program = program

        self._kind_rows = program.add_equations(len(kinds.sizes), kinds.sizes)  # Each worker has one week.
        self._day_rows = program.add_rows(7, upper=kinds.costs.limits.places_left)
        self._slack_rows = program.add_rows(len(kinds.slack), upper=kinds.slack)
        open_row, unworked_row, *self._shortfall_rows = self._slack_rows

        design = kinds.design or ()
        copies = [group.copies for group in design]
        self._design_rows = program.add_equations(len(design), copies)
        unworked = program.add_variables(len(design), upper=copies)
        program.add_terms(self._design_rows, unworked)
        program.add_terms(unworked_row, unworked, [group.length for group in design])

        self.totals = program.add_variables(len(balances), lower=box[:, 0], upper=box[:, 1])
        """[balance]: the variable for the total of the new amounts."""
        self._total_rows = program.add_equations(len(balances))
        program.add_terms(self._total_rows, self.totals, -1)
        self._hulls = [self._add_hull(*parts) for parts in zip(balances, self.totals, box, strict=True)]

        self.left_open = program.add_variables(grid.slot_count, upper=grid.need.sum(axis=1))
        """[slot]: the variable for its open positions."""
        program.add_terms(open_row, self.left_open)
        self._cover_rows = program.add_rows(cuts.size, lower=cuts.need)
        program.add_terms(self._cover_rows, self.left_open[cuts.slot])

    def _add_hull(self, balance: Balance, total: int, ends: Array) -> _Hull:
        kinds = self._kinds
        program = self._program
        kind_count = len(kinds.sizes)
        shares = balance.shares[kinds.examples]
        # Without the rounding, errors would leave terms of 1e-16, which ruin the solver's scaling.
        fair_amounts = (shares * (ends[:, None] + balance.before.sum()) - balance.before[kinds.examples]).round(9)
        max_deviations = kinds.sizes * (abs(fair_amounts).max(axis=0) + kinds.max_paid_units.max() + COUNTS)
        deviations = program.add_variables(kind_count, balance.weight, upper=max_deviations)

        # f - a is share x (total - minimum), and b - f is -share x (total - maximum).
        slopes = np.array([[1], [-1]]) * kinds.sizes * shares
        rows = program.add_rows(2 * kind_count, lower=(slopes * ends[:, None]).ravel()).reshape(2, kind_count)
        program.add_terms(rows, deviations)
        program.add_terms(rows, total, slopes)
        return _Hull(deviations, rows, fair_amounts)

    def with_columns(
        self, columns: Sequence[WeekColumn], cut_terms: Sequence[CutTerms], penalty: float
    ) -> tuple[Program, Array]:
        """Return the program with those columns as its last variables, and their numbers.

        The rows on slack and on totals may be broken, at `penalty` for each unit. So there is a solution, and there are
        duals, even while the columns cannot reach the box.
        """
        program = copy.deepcopy(self._program)
        for rows, sign in ((self._slack_rows, -1), (self._total_rows, -1), (self._total_rows, 1)):
            program.add_terms(rows, program.add_variables(len(rows), penalty), sign)

        variables = program.add_variables(len(columns), [column.cost for column in columns])
        kinds = np.array([column.kind for column in columns])
        amounts = _amounts(columns)
        program.add_terms(self._kind_rows[kinds], variables)
        program.add_terms(self._shortfall_rows, variables[:, None], [column.shortfalls for column in columns])
        program.add_terms(self._total_rows, variables[:, None], amounts)
        for hull, amount in zip(self._hulls, amounts.T, strict=True):
            program.add_terms(hull.rows[:, kinds], variables, -abs(amount - hull.fair_amounts[:, kinds]))

        def add_listed(rows: Array, lists: Sequence[Sequence[int]]) -> None:
            listed = [index for own in lists for index in own]
            program.add_terms(rows[listed], variables.repeat([len(own) for own in lists]))

        add_listed(self._day_rows, [column.days for column in columns])
        add_listed(self._design_rows, [column.design_groups for column in columns])
        program.add_terms(
            self._cover_rows[np.concatenate([terms.cuts for terms in cut_terms])],
            variables.repeat([len(terms.cuts) for terms in cut_terms]),
            np.concatenate([terms.people for terms in cut_terms]),
        )
        return program, variables

    def column_prices(self, duals: Array) -> ColumnPrices:
        """Return what those duals pay for each thing that a column does."""
        kinds = self._kinds
        cover_duals = duals[self._cover_rows]
        binding = np.flatnonzero(cover_duals)
        counts_toward = (self._cuts.roles[binding, None] & kinds.grades) != 0
        cover = np.zeros((kinds.grid.slot_count, len(kinds.grades)))
        np.add.at(cover, self._cuts.slot[binding], np.where(counts_toward, cover_duals[binding, None], 0))

        fairness_costs = []
        for balance, total_row, hull in zip(kinds.costs.balances, self._total_rows, self._hulls, strict=True):
            amounts = np.arange(kinds.max_paid_units.max() + 1 if balance.term == HOURS else COUNTS)
            distances = abs(amounts - hull.fair_amounts[..., None])
            fairness_costs.append((duals[hull.rows][..., None] * distances).sum(axis=0) - duals[total_row] * amounts)
        return ColumnPrices(
            cover=cover.T,
            days=duals[self._day_rows],
            design_groups=duals[self._design_rows],
            shortfalls=duals[self._shortfall_rows],
            fairness_costs=fairness_costs,
            kinds=duals[self._kind_rows],
        )

    def lagrangian_bound(self, duals: Array, cheapest_weeks: float) -> float:
        """Return the bound that any duals with valid signs prove, given the sum of the workers' cheapest weeks at them.

        That sum already gives each worker one week, so the rows that say so are not priced.
        """
        duals = duals.copy()
        duals[self._kind_rows] = 0
        return self._program.dual_bound(duals) + cheapest_weeks

    def hidden_costs(self, values: Array, columns: Sequence[WeekColumn], weights: Array) -> Array:
        """Return [balance]: by how much a solution, which mixes columns by those weights, is charged too little."""
        hidden = np.zeros(len(self._box))
        workers = self._kinds.examples[[column.kind for column in columns]]
        amounts = _amounts(columns)
        for index, balance in enumerate(self._kinds.costs.balances):
            minimum, maximum = self._box[index]
            if minimum < maximum:
                fair = balance.shares * (values[self.totals[index]] + balance.before.sum()) - balance.before
                true_deviation = weights @ abs(amounts[:, index] - fair[workers])
                charged_deviation = values[self._hulls[index].deviations].sum()
                hidden[index] = max(0, balance.weight * (true_deviation - charged_deviation))
        return hidden


def _amounts(columns: Sequence[WeekColumn]) -> Array:
    """Return [column, balance]."""
    return np.array([column.amounts for column in columns], float)
