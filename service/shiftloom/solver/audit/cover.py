"""Which demand a roster leaves uncovered.

A *position* is one person's worth of demand for a role in a slot. Someone whose shift names no role can fill any role
that they hold, so each slot's people are matched to its positions, by augmenting paths.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from shiftloom.solver.model.demand import slot_count
from shiftloom.solver.model.horizon import Roles
from shiftloom.solver.model.index import ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.person import Person
from shiftloom_schemas import OpenShift, Shift

DESIGNED = "designed"
"""The provisional cause of an open shift that is a designed shift with no worker. `explain` finds the real one."""


def unfilled(need: dict[str, int], people: Iterable[Roles]) -> dict[str, int]:
    """Return the positions, by role, that a maximum matching of people to positions leaves empty."""
    empty = dict(need)
    flexible = []
    # Someone with one role can do no better than to take it.
    for roles in people:
        if len(roles) > 1:
            flexible.append(roles)
            continue
        for role in roles:
            if empty.get(role):
                empty[role] -= 1

    # For each role, the flexible people who fill it. Each is given as the list of the roles that they could fill.
    holders: dict[str, list[list[str]]] = {role: [] for role, count in empty.items() if count}

    def place(options: list[str], visited: set[str]) -> bool:
        """Put a person in an empty position, or in one whose holder can be placed elsewhere."""
        for role in options:
            if empty[role]:
                empty[role] -= 1
                holders[role].append(options)
                return True
        for role in options:
            if role not in visited:
                visited.add(role)
                for i, holder in enumerate(holders[role]):
                    if place(holder, visited):
                        holders[role][i] = options
                        return True
        return False

    saturated: set[str] = set()  # A search that fails shows that no role which it visited can ever take one more.
    for roles in flexible:
        visited = set(saturated)
        if not place([role for role in holders if role in roles], visited):
            saturated = visited
    return {role: count for role, count in empty.items() if count}


def unfilled_by_priority(tiers: list[dict[str, int]], people: list[Roles]) -> dict[str, int]:
    """Like `unfilled`, given the need at each priority or a more urgent one. The urgent positions are filled first."""
    whole_need = tiers[-1]
    empty = unfilled(whole_need, people)
    nobody_has_a_choice = all(len(roles) < 2 for roles in people)
    if not empty or len(tiers) == 1 or nobody_has_a_choice:
        return empty
    # Take the positions in order of urgency, and keep each one that can be filled along with those kept so far.
    filled = dict.fromkeys(whole_need, 0)
    for need in tiers:
        for role, count in need.items():
            while filled[role] < count and not unfilled(filled | {role: filled[role] + 1}, people):
                filled[role] += 1
    return {role: count - filled[role] for role, count in whole_need.items() if count > filled[role]}


class Cover:
    """Who is on duty in each slot, against who is needed."""

    def __init__(self, index: ProblemIndex, roster: ShiftsByWorker) -> None:
        self._index = index
        self.slot_count = slot_count(index.problem)
        self.present: dict[int, list[Roles]] = defaultdict(list)
        """For each slot, the roles that each person on duty can fill."""
        for person in index.people.values():
            for slot, roles in person.cached_for(Person.on_duty, roster[person.id]).items():
                self.present[slot].append(roles)

    def missing(self, slot: int, *extra_people: Roles) -> dict[str, int]:
        """Return the people lacking in a slot, by role, if some extra people were there too."""
        if not 0 <= slot < self.slot_count:
            return {}
        tiers = [{role: people[slot] for role, people in need.items() if people[slot]} for need in self._index.tiers]
        if not tiers[-1]:
            return {}
        return unfilled_by_priority(tiers, [*self.present[slot], *extra_people])

    def open_shifts(self, unworked_designs: list[Shift]) -> list[OpenShift]:
        """Return the designed shifts that nobody works, and the demand that even they would not cover.

        This counts those shifts as present from then on.
        """
        designed = Counter(self._count_as_present(shift) for shift in unworked_designs)
        uncovered = Counter(self._uncovered_stretches())
        local = self._index.site.local
        open_shifts = [
            OpenShift(start=local(start), end=local(end), role=role, people=people, cause=cause)
            for counts, cause in ((designed, DESIGNED), (uncovered, ""))
            for (start, end, role), people in counts.items()
        ]
        return sorted(open_shifts, key=lambda gap: (gap.start, gap.end, gap.role))

    def _count_as_present(self, designed: Shift) -> tuple[datetime, datetime, str]:
        """Count a designed shift as worked, and return its times and role: by default, the one that is most lacking."""
        slots = self._index.on_duty(designed, frozenset(self._index.need))
        if designed.roles:
            role = designed.roles[0]
        else:
            lacking = Counter(role for slot in slots for role in self.missing(slot))
            role = max(lacking, key=lambda role: lacking[role], default="any")
        for slot, roles in slots.items():
            self.present[slot].append(roles)
        return designed.start, designed.end, role

    def _uncovered_stretches(self) -> Iterator[tuple[datetime, datetime, str]]:
        """Yield the start, end and role of the longest stretches for which one more person is needed."""
        # For each role, a stack with the start of every stretch that is still going on.
        starts: dict[str, list[datetime]] = defaultdict(list)
        for slot in range(self.slot_count + 1):  # Nothing is missing in the extra slot, which ends them all.
            missing = self.missing(slot)
            moment = self._index.slot_start(slot)
            for role in {*missing, *starts}:
                people = missing.get(role, 0)
                while len(starts[role]) < people:
                    starts[role].append(moment)
                while len(starts[role]) > people:
                    yield starts[role].pop(), moment, role
