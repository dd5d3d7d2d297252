"""Turn a method's placements into shifts, by saying which role each person works when.

The search mostly knows only that the people on duty *can* cover demand. Two steps turn that into duties:

1. Slot by slot, an assignment problem matches people to positions, so that cover is greatest and few change role.
2. Shift by shift, the slots in which a person is spare take the role of the slots around them.
"""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import middle_breaks
from shiftloom.solver.model.preferences import LearnedPreferences
from shiftloom.solver.model.run import NO_DESIGN, Placement
from shiftloom_schemas import Duty, Shift

_NO_ROLE = -1


@dataclass(frozen=True)
class RoleParameters:
    """The weights of the assignment problem. Each outweighs all those after it."""

    cover: float = 1e7
    """For each position that is filled."""
    published: float = 1e4
    """Against giving someone another role than was published."""
    change: float = 100.0
    """Against giving someone another role than they had in the slots before."""
    lasting: float = 10.0
    """For giving a position that will last to someone who will stay."""
    learned: float = 0.9
    """For a role that the person usually works."""
    listed_first: float = 0.1
    """For a role that comes early in the person's list of roles."""
    memory_slots: int = 4
    """Someone who has been off duty for longer than this may come back in any role."""


class _Unnamed(NamedTuple):
    """A shift whose duties have yet to be named."""

    worker: int
    shift: Shift
    allowed: list[int]
    """For each of its slots, the set of roles that it may have. Its pay was worked out for those."""


def to_shifts(
    grid: Grid,
    placements: list[Placement],
    preferences: LearnedPreferences | None = None,
    parameters: RoleParameters = RoleParameters(),
) -> list[Shift]:
    """Return the roster's shifts with their duties and breaks, the fixed ones included, in order of their start."""
    shifts = []
    unnamed = []
    can_fill = grid.existing_cover.copy()  # [slot, worker]: a set of roles.
    for placement in placements:
        worker = placement.worker
        shift = _shift_without_duties(grid, placement)
        if not grid.skills[worker]:
            shifts.append(shift)
            continue
        unnamed.append(_Unnamed(worker, shift, _allowed_roles(grid, placement)))
        can_fill[placement.start : placement.end, worker] = unnamed[-1].allowed
        for pause in shift.breaks:
            can_fill[grid.touching(pause.start, pause.end), worker] = 0
    for shift in grid.fixed:
        worker = grid.worker_index[shift.worker_id or ""]
        if shift.duties or grid.has_begun(shift) or not grid.roles_held(worker, shift):
            shifts.append(shift)
        else:
            length = grid.slot_from(shift.end) - grid.slot_at(shift.start)
            unnamed.append(_Unnamed(worker, shift, [grid.default_roles(worker, shift)] * length))

    namer = _RoleNamer(grid, can_fill, preferences, parameters)
    shifts += [one.shift.model_copy(update={"duties": namer.duties(one)}) for one in unnamed]
    return sorted(shifts, key=lambda shift: (shift.start, shift.end, shift.worker_id))


def _shift_without_duties(grid: Grid, placement: Placement) -> Shift:
    worker = placement.worker
    length = placement.end - placement.start
    offsets = placement.breaks or middle_breaks(grid.lengths[grid.profile[worker], length], length)
    return Shift(
        worker_id=grid.workers[worker].id,
        start=grid.time(placement.start),
        end=grid.time(placement.end),
        breaks=grid.breaks(worker, placement.start, placement.end, offsets),
    )


def _allowed_roles(grid: Grid, placement: Placement) -> list[int]:
    worker = placement.worker
    if placement.design != NO_DESIGN and (designed := grid.open_designs[placement.design].duties):
        times = map(grid.time, range(placement.start, placement.end))
        return [grid.mask([next(duty.role for duty in designed if time < duty.end)]) for time in times]
    main_role = grid.role_index[grid.workers[worker].roles[0]]
    duties = placement.duties or ((placement.start, main_role),)
    ends = [*(start for start, _ in duties[1:]), placement.end]
    held = int(grid.skills_on[worker, grid.day_of[placement.start]])
    allowed = []
    for (start, role), end in zip(duties, ends, strict=True):
        roles = 1 << role if placement.exact_roles else grid.pay_grade(worker, role) & held
        allowed += [roles] * (end - start)
    return allowed


