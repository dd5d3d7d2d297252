"""The roster's days, as compiled code reads them."""

import numpy as np

from shiftloom.solver.model.arrays import Array, record
from shiftloom.solver.model.grid import Grid

DAY = record(
    first="i4",  # Its first slot.
    last="i4",  # The slot after its last.
    early_before="i4",  # A shift is unpopular if it starts before this slot,
    late_after="i4",  # or ends after this one.
    weekend="?",
    rest_day="?",  # It is a weekend day or a holiday.
    slot_hours="f8",  # The length of a slot.
)


def day_records(grid: Grid) -> Array:
    """Return a DAY record for each day of the roster."""
    days = np.zeros(grid.day_count, DAY)
    days["first"] = grid.day_first[:-1]
    days["last"] = grid.day_first[1:]
    days["early_before"] = grid.early_before
    days["late_after"] = grid.late_after
    days["weekend"] = grid.weekend
    days["rest_day"] = grid.weekend | [day in grid.site.holidays for day in grid.problem.days]
    days["slot_hours"] = grid.slot_minutes / 60
    return days
