"""One unbroken rest of `min_weekly_rest_hours` lies inside each of the roster's weeks."""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, merged, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift

_DAYS_BEFORE = 3
"""No shift that belongs to an earlier day than so many before a week can reach into it."""


class WeeklyRest(Limit):
    name = "min_weekly_rest_hours"
    title = "weekly rest"
    obstacle = Phrase("would lose the weekly rest")
    fields = {"min_weekly_rest_minutes": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_weekly_rest_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for first_day in range(schedule.first, schedule.last, 7):
            week_start = schedule.calendar[first_day].start_minute
            week_end = schedule.calendar[first_day + 7].start_minute
            free_since = week_start
            longest = 0
            involves_new = False
            for day in range(first_day - _DAYS_BEFORE, first_day + 7):
                workday = schedule.days[day]
                if workday.count and workday.end_minute > week_start:
                    longest = max(longest, workday.start_minute - free_since)
                    free_since = max(free_since, workday.end_minute)
                    involves_new |= workday.new
            longest = max(longest, week_end - free_since)
            total += attribute(limits.min_weekly_rest_minutes - longest, involves_new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        minimum = limit(value)
        # The gaps of a split day are not rest, so each day counts from its first start to its last end.
        days = person.horizon.by_day(person.with_neighbours(shifts)).values()
        at_work = merged((day_shifts[0].start, max(shift.end for shift in day_shifts)) for day_shifts in days)
        for week in person.horizon.weeks:
            rests = outside(week.start, week.end, at_work)
            longest = max((end - start for start, end in rests), default=timedelta())
            if longest < minimum:
                message = _too_little_weekly_rest(longest, week.label, minimum)
                yield person.finding(self.name, week.at, minimum - longest, message)


@wording_with_verbs
def _too_little_weekly_rest(verbs: Verbs, longest: timedelta, week: date | None, minimum: timedelta) -> str:
    when = f" in {words.week(week)}" if week else ""
    return (
        f"{verbs.has} at most {words.hours(longest)} off in one stretch{when}, "
        f"{words.hours(minimum - longest)} short of the weekly rest of {words.hours(minimum)}"
    )
