"""Head counts over time, and the rows that make them cover demand.

A shift appears in a head count only where it starts and where it ends, which keeps the matrix thin.
Cover in a slot is a matching. Among a few linked roles it takes Hall's rows, one for each set of them,
which need no variables; among more it takes a flow from skills to roles, so nothing grows as 2^roles.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from operator import or_

import numpy as np
from numpy.typing import ArrayLike

from shiftloom.solver.linear.catalogue import Catalogue
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid

_HALL_ROLES = 5
_LINE = 2**14
"""More slots than a week has, rest included."""


class HeadCount:
    """For each group, variables that hold how many of its chosen spans are running."""

    def __init__(
        self,
        program: Program,
        groups: Array,
        starts: Array,
        ends: Array,
        terms: Array,
        signs: ArrayLike = 1,
        *,
        most: int,
    ) -> None:
        self._keys, place = np.unique(np.stack([starts, ends]) + groups * _LINE, return_inverse=True)
        goes_on = np.diff(self._keys // _LINE, append=-1) == 0
        self._levels = np.full(len(self._keys) + 1, -1)
        self._levels[1:][goes_on] = program.variables(int(goes_on.sum()), upper=most, whole=True)
        rows = np.full(len(self._keys), -1)
        rows[goes_on] = program.rows(int(goes_on.sum()), 0, 0)
        program.put(rows, self._levels[1:], -1)
        program.put(rows, self._levels[:-1])
        program.put(rows[place.reshape(2, -1)], terms, np.array([[1], [-1]]) * signs)

    def at(self, groups: ArrayLike, slots: ArrayLike) -> Array:
        """Return the variable for each group and slot, or -1 where the count is always 0."""
        return np.asarray(self._levels[np.searchsorted(self._keys, np.multiply(groups, _LINE) + slots, "right")])


def add_cover(program: Program, grid: Grid, shifts: Catalogue, chosen: Array, slots: Array) -> Array:
    """Require cover in those slots, and return the variables that count the positions left open."""
    masks = np.unique(np.concatenate([grid.skills[shifts.worker], grid.existing_cover[grid.existing_cover != 0]]))
    standing = np.zeros((len(masks), grid.slot_count), int)
    slot, worker = np.nonzero(grid.existing_cover)
    np.add.at(standing, (np.searchsorted(masks, grid.existing_cover[slot, worker]), slot), 1)
    on_duty = _on_duty(program, grid, shifts, chosen, np.searchsorted(masks, grid.skills[shifts.worker]))
    holds = masks[:, None] >> np.arange(len(grid.roles)) & 1 > 0

    linked: dict[tuple[int, ...], list[int]] = {}
    patterns, pattern = np.unique(grid.need[slots] > 0, axis=0, return_inverse=True)
    for number, needed in enumerate(patterns):
        for roles in _components(masks, np.flatnonzero(needed).tolist()):
            linked.setdefault(roles, []).extend(slots[pattern == number].tolist())
    left_open = [np.zeros(0, int)]
    for roles, when in linked.items():
        kinds = np.flatnonzero(holds[:, roles].any(axis=1))
        people, there = on_duty.at(kinds[:, None], when), standing[kinds][:, when]
        add = _hall_rows if len(roles) <= _HALL_ROLES else _role_flows
        left_open.append(add(program, holds[kinds][:, roles], grid.need[when][:, roles].T, people, there))
    return np.concatenate(left_open)


def _on_duty(program: Program, grid: Grid, shifts: Catalogue, chosen: Array, kinds: Array) -> HeadCount:
    away = grid.lengths["slots"][grid.profile[shifts.worker], shifts.end - shifts.start]
    owner, index = np.nonzero(away)
    pause = shifts.start[owner] + shifts.breaks[owner, index]
    return HeadCount(
        program,
        np.concatenate([kinds, kinds[owner]]),
        np.concatenate([shifts.start, pause]),
        np.concatenate([shifts.end, pause + away[owner, index]]),
        np.concatenate([chosen, chosen[owner]]),
        np.repeat([1, -1], [shifts.size, len(owner)]),
        most=len(grid.workers),
    )


def _components(masks: Array, roles: list[int]) -> Iterator[tuple[int, ...]]:
    """Split roles into the groups between which nobody can move."""
    groups = [1 << role for role in roles]
    for mask in np.unique(masks & sum(groups)).tolist():
        if mask:
            groups = [*(g for g in groups if not g & mask), reduce(or_, (g for g in groups if g & mask))]
    for group in groups:
        yield tuple(role for role in roles if group >> role & 1)


def _hall_rows(program: Program, holds: Array, need: Array, people: Array, standing: Array) -> Array:
    left_open = program.variables(need.shape[1], upper=need.sum(axis=0), whole=True)
    for size in range(1, len(need) + 1):
        for roles in map(list, combinations(range(len(need)), size)):
            able = holds[:, roles].any(axis=1)
            # If another role brings no more people, the set that includes it says more.
            if holds[~able].any(axis=0).sum() == len(need) - size:
                rows = program.rows(need.shape[1], need[roles].sum(axis=0) - standing[able].sum(axis=0))
                program.put(rows, people[able])
                program.put(rows, left_open)
    return left_open


def _role_flows(program: Program, holds: Array, need: Array, people: Array, standing: Array) -> Array:
    kind, role = np.nonzero(holds)
    flows = program.variables(need[role].size, upper=need[role].ravel(), whole=True).reshape(need[role].shape)
    left_open = program.variables(need.size, upper=need.ravel(), whole=True)
    supply = program.rows(people.size, most=standing.ravel()).reshape(people.shape)
    demand = program.rows(need.size, need.ravel())
    program.put(supply, people, -1)
    program.put(supply[kind], flows)
    program.put(demand.reshape(need.shape)[role], flows)
    program.put(demand, left_open)
    return left_open
