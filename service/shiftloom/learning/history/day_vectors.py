"""The day vector: one day of one worker, encoded so that days can be averaged.

A day vector is four histograms laid end to end. They count the day's shifts by start cell, by end cell, by length in
cells and by role. A day off is all zeros. A weighted mean of day vectors is a forecast: its entries are the
probabilities of each start, end, length and role.

Days are compared in a coarser form, the hourly profile, which has the share of each hour that is spent at work.
"""

from collections.abc import Sequence

import numpy as np

from shiftloom.learning.models import ShiftType
from shiftloom.learning.units import CELL_MINUTES, CELLS_PER_DAY, CELLS_PER_HOUR
from shiftloom.solver.model.arrays import Array

SPAN_CELLS = 5 * CELLS_PER_DAY // 2
"""The cells that a day vector spans from the midnight of its business day. A shift may start and end after midnight."""
PROFILE_HOURS = 44
"""The hours that an hourly profile spans from the same midnight."""

STARTS = slice(0, SPAN_CELLS)
ENDS = slice(STARTS.stop, STARTS.stop + SPAN_CELLS)
LENGTHS = slice(ENDS.stop, ENDS.stop + CELLS_PER_DAY + 1)
ROLES = slice(LENGTHS.stop, None)


def day_vectors(shift_types: Sequence[ShiftType], roles: Sequence[str] = ()) -> Array:
    """Return [shift type, entry]: the vector of a day with that shift alone. Only the given roles are counted."""
    vectors = np.zeros((len(shift_types), ROLES.start + len(roles)), np.float32)
    add_shifts(vectors, (np.arange(len(shift_types)),), shift_types, roles)
    return vectors


def add_shifts(
    vectors: Array, where: tuple[Array, ...], shift_types: Sequence[ShiftType], roles: Sequence[str]
) -> None:
    """Count shifts into an array of day vectors. `where` has each shift's index along each axis but the last."""
    starts = np.array([shift_type.start for shift_type in shift_types], int) // CELL_MINUTES
    ends = np.array([shift_type.end for shift_type in shift_types], int) // CELL_MINUTES
    np.add.at(vectors, (*where, STARTS.start + starts), 1)
    np.add.at(vectors, (*where, ENDS.start + np.minimum(ends, SPAN_CELLS - 1)), 1)
    np.add.at(vectors, (*where, LENGTHS.start + np.minimum(ends - starts, CELLS_PER_DAY)), 1)

    role_entries = {role: ROLES.start + index for index, role in enumerate(roles)}
    counted = [index for index, shift_type in enumerate(shift_types) if shift_type.role in role_entries]
    entries = np.array([role_entries[shift_types[index].role] for index in counted], int)
    np.add.at(vectors, (*(axis[counted] for axis in where), entries), 1)


def presence(vectors: Array) -> Array:
    """Return [..., cell]: the probability of being at work, which is that of having started and not yet ended."""
    return np.asarray(np.cumsum(vectors[..., STARTS] - vectors[..., ENDS], axis=-1).clip(0, 1))


def hourly_profiles(vectors: Array) -> Array:
    """Return [..., hour]: the share of each hour that is spent at work."""
    cells = presence(vectors)[..., : PROFILE_HOURS * CELLS_PER_HOUR]
    cells_by_hour = cells.reshape(*cells.shape[:-1], PROFILE_HOURS, CELLS_PER_HOUR)
    return np.asarray(cells_by_hour @ np.full(CELLS_PER_HOUR, 1 / CELLS_PER_HOUR, np.float32))
