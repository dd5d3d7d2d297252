"""Check a roster against every rule, and price it.

The audit works on plain datetimes and shares no logic with the slot grid or the kernel, so that
each finds the other's mistakes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shiftloom.solver.audit.cost import cents, cost_parts, over_cover, rounded, tally
from shiftloom.solver.audit.cover import Cover
from shiftloom.solver.audit.given import match_design, split_fixed, strays
from shiftloom.solver.audit.individual import shortfalls, violations
from shiftloom.solver.model.index import ProblemIndex, Roster
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.registry import RULES
from shiftloom_schemas import Cost, OpenShift, Problem, Shift, Shortfall, UnmetWish, Violation

__all__ = ["Audit", "audit", "audit_week", "broken_alone"]


@dataclass(frozen=True)
class Audit:
    """What a roster costs, breaks and leaves undone. Causes are added by `explain.assess`."""

    cost: Cost
    objective: float
    """Not rounded."""
    violations: tuple[Violation, ...]
    open_shifts: tuple[OpenShift, ...]
    shortfalls: tuple[Shortfall, ...]
    unmet_wishes: tuple[UnmetWish, ...]


def audit(problem: Problem, shifts: Iterable[Shift]) -> Audit:
    """Audit the week's shifts, the fixed ones included. Shifts with no worker count for nothing."""
    return audit_week(index_problem(problem), list(shifts))


def audit_week(week: ProblemIndex, shifts: list[Shift]) -> Audit:
    """Like `audit`, for a problem that is already indexed."""
    roster, people = week.roster(shifts), week.people.values()
    fixed, new, moved = split_fixed(week, roster)
    unworked, undesigned = match_design(week, fixed, new)
    whole = {person.id: person.recall(Person.whole_shifts, roster[person.id]) for person in people}
    broken = list(_broken_rules(week, roster, whole))
    if broken:
        unavoidable = broken_alone(week, fixed)
        broken = [rule.model_copy(update={"pinned": rule.pinned or rule in unavoidable}) for rule in broken]
    tallies = [person.recall(tally, whole[person.id]) for person in people]
    parts = cost_parts(week, tallies) | {"over_cover": over_cover(week, roster)}
    return Audit(
        cost=rounded(parts),
        objective=float(sum(parts.values())),
        violations=(*strays(week, shifts), *moved, *undesigned, *broken),
        open_shifts=tuple(Cover(week, roster).open_shifts(unworked)),
        shortfalls=tuple(missed for person in people for missed in person.recall(_shortfalls, roster[person.id])),
        unmet_wishes=tuple(
            wish.model_copy(update={"cost": cents(wish.cost)}) for own in tallies for wish in own.wishes
        ),
    )


def broken_alone(week: ProblemIndex, shifts: Iterable[Shift]) -> set[Violation]:
    """Return the rules that some shifts break with no others beside them."""
    alone = week.roster(shifts)
    return set(_broken_rules(week, alone, alone))


def _violations(person: Person, shifts: list[Shift]) -> list[Violation]:
    return list(violations(person, shifts))


def _shortfalls(person: Person, shifts: list[Shift]) -> list[Shortfall]:
    return list(shortfalls(person, shifts))


def _broken_rules(week: ProblemIndex, roster: Roster, whole: Roster) -> Iterator[Violation]:
    for person in week.people.values():
        yield from person.recall(_violations, whole[person.id])
    for rule in RULES:
        yield from rule.check_team(week, roster)
