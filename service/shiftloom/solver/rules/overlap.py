"""A worker has one shift at a time."""

from collections.abc import Iterator

from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish


class Overlap(Limit):
    name, title = "overlap", "one shift at a time"
    barring = "{is} already working"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> bool:
        return True

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            openings.slots[worker, grid.touching(shift.start, shift.end)] = False

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return own.may_split or not own.rules.min_rest_hours

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = busy_until = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                spell = schedule.periods[day, place]
                if spell.new:
                    total += attribute(busy_until - spell.start_minute, True)
                    busy_until = max(busy_until, spell.end_minute)
        return total

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Violation]:
        week, before = person.horizon, None
        for shift in person.with_neighbours(shifts):
            if before and shift.start < before.end and (week.holds(before) or week.holds(shift)):
                text = f"has two shifts at once: {week.when(before)} and {week.when(shift)}"
                yield person.violation(self.name, shift.start, min(before.end, shift.end) - shift.start, text)
            if not before or shift.end > before.end:
                before = shift

    def draw(self, sketch: Sketch) -> None:
        """It always holds."""
