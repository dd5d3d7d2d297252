"""Load compiled code before it is needed, or compile it if no stored copy fits.

A solve does this by itself, the first time that it calls each compiled function. Warming up only moves the wait: to the
start of the service, or into the build of a wheel. It works by solving a tiny problem.
"""

import os
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from shiftloom.garbage import seldom_collected
from shiftloom.solver.jit import store
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.parameters import InitialParameters, SearchParameters
from shiftloom_schemas import Demand, Problem, Site, Worker


def warm_up() -> None:
    """Prepare the default method: the kernel, and the Lagrangian design of large sites."""
    as_if_large = replace(SearchParameters(), initial=InitialParameters(min_positions=0))
    with seldom_collected():
        search(_tiny_grid(), Run(Budget(iterations=5000), threads=1), as_if_large)


def compile_into(folder: Path) -> None:
    """Prepare every method and bound, and write their compiled code into a folder, for a wheel to carry.

    The code is for the kind of processor that NUMBA_CPU_NAME names. Compiling runs it, so a kind that this machine
    cannot run is left out.
    """
    from shiftloom.solver.baselines.paper.methods import ma, worker_costs
    from shiftloom.solver.bounds.columns.branch import column_bound
    from shiftloom.solver.bounds.lagrangian.ascent import lagrangian_bound

    if not store.can_run(os.environ["NUMBA_CPU_NAME"]):
        return
    warm_up()
    grid = _tiny_grid()
    run = Run(Budget(iterations=100), threads=1)
    placements = ma(grid, run).placements
    objective = float(worker_costs(grid, placements).sum())
    costs = LinearCosts(grid)
    lagrangian_bound(costs, Slack(), objective, Budget())
    column_bound(costs, Slack(), placements, 0, objective, Budget())
    store.export(folder)


def _tiny_grid() -> Grid:
    """Return a week with two workers and one shift's demand."""
    start = datetime.fromisoformat("2030-01-07T09:00+00:00")
    problem = Problem(
        site=Site(id="warm-up", timezone="UTC"),
        week_start=date(2030, 1, 7),
        workers=tuple(Worker(id=name, roles=("floor",), hourly_rate=10) for name in ("first", "second")),
        demand=(Demand(role="floor", people=1, start=start, end=start + timedelta(hours=6)),),
    )
    return build_grid(problem)
