"""Each week has at most `max_days` worked, and if it can, at least `min_days`, less a part for leave."""

from collections.abc import Iterator
from datetime import date

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall
from shiftloom_schemas.base import MAX_WEEKS


class MaxDays(Limit):
    name = "max_days"
    title = "most days a week"
    obstacle = Phrase("would work too many days")
    zero_is_off = False
    unit = "count"
    from_totals = True
    fields = {"max_days": "i2"}

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_days"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(schedule.totals.days[week] - limits.max_days, schedule.totals.new_shifts[week] > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        for week, week_shifts in person.horizon.by_week(shifts):
            days = len(person.horizon.by_day(week_shifts))
            if days > value:
                yield person.finding(self.name, week.at, days - value, _too_many_days(days, week.label, value))


class MinDays(Minimum):
    name = "min_days"
    title = "least days a week"
    unit = "count"
    fields = {"min_days": ("i2", MAX_WEEKS)}

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_days"][: grid.problem.weeks] = terms.days_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(limits.min_days[week] - schedule.totals.days[week], False)
        return total

    def shortfalls(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Shortfall]:
        weeks = person.horizon.by_week(shifts)
        for (week, week_shifts), minimum in zip(weeks, person.terms.days_owed(value), strict=True):
            days = len(person.horizon.by_day(week_shifts))
            if days < minimum:
                yield person.shortfall(minimum, minimum - days, week.label)


@wording_with_verbs
def _too_many_days(verbs: Verbs, days: int, week: date | None, maximum: int) -> str:
    return f"{verbs.works} {words.count(days, 'day')} in {words.week(week)}; the limit is {maximum}"
