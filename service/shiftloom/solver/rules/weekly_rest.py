"""One unbroken rest of `min_weekly_rest_hours` lies inside each of the roster's weeks."""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, merged, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Violation


class WeeklyRest(Limit):
    name, title = "min_weekly_rest_hours", "weekly rest"
    barring = "would lose the weekly rest"
    samples = (36, 60)
    fields = {"weekly_rest": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["weekly_rest"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for first in range(schedule.first, schedule.last, 7):
            opens, longest, ours = schedule.calendar[first].start_minute, 0, False
            free_from = opens
            for number in range(first - 3, first + 7):
                day = schedule.days[number]
                if day.count and day.end_minute > opens:
                    longest, free_from = max(longest, day.start_minute - free_from), max(free_from, day.end_minute)
                    ours |= day.new
            total += attribute(
                limits.weekly_rest - max(longest, schedule.calendar[first + 7].start_minute - free_from), ours
            )
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        days, least = person.horizon.by_day(person.with_neighbours(shifts)).values(), limit(value)
        work = merged((own[0].start, max(shift.end for shift in own)) for own in days)
        for week, _ in person.horizon.by_week(shifts):
            longest = max((end - start for start, end in outside(week.start, week.end, work)), default=timedelta())
            if longest < least:
                text = (
                    f"has at most {words.hours(longest)} off in one stretch{f' in {week.name}' if week.label else ''}, "
                    f"{words.hours(least - longest)} short of the weekly rest of {words.hours(least)}"
                )
                yield person.violation(self.name, week.at, least - longest, text)
