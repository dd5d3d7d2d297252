"""The paid hours of all the roster's weeks are at most `max_period_hours`, and if they can be, `min_period_hours`.

The minimum falls in proportion to leave and to days outside employment.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall


class MaxPeriodHours(Limit):
    name = "max_period_hours"
    title = "limits on the period's hours"
    obstacle = Phrase("would pass the limit on the period's hours")
    zero_is_off = False
    from_totals = True
    fields = {"max_period_minutes": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_period_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        worked = 0
        new_shifts = 0
        for week in range(schedule.weeks):
            worked += schedule.totals.minutes[week]
            new_shifts += schedule.totals.new_shifts[week]
        return attribute(worked - limits.max_period_minutes, new_shifts > 0)

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        worked = paid_time(shifts)
        maximum = limit(value)
        if worked > maximum:
            yield person.finding(self.name, None, worked - maximum, _over_period_limit(worked, maximum))


class MinPeriodHours(Minimum):
    name = "min_period_hours"
    title = "limits on the period's hours"
    fields = {"min_period_minutes": "i4"}

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        weeks = terms.problem.weeks
        for worker_terms in terms.workers:
            worker_id = worker_terms.worker.id
            rules = worker_terms.rules
            minimum = rules.min_period_hours
            if not minimum:
                continue
            if rules.max_period_hours is not None and minimum > rules.max_period_hours:
                yield _period_minimum_over_maximum(worker_id, minimum, rules.max_period_hours)
            if rules.max_weekly_hours is not None and minimum > weeks * rules.max_weekly_hours:
                yield _period_minimum_over_weekly_limit(worker_id, minimum, rules.max_weekly_hours, weeks)

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_period_minutes"] = terms.period_minutes_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        worked = 0
        for week in range(schedule.weeks):
            worked += schedule.totals.minutes[week]
        return attribute(limits.min_period_minutes - worked, False)

    def shortfalls(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Shortfall]:
        worked = paid_time(shifts)
        minimum = timedelta(minutes=person.terms.period_minutes_owed(value))
        if worked < minimum:
            yield person.shortfall(minimum, minimum - worked, None)


@wording_with_verbs
def _over_period_limit(verbs: Verbs, worked: timedelta, maximum: timedelta) -> str:
    return (
        f"{verbs.works} {words.hours(worked)} in all, "
        f"{words.hours(worked - maximum)} over the period's limit of {words.hours(maximum)}"
    )


@wording
def _period_minimum_over_maximum(worker_id: str, minimum: float, maximum: float) -> str:
    return f"worker {worker_id!r}: min_period_hours is {minimum:g}, but max_period_hours is {maximum:g}"


@wording
def _period_minimum_over_weekly_limit(worker_id: str, minimum: float, weekly_maximum: float, weeks: int) -> str:
    return (
        f"worker {worker_id!r}: min_period_hours is {minimum:g}, "
        f"but max_weekly_hours is {weekly_maximum:g} and weeks is {weeks}"
    )
