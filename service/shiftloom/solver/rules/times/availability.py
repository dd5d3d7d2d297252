"""The whole of every shift lies inside its worker's `availability`."""

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom_schemas import Window, Wish


class Availability(TimeRule):
    name = "availability"
    title = "availability"
    obstacle = Phrase("is not available", plural="are not available")
    obstacle_if_no_shift_fits = Phrase(
        "is not available for a whole shift", plural="are not available for a whole shift"
    )

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> tuple[Window, ...] | None:
        return terms.worker.availability

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for number, worker in enumerate(grid.workers):
            if worker.availability is not None:
                openings.slots[number] &= grid.whole_slots(grid.minutes_in(worker.availability))

    def forbidden_times(self, person: Person) -> list[Span]:
        horizon = person.horizon
        return outside(*horizon.surroundings, horizon.times_in(person.worker.availability))

    def message(self, times: tuple[Span, ...]) -> Message:
        return _not_available(times)


@wording
def _not_available(times: tuple[Span, ...]) -> str:
    return f"is not available {words.spans(times)}"
