"""Days off between two days worked come at least `min_consecutive_days_off` in a row, across other weeks too."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift

_NO_DAY = -1


class MinDaysOff(Limit):
    name = "min_consecutive_days_off"
    title = "least days off in a row"
    obstacle = Phrase("would have too few days off in a row")
    unit = "count"
    enforcement = "by penalty"
    fields = {"min_days_off": "i2"}

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_days_off"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        previous = _NO_DAY  # The last day worked so far.
        for day in range(schedule.first - limits.min_days_off, schedule.last + limits.min_days_off):
            if not schedule.days[day].count:
                continue
            days_off = day - previous - 1
            if previous != _NO_DAY and days_off > 0 and previous < schedule.last and day >= schedule.first:
                involves_new = schedule.days[previous].new or schedule.days[day].new
                total += attribute(limits.min_days_off - days_off, involves_new)
            previous = day
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        horizon = person.horizon
        for before, after in pairwise(sorted(person.days_worked(shifts))):
            days_off = (after - before).days - 1
            if 0 < days_off < value and after >= horizon.days[0] and before <= horizon.days[-1]:
                first = before + timedelta(days=1)
                message = _too_few_days_off(days_off, first, value)
                yield person.finding(self.name, horizon.site.day_start(first), value - days_off, message)


@wording_with_verbs
def _too_few_days_off(verbs: Verbs, days: int, first: date, minimum: int) -> str:
    return f"{verbs.has} {words.count(days, 'day')} off from {words.day(first)}; the least in a row is {minimum}"
