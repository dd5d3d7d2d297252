"""A shift, with its breaks, lasts from `min_shift_hours` to `max_shift_hours`."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Rules, Shift, Violation, Window


class MaxShiftHours(Limit):
    name, title = "max_shift_hours", "a longest shift"
    barring = "cannot work so long a shift"
    samples = (6, 8, 9.75, 14)
    fields = {"longest_shift": "i4"}

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        return minutes <= kernel_view.minutes(rules.max_shift_hours or 24)

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return False

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["longest_shift"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                spell = schedule.periods[day, place]
                total += attribute(spell.end_minute - spell.start_minute - limits.longest_shift, spell.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for shift in shifts:
            if (over := shift.duration - limit(value)) > timedelta():
                text = f"works {person.horizon.when(shift)}, {words.hours(over)} over the longest shift of"
                yield person.violation(self.name, shift.start, over, f"{text} {words.hours(limit(value))}")


class MinShiftHours(Limit):
    name, title = "min_shift_hours", "a shortest shift"
    barring = "cannot work so short a shift"
    samples = (1, 2, 4)
    fields = {"shortest_shift": "i4"}

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        return minutes >= kernel_view.minutes(rules.min_shift_hours or 0)

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return False

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["shortest_shift"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                spell = schedule.periods[day, place]
                if not spell.cut_short:
                    total += attribute(limits.shortest_shift - (spell.end_minute - spell.start_minute), spell.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for shift in shifts:
            if (under := limit(value) - shift.duration) > timedelta() and not person.cut_short(shift):
                text = f"works {person.horizon.when(shift)}, {words.hours(under)} under the shortest shift of"
                yield person.violation(self.name, shift.start, under, f"{text} {words.hours(limit(value))}")


def misfits(place: str, window: Window, rules: Rules) -> Iterator[str]:
    """Yield the contradiction if the settings at that place give a shift a length that the rules do not allow."""
    start, end = (datetime.combine(date.min, clock) for clock in (window.start, window.end))
    lasts = (end - start) % timedelta(days=1) or timedelta(days=1)
    if lasts > limit(rules.max_shift_hours or 24):
        yield f"{place} lasts {words.hours(lasts)}, but max_shift_hours is {rules.max_shift_hours:g}"
    if lasts < limit(rules.min_shift_hours):
        yield f"{place} lasts {words.hours(lasts)}, but min_shift_hours is {rules.min_shift_hours:g}"
