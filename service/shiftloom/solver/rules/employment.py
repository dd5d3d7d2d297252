"""A shift's business day lies from `employed_from` to `employed_until`."""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish


class Employment(Rule):
    name = title = "employment"
    barring = "{is} not employed then"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> date | None:
        return own.worker.employed_from or own.worker.employed_until

    def restrict(self, grid: Grid, openings: Openings) -> None:
        days = grid.problem.days
        for index, worker in enumerate(grid.workers):
            openings.days[index] &= [worker.employed_on(day) for day in days]

    def check(self, person: Person, shifts: list[Shift], value: date) -> Iterator[Violation]:
        for shift in shifts:
            if not person.worker.employed_on(day := person.horizon.day_of(shift)):
                yield person.violation(self.name, shift.start, None, f"is not employed on {words.day(day)}")

    def draw(self, sketch: Sketch) -> None:
        for worker in sketch.workers:
            sketch.maybe(0.12, worker, "employed_from", sketch.week_start + timedelta(days=2))
            sketch.maybe(0.12, worker, "employed_until", sketch.week_start + timedelta(days=4 * sketch.weeks))
