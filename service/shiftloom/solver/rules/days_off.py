"""Days off between two days worked come at least `min_consecutive_days_off` in a row, across other weeks too."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Violation


class MinDaysOff(Limit):
    name, title = "min_consecutive_days_off", "least days off in a row"
    barring = "would have too few days off in a row"
    samples = (2, 3)
    unit, enforcement = "count", "by penalty"
    fields = {"shortest_break": "i2"}

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["shortest_break"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, before = 0, -1
        for day in range(schedule.first - limits.shortest_break, schedule.last + limits.shortest_break):
            if schedule.days[day].count:
                if 0 <= before < min(day - 1, schedule.last) and day >= schedule.first:
                    ours = schedule.days[before].new or schedule.days[day].new
                    total += attribute(limits.shortest_break - (day - before - 1), ours)
                before = day
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        week = person.horizon
        for before, after in pairwise(sorted(person.days_worked(shifts))):
            if 0 < (off := (after - before).days - 1) < value and after >= week.days[0] and before <= week.days[-1]:
                first = before + timedelta(days=1)
                text = f"has {words.count(off, 'day')} off from {words.day(first)}; the least in a row is {value}"
                yield person.violation(self.name, week.site.day_start(first), value - off, text)
