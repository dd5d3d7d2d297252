"""A shift starts in one of the `start_windows`. These are times on the wall clock, and both their ends count."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import product

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import BARRED, USUAL
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Shift, StartWindow
from shiftloom_schemas.base import WEEKDAYS, weekday
from shiftloom_schemas.intervals import window_length

_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)
_DAY_MINUTES = 24 * 60


class StartWindows(Rule):
    name = "start_windows"
    title = "start windows"
    obstacle = Phrase("could start no shift for that time in a start window")

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        site = terms.site
        if site.rules.start_windows:
            for named_shift in site.rules.named_shifts or ():
                days = [day for day in terms.problem.days[:7] if weekday(day) in named_shift.days]
                starts = [datetime.combine(day, named_shift.start) for day in days]
                if not any(_may_start(start, site.rules.start_windows) for start in starts):
                    yield _named_shift_in_no_window(named_shift.name, named_shift.start)
        for windows in dict.fromkeys(worker.rules.start_windows for worker in terms.workers):
            for window in windows or ():
                minutes_to_next_slot = (site.day_starts_at.minute - window.start.minute) % site.slot_minutes
                if minutes_to_next_slot * _MINUTE > _width(window):
                    yield _no_slot_in_window(window.start, site.slot_minutes)

    def shape_key(self, terms: WorkerTerms) -> tuple[StartWindow, ...] | None:
        return terms.rules.start_windows or None

    def shapes(self, grid: Grid, key: tuple[StartWindow, ...]) -> Array:
        starts = [grid.time(slot) for slot in range(grid.slot_count)]
        minute_of_week = np.array([_minute_of_week(start.weekday(), start.time()) for start in starts])
        table = np.full((grid.slot_count, grid.max_length + 1), BARRED, np.int8)
        for window in key:
            for day in window.days:
                opens = _minute_of_week(WEEKDAYS.index(day), window.start)
                minutes_since_opening = (minute_of_week - opens) % (7 * _DAY_MINUTES)
                table[minutes_since_opening <= _width(window) // _MINUTE] = USUAL
        return table

    def check(self, person: Person, shifts: list[Shift], value: tuple[StartWindow, ...]) -> Iterator[Finding]:
        horizon = person.horizon
        for shift in shifts:
            if not _may_start(horizon.site.local(shift.start), value):
                yield person.finding(self.name, shift.start, None, _may_not_start_then(horizon.times_of(shift)))

    def allowed_shifts(
        self, person: Person, value: tuple[StartWindow, ...], start: int, end: int
    ) -> list[tuple[int, int]]:
        """From each allowed start, the latest first, take the shortest legal shift that reaches `end`."""
        horizon = person.horizon
        earliest = end - max(person.lengths, default=0)
        found = []
        for first in range(start, earliest - 1, -1):
            if _may_start(horizon.site.local(horizon.slot_start(first)), value):
                shortest = next(slots for slots in person.lengths if first + slots >= end)
                found.append((first, first + shortest))
        return found


def _minute_of_week(day: int, clock: time) -> int:
    return day * _DAY_MINUTES + 60 * clock.hour + clock.minute


def _width(window: StartWindow) -> timedelta:
    """Return the time from a window's first start to its last. Unlike other windows, it may be a single moment."""
    if window.end is None or window.end == window.start:
        return timedelta()
    return window_length(window.start, window.end)


def _may_start(local_start: datetime, windows: tuple[StartWindow, ...]) -> bool:
    clock = local_start.replace(tzinfo=None)
    for window, day in product(windows, (clock.date(), clock.date() - _DAY)):
        opens = datetime.combine(day, window.start)
        if weekday(day) in window.days and opens <= clock <= opens + _width(window):
            return True
    return False


@wording_with_verbs
def _may_not_start_then(verbs: Verbs, shift: Span) -> str:
    return f"{verbs.works} {words.span(shift)}, but shifts may not start then"


@wording
def _named_shift_in_no_window(name: str, start: time) -> str:
    return f"site.rules.named_shifts has {name} at {start:%H:%M}, in none of the start_windows"


@wording
def _no_slot_in_window(start: time, slot_minutes: int) -> str:
    return f"start_windows: no slot starts in the one from {start:%H:%M}, since site.slot_minutes is {slot_minutes}"
