"""Head counts over time, and the rows that make them cover demand.

Cover in a slot is a matching of people to positions. People with the same set of roles, a *skill set*, are counted
together. Roles are *linked* if someone can move between them, and each group of linked roles is covered on its own:

- A small group gets Hall's rows, which need no variables. By Hall's theorem, a matching exists if every set of roles
  has as many people who hold one of them as it has positions.
- A larger group gets a flow from skill sets to roles, so that nothing grows as 2 ** roles.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from shiftloom.solver.linear.catalogue import Catalogue
from shiftloom.solver.linear.parameters import CoverParameters
from shiftloom.solver.linear.program import ABSENT, Program
from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.grid import Grid

_SLOTS_PER_GROUP = 2**14
"""More slots than a week has, rest included. So group x this + slot sorts by group first, and then by time."""


class HeadCount:
    """Variables that hold, for each group and time, how many of the group's chosen spans are running.

    The count changes only at an *event*, where a span starts or ends. Each event has a variable for the count from then
    on, and a row: that count = the count before + the spans that start - the spans that end. So a span has just two
    terms however long it is, which keeps the matrix sparse.
    """

    def __init__(
        self,
        program: Program,
        groups: Array,
        starts: Array,
        ends: Array,
        chosen: Array,
        signs: ArrayLike = 1,
        *,
        maximum: int,
    ) -> None:
        """Each span has a group, a start and an end, a variable that says if it is `chosen`, and a sign to count by."""
        keys = np.stack([starts, ends]) + groups * _SLOTS_PER_GROUP
        self._events, event_of = np.unique(keys, return_inverse=True)
        start_event, end_event = event_of.reshape(2, -1)

        # After a group's last event its count is 0, which needs no variable and no row.
        more_follow = np.diff(self._events // _SLOTS_PER_GROUP, append=-1) == 0
        size = int(more_follow.sum())
        count_after = np.full(len(self._events), ABSENT)
        count_after[more_follow] = program.add_variables(size, upper=maximum, integer=True)
        self._counts = np.concatenate([[ABSENT], count_after])
        """[number of events so far]: the variable for the count."""
        count_before = self._counts[:-1]

        rows = np.full(len(self._events), ABSENT)
        rows[more_follow] = program.add_equations(size)
        program.add_terms(rows, count_after, -1)
        program.add_terms(rows, count_before)
        program.add_terms(rows[start_event], chosen, signs)
        program.add_terms(rows[end_event], chosen, np.negative(signs))

    def at(self, groups: ArrayLike, slots: ArrayLike) -> Array:
        """Return the variable for each group and slot, or ABSENT where the count is always 0."""
        keys = np.multiply(groups, _SLOTS_PER_GROUP) + slots
        return np.asarray(self._counts[np.searchsorted(self._events, keys, "right")])


def add_cover(
    program: Program,
    grid: Grid,
    shifts: Catalogue,
    chosen: Array,
    slots: Array,
    parameters: CoverParameters = CoverParameters(),
) -> Array:
    """Require the chosen shifts to cover those slots. Return the variables that count the positions left open."""
    fixed_slot, fixed_worker = np.nonzero(grid.existing_cover)
    fixed_skills = grid.existing_cover[fixed_slot, fixed_worker]
    skill_sets = np.unique(np.concatenate([grid.skills[shifts.worker], fixed_skills]))
    holds = unpack_bits(skill_sets, len(grid.roles)).astype(bool)

    fixed_people = np.zeros((len(skill_sets), grid.slot_count), int)
    np.add.at(fixed_people, (np.searchsorted(skill_sets, fixed_skills), fixed_slot), 1)
    on_duty = _count_on_duty(program, grid, shifts, chosen, np.searchsorted(skill_sets, grid.skills[shifts.worker]))

    left_open = [np.zeros(0, int)]
    for roles, own_slots in _slots_by_linked_roles(grid, skill_sets, slots).items():
        able = np.flatnonzero(holds[:, roles].any(axis=1))
        add_rows = _add_hall_rows if len(roles) <= parameters.max_hall_roles else _add_role_flows
        need = grid.need[own_slots][:, roles].T
        new_people = on_duty.at(able[:, None], own_slots)
        left_open.append(add_rows(program, holds[able][:, roles], need, new_people, fixed_people[able][:, own_slots]))
    return np.concatenate(left_open)


def _count_on_duty(program: Program, grid: Grid, shifts: Catalogue, chosen: Array, skill_set: Array) -> HeadCount:
    """Count the people of each skill set who are on a new shift. A break is a span that counts as -1."""
    break_slots = grid.lengths["slots"][grid.profile[shifts.worker], shifts.length]
    shift, index = np.nonzero(break_slots)
    break_start = shifts.start[shift] + shifts.breaks[shift, index]
    return HeadCount(
        program,
        groups=np.concatenate([skill_set, skill_set[shift]]),
        starts=np.concatenate([shifts.start, break_start]),
        ends=np.concatenate([shifts.end, break_start + break_slots[shift, index]]),
        chosen=np.concatenate([chosen, chosen[shift]]),
        signs=np.repeat([1, -1], [shifts.size, len(shift)]),
        maximum=len(grid.workers),
    )


def _slots_by_linked_roles(grid: Grid, skill_sets: Array, slots: Array) -> dict[tuple[int, ...], list[int]]:
    """Return each group of linked roles that are needed together, with the slots in which they are."""
    slots_by_roles: dict[tuple[int, ...], list[int]] = {}
    patterns, pattern_of_slot = np.unique(grid.need[slots] > 0, axis=0, return_inverse=True)
    for number, is_needed in enumerate(patterns):
        for roles in _linked_roles(skill_sets, np.flatnonzero(is_needed).tolist()):
            slots_by_roles.setdefault(roles, []).extend(slots[pattern_of_slot == number].tolist())
    return slots_by_roles


def _linked_roles(skill_sets: Array, roles: list[int]) -> Iterator[tuple[int, ...]]:
    """Split roles into the groups between which nobody can move."""
    groups = [1 << role for role in roles]
    all_roles = sum(groups)
    for skills in np.unique(skill_sets & all_roles).tolist():
        if skills:
            merged = sum(group for group in groups if group & skills)
            groups = [*(group for group in groups if not group & skills), merged]
    for group in groups:
        yield tuple(role for role in roles if group & (1 << role))


# The two ways to cover one group of linked roles. Both take holds[skill set, role], need[role, slot], the variables
# new_people[skill set, slot] and the numbers fixed_people[skill set, slot]. Both return variables for open positions.


def _add_hall_rows(program: Program, holds: Array, need: Array, new_people: Array, fixed_people: Array) -> Array:
    role_count, slot_count = need.shape
    left_open = program.add_variables(slot_count, upper=need.sum(axis=0), integer=True)
    for size in range(1, role_count + 1):
        for roles in map(list, combinations(range(role_count), size)):
            able = holds[:, roles].any(axis=1)
            # If some other role brings in no further people, the row of the set that includes it implies this one.
            roles_with_further_people = holds[~able].any(axis=0).sum()
            if roles_with_further_people == role_count - size:
                rows = program.add_rows(slot_count, lower=need[roles].sum(axis=0) - fixed_people[able].sum(axis=0))
                program.add_terms(rows, new_people[able])
                program.add_terms(rows, left_open)
    return left_open


def _add_role_flows(program: Program, holds: Array, need: Array, new_people: Array, fixed_people: Array) -> Array:
    skill_set, role = np.nonzero(holds)
    capacity = need[role]
    flows = program.add_variables(capacity.size, upper=capacity.ravel(), integer=True).reshape(capacity.shape)
    left_open = program.add_variables(need.size, upper=need.ravel(), integer=True)

    supply_rows = program.add_rows(new_people.size, upper=fixed_people.ravel()).reshape(new_people.shape)
    program.add_terms(supply_rows, new_people, -1)
    program.add_terms(supply_rows[skill_set], flows)

    demand_rows = program.add_rows(need.size, lower=need.ravel())
    program.add_terms(demand_rows.reshape(need.shape)[role], flows)
    program.add_terms(demand_rows, left_open)
    return left_open
