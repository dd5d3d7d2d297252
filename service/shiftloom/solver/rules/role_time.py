"""A worker stays on a role for `min_role_hours`, breaks included, and changes role at most `max_role_changes` times.

The kernel keeps both as it lays out a shift's duties, in `kernel.duties`.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Rules, Shift, Violation


class MinRoleHours(Rule):
    name, title = "min_role_hours", "a least time on a role"
    barring = "would spend too little time on a role"
    samples = (0.5, 1, 2.25)
    names_duties = True
    fields = {"min_duty_slots": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[str]:
        for own in terms.workers:
            least, longest = own.rules.min_role_hours, own.rules.max_shift_hours
            if least and longest and least > longest:
                yield f"worker {own.worker.id!r}: min_role_hours is {least:g}, but max_shift_hours is {longest:g}"

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        return minutes >= kernel_view.minutes(rules.min_role_hours or 0)

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["min_duty_slots"] = -(-kernel_view.minutes(value) // grid.slot_minutes)

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        for shift in (shift for shift in shifts if not person.cut_short(shift)):
            for role, start, end in _stretches(shift):
                if (under := limit(value) - (end - start)) > timedelta():
                    text = (
                        f"works as {role} {words.period(person.horizon.site, start, end)}, {words.hours(under)} under"
                    )
                    yield person.violation(self.name, start, under, f"{text} the {words.hours(limit(value))} on a role")


class MaxRoleChanges(Rule):
    name, title = "max_role_changes", "a limit on changes of role"
    barring = "would change role too often"
    samples = (0, 1, 3, 99)
    zero_is_off = False
    names_duties = True
    fields = {"max_duties": "i2"}

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["max_duties"] = value + 1

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        for shift in shifts:
            if (changes := len(_stretches(shift)) - 1) > value:
                text = (
                    f"has {words.count(changes, 'change')} of role {person.horizon.when(shift)}; the limit is {value}"
                )
                yield person.violation(self.name, shift.start, changes - value, text)


def _stretches(shift: Shift) -> list[tuple[str, datetime, datetime]]:
    runs = [list(run) for _, run in groupby(shift.duties, lambda duty: duty.role)]
    return [(run[0].role, run[0].start, run[-1].end) for run in runs]
