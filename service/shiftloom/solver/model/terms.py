"""What a problem's settings come to for each worker: their limits, the objective's weights, and their fair shares.

The search and the audit both read these terms. Each applies them to a roster with its own code.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from shiftloom.solver.model.presence import part_present
from shiftloom_schemas import Leave, Problem, Rules, Shift, Site, Worker
from shiftloom_schemas.base import WEEKDAYS, weekday
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.presets import worker_rules
from shiftloom_schemas.public_holidays import with_public_holidays

_DAY = timedelta(days=1)
_LONGEST_WEEK_HOURS = 169
"""The hours of a week in which the clocks go back. It stands in for a weekly maximum where there is none."""
_FULL_TIME_HOURS = 40
_WEEKS_IN_A_YEAR = 52


@dataclass(frozen=True)
class Weights:
    """The objective's weights, in money."""

    hours: float
    """For each hour by which someone is from their fair share."""
    unpopular: float
    """For each unpopular shift by which someone is from their fair share."""
    weekend: float
    """For each weekend shift by which someone is from their fair share."""
    preference: float
    """For each hour worked against a stated preference."""


class _ObjectivePreset(NamedTuple):
    weights: Weights
    recent_weeks: int
    """How many past weeks count toward the shares of unpopular and weekend shifts."""


_PRESETS = {
    # The paper's weights are in money, and ours in hours of pay at the site's mean rate.
    "paper": _ObjectivePreset(Weights(hours=5.0, unpopular=10.0, weekend=0.0, preference=1.0), recent_weeks=0),
    "contract": _ObjectivePreset(Weights(hours=0.25, unpopular=0.5, weekend=0.5, preference=0.25), recent_weeks=4),
}


@dataclass(frozen=True, eq=False)
class WorkerTerms:
    """One worker's terms for the roster's weeks. Minutes leave out unpaid breaks."""

    problem: Problem
    site: Site
    worker: Worker
    rules: Rules
    """The site's rules with its presets, overridden by the worker's own limits."""
    leave: tuple[Leave, ...]
    present: tuple[float, ...]
    """The part of each week that they are there to work; see `presence`."""
    other_weeks: dict[int, int]
    """Their minutes in each other week of which anything is known, by its number. The roster's first week is 0."""
    hours_share: float
    """Their fair part of the roster's hours. The shares of all workers add up to 1."""
    undesirable_share: float
    """Their fair part of the unpopular and the weekend shifts, of the roster and the recent weeks together."""
    past_unpopular: int
    """Their unpopular shifts in the recent weeks."""
    past_weekend: int
    """Their weekend shifts in the recent weeks."""

    @property
    def may_split(self) -> bool:
        """Whether they may be given several shifts in a day."""
        return (self.rules.max_shifts_per_day or 1) > 1

    @property
    def weekly_hours(self) -> float:
        """Their minimum hours for a whole week: their own limit if they have one, and otherwise their contract."""
        if self.rules.min_weekly_hours is not None:
            return self.rules.min_weekly_hours
        return self.worker.contract_hours or 0

    def minutes_owed(self, hours: float) -> list[int]:
        """Return what a weekly minimum of hours comes to in each week."""
        return [round(60 * hours * part) for part in self.present]

    def period_minutes_owed(self, hours: float) -> int:
        """Return what a minimum of hours over all the weeks comes to."""
        return round(60 * hours * fmean(self.present))

    def days_owed(self, days: int) -> list[int]:
        """Return what a weekly minimum of days comes to in each week, rounded down."""
        rounding_error = 1e-9
        return [int(days * part + rounding_error) for part in self.present]

    def minutes_allowed(self, average_hours: float, over_weeks: int | None = None) -> list[int]:
        """Return, for each week, the maximum minutes of it and of the roster's earlier weeks that are in its average.

        A past week in which they worked less than the average lends the difference, and one in which they worked more
        takes it away. Nothing is lent by weeks of which nothing is known, by time before their employment, or by leave.
        """
        average = round(60 * average_hours)
        window = over_weeks or self.rules.average_over_weeks or 1
        spare = {}
        for week, part in self._present_before.items():
            worked = self.other_weeks[week]
            spare[week] = max(round(average * part), min(worked, average)) - worked
        allowed = []
        for week in range(self.problem.weeks):
            lent = sum(minutes for past_week, minutes in spare.items() if past_week > week - window)
            allowed.append(max(0, average * min(week + 1, window) + lent))
        return allowed

    @cached_property
    def _present_before(self) -> dict[int, float]:
        """Like `present`, for the known weeks of the last year, by their numbers."""
        first_week = -_WEEKS_IN_A_YEAR
        if not self.worker.employed_from:  # Their employment is taken to have begun with their first shift.
            weeks_worked = [week for week, minutes in self.other_weeks.items() if minutes]
            first_week = max(first_week, min(weeks_worked, default=0))
        parts = {}
        for week in self.other_weeks:
            if first_week <= week < 0:
                first_day = self.problem.week_start + timedelta(weeks=week)
                parts[week] = part_present(self.site, self.worker, self.rules, self.leave, first_day)
        return parts

    @cached_property
    def min_minutes(self) -> int:
        """The fewest minutes, over all the weeks, that meet all their minimums on hours."""
        by_week = sum(self.minutes_owed(self.weekly_hours))
        by_period = self.period_minutes_owed(self.rules.min_period_hours or 0)
        return max(by_week, by_period)

    @property
    def min_days(self) -> int:
        """The days that they are owed over all the weeks."""
        return sum(self.days_owed(self.rules.min_days or 0))

    @cached_property
    def max_minutes(self) -> int:
        """The minutes, over all the weeks, that their limits on hours keep them from passing."""
        rules = self.rules
        weeks = self.problem.weeks
        limits = [weeks * round(60 * _max_weekly_hours(rules))]
        if rules.max_period_hours is not None:
            limits.append(round(60 * rules.max_period_hours))
        if rules.max_average_weekly_hours is not None and weeks <= (rules.average_over_weeks or 1):
            limits.append(self.minutes_allowed(rules.max_average_weekly_hours)[-1])
        return min(limits)

    def is_away(self, day: date) -> bool:
        """Tell whether a business day has leave in it, is outside their employment, or is in an unknown week."""
        week = _week_number(self.problem, day)
        known = 0 <= week < self.problem.weeks or week in self.other_weeks
        if not (known and self.worker.employed_on(day)):
            return True
        site = self.problem.site
        return any(overlaps(one.start, one.end, site.day_start(day), site.day_start(day + _DAY)) for one in self.leave)


