"""A problem indexed by worker, which the audit and the explanations read. `rules.apply.index_problem` makes one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from shiftloom.solver.model.horizon import Horizon, in_order
from shiftloom.solver.model.lengths import LengthTable
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms
from shiftloom_schemas import Shift

T = TypeVar("T")

ShiftsByWorker = dict[str, list[Shift]]
"""Each worker's shifts in time order, by worker id."""


class ProblemIndex(Horizon):
    """A horizon together with its people."""

    def __init__(self, terms: Terms, pins: Sequence[Shift], length_table: LengthTable) -> None:
        super().__init__(terms, pins, length_table)
        self.people = {worker_terms.worker.id: Person(self, worker_terms) for worker_terms in terms.workers}
        other_weeks = self.by_worker(self.problem.other_weeks)
        published = self.by_worker(self.problem.published or ())
        for person in self.people.values():
            person.other_weeks = other_weeks[person.id]
            person.published = published[person.id]
            for other_id in person.worker.incompatible_with:
                if other_id in self.people and other_id != person.id:
                    person.incompatible.add(other_id)
                    self.people[other_id].incompatible.add(person.id)

    def by_worker(self, shifts: Iterable[Shift]) -> ShiftsByWorker:
        """Group shifts by worker, leaving out those of people who are not in the problem."""
        grouped: ShiftsByWorker = {worker_id: [] for worker_id in self.people}
        for shift in in_order(shifts):
            if shift.worker_id in grouped:
                grouped[shift.worker_id].append(shift)
        return grouped

    def roster(self, shifts: Iterable[Shift]) -> ShiftsByWorker:
        """Like `by_worker`, for only those of the shifts that start within the horizon."""
        return self.by_worker(shift for shift in shifts if self.includes(shift))


class IndexedRoster:
    """One roster of a problem, against which many changes are tried. It keeps what has been worked out about it."""

    def __init__(self, index: ProblemIndex, shifts: ShiftsByWorker) -> None:
        self.index = index
        self.shifts = shifts
        self._cache: dict[object, Any] = {}

    def cached(self, function: Callable[[ProblemIndex, ShiftsByWorker], T]) -> T:
        """Return `function(index, shifts)`, which is called only the first time."""
        if function not in self._cache:
            self._cache[function] = function(self.index, self.shifts)
        result: T = self._cache[function]
        return result
