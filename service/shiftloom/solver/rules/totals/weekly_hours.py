"""Each week's paid hours are at most `max_weekly_hours`, and if they can be, at least `min_weekly_hours`.

The minimum defaults to the worker's contract hours, and falls with leave and with days outside employment.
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
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall, Wish
from shiftloom_schemas.base import MAX_WEEKS


class MaxWeeklyHours(Limit):
    name = "max_weekly_hours"
    title = "most weekly hours"
    obstacle = Phrase("would pass the weekly limit on hours")
    zero_is_off = False
    from_totals = True
    fields = {"max_weekly_minutes": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_weekly_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            excess = schedule.totals.minutes[week] - limits.max_weekly_minutes
            total += attribute(excess, schedule.totals.new_shifts[week] > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        maximum = limit(value)
        for week, week_shifts in person.horizon.by_week(shifts):
            worked = paid_time(week_shifts)
            if worked > maximum:
                message = _over_weekly_limit(worked, week.label, maximum)
                yield person.finding(self.name, week.at, worked - maximum, message)


class MinWeeklyHours(Minimum):
    name = "min_weekly_hours"
    title = "least weekly hours"
    fields = {"min_weekly_minutes": ("i4", MAX_WEEKS)}

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> float | None:
        hours = wish.min_weekly_hours if wish else terms.weekly_hours
        return hours or None

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_weekly_minutes"][: grid.problem.weeks] = terms.minutes_owed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            total += attribute(limits.min_weekly_minutes[week] - schedule.totals.minutes[week], False)
        return total

    def shortfalls(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Shortfall]:
        weeks = person.horizon.by_week(shifts)
        for (week, week_shifts), minutes_owed in zip(weeks, person.terms.minutes_owed(value), strict=True):
            worked = paid_time(week_shifts)
            minimum = timedelta(minutes=minutes_owed)
            if worked < minimum:
                yield person.shortfall(minimum, minimum - worked, week.label)


@wording_with_verbs
def _over_weekly_limit(verbs: Verbs, worked: timedelta, week: date | None, maximum: timedelta) -> str:
    return (
        f"{verbs.works} {words.hours(worked)} in {words.week(week)}, "
        f"{words.hours(worked - maximum)} over the weekly limit of {words.hours(maximum)}"
    )
