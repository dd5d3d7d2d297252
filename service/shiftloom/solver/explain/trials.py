"""Try a worker on a shift, and find the rules that it would break."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from shiftloom.solver.model.horizon import in_order
from shiftloom.solver.model.index import RosterView
from shiftloom.solver.model.lengths import middle_breaks
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.breaks import break_violations
from shiftloom.solver.rules.registry import RULES, clauses_of
from shiftloom.solver.rules.rule import Minimum, Rule
from shiftloom_schemas import Break, Shift, Violation

_MINUTE = timedelta(minutes=1)
_ON_TEAM = [rule for rule in RULES if type(rule).bars is not Rule.bars]


def offered(person: Person, shift: Shift) -> Shift:
    """Return the shift as theirs. It keeps its breaks if they meet their rules, and otherwise gets those due."""
    week, theirs = person.horizon, shift.model_copy(update={"worker_id": person.id, "pinned": False})
    if not any(break_violations(person, theirs)):
        return theirs
    slots = -(-shift.duration // week.step)
    row = person.length_table[slots]
    starts = [shift.start + offset * week.step for offset in middle_breaks(row, slots)]
    breaks = tuple(
        Break(start=week.site.local(at), end=week.site.local(at + int(minutes) * _MINUTE), paid=not unpaid)
        for at, minutes, unpaid in zip(starts, row["minutes"], row["unpaid"], strict=False)
    )
    fits = (row["first"] <= row["last"]).all() and all(pause.end < shift.end for pause in breaks)
    return theirs.model_copy(update={"breaks": breaks}) if fits else theirs


class Trials(RosterView):
    """A roster, against which other shifts are tried one at a time."""

    def bars(self, person: Person, shift: Shift, instead_of: Iterable[Shift] = ()) -> Iterator[tuple[Rule, Violation]]:
        """Yield the rules that would newly be broken if they worked the shift, as well or in place of some."""
        own = self.roster[person.id]
        tried = in_order([*(one for one in own if one not in instead_of), shift])
        for rule, value, _ in clauses_of(person):
            if not isinstance(rule, Minimum) and (found := list(rule.check(person, tried, value))):
                already = set(rule.check(person, own, value))
                yield from ((rule, violation) for violation in found if violation not in already)
        for rule in _ON_TEAM:
            yield from ((rule, violation) for violation in rule.bars(self, person, tried))
