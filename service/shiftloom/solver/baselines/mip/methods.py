"""The methods `mip-one-stage` and `mip-two-stage`. Both start from a legal roster, so they can stop at any time."""

from dataclasses import replace

from shiftloom.solver.baselines.mip.cores import solve_by_cores
from shiftloom.solver.baselines.mip.parameters import MipParameters
from shiftloom.solver.baselines.support import LINEAR, refuse
from shiftloom.solver.design.flow.design import staffed_design
from shiftloom.solver.linear.catalogue import Catalogue, DesignGroup, every_shift, group_times
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Outcome, Run, UnsupportedProblem


def one_stage(grid: Grid, run: Run, parameters: MipParameters = MipParameters()) -> Outcome:
    """Choose among every legal shift of every worker."""
    method = "mip-one-stage"
    refuse(grid, method, LINEAR)
    if grid.problem.design is not None:
        return _staff_given_design(grid, run, method, parameters)
    shifts = _candidates(grid, None, method, parameters)
    start = staffed_design(grid, run, quick=True)
    worked, bound = solve_by_cores(grid, shifts, None, start, _with_a_limit(run, parameters), parameters)
    return Outcome(worked.placements(), bound)


def two_stage(grid: Grid, run: Run, parameters: MipParameters = MipParameters()) -> Outcome:
    """Design the fewest hours, and then staff those shifts at the lowest cost."""
    method = "mip-two-stage"
    refuse(grid, method, LINEAR)
    if grid.problem.design is not None:
        return _staff_given_design(grid, run, method, parameters)
    budget = _with_a_limit(run, parameters).budget
    start = staffed_design(grid, run, parameters.design_share * min(budget.seconds_left, budget.work))
    design = group_times((shift.start, shift.end) for shift in start.shifts.values())
    shifts = _candidates(grid, design, method, parameters)
    second_stage = replace(run, budget=budget.with_work((1 - parameters.design_share) * budget.work))
    # The program's bound holds only for rosters with these times, so it is not reported.
    worked, _ = solve_by_cores(grid, shifts, design, start, second_stage, parameters)
    return Outcome(worked.placements())


def _staff_given_design(grid: Grid, run: Run, method: str, parameters: MipParameters) -> Outcome:
    """Choose only the workers, since the problem gives the shifts. Both methods are then the same."""
    # For each start, end and set of roles, the places of such shifts in `Grid.open_designs`.
    places: dict[tuple[int, int, int], list[int]] = {}
    for place, shift in enumerate(grid.open_designs):
        if not grid.has_begun(shift):
            key = (grid.slot_at(shift.start), grid.slot_at(shift.end), grid.mask(shift.roles))
            places.setdefault(key, []).append(place)
    design = [DesignGroup(*key, copies=len(alike)) for key, alike in places.items()]
    places_by_group = list(places.values())

    shifts = _candidates(grid, design, method, parameters)
    worked, bound = solve_by_cores(grid, shifts, design, None, _with_a_limit(run, parameters), parameters)
    placements = [
        shift._replace(design=places_by_group[group].pop())
        for shift, group in zip(worked.placements(), worked.group, strict=True)
    ]
    # A roster may give a designed shift other roles than it names, so then the bound does not hold for all rosters.
    names_roles = any(shift.duties for shift in grid.problem.design or ())
    return Outcome(placements, None if names_roles else bound)


def _candidates(grid: Grid, design: list[DesignGroup] | None, method: str, parameters: MipParameters) -> Catalogue:
    shifts = every_shift(grid, design, parameters.max_shifts)
    if shifts is None:
        raise UnsupportedProblem(
            f"the method {method} cannot choose among more than {parameters.max_shifts:,} shifts and placings of "
            "their breaks; use the method joint"
        )
    return shifts


def _with_a_limit(run: Run, parameters: MipParameters) -> Run:
    """Give a run that has no limit at all a default amount of work."""
    if run.budget.timed or run.budget.iterations is not None:
        return run
    return replace(run, budget=run.budget.with_work(parameters.default_work))
