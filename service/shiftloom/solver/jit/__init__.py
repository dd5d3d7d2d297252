"""Compile the solver's inner loops with numba, and keep the compiled code.

Compiled code is written as ordinary Python functions under one of the decorators here. It works on numpy arrays and
records that Python has prepared, and allocates nothing, so numba need not count references to them.

- `fingerprint` names a compiled function by the content of all that goes into it.
- `store` keeps compiled functions under those names, and finds the ones that a wheel carries.
- `internals` holds every use of numba's private parts, each with a fall-back to plain `njit`.
- `bits` lets compiled code hold small sets as the bits of an integer.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from shiftloom.solver.jit import internals
from shiftloom.solver.model import clock

F = TypeVar("F", bound=Callable[..., Any])

as_int = cast(Callable[[Any], int], np.int64)
"""Widen a small integer from a record to 64 bits.

numba compiles a function once for each combination of integer sizes that it is called with, and needs all the values of
one variable to have one type. Its `int` keeps the size of its argument, so that does not serve.
"""
as_float = cast(Callable[[Any], float], np.float64)
"""Widen a number to a 64-bit float, so that what is added to it is not rounded to 32 bits."""

_ERRORS = {"error_model": "numpy"}  # Division by zero gives infinity, and needs no check.


def entry_point(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and its compiled code is stored."""
    return _stored(cast(F, numba.njit(nogil=True, **_ERRORS, **internals.NO_REFERENCE_COUNTS)(function)))


def allocating_entry_point(function: F) -> F:
    """Like `entry_point`, for a function that allocates arrays."""
    return _stored(cast(F, numba.njit(nogil=True, **_ERRORS)(function)))


def subroutine(function: F) -> F:
    """Compile a function that only compiled code calls."""
    # Left unsaid, `forceinline` would be inherited from whichever caller is compiled first.
    return cast(F, numba.njit(forceinline=False, **_ERRORS, **internals.INNER_FUNCTION)(function))


def inline(function: F) -> F:
    """Like `subroutine`, with the machine code copied into each caller. Use it for small functions in inner loops."""
    return cast(F, numba.njit(forceinline=True, **_ERRORS, **internals.INNER_FUNCTION)(function))


def macro(function: F) -> F:
    """Like `inline`, but copied before it is typed. Only so can a function return a tuple that holds a record."""
    return cast(F, numba.njit(inline="always", **_ERRORS, **internals.INNER_FUNCTION)(function))


def register(function: Callable[..., Any]) -> None:
    """Let compiled code call a plain function as if it were `inline`, while Python can still call it as it is."""
    register_jitable(forceinline=True, **_ERRORS, **internals.INNER_FUNCTION)(function)


def _unchanged(value: Any) -> Any:
    return value


by_reference: Callable[[Any], Any] = internals.pointer_to_tuple() or macro(_unchanged)
"""Return a stand-in for a named tuple, which has the same fields and is passed to other functions as one pointer.

numba spreads a tuple of arrays over hundreds of arguments at every call, which takes several times as long to compile.
The stand-in lasts as long as the function that made it.
"""


def _stored(dispatcher: F) -> F:
    internals.attach_store(dispatcher)
    return dispatcher


class _StopTheClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        clock.stop()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].targetoptions.get("nogil"):  # It is an entry point, not one of its parts.
            clock.announce_compiling()

    def on_end(self, _: Any) -> None:
        pass


# An entry point is loaded or compiled when it is first called. numba holds its compiler's lock for both.
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
