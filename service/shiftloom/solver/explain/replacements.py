"""Who could take a shift, at what extra cost, and which rule bars everyone else."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from shiftloom.solver.audit.cost import WorkerCost, cents, cost_parts, over_cover_cost, worker_cost
from shiftloom.solver.audit.cover import Cover
from shiftloom.solver.explain import messages
from shiftloom.solver.explain.what_if import assigned_to, newly_broken
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.horizon import Roles, in_order
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import HYPOTHETICAL
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.registry import RULES, refuse_contradictions
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import Problem, Shift

_RULES_MET_BY_COLLEAGUES = [rule for rule in RULES if isinstance(rule, TeamRule) and rule.count]
"""The rules that other people can come to break when someone, such as a keyholder, gives a shift up."""


@dataclass(frozen=True)
class Replacement:
    """A worker who can take the shift without breaking a rule."""

    worker_id: str
    shift: Shift
    """The shift as they would work it, with the breaks that they are due."""
    extra_cost: Decimal
    """The change in the objective: wages, fairness and preferences. It may be negative."""
    extra_wages: Decimal


@dataclass(frozen=True)
class Barred:
    """A worker who cannot take the shift, and the first rule that it would break."""

    worker_id: str
    rule: str
    message: str


@dataclass(frozen=True)
class Replacements:
    """Everyone but the shift's own worker."""

    ranked: tuple[Replacement, ...]
    """The least extra cost first."""
    barred: tuple[Barred, ...]


def replacements(problem: Problem, shifts: Iterable[Shift], shift: Shift) -> Replacements:
    """Rank who could take one of the roster's shifts as it stands, or an open one that has no worker."""
    index = index_problem(problem)
    refuse_contradictions(index.terms)
    if not index.includes(shift):
        raise ValueError(messages.shift_outside_horizon(index.times_of(shift), problem.title).text())

    vacancy = _Vacancy(index, list(shifts), shift)
    ranked = []
    barred = []
    for person in index.people.values():
        if person.id == shift.worker_id:
            continue
        assigned = assigned_to(person, shift)
        finding = vacancy.first_broken_rule(person, assigned)
        if finding is None:
            ranked.append(vacancy.priced(person, assigned))
        else:
            barred.append(Barred(person.id, finding.rule, finding.message.text(HYPOTHETICAL)))
    ranked.sort(key=lambda replacement: (replacement.extra_cost, replacement.extra_wages))
    return Replacements(tuple(ranked), tuple(barred))


class _Vacancy:
    """A roster with one shift taken out, against which each candidate for that shift is judged."""

    def __init__(self, index: ProblemIndex, shifts: list[Shift], shift: Shift) -> None:
        self._index = index
        self._shift = shift
        self._owner = index.people.get(shift.worker_id or "")
        self._rest = IndexedRoster(index, index.roster(other for other in shifts if identity(other) != identity(shift)))
        self._cover = Cover(index, self._rest.shifts)
        self._open_positions_by_roles: dict[Roles, int] = {}

        # Candidates are compared with the roster as it stands, with the shift still in it.
        current = index.roster(shifts)
        self._already_broken = set(self._colleagues_findings(current))
        self._worker_costs = {person.id: worker_cost(person, current[person.id]) for person in index.people.values()}
        self._current_cost, self._current_wages = self._cost_and_wages(self._worker_costs, current)
        if self._owner:
            self._worker_costs[self._owner.id] = worker_cost(self._owner, self._rest.shifts[self._owner.id])

    def first_broken_rule(self, person: Person, assigned: Shift) -> Finding | None:
        """Return the first rule that would be broken if a person took the shift, or None if they can take it."""
        if not self._covers_enough(person.roles_on(self._index.day_of(assigned))):
            return person.finding("skills", assigned.start, None, messages.lacks_a_role_of_shift())
        for _, finding in newly_broken(self._rest, person, assigned):
            return finding
        for finding in self._colleagues_findings(self._roster_with(person, assigned)):
            if finding not in self._already_broken:
                return replace(finding, message=messages.with_replacement(person.name, finding.message))
        return None

    def priced(self, person: Person, assigned: Shift) -> Replacement:
        """Return what it would add to the cost if a person took the shift."""
        roster = self._roster_with(person, assigned)
        worker_costs = self._worker_costs | {person.id: worker_cost(person, roster[person.id])}
        cost, wages = self._cost_and_wages(worker_costs, roster)
        return Replacement(person.id, assigned, cents(cost - self._current_cost), cents(wages - self._current_wages))

    def _roster_with(self, person: Person, assigned: Shift) -> ShiftsByWorker:
        return self._rest.shifts | {person.id: in_order([*self._rest.shifts[person.id], assigned])}

    def _colleagues_findings(self, roster: ShiftsByWorker) -> Iterator[Finding]:
        for rule in _RULES_MET_BY_COLLEAGUES:
            yield from rule.check_team(self._index, roster)

    def _cost_and_wages(self, worker_costs: dict[str, WorkerCost], roster: ShiftsByWorker) -> tuple[Decimal, Decimal]:
        parts = cost_parts(self._index, list(worker_costs.values()))
        total = sum(parts.values(), Decimal()) + over_cover_cost(self._index, roster)
        return total, sum((cost.wages for cost in worker_costs.values()), Decimal())

    def _covers_enough(self, roles: Roles) -> bool:
        """Tell whether someone with those roles will do. If the shift names its roles, the rule on skills judges that.

        A shift that names none needs someone who covers as much as its own worker does.
        """
        if not roles:
            return False
        if self._shift.duties or self._owner is None:
            return True
        return self._open_positions(roles) <= self._open_positions(self._owner.roles)

    def _open_positions(self, roles: Roles) -> int:
        """Return the positions that stay open during the shift if someone with those roles works it."""
        if roles not in self._open_positions_by_roles:
            on_duty = self._index.on_duty(self._shift, roles)
            missing = [self._cover.missing(slot, can_fill) for slot, can_fill in on_duty.items()]
            self._open_positions_by_roles[roles] = sum(sum(by_role.values()) for by_role in missing)
        return self._open_positions_by_roles[roles]
