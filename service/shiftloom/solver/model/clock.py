"""The solver's clock, which stands still while code is being loaded or compiled.

A time limit is for solving, so the first solve of a process must get as much of it as a later one. Loading holds up
every thread of the process, which is why there is one clock and not one for each solve.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_stops = 0  # How many callers are holding the clock still. They may nest, or be on different threads.
_stopped_at = 0.0
_lost_seconds = 0.0
_compile_watchers: list[Callable[[], None]] = []


def now() -> float:
    """Return the seconds since some fixed moment, less those for which the clock stood still."""
    with _lock:
        return (_stopped_at if _stops else time.monotonic()) - _lost_seconds


def stop() -> None:
    """Hold the clock still until the matching `resume`."""
    global _stops, _stopped_at
    with _lock:
        if _stops == 0:
            _stopped_at = time.monotonic()
        _stops += 1


def resume() -> None:
    """Undo one `stop`."""
    global _stops, _lost_seconds
    with _lock:
        _stops -= 1
        if _stops == 0:
            _lost_seconds += time.monotonic() - _stopped_at


@contextmanager
def stopped() -> Iterator[None]:
    """Hold the clock still for a block of code."""
    stop()
    try:
        yield
    finally:
        resume()


@contextmanager
def on_compiling(callback: Callable[[], None]) -> Iterator[None]:
    """Within a block of code, call back whenever something has to be compiled because no stored copy fits."""
    _compile_watchers.append(callback)
    try:
        yield
    finally:
        _compile_watchers.remove(callback)


def announce_compiling() -> None:
    """Tell everyone who asked through `on_compiling` that compiling is about to begin."""
    for callback in tuple(_compile_watchers):
        callback()
