"""A worker has at most `max_shifts_per_day`, at least `min_split_gap_hours` apart and within `max_daily_span_hours`.

A split day is one day worked, and its gaps are not rest. A day of pinned shifts may hold any number of them, and the
gap and the span bind only those who may have more than one. The premium is part of the pay calculation.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish


class ShiftsPerDay(Limit):
    name, title = "max_shifts_per_day", "split shifts"
    barring = "already {has} all the shifts allowed that day"
    unit = "count"
    fields = {"most_shifts": "i2"}

    def in_use(self, grid: Grid) -> bool:
        paid = {own.worker.id for own in grid.terms.workers if own.rules.split_shift_premium or own.rules.minimum_wage}
        days = Counter((shift.worker_id, grid.day_at(shift.start)) for shift in grid.fixed if shift.worker_id in paid)
        return any(own.may_split for own in grid.terms.workers) or any(count > 1 for count in days.values())

    def contradictions(self, terms: Terms) -> Iterator[str]:
        for own in (own for own in terms.workers if own.may_split):
            shortest, gap = own.rules.min_shift_hours or 0, own.rules.min_split_gap_hours or 0
            if (span := own.rules.max_daily_span_hours) and 2 * shortest + gap > span:
                yield (
                    f"worker {own.worker.id!r}: max_shifts_per_day is {own.rules.max_shifts_per_day}, but two shifts "
                    f"of min_shift_hours ({shortest:g}) with min_split_gap_hours ({gap:g}) between them pass "
                    f"max_daily_span_hours ({span:g})"
                )

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for shift in grid.fixed:
            worker = grid.worker_index[shift.worker_id or ""]
            openings.days[worker, grid.day_at(shift.start)] &= grid.terms.workers[worker].may_split

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        return grid.max_shifts_per_day > 1

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["most_shifts"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            total += attribute(schedule.days[day].count - limits.most_shifts, schedule.days[day].new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        for day, own in person.horizon.by_day(shifts).items():
            if len(own) > value and not all(map(person.horizon.is_pinned, own)):
                rule, most = ("one_shift_a_day", "one") if value == 1 else (self.name, value)
                text = f"has {len(own)} shifts on {words.day(day)}; the limit is {most} a day"
                yield person.violation(rule, own[0].start, len(own) - value, text)

    def draw(self, sketch: Sketch) -> None:
        sketch.maybe(0.2, sketch.rules, self.name, 2, 2, 3)
        sketch.limit(self.name, 1, 2)
        sketch.limit("split_shift_premium", Decimal("7.31") * sketch.money)


class _OnSplitDays(Limit):
    zero_is_off = False

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> Any:
        return super().setting(own, wish) if own.may_split else None


class SplitGap(_OnSplitDays):
    """Shifts that touch would be one, so even a gap of 0 keeps them a minute apart."""

    name, title = "min_split_gap_hours", "split shifts"
    barring = "would have too short a gap between the day's shifts"
    samples = (0, 0.75, 3)
    fields = {"least_gap": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["least_gap"] = max(1, kernel_view.minutes(value))

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for day in range(schedule.first, schedule.last):
            for place in range(1, schedule.days[day].count):
                before, after = schedule.periods[day, place - 1], schedule.periods[day, place]
                if after.start_minute >= before.end_minute:
                    total += attribute(
                        limits.least_gap - (after.start_minute - before.end_minute), before.new or after.new
                    )
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        week, least = person.horizon, max(limit(value), timedelta(minutes=1))
        for before, after in pairwise(shifts):
            if week.day_of(before) == week.day_of(after) and timedelta() <= (gap := after.start - before.end) < least:
                text = f"has a gap of {words.hours(gap)} before {words.moment(week.site, after.start)}; the least is"
                yield person.violation(self.name, after.start, least - gap, f"{text} {words.hours(least)}")


class DailySpan(_OnSplitDays):
    name, title = "max_daily_span_hours", "split shifts"
    barring = "would have too long a day from first start to last end"
    samples = (11, 13.5, 169)
    fields = {"longest_span": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["longest_span"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for number in range(schedule.first, schedule.last):
            day = schedule.days[number]
            if day.count > 1:
                total += attribute(day.end_minute - day.start_minute - limits.longest_span, day.new)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for day, own in person.horizon.by_day(shifts).items():
            if len(own) > 1 and (span := max(shift.end for shift in own) - own[0].start) > (most := limit(value)):
                text = f"has {words.hours(span)} from first start to last end on {words.day(day)}; the limit is"
                yield person.violation(self.name, own[0].start, span - most, f"{text} {words.hours(most)}")
