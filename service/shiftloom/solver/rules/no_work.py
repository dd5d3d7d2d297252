"""No part of a shift lies in the `no_work` windows, such as a young worker's nights."""

from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.rules.rule import TimeRule
from shiftloom.solver.rules.sketch import Sketch


class NoWork(TimeRule):
    name, title = "no_work", "barred hours"
    breaking = "may not work"
    barring = "may not work at that hour"
    cramping = "cannot fit a whole shift into the permitted hours"

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for index, own in enumerate(grid.terms.workers):
            if own.rules.no_work:
                openings.slots[index] &= grid.whole_slots(~grid.minutes_in(own.rules.no_work))

    def barred(self, person: Person) -> list[Span]:
        return person.horizon.spans(person.rules.no_work or ())

    def draw(self, sketch: Sketch) -> None:
        sketch.limit(self.name, [sketch.window(2, 8)])
