"""One worker, as the audit sees them."""

from collections import deque
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, TypeVar

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.finding import Finding, as_number
from shiftloom.solver.model.fixed import was_cut_short
from shiftloom.solver.model.horizon import Horizon, Roles
from shiftloom.solver.model.messages import Message, Verbs, wording_with_verbs
from shiftloom.solver.model.spans import limit, merged
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom_schemas import Shift, Shortfall
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.pay import PayLine, calculate_pay
from shiftloom_schemas.punches import joined

T = TypeVar("T")

_DAY = timedelta(days=1)
_NEAR_BEFORE = timedelta(days=8)
_NEAR_AFTER = timedelta(days=10)
"""No rule on rest looks further before or after the horizon than these."""
_LONGEST_SHIFT_MINUTES = 48 * 60
_RESULTS_KEPT = 4
"""For how many sets of shifts `cached_for` keeps a function's result."""


class Person:
    """One worker's terms, and what else is known of their weeks. Methods take their shifts in time order."""

    def __init__(self, horizon: Horizon, terms: WorkerTerms) -> None:
        self.horizon = horizon
        self.terms = terms
        self.worker = terms.worker
        self.rules = terms.rules
        self.id = terms.worker.id
        self.name = words.name(terms.worker)
        self.roles = frozenset(terms.worker.roles)
        self.leave = merged((leave.start, leave.end) for leave in terms.leave)

        # `ProblemIndex` fills in these three.
        self.incompatible: set[str] = set()
        """The ids of those who must not be on shift with them."""
        self.other_weeks: list[Shift] = []
        self.published: list[Shift] = []

        self._cache: dict[object, Any] = {}
        self._recent_results: dict[object, deque[tuple[list[Shift], Any]]] = {}

    # Caches.

    def cached(self, function: Callable[["Person"], T]) -> T:
        """Return `function(person)`, which is called only the first time. It must not depend on the roster."""
        if function not in self._cache:
            self._cache[function] = function(self)
        result: T = self._cache[function]
        return result

    def cached_for(self, function: Callable[["Person", list[Shift]], T], shifts: list[Shift]) -> T:
        """Return `function(person, shifts)`. The last few results are kept, so an edit re-audits only its people."""
        recent = self._recent_results.setdefault(function, deque(maxlen=_RESULTS_KEPT))
        result: T
        for earlier_shifts, result in tuple(recent):  # A copy, since another thread may add to it.
            if earlier_shifts == shifts:
                return result
        result = function(self, shifts)
        recent.appendleft((list(shifts), result))
        return result

    # Their shifts in other weeks.

    @cached_property
    def neighbours(self) -> list[Shift]:
        """Their shifts in other weeks that are near enough to bear on rest within the horizon."""
        start = self.horizon.start - _NEAR_BEFORE
        end = self.horizon.end + _NEAR_AFTER
        return [shift for shift in self.other_weeks if overlaps(shift.start, shift.end, start, end)]

    def with_neighbours(self, shifts: list[Shift]) -> list[Shift]:
        """Return the shifts together with the `neighbours`, in time order."""
        return sorted([*self.neighbours, *shifts], key=lambda shift: (shift.start, shift.end))

    def days_worked(self, shifts: list[Shift]) -> set[date]:
        """Return the business days of the shifts, and those that they work in other weeks."""
        return self._days_in_other_weeks | {self.horizon.day_of(shift) for shift in shifts}

    @cached_property
    def _days_in_other_weeks(self) -> set[date]:
        return {self.horizon.day_of(shift) for shift in self.other_weeks}

    # What their shifts come to.

    def pay(self, shifts: list[Shift]) -> list[PayLine]:
        """Return what the shifts earn. Work on the day before the horizon can bear on overtime and short-rest pay."""
        horizon = self.horizon
        earlier = []
        if self.rules.overtime or self.rules.short_rest_pay:
            earlier = [shift for shift in self.neighbours if shift.start < horizon.start < shift.end + _DAY]
        return calculate_pay(horizon.site, self.worker, shifts, week_start=horizon.problem.week_start, earlier=earlier)

    def whole_shifts(self, rows: list[Shift]) -> list[Shift]:
        """Join rows that only a meal parts, where as two shifts they would break a rule. Fixed shifts stay apart."""
        horizon = self.horizon
        min_rest = limit(self.rules.min_rest_hours)

        def may_join(first: Shift, second: Shift) -> bool:
            if horizon.is_fixed(first) or horizon.is_fixed(second):
                return False
            if horizon.day_of(first) == horizon.day_of(second):
                return not self.terms.may_split
            return second.start - first.end < min_rest

        return joined(self.worker, self.rules, rows, may_join)

    def roles_on(self, day: date) -> Roles:
        """Return the roles that they hold on a business day."""
        return frozenset(role for role in self.roles if self.worker.holds(role, day))

    def on_duty(self, shifts: list[Shift]) -> dict[int, Roles]:
        """Return the roles that they can fill in each slot, on the shifts and on those of other weeks."""
        horizon = self.horizon
        neighbours = [shift for shift in self.neighbours if shift.end > horizon.start]
        roles_by_slot: dict[int, Roles] = {}
        for shift in (*shifts, *neighbours):
            for slot, roles in horizon.on_duty(shift, self.roles_on(horizon.day_of(shift))).items():
                roles_by_slot[slot] = roles_by_slot[slot] | roles if slot in roles_by_slot else roles
        return roles_by_slot

    def cut_short(self, shift: Shift) -> bool:
        """Tell whether an absence ended a shift early. Such a shift breaks no rule on leave, short shifts or breaks."""
        return was_cut_short(self.horizon.problem, shift, self.published)

    # The lengths of shift that they may work.

    @cached_property
    def length_table(self) -> Array:
        """[length in slots]: a `lengths.LENGTH` record under their rules."""
        slot_minutes = self.horizon.site.slot_minutes
        return self.horizon.length_table(self.rules, slot_minutes, _LONGEST_SHIFT_MINUTES // slot_minutes)

    @cached_property
    def lengths(self) -> list[int]:
        """The lengths of shift, in slots, that their rules allow, shortest first."""
        return [int(length) for length in self.length_table["legal"].nonzero()[0]]

    # Reporting.

    def finding(self, rule: str, at: datetime | None, amount: timedelta | int | None, predicate: Message) -> Finding:
        """Return a rule that they break, at some moment and by some amount.

        `predicate` is the sentence without its subject and full stop, such as "works 6 days in the week".
        """
        return Finding(
            rule=rule,
            message=_about_worker(self.name, predicate),
            worker_ids=(self.id,),
            at=None if at is None else self.horizon.site.local(at),
            amount=None if amount is None else as_number(amount),
        )

    def shortfall(self, minimum: timedelta | int, missing: timedelta | int, week_start: date | None) -> Shortfall:
        """Return a minimum that they miss: of hours if the amounts are times, and otherwise of days."""
        return Shortfall(
            worker_id=self.id,
            unit="hours" if isinstance(minimum, timedelta) else "days",
            minimum=as_number(minimum),
            missing=as_number(missing),
            week_start=week_start,
        )


@wording_with_verbs
def _about_worker(verbs: Verbs, name: str, predicate: Message) -> str:
    return f"{name} {predicate.text(verbs)}."
