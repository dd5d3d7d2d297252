"""A worker's `regular_shifts` are given as if they had been pinned.

One is dropped if its worker is away for any of it, is not employed, or no longer holds its role, and if the site is
closed that day. A pin of theirs on the same day replaces it. The search and the audit then treat it as any fixed shift.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import product

from shiftloom.solver.model.messages import Message, wording
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.shifts.shift_length import length_contradictions
from shiftloom_schemas import Duty, Problem, RegularShift, Shift, Site, Wish, Worker
from shiftloom_schemas.intervals import overlaps


class RegularShifts(Rule):
    name = "regular_shifts"
    title = "regular shifts"

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> tuple[RegularShift, ...] | None:
        return terms.worker.regular_shifts or None

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        for worker_terms in terms.workers:
            worker = worker_terms.worker
            for number, regular in enumerate(worker.regular_shifts):
                setting = _regular_shift_setting(worker.id, number)
                if regular.role and regular.role not in worker.roles:
                    yield _regular_role_not_held(setting, regular.role)
                yield from length_contradictions(setting, regular, worker_terms.rules)

    def pins(self, problem: Problem) -> Iterator[Shift]:
        site = problem.site
        earliest = max(problem.start, problem.now or problem.start)
        end = problem.end
        pinned_days = {(pin.worker_id, site.business_day(pin.start)) for pin in problem.pinned}
        # The last business day may reach into one more calendar day.
        calendar_days = (*problem.days, problem.days[-1] + timedelta(days=1))
        for worker in problem.workers:
            for shift in _occurrences(worker, site, calendar_days):
                replaced = (worker.id, site.business_day(shift.start)) in pinned_days
                if earliest <= shift.start < end and not replaced and _can_be_worked(problem, worker, shift):
                    yield shift


def _occurrences(worker: Worker, site: Site, days: Iterable[date]) -> Iterator[Shift]:
    """Yield the worker's regular shifts that start on those calendar days."""
    for day, regular in product(days, worker.regular_shifts):
        weeks_since_first = (day - (regular.first_day or day)).days // 7
        if weeks_since_first < 0 or weeks_since_first % regular.every_weeks != 0:
            continue
        if span := regular.on(day, site.zone):
            start, end = map(site.local, span)
            if start < end:  # A clock change can skip the whole of a short one.
                duties = (Duty(role=regular.role, start=start, end=end),) if regular.role else ()
                yield Shift(worker_id=worker.id, start=start, end=end, duties=duties)


def _can_be_worked(problem: Problem, worker: Worker, shift: Shift) -> bool:
    site = problem.site
    day = site.business_day(shift.start)
    last_day = site.business_day(shift.end - timedelta.resolution)
    leave = (leave for leave in problem.leave if leave.worker_id == worker.id)
    return (
        worker.employed_on(day)
        and any(worker.holds(role, day) for role in shift.roles or worker.roles)
        and day not in site.closed_dates
        and last_day not in site.closed_dates
        and not any(overlaps(shift.start, shift.end, away.start, away.end) for away in leave)
    )


@wording
def _regular_shift_setting(worker_id: str, number: int) -> str:
    return f"worker {worker_id!r}: regular_shifts[{number}]"


@wording
def _regular_role_not_held(setting: Message, role: str) -> str:
    return f"{setting.text()} is worked as {role!r}, which is not among their roles"
