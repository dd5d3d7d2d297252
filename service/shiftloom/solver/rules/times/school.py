"""Someone at `school` works neither in its hours nor late in the evening, and works less on its days and weeks."""

from collections.abc import Iterator
from datetime import date, time, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, limit, merged, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit, TimeRule
from shiftloom_schemas import Shift, Window, Wish
from shiftloom_schemas.rules import School

_WHOLE_WEEK = 0b1111111
"""The set of a week's seven days, as a bit mask."""


class SchoolTimes(TimeRule):
    name = "school"
    title = "school hours"
    obstacle = Phrase(
        "is of school age, and may not work at that hour", plural="are of school age, and may not work at that hour"
    )
    obstacle_if_no_shift_fits = Phrase("cannot fit a whole shift around school")

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, terms in enumerate(grid.terms.workers):
            for start, end in _school_and_evenings(terms):
                openings.slots[worker, grid.touching(start, end)] = False

    def forbidden_times(self, person: Person) -> list[Span]:
        return _school_and_evenings(person.terms)

    def message(self, times: tuple[Span, ...]) -> Message:
        return _too_young_to_work_then(times)


class SchoolHours(Limit):
    name = "school_hours"
    title = "school hours"
    obstacle = Phrase("would work too long on a school day or in a school week")
    fields = {
        "school_days": "i8",  # A bit mask, in which bit n stands for the roster's day n.
        "max_school_day_minutes": "i4",
        "max_school_week_minutes": "i4",
    }

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> School | None:
        return terms.rules.school

    def pack(self, limits: Record, value: School, terms: WorkerTerms, grid: Grid) -> None:
        limits["school_days"] = sum(1 << number for number, day in enumerate(grid.problem.days) if value.meets_on(day))
        limits["max_school_day_minutes"] = minutes(value.max_daily_hours)
        limits["max_school_week_minutes"] = minutes(value.max_weekly_hours)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            school_days = (limits.school_days >> (7 * week)) & _WHOLE_WEEK
            if school_days:
                excess = schedule.totals.minutes[week] - limits.max_school_week_minutes
                total += attribute(excess, schedule.totals.new_shifts[week] > 0)
            for offset in range(7):
                if school_days & (1 << offset):
                    workday = schedule.days[schedule.first + 7 * week + offset]
                    total += attribute(workday.paid - limits.max_school_day_minutes, workday.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: School) -> Iterator[Finding]:
        maximum = limit(value.max_daily_hours)
        for day, day_shifts in person.horizon.by_day(shifts).items():
            worked = paid_time(day_shifts)
            if value.meets_on(day) and worked > maximum:
                message = _over_school_day_limit(worked, day, maximum)
                yield person.finding(self.name, day_shifts[0].start, worked - maximum, message)

        maximum = limit(value.max_weekly_hours)
        for week, week_shifts in person.horizon.by_week(shifts):
            worked = paid_time(week_shifts)
            in_term = any(value.meets_on(week.first_day + timedelta(days=offset)) for offset in range(7))
            if in_term and worked > maximum:
                message = _over_school_week_limit(worked, week.label, maximum)
                yield person.finding(self.name, week.at, worked - maximum, message)


def _school_and_evenings(terms: WorkerTerms) -> list[Span]:
    """Return the times in and around the horizon at which a worker is at school, or at which it is too late."""
    school = terms.rules.school
    if school is None:
        return []
    windows = []
    for offset in range(-1, len(terms.problem.days) + 3):
        day = terms.problem.week_start + timedelta(days=offset)
        if school.meets_on(day):
            windows.append((day, Window(start=school.start, end=school.end)))
        if school.evening_ends is not None and school.evening_ends != time(0) and not _in_summer(day):
            windows.append((day, Window(start=school.evening_ends, end=time(0))))
    return merged(span for day, window in windows if (span := window.on(day, terms.site.zone)))


def _in_summer(day: date) -> bool:
    """Tell whether a day is from 1 June to Labor Day, which is the first Monday of September."""
    first_of_september = date(day.year, 9, 1)
    days_to_monday = (7 - first_of_september.weekday()) % 7
    return date(day.year, 6, 1) <= day <= first_of_september + timedelta(days=days_to_monday)


@wording
def _too_young_to_work_then(times: tuple[Span, ...]) -> str:
    return f"is of school age, and may not work {words.spans(times)}"


@wording_with_verbs
def _over_school_day_limit(verbs: Verbs, worked: timedelta, day: date, maximum: timedelta) -> str:
    return f"{verbs.works} {words.hours(worked)} on {words.day(day)}; a school day's limit is {words.hours(maximum)}"


@wording_with_verbs
def _over_school_week_limit(verbs: Verbs, worked: timedelta, week: date | None, maximum: timedelta) -> str:
    return f"{verbs.works} {words.hours(worked)} in {words.week(week)}; a school week's limit is {words.hours(maximum)}"
