"""Hall's rows for cover, which are added as cuts only where a fractional roster breaks them.

By Hall's theorem, the people in a slot can be matched to its positions if every set of roles has as many people who can
fill one of them as it has positions. There are too many sets to list. The master starts with one row for each slot, for
all its roles together, and a minimum cut finds the sets that a solution covers worst.
"""

from typing import NamedTuple, Self

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from shiftloom.solver.bounds.columns.kinds import Presence
from shiftloom.solver.model.arrays import Array, pack_bits, unpack_bits
from shiftloom.solver.model.grid import Grid

_CAPACITY_SCALE = 1e6
"""The flow's capacities must be whole numbers, so they count millionths of a person."""


class CutTerms(NamedTuple):
    """A column's terms in the rows for cover."""

    cuts: Array
    """The numbers of the cuts toward which it counts."""
    people: Array
    """By how many people it counts toward each."""

    def followed_by(self, more: "CutTerms") -> "CutTerms":
        """Return these terms together with those in some later cuts."""
        return CutTerms(np.concatenate([self.cuts, more.cuts]), np.concatenate([self.people, more.people]))


class Cuts(NamedTuple):
    """Rows: in `slot`, those on new shifts who can fill one of `roles`, plus the open positions, reach `need`."""

    slot: Array
    roles: Array
    need: Array

    @classmethod
    def of(cls, grid: Grid, slot: Array, roles: Array) -> Self:
        """Return the rows for those slots and sets of roles, leaving out those that fixed shifts already meet."""
        need = (grid.need[slot] * unpack_bits(roles, len(grid.roles))).sum(axis=1)
        need -= np.count_nonzero(grid.existing_cover[slot] & roles[:, None], axis=1)
        return cls(slot, roles, need).only(need > 0)

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.slot)

    def only(self, chosen: Array) -> Self:
        """Return the flagged rows."""
        return type(self)(self.slot[chosen], self.roles[chosen], self.need[chosen])

    def followed_by(self, more: "Cuts") -> Self:
        """Return these rows and then those."""
        return type(self)(*map(np.concatenate, zip(self, more, strict=True)))

    def terms_of(self, presence: Presence, first: int = 0) -> CutTerms:
        """Return a column's terms in the rows from number `first` on."""
        cuts = first + np.flatnonzero(np.isin(self.slot[first:], presence.slots, kind="table"))
        same_slot = self.slot[cuts, None] == presence.slots
        shares_a_role = (self.roles[cuts, None] & presence.grades) != 0
        people = (same_slot & shares_a_role) @ presence.signs
        return CutTerms(cuts[people != 0], people[people != 0])


def head_count_cuts(grid: Grid) -> Cuts:
    """Return a row for each slot, for all the roles that it needs."""
    return Cuts.of(grid, np.arange(grid.slot_count), pack_bits(grid.need > 0))


def violated_cuts(grid: Grid, grades: Array, on_duty: Array, left_open: Array, min_violation: float) -> Cuts:
    """Return rows that a solution breaks, given its people on_duty[grade, slot] and its positions left_open[slot].

    The candidates in each slot are the set of roles that is covered worst, and each of those roles alone.
    """
    slots, roles = _undercovered_positions(grid, grades, on_duty)
    single_roles = 1 << roles
    worst_sets = np.zeros(grid.slot_count, np.int64)
    np.bitwise_or.at(worst_sets, slots, single_roles)
    candidates = np.concatenate([[slots, single_roles], [slots, worst_sets[slots]]], axis=1)
    cuts = Cuts.of(grid, *np.unique(candidates, axis=1))

    can_fill = (grades & cuts.roles[:, None]) != 0
    people = np.where(can_fill, on_duty[:, cuts.slot].T, 0).sum(axis=1) + left_open[cuts.slot]
    return cuts.only(people < cuts.need - min_violation)


def _undercovered_positions(grid: Grid, grades: Array, on_duty: Array) -> tuple[Array, Array]:
    """Return the slots and roles on the source's side of a minimum cut between positions and people.

    The network runs from a source to each slot and role with demand, on to each grade that can fill that role in that
    slot, and on to a sink.
    """
    people = np.maximum(on_duty, 0)
    fixed_slot, fixed_worker = np.nonzero(grid.existing_cover)
    np.add.at(people, (np.searchsorted(grades, grid.existing_cover[fixed_slot, fixed_worker]), fixed_slot), 1)

    # The positions are the first nodes. Then comes one for each grade and slot.
    slots, roles = np.nonzero(grid.need)
    need = grid.need[slots, roles]
    position_count = len(slots)
    people_nodes = position_count + np.arange(people.size).reshape(people.shape)
    source = position_count + people.size
    sink = source + 1
    network = SimpleMaxFlow()

    def add_arcs(tails: Array, heads: Array, capacities: Array) -> None:
        network.add_arcs_with_capacity(tails, heads, np.ceil(capacities * _CAPACITY_SCALE).astype(np.int64))

    add_arcs(np.full(position_count, source), np.arange(position_count), need)
    can_fill = (grades & (1 << roles[:, None])) != 0
    position, grade = np.nonzero(can_fill & (people[:, slots].T > 0))
    add_arcs(position, people_nodes[grade, slots[position]], need[position] + 1)  # These are never full.
    present = people > 0
    add_arcs(people_nodes[present], np.full(np.count_nonzero(present), sink), people[present])
    network.add_arc_with_capacity(source, sink, 0)  # So that both nodes exist even if there is no other arc.

    network.solve(source, sink)
    source_side = np.array(network.get_source_side_min_cut(), int)
    undercovered = source_side[source_side < position_count]
    return slots[undercovered], roles[undercovered]
