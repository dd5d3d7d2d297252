"""At most `max_weekends` are worked in any run of them, and with `whole_weekends` each is worked wholly or not at all.

A weekend is worked if a shift belongs to one of its business days, in other weeks too. A day of leave, outside
employment, on which the site is closed, or of which nothing is known need not be worked to make a weekend whole.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.horizon import Horizon
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Violation, WeekendLimit
from shiftloom_schemas.base import weekday


class _OnWeekends(Limit):
    unit = "count"
    day_fields = {"weekend": "?", "weekend_number": "i4", "closed": "?"}

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        calendar["weekend"] = [weekday(day) in grid.site.weekend for day in dates]
        calendar["weekend_number"] = [grid.terms.weekend_of(day).toordinal() // 7 for day in dates]
        calendar["closed"] = [grid.terms.is_closed(day) for day in dates]


class MaxWeekends(_OnWeekends):
    name, title = "max_weekends", "a limit on weekends"
    barring = "would work too many weekends"
    samples = ({"worked": 1, "in_weeks": 2}, {"worked": 2, "in_weeks": 4}, {"worked": 0, "in_weeks": 1})
    fields = {"most_weekends": "i2", "in_weekends": "i2"}

    def pack(self, row: Record, value: WeekendLimit, own: WorkerTerms, grid: Grid) -> None:
        row["most_weekends"], row["in_weekends"] = value.worked, value.in_weeks

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        """Each set of weekends is a bit mask. One is too many if the run that it ends holds too many."""
        first = max(0, schedule.first - 7 * limits.in_weekends)
        worked = inside = ours = total = 0
        for day in range(first, min(len(schedule.days), schedule.last + 7 * limits.in_weekends)):
            if schedule.days[day].count and schedule.calendar[day].weekend:
                bit = 1 << (schedule.calendar[day].weekend_number - schedule.calendar[first].weekend_number)
                worked |= bit
                inside |= bit * (schedule.first <= day < schedule.last)
                ours |= bit * schedule.days[day].new
        left = worked
        while left:
            last, left = left & -left, left & (left - 1)
            run = worked & (2 * last - 1) & -max(1, last >> (limits.in_weekends - 1))
            count, rest = 0, run
            while rest:
                count, rest = count + 1, rest & (rest - 1)
            total += attribute(int(count > limits.most_weekends and run & inside != 0), run & ours != 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: WeekendLimit) -> Iterator[Violation]:
        week = person.horizon
        worked, own = _weekends(week, person.days_worked(shifts)), _weekends(week, week.by_day(shifts))
        for last in worked:
            run = [first for first in worked if timedelta() <= last - first < timedelta(weeks=value.in_weeks)]
            if len(run) > value.worked and set(run) & set(own):
                text = f"works {len(run)} of the {words.count(value.in_weeks, 'weekend')} up to {words.day(last)}"
                yield person.violation(self.name, week.site.day_start(last), 1, f"{text}; the limit is {value.worked}")


class WholeWeekends(_OnWeekends):
    name, title = "whole_weekends", "whole weekends"
    barring = "would work only part of a weekend"
    samples = (True,)
    enforcement, reads_absence = "by penalty", True

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, worked, missed, inside, ours = 0, False, False, False, False
        for number in range(schedule.first - 6, schedule.last + 7):
            day, known = schedule.days[number], schedule.calendar[number]
            if known.weekend:
                worked, ours = worked or day.count > 0, ours or day.new
                missed |= not (day.count or day.away or known.closed)
                inside |= schedule.first <= number < schedule.last
            if known.weekend_number != schedule.calendar[number + 1].weekend_number:
                total += attribute(int(worked and missed and inside), ours)
                worked = missed = inside = ours = False
        return total

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Violation]:
        week, worked = person.horizon, person.days_worked(shifts)
        for first in _weekends(week, week.days):
            days = [day for n in range(7) if weekday(day := first + timedelta(days=n)) in week.site.weekend]
            on = [day for day in days if day in worked]
            off = [day for day in days if not (day in on or person.terms.is_away(day) or week.terms.is_closed(day))]
            if on and off:
                text = f"works {words.day(on[0])} but not {words.day(off[0])}, and weekends must be whole"
                yield person.violation(self.name, week.site.day_start(on[0]), 1, text)


def _weekends(week: Horizon, days: Iterable[date]) -> list[date]:
    """Return the first day of each weekend that holds some of those days."""
    return sorted({week.terms.weekend_of(day) for day in days if weekday(day) in week.site.weekend})