@dataclass(frozen=True, eq=False)
class Terms:
    """A roster's terms.

    There are three fairness costs: for hours, unpopular shifts and weekend shifts. Each is its weight times the sum,
    over the workers, of |the worker's load - their share x everyone's load|.
    """

    problem: Problem
    site: Site
    """The problem's site, with its public holidays listed."""
    workers: tuple[WorkerTerms, ...]
    weights: Weights
    mean_rate: float
    """The workers' mean hourly rate, or 1 where nobody is paid. Costs that are not wages are scaled by it."""

    def is_closed(self, day: date) -> bool:
        """Tell whether the site does not open at all on a day."""
        if day in self.site.closed_dates:
            return True
        hours = self.site.opening_hours
        return hours is not None and not any(weekday(day) in window.days for window in hours)

    def weekend_of(self, day: date) -> date:
        """Return the first day of the latest weekend that has begun by that day."""
        days_since = (day.weekday() - self._first_weekend_day) % 7
        return day - days_since * _DAY

    @cached_property
    def _first_weekend_day(self) -> int:
        """The weekend day that follows the longest run of other days, with 0 for Monday."""
        weekend = sorted(WEEKDAYS.index(day) for day in self.site.weekend)

        def weekdays_before(day: int) -> int:
            return min((day - other - 1) % 7 for other in weekend)

        return max(weekend, key=weekdays_before, default=0)


def resolve(problem: Problem) -> Terms:
    """Work out a problem's terms."""
    site = with_public_holidays(problem.site, problem.days[0], problem.days[-1])
    rates = [float(rate) for worker in problem.workers if (rate := worker.rate()) is not None]
    mean_rate = fmean(rates) if any(rates) else 1.0

    leave: dict[str, list[Leave]] = defaultdict(list)
    for period in problem.leave:
        leave[period.worker_id].append(period)
    # Each worker's shifts in other weeks, with the number of the week.
    other_shifts: dict[str | None, list[tuple[int, Shift]]] = defaultdict(list)
    for shift in problem.other_weeks:
        other_shifts[shift.worker_id].append((_week_number(problem, site.business_day(shift.start)), shift))
    known_weeks = {week for shifts in other_shifts.values() for week, _ in shifts}

    recent_weeks = site.objective.recent_weeks
    if recent_weeks is None:
        recent_weeks = _PRESETS[site.objective.preset].recent_weeks
    all_rules = []
    presence = []
    recent_shifts = []
    for worker in problem.workers:
        rules = worker_rules(site.rules, worker.limits, worker.birth_date, problem.week_start)
        all_rules.append(rules)
        presence.append(tuple(part_present(site, worker, rules, leave[worker.id], day) for day in problem.days[::7]))
        recent_shifts.append([(week, shift) for week, shift in other_shifts[worker.id] if -recent_weeks <= week < 0])
    hours_shares, undesirable_shares = _fair_shares(problem, all_rules, presence, recent_shifts)

    workers = []
    for index, worker in enumerate(problem.workers):
        minutes = dict.fromkeys(known_weeks, 0)
        for week, shift in other_shifts[worker.id]:
            minutes[week] += shift.paid_time // timedelta(minutes=1)
        workers.append(
            WorkerTerms(
                problem=problem,
                site=site,
                worker=worker,
                rules=all_rules[index],
                leave=tuple(leave[worker.id]),
                present=presence[index],
                other_weeks=minutes,
                hours_share=hours_shares[index],
                undesirable_share=undesirable_shares[index],
                past_unpopular=sum(is_unpopular(site, shift) for _, shift in recent_shifts[index]),
                past_weekend=sum(is_weekend(site, shift) for _, shift in recent_shifts[index]),
            )
        )
    return Terms(problem, site, tuple(workers), _weights(site, mean_rate), mean_rate)


