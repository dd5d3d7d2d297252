"""A pay period's hours, split by the shared pay calculation and rounded so that totals hold."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from typing import TypeVar

from shiftloom_adapters.exporting import Export
from shiftloom_adapters.mapping import Lookup
from shiftloom_adapters.options import choice
from shiftloom_adapters.payroll.period import Earnings, earnings
from shiftloom_schemas import Attendance, Break, Duty, Period, Shift
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.pay import Cause, PayLine, Payment

_Key = TypeVar("_Key", bound=Hashable)

KIND_NAMES = {"regular": "regular", "overtime": "overtime", "double": "double_time"}
CAUSES: dict[Cause, str] = {
    "split_shift": "split-shift premiums",
    "short_rest": "premiums for a short rest",
    "missed_meal": "premiums for a missed meal",
    "schedule_change": "premiums for changed shifts",
}
_FEDERAL_WEEK = timedelta(hours=40)


def cents(amount: Decimal) -> Decimal:
    """Round money to two places."""
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def worked_shifts(history: Iterable[Attendance]) -> list[Shift]:
    """Return the time that was clocked. A rostered shift with no punch is not in it."""
    return [_shift(record, record.worked) for record in history if record.worked]


def rostered_shifts(history: Iterable[Attendance]) -> list[Shift]:
    """Return the rostered shifts, but for those known to be missed."""
    return [_shift(record, record.rostered) for record in history if record.rostered and not record.missed]


def unclocked(history: Sequence[Attendance]) -> list[Attendance]:
    """Return the rostered shifts that no punch overlaps, and that are not known to be missed."""
    punches: dict[tuple[str, int], list[Period]] = defaultdict(list)
    for record in history:
        if record.worked:
            punches[record.worker_id, record.worked.start.toordinal()].append(record.worked)

    def clocked(record: Attendance) -> bool:
        shift, day = record.period, record.period.start.toordinal()
        near = (punch for offset in range(-3, 4) for punch in punches.get((record.worker_id, day + offset), ()))
        return any(overlaps(punch.start, punch.end, shift.start, shift.end) for punch in near)

    return [record for record in history if not (record.worked or record.missed or clocked(record))]


def _shift(record: Attendance, period: Period) -> Shift:
    breaks: list[Break] = []
    for pause in sorted(record.breaks, key=lambda pause: pause.start):
        start, end = max(pause.start, breaks[-1].end if breaks else period.start), min(pause.end, period.end)
        if start < end:
            breaks.append(Break(start=start, end=end, paid=pause.paid))
    duties = (Duty(start=period.start, end=period.end, role=record.role),) if record.role else ()
    return Shift(worker_id=record.worker_id, start=period.start, end=period.end, duties=duties, breaks=tuple(breaks))


class Timesheet:
    """The period's pay lines, in order of worker and day, and the faults and notices that they give rise to."""

    def __init__(self, format: str, export: Export, *, american: bool = False) -> None:
        self.export, self.lookup = export, Lookup(format, export.ids)
        self._notices: dict[str, None] = {}
        self._earnings = self._calculate()
        self.lines = [line for own in self._earnings.values() for line in own.lines]
        self._unwritten = [payment for own in self._earnings.values() for payment in own.payments]
        if not self.lines:
            self.notice(f"nobody has hours from {export.first_day} to {export.last_day}")
        if american and choice(export.options, "overtime", "required", "none") == "required":
            self._require_overtime()
        self._tell_regular_rates()

    def notice(self, text: str) -> None:
        """Tell the user something, once."""
        self._notices[text] = None

    def checked(self) -> tuple[str, ...]:
        """Return the notices, or raise if any id was missing or any value refused."""
        self.lookup.check()
        for cause, title in CAUSES.items():
            if owed := _totals(payment for payment in self._unwritten if payment.cause == cause):
                sums = ", ".join(f"{self.export.name(id)} {amount:,.2f}" for (id, _), amount in owed.items())
                self.notice(f"{title} are money and not hours, so add them by hand: {sums}")
        return tuple(self._notices)

    def sums(self) -> dict[tuple[str, str], Decimal]:
        """Return the payments to which the mapping gives a pay code, by worker and code. The rest become notices."""
        codes = self.export.ids.pay_codes
        coded = [payment for payment in self._unwritten if payment.cause in codes]
        self._unwritten = [payment for payment in self._unwritten if payment.cause not in codes]
        for cause in dict.fromkeys(payment.cause for payment in self._unwritten):
            self.notice(f"add the pay code '{cause}' to have {CAUSES[cause]} written in the file")
        sums: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for (worker_id, cause), amount in _totals(coded).items():
            sums[worker_id, codes[cause]] += amount
        return sums

    def workweek(self, line: PayLine) -> int:
        """Return the number of the line's workweek in the period, from 1; or 0 where workweeks need not be apart."""
        site, first = self.export.site, self.export.site.week_of(self.export.first_day)
        return (site.week_of(line.day) - first).days // 7 + 1 if self.keeps_weeks_apart else 0

    @cached_property
    def keeps_weeks_apart(self) -> bool:
        """Whether the period has several workweeks, and someone in it can have overtime."""
        export, rules = self.export, (own.rules for own in self._earnings.values())
        several = export.site.week_of(export.last_day) > export.first_day
        return several and any(own.overtime and own.overtime.applies for own in rules)

    def kind(self, line: PayLine) -> str:
        """Return the name of the line's pay code. A tier's is like "overtime_175"."""
        overtime = self._earnings[line.worker_id].rules.overtime
        if line.kind == "overtime" and overtime and line.overtime_multiplier != overtime.multiplier:
            return f"overtime_{(100 * line.overtime_multiplier).normalize():f}"
        return KIND_NAMES[line.kind]

    def special_code(self, line: PayLine) -> str | None:
        """Return the pay code that the mapping gives to the line's premium or role, if it gives one."""
        codes, kind = self.export.ids.pay_codes, self.kind(line)
        by_role = [f"{kind}:{line.role}"] if line.role else []
        by_premium = [f"{kind}:{line.premium}:{line.role}", f"{kind}:{line.premium}"] if line.premium else []
        key = next((key for key in (*by_premium, *by_role) if key in codes), None)
        if line.premium and key not in by_premium:
            self.notice(f"{line.premium} hours go out as plain {kind} hours; add the pay code '{kind}:{line.premium}'")
        if key is None and line.rate != self.export.staff[line.worker_id].rate():
            self.notice(f"some are paid another rate as {line.role}; add the pay code '{kind}:{line.role}' for it")
        return key and codes[key]

    def code(self, line: PayLine) -> str:
        """Return the line's pay code, noting it if there is none."""
        return self.special_code(line) or self.lookup.text("pay_codes", self.kind(line))

    def hours(self, key: Callable[[PayLine], _Key]) -> dict[_Key, Decimal]:
        """Return the hours under each key, to two decimal places."""
        return {name: Decimal(units).scaleb(-2) for name, units in self.units(key, timedelta(hours=0.01)).items()}

    def units(self, key: Callable[[PayLine], _Key], unit: timedelta) -> dict[_Key, int]:
        """Return the time under each key in whole units.

        The running total is what is rounded. So errors never add up: each figure, each worker's
        total and the file's total are all within one unit.
        """
        exact: dict[_Key, timedelta] = defaultdict(timedelta)
        for line in self.lines:
            exact[key(line)] += line.duration
        rounded, running, written = {}, timedelta(), 0
        for name, duration in exact.items():
            running += duration
            rounded[name] = (running + unit / 2) // unit - written
            written += rounded[name]
        return rounded

    def _calculate(self) -> dict[str, Earnings]:
        export, site = self.export, self.export.site
        week_start = site.week_of(export.first_day)
        by_worker: dict[str | None, list[Shift]] = defaultdict(list)
        for shift in export.shifts:
            by_worker[shift.worker_id].append(shift)
        earliest = min((site.business_day(shift.start) for shift in export.shifts), default=export.last_day)
        if week_start < export.first_day <= earliest:
            self.notice(f"no hours were given from {week_start}, when the workweek began; overtime may be too low")
        if unassigned := export.in_period(by_worker.pop(None, [])):
            self.notice(f"{len(unassigned)} shifts have no worker, so nobody is paid for them")
        found = {}
        for worker_id in sorted({*filter(None, by_worker), *(payment.worker_id for payment in export.payments)}):
            if worker_id not in export.staff:
                if export.in_period(by_worker[worker_id]):
                    self.lookup.refuse(f"{worker_id!r} has hours but is not among the workers")
                continue
            own = earnings(export, export.staff[worker_id], by_worker[worker_id])
            if own.lines or own.payments:
                found[worker_id] = own
                for fault in own.faults:
                    self.lookup.refuse(fault)
                self._notices.update(dict.fromkeys(own.notices))
        return found

    def _require_overtime(self) -> None:
        """An overtime rule that names nothing says that the worker is exempt."""
        for worker_id, own in self._earnings.items():
            if (overtime := own.rules.overtime) and (overtime.applies or not overtime.named):
                continue
            weeks: dict[date, timedelta] = defaultdict(timedelta)
            for line in (line for line in own.weeks if line.day <= self.export.last_day):
                weeks[self.export.site.week_of(line.day)] += line.duration
            for week, worked in weeks.items():
                if worked > _FEDERAL_WEEK:
                    self.lookup.refuse(
                        f"{worker_id!r} works {worked / timedelta(hours=1):.2f} hours in the week of {week}, but the "
                        "site has no overtime rule; add us-federal or california to rules.presets, or give the "
                        "option overtime=none to export all hours as regular"
                    )
                    return

    def _tell_regular_rates(self) -> None:
        """The files hold hours, so a payroll that does not weigh the rates itself would pay the wrong sum."""
        for line in self.lines:
            if line.kind != "regular" and line.regular_rate not in (None, line.rate or 0):
                week = self.export.site.week_of(line.day)
                self.notice(
                    f"{self.export.name(line.worker_id)}'s overtime in the week of {week} is due on a weighted "
                    f"regular rate of {line.regular_rate:,.4f}; check that payroll uses it"
                )


def _totals(payments: Iterable[Payment]) -> dict[tuple[str, Cause], Decimal]:
    owed: dict[tuple[str, Cause], Decimal] = defaultdict(Decimal)
    for payment in payments:
        owed[payment.worker_id, payment.cause] += payment.amount
    return {key: cents(amount) for key, amount in owed.items()}
