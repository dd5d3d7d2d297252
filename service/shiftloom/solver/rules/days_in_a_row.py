"""A run of days worked, in other weeks too, is from `min_consecutive_days` to `max_consecutive_days` long.

A run may be shorter if it meets leave, the edge of employment, or a week of which nothing is known.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import runs
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Violation

_DAY = timedelta(days=1)


@compiled
def _run_around(schedule: Schedule, day: int) -> tuple[int, int, bool]:
    """Return the first day of the run that holds a worked day, the day after its last, and whether it is ours."""
    while schedule.days[day - 1].count:
        day -= 1
    end, ours = day, False
    while schedule.days[end].count:
        end, ours = end + 1, ours or schedule.days[end].new
    return day, end, ours


class MaxDaysInARow(Limit):
    name, title = "max_consecutive_days", "most days in a row"
    barring = "would work too many days in a row"
    samples = (1, 2, 3, 5)
    unit = "count"
    fields = {"longest_run": "i2"}

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["longest_run"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, day = 0, schedule.first
        while day < schedule.last:
            if schedule.days[day].count:
                first, day, ours = _run_around(schedule, day)
                total += attribute(day - first - limits.longest_run, ours)
            day += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        week = person.horizon
        for first, last in runs(person.days_worked(shifts)):
            if (run := (last - first).days + 1) > value and last >= week.days[0] and first <= week.days[-1]:
                text = f"works {run} days in a row, {words.day(first)} to {words.day(last)}; the limit is {value}"
                yield person.violation(self.name, week.site.day_start(first), run - value, text)


class MinDaysInARow(Limit):
    name, title = "min_consecutive_days", "least days in a row"
    barring = "would work too few days in a row"
    samples = (2, 3)
    unit, enforcement, reads_absence = "count", "by penalty", True
    fields = {"shortest_run": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[str]:
        for own in terms.workers:
            least, most = own.rules.min_consecutive_days, own.rules.max_consecutive_days
            if least and most and least > most:
                yield f"worker {own.worker.id!r}: min_consecutive_days is {least}, but max_consecutive_days is {most}"

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["shortest_run"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, day = 0, schedule.first - 1
        while day <= schedule.last:
            if schedule.days[day].count:
                first, day, ours = _run_around(schedule, day)
                if not (schedule.days[first - 1].away or schedule.days[day].away):
                    total += attribute(limits.shortest_run - (day - first), ours)
            day += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        week, is_away = person.horizon, person.terms.is_away
        for first, last in runs(person.days_worked(shifts)):
            near = last + _DAY >= week.days[0] and first - _DAY <= week.days[-1]
            if (
                (run := (last - first).days + 1) < value
                and near
                and not (is_away(first - _DAY) or is_away(last + _DAY))
            ):
                text = f"works {words.count(run, 'day')} in a row from {words.day(first)}; the least is {value}"
                yield person.violation(self.name, week.site.day_start(first), value - run, text)
