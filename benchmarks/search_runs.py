"""Timed solves of the retail benchmark, logged as they finish so that a run can be resumed."""

import hashlib
import json
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

import shiftloom
from benchmarks import instances
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Outcome, Placement, Progress, Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search import joint
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.solve import finish
from shiftloom_schemas import Result

ABLATIONS = {"design": "use_design", "population": "use_population", "reshaping": "reshape_shifts"}
"""The parts of the search that a trial can do without, with their switches in `SearchParameters`."""


class Trial(NamedTuple):
    """One solve to measure."""

    instance: str
    method: str
    seconds: float
    seed: int = 0
    without: str = ""
    """A part of `joint` to switch off."""
    prove: float = 0
    """Seconds of proving, on the roster of the same trial without any."""


@dataclass(frozen=True)
class Row:
    """What came of a trial. The objective and the violations are the referee's."""

    objective: float
    violations: dict[str, int]
    lower_bound: float | None
    runtime: float
    trace: list[tuple[float, float]]
    """The seconds and the objective of each roster reported with demand covered."""
    roster: list[tuple[int, int, int]]
    code: str
    """A hash of the solver's source."""


class Log:
    """Rows by trial, in a file of JSON lines. Rows from other solver code are left out unless `keep_stale`."""

    def __init__(self, path: Path, data: Path, threads: int, keep_stale: bool = False) -> None:
        self.path, self.data, self.threads = path, data, threads
        sources = sorted(Path(joint.__file__).parent.parent.rglob("*.py"))
        self.code = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]
        self.rows: dict[Trial, Row] = {}
        self._warm: set[str] = set()
        for line in path.read_text().splitlines() if path.exists() else ():
            try:
                entry = json.loads(line)
            except ValueError:
                continue  # Cut short by an interruption.
            if entry["threads"] == threads and (keep_stale or entry["row"]["code"] == self.code):
                self.rows[Trial(**entry["trial"])] = Row(**entry["row"])

    def measure(self, trial: Trial) -> Row:
        """Return the trial's row, solving it now if it is not in the log."""
        if trial not in self.rows:
            row = self.rows[trial] = self._prove(trial) if trial.prove else self._solve(trial)
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a") as file:
                file.write("\n" + json.dumps({"trial": trial._asdict(), "threads": self.threads, "row": asdict(row)}))
            print(*trial, "->", row.objective, row.lower_bound, row.violations or "", file=sys.stderr)
        return self.rows[trial]

    def _solve(self, trial: Trial) -> Row:
        if trial.method not in self._warm:
            self._result(trial._replace(seconds=0.5), [])
            self._warm.add(trial.method)
        reports: list[Progress] = []
        result, runtime = self._result(trial, reports)
        score = instances.score(self.data, trial.instance, result)
        if abs(score.objective - result.objective) > 0.03:
            raise SystemExit(f"{trial}: the result's objective is {result.objective}, the referee's {score.objective}")
        trace = [(r.seconds, r.objective) for r in reports if r.objective is not None and not r.open_hours]
        grid = build_grid(instances.load(self.data, trial.instance))
        roster = [
            (grid.worker_index[s.worker_id], grid.slot_at(s.start), grid.slot_at(s.end))
            for s in result.shifts
            if s.worker_id is not None
        ]
        return Row(score.objective, score.violations, result.lower_bound, runtime, trace, roster, self.code)

    def _result(self, trial: Trial, reports: list[Progress]) -> tuple[Result, float]:
        problem = instances.load(self.data, trial.instance)
        run = Run(Budget(trial.seconds), seed=trial.seed, threads=self.threads, progress=reports.append)
        if trial.without:
            grid = build_grid(problem)
            result = finish(
                grid, run, joint.search(grid, run, SearchParameters(**{ABLATIONS[trial.without]: False})), "joint"
            )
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

    def _prove(self, trial: Trial) -> Row:
        row = self.measure(trial._replace(prove=0))
        grid, outcome = (
            build_grid(instances.load(self.data, trial.instance)),
            Outcome([Placement(*s) for s in row.roster]),
        )
        result = finish(grid, Run(Budget(10), threads=self.threads), outcome, trial.method, trial.prove)
        bound = result.lower_bound
        best = instances.references(self.data)[trial.instance].best_known
        if bound is not None and not row.violations and bound > min(best, row.objective) + 0.03:
            raise SystemExit(f"{trial}: the bound {bound} is above the objective of a legal roster")
        return replace(row, lower_bound=bound, runtime=result.runtime, trace=[], code=self.code)
