"""Does learning follow a simulated manager? Three experiments on synthetic histories, through the backtest."""

import argparse
from collections.abc import Sequence
from statistics import fmean, stdev

from benchmarks.learning_manager import Simulation, calibration, shuffled, simulate
from benchmarks.report import table
from shiftloom.learning.backtest import Report, available_variants, replay_week, summarise
from shiftloom.learning.backtest.replay import Variant
from shiftloom.learning.similarity import overlap_coefficient, time_on_shift
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run

_NAMES = {
    "actual": "The manager",
    "none": "No learning",
    "last_week": "Copy last week",
    "frequency": "Most frequent",
    "trees": "Trees",
    "lightgbm": "LightGBM",
}
_LEARNED_FROM = (3, 7, 11)
_CHANGE_AT = 12


def backtest(simulation: Simulation, weeks: Sequence[int], ways: Sequence[Variant], run: Run) -> Report:
    """Solve the weeks with those numbers, counted from 0."""
    past = simulation.past()
    firsts = list(past.weeks)
    return summarise(past, [trial for week in weeks for trial in replay_week(past, firsts[week], ways, run)])


def with_error(values: Sequence[float]) -> str:
    """Return the mean and its standard error."""
    return f"{fmean(values):+.3f} ± {stdev(values) / len(values) ** 0.5:.3f}"


def comparison(reports: Sequence[Report]) -> str:
    """Return the table of ways."""
    weeks, rows = [week for report in reports for week in report.weeks], []
    for way in weeks[0].hours:
        ours, extra = way != "actual", [100 * (week.cost[way] / week.cost["none"] - 1) for week in weeks]
        gains = [week.match[way] - week.match["frequency"] for week in weeks] if ours else []
        rows.append(
            [
                _NAMES[way],
                f"{fmean(week.match[way] for week in weeks):.3f}" if ours else "",
                with_error(gains) if any(gains) else "",
                f"{fmean(extra):+.2f}% ({max(extra):+.2f}%)",
                f"{fmean(week.head_count[way] for week in weeks):.1f}",
                f"{fmean(week.open_hours[way] for week in weeks):.1f}" if ours else "",
            ]
        )
    header = ["", "Match", "Against most frequent", "Wages against no learning (worst)", "People", "Open hours"]
    claims = sum(report.skill for report in reports)
    return f"{table(header, rows)}\n\nThe backtest claims skill at {claims} of {len(reports)} sites."


def changed_habit(simulations: Sequence[Simulation], run: Run) -> str:
    """Return how far our rosters have moved from each worker's old habit to their new one, week by week."""
    rows, pasts = [], [simulation.past() for simulation in simulations]
    for seen, ways in ((0, ["trees"]), (2, ["trees"]), (4, ["trees", "frequency"])):
        scores: dict[str, list[tuple[float, float]]] = {way: [] for way in ways}
        for simulation, past in zip(simulations, pasts, strict=True):
            firsts = list(past.weeks)[_CHANGE_AT + seen :]
            later = [past.rosters[first] for first in firsts]
            for trial in replay_week(past, firsts[0], ways, run):
                ours = time_on_shift(trial.result.shifts)
                for ahead, roster in enumerate(later):
                    offset = (past.site.day_start(firsts[ahead]) - trial.problem.start).total_seconds()
                    real = {w: [(a - offset, b - offset) for a, b in s] for w, s in time_on_shift(roster).items()}
                    scores[trial.variant] += [
                        (overlap_coefficient(ours[one], real[one]), overlap_coefficient(ours[one], real[other]))
                        for one, other in simulation.exchanged.items()
                        if ours[one] and one in real and other in real
                    ]
        rows += [
            [_NAMES[way], seen, *(f"{fmean(side):.3f}" for side in zip(*pairs, strict=True))]
            for way, pairs in scores.items()
        ]
    return table(["", "Weeks of the new habit seen", "Overlap with the new habit", "With the old"], rows)


def measure(sites: int, workers: int, iterations: int, first_seed: int = 0) -> str:
    """Run the experiments and return their text."""
    run, roles, seeds = (
        Run(Budget(iterations=iterations)),
        max(1, round(workers / 11.5)),
        range(first_seed, first_seed + sites),
    )
    steady = [simulate(workers, roles, _LEARNED_FROM[-1] + 1, seed) for seed in seeds]
    changing = [simulate(workers, roles, _CHANGE_AT + 12, seed, change_at=_CHANGE_AT) for seed in seeds]
    mixed = [shuffled(simulation, seed) for seed, simulation in zip(seeds, steady, strict=True)]
    return "\n\n".join(
        [
            "All histories here are synthetic. The simulated manager has hidden habits of day and hour, whims, "
            "turnover, holidays and varying demand. It is set to resemble four weeks of a restaurant group's real "
            "rotas; the simulated column is the mean of 6 sites of 150 workers and 13 roles.",
            calibration(),
            f"At each of {sites} sites of {workers} workers and {roles} roles, the backtest solves the weeks after "
            f"{', '.join(map(str, _LEARNED_FROM))} weeks of history, with {iterations:,} moves a solve. Every way of "
            "following habit may spend 2% more on wages. ± is the standard error over weeks.",
            comparison([backtest(one, _LEARNED_FROM, available_variants(), run) for one in steady]),
            "The same, with each day's shifts dealt out at random within each role, so that no worker has a habit:",
            comparison([backtest(one, _LEARNED_FROM[1:], ("none", "frequency", "trees"), run) for one in mixed]),
            f"After {_CHANGE_AT} weeks, pairs of colleagues exchange their hidden habits. Our roster for a worker is "
            "set against the manager's later weeks for that worker (the new habit) and for the colleague (the old):",
            changed_habit(changing, run),
        ]
    )


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=8)
    parser.add_argument("--workers", type=int, default=46)
    parser.add_argument("--iterations", type=int, default=2_000_000)
    flags = parser.parse_args()
    print(measure(flags.sites, flags.workers, flags.iterations))


if __name__ == "__main__":
    main()
