"""The planning horizon in plain datetimes: what the audit knows about a problem, whichever roster it is given.

Slots are numbered from the start of the horizon, as on the grid, but are worked out here from datetimes alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import divide_up
from shiftloom.solver.model.demand import slot_maximums, slot_tiers
from shiftloom.solver.model.fixed import identity, select_fixed
from shiftloom.solver.model.lengths import LengthTable
from shiftloom.solver.model.spans import Span, merged
from shiftloom.solver.model.terms import Terms, unpopular_edges
from shiftloom_schemas import Shift, Window

Roles = frozenset[str]

_DAY = timedelta(days=1)
_DAYS_BEFORE = 2
_DAYS_AFTER = 3
"""No shift that bears on the roster's times reaches further outside the horizon than these."""


class RosterWeek(NamedTuple):
    """One of the weeks of the horizon."""

    first_day: date
    start: datetime
    end: datetime
    label: date | None
    """What results and messages call it: its first day, or None if it is the only week."""

    @property
    def at(self) -> datetime | None:
        """When a violation that concerns the whole week is said to happen."""
        return self.start if self.label else None


class Horizon:
    """The weeks of a problem, with its demand and its fixed shifts."""

    def __init__(self, terms: Terms, pins: Sequence[Shift], length_table: LengthTable) -> None:
        """`pins` and `length_table` are what the rules say about fixed shifts and about the lengths of shifts."""
        problem = terms.problem
        self.problem = problem
        self.terms = terms
        self.site = terms.site
        self.length_table = length_table

        self.start = problem.start
        self.end = problem.end
        self.slot_length = timedelta(minutes=self.site.slot_minutes)
        self.days = problem.days
        self.day_starts = [self.site.day_start(day) for day in (*self.days, self.days[-1] + _DAY)]
        """The start of each business day. One more value gives the end of the last."""
        self.weeks = [self._week_from(first) for first in range(0, len(self.days), 7)]
        self.surroundings = (self.start - _DAYS_BEFORE * _DAY, self.end + _DAYS_AFTER * _DAY)
        """The horizon with a margin on each side. It stands for "all the time"."""

        self.fixed = select_fixed(problem, pins)
        """The pinned, regular and begun shifts."""
        self.pins = {identity(shift) for shift in pins}
        self._fixed_identities = {identity(shift) for shift in self.fixed}
        self._business_days: dict[datetime, date] = {}

    def _week_from(self, first: int) -> RosterWeek:
        label = self.days[first] if self.problem.weeks > 1 else None
        return RosterWeek(self.days[first], self.day_starts[first], self.day_starts[first + 7], label)

    # Demand.

    @cached_property
    def tiers(self) -> list[dict[str, list[int]]]:
        """For each priority, the people needed at it or at a more urgent one, by role and slot."""
        return slot_tiers(self.problem)

    @property
    def need(self) -> dict[str, list[int]]:
        """The people needed at any priority, by role and slot."""
        return self.tiers[-1]

    @cached_property
    def max_people(self) -> dict[tuple[str, int], int]:
        """The maximum number of people, by role and slot, wherever the demand sets one."""
        return slot_maximums(self.problem, self.need)

    # The site's times.

    @cached_property
    def opening_times(self) -> list[Span]:
        """The times within the site's opening hours."""
        return self.times_in(self.site.opening_hours)

    @cached_property
    def closed_times(self) -> list[Span]:
        """The times on the site's closed dates."""
        return merged((self.site.day_start(day), self.site.day_start(day + _DAY)) for day in self.site.closed_dates)

    @cached_property
    def popular_hours(self) -> dict[date, Span]:
        """For each day, the times that a shift must keep within so as not to be unpopular."""
        return {day: unpopular_edges(self.site, day) for day in self.days}

    def times_in(self, windows: Iterable[Window] | None) -> list[Span]:
        """Return the times in and around the horizon that lie in some weekly windows. None stands for all times."""
        if windows is None:
            return [self.surroundings]
        offsets = range(-_DAYS_BEFORE, len(self.days) + _DAYS_AFTER + 1)
        days = [self.problem.week_start + offset * _DAY for offset in offsets]
        zone = self.site.zone
        return merged(span for window in windows for day in days if (span := window.on(day, zone)))

    def local_span(self, start: datetime, end: datetime) -> Span:
        """Return two moments in the site's local time, as messages take them."""
        return self.site.local(start), self.site.local(end)

    # Between moments and slots.

    def slot_start(self, slot: int) -> datetime:
        """Return the moment at which a slot starts."""
        return self.start + slot * self.slot_length

    def whole_slots(self, start: datetime, end: datetime) -> range:
        """Return the slots that lie wholly between two moments."""
        return range(divide_up(start - self.start, self.slot_length), (end - self.start) // self.slot_length)

    def touched_slots(self, start: datetime, end: datetime) -> range:
        """Return the slots of which any part lies between two moments."""
        return range((start - self.start) // self.slot_length, divide_up(end - self.start, self.slot_length))

    # Shifts.

    def day_of(self, shift: Shift) -> date:
        """Return the business day to which a shift belongs."""
        if shift.start not in self._business_days:
            self._business_days[shift.start] = self.site.business_day(shift.start)
        return self._business_days[shift.start]

    def by_day(self, shifts: Iterable[Shift]) -> dict[date, list[Shift]]:
        """Group shifts by their business day."""
        days = defaultdict(list)
        for shift in shifts:
            days[self.day_of(shift)].append(shift)
        return dict(days)

    def by_week(self, shifts: list[Shift]) -> list[tuple[RosterWeek, list[Shift]]]:
        """Return each of the horizon's weeks with those of the shifts that start in it."""
        return [(week, [shift for shift in shifts if week.start <= shift.start < week.end]) for week in self.weeks]

    def includes(self, shift: Shift) -> bool:
        """Tell whether a shift starts within the horizon."""
        return self.start <= shift.start < self.end

    def is_fixed(self, shift: Shift) -> bool:
        """Tell whether a shift may not move."""
        return identity(shift) in self._fixed_identities

    def is_pinned(self, shift: Shift) -> bool:
        """Tell whether a manager chose a shift, by a pin or as a regular one."""
        return shift.pinned or identity(shift) in self.pins

    def on_duty(self, shift: Shift, held: Roles) -> dict[int, Roles]:
        """Return the roles that someone can fill in each slot of a shift, given the roles that they hold.

        A slot counts only if they are at work throughout it, and a duty confines them to its role.
        """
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

    def times_of(self, shift: Shift) -> Span:
        """Return a shift's start and end in local time, as messages take them."""
        return self.local_span(shift.start, shift.end)

    def when(self, shift: Shift) -> str:
        """Return a shift's times in words."""
        return words.span(self.times_of(shift))


def in_order(shifts: Iterable[Shift]) -> list[Shift]:
    """Return the shifts in time order."""
    return sorted(shifts, key=lambda shift: (shift.start, shift.end, shift.worker_id or ""))
