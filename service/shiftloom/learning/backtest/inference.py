"""Work out a site's settings, rules and demand from nothing but its past shifts."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, time, timedelta
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from shiftloom.learning.backtest.parameters import BacktestParameters
from shiftloom.learning.similarity import time_on_shift, total_seconds
from shiftloom.learning.units import DAY, HOUR, SECONDS_PER_HOUR, WEEK
from shiftloom.solver.model.arrays import Array
from shiftloom_schemas import Attendance, Demand, Rules, Shift, Site
from shiftloom_schemas.base import Weekday, weekday

_NOON = 12
_HOURS_PER_WEEK = 168


def infer_day_start(site: Site, records: Sequence[Attendance], parameters: BacktestParameters) -> time:
    """Return the start of the business day: the first hour of the morning at which about the fewest are at work."""
    at_work = np.zeros(24)
    for record in records:
        local_start = site.local(record.period.start)
        start = local_start.hour + local_start.minute / 60
        end = start + record.period.duration / HOUR
        full_hours_passed = np.arange(math.ceil(start), math.ceil(end))
        at_work[full_hours_passed % 24] += 1

    morning = at_work[:_NOON]
    quiet_hours = np.flatnonzero(morning <= morning.min() + parameters.quiet_hour_tolerance * at_work.max())
    return time(int(quiet_hours[0]))


def infer_week_start(days: Sequence[date], parameters: BacktestParameters) -> Weekday:
    """Return the weekday of the history's first day, given each record's business day in order.

    A day with very few records is passed over. It may be only the tail of the night before the export begins.
    """
    record_counts = Counter(days)
    enough = parameters.min_first_day_share * median(record_counts.values())
    return weekday(next(day for day in days if record_counts[day] >= enough))


def infer_slot_minutes(site: Site, rosters: Sequence[Sequence[Shift]], parameters: BacktestParameters) -> int:
    """Return the longest slot on which nearly all starts and ends fall."""
    moments = [moment for roster in rosters for shift in roster for moment in (shift.start, shift.end)]
    minutes = np.array([site.local(moment).minute for moment in moments])
    for slot_minutes in (60, 30):
        if (minutes % slot_minutes == 0).mean() >= parameters.min_on_slot_share:
            return slot_minutes
    return 15


def infer_rules(
    site: Site, rosters: Sequence[Sequence[Shift]], slot_minutes: int, parameters: BacktestParameters
) -> Rules:
    """Return one set of limits for everyone, which all but the oddest shifts of those weekly rosters keep."""
    shift_hours: list[float] = []
    gap_hours: list[float] = []
    weekly_hours: list[float] = []
    weekly_days: list[int] = []
    for roster in rosters:
        for intervals in time_on_shift(roster).values():
            shift_hours += [(end - start) / SECONDS_PER_HOUR for start, end in intervals]
            gap_hours += [(start - end) / SECONDS_PER_HOUR for (_, end), (start, _) in pairwise(intervals)]
            weekly_hours.append(total_seconds(intervals) / SECONDS_PER_HOUR)
        worker_days = {(shift.worker_id, site.business_day(shift.start)) for shift in roster}
        weekly_days += Counter(worker_id for worker_id, _ in worker_days).values()
    rest_hours = [gap for gap in gap_hours if gap > parameters.max_break_hours] or [parameters.standard_rest_hours]

    def lowest(values: Sequence[float]) -> float:
        return float(np.quantile(values, parameters.lower_quantile, method="lower"))

    def highest(values: Sequence[float]) -> float:
        return float(np.quantile(values, parameters.upper_quantile, method="higher"))

    # Shift lengths are rounded outward to whole slots.
    slot_hours = slot_minutes / 60
    shortest = min(24, max(slot_hours, slot_hours * math.floor(lowest(shift_hours) / slot_hours)))
    longest = min(24, max(shortest, slot_hours * math.ceil(highest(shift_hours) / slot_hours)))
    return Rules(
        min_shift_hours=shortest,
        max_shift_hours=longest,
        max_weekly_hours=min(_HOURS_PER_WEEK, math.ceil(max(parameters.standard_weekly_hours, highest(weekly_hours)))),
        max_days=min(7, max(parameters.standard_days, int(highest(weekly_days)))),
        min_rest_hours=math.floor(min(parameters.standard_rest_hours, lowest(rest_hours))),
    )


def infer_demand(site: Site, week_start: date, shifts: Sequence[Shift]) -> tuple[Demand, ...]:
    """Return how many were at work in each role in the middle of each slot. Nothing shows who, or in which shifts."""
    origin = site.day_start(week_start)
    slot = timedelta(minutes=site.slot_minutes)
    slot_count = (site.day_start(week_start + WEEK) + DAY - origin) // slot  # The last night runs past the week.

    head_counts: dict[str, Array] = defaultdict(lambda: np.zeros(slot_count, int))
    for shift in shifts:
        # Each is the first slot whose middle is not before that moment.
        start_slot = math.ceil((shift.start - origin) / slot - 0.5)
        end_slot = math.ceil((shift.end - origin) / slot - 0.5)
        head_counts[shift.roles[0]][start_slot:end_slot] += 1

    # Write one row for each run of slots with the same head count.
    demand = []
    for role in sorted(head_counts):
        start = origin
        for people, run in groupby(head_counts[role].tolist()):
            end = start + slot * len(list(run))
            if people:
                demand.append(Demand(role=role, start=start, end=end, people=people))
            start = end
    return tuple(demand)
