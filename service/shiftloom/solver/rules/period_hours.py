"""The paid hours of all the roster's weeks are at most `max_period_hours`, and if they can be, `min_period_hours`.

The minimum falls in proportion to leave and to days outside employment.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Shortfall, Violation


class MaxPeriodHours(Limit):
    name, title = "max_period_hours", "limits on the period's hours"
    barring = "would pass the limit on the period's hours"
    from_totals, zero_is_off = True, False
    fields = {"most_in_period": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["most_in_period"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        minutes = new = 0
        for week in range(schedule.weeks):
            minutes, new = minutes + schedule.totals.minutes[week], new + schedule.totals.new_shifts[week]
        return attribute(minutes - limits.most_in_period, new > 0)

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        if (worked := paid_time(shifts)) > (most := limit(value)):
            text = f"works {words.hours(worked)} in all, {words.hours(worked - most)} over the period's limit of"
            yield person.violation(self.name, None, worked - most, f"{text} {words.hours(most)}")

    def draw(self, sketch: Sketch) -> None:
        sketch.limit(self.name, 18 * sketch.weeks, 30 * sketch.weeks)


class MinPeriodHours(Minimum):
    name, title = "min_period_hours", "limits on the period's hours"
    fields = {"least_in_period": "i4"}

    def contradictions(self, terms: Terms) -> Iterator[str]:
        weeks = terms.problem.weeks
        for own in terms.workers:
            least, most, weekly = own.rules.min_period_hours, own.rules.max_period_hours, own.rules.max_weekly_hours
            place = f"worker {own.worker.id!r}: min_period_hours is {least or 0:g}"
            if least and most is not None and least > most:
                yield f"{place}, but max_period_hours is {most:g}"
            if least and weekly is not None and least > weeks * weekly:
                yield f"{place}, but max_weekly_hours is {weekly:g} and weeks is {weeks}"

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["least_in_period"] = own.period_minutes_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        minutes = 0
        for week in range(schedule.weeks):
            minutes += schedule.totals.minutes[week]
        return attribute(limits.least_in_period - minutes, False)

    def shortfalls(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Shortfall]:
        if (worked := paid_time(shifts)) < (least := timedelta(minutes=person.terms.period_minutes_owed(value))):
            yield person.shortfall(least, least - worked, None)

    def draw(self, sketch: Sketch) -> None:
        sketch.limit(self.name, 6 * sketch.weeks, 12 * sketch.weeks)
