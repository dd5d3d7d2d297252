"""`min_rest_hours` lie between the end of one day's work and the start of the next day's, in other weeks too."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift

_LONG_AGO = -(2**30)
"""A minute so far before the roster that any rest since then is long enough."""
_EXTRA_REACH_DAYS = 3
"""How many days further than the rest itself to look, to allow for shifts that run on past their own day."""


class Rest(Limit):
    name = "min_rest_hours"
    title = "rest between shifts"
    obstacle = Phrase("would get too little rest between shifts")
    fields = {
        "min_rest_minutes": "i4",
        "rest_reach_days": "i2",  # How far before and after the roster to look.
    }

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            terms = grid.terms.workers[worker]
            if not terms.may_split:  # Otherwise a shift nearby may belong to the same day, and need no rest.
                rest = timedelta(minutes=minutes(terms.rules.min_rest_hours or 0))
                openings.slots[worker, grid.touching(shift.start - rest, shift.end + rest)] = False

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_rest_minutes"] = minutes(value)
        limits["rest_reach_days"] = value // 24 + _EXTRA_REACH_DAYS if grid.neighbours else 0

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        # Of the days so far, the one whose work ends last: when it ends, which day it is, and if it has a new shift.
        previous_end = _LONG_AGO
        previous_day = 0
        involves_new = False
        for day in range(schedule.first - limits.rest_reach_days, schedule.last + limits.rest_reach_days):
            workday = schedule.days[day]
            if not workday.count:
                continue
            rest = workday.start_minute - previous_end
            if rest < limits.min_rest_minutes and day >= schedule.first and previous_day < schedule.last:
                involves_new |= schedule.periods[day, 0].new
                if involves_new or rest >= 0:  # Fixed shifts that overlap break the rule on overlaps instead.
                    total += attribute(limits.min_rest_minutes - rest, involves_new)
            if workday.end_minute > previous_end:
                previous_end = workday.end_minute
                previous_day = day
                involves_new = workday.new
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        horizon = person.horizon
        minimum = limit(value)
        previous = None  # Of the earlier days' shifts, the one that ends last.
        for day_shifts in horizon.by_day(person.with_neighbours(shifts)).values():
            first = day_shifts[0]
            if previous is not None:
                rest = first.start - previous.end
                if timedelta() <= rest < minimum and (horizon.includes(previous) or horizon.includes(first)):
                    message = _too_little_rest(rest, horizon.site.local(first.start), minimum)
                    yield person.finding(self.name, first.start, minimum - rest, message)
            previous = max([previous or first, *day_shifts], key=lambda shift: shift.end)


@wording_with_verbs
def _too_little_rest(verbs: Verbs, rest: timedelta, start: datetime, minimum: timedelta) -> str:
    return (
        f"{verbs.has} {words.hours(rest)} of rest before {words.local_moment(start)}, "
        f"{words.hours(minimum - rest)} short of the {words.hours(minimum)} between shifts"
    )
