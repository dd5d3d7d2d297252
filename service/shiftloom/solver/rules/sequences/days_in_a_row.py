"""A run of days worked, in other weeks too, is from `min_consecutive_days` to `max_consecutive_days` long.

A run may be shorter if it meets leave, the edge of employment, or a week of which nothing is known.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import runs
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift

_DAY = timedelta(days=1)


@compiled
def _run_around(schedule: Schedule, day: int) -> tuple[int, int, bool]:
    """Return the first day of the run that holds a worked day, the day after its last, and if it has a new shift."""
    start = day
    while schedule.days[start - 1].count:
        start -= 1
    end = start
    involves_new = False
    while schedule.days[end].count:
        involves_new = involves_new or schedule.days[end].new
        end += 1
    return start, end, involves_new


class MaxDaysInARow(Limit):
    name = "max_consecutive_days"
    title = "most days in a row"
    obstacle = Phrase("would work too many days in a row")
    unit = "count"
    fields = {"max_days_in_a_row": "i2"}

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_days_in_a_row"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        day = schedule.first
        while day < schedule.last:
            if schedule.days[day].count:
                start, end, involves_new = _run_around(schedule, day)
                total += attribute(end - start - limits.max_days_in_a_row, involves_new)
                day = end
            day += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        horizon = person.horizon
        for first, last in runs(person.days_worked(shifts)):
            days = (last - first).days + 1
            if days > value and last >= horizon.days[0] and first <= horizon.days[-1]:
                message = _too_many_days_in_a_row(days, first, last, value)
                yield person.finding(self.name, horizon.site.day_start(first), days - value, message)


class MinDaysInARow(Limit):
    """A run that ends just before the roster, or begins just after it, counts too: the roster could lengthen it."""

    name = "min_consecutive_days"
    title = "least days in a row"
    obstacle = Phrase("would work too few days in a row")
    unit = "count"
    enforcement = "by penalty"
    reads_absence = True
    fields = {"min_days_in_a_row": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        for worker_terms in terms.workers:
            minimum = worker_terms.rules.min_consecutive_days
            maximum = worker_terms.rules.max_consecutive_days
            if minimum and maximum and minimum > maximum:
                yield _run_minimum_over_maximum(worker_terms.worker.id, minimum, maximum)

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_days_in_a_row"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        day = schedule.first - 1
        while day <= schedule.last:
            if schedule.days[day].count:
                start, end, involves_new = _run_around(schedule, day)
                if not (schedule.days[start - 1].away or schedule.days[end].away):
                    total += attribute(limits.min_days_in_a_row - (end - start), involves_new)
                day = end
            day += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        horizon = person.horizon
        for first, last in runs(person.days_worked(shifts)):
            days = (last - first).days + 1
            day_before = first - _DAY
            day_after = last + _DAY
            if days >= value or day_after < horizon.days[0] or day_before > horizon.days[-1]:
                continue
            if not (person.terms.is_away(day_before) or person.terms.is_away(day_after)):
                message = _too_few_days_in_a_row(days, first, value)
                yield person.finding(self.name, horizon.site.day_start(first), value - days, message)


@wording_with_verbs
def _too_many_days_in_a_row(verbs: Verbs, days: int, first: date, last: date, maximum: int) -> str:
    return f"{verbs.works} {days} days in a row, {words.day(first)} to {words.day(last)}; the limit is {maximum}"


@wording_with_verbs
def _too_few_days_in_a_row(verbs: Verbs, days: int, first: date, minimum: int) -> str:
    return f"{verbs.works} {words.count(days, 'day')} in a row from {words.day(first)}; the least is {minimum}"


@wording
def _run_minimum_over_maximum(worker_id: str, minimum: int, maximum: int) -> str:
    return f"worker {worker_id!r}: min_consecutive_days is {minimum}, but max_consecutive_days is {maximum}"
