"""For readers that must take all of their input or none."""

import warnings
from collections.abc import Iterable
from typing import TypeVar

from shiftloom_adapters.errors import InputError, message_of
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.messages import InputWarning, warning

T = TypeVar("T")
MOST_SHOWN = 10


def all_or_nothing(items: Iterable[T | InputError | Notice], *, lenient: bool = False) -> list[T]:
    """Return the values, warn of the notices, and raise the first fault with the places of the next.

    If `lenient`, faults are only warnings too.
    """
    values: list[T] = []
    faults: list[InputError] = []
    shown = 0
    for item in items:
        if isinstance(item, InputError) and not lenient:
            faults.append(item)
        elif isinstance(item, InputError | Notice):
            shown, source = shown + 1, item.source
            if shown <= MOST_SHOWN:
                warnings.warn(_as_warning(item), stacklevel=3)
        else:
            values.append(item)
    if shown > MOST_SHOWN:
        warnings.warn(
            warning(source, f"{shown - MOST_SHOWN:,} more like these; `shiftloom import` lists all"), stacklevel=3
        )
    if faults:
        first, others = faults[0], list(dict.fromkeys(fault.place for fault in faults[1:]))
        places = "; ".join(others[:5]) + "; ..." * (len(others) > 5)
        more = f" (and {len(faults) - 1} more: {places})" if others else ""
        raise InputError(first.source, first.place, first.message + more)
    return values


def _as_warning(item: InputError | Notice) -> InputWarning:
    if isinstance(item, Notice):
        return item.as_warning()
    return InputWarning(message_of(item) + "; the row is left out")
