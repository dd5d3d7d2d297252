"""Someone at `school` works neither in its hours nor late in the evening, and works less on its days and weeks."""

from collections.abc import Iterator
from datetime import date, time, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, limit, merged, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit, TimeRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Window, Wish
from shiftloom_schemas.rules import School


class SchoolTimes(TimeRule):
    name, title = "school", "school hours"
    breaking = "is of school age, and may not work"
    barring = "{is} of school age, and may not work at that hour"
    cramping = "cannot fit a whole shift around school"

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for index, own in enumerate(grid.terms.workers):
            for start, end in _barred(own):
                openings.slots[index, grid.touching(start, end)] = False

    def barred(self, person: Person) -> list[Span]:
        return _barred(person.terms)

    def draw(self, sketch: Sketch) -> None:
        holidays = [{"first": (day := sketch.day()), "last": day + timedelta(days=8)}]
        sketch.maybe(0.15, sketch.workers[0]["limits"], self.name, {"max_weekly_hours": 10}, {"holidays": holidays})


class SchoolHours(Limit):
    name, title = "school_hours", "school hours"
    barring = "would work too long on a school day or in a school week"
    fields = {"school_days": "i8", "school_daily": "i4", "school_weekly": "i4"}

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> School | None:
        return own.rules.school

    def pack(self, row: Record, value: School, own: WorkerTerms, grid: Grid) -> None:
        row["school_days"] = sum(value.meets_on(day) << number for number, day in enumerate(grid.problem.days))
        row["school_daily"] = kernel_view.minutes(value.max_daily_hours)
        row["school_weekly"] = kernel_view.minutes(value.max_weekly_hours)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for number in range(7 * schedule.weeks):
            day, week = schedule.days[schedule.first + number], number // 7
            if limits.school_days >> number & 1:
                total += attribute(day.paid - limits.school_daily, day.new)
            if number % 7 == 0 and limits.school_days >> number & 127:
                total += attribute(
                    schedule.totals.minutes[week] - limits.school_weekly, schedule.totals.new_shifts[week] > 0
                )
        return total

    def check(self, person: Person, shifts: list[Shift], value: School) -> Iterator[Violation]:
        for day, own in person.horizon.by_day(shifts).items():
            if value.meets_on(day) and (worked := paid_time(own)) > (most := limit(value.max_daily_hours)):
                text = f"works {words.hours(worked)} on {words.day(day)}; a school day's limit is {words.hours(most)}"
                yield person.violation(self.name, own[0].start, worked - most, text)
        for week, own in person.horizon.by_week(shifts):
            in_term = any(value.meets_on(week.first_day + timedelta(days=n)) for n in range(7))
            if in_term and (worked := paid_time(own)) > (most := limit(value.max_weekly_hours)):
                text = f"works {words.hours(worked)} in {week.name}; a school week's limit is {words.hours(most)}"
                yield person.violation(self.name, week.at, worked - most, text)

    def draw(self, sketch: Sketch) -> None:
        """`SchoolTimes` draws the school."""


def _barred(own: WorkerTerms) -> list[Span]:
    if (school := own.rules.school) is None:
        return []
    windows = []
    for day in (own.problem.week_start + timedelta(days=n) for n in range(-1, len(own.problem.days) + 3)):
        if school.meets_on(day):
            windows.append((day, Window(start=school.start, end=school.end)))
        if school.evening_ends not in (None, time(0)) and not _in_summer(day):
            windows.append((day, Window(start=school.evening_ends or time(0))))
    return merged(span for day, window in windows if (span := window.on(day, own.site.zone)))


def _in_summer(day: date) -> bool:
    september = date(day.year, 9, 1)
    return date(day.year, 6, 1) <= day <= september + timedelta(days=-september.weekday() % 7)
