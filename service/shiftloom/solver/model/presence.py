"""How much of a week someone is there to work, once leave, closed holidays and days outside employment are out.

Minimum hours and fair shares shrink by this part. The idea is to count in working days: each day of leave takes one day
out of the person's usual working week.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from math import ceil

from shiftloom.solver.model.spans import Span, inside, length, merged
from shiftloom_schemas import Leave, Rules, Site, Worker
from shiftloom_schemas.intervals import overlaps

_DAY = timedelta(days=1)
_HOUR = timedelta(hours=1)
_WEEK = timedelta(days=7)
_USUAL_DAYS = 5
_USUAL_DAY = timedelta(hours=8)


def part_present(site: Site, worker: Worker, rules: Rules, leave: Sequence[Leave], first: date) -> float:
    """Return the part of their working week, from 0 to 1, that is left in the seven days from `first`."""
    days = [first + offset * _DAY for offset in range(7)]
    start = site.day_start(first)
    end = site.day_start(first + _WEEK)
    leave = [one for one in leave if one.kind != "unavailable" and overlaps(one.start, one.end, start, end)]
    holidays = set()
    if rules.closed_holidays_count is not False:
        holidays = {day for day in days if day in site.closed_dates and day in site.holidays}
    if not leave and not holidays and worker.employed_on(days[0]) and worker.employed_on(days[-1]):
        return 1.0

    week = _WorkingWeek(site, worker, rules, days)
    usual_days = week.workable_days or days
    employed_days = [day for day in usual_days if worker.employed_on(day)]
    # For each day, the part of a working day that is lost.
    lost = {day: 1.0 if day in holidays else 0.0 for day in employed_days}

    # Leave with no stated hours takes out the time that it covers.
    with_hours = [one for one in leave if one.hours is not None and week.hours]
    without_hours = merged((one.start, one.end) for one in leave if one not in with_hours)
    for span in inside(start - _WEEK, end + _WEEK, without_hours):
        for day, part in week.days_taken(span).items():
            if day in lost:
                lost[day] = min(1, lost[day] + part)

    # Leave with stated hours takes out those hours, shared among its days.
    for one in with_hours:
        taken = week.days_taken((one.start, one.end))
        parts = {day: part for day, part in taken.items() if part and day not in holidays}
        working_days = (one.hours or 0) * _HOUR / week.day_length
        for day in parts.keys() & lost.keys():
            lost[day] = max(lost[day], working_days * parts[day] / sum(parts.values()))
    return max(0.0, len(employed_days) / len(usual_days) - sum(lost.values()) / week.day_count)


class _WorkingWeek:
    """One worker's usual week. It has five days, or as many as their limits and the times open to them make it."""

    def __init__(self, site: Site, worker: Worker, rules: Rules, days: list[date]) -> None:
        self._site = site
        self._worker = worker
        self._workable: dict[date, list[Span]] = {}
        self.workable_days = [day for day in days if self._workable_times(day)]
        wanted_days = max(_USUAL_DAYS, rules.min_days or 0)
        self.day_count = max(1, min(wanted_days, rules.max_days or 7, len(self.workable_days)))
        self.hours = worker.contract_hours if rules.min_weekly_hours is None else rules.min_weekly_hours
        self.day_length = self.hours * _HOUR / self.day_count if self.hours else _USUAL_DAY

    def days_taken(self, span: Span) -> dict[date, float]:
        """Return the part of a working day that some leave takes out of each business day that it touches."""
        start, end = span
        first = self._site.business_day(start)
        touched = min((self._site.business_day(end) - first).days + 1, 366)
        parts = {}
        for day in (first + offset * _DAY for offset in range(touched)):
            if times := self._workable_times(day):
                parts[day] = min(1, length(inside(start, end, times)) / min(self.day_length, length(times)))
        # Leave that straddles two business days takes no more days than it lasts. The hour allows for a clock change.
        days_lasted = max(1, ceil((end - start - _HOUR) / _DAY))
        scale = min(1, days_lasted / (sum(parts.values()) or 1))
        return {day: part * scale for day, part in parts.items()}

    def _workable_times(self, day: date) -> list[Span]:
        """Return the times of a business day at which the site is open and the worker is available."""
        if day not in self._workable:
            site = self._site
            times = [(site.day_start(day), site.day_start(day + _DAY))]
            for windows in (site.opening_hours, self._worker.availability):
                if windows is not None:
                    # Only the day's own windows count: the small hours of the night before do not make a working day.
                    allowed = merged(span for window in windows if (span := window.on(day, site.zone)))
                    times = [part for span in times for part in inside(*span, allowed)]
            self._workable[day] = times
        return self._workable[day]
