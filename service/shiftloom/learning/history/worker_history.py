"""One worker's history, day by day, with a weight for how much each day says about what people want."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.records import (
    ShiftRecord,
    day_and_shift_type,
    join_records,
    latest_versions,
    window_start,
    without_duplicate_punches,
)
from shiftloom.learning.models import DayLog, ShiftType, content_hash
from shiftloom.learning.parameters import HistoryParameters
from shiftloom.learning.units import DAY
from shiftloom.solver.model.arrays import Array
from shiftloom_schemas import Attendance, Leave, Site, Worker

_WEEK_HASH_DIGITS = 8


class PastShift(NamedTuple):
    """A shift record, placed in a worker's history."""

    day: int
    """The number of its business day. The history's first is day 0."""
    shift_type: ShiftType
    record: ShiftRecord

    @property
    def week(self) -> int:
        """The number of its week."""
        return self.day // 7

    @property
    def day_of_week(self) -> int:
        """Its day within the site's week, which need not start on Monday."""
        return self.day % 7


@dataclass(frozen=True)
class WorkerHistory:
    """Whole weeks of one worker's days. A day about which nothing is known has 0 for both weights."""

    first_day: date
    """The first day of one of the site's weeks."""
    shifts: tuple[PastShift, ...]
    manual_weights: Array
    """[week, day of the week]: the weight of each day that people decided, worked or not."""
    automatic_weights: Array
    """[week, day of the week]: the weight of each day that Shiftloom decided and nobody changed."""

    def date_of(self, day: int) -> date:
        """Return the date of a numbered day."""
        return self.first_day + day * DAY

    def through(self, last_day: date) -> "WorkerHistory":
        """Return the history as it stood at the end of that day."""
        day_count = (last_day - self.first_day).days + 1
        days = np.arange(self.manual_weights.size).reshape(self.manual_weights.shape)
        return WorkerHistory(
            first_day=self.first_day,
            shifts=tuple(shift for shift in self.shifts if shift.day < day_count),
            manual_weights=np.where(days < day_count, self.manual_weights, 0),
            automatic_weights=np.where(days < day_count, self.automatic_weights, 0),
        )

    def to_log(self) -> DayLog:
        """Return the history as a model stores it: up to the last known day, and without refused shifts."""
        known_days = np.flatnonzero(self.manual_weights + self.automatic_weights)
        day_count = int(known_days[-1]) + 1 if known_days.size else 0
        return DayLog(
            first_day=self.first_day,
            shifts=tuple((shift.day, shift.shift_type) for shift in self.shifts if not shift.record.refused),
            manual_weights=self.manual_weights.ravel()[:day_count].tolist(),
            automatic_weights=self.automatic_weights.ravel()[:day_count].tolist(),
        )

    def week_hashes(self) -> dict[date, str]:
        """Return a hash of the shifts of each week that has any. Stored models hold these, so they must not change."""
        rows_by_week = defaultdict(list)
        for shift in self.shifts:
            row = (shift.day_of_week, *shift.shift_type, shift.record.origin, shift.record.refused)
            rows_by_week[self.date_of(7 * shift.week)].append(row)
        return {week_start: content_hash(repr(rows))[:_WEEK_HASH_DIGITS] for week_start, rows in rows_by_week.items()}


def read_history(
    site: Site,
    worker: Worker,
    records: Iterable[Attendance],
    leave: Iterable[Leave],
    through: date,
    parameters: HistoryParameters,
) -> WorkerHistory | None:
    """Return a worker's history in the window that ends on `through`, or None if they have no shift in it.

    The history starts with the week of their first shift. `records` and `leave` must be the worker's own.
    """
    dated_shifts = _shifts_in_window(site, records, through, parameters)
    if not dated_shifts:
        return None
    first_shift_day, _, _ = dated_shifts[0]
    first_day = site.week_of(first_shift_day)
    shifts = tuple(PastShift((day - first_day).days, shift_type, record) for day, shift_type, record in dated_shifts)
    week_count = math.ceil(((through - first_day).days + 1) / 7)

    # Start with every day as a day off, and drop the days on which they could not have been rostered.
    manual, automatic = _day_off_weights(shifts, week_count, parameters)
    unavailable = _unavailable_days(site, worker, leave, first_day, through, week_count)
    manual[unavailable] = 0
    automatic[unavailable] = 0

    # A day with shifts takes its weight from them instead, and one manual shift makes the whole day manual.
    days_with_shifts = [shift.day for shift in shifts]
    manual[days_with_shifts] = 0
    for shift in shifts:
        manual[shift.day] = max(manual[shift.day], _manual_weight(shift.record, parameters))
    automatic[days_with_shifts] = np.where(manual[days_with_shifts] > 0, 0, 1)

    return WorkerHistory(first_day, shifts, manual.reshape(-1, 7), automatic.reshape(-1, 7))


def _shifts_in_window(
    site: Site, records: Iterable[Attendance], through: date, parameters: HistoryParameters
) -> list[tuple[date, ShiftType, ShiftRecord]]:
    """Return the business day, type and record of each shift in the window, in order."""
    first_day = window_start(site, through)
    # One more day is read, since a record early in the window may be the tail of a shift from before it.
    earliest = site.day_start(first_day - DAY)
    recent = [record for record in latest_versions(records) if record.period.start >= earliest]

    shifts = []
    for record in join_records(without_duplicate_punches(recent), parameters.max_join_gap):
        day, shift_type = day_and_shift_type(site, record)
        if first_day <= day <= through:
            shifts.append((day, shift_type, record))
    return shifts


def _manual_weight(record: ShiftRecord, parameters: HistoryParameters) -> float:
    """Return how much a shift says about what people want. Refusing one of Shiftloom's shifts is a choice too."""
    if record.origin == "edited":
        return parameters.edit_weight
    if record.origin != "shiftloom" or record.refused:
        return 1
    return 0


def _day_off_weights(
    shifts: Sequence[PastShift], week_count: int, parameters: HistoryParameters
) -> tuple[Array, Array]:
    """Return the manual and the automatic weight that each day has if it is a day off.

    No record says who decided a day off, so it is credited to whoever made most of that week's shifts. A week with no
    shifts goes the same way as the week before.
    """
    manual_shifts = Counter(shift.week for shift in shifts if shift.record.origin != "shiftloom")
    automatic_shifts = Counter(shift.week for shift in shifts if shift.record.origin == "shiftloom")
    manual = np.zeros(week_count)
    automatic = np.zeros(week_count)
    is_manual = True
    for week in range(week_count):
        weight = parameters.blank_week_weight
        if manual_shifts[week] or automatic_shifts[week]:
            weight = 1
            is_manual = manual_shifts[week] > automatic_shifts[week]
        if is_manual:
            manual[week] = weight
        else:
            automatic[week] = weight
    return manual.repeat(7), automatic.repeat(7)


def _unavailable_days(
    site: Site, worker: Worker, leave: Iterable[Leave], first_day: date, through: date, week_count: int
) -> Array:
    """Return, for each day, whether it is in the future, outside their employment, closed, or touched by leave."""
    dates = [first_day + day * DAY for day in range(7 * week_count)]
    closed = set(site.closed_dates)
    unavailable = np.array([day > through or day in closed or not worker.employed_on(day) for day in dates])
    for period in leave:
        first = (site.business_day(period.start) - first_day).days
        last = (site.business_day(period.end - timedelta(seconds=1)) - first_day).days
        unavailable[max(0, first) : max(0, last + 1)] = True
    return unavailable
