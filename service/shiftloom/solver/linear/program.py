"""A linear or mixed-integer program, built from arrays, since adding one term at a time is slower than solving."""

import numpy as np
from numpy.typing import ArrayLike

from shiftloom.solver.model.arrays import Array

ABSENT = -1
"""Stands in place of the number of a row or a variable. Its terms are left out."""


class Program:
    """Minimise offset + cost . x, subject to lower <= x <= upper and row_lower <= A x <= row_upper.

    Variables and rows are known by their numbers. The arguments of each method broadcast together, as in numpy.
    """

    def __init__(self) -> None:
        self.offset = 0.0
        self.cost = np.zeros(0)
        self.lower = np.zeros(0)
        self.upper = np.zeros(0)
        self.integer = np.zeros(0, bool)
        self.row_lower = np.zeros(0)
        self.row_upper = np.zeros(0)
        self._terms: list[tuple[Array, Array, Array]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        """The entries of A, in batches of rows, variables and values. The first batch is sorted, and has no repeats."""

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return len(self.cost)

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return len(self.row_lower)

    def add_variables(
        self, count: int, cost: ArrayLike = 0, lower: ArrayLike = 0, upper: ArrayLike = np.inf, *, integer: bool = False
    ) -> Array:
        """Add variables, and return their numbers."""
        first = self.variable_count
        self.cost = _extended(self.cost, cost, count)
        self.lower = _extended(self.lower, lower, count)
        self.upper = _extended(self.upper, upper, count)
        self.integer = _extended(self.integer, integer, count)
        return np.arange(first, first + count)

    def add_rows(self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Array:
        """Add rows that have no terms yet, and return their numbers."""
        first = self.row_count
        self.row_lower = _extended(self.row_lower, lower, count)
        self.row_upper = _extended(self.row_upper, upper, count)
        return np.arange(first, first + count)

    def add_equations(self, count: int, value: ArrayLike = 0) -> Array:
        """Add rows whose terms must add up to exactly that value, and return their numbers."""
        return self.add_rows(count, value, value)

    def add_terms(self, rows: ArrayLike, variables: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add value x variable to each row. A term whose row or variable is ABSENT is left out."""
        row, variable, value = (part.ravel() for part in np.broadcast_arrays(rows, variables, values))
        kept = (row != ABSENT) & (variable != ABSENT) & (value != 0)
        self._terms.append((row[kept].astype(int), variable[kept].astype(int), value[kept]))

    def matrix(self) -> tuple[Array, Array, Array]:
        """Return the row, variable and value of each entry of A, sorted by row and variable, with repeats added up."""
        if len(self._terms) > 1:
            rows, variables, values = map(np.concatenate, zip(*self._terms, strict=True))
            cells, cell_of_term = np.unique(rows * self.variable_count + variables, return_inverse=True)
            sums = np.bincount(cell_of_term, values, len(cells))
            rows, variables = np.divmod(cells[sums != 0], max(1, self.variable_count))
            self._terms = [(rows, variables, sums[sums != 0])]
        return self._terms[0]

    def with_valid_signs(self, duals: Array) -> Array:
        """Return the duals, with 0 for any that prices a side on which its row has no bound."""
        priced_side = np.where(duals > 0, self.row_lower, self.row_upper)
        return np.where(np.isfinite(priced_side), duals, 0)

    def reduced_costs(self, duals: Array) -> Array:
        """Return each variable's cost, less what the rows pay for it at those duals."""
        rows, variables, values = self.matrix()
        return self.cost - np.bincount(variables, values * duals[rows], self.variable_count)

    def dual_bound(self, duals: Array) -> float:
        """Return the lower bound that any duals with valid signs prove. Every variable must have finite bounds.

        This is weak duality: with the rows priced and dropped, each variable goes to whichever bound is cheaper. So it
        holds whatever the tolerances of the solver that gave the duals.
        """
        reduced = self.reduced_costs(duals)
        priced_sides = np.select([duals > 0, duals < 0], [self.row_lower, self.row_upper])
        cheapest_values = np.where(reduced < 0, self.upper, self.lower)
        return float(self.offset + duals @ priced_sides + reduced @ cheapest_values)


def _extended(array: Array, values: ArrayLike, count: int) -> Array:
    return np.concatenate([array, np.broadcast_to(values, count)])
