"""Run the steps of the design by flow, and read the shifts off its roster."""

import math
from typing import NamedTuple

from shiftloom.solver.design.flow import greedy
from shiftloom.solver.design.flow.improve import improve
from shiftloom.solver.design.flow.partial_roster import PartialRoster
from shiftloom.solver.design.matching import IDLE
from shiftloom.solver.design.parameters import FlowDesignParameters
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Run


class DesignedShift(NamedTuple):
    """A shift that is yet to be assigned."""

    start: int
    end: int
    slot_roles: tuple[int, ...]
    """The role in each of its slots, or IDLE where none is needed."""
    roles: int
    """The set of roles that its worker must hold."""
    worker: int = -1
    """Who works it in the roster that the design is read off."""


def design_shifts(
    grid: Grid,
    run: Run,
    seconds: float | None = None,
    *,
    quick: bool = False,
    parameters: FlowDesignParameters = FlowDesignParameters(),
) -> list[DesignedShift]:
    """Design the week's new shifts, in order of their start. Demand that cannot be covered is left out.

    It takes about `seconds` at most, by default what is left of the run. If the run has no time limit, `seconds` is an
    amount of work instead, and the design does not depend on the clock. A `quick` design, which is enough to start a
    search from, leaves out the integer programs.
    """
    if not grid.workers:
        return []
    roster = staffed_design(grid, run, seconds, quick=quick, parameters=parameters)
    if not quick:
        roster.matching.reduce_role_changes()
    designed = []
    for shift in roster.shifts.values():
        slots = range(shift.start, shift.end)
        slot_roles = tuple(roster.matching.role_of[slot].get(shift.worker, IDLE) for slot in slots)
        roles = sum(1 << role for role in set(slot_roles) - {IDLE})
        designed.append(DesignedShift(shift.start, shift.end, slot_roles, roles, shift.worker))
    return sorted(designed)


def staffed_design(
    grid: Grid,
    run: Run,
    seconds: float | None = None,
    *,
    quick: bool = False,
    parameters: FlowDesignParameters = FlowDesignParameters(),
) -> PartialRoster:
    """Return the roster from which `design_shifts` takes its shifts."""
    budget = _own_budget(run.budget, seconds, parameters)
    roster = PartialRoster(grid)
    # The first step makes most of the roster, so only the end of the whole run cuts it short.
    greedy.staff_flow(roster, run.budget, parameters.greedy)
    greedy.fill_gaps(roster, budget, parameters.greedy)
    greedy.trim(roster, budget)
    greedy.meet_minimums(roster, budget, parameters.greedy)
    greedy.trim(roster, budget)
    if not quick and budget.seconds_left > 0:
        improve(roster, budget, run.seed, parameters.improvement)
    return roster


def _own_budget(whole: Budget, seconds: float | None, parameters: FlowDesignParameters) -> Budget:
    """Return a budget that counts time if the whole one does, and otherwise counts work."""
    if whole.timed:
        return whole.with_seconds(whole.seconds_left if seconds is None else seconds).with_work(math.inf)
    return whole.with_work(parameters.default_work if seconds is None else seconds)
