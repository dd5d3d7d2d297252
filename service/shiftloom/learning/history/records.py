"""Select and clean attendance records, and place them on the site's business days."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeVar

from shiftloom.learning.models import ShiftType
from shiftloom.learning.units import CELL_MINUTES, DAY, MINUTES_PER_DAY, WEEK
from shiftloom_schemas import Attendance, Leave, Period, Shift, Site
from shiftloom_schemas.intervals import overlaps

WorkerItem = TypeVar("WorkerItem", Attendance, Leave, Shift)


class ShiftRecord(NamedTuple):
    """One past shift of a worker, made of one or more attendance records."""

    start: datetime
    end: datetime
    role: str
    """Empty if the records name none."""
    origin: str
    """Who decided it, as in `Attendance.origin`."""
    refused: bool
    """It was swapped away or not turned up for. A shift lost to sickness or leave counts as worked."""

    @property
    def duration(self) -> timedelta:
        """The time from start to end."""
        return self.end - self.start


def window_start(site: Site, through: date) -> date:
    """Return the first business day of the history that training reads, given the last."""
    return site.week_of(through) - (site.learning.window_weeks - 1) * WEEK


def last_recorded_day(site: Site, records: Sequence[Attendance]) -> date | None:
    """Return the business day of the newest record, or None if there is none."""
    if not records:
        return None
    day, _ = _day_and_minute(site, max(record.period.start for record in records))
    return day


def group_by_worker(items: Iterable[WorkerItem], worker_ids: Iterable[str]) -> dict[str, list[WorkerItem]]:
    """Return the items of each of those workers. Looking up a worker who has none gives an empty list."""
    wanted = set(worker_ids)
    groups = defaultdict(list)
    for item in items:
        if item.worker_id is not None and item.worker_id in wanted:
            groups[item.worker_id].append(item)
    return groups


def latest_versions(records: Iterable[Attendance]) -> list[Attendance]:
    """Return the last record with each id. A later record corrects an earlier one."""
    return list({record.id: record for record in records}.values())


def is_refused(record: Attendance) -> bool:
    """Tell whether the shift was swapped away or not turned up for."""
    return record.missed in ("no_show", "swapped")


def without_duplicate_punches(records: Sequence[Attendance]) -> list[Attendance]:
    """Of one worker's records, leave out each that only tells how a separately rostered shift was worked."""
    rostered = sorted(
        (record.rostered.start, record.rostered.end) for record in records if record.rostered and not record.missed
    )

    def overlaps_rostered_shift(worked: Period) -> bool:
        starting_earlier = bisect_left(rostered, (worked.end,))
        if starting_earlier == 0:
            return False
        return overlaps(*rostered[starting_earlier - 1], worked.start, worked.end)

    return [record for record in records if record.rostered or not overlaps_rostered_shift(record.period)]


def join_records(records: Iterable[Attendance], max_gap: timedelta) -> list[ShiftRecord]:
    """Return one worker's shifts in order, joining the records that a break or a change of role has split."""
    parts = sorted(
        ShiftRecord(record.period.start, record.period.end, record.role or "", record.origin, is_refused(record))
        for record in records
    )
    shifts: list[ShiftRecord] = []
    for part in parts:
        if shifts and _continues(shifts[-1], part, max_gap):
            shifts[-1] = _extended(shifts[-1], part)
        else:
            shifts.append(part)
    return shifts


def _continues(shift: ShiftRecord, part: ShiftRecord, max_gap: timedelta) -> bool:
    """Tell whether a later part belongs to the shift. No shift is longer than a day."""
    return shift.refused == part.refused and part.start <= shift.end + max_gap and part.end - shift.start <= DAY


def _extended(shift: ShiftRecord, part: ShiftRecord) -> ShiftRecord:
    """Return the shift with a later part added. The longer of the two gives the role."""
    role = part.role if part.duration > shift.duration else shift.role
    # The origin that says most about the manager wins. That order is also alphabetical: edited, manager, shiftloom.
    origin = min(shift.origin, part.origin)
    return ShiftRecord(shift.start, max(shift.end, part.end), role, origin, shift.refused)


def day_and_shift_type(site: Site, shift: ShiftRecord) -> tuple[date, ShiftType]:
    """Return a shift's business day and its type, which is at least one cell long."""
    day, start = _day_and_minute(site, shift.start)
    end_day, end = _day_and_minute(site, shift.end)
    end += MINUTES_PER_DAY * (end_day - day).days
    return day, ShiftType(start, max(start + CELL_MINUTES, end), shift.role)


def day_start_minute(site: Site) -> int:
    """Return the minutes after midnight at which the site's business day starts."""
    return 60 * site.day_starts_at.hour + site.day_starts_at.minute


def _day_and_minute(site: Site, moment: datetime) -> tuple[date, int]:
    """Round a moment to the nearest cell, and return its business day and wall-clock minutes from that day's midnight.

    If the business day starts at 05:00, then 01:00 on Tuesday is minute 1500 of Monday.
    """
    local = moment.astimezone(site.zone)
    minute = CELL_MINUTES * round((60 * local.hour + local.minute) / CELL_MINUTES)
    day_offset = (minute - day_start_minute(site)) // MINUTES_PER_DAY
    return local.date() + day_offset * DAY, minute - MINUTES_PER_DAY * day_offset
