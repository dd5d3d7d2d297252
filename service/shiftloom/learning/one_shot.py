"""Learn from a problem's own history, within the time limit of its solve. Nothing is stored."""

from datetime import date

from shiftloom.learning.costs.compiling import compile_preferences
from shiftloom.learning.history.records import group_by_worker, last_recorded_day
from shiftloom.learning.history.worker_history import WorkerHistory, read_history
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, HistoryParameters, LearningParameters
from shiftloom.learning.training.validation import fit_worker
from shiftloom.learning.units import DAY
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import LearnedPreferences
from shiftloom.solver.model.run import Run
from shiftloom_schemas import Attendance, Problem


def learn(
    grid: Grid, run: Run, method: str = "joint", parameters: LearningParameters = DEFAULT_PARAMETERS
) -> LearnedPreferences | None:
    """Return what the history before the roster teaches, or None if there is none or the method reads none."""
    if grid.site.learning.model == "none" or method not in ("joint", "mlma") or not grid.problem.history:
        return None
    run.report("learning")
    histories, through = read_histories(grid, parameters.history)
    if method == "mlma":
        from shiftloom.learning.mlma import learn_gate  # Imported late, because it loads numba.

        return learn_gate(grid, run, histories, parameters.gate)

    # Fit trees while time allows. The remaining workers still get the base forecasts, which need only their logs.
    models = {}
    logs = {}
    for worker_id, history in histories.items():
        if run.budget.cancel.is_set():
            return None
        if run.budget.time_limit is None or run.budget.elapsed < parameters.training.time_share * run.budget.time_limit:
            models[worker_id] = fit_worker(worker_id, history, grid.site, through, parameters).model
        else:
            logs[worker_id] = history.to_log()
    return compile_preferences(grid, models, logs, parameters=parameters)


def history_before(problem: Problem) -> tuple[list[Attendance], date]:
    """Return the records from before the problem's first week, and the last business day that they cover."""
    roster_start = problem.start
    records = [record for record in problem.history if record.period.start < roster_start]
    day_before = problem.week_start - DAY
    last_day = last_recorded_day(problem.site, records) or day_before
    return records, min(last_day, day_before)


def read_histories(grid: Grid, parameters: HistoryParameters) -> tuple[dict[str, WorkerHistory], date]:
    """Return the history of each worker who has one before the roster, and the last day that the histories cover."""
    problem = grid.problem
    records, through = history_before(problem)
    records_by_worker = group_by_worker(records, grid.worker_index)
    leave_by_worker = group_by_worker(problem.leave, grid.worker_index)

    histories = {}
    for worker in grid.workers:
        history = read_history(
            problem.site, worker, records_by_worker[worker.id], leave_by_worker[worker.id], through, parameters
        )
        if history:
            histories[worker.id] = history
    return histories, through
