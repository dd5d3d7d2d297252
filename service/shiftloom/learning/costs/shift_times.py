"""The site's own shift times: the pairs of start and length that its manager reuses for each role.

They are cheaper than new times for every worker, and the search proposes each worker's likeliest ones directly.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from shiftloom.learning.forecasting.blending import held_roles
from shiftloom.learning.models import ShiftType
from shiftloom.learning.parameters import CostParameters
from shiftloom.learning.units import CELL_MINUTES, CELLS_PER_DAY
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import PreferenceCosts

_NO_SLOT = -1


def count_times(grid: Grid, past_shifts: Iterable[ShiftType]) -> Array:
    """Return [role, cell of the clock at the start, length in slots]: how many past shifts had those times.

    Times are rounded to the grid's slots. A shift that names no role counts for every role.
    """
    counts = np.zeros((max(1, len(grid.roles)), CELLS_PER_DAY, grid.max_length + 1), np.float32)
    first_slot_minute = int(grid.quarter_hour[0]) * CELL_MINUTES
    for shift_type, count in Counter(past_shifts).items():
        start_slot = round((shift_type.start - first_slot_minute) / grid.slot_minutes)
        end_slot = round((shift_type.end - first_slot_minute) / grid.slot_minutes)
        length = end_slot - start_slot
        if not 0 < length <= grid.max_length:
            continue
        cell = (first_slot_minute + start_slot * grid.slot_minutes) // CELL_MINUTES % CELLS_PER_DAY
        if not shift_type.role:
            counts[:, cell, length] += count
        elif shift_type.role in grid.role_index:
            counts[grid.role_index[shift_type.role], cell, length] += count
    return counts


def novelty(counts: Array, parameters: CostParameters) -> Array:
    """Return, for each entry of `count_times`, from near 0 for the commonest times to 1 for times new to the site."""
    if_used_by_role = parameters.used_once_novelty / np.sqrt(np.maximum(counts, 1))
    if_new_to_role = np.where(counts.any(axis=0), parameters.other_role_novelty, 1)
    return np.asarray(np.where(counts > 0, if_used_by_role, if_new_to_role), np.float32)


def likely_shifts(grid: Grid, counts: Array, costs: PreferenceCosts, parameters: CostParameters) -> Array:
    """Return [worker, day, rank, 2]: the start and end slots of the shifts that the search should propose.

    Of the commonest times of a worker's roles, they are the legal ones with the lowest preference cost for each slot.
    Where there are too few, the remaining entries are zeros.
    """
    likely = np.zeros((len(grid.workers), grid.day_count, parameters.likely_shifts, 2), np.int16)
    slot_at = np.full((grid.day_count, CELLS_PER_DAY), _NO_SLOT)
    slots = np.arange(grid.day_first[-1])
    slot_at[grid.day_of[slots], grid.quarter_hour[slots]] = slots
    held = held_roles(grid)

    # Workers with the same roles have the same candidates, and are handled together.
    for role_set in np.unique(grid.skills):
        workers = np.flatnonzero(grid.skills == role_set)
        roles = np.flatnonzero(held[workers[0]])
        cells, lengths = _commonest_times(counts[roles].sum(axis=0), parameters.candidate_times)
        starts = slot_at[:, cells]
        ends = np.minimum(starts + lengths, grid.slot_count)

        # From here on, the arrays are [worker, day, candidate].
        worker = workers[:, None, None]
        cost = costs.edges[worker, starts, 0] + costs.edges[worker, ends, 1] + costs.lengths[worker, lengths]
        is_available = (starts != _NO_SLOT) & (ends <= grid.latest_end[worker, starts])
        is_legal = is_available & grid.lengths["legal"][grid.profile[worker], lengths]
        cost_per_slot = np.where(is_legal, cost / lengths, np.inf)
        best = np.argsort(cost_per_slot, axis=2, kind="stable")[..., : parameters.likely_shifts]

        found = best.shape[2]
        likely[workers, :, :found, 0] = np.take_along_axis(np.where(is_legal, starts, 0), best, axis=2)
        likely[workers, :, :found, 1] = np.take_along_axis(np.where(is_legal, ends, 0), best, axis=2)
    return likely


def _commonest_times(counts: Array, limit: int) -> tuple[Array, Array]:
    """Return the cells and lengths of the largest entries of `counts[cell, length]` that are not zero."""
    commonest_first = np.argsort(-counts, axis=None, kind="stable")
    used = min(limit, int(np.count_nonzero(counts)))
    cells, lengths = np.unravel_index(commonest_first[:used], counts.shape)
    return cells, lengths
