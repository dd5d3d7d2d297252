"""The planning horizon in plain datetimes: what the audit knows about a problem, whichever roster it is given."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from shiftloom.solver.model import words
from shiftloom.solver.model.demand import slot_maximums, slot_tiers
from shiftloom.solver.model.fixed import identity, select_fixed
from shiftloom.solver.model.lengths import LengthTable
from shiftloom.solver.model.spans import Span, merged
from shiftloom.solver.model.terms import Terms, unpopular_edges
from shiftloom_schemas import Shift, Window

Roles = frozenset[str]

_DAY = timedelta(days=1)


class Part(NamedTuple):
    """One of the roster's weeks."""

    first_day: date
    start: datetime
    end: datetime
    label: date | None
    """Its first day, or None if it is the only week."""

    @property
    def name(self) -> str:
        """What a message calls it."""
        return f"the week of {words.day(self.label)}" if self.label else "the week"

    @property
    def at(self) -> datetime | None:
        """When a violation of the whole week is said to happen."""
        return self.start if self.label else None


class Horizon:
    """The weeks of a problem, with its demand and its fixed shifts."""

    def __init__(self, terms: Terms, pins: Sequence[Shift], length_table: LengthTable) -> None:
        self.problem = problem = terms.problem
        self.terms = terms
        self.length_table = length_table
        self.site = self.terms.site
        self.start, self.end = problem.start, problem.end
        self.step = timedelta(minutes=self.site.slot_minutes)
        self.days = problem.days
        self.day_starts = [
            self.site.day_start(problem.week_start + offset * _DAY) for offset in range(len(self.days) + 1)
        ]
        self.parts = [
            Part(self.days[n], self.day_starts[n], self.day_starts[n + 7], self.days[n] if problem.weeks > 1 else None)
            for n in range(0, len(self.days), 7)
        ]
        self.surroundings = (self.start - 2 * _DAY, self.end + 3 * _DAY)
        self.fixed = select_fixed(problem, pins)
        self.pins = {identity(shift) for shift in pins}
        self._fixed = {identity(shift) for shift in self.fixed}
        self._days: dict[datetime, date] = {}

    @cached_property
    def tiers(self) -> list[dict[str, list[int]]]:
        """The people needed at each priority or a more urgent one, by role and slot."""
        return slot_tiers(self.problem)

    @property
    def need(self) -> dict[str, list[int]]:
        """The people needed, by role and slot."""
        return self.tiers[-1]

    @cached_property
    def most(self) -> dict[tuple[str, int], int]:
        """The most people, by role and slot, where there is a most."""
        return slot_maximums(self.problem, self.need)

    @cached_property
    def opening(self) -> list[Span]:
        """The site's opening hours."""
        return self.spans(self.site.opening_hours)

    @cached_property
    def closures(self) -> list[Span]:
        """The site's closed dates."""
        return merged((self.site.day_start(day), self.site.day_start(day + _DAY)) for day in self.site.closed_dates)

    @cached_property
    def popular_hours(self) -> dict[date, Span]:
        """For each day, the times that a shift must keep within so as not to be unpopular."""
        return {day: unpopular_edges(self.site, day) for day in self.days}

    def spans(self, windows: Iterable[Window] | None) -> list[Span]:
        """Return the times around the week that lie in the weekly windows; with none, all of them."""
        if windows is None:
            return [self.surroundings]
        days, zone = (
            [self.problem.week_start + offset * _DAY for offset in range(-2, len(self.days) + 4)],
            self.site.zone,
        )
        return merged(span for window in windows for day in days if (span := window.on(day, zone)))

    def whole_slots(self, start: datetime, end: datetime) -> range:
        """Return the slots that lie wholly between two moments. Slot 0 starts the week."""
        return range(-((self.start - start) // self.step), (end - self.start) // self.step)

    def touched_slots(self, start: datetime, end: datetime) -> range:
        """Return the slots of which any part lies between two moments."""
        return range((start - self.start) // self.step, -((self.start - end) // self.step))

    def day_of(self, shift: Shift) -> date:
        """Return the business day to which a shift belongs."""
        if shift.start not in self._days:
            self._days[shift.start] = self.site.business_day(shift.start)
        return self._days[shift.start]

    def by_day(self, shifts: Iterable[Shift]) -> dict[date, list[Shift]]:
        """Group shifts by their business day."""
        days = defaultdict(list)
        for shift in shifts:
            days[self.day_of(shift)].append(shift)
        return dict(days)

    def by_week(self, shifts: list[Shift]) -> list[tuple[Part, list[Shift]]]:
        """Return each of the roster's weeks with those of the shifts that start in it."""
        return [(part, [shift for shift in shifts if part.start <= shift.start < part.end]) for part in self.parts]

    def holds(self, shift: Shift) -> bool:
        """Tell whether a shift starts in the roster's weeks."""
        return self.start <= shift.start < self.end

    def is_fixed(self, shift: Shift) -> bool:
        """Tell whether a shift may not move."""
        return identity(shift) in self._fixed

    def is_pinned(self, shift: Shift) -> bool:
        """Tell whether a manager chose a shift, by a pin or as a regular one."""
        return shift.pinned or identity(shift) in self.pins

    def on_duty(self, shift: Shift, held: Roles) -> dict[int, Roles]:
        """Return the roles that someone who holds those can fill in each slot of a shift."""
        slots = dict.fromkeys(self.whole_slots(shift.start, shift.end), held)
        for duty in shift.duties:
            role = frozenset([duty.role])
            for slot in self.touched_slots(duty.start, duty.end):
                if slot in slots:
                    slots[slot] &= role
        for pause in shift.breaks:
            for slot in self.touched_slots(pause.start, pause.end):
                slots.pop(slot, None)
        return slots

    def when(self, shift: Shift) -> str:
        """Return a shift's times in words."""
        return words.period(self.site, shift.start, shift.end)


def in_order(shifts: Iterable[Shift]) -> list[Shift]:
    """Return the shifts in time order."""
    return sorted(shifts, key=lambda shift: (shift.start, shift.end, shift.worker_id or ""))
