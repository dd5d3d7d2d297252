"""Random draws. Each search state has its own generator, so a run does not depend on how threads take turns."""

import numpy as np

from shiftloom.solver.jit import as_int, inline
from shiftloom.solver.jit.bits import lowest_bit, without_lowest_bit
from shiftloom.solver.model.arrays import Array, Record

# Knuth's 64-bit linear congruential generator, from MMIX.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)

_QUANTILES = 2048
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES).astype(np.float32)
"""Evenly spaced quantiles of the exponential distribution. Looking one up is faster than taking a logarithm."""


@inline
def below(search: Record, limit: int) -> int:
    """Draw a whole number from 0 to limit - 1. A limit of 0 gives 0."""
    search.random = search.random * _MULTIPLIER + _INCREMENT
    # The upper 32 bits are the most random. Read as a fraction of 2 ** 32, they scale the limit without a division.
    fraction = as_int(search.random >> np.uint64(32))
    return (fraction * limit) >> 32


@inline
def coin(search: Record) -> bool:
    """Draw True or False, with equal chances."""
    return below(search, 2) == 1


@inline
def one_in(search: Record, count: int) -> bool:
    """Draw True once in so many times."""
    return below(search, count) == 0


@inline
def any_item(search: Record, counted_row: Array) -> int:
    """Draw an item from a row that starts with how many it has."""
    return counted_row[1 + below(search, counted_row[0])]


@inline
def any_bit(search: Record, mask: int) -> int:
    """Draw a member of a set of bits."""
    count = 0
    rest = mask
    while rest:
        count += 1
        rest = without_lowest_bit(rest)
    for _ in range(below(search, count)):
        mask = without_lowest_bit(mask)
    return lowest_bit(mask)


@inline
def any_slot_of(search: Record, shift: Record) -> int:
    """Draw one of a shift's slots."""
    return shift.start + below(search, shift.end - shift.start)


@inline
def small_step(search: Record) -> int:
    """Draw a number of slots, forward or back: 1 with a chance of 7/16, 2 with 4/16, and 3 to 7 with 1/16 each."""
    draw = below(search, 32)
    sixteenth = draw // 2
    if sixteenth < 7:
        size = 1
    elif sixteenth < 11:
        size = 2
    else:
        size = 3 + sixteenth - 11
    return size if draw % 2 == 1 else -size


@inline
def tolerance(search: Record, temperature: float) -> float:
    """Draw the largest rise in cost that the next move may make.

    This is the Metropolis rule, which accepts a rise of d with the chance exp(-d / temperature). Drawing the threshold
    first lets a trial stop as soon as it knows that a move costs more.
    """
    return temperature * _EXPONENTIAL[below(search, _QUANTILES)]


@inline
def next_around(place: int, count: int) -> int:
    """Return the next of so many places in a ring. Scans start from a random place and go round with this."""
    return place + 1 if place + 1 < count else 0