class _RoleNamer:
    """Names the duties of one roster's shifts."""

    def __init__(
        self, grid: Grid, can_fill: Array, preferences: LearnedPreferences | None, parameters: RoleParameters
    ) -> None:
        self._grid = grid
        self._can_fill = can_fill
        self._preferences = preferences
        self._parameters = parameters
        self._published_shifts = {identity(shift): shift for shift in grid.problem.published or ()}
        self._published = self._published_roles()
        """[slot, worker]: the role that was published."""
        self._assigned = np.full(can_fill.shape, _NO_ROLE, np.int8)
        """[slot, worker]: the role in which cover needs them."""
        if not grid.names_duties:  # Otherwise the search has allowed each slot only one role.
            self._assign_all_slots()

    def duties(self, unnamed: _Unnamed) -> tuple[Duty, ...]:
        """Return a shift's duties: as they were published if those still serve, and otherwise as few as can be."""
        grid = self._grid
        worker, shift, allowed = unnamed
        first_slot = grid.slot_at(shift.start)
        slots = np.minimum(first_slot + np.arange(len(allowed)), grid.slot_count - 1)  # A pin may outrun the grid.
        options = [
            roles if assigned == _NO_ROLE else 1 << assigned
            for roles, assigned in zip(allowed, self._assigned[slots, worker].tolist(), strict=True)
        ]
        if published := self._published_shifts.get(identity(shift)):
            pairs = zip(options, self._published[slots, worker].tolist(), strict=True)
            if all(role != _NO_ROLE and roles & (1 << role) for roles, role in pairs):
                return published.duties

        duties = []
        slot = first_slot
        for role, run in groupby(_fewest_changes(options, self._role_scores(worker, int(slots[0])))):
            start = max(shift.start, grid.time(slot))
            slot += len(list(run))
            duties.append(Duty(role=grid.roles[role], start=start, end=min(shift.end, grid.time(slot))))
        return tuple(duties)

    def _published_roles(self) -> Array:
        grid = self._grid
        roles = np.full((grid.slot_count, len(grid.workers)), _NO_ROLE, np.int8)
        for shift in grid.problem.published or ():
            if shift.worker_id in grid.worker_index:
                worker = grid.worker_index[shift.worker_id]
                for duty in shift.duties:
                    roles[grid.touching(duty.start, duty.end), worker] = grid.role_index.get(duty.role, _NO_ROLE)
        return roles

    def _role_scores(self, worker: int, slot: int) -> Array:
        """Return how well each role suits a worker, from 0 to 1: by what was learned, and then by their own list."""
        grid = self._grid
        scores = np.zeros(len(grid.roles))
        for place, role in enumerate(grid.workers[worker].roles):
            scores[grid.role_index[role]] = self._parameters.listed_first / (1 + place)
        if self._preferences:
            scores += self._parameters.learned * self._preferences.role_appeal[worker, grid.day_of[slot]]
        return scores

    def _assign_all_slots(self) -> None:
        grid = self._grid
        last_role = np.full(len(grid.workers), _NO_ROLE)
        role_scores = {}
        for slot in range(grid.slot_count):
            recently_on_duty = self._can_fill[max(0, slot - self._parameters.memory_slots) : slot + 1].any(axis=0)
            last_role[~recently_on_duty] = _NO_ROLE
            present = np.flatnonzero(self._can_fill[slot])
            if not len(present) or not grid.need[slot].any():
                continue
            inputs = (self._can_fill, grid.need, self._published)
            if slot > 0 and all((table[slot] == table[slot - 1]).all() for table in inputs):
                self._assigned[slot] = self._assigned[slot - 1]
                continue
            for worker in present[last_role[present] == _NO_ROLE]:
                role_scores[worker] = self._role_scores(worker, slot)
            scores = np.array([role_scores[worker] for worker in present])
            for worker, role in self._assign_slot(slot, present, last_role[present], scores):
                self._assigned[slot, worker] = role
                last_role[worker] = role

    def _assign_slot(self, slot: int, present: Array, last_role: Array, scores: Array) -> list[tuple[int, int]]:
        """Return the pairs of worker and role that fill a slot's positions. The arrays have a row for each person."""
        grid = self._grid
        weights = self._parameters
        roles = np.arange(len(grid.roles))
        holds = unpack_bits(self._can_fill[slot, present], len(roles)).astype(bool)

        def differs_from(earlier: Array) -> Array:
            return np.asarray((earlier[:, None] != _NO_ROLE) & (earlier[:, None] != roles))

        # The cost of each person in each role, against that of being spare, which is the cost of their best role.
        cost = np.where(differs_from(self._published[slot, present]), weights.published, 0) - scores
        cost += np.where(differs_from(last_role), weights.change, 0)
        cost -= np.where(holds, cost, np.inf).min(axis=1, keepdims=True)

        # A role that needs three people has three positions, of rank 0, 1 and 2. The last is the first to close.
        counts = np.minimum(grid.need[slot], len(present))
        position_role = np.repeat(roles, counts)
        position_rank = np.concatenate([np.arange(count) for count in counts])
        ahead = slice(slot, slot + grid.max_length)
        position_lasts = np.logical_and.accumulate(grid.need[ahead][:, position_role] > position_rank).sum(axis=0)
        person_stays = np.logical_and.accumulate(self._can_fill[ahead][:, present] != 0).sum(axis=0)
        part_of_stay = np.minimum(person_stays[:, None], position_lasts) / person_stays[:, None]

        filling = cost[:, position_role] - weights.lasting * part_of_stay - weights.cover * len(present)
        people, positions = linear_sum_assignment(np.where(holds[:, position_role], filling, 0))
        pairs = zip(people, position_role[positions], strict=True)
        return [(present[person], role) for person, role in pairs if holds[person, role]]


def _fewest_changes(options: list[int], scores: Array) -> list[int]:
    """Pick a role for each slot from its set of options. Making each run as long as it can be gives the fewest runs."""
    roles: list[int] = []
    while len(roles) < len(options):
        end = len(roles) + 1
        common = options[len(roles)]
        while end < len(options) and common & options[end]:
            common &= options[end]
            end += 1
        role = max((role for role in range(len(scores)) if common & (1 << role)), key=lambda role: scores[role])
        roles += [role] * (end - len(roles))
    return roles
