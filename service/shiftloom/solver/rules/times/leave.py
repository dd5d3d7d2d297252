"""No part of a shift lies in its worker's leave, sickness or time unavailable."""

from collections.abc import Iterator
from typing import Any

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom_schemas import Period, Shift, Wish


class Leave(TimeRule):
    name = "leave"
    title = "leave"
    obstacle = Phrase("is away", plural="are away")
    obstacle_if_no_shift_fits = Phrase("cannot fit a whole shift beside time away")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> tuple[Period, ...] | None:
        return terms.leave or None

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for leave in grid.problem.leave:
            openings.slots[grid.worker_index[leave.worker_id], grid.touching(leave.start, leave.end)] = False

    def forbidden_times(self, person: Person) -> list[Span]:
        return person.leave

    def message(self, times: tuple[Span, ...]) -> Message:
        return _is_away(times)

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Finding]:
        """A shift that the absence itself ended may run a little way into it, since the past cannot be changed."""
        return super().check(person, [shift for shift in shifts if not person.cut_short(shift)], value)


@wording
def _is_away(times: tuple[Span, ...]) -> str:
    return f"is away {words.spans(times)}"
