"""Each week's paid hours are at most `max_weekly_hours`, and if they can be, at least `min_weekly_hours`.

The minimum defaults to the worker's contract hours, and falls with leave and with days outside employment.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Shortfall, Violation, Wish
from shiftloom_schemas.base import MAX_WEEKS


class MaxWeeklyHours(Limit):
    name, title = "max_weekly_hours", "most weekly hours"
    barring = "would pass the weekly limit on hours"
    samples = (12, 20, 37.5)
    from_totals, zero_is_off = True, False
    fields = {"most_weekly": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["most_weekly"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(schedule.totals.minutes[week] - limits.most_weekly, schedule.totals.new_shifts[week] > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for week, own in person.horizon.by_week(shifts):
            if (worked := paid_time(own)) > (most := limit(value)):
                text = f"works {words.hours(worked)} in {week.name}, {words.hours(worked - most)} over the weekly limit"
                yield person.violation(self.name, week.at, worked - most, f"{text} of {words.hours(most)}")


class MinWeeklyHours(Minimum):
    name, title = "min_weekly_hours", "least weekly hours"
    samples = (0, 10, 25)
    fields = {"least_weekly": ("i4", MAX_WEEKS)}

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> float | None:
        return (wish.min_weekly_hours if wish else own.weekly_hours) or None

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["least_weekly"][: grid.problem.weeks] = own.minutes_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(limits.least_weekly[week] - schedule.totals.minutes[week], False)
        return total

    def shortfalls(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Shortfall]:
        for (week, own), minutes in zip(person.horizon.by_week(shifts), person.terms.minutes_owed(value), strict=True):
            if (worked := paid_time(own)) < (least := timedelta(minutes=minutes)):
                yield person.shortfall(least, least - worked, week.label)

    def draw(self, sketch: Sketch) -> None:
        super().draw(sketch)
        for worker in sketch.workers:
            sketch.maybe(0.35, worker, "contract_hours", 8, 20, 37.5)
