"""Small sets, such as sets of roles, held as the bits of an integer. Bit n is set if n is in the set.

To visit each member of a set:

    while members:
        member = lowest_bit(members)
        members = without_lowest_bit(members)
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from shiftloom.solver.jit import inline


@inline
def has_bit(mask: int, number: int) -> bool:
    """Tell whether a number is in the set."""
    return (mask >> number) & 1 != 0


@inline
def with_bit(mask: int, number: int) -> int:
    """Return the set with a number added."""
    return mask | (1 << number)


@inline
def without_bit(mask: int, number: int) -> int:
    """Return the set without a number."""
    return mask & ~(1 << number)


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, mask: Any) -> Any:
    """Return the smallest number in the set, by the processor's instruction that counts trailing zeros."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def highest_bit(_: Any, mask: Any) -> Any:
    """Return the largest number in the set, by the processor's instruction that counts the leading zeros of 64 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        leading_zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, False))
        return builder.sub(context.get_constant(types.int64, 63), leading_zeros)

    return types.int64(types.int64), generate


@inline
def without_lowest_bit(mask: int) -> int:
    """Return the set without its smallest number. Subtracting 1 clears that bit, and sets only bits below it."""
    return mask & (mask - 1)


@inline
def has_several_bits(mask: int) -> bool:
    """Tell whether the set has more than one member."""
    return without_lowest_bit(mask) != 0
