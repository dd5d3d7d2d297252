"""A linear or mixed-integer program, built from arrays, since adding a term at a time takes longer than solving."""

import numpy as np
from numpy.typing import ArrayLike

from shiftloom.solver.model.arrays import Array


class Program:
    """Minimise cost x subject to bounds on the variables and on the rows. Arguments broadcast."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.cost, self.lower, self.upper = np.zeros(0), np.zeros(0), np.zeros(0)
        self.whole = np.zeros(0, bool)
        self.least, self.most = np.zeros(0), np.zeros(0)
        self._terms: list[tuple[Array, Array, Array]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]

    def variables(
        self, count: int, cost: ArrayLike = 0, lower: ArrayLike = 0, upper: ArrayLike = np.inf, *, whole: bool = False
    ) -> Array:
        """Add variables, and return their numbers."""
        self.cost, self.lower = _grown(self.cost, cost, count), _grown(self.lower, lower, count)
        self.upper, self.whole = _grown(self.upper, upper, count), _grown(self.whole, whole, count)
        return np.arange(len(self.cost) - count, len(self.cost))

    def rows(self, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Array:
        """Add empty rows, and return their numbers."""
        self.least, self.most = _grown(self.least, least, count), _grown(self.most, most, count)
        return np.arange(len(self.least) - count, len(self.least))

    def put(self, rows: ArrayLike, variables: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add terms to rows. Those whose row or variable is -1 are left out."""
        row, variable, value = (part.ravel() for part in np.broadcast_arrays(rows, variables, values))
        real = (row >= 0) & (variable >= 0) & (value != 0)
        self._terms.append((row[real].astype(int), variable[real].astype(int), value[real]))

    def matrix(self) -> tuple[Array, Array, Array]:
        """Return the row, variable and value of each term, in that order, with repeats added up."""
        if len(self._terms) == 1:
            return self._terms[0]
        rows, variables, values = map(np.concatenate, zip(*self._terms, strict=True))
        keys, place = np.unique(rows * len(self.cost) + variables, return_inverse=True)
        values = np.bincount(place, values, len(keys))
        rows, variables = np.divmod(keys[values != 0], max(1, len(self.cost)))
        self._terms = [(rows, variables, values[values != 0])]
        return self._terms[0]

    def signed(self, duals: Array) -> Array:
        """Return the duals, with 0 for any whose sign its row does not allow."""
        return np.where(np.isfinite(np.where(duals > 0, self.least, self.most)), duals, 0)

    def reduced_costs(self, duals: Array) -> Array:
        """Return each variable's cost less what the rows pay for it."""
        rows, variables, values = self.matrix()
        return self.cost - np.bincount(variables, values * duals[rows], len(self.cost))

    def dual_bound(self, duals: Array) -> float:
        """Return the bound that any `signed` duals prove, whatever a solver's tolerances. Variables must be bounded."""
        reduced = self.reduced_costs(duals)
        sides = np.where(duals > 0, self.least, np.where(duals < 0, self.most, 0))
        return float(self.offset + duals @ sides + reduced @ np.where(reduced < 0, self.upper, self.lower))


def _grown(array: Array, values: ArrayLike, count: int) -> Array:
    return np.concatenate([array, np.broadcast_to(values, count)])
