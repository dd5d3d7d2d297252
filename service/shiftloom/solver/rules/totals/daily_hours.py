"""The paid hours of a day that is worked at all are from `min_daily_hours` to `max_daily_hours`.

For someone with one shift a day these only limit its length, so the kernel checks run only for split days and wishes.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Rules, Shift


class MaxDailyHours(Limit):
    name = "max_daily_hours"
    title = "a longest day"
    obstacle = Phrase("cannot work so long a day")
    zero_is_off = False
    fields = {"max_daily_minutes": "i4"}

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        return rules.max_daily_hours is None or paid_minutes <= minutes(rules.max_daily_hours)

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        return terms.may_split

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_daily_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            total += attribute(schedule.days[day].paid - limits.max_daily_minutes, schedule.days[day].new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        maximum = limit(value)
        for day, day_shifts in person.horizon.by_day(shifts).items():
            worked = paid_time(day_shifts)
            if worked > maximum:
                message = _over_daily_limit(worked, day, maximum)
                yield person.finding(self.name, day_shifts[0].start, worked - maximum, message)


class MinDailyHours(Limit):
    name = "min_daily_hours"
    title = "a shortest day"
    obstacle = Phrase("cannot work so short a day")
    enforcement = "by penalty"
    fields = {"min_daily_minutes": "i4"}

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        may_split = (rules.max_shifts_per_day or 1) > 1
        return may_split or paid_minutes >= minutes(rules.min_daily_hours or 0)

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        return terms.may_split

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_daily_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            workday = schedule.days[day]
            if workday.count and not workday.cut_short:
                total += attribute(limits.min_daily_minutes - workday.paid, workday.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        minimum = limit(value)
        for day, day_shifts in person.horizon.by_day(shifts).items():
            worked = paid_time(day_shifts)
            if worked < minimum and not any(map(person.cut_short, day_shifts)):
                message = _under_daily_minimum(worked, day, minimum)
                yield person.finding(self.name, day_shifts[0].start, minimum - worked, message)


@wording_with_verbs
def _over_daily_limit(verbs: Verbs, worked: timedelta, day: date, maximum: timedelta) -> str:
    return (
        f"{verbs.works} {words.hours(worked)} on {words.day(day)}, "
        f"{words.hours(worked - maximum)} over the daily limit of {words.hours(maximum)}"
    )


@wording_with_verbs
def _under_daily_minimum(verbs: Verbs, worked: timedelta, day: date, minimum: timedelta) -> str:
    return (
        f"{verbs.works} {words.hours(worked)} on {words.day(day)}, "
        f"{words.hours(minimum - worked)} under the daily minimum of {words.hours(minimum)}"
    )
