"""How alike two rosters are, from 0 to 1. Both measures count the time that the same worker is on shift in both.

`match` divides that by the larger roster's total. `overlap`, from appendix A.3 of Xue et al. (2025), divides each
worker's by the smaller of their two totals, and so flatters a roster with few hours.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from statistics import fmean

from shiftloom.learning.history.records import is_refused
from shiftloom.learning.units import WEEK
from shiftloom_schemas import Attendance, Shift, Site

Intervals = list[tuple[float, float]]
"""Starts and ends in seconds since the epoch. They are in order, and do not overlap."""


def match(first: Iterable[Shift], second: Iterable[Shift]) -> float:
    """Return the time that each worker is on shift in both rosters, as a share of the larger roster's total."""
    first_time = time_on_shift(first)
    second_time = time_on_shift(second)
    larger_total = max(sum(map(total_seconds, roster.values())) for roster in (first_time, second_time))
    if not larger_total:
        return 0
    shared = sum(_shared_seconds(intervals, second_time[worker]) for worker, intervals in first_time.items())
    return shared / larger_total


def overlap(first: Iterable[Shift], second: Iterable[Shift], workers: Iterable[str] | None = None) -> float:
    """Return the mean of the workers' overlap coefficients.

    A worker who is missing from either roster scores 0. By default the workers are those in at least one.
    """
    first_time = time_on_shift(first)
    second_time = time_on_shift(second)
    if workers is None:
        workers = sorted({*first_time, *second_time})
    coefficients = [overlap_coefficient(first_time[worker], second_time[worker]) for worker in workers]
    return fmean(coefficients) if coefficients else 0.0


def overlap_with_history(
    site: Site, week_start: date, shifts: Sequence[Shift], history: Iterable[Attendance], weeks: int = 4
) -> float | None:
    """Return a roster's mean overlap with each of the `weeks` weeks before it that has history, or None if none has."""
    past_rosters: dict[int, list[Shift]] = defaultdict(list)
    for record in history:
        week = (site.business_day(record.period.start) - week_start).days // 7
        weeks_ago = -week
        if 1 <= weeks_ago <= weeks and not is_refused(record):
            # Move the shift into the roster's week, at the same time by the wall clock.
            start = site.local(record.period.start.astimezone(site.zone) + weeks_ago * WEEK)
            moved = Shift(worker_id=record.worker_id, start=start, end=start + record.period.duration)
            past_rosters[weeks_ago].append(moved)
    if not past_rosters:
        return None
    return fmean(overlap(shifts, roster) for roster in past_rosters.values())


def overlap_coefficient(first: Intervals, second: Intervals) -> float:
    """Return the time that is in both, as a share of the smaller total. It is 0 if either is empty."""
    smaller_total = min(total_seconds(first), total_seconds(second))
    return _shared_seconds(first, second) / smaller_total if smaller_total else 0


def time_on_shift(shifts: Iterable[Shift]) -> dict[str, Intervals]:
    """Return each worker's time on shift, with shifts that touch joined. A worker with none has an empty list."""
    intervals_by_worker: dict[str, Intervals] = defaultdict(list)
    for shift in sorted(shifts, key=lambda shift: shift.start):
        if shift.worker_id is None:
            continue
        intervals = intervals_by_worker[shift.worker_id]
        start = shift.start.timestamp()
        end = shift.end.timestamp()
        if intervals and start <= intervals[-1][1]:
            start, previous_end = intervals.pop()
            end = max(previous_end, end)
        intervals.append((start, end))
    return intervals_by_worker


def total_seconds(intervals: Intervals) -> float:
    """Return the total length of the intervals."""
    return sum(end - start for start, end in intervals)


def _shared_seconds(first: Intervals, second: Intervals) -> float:
    return sum(
        max(0, min(first_end, second_end) - max(first_start, second_start))
        for first_start, first_end in first
        for second_start, second_end in second
    )
