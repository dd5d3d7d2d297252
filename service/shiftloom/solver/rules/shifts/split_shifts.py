"""A worker has at most `max_shifts_per_day`, at least `min_split_gap_hours` apart and within `max_daily_span_hours`.

A split day is one day worked, and its gaps are not rest. A day of pinned shifts may hold any number of them, and the
gap and the span bind only those who may have more than one. The premium is part of the pay calculation.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift, Wish

ONE_SHIFT_A_DAY = "one_shift_a_day"
"""The name of `max_shifts_per_day` in results, for someone who may not have a split day."""


class ShiftsPerDay(Limit):
    name = "max_shifts_per_day"
    title = "split shifts"
    obstacle = Phrase(
        "already has all the shifts allowed that day", plural="already have all the shifts allowed that day"
    )
    unit = "count"
    fields = {"max_daily_shifts": "i2"}

    def in_use(self, grid: Grid) -> bool:
        """It is in use if anyone may have a split day, or if pins give one to someone who is paid extra for it."""
        workers = grid.terms.workers
        paid_extra = {
            terms.worker.id for terms in workers if terms.rules.split_shift_premium or terms.rules.minimum_wage
        }
        fixed_per_day = Counter(
            (shift.worker_id, grid.day_at(shift.start)) for shift in grid.fixed if shift.worker_id in paid_extra
        )
        return any(terms.may_split for terms in workers) or any(count > 1 for count in fixed_per_day.values())

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        for worker_terms in terms.workers:
            rules = worker_terms.rules
            shortest = rules.min_shift_hours or 0
            gap = rules.min_split_gap_hours or 0
            span = rules.max_daily_span_hours
            if worker_terms.may_split and span and 2 * shortest + gap > span:
                yield _two_shifts_cannot_fit(worker_terms.worker.id, rules.max_shifts_per_day, shortest, gap, span)

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for shift in grid.fixed:
            worker = grid.worker_index[shift.worker_id or ""]
            if not grid.terms.workers[worker].may_split:
                openings.days[worker, grid.day_at(shift.start)] = False

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        """Where nobody may have a split day, the kernel has room for only one new shift a day."""
        return grid.max_shifts_per_day > 1

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_daily_shifts"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            total += attribute(schedule.days[day].count - limits.max_daily_shifts, schedule.days[day].new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        name = ONE_SHIFT_A_DAY if value == 1 else self.name
        for day, day_shifts in person.horizon.by_day(shifts).items():
            count = len(day_shifts)
            if count > value and not all(map(person.horizon.is_pinned, day_shifts)):
                yield person.finding(name, day_shifts[0].start, count - value, _too_many_shifts(count, day, value))


class _SplitDayLimit(Limit):
    """A limit that binds only those who may have a split day."""

    title = "split shifts"
    zero_is_off = False

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> Any:
        return super().setting(terms, wish) if terms.may_split else None


class SplitGap(_SplitDayLimit):
    """Shifts that touch would be one, so even a gap of 0 keeps them a minute apart. Overlaps are another rule's."""

    name = "min_split_gap_hours"
    obstacle = Phrase("would have too short a gap between the day's shifts")
    fields = {"min_gap_minutes": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_gap_minutes"] = max(1, minutes(value))

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(1, schedule.days[day].count):
                before = schedule.periods[day, place - 1]
                after = schedule.periods[day, place]
                gap = after.start_minute - before.end_minute
                if gap >= 0:
                    total += attribute(limits.min_gap_minutes - gap, before.new or after.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        horizon = person.horizon
        minimum = max(limit(value), timedelta(minutes=1))
        for before, after in pairwise(shifts):
            gap = after.start - before.end
            if horizon.day_of(before) == horizon.day_of(after) and timedelta() <= gap < minimum:
                message = _gap_too_short(gap, horizon.site.local(after.start), minimum)
                yield person.finding(self.name, after.start, minimum - gap, message)


class DailySpan(_SplitDayLimit):
    name = "max_daily_span_hours"
    obstacle = Phrase("would have too long a day from first start to last end")
    fields = {"max_span_minutes": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_span_minutes"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            workday = schedule.days[day]
            if workday.count > 1:
                total += attribute(workday.end_minute - workday.start_minute - limits.max_span_minutes, workday.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        maximum = limit(value)
        for day, day_shifts in person.horizon.by_day(shifts).items():
            start = day_shifts[0].start
            span = max(shift.end for shift in day_shifts) - start
            if len(day_shifts) > 1 and span > maximum:
                yield person.finding(self.name, start, span - maximum, _day_spans_too_long(span, day, maximum))


@wording_with_verbs
def _too_many_shifts(verbs: Verbs, count: int, day: date, maximum: int) -> str:
    return f"{verbs.has} {count} shifts on {words.day(day)}; the limit is {'one' if maximum == 1 else maximum} a day"


@wording_with_verbs
def _gap_too_short(verbs: Verbs, gap: timedelta, start: datetime, minimum: timedelta) -> str:
    return (
        f"{verbs.has} a gap of {words.hours(gap)} before {words.local_moment(start)}; "
        f"the least is {words.hours(minimum)}"
    )


@wording_with_verbs
def _day_spans_too_long(verbs: Verbs, span: timedelta, day: date, maximum: timedelta) -> str:
    return (
        f"{verbs.has} {words.hours(span)} from first start to last end on {words.day(day)}; "
        f"the limit is {words.hours(maximum)}"
    )


@wording
def _two_shifts_cannot_fit(worker_id: str, max_shifts: int | None, shortest: float, gap: float, span: float) -> str:
    return (
        f"worker {worker_id!r}: max_shifts_per_day is {max_shifts}, but two shifts of min_shift_hours ({shortest:g}) "
        f"with min_split_gap_hours ({gap:g}) between them pass max_daily_span_hours ({span:g})"
    )
