"""Which demand a roster leaves uncovered. In each slot, people are matched to positions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from shiftloom.solver.model.demand import slot_count
from shiftloom.solver.model.horizon import Roles
from shiftloom.solver.model.index import ProblemIndex, Roster
from shiftloom.solver.model.person import Person
from shiftloom_schemas import OpenShift, Shift


def unfilled(need: dict[str, int], people: Iterable[Roles]) -> dict[str, int]:
    """Return the positions, by role, that a maximum matching of people to positions leaves empty."""
    empty, flexible = dict(need), []
    for roles in people:
        if len(roles) > 1:
            flexible.append(roles)
        else:
            for role in roles:
                if empty.get(role):
                    empty[role] -= 1
    holders: dict[str, list[list[str]]] = {role: [] for role, count in empty.items() if count}

    def place(options: list[str], tried: set[str]) -> bool:
        for role in options:
            if empty[role]:
                empty[role] -= 1
                holders[role].append(options)
                return True
        for role in options:
            if role not in tried:
                tried.add(role)
                for index, holder in enumerate(holders[role]):
                    if place(holder, tried):
                        holders[role][index] = options
                        return True
        return False

    full: set[str] = set()  # A search that fails shows that none of its roles can ever take one more.
    for roles in flexible:
        tried = set(full)
        if not place([role for role in holders if role in roles], tried):
            full = tried
    return {role: count for role, count in empty.items() if count}


def unfilled_by_priority(tiers: list[dict[str, int]], people: list[Roles]) -> dict[str, int]:
    """Like `unfilled`, given the need at each priority or a more urgent one. The urgent positions are filled first."""
    empty = unfilled(tiers[-1], people)
    if not empty or len(tiers) == 1 or all(len(roles) < 2 for roles in people):
        return empty
    filled = dict.fromkeys(tiers[-1], 0)
    for need in tiers:
        for role, count in need.items():
            while filled[role] < count and not unfilled(filled | {role: filled[role] + 1}, people):
                filled[role] += 1
    return {role: count - filled[role] for role, count in tiers[-1].items() if count > filled[role]}


class Cover:
    """Who is on duty in each slot, against who is needed."""

    def __init__(self, week: ProblemIndex, roster: Roster) -> None:
        self.week = week
        self.slots = slot_count(week.problem)
        self.present: dict[int, list[Roles]] = defaultdict(list)
        for person in week.people.values():
            for slot, roles in person.recall(Person.on_duty, roster[person.id]).items():
                self.present[slot].append(roles)

    def missing(self, slot: int, *extra: Roles) -> dict[str, int]:
        """Return the people lacking in a slot by role, if those extra ones were there too."""
        if not 0 <= slot < self.slots:
            return {}
        tiers = [{role: people[slot] for role, people in need.items() if people[slot]} for need in self.week.tiers]
        return unfilled_by_priority(tiers, [*self.present[slot], *extra]) if tiers[-1] else {}

    def open_shifts(self, unworked: list[Shift]) -> list[OpenShift]:
        """Return the designed shifts that nobody works, and the demand that even they would not cover."""
        found: Counter[tuple[datetime, datetime, str]] = Counter()
        every_role = frozenset(self.week.need)
        for shift in unworked:
            slots = self.week.on_duty(shift, every_role)
            lacking = Counter(role for slot in slots for role in self.missing(slot))
            role = next(iter(shift.roles or [role for role, _ in lacking.most_common(1)]), "any")
            found[shift.start, shift.end, role] += 1
            for slot, roles in slots.items():
                self.present[slot].append(roles)
        designed = [self._open(*key, people, "designed") for key, people in found.items()]
        gaps = [self._open(*key, people) for key, people in Counter(self._gaps()).items()]
        return sorted([*designed, *gaps], key=lambda gap: (gap.start, gap.end, gap.role))

    def _gaps(self) -> Iterator[tuple[datetime, datetime, str]]:
        """Yield the longest stretches for which one more person is needed."""
        since: dict[str, list[datetime]] = defaultdict(list)
        for slot in range(self.slots + 1):
            missing, now = self.missing(slot), self.week.start + slot * self.week.step
            for role in {*missing, *since}:
                since[role] += [now] * (missing.get(role, 0) - len(since[role]))
                while len(since[role]) > missing.get(role, 0):
                    yield since[role].pop(), now, role

    def _open(self, start: datetime, end: datetime, role: str, people: int, cause: str = "") -> OpenShift:
        local = self.week.site.local
        return OpenShift(start=local(start), end=local(end), role=role, people=people, cause=cause)
