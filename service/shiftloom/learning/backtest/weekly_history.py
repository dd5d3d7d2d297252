"""A site's history cut into weeks, each of which can be posed as a rostering problem."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from statistics import median

import numpy as np

from shiftloom.learning.backtest.inference import (
    infer_day_start,
    infer_demand,
    infer_rules,
    infer_slot_minutes,
    infer_week_start,
)
from shiftloom.learning.backtest.parameters import DEFAULT_BACKTEST_PARAMETERS, BacktestParameters
from shiftloom.learning.history.records import group_by_worker, latest_versions, window_start, without_duplicate_punches
from shiftloom.learning.units import DAY, HOUR, WEEK
from shiftloom_schemas import Attendance, Duty, Learning, Problem, Shift, Site, Worker
from shiftloom_schemas.base import Weekday

_DEFAULT_ROLE = "staff"


class WeeklyHistory:
    """A history, cut into weeks. A week is named by its first day.

    The problem for a week takes only its demand and who was employed from that week. The rest comes from earlier weeks.

    Args:
        rates: Hourly pay by worker id.
        hourly_rate: The pay of the other workers. By default it is the median of `rates`, or else 1.
        week_starts_on: By default, the weekday of the history's first day.
    """

    def __init__(
        self,
        history: Iterable[Attendance],
        timezone: str,
        *,
        rates: Mapping[str, Decimal] | None = None,
        hourly_rate: Decimal | None = None,
        week_starts_on: Weekday | None = None,
        learning: Learning | None = None,
        parameters: BacktestParameters = DEFAULT_BACKTEST_PARAMETERS,
    ) -> None:
        records = _cleaned(history)
        if not records:
            raise ValueError("the history holds no shifts")
        self.parameters = parameters

        # The start of the day must be known before records can be given to days, and days to weeks.
        site = Site(id="backtest", timezone=timezone, learning=learning or Learning())
        site = site.model_copy(update={"day_starts_at": infer_day_start(site, records, parameters)})
        days = [site.business_day(record.period.start) for record in records]
        week_starts_on = week_starts_on or infer_week_start(days, parameters)
        self.site = site.model_copy(update={"week_starts_on": week_starts_on})

        self.weeks: dict[date, list[Attendance]] = {}
        """The records of each week that has any, in order."""
        for day, record in zip(days, records, strict=True):
            self.weeks.setdefault(self.site.week_of(day), []).append(record)
        self.rosters = {week: _real_roster(week_records) for week, week_records in self.weeks.items()}
        """The real roster of each of those weeks."""

        self.rates = dict(rates or {})
        median_rate = median(self.rates.values()) if self.rates else Decimal(1)
        self.default_rate = hourly_rate or median_rate

    def rate(self, worker_id: str | None) -> Decimal:
        """Return a worker's hourly pay."""
        return self.rates.get(worker_id or "", self.default_rate)

    def testable_weeks(self) -> list[date]:
        """Return the whole weeks that have a whole week before them within the learning window."""
        hours_by_week = {week: total_hours(roster) for week, roster in self.rosters.items()}
        totals = list(hours_by_week.values())
        # The median is weighted by hours, so that many weeks with only a stray record cannot pull it down.
        usual_hours = np.quantile(totals, 0.5, weights=totals, method="inverted_cdf")
        enough = self.parameters.min_week_share * usual_hours
        whole_weeks = [week for week, hours in hours_by_week.items() if hours > 0 and hours >= enough]
        return [week for previous, week in pairwise(whole_weeks) if previous >= window_start(self.site, week - DAY)]

    def earlier_weeks(self, week: date) -> list[date]:
        """Return the weeks of the learning window that ends just before this one."""
        first = window_start(self.site, week - DAY)
        return [other for other in self.weeks if first <= other < week]

    def problem(self, week: date) -> Problem:
        """Return a week's problem, with the earlier weeks as its history."""
        earlier_weeks = self.earlier_weeks(week)
        rosters = [self.rosters[earlier] for earlier in earlier_weeks]
        history = tuple(record for earlier in earlier_weeks for record in self.weeks[earlier])

        slot_minutes = infer_slot_minutes(self.site, rosters, self.parameters)
        rules = infer_rules(self.site, rosters, slot_minutes, self.parameters)
        site = self.site.model_copy(update={"slot_minutes": slot_minutes, "rules": rules})
        demand = infer_demand(site, week, self.rosters[week])
        workers = self._workers(week, history, needed_roles={row.role for row in demand})
        return Problem(site=site, week_start=week, workers=workers, demand=demand, history=history)

    def _workers(self, week: date, history: Sequence[Attendance], needed_roles: set[str]) -> tuple[Worker, ...]:
        """Return those who are seen in the week, or both before it and soon after.

        They hold the roles that they have worked, the commonest first, and any needed role that nobody has worked.
        A newcomer holds every needed role.
        """
        role_counts: dict[str, Counter[str]] = defaultdict(Counter)
        for record in history:
            role_counts[record.worker_id][record.role or _DEFAULT_ROLE] += 1

        last_week = week + self.parameters.return_weeks * WEEK
        later_weeks = [other for other in self.weeks if week < other <= last_week]
        seen_before = set(role_counts)
        seen_during = {record.worker_id for record in self.weeks[week]}
        seen_after = {record.worker_id for later in later_weeks for record in self.weeks[later]}
        employed = sorted(seen_during | (seen_before & seen_after))

        unheld_roles = needed_roles - {role for worker_id in employed for role in role_counts[worker_id]}
        workers = []
        for worker_id in employed:
            worked_roles = [role for role, _ in role_counts[worker_id].most_common()]
            extra_roles = unheld_roles if worked_roles else needed_roles
            roles = (*worked_roles, *sorted(extra_roles))
            workers.append(Worker(id=worker_id, roles=roles, hourly_rate=round(self.rate(worker_id), 4)))
        return tuple(workers)


def total_hours(shifts: Iterable[Shift]) -> float:
    """Return the hours from start to end of all the shifts."""
    return sum(shift.duration / HOUR for shift in shifts)


def _cleaned(history: Iterable[Attendance]) -> list[Attendance]:
    """Return the records in order of start, without corrected ones and duplicate punches, and each with a role."""
    latest = latest_versions(history)
    records = []
    for own_records in group_by_worker(latest, {record.worker_id for record in latest}).values():
        for record in without_duplicate_punches(own_records):
            records.append(record if record.role else record.model_copy(update={"role": _DEFAULT_ROLE}))
    return sorted(records, key=lambda record: (record.period.start, record.worker_id, record.period.end))


def _real_roster(records: Sequence[Attendance]) -> list[Shift]:
    """Return the shifts of records that are in order of start. Time for which a worker is listed twice counts once."""
    shifts = []
    busy_until: dict[str, datetime] = {}
    for record in records:
        if record.missed in ("swapped", "leave"):
            continue
        start = max(record.period.start, busy_until.get(record.worker_id, record.period.start))
        end = record.period.end
        if start < end:
            duty = Duty(start=start, end=end, role=record.role or _DEFAULT_ROLE)
            shifts.append(Shift(worker_id=record.worker_id, start=start, end=end, duties=(duty,)))
            busy_until[record.worker_id] = end
    return shifts