def unpopular_edges(site: Site, day: date) -> tuple[datetime, datetime]:
    """Return two moments. A shift of the business day is unpopular if it starts before one or ends after the other."""
    rule = site.unpopular
    day_start = site.day_start(day)
    after_any_shift = day_start + timedelta(days=3)
    if weekday(day) in rule.days:  # Every shift of the day is unpopular.
        return after_any_shift, day_start
    early = day_start
    late = after_any_shift
    if rule.starts_before is not None:
        early = site.local(datetime.combine(day, rule.starts_before, site.zone))
    if rule.ends_after is not None:
        past_midnight = rule.ends_after <= site.day_starts_at
        late = site.local(datetime.combine(day + _DAY if past_midnight else day, rule.ends_after, site.zone))
    return early, late


def is_unpopular(site: Site, shift: Shift) -> bool:
    """Tell whether the site counts the shift as unpopular."""
    early, late = unpopular_edges(site, site.business_day(shift.start))
    return shift.start < early or shift.end > late


def is_weekend(site: Site, shift: Shift) -> bool:
    """Tell whether the shift belongs to a day of the site's weekend."""
    return weekday(site.business_day(shift.start)) in site.weekend


def _week_number(problem: Problem, day: date) -> int:
    return (day - problem.week_start).days // 7


def _max_weekly_hours(rules: Rules) -> float:
    return _LONGEST_WEEK_HOURS if rules.max_weekly_hours is None else rules.max_weekly_hours


def _weights(site: Site, mean_rate: float) -> Weights:
    objective = site.objective
    preset = _PRESETS[objective.preset].weights
    unit = 1.0 if objective.preset == "paper" else mean_rate

    def in_money(given: float | None, default: float) -> float:
        return unit * (default if given is None else given)

    return Weights(
        hours=in_money(objective.hours_weight, preset.hours),
        unpopular=in_money(objective.unpopular_weight, preset.unpopular),
        weekend=in_money(objective.weekend_weight, preset.weekend),
        preference=in_money(objective.preference_weight, preset.preference),
    )


def _fair_shares(
    problem: Problem,
    rules: list[Rules],
    presence: list[tuple[float, ...]],
    recent_shifts: list[list[tuple[int, Shift]]],
) -> tuple[list[float], list[float]]:
    """Return each worker's share of the hours, and their share of the undesirable shifts.

    The paper gives everyone the same share. Otherwise a share follows the size of the contract and the weeks present.
    """
    if problem.site.objective.preset == "paper":
        equal = _normalised([1.0] * len(rules))
        return equal, equal
    hours = []
    undesirable = []
    for size, parts, recent in zip(_contract_sizes(problem.workers, rules), presence, recent_shifts, strict=True):
        recent_weeks_worked = len({week for week, _ in recent})
        hours.append(size * sum(parts))
        undesirable.append(size * (sum(parts) + recent_weeks_worked))
    return _normalised(hours), _normalised(undesirable)


def _contract_sizes(workers: tuple[Worker, ...], all_rules: list[Rules]) -> list[float]:
    """Return weekly hours to share by. Someone with no contract counts as the mean one, within their weekly limits."""
    mean_contract = fmean([worker.contract_hours for worker in workers if worker.contract_hours] or [_FULL_TIME_HOURS])
    sizes = []
    for worker, rules in zip(workers, all_rules, strict=True):
        assumed = min(max(mean_contract, rules.min_weekly_hours or 0), _max_weekly_hours(rules))
        sizes.append((worker.contract_hours or assumed) if worker.roles else 0)
    return sizes


def _normalised(sizes: list[float]) -> list[float]:
    total = sum(sizes)
    return [size / total if total else 1 / len(sizes) for size in sizes]
