"""No more people are on a role than the maximum, `most`, of its demand. With `over_cover_price` they may be.

That price is paid for the square of the excess, in each slot and role, so that spare people spread out. Someone counts
in the slots that they cover, if their duty names the role or it is the only one they hold. The kernel's check is part
of its count of cover, in `kernel.role_counts`.
"""

from collections import Counter
from collections.abc import Iterator

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Shift

RoleSlot = tuple[str, int]


class MaxCover(Rule):
    name = "most_cover"
    title = "a maximum for demand"
    obstacle = Phrase("would put too many people on the role")
    names_duties = True

    def in_use(self, grid: Grid) -> bool:
        return any(row.most is not None for row in grid.problem.demand)

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterator[Finding]:
        if index.site.rules.over_cover_price is None:
            yield from self._findings(index, excess_people(index, roster))

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterator[Finding]:
        index = roster.index
        if index.max_people and index.site.rules.over_cover_price is None:
            added = _counted_in(person, shifts) - _counted_in(person, roster.shifts[person.id])
            before = roster.cached(_head_counts)
            after = {role_slot: before[role_slot] + 1 for role_slot in added}
            yield from self._findings(index, _over_maximum(index, after))

    def _findings(self, index: ProblemIndex, excess: dict[RoleSlot, int]) -> Iterator[Finding]:
        """Yield a finding for each run of slots in which a role has the same excess."""
        for (role, first_slot), people in sorted(excess.items()):
            if excess.get((role, first_slot - 1)) == people:
                continue
            end_slot = first_slot + 1
            while excess.get((role, end_slot)) == people:
                end_slot += 1
            start, end = index.local_span(index.slot_start(first_slot), index.slot_start(end_slot))
            yield Finding(self.name, _too_many_on_role((start, end), people, role), at=start, amount=people)


def excess_people(index: ProblemIndex, roster: ShiftsByWorker) -> dict[RoleSlot, int]:
    """Return by how many people a roster passes the maximum, for each role and slot where it does."""
    return _over_maximum(index, _head_counts(index, roster)) if index.max_people else {}


def _over_maximum(index: ProblemIndex, head_counts: dict[RoleSlot, int]) -> dict[RoleSlot, int]:
    maximum = index.max_people
    return {
        role_slot: people - maximum[role_slot]
        for role_slot, people in head_counts.items()
        if role_slot in maximum and people > maximum[role_slot]
    }


def _head_counts(index: ProblemIndex, roster: ShiftsByWorker) -> Counter[RoleSlot]:
    people = index.people.values()
    return Counter(role_slot for person in people for role_slot in _counted_in(person, roster[person.id]))


def _counted_in(person: Person, shifts: list[Shift]) -> set[RoleSlot]:
    """Return the roles and slots in which someone counts: those where they can fill just one role."""
    return {(role, slot) for slot, roles in person.on_duty(shifts).items() if len(roles) == 1 for role in roles}


@wording
def _too_many_on_role(times: Span, people: int, role: str) -> str:
    return f"{words.span(times)} has {words.people(people)} too many as {role}."
