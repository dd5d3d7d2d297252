"""What a folder of tables need not say: which week it is, how fine its slots are, and when the site is open."""

import warnings
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.messages import CHOOSE_WEEKS, WITH_WEEK_START, warning
from shiftloom_adapters.tables.demand import Weekly
from shiftloom_schemas import Attendance, Demand, Driver, Shift, Site, Worker
from shiftloom_schemas.base import weekday
from shiftloom_schemas.busy_hours import busy_spans, with_busy_hours

LOOK_BACK = timedelta(weeks=52)


def choose_week(
    rows: Sequence[Demand | Weekly], site: Site, week_start: date | None, source: str, weeks: int = 1
) -> tuple[date, list[Demand]]:
    """Return the first day and the demand of some weeks. With no day given, its dates decide, or else next week."""
    dated, length = [row for row in rows if isinstance(row, Demand)], timedelta(weeks=weeks)
    if not rows and not site.standards:
        raise InputError(source, None, "the table of demand has no rows")
    if week_start is None and dated:
        first, last = (site.business_day(pick(row.start for row in dated)) for pick in (min, max))
        late = site.day_start(last) + timedelta(hours=6)  # The last night's small hours go with the day before.
        last -= DAY * (last > first and all(row.end <= late for row in dated))
        week_start = site.week_of(first)
        if last >= week_start + length and "week_starts_on" not in site.model_fields_set:
            week_start = first
        if last >= week_start + length:
            raise InputError(source, None, f"the demand runs from {first} to {last}; " + CHOOSE_WEEKS)
    elif week_start is None:
        week_start = site.week_of(datetime.now(site.zone).date()) + 7 * DAY
        cause = f"the demand has no dates, so the week is that of {week_start}; choose another " + WITH_WEEK_START
        warnings.warn(warning(source, cause), stacklevel=2)
    start, end = site.day_start(week_start), site.day_start(week_start + length)
    goes_on = any(row.end > end + timedelta(hours=6) and row.start >= end for row in dated)
    inside = [row for row in dated if start < row.end and (row.start < end or not goes_on)]
    if dated and not inside:
        raise InputError(source, None, f"none of the dated demand is in the week of {week_start}")
    if len(inside) < len(dated):
        warnings.warn(warning(source, f"{len(dated) - len(inside)} rows of demand are for other weeks"), stacklevel=2)
    demand = [row.model_copy(update={"start": max(row.start, start), "end": min(row.end, end + DAY)}) for row in inside]
    for first_day in (week_start + timedelta(weeks=week) for week in range(weeks)):
        demand += [day for row in rows if isinstance(row, Weekly) for day in row.in_week(first_day, site)]
    outranked = {standard.role.casefold() for standard in site.standards}  # There, nobody is a forecast too.
    kept = (row for row in demand if row.people or row.most is not None or row.role.casefold() in outranked)
    return week_start, sorted(kept, key=lambda row: (row.start, row.role, row.end))


def week_of_drivers(drivers: Sequence[Driver], site: Site, weeks: int, source: str) -> date | None:
    """Return the first day of the drivers' forecast, or else of the week after their actual counts."""
    ahead, past = (
        sorted({count.start.date() for driver in drivers if driver.kind == kind for count in driver.counts})
        for kind in ("forecast", "actual")
    )
    if not ahead:
        return site.week_of(past[-1]) + 7 * DAY if past else None
    first, last, length = ahead[0], ahead[-1], timedelta(weeks=weeks)
    if last - first > length:
        raise InputError(source, None, f"the forecast runs from {first} to {last}; choose a week " + WITH_WEEK_START)
    fits = last < site.week_of(first) + length or "week_starts_on" in site.model_fields_set
    return site.week_of(first) if fits else first


def fitted_site(site: Site, demand: Sequence[Demand], week_start: date, workers: Iterable[Worker] = ()) -> Site:
    """Fill in what the settings leave out, from the demand and from the shifts that are named or regular."""
    busy = busy_spans(site, demand, week_start, workers)
    windows = [window for standard in site.standards for window in (*(standard.open or ()), *standard.tasks)]
    windows += site.opening_hours or () if site.standards else ()
    minutes = [edge.minute for span in busy for edge in span] + [s.offset_minutes for s in site.standards]
    minutes += [edge.minute for window in windows for edge in (window.start, window.end)]
    fitted: dict[str, Any] = {"week_starts_on": weekday(week_start)}
    if any(minute % 30 for minute in minutes):
        fitted["slot_minutes"] = 15
    site = site.model_copy(update={name: value for name, value in fitted.items() if name not in site.model_fields_set})
    settled = site.standards or "opening_hours" in site.model_fields_set  # Standards have yet to make their demand.
    return site if settled else with_busy_hours(site, busy)


def neighbouring_shifts(history: Sequence[Attendance], start: datetime, end: datetime) -> tuple[Shift, ...]:
    """Return the shifts around a week, for rest and fairness. Of a rota and its punches, the punches count."""
    shifts: list[Shift] = []
    spans = [(record, record.worked or record.period) for record in history if not record.missed]
    for record, span in sorted(spans, key=lambda pair: (pair[0].worker_id, pair[1].start)):
        if start - LOOK_BACK <= span.start < start or end <= span.start < end + 7 * DAY:
            shift = Shift(start=span.start, end=span.end, worker_id=record.worker_id, breaks=record.breaks)
            if not shifts or shifts[-1].worker_id != shift.worker_id or shifts[-1].end <= shift.start:
                shifts.append(shift)
            elif record.worked:
                shifts[-1] = shift
    return tuple(shifts)
