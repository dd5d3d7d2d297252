"""Timed solves of the retail benchmark. Each is logged as it finishes, so that an interrupted run can be resumed."""

import hashlib
import json
import sys
import threading
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

import shiftloom
from benchmarks import instances
from shiftloom import solver
from shiftloom.solver.bounds.parameters import ProofParameters
from shiftloom.solver.bounds.proof import prove
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Outcome, Placement, Progress, Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search import joint
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.solve import finish
from shiftloom_schemas import Result

ABLATIONS = {"design": "use_design", "population": "use_population", "reshaping": "reshape_shifts"}
"""The parts of the search that a trial can do without, with their switches in `SearchParameters`."""
COLUMNS = "columns"
"""The part of a proof that a trial can do without: column generation."""

_WARM_UP_SECONDS = 0.5
_REFEREE_TOLERANCE = 0.03
"""The referee rounds in its own way, so its objective may differ from ours by so much."""


class Trial(NamedTuple):
    """One solve to measure."""

    instance: str
    method: str
    seconds: float
    seed: int = 0
    without: str = ""
    """One of ABLATIONS, or COLUMNS in a trial that proves."""
    prove: float = 0
    """Seconds of proving, on the roster of `roster_trial`."""

    @property
    def roster_trial(self) -> "Trial":
        """The trial that makes this one's roster. That is this trial itself, unless it proves."""
        return self._replace(prove=0, without="") if self.prove else self


@dataclass(frozen=True)
class Row:
    """What came of a trial. The objective and the violations are the referee's."""

    objective: float
    violations: dict[str, int]
    lower_bound: float | None
    runtime: float
    trace: list[tuple[float, float]]
    """The seconds and the objective of each roster that was reported with all demand covered."""
    roster: list[tuple[int, int, int]]
    """Each shift's worker, start and end on the grid."""
    code: str
    """A hash of the solver's source."""


class Log:
    """Rows by trial, in a file of JSON lines. Rows from other solver code are left out, unless `keep_stale`."""

    def __init__(self, path: Path, data: Path, threads: int, keep_stale: bool = False) -> None:
        self.path = path
        self.data = data
        self.threads = threads
        sources = sorted(Path(solver.__file__).parent.rglob("*.py"))
        self.code = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]
        self.rows: dict[Trial, Row] = {}
        self._warm_methods: set[str] = set()

        lines = path.read_text().splitlines() if path.exists() else []
        for line in lines:
            try:
                entry = json.loads(line)
            except ValueError:
                continue  # It was cut short by an interruption.
            if entry["threads"] == threads and (keep_stale or entry["row"]["code"] == self.code):
                self.rows[Trial(**entry["trial"])] = Row(**entry["row"])

    def measure(self, trial: Trial) -> Row:
        """Return the trial's row, and run the trial now if it is not in the log."""
        if trial in self.rows:
            return self.rows[trial]
        row = self._measure_proof(trial) if trial.prove else self._measure_solve(trial)
        self.rows[trial] = row
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a") as file:
            file.write("\n" + json.dumps({"trial": trial._asdict(), "threads": self.threads, "row": asdict(row)}))
        print(*trial, "->", row.objective, row.lower_bound, row.violations or "", file=sys.stderr)
        return row

    def _measure_solve(self, trial: Trial) -> Row:
        if trial.method not in self._warm_methods:
            self._solve(trial._replace(seconds=_WARM_UP_SECONDS), [])
            self._warm_methods.add(trial.method)
        reports: list[Progress] = []
        result, runtime = self._solve(trial, reports)

        score = instances.score(self.data, trial.instance, result)
        if abs(score.objective - result.objective) > _REFEREE_TOLERANCE:
            raise SystemExit(f"{trial}: the result's objective is {result.objective}, the referee's {score.objective}")
        trace = [
            (report.seconds, report.objective)
            for report in reports
            if report.objective is not None and not report.open_hours
        ]
        grid = build_grid(instances.load(self.data, trial.instance))
        roster = [
            (grid.worker_index[shift.worker_id], grid.slot_at(shift.start), grid.slot_at(shift.end))
            for shift in result.shifts
            if shift.worker_id is not None
        ]
        return Row(score.objective, score.violations, result.lower_bound, runtime, trace, roster, self.code)

    def _solve(self, trial: Trial, reports: list[Progress]) -> tuple[Result, float]:
        """Return the result and the seconds that it took, and add the reports of progress to the list."""
        problem = instances.load(self.data, trial.instance)
        run = Run(Budget(trial.seconds), seed=trial.seed, threads=self.threads, progress=reports.append)
        if trial.without:
            grid = build_grid(problem)
            outcome = joint.search(grid, run, SearchParameters(**{ABLATIONS[trial.without]: False}))
            result = finish(grid, run, outcome, "joint")
        else:
            result = shiftloom.solve(
                problem,
                method=trial.method,
                time_limit=trial.seconds,
                seed=trial.seed,
                threads=self.threads,
                progress=reports.append,
            )
        if result.interrupted:
            raise KeyboardInterrupt
        return result, run.budget.elapsed

    def _measure_proof(self, trial: Trial) -> Row:
        row = self.measure(trial.roster_trial)
        grid = build_grid(instances.load(self.data, trial.instance))
        placements = [Placement(*shift) for shift in row.roster]
        result = finish(grid, Run(Budget(), threads=self.threads), Outcome(placements), trial.method)

        parameters = ProofParameters(max_column_positions=0) if trial.without == COLUMNS else ProofParameters()
        stopwatch = Budget()
        bound = prove(grid, result, placements, trial.prove, threading.Event(), parameters)
        runtime = stopwatch.elapsed

        cheapest_known = min(instances.references(self.data)[trial.instance].best_known, row.objective)
        if bound is not None and not row.violations and bound > cheapest_known + _REFEREE_TOLERANCE:
            raise SystemExit(f"{trial}: the bound {bound} is above the objective of a legal roster")
        return replace(row, lower_bound=bound, runtime=runtime, trace=[], code=self.code)
