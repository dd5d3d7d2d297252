"""A roster under search, as Python sees it."""

from typing import Any, NamedTuple, Self

import numpy as np

from shiftloom.solver.kernel.anneal import anneal
from shiftloom.solver.kernel.layout import SHIFT, Array, Model, State
from shiftloom.solver.kernel.packing import Packing
from shiftloom.solver.kernel.start import UNBOUNDED, new_state
from shiftloom.solver.lengths import middle_breaks
from shiftloom.solver.method import Placement

_NOTHING, _PREPARED = np.zeros(0, SHIFT), np.zeros((0, 0), np.int64)


class Score(NamedTuple):
    """How good a roster is. Lower is better, in the order of the fields."""

    missing: int
    shortfall: int
    excess: int
    cost: float
    objective: float
    wages: int


class Roster(NamedTuple):
    """A roster with its score."""

    score: Score
    shifts: Array
    """SHIFT records by worker and cell."""


class Walker:
    """Holds one roster, changes it through the kernel, and remembers the best that it has seen."""

    def __init__(self, model: Model, state: State) -> None:
        self.model, self.state, self.search = model, state, state.search[0]

    @classmethod
    def blank(cls, packing: Packing) -> Self:
        """Return a walker that has only the fixed shifts."""
        walker = cls(packing.model, new_state(packing))
        walker.prepare(packing.grid.standing)
        return walker

    def prepare(self, standing: Array) -> None:
        """Evaluate a new state, given its workers' part of `Grid.standing`."""
        anneal(self.model, self.state, np.ascontiguousarray(standing), _NOTHING, 0, 1.0, 1.0)
        self.forget()

    def copy(self, *seed: int) -> Self:
        """Return a walker in the same place, with its own random numbers."""
        twin = type(self)(self.model, State(*map(copied, self.state)))
        twin.search["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        return twin

    def forget(self) -> None:
        """Forget the best roster seen."""
        self.state.best_score["missing"] = UNBOUNDED

    def place(self, shifts: Array) -> None:
        """Put in those SHIFT records one by one, leaving out any that would break a rule."""
        anneal(self.model, self.state, _PREPARED, np.ascontiguousarray(shifts), 0, 1.0, 1.0)

    def become(self, shifts: Array) -> None:
        """Take on a whole roster, as far as it is legal."""
        coming, held = _movable(shifts), self.state.shifts
        cells, staying = (coming["worker"], coming["cell"]), np.zeros(held.shape, bool)
        # Records are compared by their fields. The padding between those may hold anything.
        staying[cells] = picked(held, cells) == coming
        leaving = _emptied(_movable(picked(held, ~staying)))
        self.place(np.concatenate([_raw(leaving), _raw(coming)[~staying[cells]]]).view(SHIFT))

    def mend(self) -> None:
        """Take shifts away until no rule is bent. The fixed shifts alone bend none, so this always ends."""
        state = self.state
        while self.search["bent"]:
            for worker in np.flatnonzero(state.totals["bent"]).tolist():
                self._mend_worker(worker)
            shifts, bent = _movable(state.shifts), np.concatenate([[0], state.slots["bent"].cumsum()])
            self.place(_emptied(shifts[bent[shifts["end"]] > bent[shifts["start"]]]))
            if len(_movable(state.shifts)) == len(shifts) and not state.totals["bent"].any():
                return

    def _mend_worker(self, worker: int) -> None:
        """Drop the shortest run of their shifts that helps."""
        shifts, totals = _movable(self.state.shifts[worker]), self.state.totals[worker]
        before = totals["bent"]
        for count in range(1, len(shifts) + 1):
            for first in range(len(shifts) - count + 1):
                self.place(_emptied(shifts[first : first + count]))
                if totals["bent"] < before:
                    return
                self.place(shifts[first : first + count])
        self.place(_emptied(shifts))

    def anneal(self, proposals: int, hot: float, cold: float) -> None:
        """Try that many moves, cooling from `hot` to `cold`."""
        anneal(self.model, self.state, _PREPARED, _NOTHING, int(proposals), float(hot), float(cold))

    @property
    def score(self) -> Score:
        """The score of the best roster seen."""
        missing, shortfall, excess, wages, objective, taste = self.state.best_score[0].item()
        return Score(missing, shortfall, excess, objective + taste, objective, wages)

    @property
    def best(self) -> Roster:
        """The best roster seen."""
        return Roster(self.score, copied(self.state.best))


def to_placements(shifts: Array) -> list[Placement]:
    """Return the shifts that are not fixed."""
    return [
        Placement(
            worker=int(shift["worker"]),
            start=int(shift["start"]),
            end=int(shift["end"]),
            breaks=tuple(int(start - shift["start"]) for start in shift["break_start"][: shift["breaks"]]),
            duties=tuple(
                (int(shift["duty_start"][index] if index else shift["start"]), int(shift["role"][index]))
                for index in range(shift["duties"])
            ),
            focused=not shift["roaming"],
            design=int(shift["design"]),
        )
        for shift in _movable(shifts)
    ]


def to_records(packing: Packing, placements: list[Placement]) -> Array:
    """Return a SHIFT record for each placement that its worker has a free cell for."""
    grid, site, shifts = packing.grid, packing.model.site[0], packing.blank.copy()
    for shift in placements:
        first, length = grid.day_of[shift.start] * site["lanes"], shift.end - shift.start
        cells = shifts[shift.worker, first : first + site["open_lanes"]]
        for record in [cell for cell in cells if cell["start"] == cell["end"] and not cell["fixed"]][:1]:
            breaks = shift.breaks or middle_breaks(grid.lengths[grid.profile[shift.worker], length], length)
            duties = shift.duties or ((shift.start, packing.model.workers[shift.worker]["main_role"]),)
            record["start"], record["end"], record["design"] = shift.start, shift.end, shift.design
            record["breaks"], record["break_start"][: len(breaks)] = len(breaks), [shift.start + at for at in breaks]
            record["duty_start"][: len(duties)], record["role"][: len(duties)] = zip(*duties, strict=True)
            record["duties"], record["roaming"] = len(duties), not shift.focused
    return _movable(shifts)


def _movable(shifts: Array) -> Array:
    return picked(shifts, (shifts["end"] > shifts["start"]) & ~shifts["fixed"])


def _emptied(shifts: Array) -> Array:
    """Return edits that take those shifts away."""
    edits = copied(shifts)
    edits["end"] = edits["start"]
    return np.asarray(edits)


def copied(part: Any) -> Any:
    """Return a copy of one field of a state."""
    return tuple(map(copied, part)) if isinstance(part, tuple) else _raw(part).copy().view(part.dtype)


def picked(table: Array, rows: Array | tuple[Array, Array]) -> Array:
    """Return `table[rows]`."""
    return np.asarray(_raw(table)[rows].view(table.dtype))


def _raw(table: Array) -> Array:
    """Return records as plain bytes, which numpy copies whole and not field by field."""
    return table.view(f"V{table.itemsize}")
