"""A worker has one shift at a time."""

from collections.abc import Iterator

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Wish
from shiftloom_schemas.intervals import overlaps


class Overlap(Limit):
    name = "overlap"
    title = "one shift at a time"
    obstacle = Phrase("is already working", plural="are already working")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> bool:
        """It always applies."""
        return True

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            openings.slots[worker, grid.touching(shift.start, shift.end)] = False

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        """With one shift a day, any minimum rest already keeps shifts apart."""
        return terms.may_split or not terms.rules.min_rest_hours

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        """`restrict` keeps new shifts off the existing ones, so they need only be compared with one another."""
        total = 0
        busy_until = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                period = schedule.periods[day, place]
                if period.new:
                    total += attribute(busy_until - period.start_minute, True)
                    busy_until = max(busy_until, period.end_minute)
        return total

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Finding]:
        horizon = person.horizon
        earlier = None  # Of the shifts so far, the one that ends last.
        for shift in person.with_neighbours(shifts):
            if (
                earlier
                and overlaps(earlier.start, earlier.end, shift.start, shift.end)
                and (horizon.includes(earlier) or horizon.includes(shift))
            ):
                message = _two_shifts_at_once(horizon.times_of(earlier), horizon.times_of(shift))
                yield person.finding(self.name, shift.start, min(earlier.end, shift.end) - shift.start, message)
            if earlier is None or shift.end > earlier.end:
                earlier = shift


@wording_with_verbs
def _two_shifts_at_once(verbs: Verbs, first: Span, second: Span) -> str:
    return f"{verbs.has} two shifts at once: {words.span(first)} and {words.span(second)}"
