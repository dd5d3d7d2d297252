"""What learning costs: in the search, in compiling habits, and in retraining."""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace

from benchmarks.learning_manager import ZONE, simulate
from benchmarks.report import publish, table
from shiftloom.learning import compile_preferences, learn, retrain, window_start
from shiftloom.learning.backtest import available_variants
from shiftloom.learning.backtest.replay import preferences_for
from shiftloom.learning.units import DAY
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.solve import load
from shiftloom_schemas import Site


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the least processor time of several runs."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def search_cost(workers: int, roles: int, iterations: int) -> str:
    """Return the time of the same number of moves with each kind of model."""
    past = simulate(workers, roles, 9, 0).past()
    problem, run = past.problem(max(past.weeks)), Run(Budget(iterations=iterations), threads=1)
    load("joint")
    times = {}
    for way in (way for way in available_variants() if way in ("none", "trees", "lightgbm")):
        learning = problem.site.learning.model_copy(update={"model": way, "tidy": way != "none"})
        grid = build_grid(problem.model_copy(update={"site": problem.site.model_copy(update={"learning": learning})}))
        guided = replace(run, preferences=preferences_for(grid, way))
        models = retrain(grid.site, grid.workers, problem.history, grid.worker_index, {}).models
        times[way] = [
            seconds(lambda grid=grid, guided=guided: search(grid, guided, SearchParameters(use_design=False)), 2),
            seconds(lambda grid=grid: learn(grid, run), 1),
            seconds(lambda grid=grid, models=models: compile_preferences(grid, models)),
        ]
    plain = times.pop("none")[0]
    rows = [["none, and no tidying", f"{plain:.2f} s", "", "", ""]]
    for way, (own, fit, pack) in times.items():
        slower = own / plain - 1
        rows.append([way, f"{own:.2f} s", f"{slower:+.0%}", f"{fit:.2f} s", f"{pack:.2f} s"])
    header = ["Model", "Search", "Against none", "Learning 8 weeks", "Compiling stored models"]
    return table(header, rows)


def retraining_cost(workers: int, roles: int, years: int) -> str:
    """Return the time to take in a new week for one worker and for all, as the history grows."""
    simulation, site, rows = simulate(workers, roles, 52 * years, 0), Site(id="speed", timezone=ZONE), []
    first = site.business_day(simulation.history[0].period.start)
    days = [site.business_day(record.period.start) for record in simulation.history]
    for weeks in sorted({26, 52, 52 * years}):
        through = first + (7 * weeks - 1) * DAY
        opens = window_start(site, through)
        window = [record for record, day in zip(simulation.history, days, strict=True) if opens <= day <= through]
        marked = {record.worker_id for record in window[-4 * workers :]}
        old = retrain(site, [], window, marked, {}, through=through - 7 * DAY).models
        one = next(record.worker_id for record in window if record.worker_id in marked)
        single, whole = (
            seconds(lambda ids=ids, w=window, o=old, t=through: retrain(site, [], w, ids, o, through=t), repeats)
            for ids, repeats in (([one], 5), (marked, 1))
        )
        rows.append(
            [weeks, f"{1000 * single:.1f} ms", f"{1000 * whole:,.0f} ms ({len(marked)})", f"{whole / single:.0f}"]
        )
    return table(["Weeks of history", "One worker", "The site (workers)", "Ratio"], rows)


def measure(workers: int, iterations: int, years: int) -> str:
    """Print the cost of retraining after a new week, and return the text on the cost of searching."""
    roles = max(1, round(workers / 11.5))
    print(retraining_cost(workers, roles, years), end="\n\n")
    return (
        f"{search_cost(workers, roles, iterations)}\n\n`learning_speed`: processor time for {iterations:,} moves at a "
        f"synthetic site of {workers} workers. A model guides the last two thirds."
    )


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=150)
    parser.add_argument("--iterations", type=int, default=10_000_000)
    parser.add_argument("--years", type=int, default=3)
    parser.add_argument("--publish", action="store_true")
    flags = parser.parse_args()
    print(text := measure(flags.workers, flags.iterations, flags.years))
    if flags.publish:
        publish("learning-speed", text)


if __name__ == "__main__":
    main()
