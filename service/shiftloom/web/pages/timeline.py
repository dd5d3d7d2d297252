"""Each day along an axis of elapsed time: who works when, and how many are on duty against the demand."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

from shiftloom.web.pages.rota import Rota
from shiftloom.web.pages.trade import Rate, Trade
from shiftloom_schemas import OpenShift, Period, Shift
from shiftloom_schemas.intervals import overlaps

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


class Step(NamedTuple):
    """A stretch in which the numbers of people hold still."""

    start: datetime
    end: datetime
    needed: int
    on_duty: int
    open: int


@dataclass(frozen=True)
class Timeline:
    """One day. Places are percentages of the axis, so a drawing fits any width."""

    day: date
    start: datetime
    end: datetime
    shifts: list[Shift]
    carried: list[Shift]
    """Shifts of the day before that run into this one."""
    open_shifts: list[OpenShift]
    steps: list[Step]
    trade: dict[str, list[Rate]]
    """By driver."""

    def x(self, moment: datetime) -> float:
        """Return a moment's place on the axis."""
        return round(100 * min(1, max(0, (moment - self.start) / (self.end - self.start))), 3)

    def width(self, period: Period | Step | Rate) -> float:
        """Return how much of the axis a period takes."""
        return round(self.x(period.end) - self.x(period.start), 3)

    @property
    def ticks(self) -> list[datetime]:
        """Each hour that passes. A clock change skips or repeats one's label."""
        return [self.start + hour * _HOUR for hour in range(-((self.start - self.end) // _HOUR))]


def timelines(rota: Rota) -> list[Timeline]:
    """Return the week's days. All show the same hours of the clock, so that they can be compared."""
    site, week = rota.site, rota.week
    busy = list(_busy(rota))
    on_clock = [site.local(at).replace(tzinfo=None) - datetime.combine(day, time()) for day, at in busy]
    first = min(on_clock, default=9 * _HOUR) // _HOUR * _HOUR
    last = max(first + _HOUR, -(-max(on_clock, default=17 * _HOUR) // _HOUR) * _HOUR)
    by_day = week.by_day(sorted(rota.shifts, key=lambda s: (rota.roles_of(s)[0], s.start, s.end)))
    earlier = [*rota.shifts, *(shift for person in week.people.values() for shift in person.neighbours)]

    found, trade = [], Trade(rota.problem)
    for day, opens in zip(rota.days, week.day_starts, strict=False):
        midnight, own = datetime.combine(day, time(), site.zone), [at for on, at in busy if on == day]
        start, end = site.local(midnight + first), site.local(midnight + last)
        start -= -((min([start, *own]) - start) // _HOUR) * _HOUR  # On the clock, a repeated hour hides its length.
        end = max([end, start + _HOUR, *own])
        closes = end if day == rota.days[-1] else site.day_start(day + _DAY)
        carried = [shift for shift in earlier if shift.start < opens and shift.end > max(opens, start)]
        gaps = [gap for gap in rota.result.open_shifts if overlaps(gap.start, gap.end, opens, closes)]
        drawn = list(_steps(rota, start, end)), trade.between(start, end)
        found.append(Timeline(day, start, end, by_day.get(day, []), carried, gaps, *drawn))
    return found


def _busy(rota: Rota) -> Iterator[tuple[date, datetime]]:
    """Yield the moments that each day's axis must reach."""
    week = rota.week
    for shift in rota.shifts:
        yield from ((week.day_of(shift), shift.start), (week.day_of(shift), shift.end))
    for slot in range(rota.cover.slot_count):
        if rota.open_by_slot[slot] or any(people[slot] for people in week.need.values()):
            start = week.start + slot * week.slot_length
            yield from ((rota.day_of(start), start), (rota.day_of(start), start + week.slot_length))


def _steps(rota: Rota, start: datetime, end: datetime) -> Iterator[Step]:
    week, cover = rota.week, rota.cover

    def numbers(slot: int) -> tuple[int, int, int]:
        needed = sum(people[slot] for people in week.need.values()) if 0 <= slot < cover.slot_count else 0
        return needed, sum(map(bool, cover.present[slot])), rota.open_by_slot[slot].total()

    for people, run in groupby(week.touched_slots(start, end), numbers):
        slots = list(run)
        yield Step(week.start + slots[0] * week.slot_length, week.start + (slots[-1] + 1) * week.slot_length, *people)
