"""Cut the hours that a lower forecast no longer needs. Shifts only get shorter or go; nobody is given other times."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from shiftloom.solver.audit import Audit, audit
from shiftloom.solver.model.demand import slot_demand
from shiftloom.solver.rules.apply import fixed_shifts
from shiftloom_schemas import Demand, Problem, Shift
from shiftloom_schemas.intervals import overlaps

_LEAST_LENGTHS = ("min_shift_hours", "min_daily_hours")


class Saving(NamedTuple):
    """A trimmed roster, against the one that it was cut from."""

    shifts: list[Shift]
    cut: int
    hours: float
    wages: Decimal
    """Saved, after the change pay."""
    change_pay: Decimal

    def in_words(self, currency: str) -> str:
        """Return what is cut and what that saves, to follow a verb."""
        shifts = f"{self.cut} shift{'s' * (self.cut != 1)}"
        saved = f"{self.wages:,.2f} {currency}".strip()
        after = f" after {self.change_pay:,.2f} of change pay" if self.change_pay > 0 else ""
        return f"{self.hours:g} h from {shifts} and save {saved}{after}"


def has_fallen(problem: Problem, before: Sequence[Demand]) -> bool:
    """Tell whether any slot that is still to come needs fewer people than an earlier forecast asked for."""
    need, earlier = slot_demand(problem), slot_demand(problem.model_copy(update={"demand": tuple(before)}))
    return any(
        people > (need[role][slot] if role in need else 0)
        for role, slots in earlier.items()
        for slot, people in enumerate(slots)
    )


def trim(problem: Problem, shifts: Sequence[Shift]) -> Saving | None:
    """Return the roster with every cut that saves money, or None if there is none.

    No cut breaks a rule, leaves demand open or takes anyone below their contract. Cuts are judged by auditing one
    worker's week, which is quick. If the team's audit then objects, they are judged again by that.
    """
    if problem.design is not None:
        return None
    before = audit(problem, shifts)
    for whole_team in (False, True):
        left = _Trimmer(problem, shifts, whole_team).run()
        if _is_no_worse(after := audit(problem, left), before):
            break
    if after.cost.wages >= before.cost.wages:
        return None
    hours = (_paid(shifts) - _paid(left)) / timedelta(hours=1)
    change_pay = after.cost.change_pay - before.cost.change_pay
    return Saving(left, len({*shifts} - {*left}), round(hours, 2), before.cost.wages - after.cost.wages, change_pay)


class _Trimmer:
    def __init__(self, problem: Problem, shifts: Sequence[Shift], whole_team: bool) -> None:
        self._problem, self._origin, self._step = problem, problem.start, timedelta(minutes=problem.site.slot_minutes)
        self._whole_team, self._shifts = whole_team, list(shifts)
        self._audits: dict[str | None, tuple[Problem, Audit]] = {}
        self._spare = Counter(post for shift in shifts for post in self._posts(shift))
        self._spare.update(
            post for shift in problem.other_weeks if shift.end > self._origin for post in self._posts(shift)
        )
        for role, slots in slot_demand(problem).items():
            self._spare.subtract({(role, slot): people for slot, people in enumerate(slots)})

    def run(self) -> list[Shift]:
        """Remove whole shifts before shortening any, and the dearest first: each day changed costs change pay."""
        rates = {worker.id: worker.rate() or 0 for worker in self._problem.workers}
        fixed = {(shift.worker_id, shift.start) for shift in fixed_shifts(self._problem)}
        free = [shift for shift in self._shifts if shift.duties and (shift.worker_id, shift.start) not in fixed]
        free.sort(key=lambda shift: -float(rates[shift.worker_id or ""]) * shift.paid_time.total_seconds())
        for shift in [shift for shift in free if not self._take(shift, [])]:
            next((shorter for shorter in self._shorter(shift) if self._take(shift, [shorter])), None)
        return self._shifts

    def _shorter(self, shift: Shift) -> Iterator[Shift]:
        """Yield the shift with slots off its ends where others are spare, the largest cut first."""
        first, length = (shift.start - self._origin) // self._step, shift.duration // self._step
        needed = [slot - first for role, slot in self._posts(shift) if self._spare[role, slot] <= 0]
        early, late = min(needed, default=length), length - 1 - max(needed, default=-1)
        most = min(early + late, length - 1)
        too_much = bisect_left(range(most + 1), True, 1, key=lambda slots: self._is_too_short(shift, slots))
        for total in range(too_much - 1, 0, -1):
            for front in sorted({min(early, total), total - min(late, total)}):
                start, end = shift.start + front * self._step, shift.end - (total - front) * self._step
                yield from _within(shift, self._problem.site.local(start), self._problem.site.local(end))

    def _is_too_short(self, shift: Shift, slots: int) -> bool:
        """Tell whether losing so many slots, even with no break left, goes below some minimum. Then more would too."""
        *_, shorter = _within(shift, shift.start, shift.end - slots * self._step)
        before, after = self._compare(shift, [shorter])
        broken = (rule for rule, _ in _broken(after) - _broken(before))
        return _short_by(after) > _short_by(before) or any(rule in _LEAST_LENGTHS for rule in broken)

    def _take(self, shift: Shift, instead: list[Shift]) -> bool:
        """Make a cut, if it is one worth making."""
        freed = Counter(self._posts(shift))
        freed.subtract(post for other in instead for post in self._posts(other))
        if any(count > 0 and self._spare[post] <= 0 for post, count in freed.items()):
            return False
        before, after = self._compare(shift, instead)
        if after.cost.wages >= before.cost.wages or not _is_no_worse(after, before):
            return False
        self._spare.subtract(freed)
        self._shifts = [other for other in self._shifts if other is not shift] + instead
        self._audits.pop(None if self._whole_team else shift.worker_id)
        return True

    def _compare(self, shift: Shift, instead: list[Shift]) -> tuple[Audit, Audit]:
        who = None if self._whole_team else shift.worker_id
        shifts = [other for other in self._shifts if who in (None, other.worker_id)]
        if who not in self._audits:
            problem = self._problem if who is None else _alone(self._problem, who)
            self._audits[who] = problem, audit(problem, shifts)
        problem, before = self._audits[who]
        return before, audit(problem, [other for other in shifts if other is not shift] + instead)

    def _posts(self, shift: Shift) -> Iterator[tuple[str, int]]:
        """Yield the role that the shift fills in each whole slot."""
        origin, step = self._origin, self._step
        away = {s for b in shift.breaks for s in range((b.start - origin) // step, -((origin - b.end) // step))}
        for duty in shift.duties:
            slots = range(-((origin - duty.start) // step), (duty.end - origin) // step)
            yield from ((duty.role, slot) for slot in slots if slot not in away)


def _within(shift: Shift, start: datetime, end: datetime) -> Iterator[Shift]:
    """Yield the part of a shift between two moments, with each number of the breaks that still fit, most first."""
    duties = tuple(
        duty.model_copy(update={"start": max(duty.start, start), "end": min(duty.end, end)})
        for duty in shift.duties
        if overlaps(duty.start, duty.end, start, end)
    )
    breaks = tuple(pause for pause in shift.breaks if start < pause.start and pause.end < end)
    for count in range(len(breaks), -1, -1):
        yield shift.model_copy(update={"start": start, "end": end, "duties": duties, "breaks": breaks[:count]})


def _alone(problem: Problem, worker_id: str) -> Problem:
    """Return one worker's part of a problem, with no demand."""
    own = {
        name: items and tuple(item for item in items if item.worker_id == worker_id)
        for name in ("leave", "other_weeks", "pinned", "published")
        for items in [getattr(problem, name)]
    }
    workers = tuple(worker for worker in problem.workers if worker.id == worker_id)
    return problem.model_copy(update={**own, "workers": workers, "demand": ()})


def _is_no_worse(after: Audit, before: Audit) -> bool:
    def left_open(found: Audit) -> timedelta:
        return sum((gap.people * gap.duration for gap in found.open_shifts), timedelta())

    return (
        _broken(after) <= _broken(before)
        and left_open(after) <= left_open(before)
        and _short_by(after) <= _short_by(before)
    )


def _broken(found: Audit) -> Counter[tuple[str, tuple[str, ...]]]:
    return Counter((violation.rule, violation.worker_ids) for violation in found.violations)


def _short_by(found: Audit) -> float:
    return round(sum(shortfall.missing for shortfall in found.shortfalls), 4)


def _paid(shifts: Sequence[Shift]) -> timedelta:
    return sum((shift.paid_time for shift in shifts), timedelta())
