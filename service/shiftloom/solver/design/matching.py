"""A maximum matching of people to positions in every slot, which is kept up to date as people come and go.

A newcomer takes an open position if they can. If not, a breadth-first search looks for an augmenting path: a chain of
people who each move to another of their roles, with the last taking an open position.
"""

from collections.abc import Iterator

import numpy as np

from shiftloom.solver.model.arrays import pack_bits
from shiftloom.solver.model.grid import Grid

IDLE = -1
"""The role of someone who is on duty and fills no position."""


def roles_in(mask: int) -> Iterator[int]:
    """Yield the roles of a set, from the lowest."""
    while mask:
        lowest_bit = mask & -mask  # In two's complement, a number and its negative share only that bit.
        yield lowest_bit.bit_length() - 1
        mask -= lowest_bit


class Matching:
    """Who fills which role in each slot.

    A person on a new shift is known by their worker number. Those on fixed shifts are there from the start, under
    negative numbers.
    """

    def __init__(self, grid: Grid) -> None:
        self.open_positions: list[list[int]] = grid.need.tolist()
        """[slot][role]: the positions that nobody fills."""
        self.open_total = int(grid.need.sum())
        self.useful_roles = pack_bits(grid.need > 0)
        """[slot]: the set of roles in which one more person would add cover, if need be by moving others."""
        self.role_of: list[dict[int, int]] = [{} for _ in range(grid.slot_count)]
        """[slot][person]: the role that they fill, or IDLE. It holds everyone who is on duty."""
        self._skills: list[dict[int, int]] = [{} for _ in range(grid.slot_count)]
        for slot, worker in np.argwhere(grid.existing_cover).tolist():
            self.add(slot, -1 - worker, int(grid.existing_cover[slot, worker]))

    def add(self, slot: int, person: int, skills: int) -> None:
        """Put a person with that set of roles on duty. They keep their role of the slot before, if it is open."""
        self._skills[slot][person] = skills
        self.role_of[slot][person] = IDLE
        if not skills & int(self.useful_roles[slot]):
            return

        open_positions = self.open_positions[slot]
        role = self.role_of[slot - 1].get(person, IDLE)
        if not self._can_fill(slot, skills, role):
            role = max(roles_in(skills), key=open_positions.__getitem__)
        others_must_move = not open_positions[role]
        if others_must_move:
            role = self._augment(slot, person)
        else:
            self.role_of[slot][person] = role
        open_positions[role] -= 1
        self.open_total -= 1
        if others_must_move or not open_positions[role]:
            self._update_useful_roles(slot)

    def remove(self, slot: int, person: int) -> None:
        """Take a person off duty, and let someone who is idle step in."""
        del self._skills[slot][person]
        role = self.role_of[slot].pop(person)
        if role == IDLE:
            return
        self._reopen(slot, role)
        self._update_useful_roles(slot)
        for other, skills in self._skills[slot].items():
            if self.role_of[slot][other] == IDLE and skills & int(self.useful_roles[slot]):
                self.add(slot, other, skills)
                break

    def reduce_role_changes(self) -> None:
        """Match each slot afresh, in order of time, so that people keep their roles where they can."""
        for slot, people in enumerate(self._skills):
            for role in self.role_of[slot].values():
                if role != IDLE:
                    self._reopen(slot, role)
            roles_before = self.role_of[slot - 1]
            self._skills[slot] = {}
            self.role_of[slot] = {}
            self._update_useful_roles(slot)

            # First come those who can stay in their role, and then the others, from those with the fewest roles.
            for person, skills in people.items():
                if self._can_fill(slot, skills, roles_before.get(person, IDLE)):
                    self.add(slot, person, skills)
            others = people.keys() - self.role_of[slot].keys()
            for _, person in sorted((people[person].bit_count(), person) for person in others):
                self.add(slot, person, people[person])

    def _can_fill(self, slot: int, skills: int, role: int) -> bool:
        """Tell whether the role is open, and among those skills."""
        return role != IDLE and self.open_positions[slot][role] > 0 and bool(skills & (1 << role))

    def _reopen(self, slot: int, role: int) -> None:
        self.open_positions[slot][role] += 1
        self.open_total += 1

    def _augment(self, slot: int, person: int) -> int:
        """Give an idle person a role by the shortest chain of moves, and return the open role at its end."""
        role_of = self.role_of[slot]
        taker_of: dict[int, int] = {}
        queue = [person]
        for mover in queue:
            for role in roles_in(self._skills[slot][mover]):
                if role in taker_of:
                    continue
                taker_of[role] = mover
                if self.open_positions[slot][role]:
                    # Walk back along the chain. Each taker leaves a role for the one before them.
                    vacant = role
                    while vacant != IDLE:
                        taker = taker_of[vacant]
                        role_of[taker], vacant = vacant, role_of[taker]
                    return role
                queue += [other for other, held in role_of.items() if held == role]
        raise AssertionError("a useful role leads to an open one")

    def _update_useful_roles(self, slot: int) -> None:
        """A role is useful if it is open, or if someone who fills it could move to a useful one."""
        useful = sum(1 << role for role, people in enumerate(self.open_positions[slot]) if people)
        known = 0
        while useful != known:
            known = useful
            for role, skills in zip(self.role_of[slot].values(), self._skills[slot].values(), strict=True):
                if skills & useful and role != IDLE:
                    useful |= 1 << role
        self.useful_roles[slot] = useful
