"""The Python interface."""

import math
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from shiftloom.garbage import seldom_collected
from shiftloom.machine import cores
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Progress, Run
from shiftloom_schemas import Problem, Result, Shift

DEFAULT_TIME_LIMIT = 10.0


def solve(
    problem: Problem,
    *,
    method: str = "joint",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    prove: float = 0.0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    whole_limit: bool = False,
) -> Result:
    """Make a week's roster, applying the site's labour standards and learning from its history if it has any.

    The search stops at `time_limit` seconds or after `iterations` tried moves, whichever comes
    first; with neither, at 10 seconds. It stops sooner once nothing improves, unless `whole_limit`.
    With `iterations` alone, the same problem and seed give the same roster on any number of threads.
    `prove` spends that many more seconds on the lower bound.
    Ctrl-C returns the best roster so far, marked `interrupted`.

    Raises `UnsupportedProblem` if the method cannot honour one of the problem's rules.
    """
    from shiftloom.demand.staffing import with_basis, with_demand
    from shiftloom.solver import solve as solver
    from shiftloom.solver.rules.apply import build_grid

    for name, value in (("time_limit", time_limit), ("iterations", iterations), ("threads", threads)):
        if value is not None and not 0 < value < math.inf:
            raise ValueError(f"{name} must be above 0, not {value}")
    for name, value in (("seed", seed), ("prove", prove)):
        if not 0 <= value < math.inf:
            raise ValueError(f"{name} must be 0 or more, not {value}")
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT
    problem = with_demand(problem)
    learns = bool(problem.history) and method in ("joint", "mlma")
    if learns:
        from shiftloom.learning import learn, preload_library

        preload_library(problem.site.learning.model)

    solver.load(method)
    run = Run(
        Budget(time_limit, iterations=iterations),
        seed=seed,
        threads=threads or cores(),
        progress=progress,
        whole_limit=whole_limit,
    )
    with cancel_on_interrupt(run.budget.cancel), seldom_collected():
        grid = build_grid(problem)
        if learns:
            run.preferences = learn(grid, run, method)
        return with_basis(solver.solve(grid, run, method, prove), problem)


def check(problem: Problem, shifts: Iterable[Shift]) -> Result:
    """Audit any roster: its cost, the rules that it breaks, and the demand and minimums that it leaves unmet."""
    from shiftloom.demand.staffing import with_basis, with_demand
    from shiftloom.solver.explain import assess
    from shiftloom.solver.model.terms import resolve
    from shiftloom.solver.rules.registry import refuse_contradictions

    problem = with_demand(problem)
    refuse_contradictions(resolve(problem))
    return with_basis(assess(problem, list(shifts)), problem)


@contextmanager
def cancel_on_interrupt(cancel: threading.Event) -> Iterator[None]:
    """Let the first Ctrl-C end the search and a second one end the program, unless the caller handles it."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def interrupt(*_: object) -> None:
        if cancel.is_set():
            raise KeyboardInterrupt
        cancel.set()

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
