"""No part of a shift lies in one of the site's `closed_dates`."""

from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom_schemas import Wish


class ClosedDates(TimeRule):
    name = "closed_dates"
    title = "closed dates"
    obstacle = Phrase("would work on a closed date")
    obstacle_if_no_shift_fits = Phrase("cannot fit a whole shift beside the closed date")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> tuple[date, ...] | None:
        return terms.problem.site.closed_dates or None

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for day in grid.site.closed_dates:
            closed = grid.touching(grid.site.day_start(day), grid.site.day_start(day + timedelta(days=1)))
            openings.slots[:, closed] = False

    def forbidden_times(self, person: Person) -> list[Span]:
        return person.horizon.closed_times

    def message(self, times: tuple[Span, ...]) -> Message:
        return _works_on_closed_date(times)


@wording_with_verbs
def _works_on_closed_date(verbs: Verbs, times: tuple[Span, ...]) -> str:
    return f"{verbs.works} on a closed date, {words.spans(times)}"
