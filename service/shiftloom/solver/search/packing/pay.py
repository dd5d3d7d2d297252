"""Pack rates, premiums and the terms of extra pay, in the kernel's integer wages."""

import math
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

import numpy as np

from shiftloom.solver.model.arrays import Array, Record, unpack_bits
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.premiums import FLAT_SCALE, PLAIN_RATE, by_minute
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.search.kernel.layout import CHANGE_PAY, DOUBLE_TIME, NEVER, PAY_TERMS, PER_DAY, PER_WEEK
from shiftloom_schemas import Overtime, Shift
from shiftloom_schemas.payments import change_price

_RATE_SCALE = 10_000
"""Rates have at most four decimal places."""
_WAGE_UNITS_PER_RATE_UNIT = 60 * PLAIN_RATE
"""What an hour at a rate of 1 comes to, since wages are rate x minutes x thousandths."""


class PayPacker:
    """Converts a grid's money into the kernel's integers."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        # The unit divides every rate and sum, so the same site in another currency comes to the same integers.
        amounts = {amount for terms in grid.terms.workers for amount in _amounts_of_money(terms)}
        self._scaled_unit = math.gcd(*(int(amount * _RATE_SCALE) for amount in amounts)) or 1
        self._rate_unit = Decimal(self._scaled_unit) / _RATE_SCALE
        self.wage_unit = float(self._rate_unit) / _WAGE_UNITS_PER_RATE_UNIT
        """One unit of the kernel's wages, in currency."""
        self.premiums = by_minute(grid)
        self._flat_wages = self.premiums.flat // int(self._rate_unit * FLAT_SCALE) * PLAIN_RATE
        """[minute]: what flat premiums pay."""
        self.has_premiums = bool(self.premiums.multiplier.max() > PLAIN_RATE or self._flat_wages.any())

    def rate(self, worker: int, role: str | None) -> int:
        """Return a worker's rate in a role, or with None their main rate."""
        return int((self._grid.workers[worker].rate(role) or 0) / self._rate_unit)

    def rates(self, main_roles: Array) -> Array:
        """Return `KernelModel.rates`. Someone with no role has their rate in the column of role 0."""
        grid = self._grid
        count = len(grid.workers)
        rates = np.zeros((count, max(1, len(grid.roles))), np.int64)
        rates[:, : len(grid.roles)] = np.round(grid.rate * _RATE_SCALE).astype(np.int64) // self._scaled_unit
        rates[np.arange(count), main_roles] = [self.rate(worker, None) for worker in range(count)]
        return rates

    def pay_grades(self) -> Array:
        """Return `KernelModel.pay_grades`."""
        grid = self._grid
        grades = np.zeros(grid.rate.shape, np.int64)
        for worker, role in np.argwhere(unpack_bits(grid.skills, len(grid.roles))):
            grades[worker, role] = grid.pay_grade(worker, role)
        return grades

    def premium_sums(self) -> Array:
        """Return `KernelModel.premiums`."""
        by_row = [self.premiums.multiplier, self.premiums.regular, self._flat_wages]
        sums = np.zeros((len(by_row), len(self._flat_wages) + 1), np.int64)
        sums[:, 1:] = np.cumsum(by_row, axis=1)
        return sums

    def by_minute(self, worker: int, shift: Shift, role: str | None) -> tuple[Array, Array]:
        """Return the rate for each minute of a shift, and whether it is paid. `role` is for where it names none."""
        grid = self._grid
        first = grid.minute(shift.start)
        minutes = grid.minute(shift.end) - first
        rates = np.full(minutes, self.rate(worker, role))
        paid = np.ones(minutes, bool)
        for duty in shift.duties:
            rates[grid.minute(duty.start) - first : grid.minute(duty.end) - first] = self.rate(worker, duty.role)
        for pause in shift.breaks:
            paid[grid.minute(pause.start) - first : grid.minute(pause.end) - first] = pause.paid
        return rates, paid

    def wages(self, rates: Array, first_minute: int) -> Array:
        """Return what each minute from that one on is paid, with all premiums, given its rate."""
        minutes = slice(first_minute, first_minute + len(rates))
        return np.asarray(rates * self.premiums.multiplier[minutes] + self._flat_wages[minutes])

    def earnings(self, rates: Array, first_minute: int) -> Array:
        """Like `wages`, with only the premiums that count toward a weighted overtime rate."""
        minutes = slice(first_minute, first_minute + len(rates))
        return np.asarray(rates * self.premiums.regular[minutes] + self._flat_wages[minutes])

    def pay_terms(self) -> Array:
        """Return `KernelModel.pay_terms`."""
        grid = self._grid
        table = np.zeros(len(grid.workers), PAY_TERMS)
        for row, terms in zip(table, grid.terms.workers, strict=True):
            rules = terms.rules
            if rules.overtime and rules.overtime.applies:
                _pack_overtime(row, rules.overtime)
            row["split_pay"] = self._in_wage_units(rules.split_shift_premium)
            row["split_gap"] = max(1, _minutes(rules.min_split_gap_hours or 0))
            if rules.split_shift_top_up:
                row["split_floor"] = self._in_wage_units(rules.minimum_wage) // 60
            if rest := rules.short_rest_pay:
                row["rest"] = _minutes(rest.hours)
                row["rest_pay"] = self._in_wage_units(rest.amount)
                row["rest_extra"] = _thousandths(rest.multiplier - 1)
        for worker, shift in grid.existing_shifts():
            if shift.start < grid.origin < shift.end and table[worker]["fixed_workday"]:
                self._carry_in(table[worker], worker, shift)
        return table

    def change_pay(self, published: dict[tuple[int, int], list[Shift]]) -> Array:
        """Return `KernelModel.change_pay`, given the published shifts by worker and day."""
        grid = self._grid
        table = np.zeros((len(grid.workers), grid.day_count), CHANGE_PAY)
        for worker, terms in enumerate(grid.terms.workers):
            if grid.problem.published is None or not terms.rules.change_pay_hours:
                continue
            for day, date in enumerate(grid.problem.days):
                shifts = published.get((worker, day), [])
                price = change_price(grid.problem, terms.worker, terms.rules, date, shifts)
                row = table[worker, day]
                row["changed"] = self._in_wage_units(price.changed)
                row["cut"] = self._in_wage_units(price.cut)
                row["lost_minute"] = self._in_wage_units(price.lost_hour / 60)
                row["grace"] = price.grace // MINUTE
                row["paid"] = sum((shift.paid_time for shift in shifts), timedelta()) // MINUTE
                row["count"] = len(shifts)
        return table

    def _carry_in(self, row: Record, worker: int, shift: Shift) -> None:
        """Count the part of an earlier week's shift that lies in the roster's first workweek."""
        grid = self._grid
        minutes_before_roster = -grid.minute(shift.start)
        rates, paid = self.by_minute(worker, shift, None)
        rates = rates[minutes_before_roster:]
        paid = paid[minutes_before_roster:]
        day_starts = [grid.minute(grid.site.day_start(date)) for date in grid.problem.days[:7]]
        day_of_paid_minute = np.searchsorted(day_starts, np.flatnonzero(paid), "right") - 1
        row["carried"] += np.bincount(day_of_paid_minute, minlength=7)
        row["carried_earnings"] += self.earnings(rates, 0)[paid].sum()

    def _in_wage_units(self, amount: Decimal | None) -> int:
        return round(_WAGE_UNITS_PER_RATE_UNIT * (amount or 0) / self._rate_unit)


