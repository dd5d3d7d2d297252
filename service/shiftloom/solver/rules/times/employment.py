"""A shift's business day lies from its worker's `employed_from` to their `employed_until`."""

from collections.abc import Iterator
from datetime import date

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Shift, Wish


class Employment(Rule):
    name = "employment"
    title = "employment"
    obstacle = Phrase("is not employed then", plural="are not employed then")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> date | None:
        return terms.worker.employed_from or terms.worker.employed_until

    def restrict(self, grid: Grid, openings: Openings) -> None:
        days = grid.problem.days
        for number, worker in enumerate(grid.workers):
            openings.days[number] &= [worker.employed_on(day) for day in days]

    def check(self, person: Person, shifts: list[Shift], value: date) -> Iterator[Finding]:
        for shift in shifts:
            day = person.horizon.day_of(shift)
            if not person.worker.employed_on(day):
                yield person.finding(self.name, shift.start, None, _not_employed(day))


@wording
def _not_employed(day: date) -> str:
    return f"is not employed on {words.day(day)}"
