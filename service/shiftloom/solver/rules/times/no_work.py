"""No part of a shift lies in the `no_work` windows, such as a young worker's nights."""

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.rules.rule import TimeRule


class NoWork(TimeRule):
    name = "no_work"
    title = "barred hours"
    obstacle = Phrase("may not work at that hour")
    obstacle_if_no_shift_fits = Phrase("cannot fit a whole shift into the permitted hours")

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, terms in enumerate(grid.terms.workers):
            if terms.rules.no_work:
                openings.slots[worker] &= grid.whole_slots(~grid.minutes_in(terms.rules.no_work))

    def forbidden_times(self, person: Person) -> list[Span]:
        return person.horizon.times_in(person.rules.no_work or ())

    def message(self, times: tuple[Span, ...]) -> Message:
        return _may_not_work(times)


@wording
def _may_not_work(times: tuple[Span, ...]) -> str:
    return f"may not work {words.spans(times)}"
