"""Each week has at most `max_days` worked, and if it can, at least `min_days`, less a part for leave."""

from collections.abc import Iterator

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall, Violation
from shiftloom_schemas.base import MAX_WEEKS


class MaxDays(Limit):
    name, title = "max_days", "most days a week"
    barring = "would work too many days"
    samples = (2, 4, 5)
    unit, from_totals, zero_is_off = "count", True, False
    fields = {"most_days": "i2"}

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["most_days"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(schedule.totals.days[week] - limits.most_days, schedule.totals.new_shifts[week] > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        for week, own in person.horizon.by_week(shifts):
            if (days := len(person.horizon.by_day(own))) > value:
                text = f"works {words.count(days, 'day')} in {week.name}; the limit is {value}"
                yield person.violation(self.name, week.at, days - value, text)


class MinDays(Minimum):
    name, title = "min_days", "least days a week"
    samples = (1, 3)
    unit = "count"
    fields = {"least_days": ("i2", MAX_WEEKS)}

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["least_days"][: grid.problem.weeks] = own.days_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(limits.least_days[week] - schedule.totals.days[week], False)
        return total

    def shortfalls(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Shortfall]:
        for (week, own), least in zip(person.horizon.by_week(shifts), person.terms.days_owed(value), strict=True):
            if (days := len(person.horizon.by_day(own))) < least:
                yield person.shortfall(least, least - days, week.label)
