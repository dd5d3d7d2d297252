"""Check a roster against the shifts that its problem gives: the fixed ones, and the designed ones if there are any."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum

from shiftloom.solver.audit import messages
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.index import ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Message
from shiftloom.solver.model.spans import Span
from shiftloom_schemas import Shift


class _Likeness(IntEnum):
    """How well a shift matches a designed one with the same times."""

    SAME_TIMES = 0
    HOLDS_THE_ROLES = 1
    SAME_ROLES = 2
    SAME_DUTIES = 3


def check_strays(index: ProblemIndex, shifts: Iterable[Shift]) -> Iterator[Finding]:
    """Yield a finding for each shift that belongs to an unknown worker, or that starts outside the horizon."""
    for shift in shifts:
        if shift.worker_id is None:
            continue
        if shift.worker_id not in index.people:
            message = messages.unknown_worker(shift.worker_id, index.times_of(shift))
            yield Finding("unknown_worker", message, worker_ids=(shift.worker_id,), at=shift.start)
        elif not index.includes(shift):
            message = messages.outside_horizon(index.times_of(shift), index.problem.title)
            yield _finding(index, "outside_week", shift, message)


def check_fixed(index: ProblemIndex, roster: ShiftsByWorker) -> tuple[list[Shift], list[Shift], list[Finding]]:
    """Return the roster's fixed shifts, its new ones, and how it departs from what is fixed."""
    fixed_shifts = []
    findings = []
    unmatched = {worker_id: list(shifts) for worker_id, shifts in roster.items()}
    for fixed in index.fixed:
        candidates = unmatched[fixed.worker_id or ""]
        match = next((shift for shift in candidates if identity(shift) == identity(fixed)), None)
        if match is not None:
            candidates.remove(match)
            fixed_shifts.append(match)
        # A fixed shift that lists no breaks or no duties leaves those free.
        if match is None or fixed.breaks not in ((), match.breaks) or fixed.duties not in ((), match.duties):
            rule = _why_fixed(index, fixed)
            message = messages.fixed_shift_changed(rule, index.times_of(fixed), is_missing=match is None)
            findings.append(_finding(index, rule, fixed, message))

    new_shifts = [shift for shifts in unmatched.values() for shift in shifts]
    for shift in new_shifts:
        if _has_begun(index, shift):
            findings.append(_finding(index, "past", shift, messages.new_shift_in_past(index.times_of(shift))))
    return fixed_shifts, new_shifts, findings


def check_design(
    index: ProblemIndex, fixed_shifts: list[Shift], new_shifts: list[Shift]
) -> tuple[list[Shift], list[Finding]]:
    """Return the designed shifts that nobody works, and a finding for each new shift that was not designed.

    The problem's pins stand beside the design, but a published shift that is now fixed works its part of it.
    """
    if index.problem.design is None:
        return [], []
    unworked: dict[Span, list[Shift]] = defaultdict(list)
    for designed in index.problem.design:
        unworked[designed.start, designed.end].append(designed)
    _match_to_design(index, unworked, [shift for shift in fixed_shifts if identity(shift) not in index.pins])
    undesigned = _match_to_design(index, unworked, new_shifts)
    findings = [_finding(index, "design", shift, messages.not_designed(index.times_of(shift))) for shift in undesigned]
    return [shift for alike in unworked.values() for shift in alike if not _has_begun(index, shift)], findings


def _match_to_design(index: ProblemIndex, unworked: dict[Span, list[Shift]], shifts: list[Shift]) -> list[Shift]:
    """Take from `unworked` the designed shift that is most like each of these. Return the shifts that have none."""
    for likeness in reversed(_Likeness):
        unmatched = []
        for shift in shifts:
            same_times = unworked[shift.start, shift.end]
            match = next((designed for designed in same_times if _likeness(index, shift, designed) >= likeness), None)
            if match is None:
                unmatched.append(shift)
            else:
                same_times.remove(match)
        shifts = unmatched
    return shifts


def _likeness(index: ProblemIndex, shift: Shift, designed: Shift) -> _Likeness:
    if designed.roles and designed.roles == shift.roles:
        return _Likeness.SAME_DUTIES if designed.duties == shift.duties else _Likeness.SAME_ROLES
    if index.people[shift.worker_id or ""].roles.issuperset(designed.roles):
        return _Likeness.HOLDS_THE_ROLES
    return _Likeness.SAME_TIMES


def _why_fixed(index: ProblemIndex, fixed: Shift) -> messages.FixedBy:
    if _has_begun(index, fixed):
        return "past"
    if index.is_pinned(fixed) and not fixed.pinned:
        return "regular_shifts"
    return "pinned"


def _has_begun(index: ProblemIndex, shift: Shift) -> bool:
    return index.problem.now is not None and shift.start < index.problem.now


def _finding(index: ProblemIndex, rule: str, shift: Shift, predicate: Message) -> Finding:
    return index.people[shift.worker_id or ""].finding(rule, shift.start, None, predicate)
