"""The paid hours of a day that is worked at all are from `min_daily_hours` to `max_daily_hours`."""

from collections.abc import Iterator

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Rules, Shift, Violation


class MaxDailyHours(Limit):
    name, title = "max_daily_hours", "a longest day"
    barring = "cannot work so long a day"
    samples = (7, 9)
    zero_is_off = False
    fields = {"most_daily": "i4"}

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        return rules.max_daily_hours is None or paid <= kernel_view.minutes(rules.max_daily_hours)

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return own.may_split

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["most_daily"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            total += attribute(schedule.days[day].paid - limits.most_daily, schedule.days[day].new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for day, own in person.horizon.by_day(shifts).items():
            if (worked := paid_time(own)) > (most := limit(value)):
                text = f"works {words.hours(worked)} on {words.day(day)}, {words.hours(worked - most)} over the daily"
                yield person.violation(self.name, own[0].start, worked - most, f"{text} limit of {words.hours(most)}")


class MinDailyHours(Limit):
    name, title = "min_daily_hours", "a shortest day"
    barring = "cannot work so short a day"
    samples = (2, 4.5)
    enforcement = "by penalty"
    fields = {"least_daily": "i4"}

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        return (rules.max_shifts_per_day or 1) > 1 or paid >= kernel_view.minutes(rules.min_daily_hours or 0)

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return own.may_split

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["least_daily"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for number in range(schedule.first, schedule.last):
            day = schedule.days[number]
            if day.count and not day.cut_short:
                total += attribute(limits.least_daily - day.paid, day.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for day, own in person.horizon.by_day(shifts).items():
            if (worked := paid_time(own)) < (least := limit(value)) and not any(map(person.cut_short, own)):
                text = f"works {words.hours(worked)} on {words.day(day)}, {words.hours(least - worked)} under the daily"
                text += f" minimum of {words.hours(least)}"
                yield person.violation(self.name, own[0].start, least - worked, text)
