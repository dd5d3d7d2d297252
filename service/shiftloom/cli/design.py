"""`shiftloom design`."""

from datetime import timedelta
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shiftloom.cli import inputs, outputs
from shiftloom.cli.errors import Failure
from shiftloom_schemas import Duty, Shift

if TYPE_CHECKING:
    from shiftloom.solver.design.flow.design import DesignedShift
    from shiftloom.solver.model.grid import Grid


def design(
    input: inputs.Input,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the table: .csv or .xlsx.")],
    time_limit: Annotated[float, typer.Option(help="The most seconds to spend.")] = 10,
    no_minimums: inputs.NoMinimums = False,
    timezone: inputs.Timezone = None,
    week_start: inputs.WeekStart = None,
    option: inputs.Options = None,
) -> None:
    """Write the week's shifts, without workers, as a table to edit and give to `solve --design`."""
    from shiftloom.api import solve
    from shiftloom.solver.baselines.support import LINEAR, beyond
    from shiftloom.solver.design.flow.design import design_shifts
    from shiftloom.solver.model import words
    from shiftloom.solver.model.budget import Budget
    from shiftloom.solver.model.fixed import identity
    from shiftloom.solver.model.horizon import in_order
    from shiftloom.solver.model.run import Run
    from shiftloom.solver.rules.apply import build_grid

    if not time_limit > 0:
        raise Failure(f"--time-limit must be above 0, not {time_limit}")
    outputs.check_writable([output], outputs.TABLES, input)
    problem = inputs.load_problem(input, no_minimums, timezone, week_start, option)
    grid = build_grid(problem.model_copy(update={"design": None}))
    if beyond(grid, LINEAR | {"role_rates", "seventh_day", "replanning"}):
        # The design step does not know every rule, so take a whole roster's shifts.
        fixed = {identity(shift) for shift in grid.fixed}
        staffed = [s for s in solve(grid.problem, time_limit=time_limit).shifts if identity(s) not in fixed]
        designed = [shift.model_copy(update={"worker_id": None, "breaks": ()}) for shift in staffed]
    else:
        designed = [_as_shift(grid, shift) for shift in design_shifts(grid, Run(Budget(time_limit)))]
    outputs.save_table(output, problem, in_order([*problem.pinned, *designed]))
    hours = words.hours(sum((shift.duration for shift in designed), timedelta()))
    typer.echo(f"Designed {words.count(len(designed), 'shift')}, {hours} in all. Saved to {output}")
    typer.echo("Change times, add or delete rows, or name a worker to pin a shift. Then give it to solve --design.")


def _as_shift(grid: "Grid", designed: "DesignedShift") -> Shift:
    """A slot in which no role is needed goes to the role before it, or to the first."""
    role = next((role for role in designed.slot_roles if role >= 0), None)
    roles = [role := (needed if needed >= 0 else role) for needed in designed.slot_roles]
    duties, slot = [], designed.start
    for index, run in groupby(roles):
        first, slot = slot, slot + len(list(run))
        if index is not None:
            duties.append(Duty(role=grid.roles[index], start=grid.time(first), end=grid.time(slot)))
    return Shift(start=grid.time(designed.start), end=grid.time(designed.end), duties=tuple(duties))
