"""Column generation within one box of totals.

A round solves the master, prices new columns, and looks for rows of cover that the solution breaks. The master's own
value is never used as a bound, since columns may be missing. The bound is the Lagrangian bound at the duals that were
priced, which holds for any duals at all. That also leaves the duals free to be smoothed toward the best so far
(Wentges, 1997), which damps their swings from round to round.
"""

import copy
from typing import Self

import numpy as np

from shiftloom.solver.bounds.columns.hall import Cuts, head_count_cuts, violated_cuts
from shiftloom.solver.bounds.columns.kinds import WeekColumn, WorkerKinds
from shiftloom.solver.bounds.columns.master import Master
from shiftloom.solver.bounds.parameters import ColumnParameters
from shiftloom.solver.linear.engines import AT_LOWER_BOUND, BASIC, Basis, Relaxation, solve_relaxation
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

_INTEGER_TOLERANCE = 1e-6


class ColumnNode:
    """The rosters whose totals lie within a box, with its own columns, cuts and bound.

    The halves of a split node share its lists and arrays, so those are replaced and never changed in place.
    """

    def __init__(
        self,
        kinds: WorkerKinds,
        box: Array,
        columns: list[WeekColumn],
        bound: float,
        penalty: float,
        parameters: ColumnParameters,
    ) -> None:
        """The first `columns` are never dropped. `penalty` is as in `Master.with_columns`."""
        self._kinds = kinds
        self._penalty = penalty
        self._parameters = parameters
        self.bound = bound
        """None of its rosters costs less."""
        self._cuts = head_count_cuts(kinds.grid)
        self._columns = columns
        self._permanent_count = len(columns)
        self._cut_terms = [self._cuts.terms_of(column.presence) for column in columns]
        self._basis: Basis | None = None
        self._best_duals = np.zeros(0)
        self._totals = box[:, 0]
        """[balance]: the totals in the last solution."""
        self._start_on(box)

    def _start_on(self, box: Array) -> None:
        self._box = box
        self.master_value = np.inf
        """The last value of the master. The bound cannot rise above it without more cuts or a split."""
        self.converged = False
        """Whether there is no column or cut left to add."""
        self.hidden_costs = np.zeros(len(box))
        """[balance]: the unfairness of the last solution that the box's width hides."""
        self._bound_at_best_duals = -np.inf

    def split(self) -> list[Self]:
        """Cut the box in two along the total that hides the most, at that total's value in the last solution."""
        balance = int(self.hidden_costs.argmax())
        minimum, maximum = self._box[balance]
        middle = np.clip(np.floor(self._totals[balance] + _INTEGER_TOLERANCE), minimum, maximum - 1)
        halves = []
        for totals in ((minimum, middle), (middle + 1, maximum)):
            box = self._box.copy()
            box[balance] = totals
            half = copy.copy(self)
            half._start_on(box)
            halves.append(half)
        return halves

    def improve(self, budget: Budget) -> bool:
        """Run one round. Return False if the master could not be solved."""
        master = Master(self._kinds, self._box, self._cuts)
        program, variables = master.with_columns(self._columns, self._cut_terms, self._penalty)
        solution = solve_relaxation(program, budget, self._basis)
        if solution is None:
            return False
        weights = solution.values[variables]
        self.master_value = solution.objective
        self._totals = solution.values[master.totals]
        self.hidden_costs = master.hidden_costs(solution.values, self._columns, weights)

        new_columns = self._price(master, solution.duals, budget)
        new_cuts = self._violated_cuts(weights, solution.values[master.left_open])
        self.converged = not new_columns and not new_cuts.size

        basis = self._drop_dearest_columns(program, solution, variables)
        self._add(new_columns, new_cuts, basis)
        return True

    def _price(self, master: Master, duals: Array, budget: Budget) -> list[WeekColumn]:
        """Raise the bound, and return columns that would lower the master's value.

        Smoothed duals may find no such column although there is one. So the smoothing is halved, and then left out.
        """
        parameters = self._parameters
        smoothings = (parameters.smoothing, parameters.smoothing / 2, 0) if len(self._best_duals) else (0,)
        centre = np.pad(self._best_duals, (0, len(duals) - len(self._best_duals)))  # Newer cuts get 0.
        current_prices = master.column_prices(duals)
        threshold = -parameters.min_reduced_cost * self._penalty
        for smoothing in smoothings:
            smoothed = smoothing * centre + (1 - smoothing) * duals
            cheapest, columns = self._kinds.price(master.column_prices(smoothed), budget, parameters.weeks_per_kind)
            bound = master.lagrangian_bound(smoothed, cheapest)
            self.bound = max(self.bound, bound)
            if bound > self._bound_at_best_duals:
                self._best_duals = smoothed
                self._bound_at_best_duals = bound
            improving = [column for column in columns if self._kinds.reduced_cost(column, current_prices) < threshold]
            if improving:
                return improving
        return []

    def _violated_cuts(self, weights: Array, left_open: Array) -> Cuts:
        """Return rows for cover that are broken by the mix of columns with those weights."""
        kinds = self._kinds
        used = np.flatnonzero(weights)
        presences = [self._columns[index].presence for index in used]
        slots, grades, signs = map(np.concatenate, zip(*presences, strict=True))
        people = signs * weights[used].repeat([len(presence.slots) for presence in presences])
        on_duty = np.zeros((len(kinds.grades), kinds.grid.slot_count))
        np.add.at(on_duty, (np.searchsorted(kinds.grades, grades), slots), people)
        return violated_cuts(kinds.grid, kinds.grades, on_duty, left_open, self._parameters.min_cut_violation)

    def _drop_dearest_columns(self, program: Program, solution: Relaxation, variables: Array) -> Basis:
        """Keep the permanent columns, the basic ones and those of the lowest reduced cost. Return their basis."""
        statuses = solution.basis.variables[variables]
        reduced_costs = program.reduced_costs(solution.duals)[variables]
        reduced_costs[: self._permanent_count] = -np.inf
        reduced_costs[statuses == BASIC] = -np.inf
        max_columns = self._permanent_count + int(self._parameters.columns_per_row * program.row_count)
        kept = np.sort(reduced_costs.argsort()[:max_columns])
        self._columns = [self._columns[index] for index in kept]
        self._cut_terms = [self._cut_terms[index] for index in kept]
        other_statuses = solution.basis.variables[: variables[0]]
        return Basis(np.concatenate([other_statuses, statuses[kept]]), solution.basis.rows)

    def _add(self, columns: list[WeekColumn], cuts: Cuts, basis: Basis) -> None:
        """Take in new columns and cuts, and extend the basis to them for the next round."""
        if cuts.size:
            first_new = self._cuts.size
            self._cuts = self._cuts.followed_by(cuts)
            self._cut_terms = [
                terms.followed_by(self._cuts.terms_of(column.presence, first_new))
                for column, terms in zip(self._columns, self._cut_terms, strict=True)
            ]
        self._columns = self._columns + columns
        self._cut_terms = self._cut_terms + [self._cuts.terms_of(column.presence) for column in columns]
        self._basis = Basis(
            variables=np.concatenate([basis.variables, np.full(len(columns), AT_LOWER_BOUND)]),
            rows=np.concatenate([basis.rows, np.full(cuts.size, BASIC)]),
        )
