"""One roster under search, as Python sees it."""

from typing import NamedTuple, Self

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.search.kernel.anneal import ANNEAL, PLACE, PREPARE, run_kernel
from shiftloom.solver.search.kernel.layout import SHIFT, UNBOUNDED, KernelModel, KernelState
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.packing.records import copy_records, join_records, take_records
from shiftloom.solver.search.packing.shifts import movable, removals
from shiftloom.solver.search.packing.start import copy_state, new_state

_NO_SHIFTS = np.zeros(0, SHIFT)
_NO_COVER = np.zeros((0, 0), np.int64)


class Score(NamedTuple):
    """How good a legal roster is. Scores compare field by field, and lower is better."""

    missing: int
    """Open positions over all slots, weighed by their priority."""
    shortfall: int
    """The minutes missing from workers' minimums. In a replan they are part of the cost, and this is 0."""
    excess: int
    """By how much wages and unfairness are above their caps, in wage units."""
    cost: float
    """The objective plus the guidance."""
    objective: float
    wages: int
    """In wage units."""

    @property
    def faults(self) -> tuple[int, int, int]:
        """The fields that rank above any cost."""
        return self.missing, self.shortfall, self.excess


class ScoredRoster(NamedTuple):
    """A roster with its score."""

    score: Score
    shifts: Array
    """[worker, cell]: a SHIFT record."""


class SearchState:
    """Holds one roster, changes it through the kernel, and remembers the best that it has seen."""

    def __init__(self, model: KernelModel, arrays: KernelState) -> None:
        self.model = model
        self.arrays = arrays
        self.search = arrays.search[0]
        """The SEARCH record: the roster's sums, and the controls that a schedule sets."""

    @classmethod
    def empty(cls, problem: PackedProblem) -> Self:
        """Return a state that has only the fixed shifts."""
        state = cls(problem.model, new_state(problem))
        state.prepare(problem.grid.existing_cover)
        return state

    def prepare(self, existing_cover: Array) -> None:
        """Work out the sums of new arrays, given their workers' part of `Grid.existing_cover`."""
        self._run_kernel(PREPARE, existing_cover=np.ascontiguousarray(existing_cover))
        self.forget_best()

    def copy(self, seed: int) -> Self:
        """Return a state with the same roster and prices, and its own random numbers."""
        twin = type(self)(self.model, copy_state(self.arrays))
        twin.search["random"] = np.random.SeedSequence([seed]).generate_state(1, np.uint64)[0]
        return twin

    @property
    def cell_count(self) -> int:
        """The size of the roster: workers, times days, times cells for each day."""
        return self.arrays.shifts.size

    @property
    def score(self) -> Score:
        """The score of the best roster seen."""
        missing, shortfall, excess, wages, objective, guidance = self.arrays.best_score[0].item()
        return Score(missing, shortfall, excess, objective + guidance, objective, wages)

    @property
    def best(self) -> ScoredRoster:
        """The best roster seen."""
        return ScoredRoster(self.score, copy_records(self.arrays.best))

    def forget_best(self) -> None:
        """Let the next legal roster count as the best."""
        self.arrays.best_score["missing"] = UNBOUNDED

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        """Try so many moves, cooling from `hot` to `cold`."""
        self._run_kernel(ANNEAL, moves=int(moves), hot=float(hot), cold=float(cold))

    def place(self, shifts: Array) -> None:
        """Put those SHIFT records into their cells one by one, leaving out any that would break a rule."""
        self._run_kernel(PLACE, shifts=np.ascontiguousarray(shifts))

    def load(self, shifts: Array) -> None:
        """Replace the roster by another, as far as that is legal. Shifts that are the same in both are left alone."""
        current = self.arrays.shifts
        wanted = movable(shifts)
        cells = (wanted["worker"], wanted["cell"])
        unchanged = np.zeros(current.shape, bool)
        # Records are compared by their fields. The padding between those may hold anything.
        unchanged[cells] = take_records(current, cells) == wanted
        leaving = movable(take_records(current, ~unchanged))
        arriving = take_records(wanted, ~unchanged[cells])
        self.place(join_records(removals(leaving), arriving))

    def drop_violations(self) -> None:
        """Take shifts away until no rule is violated. The fixed shifts alone violate none, so this always ends."""
        arrays = self.arrays
        while self.search["violation"]:
            for worker in np.flatnonzero(arrays.totals["violation"]).tolist():
                self._drop_violating_shifts_of(worker)
            # A running sum over the slots tells which shifts hold a slot where a team rule is violated.
            shifts = movable(arrays.shifts)
            violations_before = np.concatenate([[0], arrays.slots["violation"].cumsum()])
            self.place(removals(shifts[violations_before[shifts["end"]] > violations_before[shifts["start"]]]))
            nothing_dropped = len(movable(arrays.shifts)) == len(shifts)
            if nothing_dropped and not arrays.totals["violation"].any():
                return

    def _drop_violating_shifts_of(self, worker: int) -> None:
        """Drop the shortest run of the worker's shifts that lessens their violation, or else all of them."""
        shifts = movable(self.arrays.shifts[worker])
        totals = self.arrays.totals[worker]
        before = totals["violation"]
        for count in range(1, len(shifts) + 1):
            for first in range(len(shifts) - count + 1):
                run = shifts[first : first + count]
                self.place(removals(run))
                if totals["violation"] < before:
                    return
                self.place(run)
        self.place(removals(shifts))

    def _run_kernel(
        self,
        task: int,
        existing_cover: Array = _NO_COVER,
        shifts: Array = _NO_SHIFTS,
        moves: int = 0,
        hot: float = 1.0,
        cold: float = 1.0,
    ) -> None:
        run_kernel(self.model, self.arrays, task, existing_cover, shifts, moves, hot, cold)
