"""The tables that say which lengths and times of shift are allowed. `rules.apply` fills them in."""

from collections.abc import Callable

from shiftloom.solver.model.arrays import Array, Record, record
from shiftloom_schemas import Rules
from shiftloom_schemas.rules import MAX_BREAKS

LENGTH = record(
    legal="?",
    breaks="i2",  # How many are due.
    paid="i2",  # Minutes.
    # The other fields have one value for each break.
    first=("i2", MAX_BREAKS),  # Its earliest start, in slots from the shift's start.
    last=("i2", MAX_BREAKS),  # Its latest start.
    slots=("i2", MAX_BREAKS),  # How many slots it touches.
    gap=("i2", MAX_BREAKS),  # The minimum number of slots from its start to the next break's.
    minutes=("i2", MAX_BREAKS),
    unpaid=("i2", MAX_BREAKS),  # Minutes.
)
"""What one set of rules says about a shift of one length."""

LengthTable = Callable[[Rules, int, int], Array]
"""Takes rules, the minutes of a slot and a maximum length. Returns a LENGTH record for each length from 0 up to it."""

# A shape is a start slot together with a length. A table of shapes gives each one of these verdicts.
USUAL = 0
UNUSUAL = 1  # Allowed, but not among the site's named shifts.
BARRED = 2

ANY_SHAPE = -1
"""Stands in place of a worker's table of shapes where no rule limits them."""


def middle_breaks(row: Record, length: int) -> tuple[int, ...]:
    """Return the starts that space a shift's breaks most evenly, in slots from its start, given its LENGTH record."""
    starts: list[int] = []
    for index in range(row["breaks"]):
        earliest = row["first"][index]
        if starts:
            earliest = max(earliest, starts[-1] + row["gap"][index - 1])
        even = (length - row["slots"][index]) * (index + 1) // (row["breaks"] + 1)
        starts.append(int(min(max(even, earliest), row["last"][index])))
    return tuple(starts)
