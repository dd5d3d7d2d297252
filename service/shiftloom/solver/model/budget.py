"""How much a solve, or one step of it, may spend."""

import math
import threading
from dataclasses import dataclass, field, replace
from typing import Self

from shiftloom.solver.model import clock

ITERATIONS_PER_WORK = 2e6
"""One unit of work is this many iterations, which take roughly a second of one core."""


@dataclass(frozen=True)
class Budget:
    """A limit on time, on iterations, on both or on neither. Every method and bound stops by one of these.

    With no time limit, nothing may depend on the clock or the number of threads. That is what makes a run repeatable.
    """

    time_limit: float | None = None
    """Seconds from `started`."""
    iterations: int | None = None
    """Moves to try. Steps that make no moves, such as an integer program, read this as `work`."""
    cancel: threading.Event = field(default_factory=threading.Event)
    """Once this is set, no time is left, and each step returns its best so far."""
    started: float = field(default_factory=clock.now)

    @property
    def timed(self) -> bool:
        """Whether there is a time limit."""
        return self.time_limit is not None

    @property
    def elapsed(self) -> float:
        """The seconds since it started."""
        return clock.now() - self.started

    @property
    def seconds_left(self) -> float:
        """The seconds that are left: 0 once cancelled, and otherwise infinite if there is no time limit."""
        if self.cancel.is_set():
            return 0.0
        if self.time_limit is None:
            return math.inf
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def work(self) -> float:
        """The iterations in units of work, which is roughly seconds of one core. Infinite if they are not limited."""
        return math.inf if self.iterations is None else self.iterations / ITERATIONS_PER_WORK

    @property
    def spent(self) -> bool:
        """Whether there is no time or no work left."""
        return self.seconds_left <= 0 or self.work <= 0

    def restarted(self) -> Self:
        """Return a budget with the same limits, which starts now."""
        return replace(self, started=clock.now())

    def part(self, share: float) -> Self:
        """Return a budget that starts now, with that share of the time left and of the iterations."""
        return replace(
            self,
            time_limit=None if self.time_limit is None else share * self.seconds_left,
            iterations=None if self.iterations is None else round(share * self.iterations),
            started=clock.now(),
        )

    def with_seconds(self, seconds: float) -> Self:
        """Return a budget that starts now and lasts so many seconds, or until this one ends if that is sooner."""
        seconds = max(0.0, min(seconds, self.seconds_left))
        return replace(self, time_limit=None if seconds == math.inf else seconds, started=clock.now())

    def with_work(self, work: float) -> Self:
        """Return a budget that ends at the same time as this one, and allows so many units of work."""
        return replace(self, iterations=None if work == math.inf else round(work * ITERATIONS_PER_WORK))

    def keeping_back(self, seconds: float) -> Self:
        """Return a budget that ends so many seconds before this one."""
        return self if self.time_limit is None else replace(self, time_limit=self.time_limit - seconds)
