"""Hall's rows for cover, added only where a fractional roster breaks them."""

from typing import NamedTuple, Self

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid

_SCALE = 10**6
_BROKEN = 1e-3


class Cuts(NamedTuple):
    """In each `slot`, those on new shifts who hold any of the `roles`, and the open positions, reach `need`."""

    slot: Array
    roles: Array
    need: Array

    @classmethod
    def of(cls, grid: Grid, slot: Array, roles: Array) -> Self:
        """Return the rows for those slots and masks of roles that fixed shifts do not already meet."""
        need = (grid.need[slot] * (roles[:, None] >> np.arange(len(grid.roles)) & 1)).sum(axis=1)
        need -= np.count_nonzero(grid.existing_cover[slot] & roles[:, None], axis=1)
        return cls(slot[need > 0], roles[need > 0], need[need > 0])

    def met_by(self, duty: Array, first: int = 0) -> Array:
        """Return the rows, from `first` on, that a `Week.duty` counts toward, and by how much."""
        slot, roles, sign = duty
        near = first + np.flatnonzero(np.isin(self.slot[first:], slot, kind="table"))
        counts = ((self.slot[near, None] == slot) & (self.roles[near, None] & roles != 0)) @ sign
        return np.stack([near, counts])[:, counts != 0]


def first_cuts(grid: Grid) -> Cuts:
    """Return a row for the head count of each slot."""
    return Cuts.of(grid, np.arange(grid.slot_count), ((grid.need > 0) << np.arange(len(grid.roles))).sum(axis=1))


def broken_cuts(grid: Grid, grades: Array, present: Array, left_open: Array) -> Cuts:
    """Return rows that present[grade, slot] breaks: those of single roles, and the worst set in each slot.

    The worst sets are the source side of a minimum cut between positions and people.
    """
    people = np.maximum(present, 0)
    fixed_slot, fixed_worker = np.nonzero(grid.existing_cover)
    np.add.at(people, (np.searchsorted(grades, grid.existing_cover[fixed_slot, fixed_worker]), fixed_slot), 1)
    slot, role = np.nonzero(grid.need)
    position, grade = np.nonzero((grades >> role[:, None] & 1) * people[:, slot].T > 0)
    source, sink = len(slot) + people.size, len(slot) + people.size + 1
    network, there = SimpleMaxFlow(), np.flatnonzero(people)
    for tails, heads, capacity in (
        (np.full(len(slot), source), np.arange(len(slot)), grid.need[slot, role]),
        (position, len(slot) + grade * grid.slot_count + slot[position], grid.need[slot, role][position] + 1),
        (len(slot) + there, np.full(len(there), sink), people.ravel()[there]),
    ):
        network.add_arcs_with_capacity(tails, heads, np.ceil(capacity * float(_SCALE)).astype(np.int64))
    network.add_arc_with_capacity(source, sink, 0)
    network.solve(source, sink)
    short = np.array(network.get_source_side_min_cut(), int)
    short = short[short < len(slot)]
    worst = np.zeros(grid.slot_count, np.int64)
    np.bitwise_or.at(worst, slot[short], 1 << role[short])
    pairs = np.unique([[*slot[short], *slot[short]], [*(1 << role[short]), *worst[slot[short]]]], axis=1).astype(int)
    cuts = Cuts.of(grid, *pairs)
    met = ((grades & cuts.roles[:, None] != 0) * present[:, cuts.slot].T).sum(axis=1) + left_open[cuts.slot]
    return Cuts(*(part[met < cuts.need - _BROKEN] for part in cuts))
