"""Try a worker on a shift, and find the rules that it would break."""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model.arrays import divide_up
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.horizon import in_order
from shiftloom.solver.model.index import IndexedRoster
from shiftloom.solver.model.lengths import middle_breaks
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.registry import RULES, clauses_of
from shiftloom.solver.rules.rule import Minimum, Rule
from shiftloom.solver.rules.shifts.breaks import break_findings
from shiftloom_schemas import Break, Shift

_RULES_ON_THE_TEAM = [rule for rule in RULES if type(rule).check_change is not Rule.check_change]


def assigned_to(person: Person, shift: Shift) -> Shift:
    """Return a shift as theirs. It keeps its breaks if those meet their rules, and otherwise gets the ones due."""
    assigned = shift.model_copy(update={"worker_id": person.id, "pinned": False})
    if not break_findings(person, assigned):
        return assigned

    horizon = person.horizon
    slots = divide_up(shift.duration, horizon.slot_length)
    row = person.length_table[slots]
    breaks = []
    for i, offset in enumerate(middle_breaks(row, slots)):
        start = horizon.site.local(shift.start + offset * horizon.slot_length)
        end = horizon.site.local(start + timedelta(minutes=int(row["minutes"][i])))
        breaks.append(Break(start=start, end=end, paid=not row["unpaid"][i]))
    breaks_fit = (row["first"] <= row["last"]).all() and all(pause.end < shift.end for pause in breaks)
    return assigned.model_copy(update={"breaks": tuple(breaks)}) if breaks_fit else assigned


def newly_broken(
    roster: IndexedRoster, person: Person, shift: Shift, instead_of: Shift | None = None
) -> Iterator[tuple[Rule, Finding]]:
    """Yield the rules that would newly be broken if they worked a shift, either as well as theirs or instead of one.

    Their own rules come first, and the rules are run only as far as the caller reads.
    """
    current = roster.shifts[person.id]
    changed = in_order([*(other for other in current if other != instead_of), shift])
    for rule, value, _ in clauses_of(person):
        if isinstance(rule, Minimum):
            continue
        findings = list(rule.check(person, changed, value))
        already_broken = set(rule.check(person, current, value)) if findings else set()
        for finding in findings:
            if finding not in already_broken:
                yield rule, finding
    for rule in _RULES_ON_THE_TEAM:
        for finding in rule.check_change(roster, person, changed):
            yield rule, finding
