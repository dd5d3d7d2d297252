"""The whole of every shift lies inside the site's `opening_hours`."""

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom_schemas import Window, Wish


class OpeningHours(TimeRule):
    name = "opening_hours"
    title = "opening hours"
    obstacle = Phrase("would work outside opening hours")
    obstacle_if_no_shift_fits = Phrase("cannot fit a whole shift into the opening hours")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> tuple[Window, ...] | None:
        return terms.problem.site.opening_hours

    def restrict(self, grid: Grid, openings: Openings) -> None:
        if grid.site.opening_hours is not None:
            openings.slots[:] &= grid.whole_slots(grid.minutes_in(grid.site.opening_hours))

    def forbidden_times(self, person: Person) -> list[Span]:
        return outside(*person.horizon.surroundings, person.horizon.opening_times)

    def message(self, times: tuple[Span, ...]) -> Message:
        return _works_outside_opening_hours(times)


@wording_with_verbs
def _works_outside_opening_hours(verbs: Verbs, times: tuple[Span, ...]) -> str:
    return f"{verbs.works} outside opening hours, {words.spans(times)}"
