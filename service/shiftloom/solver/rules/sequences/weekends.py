"""At most `max_weekends` are worked in any run of them, and with `whole_weekends` each is worked wholly or not at all.

A weekend is worked if a shift belongs to one of its business days, in other weeks too. A day of leave, outside
employment, on which the site is closed, or of which nothing is known need not be worked to make a weekend whole.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.horizon import Horizon
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, WeekendLimit
from shiftloom_schemas.base import weekday


@compiled
def _count_bits(mask: int) -> int:
    """Return how many bits of a mask are set. Each `mask & (mask - 1)` clears the lowest."""
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


class _WeekendLimit(Limit):
    """A limit that needs to know when the weekends are."""

    unit = "count"
    day_fields = {
        "weekend": "?",
        "weekend_number": "i4",  # The number of the latest weekend that has begun. It rises by 1 each week.
        "closed": "?",
    }

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        calendar["weekend"] = [weekday(day) in grid.site.weekend for day in dates]
        calendar["weekend_number"] = [grid.terms.weekend_of(day).toordinal() // 7 for day in dates]
        calendar["closed"] = [grid.terms.is_closed(day) for day in dates]


class MaxWeekends(_WeekendLimit):
    """A worked weekend is one too many if too many are worked in the window of `in_weeks` weekends that it ends."""

    name = "max_weekends"
    title = "a limit on weekends"
    obstacle = Phrase("would work too many weekends")
    fields = {"max_weekends": "i2", "weekend_window": "i2"}

    def pack(self, limits: Record, value: WeekendLimit, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_weekends"] = value.worked
        limits["weekend_window"] = value.in_weeks

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        first_day = max(0, schedule.first - 7 * limits.weekend_window)
        end_day = min(len(schedule.days), schedule.last + 7 * limits.weekend_window)

        # Three sets of weekends as bit masks, in which bit 0 stands for the weekend of `first_day`.
        worked = 0
        in_roster = 0
        with_new_shifts = 0
        for day in range(first_day, end_day):
            if schedule.days[day].count and schedule.calendar[day].weekend:
                bit = 1 << (schedule.calendar[day].weekend_number - schedule.calendar[first_day].weekend_number)
                worked |= bit
                if schedule.first <= day < schedule.last:
                    in_roster |= bit
                if schedule.days[day].new:
                    with_new_shifts |= bit

        total = 0
        unvisited = worked
        while unvisited:
            last_bit = unvisited & -unvisited  # In two's complement, this keeps only the lowest bit that is set.
            unvisited -= last_bit
            first_bit = max(1, last_bit >> (limits.weekend_window - 1))
            window = 2 * last_bit - first_bit  # All the bits from the first to the last.
            if in_roster & window and _count_bits(worked & window) > limits.max_weekends:
                total += attribute(1, with_new_shifts & window != 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: WeekendLimit) -> Iterator[Finding]:
        horizon = person.horizon
        worked = _weekends_among(horizon, person.days_worked(shifts))
        in_roster = _weekends_among(horizon, horizon.by_day(shifts))
        for last in worked:
            window = [weekend for weekend in worked if timedelta() <= last - weekend < timedelta(weeks=value.in_weeks)]
            if len(window) > value.worked and any(weekend in in_roster for weekend in window):
                message = _too_many_weekends(len(window), value.in_weeks, last, value.worked)
                yield person.finding(self.name, horizon.site.day_start(last), 1, message)


class WholeWeekends(_WeekendLimit):
    name = "whole_weekends"
    title = "whole weekends"
    obstacle = Phrase("would work only part of a weekend")
    enforcement = "by penalty"
    reads_absence = True

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        # What has been seen so far of the current weekend.
        some_worked = False
        some_missed = False
        in_roster = False
        involves_new = False
        # A weekend that has a day in the roster lies wholly within 6 days of it.
        for day in range(schedule.first - 6, schedule.last + 7):
            workday = schedule.days[day]
            today = schedule.calendar[day]
            if today.weekend:
                some_worked |= workday.count > 0
                some_missed |= not (workday.count or workday.away or today.closed)
                in_roster |= schedule.first <= day < schedule.last
                involves_new |= workday.new
            if today.weekend_number != schedule.calendar[day + 1].weekend_number:
                if some_worked and some_missed and in_roster:
                    total += attribute(1, involves_new)
                some_worked = False
                some_missed = False
                in_roster = False
                involves_new = False
        return total

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Finding]:
        horizon = person.horizon
        days_worked = person.days_worked(shifts)
        for first in _weekends_among(horizon, horizon.days):
            worked = []
            missed = []
            for day in (first + timedelta(days=offset) for offset in range(7)):
                if weekday(day) not in horizon.site.weekend:
                    continue
                if day in days_worked:
                    worked.append(day)
                elif not person.terms.is_away(day) and not horizon.terms.is_closed(day):
                    missed.append(day)
            if worked and missed:
                message = _part_of_weekend(worked[0], missed[0])
                yield person.finding(self.name, horizon.site.day_start(worked[0]), 1, message)


def _weekends_among(horizon: Horizon, days: Iterable[date]) -> list[date]:
    """Return the first day of each weekend that holds some of those days, in order."""
    return sorted({horizon.terms.weekend_of(day) for day in days if weekday(day) in horizon.site.weekend})


@wording_with_verbs
def _too_many_weekends(verbs: Verbs, worked: int, window: int, last: date, maximum: int) -> str:
    return (
        f"{verbs.works} {worked} of the {words.count(window, 'weekend')} up to {words.day(last)}; "
        f"the limit is {maximum}"
    )


@wording_with_verbs
def _part_of_weekend(verbs: Verbs, worked: date, missed: date) -> str:
    return f"{verbs.works} {words.day(worked)} but not {words.day(missed)}, and weekends must be whole"
