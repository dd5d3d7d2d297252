"""One worker, as the audit sees them."""

from collections import deque
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, TypeVar

from shiftloom.solver.model import words
from shiftloom.solver.model.fixed import was_cut_short
from shiftloom.solver.model.horizon import Horizon, Roles
from shiftloom.solver.model.spans import limit, merged
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom_schemas import Shift, Shortfall, Violation
from shiftloom_schemas.pay import PayLine, calculate_pay
from shiftloom_schemas.punches import joined

T = TypeVar("T")

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)


class Person:
    """One worker's terms, and what else is known of their weeks. Shifts are given in time order."""

    def __init__(self, week: Horizon, terms: WorkerTerms) -> None:
        self.horizon, self.terms = week, terms
        self.worker, self.rules = terms.worker, terms.rules
        self.id, self.name = terms.worker.id, words.name(terms.worker)
        self.roles = frozenset(terms.worker.roles)
        self.leave = merged((leave.start, leave.end) for leave in terms.leave)
        self.rivals: set[str] = set()
        self.other_weeks: list[Shift] = []
        self.published: list[Shift] = []
        self._known: dict[object, Any] = {}
        self._measured: dict[object, deque[tuple[list[Shift], Any]]] = {}

    def recall(self, measure: Callable[["Person", list[Shift]], T], shifts: list[Shift]) -> T:
        """Return a measure of their shifts. The last few are kept, so after an edit only its people are audited."""
        kept = self._measured.setdefault(measure, deque(maxlen=4))
        found: T
        for measured, found in tuple(kept):
            if measured == shifts:
                return found
        found = measure(self, shifts)
        kept.appendleft((list(shifts), found))
        return found

    def known(self, measure: Callable[["Person"], T]) -> T:
        """Return a measure that depends on none of the roster's shifts, which is worked out only once."""
        if measure not in self._known:
            self._known[measure] = measure(self)
        found: T = self._known[measure]
        return found

    def pay(self, shifts: list[Shift]) -> list[PayLine]:
        """Return what the shifts earn, after those of the last days before the roster."""
        week, matters = self.horizon, self.rules.overtime or self.rules.short_rest_pay
        earlier = [s for s in self.neighbours if s.start < week.start < s.end + _DAY] if matters else []
        return calculate_pay(week.site, self.worker, shifts, week_start=week.problem.week_start, earlier=earlier)

    def whole_shifts(self, rows: list[Shift]) -> list[Shift]:
        """Join rows that only a meal parts, where as two shifts they would break a rule. Fixed shifts stay apart."""
        week, rest = self.horizon, limit(self.rules.min_rest_hours)

        def may_join(first: Shift, second: Shift) -> bool:
            if week.is_fixed(first) or week.is_fixed(second):
                return False
            return (
                not self.terms.may_split
                if week.day_of(first) == week.day_of(second)
                else second.start - first.end < rest
            )

        return joined(self.worker, self.rules, rows, may_join)

    @cached_property
    def neighbours(self) -> list[Shift]:
        """Their shifts in other weeks that are near enough to bear on the roster's rest."""
        first, last = self.horizon.start - 8 * _DAY, self.horizon.end + 10 * _DAY
        return [shift for shift in self.other_weeks if first < shift.end and shift.start < last]

    def with_neighbours(self, shifts: list[Shift]) -> list[Shift]:
        """Return the shifts among their neighbours, in time order."""
        return sorted([*self.neighbours, *shifts], key=lambda shift: (shift.start, shift.end))

    def days_worked(self, shifts: list[Shift]) -> set[date]:
        """Return the business days of the shifts, and those that they work in other weeks."""
        return self._other_days | {self.horizon.day_of(shift) for shift in shifts}

    @cached_property
    def _other_days(self) -> set[date]:
        return {self.horizon.day_of(shift) for shift in self.other_weeks}

    def roles_on(self, day: date) -> Roles:
        """Return the roles that they hold on a business day."""
        return frozenset(role for role in self.roles if self.worker.holds(role, day))

    def on_duty(self, shifts: list[Shift]) -> dict[int, Roles]:
        """Return the roles that they can fill in each slot, on the shifts and on those of other weeks."""
        own: dict[int, Roles] = {}
        for shift in (*shifts, *(shift for shift in self.neighbours if shift.end > self.horizon.start)):
            slots = self.horizon.on_duty(shift, self.roles_on(self.horizon.day_of(shift)))
            own |= slots | {slot: slots[slot] | own[slot] for slot in slots if slot in own}
        return own

    def cut_short(self, shift: Shift) -> bool:
        """A shift that an absence has ended breaks no rule on leave, short shifts or breaks."""
        return was_cut_short(self.horizon.problem, shift, self.published)

    @cached_property
    def length_table(self) -> Any:
        """A `lengths.LENGTH` record for each length of shift, in slots, under their rules."""
        step = self.horizon.site.slot_minutes
        return self.horizon.length_table(self.rules, step, 48 * 60 // step)

    @cached_property
    def lengths(self) -> list[int]:
        """The lengths of shift, in slots, that their rules allow."""
        return list(map(int, self.length_table["legal"].nonzero()[0]))

    def violation(self, rule: str, at: datetime | None, amount: timedelta | int | None, text: str) -> Violation:
        """Return a violation whose message starts with their name."""
        return Violation(
            rule=rule,
            worker_ids=(self.id,),
            at=at and self.horizon.site.local(at),
            amount=None if amount is None else _number(amount),
            message=f"{self.name} {text}.",
        )

    def shortfall(self, least: timedelta | int, missing: timedelta | int, week_start: date | None) -> Shortfall:
        """Return a missed minimum of hours or of days."""
        return Shortfall(
            worker_id=self.id,
            unit="hours" if isinstance(least, timedelta) else "days",
            minimum=_number(least),
            missing=_number(missing),
            week_start=week_start,
        )


def _number(amount: timedelta | int) -> float:
    return round(amount / _HOUR, 4) if isinstance(amount, timedelta) else amount
