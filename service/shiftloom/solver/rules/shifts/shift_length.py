"""A shift, with its breaks, lasts from `min_shift_hours` to `max_shift_hours`.

The search makes no shift of another length, so the kernel checks run only for wishes.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, limit
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Rules, Shift, Window
from shiftloom_schemas.intervals import window_length


class MaxShiftHours(Limit):
    name = "max_shift_hours"
    title = "a longest shift"
    obstacle = Phrase("cannot work so long a shift")
    fields = {"max_shift_minutes": "i4"}

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        return total_minutes <= minutes(rules.max_shift_hours or 24)

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        return False

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_shift_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                period = schedule.periods[day, place]
                total += attribute(period.end_minute - period.start_minute - limits.max_shift_minutes, period.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        maximum = limit(value)
        for shift in shifts:
            if shift.duration > maximum:
                excess = shift.duration - maximum
                message = _shift_too_long(person.horizon.times_of(shift), excess, maximum)
                yield person.finding(self.name, shift.start, excess, message)


class MinShiftHours(Limit):
    name = "min_shift_hours"
    title = "a shortest shift"
    obstacle = Phrase("cannot work so short a shift")
    fields = {"min_shift_minutes": "i4"}

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        return total_minutes >= minutes(rules.min_shift_hours or 0)

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        return False

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_shift_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(schedule.days[day].count):
                period = schedule.periods[day, place]
                if not period.cut_short:
                    total += attribute(limits.min_shift_minutes - (period.end_minute - period.start_minute), period.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        minimum = limit(value)
        for shift in shifts:
            if shift.duration < minimum and not person.cut_short(shift):
                missing = minimum - shift.duration
                message = _shift_too_short(person.horizon.times_of(shift), missing, minimum)
                yield person.finding(self.name, shift.start, missing, message)


def length_contradictions(setting: Message, window: Window, rules: Rules) -> list[Message]:
    """Return how the times that a setting gives a shift contradict the limits on a shift's length, if they do."""
    duration = window_length(window.start, window.end)
    found = []
    if rules.max_shift_hours and duration > limit(rules.max_shift_hours):
        found.append(_length_not_allowed(setting, duration, MaxShiftHours.name, rules.max_shift_hours))
    if rules.min_shift_hours and duration < limit(rules.min_shift_hours):
        found.append(_length_not_allowed(setting, duration, MinShiftHours.name, rules.min_shift_hours))
    return found


@wording_with_verbs
def _shift_too_long(verbs: Verbs, shift: Span, excess: timedelta, maximum: timedelta) -> str:
    return f"{verbs.works} {words.span(shift)}, {words.hours(excess)} over the longest shift of {words.hours(maximum)}"


@wording_with_verbs
def _shift_too_short(verbs: Verbs, shift: Span, missing: timedelta, minimum: timedelta) -> str:
    return (
        f"{verbs.works} {words.span(shift)}, {words.hours(missing)} under the shortest shift of {words.hours(minimum)}"
    )


@wording
def _length_not_allowed(setting: Message, duration: timedelta, limit_name: str, hours: float) -> str:
    return f"{setting.text()} lasts {words.hours(duration)}, but {limit_name} is {hours:g}"