def _amounts_of_money(terms: WorkerTerms) -> Iterator[Decimal]:
    """Yield every rate and sum that a worker can be paid."""
    rules = terms.rules
    yield from filter(None, (terms.worker.hourly_rate, rules.split_shift_premium, rules.minimum_wage))
    yield from terms.worker.role_rates.values()
    yield from (premium.per_hour for premium in rules.premiums or ())
    if rules.change_pay:
        for sums in rules.change_pay.sums:
            yield from (sums.changed, sums.cut)
    if rules.short_rest_pay:
        yield rules.short_rest_pay.amount


def _pack_overtime(row: Record, overtime: Overtime) -> None:
    row["has_overtime"] = True
    row["seventh_day"] = overtime.seventh_day
    row["fixed_workday"] = overtime.workday == "fixed"
    row["weighted"] = overtime.regular_rate == "weighted"
    row["weekly_after"] = _minutes(overtime.weekly_after_hours)
    row["daily_after"] = _minutes(overtime.daily_after_hours)
    row["double_after"] = _minutes(overtime.daily_double_after_hours)
    row["overtime_extra"] = _thousandths(overtime.multiplier - 1)

    tiers = [(overtime.double_multiplier, DOUBLE_TIME, 0)]
    for tier in overtime.tiers:
        tiers.append((tier.multiplier, PER_WEEK if tier.per == "week" else PER_DAY, _minutes(tier.after_hours)))
    row["tiers"] = len(tiers)
    lower_multiplier = overtime.multiplier
    for index, (multiplier, start, after_minutes) in enumerate(sorted(tiers)):
        row["tier_start"][index] = start
        row["tier_after"][index] = after_minutes
        row["tier_rise"][index] = _thousandths(multiplier - lower_multiplier)
        lower_multiplier = multiplier


def _minutes(hours: float | None) -> int:
    return NEVER if hours is None else round(60 * hours)


def _thousandths(multiplier: Decimal) -> int:
    return int(PLAIN_RATE * multiplier)
