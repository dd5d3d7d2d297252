"""`min_rest_hours` lie between the end of one day's work and the start of the next day's, in other weeks too."""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Violation


class Rest(Limit):
    name, title = "min_rest_hours", "rest between shifts"
    barring = "would get too little rest between shifts"
    samples = (0, 9.25, 12, 16, 30)
    fields = {"rest": "i4", "rest_reach": "i2"}

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            own = grid.terms.workers[worker]
            if not own.may_split:
                rest = timedelta(minutes=kernel_view.minutes(own.rules.min_rest_hours or 0))
                openings.slots[worker, grid.touching(shift.start - rest, shift.end + rest)] = False

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["rest"], row["rest_reach"] = kernel_view.minutes(value), value // 24 + 3 if grid.neighbours else 0

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, ended, ours, before = 0, -(1 << 30), False, 0
        for number in range(schedule.first - limits.rest_reach, schedule.last + limits.rest_reach):
            day = schedule.days[number]
            if day.count:
                gap = day.start_minute - ended
                if gap < limits.rest and number >= schedule.first and before < schedule.last:
                    ours |= schedule.periods[number, 0].new
                    total += attribute(limits.rest - gap if ours or gap >= 0 else 0, ours)
                if day.end_minute > ended:
                    ended, ours, before = day.end_minute, day.new, number
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        week, least, before = person.horizon, limit(value), None
        for own in week.by_day(person.with_neighbours(shifts)).values():
            first = own[0]
            if before and timedelta() <= (rest := first.start - before.end) < least:
                text = (
                    f"has {words.hours(rest)} of rest before {words.moment(week.site, first.start)}, "
                    f"{words.hours(least - rest)} short of the {words.hours(least)} between shifts"
                )
                if week.holds(before) or week.holds(first):
                    yield person.violation(self.name, first.start, least - rest, text)
            before = max([before or first, *own], key=lambda shift: shift.end)
