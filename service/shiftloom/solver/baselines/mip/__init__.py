"""The paper's two integer programs, as methods.

`one_stage` chooses times and workers together. `two_stage` designs the shifts first, and then chooses
only their workers. Both use `linear.week.WeekModel` and start from a legal roster, so there
is an answer whenever they stop.
"""

from dataclasses import replace

from shiftloom.solver.baselines.mip.core import solve_by_cores
from shiftloom.solver.baselines.support import LINEAR, refuse
from shiftloom.solver.design.flow import staffed_design
from shiftloom.solver.linear.allowance import Allowance
from shiftloom.solver.linear.catalogue import Catalogue, Job, as_jobs, every_shift
from shiftloom.solver.model.budget import Budget as Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Outcome, Placement, Run, UnsupportedProblem

_MOST_SHIFTS = 1_000_000
"""A larger model takes gigabytes."""
_DEFAULT_SECONDS = 10


def one_stage(grid: Grid, run: Run) -> Outcome:
    """Choose among every legal shift of every worker."""
    refuse(grid, "mip-one-stage", LINEAR)
    if grid.problem.design is not None:
        return _staff_given_design(grid, run, "mip-one-stage")
    shifts = _catalogue(grid, None, "mip-one-stage")
    draft = staffed_design(grid, run, quick=True)
    picked, bound = solve_by_cores(draft.allowance, shifts, None, draft, _limited(run))
    return Outcome(picked.placements(), bound)


def two_stage(grid: Grid, run: Run) -> Outcome:
    """Design the fewest hours in up to half the time, then staff those shifts at the least cost."""
    refuse(grid, "mip-two-stage", LINEAR)
    if grid.problem.design is not None:
        return _staff_given_design(grid, run, "mip-two-stage")
    budget = _limited(run).budget
    draft = staffed_design(grid, run, min(budget.seconds_left, budget.work) / 2)
    jobs = as_jobs((shift.start, shift.end, 0) for shift in draft.shifts.values())
    shifts = _catalogue(grid, jobs, "mip-two-stage")
    run = replace(run, budget=budget.with_work(budget.work / 2))
    return Outcome(solve_by_cores(draft.allowance, shifts, jobs, draft, run)[0].placements())


def _staff_given_design(grid: Grid, run: Run, method: str) -> Outcome:
    designs: dict[tuple[int, int, int], list[int]] = {}
    for index, shift in enumerate(grid.open_designs):
        if not grid.has_begun(shift):
            key = grid.slot_at(shift.start), grid.slot_at(shift.end), grid.mask(shift.roles)
            designs.setdefault(key, []).append(index)
    jobs = [Job(*key, len(alike)) for key, alike in designs.items()]
    picked, bound = solve_by_cores(Allowance(grid), _catalogue(grid, jobs, method), jobs, None, _limited(run))
    placements: list[Placement] = [
        shift._replace(design=designs[jobs[job][:3]].pop())
        for shift, job in zip(picked.placements(), picked.job, strict=True)
    ]
    # A roster may give a designed shift other roles than it names, so then the bound is not for all rosters.
    return Outcome(placements, None if any(shift.duties for shift in grid.problem.design or ()) else bound)


def _catalogue(grid: Grid, jobs: list[Job] | None, method: str) -> Catalogue:
    if (shifts := every_shift(grid, jobs, _MOST_SHIFTS)) is None:
        raise UnsupportedProblem(
            f"the method {method} cannot choose among more than {_MOST_SHIFTS:,} shifts and placings of their breaks; "
            "use the method joint"
        )
    return shifts


def _limited(run: Run) -> Run:
    """Give a run that has no limit at all a default amount of work."""
    if run.budget.timed or run.budget.iterations is not None:
        return run
    return replace(run, budget=run.budget.with_work(_DEFAULT_SECONDS))
