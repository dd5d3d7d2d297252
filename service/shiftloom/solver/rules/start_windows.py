"""A shift starts in one of the `start_windows`."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import BARRED, USUAL
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, StartWindow, Violation
from shiftloom_schemas.base import WEEKDAYS, weekday

_MINUTE = timedelta(minutes=1)


class StartWindows(Rule):
    name, title = "start_windows", "start windows"
    barring = "could start no shift for that time in a start window"

    def contradictions(self, terms: Terms) -> Iterator[str]:
        site, week = terms.site, terms.problem.days[:7]
        for named in site.rules.named_shifts or () if site.rules.start_windows else ():
            starts = (datetime.combine(day, named.start) for day in week if weekday(day) in named.days)
            if not any(_may_start(start, site.rules.start_windows or ()) for start in starts):
                yield f"site.rules.named_shifts has {named.name} at {named.start:%H:%M}, in none of the start_windows"
        for windows in dict.fromkeys(own.rules.start_windows for own in terms.workers):
            for window in windows or ():
                if (site.day_starts_at.minute - window.start.minute) % site.slot_minutes > _width(window) / _MINUTE:
                    text = f"start_windows: no slot starts in the one from {window.start:%H:%M}"
                    yield f"{text}, since site.slot_minutes is {site.slot_minutes}"

    def shape_key(self, own: WorkerTerms) -> tuple[StartWindow, ...] | None:
        return own.rules.start_windows or None

    def shapes(self, grid: Grid, key: tuple[StartWindow, ...]) -> Array:
        clocks = [grid.time(slot) for slot in range(grid.slot_count)]
        in_week = np.array([1440 * clock.weekday() + 60 * clock.hour + clock.minute for clock in clocks])
        table = np.full((grid.slot_count, grid.max_length + 1), BARRED, np.int8)
        for window in key:
            first, last = (60 * clock.hour + clock.minute for clock in (window.start, window.end or window.start))
            for day in window.days:
                since = (in_week - 1440 * WEEKDAYS.index(day) - first) % (7 * 1440)
                table[since <= (last - first) % 1440] = USUAL
        return table

    def check(self, person: Person, shifts: list[Shift], value: tuple[StartWindow, ...]) -> Iterator[Violation]:
        for shift in shifts:
            if not _may_start(person.horizon.site.local(shift.start), value):
                text = f"works {person.horizon.when(shift)}, but shifts may not start then"
                yield person.violation(self.name, shift.start, None, text)

    def widen(self, person: Person, value: tuple[StartWindow, ...], start: int, end: int) -> list[tuple[int, int]]:
        week, found = person.horizon, []
        for first in range(start, end - max(person.lengths, default=0) - 1, -1):
            if _may_start(week.site.local(week.start + first * week.step), value):
                found.append((first, first + next(slots for slots in person.lengths if first + slots >= end)))
        return found

    def draw(self, sketch: Sketch) -> None:
        some = [{"start": "06:00", "end": "10:00"}, {"start": "14:00"}, {"start": "20:00", "end": "01:00"}]
        sketch.limit(self.name, some, [sketch.window(2, 12)])


def _width(window: StartWindow) -> timedelta:
    opens, closes = (datetime.combine(date.min, clock) for clock in (window.start, window.end or window.start))
    return (closes - opens) % timedelta(days=1)


def _may_start(local: datetime, windows: tuple[StartWindow, ...]) -> bool:
    clock = local.replace(tzinfo=None)
    return any(
        weekday(day) in window.days and timedelta() <= clock - datetime.combine(day, window.start) <= _width(window)
        for window in windows
        for day in (clock.date(), clock.date() - timedelta(days=1))
    )
