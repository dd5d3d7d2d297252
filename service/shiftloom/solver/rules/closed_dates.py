"""No part of a shift lies in one of the site's `closed_dates`."""

from datetime import date, timedelta

from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Wish


class ClosedDates(TimeRule):
    name, title = "closed_dates", "closed dates"
    breaking = "works on a closed date,"
    barring = "would work on a closed date"
    cramping = "cannot fit a whole shift beside the closed date"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> tuple[date, ...] | None:
        return own.problem.site.closed_dates or None

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for day in grid.site.closed_dates:
            closed = grid.touching(grid.site.day_start(day), grid.site.day_start(day + timedelta(days=1)))
            openings.slots[:, closed] = False

    def barred(self, person: Person) -> list[Span]:
        return person.horizon.closures

    def draw(self, sketch: Sketch) -> None:
        sketch.maybe(0.3, sketch.site, self.name, [sketch.day()])
