"""Which shifts a roster must or may hold: the fixed ones, the designed ones, and none of a stranger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.index import ProblemIndex, Roster
from shiftloom.solver.model.spans import Span
from shiftloom_schemas import Shift, Violation


def strays(week: ProblemIndex, shifts: Iterable[Shift]) -> Iterator[Violation]:
    """Yield the shifts that belong to no known worker or to another week."""
    for shift in shifts:
        if shift.worker_id is None:
            continue
        if shift.worker_id not in week.people:
            message = f"There is no worker {shift.worker_id!r}, who is given {week.when(shift)}."
            yield Violation(rule="unknown_worker", worker_ids=(shift.worker_id,), at=shift.start, message=message)
        elif not week.holds(shift):
            text = f"works {week.when(shift)}, which is not in {week.problem.title}"
            yield week.people[shift.worker_id].violation("outside_week", shift.start, None, text)


def split_fixed(week: ProblemIndex, roster: Roster) -> tuple[list[Shift], list[Shift], list[Violation]]:
    """Return the roster's fixed shifts, its other ones, and how it departs from what is fixed."""
    kept, faults = [], []
    new = {worker_id: list(shifts) for worker_id, shifts in roster.items()}
    for fixed in week.fixed:
        person = week.people[fixed.worker_id or ""]
        found = next((shift for shift in new[person.id] if identity(shift) == identity(fixed)), None)
        if found is not None:
            new[person.id].remove(found)
            kept.append(found)
            if fixed.breaks in ((), found.breaks) and fixed.duties in ((), found.duties):
                continue
        rule, state = ("past", "has begun") if _is_past(week, fixed) else ("pinned", "may not move")
        if rule == "pinned" and not fixed.pinned and week.is_pinned(fixed):
            rule, state = "regular_shifts", "is agreed as regular"
        fault = "it is not in the roster" if found is None else "its breaks or roles have changed"
        text = f"has a shift that {state}, {week.when(fixed)}, but {fault}"
        faults.append(person.violation(rule, fixed.start, None, text))
    others = [shift for shifts in new.values() for shift in shifts]
    for shift in others:
        if _is_past(week, shift):
            text = f"is given a new shift in the past, {week.when(shift)}"
            faults.append(week.people[shift.worker_id or ""].violation("past", shift.start, None, text))
    return kept, others, faults


def match_design(week: ProblemIndex, fixed: list[Shift], new: list[Shift]) -> tuple[list[Shift], list[Violation]]:
    """Return the designed shifts that nobody works, and a violation for each new shift that was not designed.

    The problem's pins stand beside the design, but a published shift that is now fixed works its part of it.
    """
    if week.problem.design is None:
        return [], []
    spare: dict[Span, list[Shift]] = defaultdict(list)
    for shift in week.problem.design:
        spare[shift.start, shift.end].append(shift)
    _take(week, spare, [shift for shift in fixed if identity(shift) not in week.pins])
    faults = [
        week.people[shift.worker_id or ""].violation(
            "design", shift.start, None, f"works {week.when(shift)}, which is not among the designed shifts"
        )
        for shift in _take(week, spare, new)
    ]
    return [shift for alike in spare.values() for shift in alike if not _is_past(week, shift)], faults


def _take(week: ProblemIndex, spare: dict[Span, list[Shift]], shifts: list[Shift]) -> list[Shift]:
    """Strike off the designed shift most like each of these, and return those that have none."""
    for fit in (3, 2, 1, 0):
        unmatched = []
        for shift in shifts:
            alike = spare[shift.start, shift.end]
            if found := next((designed for designed in alike if _fit(week, shift, designed) >= fit), None):
                alike.remove(found)
            else:
                unmatched.append(shift)
        shifts = unmatched
    return shifts


def _fit(week: ProblemIndex, shift: Shift, designed: Shift) -> int:
    if designed.roles and designed.roles == shift.roles:
        return 3 if designed.duties == shift.duties else 2
    return int(week.people[shift.worker_id or ""].roles.issuperset(designed.roles))


def _is_past(week: ProblemIndex, shift: Shift) -> bool:
    return week.problem.now is not None and shift.start < week.problem.now
