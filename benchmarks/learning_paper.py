"""The experiment of section 7.3 of Xue et al. (2025): learn from a scheduler who likes to use few people."""

import argparse
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.instances import add_data_flag, load
from benchmarks.report import publish, table
from shiftloom.learning import learn
from shiftloom.learning.mlma import fit_gate
from shiftloom.learning.similarity import overlap
from shiftloom.solver.baselines.paper.methods import gate_report, sample
from shiftloom.solver.baselines.paper.parameters import PaperParameters
from shiftloom.solver.design.flow.design import design_shifts
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement, Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import solve
from shiftloom_schemas import Attendance, Learning, Period, Shift

SPLITS = {
    "1_6": ("1_7", "1_8"),
    "1_7": ("1_6", "1_8"),
    "1_8": ("1_6", "1_7"),
    "4_7": ("4_8",),
    "4_8": ("4_7",),
    "8_6": ("8_7", "8_8"),
    "8_7": ("8_6", "8_8"),
    "8_8": ("8_6", "8_7"),
}
"""Table 11: the training instances of each test instance."""
_EMPLOYEE_COST = 100
"""The paper says only that its cost is substantial."""
_SAMPLE_ITERATIONS = 100_000
_PAPERS_PART = 1 / 8
"""An iteration of `ma` is slower than a move of `joint`."""

Rosters = list[list[Placement]]


class Figures(NamedTuple):
    """A roster against the appealing ones."""

    overlap: float
    head_count: float
    passed: float = np.nan
    accepted: float = np.nan


def draw(data: Path, count: int, cost: float, name: str) -> tuple[Rosters, Rosters]:
    """Return an instance's appealing rosters, made with a cost for each employee, and its others."""
    grid, run = build_grid(load(data, name)), Run(Budget(iterations=_SAMPLE_ITERATIONS), seed=1000, threads=1)
    design = design_shifts(grid, run)
    appealing = sample(grid, run, count, PaperParameters(employee_cost=cost), design)
    return appealing, sample(grid, run, count, PaperParameters(), design)


def compare(shifts: Sequence[Shift], history: Sequence[Sequence[Shift]], workers: Sequence[str]) -> Figures:
    """Return the mean overlap with the rosters, and the head count."""
    overlaps = [overlap(shifts, theirs, workers) for theirs in history]
    return Figures(fmean(overlaps or [np.nan]), len({shift.worker_id for shift in shifts}))


def split(
    data: Path, drawn: dict[str, tuple[Rosters, Rosters]], count: int, iterations: int, test: str
) -> dict[str, Figures]:
    """Return each method's figures on a test instance, after learning from `count` rosters of each class."""
    problem = load(data, test)
    plain, workers = build_grid(problem), [worker.id for worker in problem.workers]
    appealing, others = (
        [
            [shift for shift in roster if shift.worker < len(workers)]
            for rosters in zip(*(drawn[name][side] for name in SPLITS[test]), strict=True)
            for roster in rosters
        ][:count]
        for side in (0, 1)
    )

    def as_shifts(roster: Sequence[Placement]) -> list[Shift]:
        return [Shift(worker_id=workers[s.worker], start=plain.time(s.start), end=plain.time(s.end)) for s in roster]

    weeks = list(map(as_shifts, appealing))
    history = tuple(
        Attendance(
            id=f"{ago}/{number}",
            worker_id=shift.worker_id,
            rostered=Period(start=shift.start - timedelta(weeks=ago), end=shift.end - timedelta(weeks=ago)),
        )
        for ago, week in enumerate(weeks, 1)
        for number, shift in enumerate(week)
    )
    # The samples have no order in time, so they are hardly faded.
    site = problem.site.model_copy(update={"learning": Learning(window_weeks=104, half_life_weeks=104)})
    grid = build_grid(problem.model_copy(update={"site": site, "history": history}))
    run = Run(
        Budget(iterations=round(iterations * _PAPERS_PART)), threads=1, preferences=fit_gate(grid, appealing, others)
    )
    design, figures = design_shifts(grid, run), {}
    for method in ("ma", "mlma"):
        placements, *gate = gate_report(grid, run, method, design)
        figures[f"`{method}`"] = Figures(*compare(as_shifts(placements), weeks, workers)[:2], *gate)
    run = Run(Budget(iterations=iterations), threads=1)
    run.preferences = learn(grid, run)
    figures["`joint`"] = compare(solve(grid, run).shifts, weeks, workers)
    among = [compare(week, weeks[:at] + weeks[at + 1 :], workers) for at, week in enumerate(weeks)]
    return figures | {"The history itself": Figures(*np.mean(among, axis=0))}


def measure(data: Path, tests: Sequence[str], count: int, iterations: int) -> str:
    """Run the experiment with many samples and with one, and return its text."""
    names, rows = sorted({name for test in tests for name in SPLITS[test]}), []
    with ThreadPoolExecutor(2) as pool:
        drawn = dict(zip(names, pool.map(partial(draw, data, count, _EMPLOYEE_COST), names), strict=True))
        for size in (count, 1):
            splits = list(pool.map(partial(split, data, drawn, size, iterations), tests))
            for label in splits[0]:
                means = np.mean([one[label] for one in splits], axis=0)
                forms = zip(means, (".3f", ".1f", ".2%", ".0%"), strict=True)
                rows.append([size, label, *("" if np.isnan(mean) else format(mean, form) for mean, form in forms)])
    header = ["Samples", "Method", "Overlap", "People", "Offspring that pass", "Weeks accepted"]
    return (
        f"{table(header, rows)}\n\n`learning_paper`: synthetic histories from `ma` at "
        f"{_EMPLOYEE_COST} an employee, on {len(tests)} of Table 11's 8 splits, one seed. The paper draws 1,000 of "
        "each class. Under `ma` the trees only watch."
    )


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--tests", nargs="+", choices=SPLITS, default=list(SPLITS))
    parser.add_argument("--samples", type=int, choices=range(2, 105), metavar="2..104", default=40)
    parser.add_argument("--iterations", type=int, default=4_000_000)
    parser.add_argument("--publish", action="store_true")
    flags = parser.parse_args()
    print(text := measure(flags.data, flags.tests, flags.samples, flags.iterations))
    if flags.publish:
        publish("learning-paper", text)


if __name__ == "__main__":
    main()
