"""A maximum matching of people to positions in every slot, kept up to date as they come and go."""

from collections.abc import Iterator

import numpy as np

from shiftloom.solver.model.grid import Grid

IDLE = -1


def roles_in(mask: int) -> Iterator[int]:
    """Yield the roles of a bit mask."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Cover:
    """Who fills which role in each slot. Those on fixed shifts are there from the start, under negative numbers."""

    def __init__(self, grid: Grid) -> None:
        self.left: list[list[int]] = grid.need.tolist()
        """left[slot][role] is the positions that nobody fills."""
        self.missing = int(grid.need.sum())
        self.wanted = ((grid.need > 0) << np.arange(len(grid.roles))).sum(axis=1, dtype=np.int64)
        """wanted[slot] is the mask of roles in which one more person adds cover, if need be by moving others."""
        self.role: list[dict[int, int]] = [{} for _ in range(grid.slot_count)]
        self._skills: list[dict[int, int]] = [{} for _ in range(grid.slot_count)]
        for slot, worker in np.argwhere(grid.existing_cover).tolist():
            self.arrive(slot, -1 - worker, int(grid.existing_cover[slot, worker]))

    def arrive(self, slot: int, person: int, skills: int) -> None:
        """Add a person to a slot, in the role that they had in the slot before if it is open."""
        self._skills[slot][person], self.role[slot][person] = skills, IDLE
        if not skills & int(self.wanted[slot]):
            return
        left, role = self.left[slot], self.role[slot - 1].get(person, IDLE)
        if role == IDLE or not left[role] or not skills >> role & 1:
            role = max(roles_in(skills), key=left.__getitem__)
        if moves := not left[role]:
            role = self._make_way(slot, person)
        else:
            self.role[slot][person] = role
        left[role] -= 1
        self.missing -= 1
        if moves or not left[role]:
            self._refresh(slot)

    def leave(self, slot: int, person: int) -> None:
        """Take a person out of a slot, and let someone idle step in."""
        role, _ = self.role[slot].pop(person), self._skills[slot].pop(person)
        if role == IDLE:
            return
        self.left[slot][role] += 1
        self.missing += 1
        self._refresh(slot)
        for other, skills in self._skills[slot].items():
            if self.role[slot][other] == IDLE and skills & int(self.wanted[slot]):
                self.arrive(slot, other, skills)
                break

    def steady(self) -> None:
        """Match each slot afresh, in order of time, so that people keep their roles where they can."""
        for slot, people in enumerate(self._skills):
            seats, before = self.role[slot], self.role[slot - 1]
            for role in seats.values():
                self.left[slot][role] += role != IDLE
                self.missing += role != IDLE
            self._skills[slot], self.role[slot] = {}, {}
            self._refresh(slot)
            for person in people:
                if (role := before.get(person, IDLE)) != IDLE and self.left[slot][role] and people[person] >> role & 1:
                    self.arrive(slot, person, people[person])
            for person in sorted(people.keys() - self.role[slot].keys(), key=lambda p: (people[p].bit_count(), p)):
                self.arrive(slot, person, people[person])

    def _make_way(self, slot: int, person: int) -> int:
        """Seat the person by the shortest chain of moves, and return the open role at its end."""
        seats, skills = self.role[slot], self._skills[slot]
        taker: dict[int, int] = {}
        queue = [person]
        for mover in queue:
            for role in roles_in(skills[mover]):
                if role in taker:
                    continue
                taker[role] = mover
                if self.left[slot][role]:
                    vacant = role
                    while vacant != IDLE:
                        mover = taker[vacant]
                        seats[mover], vacant = vacant, seats[mover]
                    return role
                queue += [other for other, held in seats.items() if held == role]
        raise AssertionError("a wanted role leads to an open one")

    def _refresh(self, slot: int) -> None:
        wanted, before = sum(1 << role for role, people in enumerate(self.left[slot]) if people), 0
        while wanted != before:
            before = wanted
            for role, skills in zip(self.role[slot].values(), self._skills[slot].values(), strict=True):
                if skills & wanted and role != IDLE:
                    wanted |= 1 << role
        self.wanted[slot] = wanted
