"""Fast copies of arrays of records.

numpy copies records field by field, which is slow for records with many fields. Seen as plain bytes, they copy whole.
"""

import numpy as np

from shiftloom.solver.model.arrays import Array


def copy_records(table: Array) -> Array:
    """Return `table.copy()`."""
    return _as_bytes(table).copy().view(table.dtype)


def take_records(table: Array, index: Array | tuple[Array, Array]) -> Array:
    """Return `table[index]`."""
    return np.asarray(_as_bytes(table)[index].view(table.dtype))


def join_records(first: Array, second: Array) -> Array:
    """Return `np.concatenate([first, second])`."""
    return np.concatenate([_as_bytes(first), _as_bytes(second)]).view(first.dtype)


def _as_bytes(table: Array) -> Array:
    return table.view(f"V{table.itemsize}")
