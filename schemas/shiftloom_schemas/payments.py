"""Sums that are owed for what befell a roster: changes after it was published, and meals that were missed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.pay import PayLine, Payment, whole_minutes, worth
from shiftloom_schemas.presets import worker_rules
from shiftloom_schemas.problem import Problem
from shiftloom_schemas.rules import Rules
from shiftloom_schemas.shifts import Shift
from shiftloom_schemas.site import Site
from shiftloom_schemas.workforce import Worker


class ChangePrice(NamedTuple):
    """What it costs to change one worker's published day."""

    changed: Decimal = Decimal(0)
    """If it loses no hours."""
    cut: Decimal = Decimal(0)
    lost_hour: Decimal = Decimal(0)
    """For each hour that it loses, beside `cut`."""
    grace: timedelta = timedelta()


def change_price(problem: Problem, worker: Worker, rules: Rules, day: date, before: Sequence[Shift]) -> ChangePrice:
    """Return the price of changing a day's published shifts at `problem.now`, or else as their week begins.

    A day that changes because the worker is away, or has left, is not the site's change.
    """
    absences = (away for away in problem.leave if away.worker_id == worker.id)
    is_away = any(overlaps(away.start, away.end, shift.start, shift.end) for away in absences for shift in before)
    if not rules.change_pay_hours or is_away or not worker.employed_on(day):
        return ChangePrice()
    rate, terms, site = worker.rate() or Decimal(0), rules.change_pay, problem.site
    flat = Decimal(str(rules.change_pay_hours)) * rate
    if terms is None:
        return ChangePrice(flat, flat)
    now, week = problem.now or problem.start, day - timedelta(days=(day - problem.week_start).days % 7)
    if rules.notice_days and now <= site.day_start(week - timedelta(days=rules.notice_days)):
        return ChangePrice()
    changed = cut = flat
    if sums := sorted(terms.sums, key=lambda one: one.notice_hours):
        notice = min((shift.start for shift in before), default=site.day_start(day)) - now
        due = next((one for one in sums if notice < timedelta(hours=one.notice_hours)), sums[-1])
        changed, cut = due.changed, due.cut
    grace = timedelta(minutes=terms.grace_minutes)
    if terms.lost_hours_share is None:
        return ChangePrice(changed, cut, grace=grace)
    return ChangePrice(changed, Decimal(0), terms.lost_hours_share * rate, grace)


def change_payments(
    problem: Problem, worker: Worker, rules: Rules, published: Iterable[Shift], shifts: Iterable[Shift]
) -> Iterator[Payment]:
    """Yield what a worker is owed for each day on which their shifts differ from their published ones."""
    if not rules.change_pay_hours:
        return
    before, after = _by_day(problem.site, published), _by_day(problem.site, shifts)
    for day in sorted({*before, *after}):
        old, new = before[day], after[day]
        if {(shift.start, shift.end) for shift in old} == {(shift.start, shift.end) for shift in new}:
            continue
        price = change_price(problem, worker, rules, day, old)
        lost = sum((s.paid_time for s in old), timedelta()) - sum((s.paid_time for s in new), timedelta())
        if price.grace and len(old) == len(new):
            moves = (move for a, b in zip(old, new, strict=True) for move in (a.start - b.start, a.end - b.end))
            if all(abs(move) <= price.grace for move in (lost, *moves)):
                continue
        if amount := price.cut + worth(lost, price.lost_hour) if lost > timedelta() else price.changed:
            yield Payment(worker.id, day, "schedule_change", amount)


def replan_payments(problem: Problem, shifts: Sequence[Shift]) -> Iterator[Payment]:
    """Yield what everyone is owed if those shifts replace the problem's published ones."""
    for worker in problem.workers if problem.published is not None else ():
        rules = worker_rules(problem.site.rules, worker.limits, worker.birth_date, problem.week_start)
        before, after = ([s for s in some if s.worker_id == worker.id] for some in (problem.published or (), shifts))
        yield from change_payments(problem, worker, rules, before, after)


def missed_meals(site: Site, worker: Worker, shifts: Iterable[Shift], lines: Sequence[PayLine]) -> Iterator[Payment]:
    """Yield a payment for each day on which a meal was missed, short or late, at the regular rate of its `lines`."""
    for day, own in _by_day(site, shifts).items():
        rules = worker_rules(site.rules, worker.limits, worker.birth_date, site.week_of(day))
        if rules.missed_meal_pay_hours and any(_lacks_a_meal(rules, shift) for shift in own):
            rate = next((line.regular_rate for line in lines if line.day == day), None) or worker.rate()
            yield Payment(worker.id, day, "missed_meal", worth(whole_minutes(rules.missed_meal_pay_hours), rate))


def _lacks_a_meal(rules: Rules, shift: Shift) -> bool:
    """The law counts hours of work, and knows nothing of the margins that a roster keeps."""
    pauses = list(shift.breaks)

    def worked_by(moment: datetime) -> timedelta:
        unpaid = (pause.duration for pause in shift.breaks if not pause.paid and pause.end <= moment)
        return moment - shift.start - sum(unpaid, timedelta())

    for rule in rules.breaks or ():
        if not rule.paid and shift.paid_time > whole_minutes(rule.after_hours):
            meal = next((pause for pause in pauses if pause.duration >= timedelta(minutes=rule.minutes)), None)
            if meal is None or worked_by(meal.start) > whole_minutes(rule.start_by_hours):
                return True
            pauses.remove(meal)
    return False


def _by_day(site: Site, shifts: Iterable[Shift]) -> dict[date, list[Shift]]:
    days: dict[date, list[Shift]] = defaultdict(list)
    for shift in sorted(shifts, key=lambda shift: (shift.start, shift.end)):
        days[site.business_day(shift.start)].append(shift)
    return days
