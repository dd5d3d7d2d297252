"""Small weeks in one-hour slots, so that slot 24 x day + hour is that hour."""

from datetime import datetime, timedelta

import numpy as np

from shiftloom.solver.audit import audit
from shiftloom.solver.baselines.paper.fitness import SCORE_SIZE, evaluate
from shiftloom.solver.baselines.paper.parameters import PaperParameters
from shiftloom.solver.baselines.paper.problem import NOBODY, ShiftToAssign, build_problem, empty_individual
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Problem, Shift

MONDAY = datetime(2030, 1, 7)


def hours(day, start, end):
    return 24 * day + start, 24 * day + end


def period(day, start, end, **fields):
    first, last = (MONDAY + timedelta(hours=hour) for hour in hours(day, start, end))
    return {"start": first.isoformat(), "end": last.isoformat(), **fields}


def week(workers, site=None, **fields):
    """`workers` is a count, or each one's own fields. Their ids are their numbers."""
    own = [{}] * workers if isinstance(workers, int) else workers
    team = [{"id": str(n), "roles": ["till"], "hourly_rate": 10, **extra} for n, extra in enumerate(own)]
    site = {"id": "shop", "timezone": "UTC", "slot_minutes": 60, "objective": {"preset": "paper"}, **(site or {})}
    return build_grid(
        Problem.model_validate({"site": site, "week_start": "2030-01-07", "workers": team, "demand": []} | fields)
    )


def individual(grid, *shifts, employee_cost=0):
    """Return the problem, evaluated roster and score of (worker, day, start, end) shifts, given in order of time."""
    problem = build_problem(
        grid, [ShiftToAssign(*hours(*when)) for _, *when in shifts], PaperParameters(employee_cost=employee_cost)
    )
    roster = empty_individual(problem)
    for index, (worker, day, *_) in enumerate(shifts):
        if worker != NOBODY:
            roster.genes[index], roster.shift_of[worker, day] = worker, index
    return problem, roster, scored(problem, roster)


def scored(problem, roster):
    score = np.zeros(SCORE_SIZE)
    evaluate(problem, roster, score)
    return score


def generator(seed=0):
    return np.array([seed], np.uint64)


def audited(grid, placements):
    shifts = [
        Shift(worker_id=grid.workers[p.worker].id, start=grid.time(p.start), end=grid.time(p.end)) for p in placements
    ]
    return audit(grid.problem, [*grid.fixed, *shifts])
