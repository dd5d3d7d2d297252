"""The shifts that no search may change: the pinned and the regular ones, and those that have begun."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta

from shiftloom_schemas import Period, Problem, Shift
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.presets import worker_rules

ShiftIdentity = tuple[str | None, datetime, datetime]


def identity(shift: Shift) -> ShiftIdentity:
    """Return what makes two records the same shift: the worker and the times."""
    return shift.worker_id, shift.start, shift.end


def select_fixed(problem: Problem, pins: Iterable[Shift]) -> list[Shift]:
    """Return the roster's fixed shifts in time order, given the problem's pins and the shifts that its rules fix."""
    published = {identity(shift): shift for shift in problem.published or ()}
    pinned = {identity(pin): _as_published(pin, published.get(identity(pin))) for pin in pins}
    for pin in problem.pinned:
        pinned[identity(pin)] = pin.model_copy(update={"pinned": True})
    kept = []
    for original, shift in _published_shifts_that_stay(problem):
        pinned.pop(identity(original), None)
        kept.append(shift)
    return sorted([*kept, *pinned.values()], key=lambda shift: (shift.start, shift.worker_id))


def was_cut_short(problem: Problem, shift: Shift, published: Iterable[Shift]) -> bool:
    """Tell whether an absence ended the shift early, in this revision or an earlier one."""
    if problem.now is None or shift.start >= problem.now:
        return False
    if any(leave.worker_id == shift.worker_id and leave.start <= shift.end < leave.end for leave in problem.leave):
        return True
    return any(before.start == shift.start and before.end > shift.end for before in published)


def _published_shifts_that_stay(problem: Problem) -> Iterable[tuple[Shift, Shift]]:
    """Yield each published shift that may not move, as it was published and as it now stands.

    A shift that is under way ends early, though not before now, if its worker goes absent.
    A published pin holds until its worker is absent or is pinned to another shift that day. So does
    a published shift that the search could not have made: one off the slots, or one of too many in a day.
    """
    if not problem.published:
        return
    site = problem.site
    now = problem.now
    slot_length = timedelta(minutes=site.slot_minutes)
    origin = problem.start
    rules = {w.id: worker_rules(site.rules, w.limits, w.birth_date, problem.week_start) for w in problem.workers}
    pinned_days = {(pin.worker_id, site.business_day(pin.start)) for pin in problem.pinned}
    shifts_per_day = Counter((shift.worker_id, site.business_day(shift.start)) for shift in problem.published)

    for shift in problem.published:
        if shift.worker_id not in rules:
            continue
        if now is not None and shift.start < now:
            absent_from = _first_absence(problem, shift)
            if absent_from is not None and now < shift.end:
                yield shift, _cut(shift, max(now, absent_from))
            else:
                yield shift, shift
            continue
        day = (shift.worker_id, site.business_day(shift.start))
        too_many = shifts_per_day[day] > (rules[shift.worker_id].max_shifts_per_day or 1)
        off_the_slots = (shift.start - origin) % slot_length or shift.duration % slot_length
        made_by_hand = shift.pinned or too_many or off_the_slots
        if made_by_hand and day not in pinned_days and _first_absence(problem, shift) is None:
            yield shift, shift


def _first_absence(problem: Problem, shift: Shift) -> datetime | None:
    """Return the start of the earliest leave that falls in what is left of a shift, if there is any."""
    rest_of_shift = max(shift.start, problem.now or shift.start)
    starts = [
        leave.start
        for leave in problem.leave
        if leave.worker_id == shift.worker_id and overlaps(leave.start, leave.end, rest_of_shift, shift.end)
    ]
    return min(starts, default=None)


def _as_published(pin: Shift, published: Shift | None) -> Shift:
    """A pin keeps the duties and breaks with which it was published, unless it names other roles."""
    return published if published and pin.roles in ((), published.roles) else pin


def _cut(shift: Shift, end: datetime) -> Shift:
    def clipped(parts: tuple[Period, ...]) -> tuple[Period, ...]:
        return tuple(part.model_copy(update={"end": min(part.end, end)}) for part in parts if part.start < end)

    return shift.model_copy(update={"end": end, "duties": clipped(shift.duties), "breaks": clipped(shift.breaks)})
