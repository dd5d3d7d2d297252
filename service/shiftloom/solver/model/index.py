"""A problem indexed by worker, which the audit and the explanations read. `rules.apply.index_problem` makes one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from shiftloom.solver.model.horizon import Horizon, in_order
from shiftloom.solver.model.lengths import LengthTable
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms
from shiftloom_schemas import Shift

T = TypeVar("T")

Roster = dict[str, list[Shift]]
"""Each worker's shifts in time order, by worker id."""


class ProblemIndex(Horizon):
    """A horizon together with its people."""

    def __init__(self, terms: Terms, pins: Sequence[Shift], length_table: LengthTable) -> None:
        super().__init__(terms, pins, length_table)
        problem = self.problem
        self.people = {own.worker.id: Person(self, own) for own in self.terms.workers}
        other_weeks, published = self.by_worker(problem.other_weeks), self.by_worker(problem.published or ())
        for person in self.people.values():
            person.other_weeks, person.published = other_weeks[person.id], published[person.id]
            for rival in person.worker.incompatible_with:
                if rival in self.people and rival != person.id:
                    person.rivals.add(rival)
                    self.people[rival].rivals.add(person.id)

    def by_worker(self, shifts: Iterable[Shift]) -> Roster:
        """Group shifts by worker, leaving out those of people who are not in the problem."""
        roster: Roster = {worker_id: [] for worker_id in self.people}
        for shift in in_order(shifts):
            if shift.worker_id in roster:
                roster[shift.worker_id].append(shift)
        return roster

    def roster(self, shifts: Iterable[Shift]) -> Roster:
        """Group by worker the shifts that start in the week."""
        return self.by_worker(shift for shift in shifts if self.holds(shift))


class RosterView:
    """One roster of a problem, which remembers what has been worked out about it."""

    def __init__(self, week: ProblemIndex, roster: Roster) -> None:
        self.week, self.roster = week, roster
        self._known: dict[Any, Any] = {}

    def known(self, measure: Callable[[ProblemIndex, Roster], T]) -> T:
        """Return a measure of the roster, which is worked out only once."""
        if measure not in self._known:
            self._known[measure] = measure(self.week, self.roster)
        found: T = self._known[measure]
        return found
