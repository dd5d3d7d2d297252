"""A worker stays on a role for `min_role_hours`, breaks included, and changes role at most `max_role_changes` times.

Neither has a kernel check of its own. The kernel keeps both as it lays out a shift's duties, in `kernel.duties`.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record, divide_up
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import minutes
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Rules, Shift


class MinRoleHours(Rule):
    name = "min_role_hours"
    title = "a minimum time on a role"
    obstacle = Phrase("would spend too little time on a role")
    names_duties = True
    fields = {"min_duty_slots": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        for worker_terms in terms.workers:
            minimum = worker_terms.rules.min_role_hours
            longest_shift = worker_terms.rules.max_shift_hours
            if minimum and longest_shift and minimum > longest_shift:
                yield _role_time_exceeds_shift(worker_terms.worker.id, minimum, longest_shift)

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        return total_minutes >= minutes(rules.min_role_hours or 0)

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_duty_slots"] = divide_up(minutes(value), grid.slot_minutes)

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        minimum = limit(value)
        for shift in shifts:
            if person.cut_short(shift):
                continue
            for role, start, end in _stretches_on_one_role(shift):
                missing = minimum - (end - start)
                if missing > timedelta():
                    message = _too_briefly_on_role(role, person.horizon.local_span(start, end), missing, minimum)
                    yield person.finding(self.name, start, missing, message)


class MaxRoleChanges(Rule):
    name = "max_role_changes"
    title = "a limit on changes of role"
    obstacle = Phrase("would change role too often")
    zero_is_off = False
    names_duties = True
    fields = {"max_duties": "i2"}

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_duties"] = value + 1

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        for shift in shifts:
            changes = len(_stretches_on_one_role(shift)) - 1
            if changes > value:
                message = _too_many_role_changes(changes, person.horizon.times_of(shift), value)
                yield person.finding(self.name, shift.start, changes - value, message)


def _stretches_on_one_role(shift: Shift) -> list[tuple[str, datetime, datetime]]:
    """Return the role, start and end of each run of duties in the same role."""
    stretches = []
    for role, group in groupby(shift.duties, lambda duty: duty.role):
        duties = list(group)
        stretches.append((role, duties[0].start, duties[-1].end))
    return stretches


@wording_with_verbs
def _too_briefly_on_role(verbs: Verbs, role: str, times: Span, missing: timedelta, minimum: timedelta) -> str:
    return (
        f"{verbs.works} as {role} {words.span(times)}, "
        f"{words.hours(missing)} under the {words.hours(minimum)} on a role"
    )


@wording_with_verbs
def _too_many_role_changes(verbs: Verbs, changes: int, shift: Span, maximum: int) -> str:
    return f"{verbs.has} {words.count(changes, 'change')} of role {words.span(shift)}; the limit is {maximum}"


@wording
def _role_time_exceeds_shift(worker_id: str, minimum: float, longest_shift: float) -> str:
    return f"worker {worker_id!r}: min_role_hours is {minimum:g}, but max_shift_hours is {longest_shift:g}"
