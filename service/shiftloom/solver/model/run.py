"""What every solving method takes and gives. A method is a function from a `Grid` and a `Run` to an `Outcome`."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple

from shiftloom.solver.model import clock
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.messages import Message
from shiftloom.solver.model.preferences import LearnedPreferences

NO_DESIGN = -1


class UnsupportedProblem(ValueError):
    """The chosen method cannot honour a rule of the problem."""


class Progress(NamedTuple):
    """A report from a running solve."""

    stage: str
    """One of compiling, learning, designing, searching and proving."""
    seconds: float
    objective: float | None = None
    """The objective of the best roster so far."""
    open_hours: float = 0


class Placement(NamedTuple):
    """A new shift on the slot grid."""

    worker: int
    start: int
    end: int
    breaks: tuple[int, ...] = ()
    """The start of each break, in slots from the shift's start."""
    duties: tuple[tuple[int, int], ...] = ()
    """For each duty, its first slot and its role. With none, the worker has their main role throughout."""
    exact_roles: bool = False
    """Whether the worker fills only the duties' own roles. If not, they may fill any role that is paid the same."""
    design: int = NO_DESIGN
    """The shift's place in `Grid.open_designs`, if it is one of those. It then keeps that shift's duties."""


class Outcome(NamedTuple):
    """A method's roster, without the fixed shifts. It breaks no hard rule."""

    placements: list[Placement]
    lower_bound: float | None = None
    warnings: tuple[Message, ...] = ()


@dataclass
class Run:
    """The budget and controls of one solve."""

    budget: Budget
    seed: int = 0
    threads: int = 2
    preferences: LearnedPreferences | None = None
    """What was learned from the site's history, if anything."""
    progress: Callable[[Progress], None] | None = None
    whole_limit: bool = False
    """Whether to go on searching when nothing improves."""

    @property
    def parallel_parts(self) -> int:
        """Into how many parts to divide work that threads can share.

        With no time limit the roster must be the same on any number of threads, so the division is always that for two.
        """
        return self.threads if self.budget.timed else 2

    def report(self, stage: str, objective: float | None = None, open_hours: float = 0) -> None:
        """Tell the caller how the solve is going."""
        if self.progress:
            self.progress(Progress(stage, self.budget.elapsed, objective, open_hours))

    def reporting_compiles(self) -> AbstractContextManager[None]:
        """Return a context within which the caller is told whenever code has to be compiled."""
        return clock.on_compiling(lambda: self.report("compiling"))
