"""The objective as arrays: what each shift costs, and the three things that fairness balances.

Prices are exact but for pay by role (they take each worker's lowest rate), and for what is left out: flat premiums,
seventh-day overtime, tiers, the premiums in a weighted rate, sums for a day, and overtime that comes of two shifts
meeting in one workday. Those only ever add, so no roster costs less than it does here.
"""

from collections.abc import Iterable
from datetime import timedelta
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from shiftloom.solver.linear.allowance import Allowance
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.premiums import by_minute
from shiftloom.solver.model.terms import is_unpopular
from shiftloom_schemas import Rules, Shift
from shiftloom_schemas.base import Period
from shiftloom_schemas.pay import has_fixed_workday

_DAY = timedelta(days=1)


class Balance(NamedTuple):
    """A fairness cost: weight x the sum over workers of |own amount - share x everyone's|."""

    name: Literal["hours", "unpopular", "weekend"]
    weight: float
    shares: Array
    before: Array
    """Each worker's amount before any new shift. Hours are counted in `Allowance.unit`."""


class Fairness(NamedTuple):
    """The balances of minutes, unpopular shifts and weekend shifts side by side, whether they have weight or not."""

    weights: Array
    shares: Array
    before: Array
    """These two are by worker and balance."""


class Prices:
    """Wages and preferences, in money."""

    def __init__(self, grid: Grid, allowance: Allowance) -> None:
        self.grid, self.allowance = grid, allowance
        self.rate = np.array([float(min(w.rate(r) or 0 for r in w.roles or [None])) for w in grid.workers]) / 60
        """Each worker's lowest pay for a minute."""
        self.varies_by_role = bool((grid.rate.max(axis=1, initial=0) / 60 > self.rate).any())
        rules = list(dict.fromkeys(own.rules for own in grid.terms.workers))
        self.weighted = np.tile(
            _running(by_minute(grid).multiplier[: grid.slot_count * grid.slot_minutes] / 1000), (len(rules), 1)
        )
        """weighted[profile, minute] is the minutes up to then, each multiplied by its premium."""
        daily, double, weekly, extra, double_extra = np.array([_overtime(own) for own in rules])[grid.profile].T
        self.regular_limit = np.minimum(daily, double)
        """The minutes of a day that are not daily overtime."""
        self.overtime_rate, self._double, self._double_rate = extra * self.rate, double, double_extra * self.rate
        self._cut = np.array([has_fixed_workday(own) for own in rules], bool)[grid.profile]
        self._dawns = np.array([grid.minute(grid.site.day_start(day + _DAY)) for day in grid.problem.days])
        last_day = np.arange(grid.day_first[-2], grid.day_first[-1])
        latest = np.minimum(grid.latest_end[:, last_day], last_day + grid.max_length).max(axis=1) * grid.slot_minutes
        self.overhang = self._cut * np.maximum(0, latest - self._dawns[-1])
        """The most minutes of new shifts that can fall in the workweek after the roster."""
        self.regular_left = weekly * grid.problem.weeks
        """The regular minutes of new shifts after which weekly overtime starts; negative if it has begun."""
        self.disliked = {
            index: grid.terms.weights.preference / 60 * _running(grid.unpreferred_minutes(worker))
            for index, worker in enumerate(grid.workers)
            if worker.preferences
        }
        self.constant = 0.0
        """What the fixed shifts cost, weekly overtime aside."""
        self._unpopular = np.array([own.past_unpopular for own in grid.terms.workers], float)
        self._weekend = np.array([own.past_weekend for own in grid.terms.workers], float)
        self._fixed_by_workday = np.zeros((len(self.rate), grid.day_count + 1))
        for shift in grid.fixed:
            self._count_fixed(grid.worker_index[shift.worker_id or ""], shift)
        self.regular_left -= np.minimum(self._fixed_by_workday[:, :-1], self.regular_limit[:, None]).sum(axis=1)
        self.constant += self._daily_overtime(np.arange(len(self.rate))[:, None], self._fixed_by_workday[:, :-1]).sum()

    @cached_property
    def running(self) -> Array:
        """running[worker, slot] is the cost of working from the week's start until that slot."""
        running = self.rate[:, None] * self.weighted[:, :: self.grid.slot_minutes][self.grid.profile]
        for worker, disliked in self.disliked.items():
            running[worker] += disliked[:: self.grid.slot_minutes]
        return np.asarray(running)

    @cached_property
    def going_rates(self) -> Array:
        """The mean pay for a minute in each role."""
        return np.asarray(self.grid.rate.sum(axis=0) / np.maximum(1, np.count_nonzero(self.grid.rate, axis=0)) / 60)

    @cached_property
    def fairness(self) -> Fairness:
        """All three fairness costs."""
        own, weights = self.grid.terms.workers, self.grid.terms.weights
        return Fairness(
            np.array([weights.hours / 60, weights.unpopular, weights.weekend]),
            np.array([[terms.hours_share, terms.undesirable_share, terms.undesirable_share] for terms in own]),
            np.column_stack([self.allowance.fixed_by_day.sum(axis=1), self._unpopular, self._weekend]),
        )

    @cached_property
    def balances(self) -> list[Balance]:
        """The fairness costs that have any weight."""
        weights, unit = self.grid.terms.weights, self.allowance.unit
        shares, before = self.fairness.shares.T, self.fairness.before.T
        balances = (
            Balance("hours", weights.hours * unit / 60, shares[0], before[0] / unit),
            Balance("unpopular", weights.unpopular, shares[1], before[1]),
            Balance("weekend", weights.weekend, shares[2], before[2]),
        )
        return [balance for balance in balances if balance.weight]

    def shifts(self, workers: Array, starts: Array, ends: Array, breaks: Array) -> Array:
        """Return the cost of each shift, given the starts of its breaks in slots from its own."""
        profiles = self.grid.profile[workers]
        unpaid = self.grid.lengths["unpaid"][profiles, ends - starts]
        pause, profile = (starts[:, None] + breaks) * self.grid.slot_minutes, profiles[:, None]
        refund = (self.weighted[profile, pause + unpaid] - self.weighted[profile, pause]).sum(axis=1)
        whole = self.running[workers, ends] - self.running[workers, starts] + self.daily_overtime(workers, starts, ends)
        return np.asarray(whole - self.rate[workers] * refund)

    def daily_overtime(self, workers: Array | int, starts: Array, ends: Array) -> Array:
        """Return what each shift's own daily overtime adds."""
        before, after = self._sides(workers, starts, ends)
        return np.asarray(self._daily_overtime(workers, before) + self._daily_overtime(workers, after))

    def least_daily_overtime(self) -> Array:
        """Return, by worker and length, the least that a shift's own daily overtime adds at any time of day."""
        workers, paid = np.arange(len(self.rate))[:, None], self.allowance.paid
        return np.asarray(self._daily_overtime(workers, paid) * ~self._cut[:, None])

    def regular_minutes(self, workers: Array, starts: Array, ends: Array) -> Array:
        """Return the minutes of each shift that count toward the roster's weekly overtime."""
        before, after = np.minimum(self._sides(workers, starts, ends), self.regular_limit[workers])
        return np.asarray(before + after * (self.grid.day_of[starts] < self.grid.day_count - 1))

    def _sides(self, workers: Array | int, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Return the least paid minutes in the workday on which each shift starts, and in the next."""
        grid, paid = self.grid, self.allowance.paid[workers, ends - starts]
        after = self._cut[workers] * np.maximum(0, ends * grid.slot_minutes - self._dawns[grid.day_of[starts]])
        unpaid = (ends - starts) * grid.slot_minutes - paid
        return np.maximum(0, paid - after), np.maximum(0, after - unpaid)

    def amounts(self, balance: Balance, workers: Array, starts: Array, ends: Array) -> Array:
        """Return what each shift adds to its worker's amount in a balance."""
        grid, days = self.grid, self.grid.day_of[starts]
        if balance.name == "hours":
            return np.asarray(self.allowance.paid[workers, ends - starts] // self.allowance.unit)
        if balance.name == "unpopular":
            return np.asarray((starts < grid.early_before[days]) | (ends > grid.late_after[days]), int)
        return np.asarray(grid.weekend[days], int)

    def _daily_overtime(self, workers: Array | int, minutes: Array) -> Array:
        double = np.maximum(0, minutes - self._double[workers])
        single = np.maximum(0, minutes - double - self.regular_limit[workers])
        return np.asarray(single * self.overtime_rate[workers] + double * self._double_rate[workers])

    def _count_fixed(self, worker: int, shift: Shift) -> None:
        grid, person = self.grid, self.grid.workers[worker]
        self._unpopular[worker] += is_unpopular(grid.site, shift)
        self._weekend[worker] += grid.weekend[grid.day_of[grid.slot_at(shift.start)]]
        weighted = self.weighted[grid.profile[worker]]

        def between(running: Array, spans: Iterable[Array]) -> float:
            return sum(float(np.diff(np.interp(span, np.arange(len(running)), running))[0]) for span in spans)

        def minutes(part: Period) -> Array:
            return np.array([(part.start - grid.origin) / MINUTE, (part.end - grid.origin) / MINUTE])

        unpaid = [minutes(pause) for pause in shift.breaks if not pause.paid]
        rates = [(minutes(duty), float(person.rate(duty.role) or 0) / 60) for duty in shift.duties]
        for span, rate in rates or [(minutes(shift), self.rate[worker])]:
            self.constant += rate * (between(weighted, [span]) - between(weighted, (p.clip(*span) for p in unpaid)))
        day = grid.day_at(shift.start)
        edges = np.array([-np.inf, *(self._dawns[day:] if self._cut[worker] else ()), np.inf])
        worked = np.diff(edges.clip(*minutes(shift))) - sum(np.diff(edges.clip(*pause)) for pause in unpaid)
        self._fixed_by_workday[worker, day : day + len(worked)] += worked
        if worker in self.disliked:
            self.constant += between(self.disliked[worker], [minutes(shift)])


def _running(by_minute: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum(by_minute)])


def _overtime(rules: Rules) -> tuple[float, ...]:
    """Return the daily, double-time and weekly thresholds in minutes, and what overtime and double time add."""
    if (overtime := rules.overtime) is None:
        return np.inf, np.inf, np.inf, 0, 0
    hours = (overtime.daily_after_hours, overtime.daily_double_after_hours, overtime.weekly_after_hours)
    # Overtime can turn into double time or a tier, which a site could set lower.
    doubles = [overtime.double_multiplier] if overtime.seventh_day or overtime.workday == "fixed" else []
    single = min([overtime.multiplier, *doubles, *(tier.multiplier for tier in overtime.tiers)])
    thresholds = (np.inf if after is None else round(60 * after) for after in hours)
    return *thresholds, float(single) - 1, float(overtime.double_multiplier) - 1
