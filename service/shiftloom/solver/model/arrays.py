"""Types and helpers for the numpy arrays that compiled code reads."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any
"""One element of a structured array. Python reads a field as `record["name"]`, and compiled code as `record.name`."""


def record(**fields: Any) -> np.dtype[Any]:
    """Return a record type. Each field is a numpy type such as "i4", or a pair of a type and an array length.

    The fields are aligned, so there may be padding between them, and numpy does not always set that. Compare records by
    their fields, never by their bytes.
    """
    layout = [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in fields.items()]
    return np.dtype(layout, align=True)


def counted(lists: Sequence[Sequence[int]]) -> Array:
    """Return lists of unequal length as the rows of one array. A row holds its list's length, and then its items."""
    width = 1 + max(map(len, lists), default=0)
    rows = np.zeros((len(lists), width), np.int16)
    for row, items in zip(rows, lists, strict=True):
        row[0] = len(items)
        row[1 : 1 + len(items)] = items
    return rows


def unpack_bits(masks: Array, count: int) -> Array:
    """Return the masks with one more axis, which holds each of their lowest `count` bits as 0 or 1."""
    return np.asarray((masks[..., None] >> np.arange(count)) & 1)


def pack_bits(flags: Array) -> Array:
    """Return the last axis of an array of flags as one bit mask. The first flag becomes the lowest bit."""
    return np.asarray((flags << np.arange(flags.shape[-1], dtype=np.int64)).sum(axis=-1))


def divide_up(amount: Any, unit: Any) -> int:
    """Return how many whole units it takes to hold an amount. Both are integers, or both are timedeltas."""
    return int(-(-amount // unit))
