"""Shift design: the fewest hours that cover demand, in shifts that the team can really work.

A design that looks at demand alone often cannot be staffed: two shifts need the same person, or the
week holds too few hours for the contracts. So every design here is read off a legal roster.
A minimum-cost flow lays out the shifts of each pool of roles, and greedy
steps staff them, cover what breaks and scarce skills left open, and meet the minimums. That
takes milliseconds. Any time that is left goes to integer programs that improve it a part at a time.
"""

import math
from typing import NamedTuple

from shiftloom.solver.design.flow.cover import IDLE
from shiftloom.solver.design.flow.draft import Draft
from shiftloom.solver.design.flow.polish import polish
from shiftloom.solver.model.budget import Budget as Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Run

_DEFAULT_SECONDS = 10.0


class DesignedShift(NamedTuple):
    """A shift that is yet to be given out."""

    start: int
    end: int
    roles: tuple[int, ...]
    """The role in each of its slots, or -1 where none is needed."""
    mask: int
    """The roles that its worker must hold."""
    worker: int = -1
    """Who works it in the roster that the design is read off."""


def design_shifts(grid: Grid, run: Run, seconds: float | None = None, *, quick: bool = False) -> list[DesignedShift]:
    """Design the week's new shifts, in order of their start. Demand that cannot be covered gives way.

    It takes about `seconds` at most, by default what is left of the run. If the run has no time limit,
    `seconds` is an amount of work instead, and the design depends on nothing but the problem and that.
    A `quick` design, which is enough to seed a search, leaves out the integer programs.
    """
    if not grid.workers:
        return []
    draft = staffed_design(grid, run, seconds, quick=quick)
    if not quick:
        draft.cover.steady()
    shifts = []
    for worker, start, end, *_ in draft.shifts.values():
        roles = tuple(draft.cover.role[slot].get(worker, IDLE) for slot in range(start, end))
        shifts.append(DesignedShift(start, end, roles, sum(1 << role for role in set(roles) - {IDLE}), worker))
    return sorted(shifts)


def staffed_design(grid: Grid, run: Run, seconds: float | None = None, *, quick: bool = False) -> Draft:
    """Return the roster from which `design_shifts` takes its shifts."""
    if seconds is None:
        seconds = _DEFAULT_SECONDS if run.budget.time_limit is None else run.budget.seconds_left
    budget = run.budget.with_seconds(seconds).with_work(math.inf) if run.budget.timed else run.budget.with_work(seconds)

    def stop() -> bool:
        return budget.seconds_left <= 0

    draft = Draft(grid)
    draft.lay_out(lambda: not run.budget.seconds_left)
    for step in (draft.fill_gaps, draft.trim, draft.meet_minimums, draft.trim):
        step(stop)
    if not (quick or stop()):
        polish(draft, budget, run.seed)
    return draft
