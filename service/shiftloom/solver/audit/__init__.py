"""Check a roster against every rule, and price it.

The audit works on plain datetimes and shares no logic with the slot grid or the kernel, so that each finds the other's
mistakes. Each rule's own check is in its file under `rules`. This package runs those, and adds what is no one rule's:

- `individual` runs one worker's rules, minimums and wishes.
- `given_shifts` checks the roster against the shifts that the problem gives: the fixed ones and the designed ones.
- `cover` finds the demand that is left open.
- `cost` works out the objective.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from shiftloom.solver.audit.cost import cents, cost_parts, over_cover_cost, rounded, worker_cost
from shiftloom.solver.audit.cover import Cover
from shiftloom.solver.audit.given_shifts import check_design, check_fixed, check_strays
from shiftloom.solver.audit.individual import broken_rules, shortfalls
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.index import ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.registry import RULES
from shiftloom_schemas import Cost, OpenShift, Problem, Shift, Shortfall, UnmetWish, Violation

__all__ = ["Audit", "audit", "audit_indexed", "broken_alone"]


@dataclass(frozen=True)
class Audit:
    """What a roster costs, breaks and leaves undone. `explain.assess` adds the causes."""

    cost: Cost
    objective: float
    """The sum of the parts of the cost, before they are rounded."""
    violations: tuple[Violation, ...]
    open_shifts: tuple[OpenShift, ...]
    shortfalls: tuple[Shortfall, ...]
    unmet_wishes: tuple[UnmetWish, ...]


def audit(problem: Problem, shifts: Iterable[Shift]) -> Audit:
    """Audit a roster's shifts, the fixed ones included. Shifts with no worker count for nothing."""
    return audit_indexed(index_problem(problem), list(shifts))


def audit_indexed(index: ProblemIndex, shifts: list[Shift]) -> Audit:
    """Like `audit`, for a problem that is already indexed. The index caches each worker's results between calls."""
    roster = index.roster(shifts)
    people = index.people.values()
    # A hand-made roster may give a shift as two rows with a meal between them.
    whole_shifts = {person.id: person.cached_for(Person.whole_shifts, roster[person.id]) for person in people}

    fixed_shifts, new_shifts, fixed_findings = check_fixed(index, roster)
    unworked_designs, design_findings = check_design(index, fixed_shifts, new_shifts)
    rule_findings = _mark_unavoidable(index, _check_rules(index, roster, whole_shifts), fixed_shifts)
    findings = [*check_strays(index, shifts), *fixed_findings, *design_findings, *rule_findings]

    worker_costs = [person.cached_for(worker_cost, whole_shifts[person.id]) for person in people]
    parts = cost_parts(index, worker_costs) | {"over_cover": over_cover_cost(index, roster)}
    unmet_wishes = [wish for cost in worker_costs for wish in cost.unmet_wishes]
    return Audit(
        cost=rounded(parts),
        objective=float(sum(parts.values())),
        violations=tuple(finding.to_violation() for finding in findings),
        open_shifts=tuple(Cover(index, roster).open_shifts(unworked_designs)),
        shortfalls=tuple(missed for person in people for missed in person.cached_for(shortfalls, roster[person.id])),
        unmet_wishes=tuple(wish.model_copy(update={"cost": cents(wish.cost)}) for wish in unmet_wishes),
    )


def broken_alone(index: ProblemIndex, shifts: Iterable[Shift]) -> set[Finding]:
    """Return the rules that some shifts break with no others beside them."""
    roster = index.roster(shifts)
    return set(_check_rules(index, roster, roster))


def _check_rules(index: ProblemIndex, roster: ShiftsByWorker, whole_shifts: ShiftsByWorker) -> list[Finding]:
    findings = []
    for person in index.people.values():
        findings += person.cached_for(broken_rules, whole_shifts[person.id])
    for rule in RULES:
        findings += rule.check_team(index, roster)
    return findings


def _mark_unavoidable(index: ProblemIndex, findings: list[Finding], fixed_shifts: list[Shift]) -> list[Finding]:
    """Mark as `pinned` the findings that the fixed shifts cause alone, since no roster could avoid those."""
    if not findings:
        return findings
    unavoidable = broken_alone(index, fixed_shifts)
    return [replace(finding, pinned=True) if finding in unavoidable else finding for finding in findings]
