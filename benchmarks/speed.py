"""How long users wait: time limits, a replan, a small site and a second thread."""

import argparse
import sys
from functools import partial
from pathlib import Path
from statistics import fmean, median

from benchmarks.checkout import HERE, Checkout, commit
from benchmarks.report import publish, table, table_without_last_column
from benchmarks.restaurant import untidy
from shiftloom import read_problem
from shiftloom.examples import restaurant
from shiftloom_schemas import Leave

CAFE = HERE / "examples" / "cafe.json"


def overrun(checkout: Checkout, workers: int) -> str:
    """Return by how much solves pass their limits, at the worse of a full and a short-handed restaurant."""
    problem = restaurant(0, workers).problem
    kept = problem.workers[: workers * 2 // 3]
    leave = tuple(one for one in problem.leave if one.worker_id in {worker.id for worker in kept})
    sites = problem, problem.model_copy(update={"workers": kept, "leave": leave})
    over = (max(checkout.solve(site, time_limit=limit).seconds / limit - 1 for site in sites) for limit in (1, 3, 10))
    return ", ".join(f"{max(0, part):.0%}" for part in over)


def replan(checkout: Checkout) -> str:
    """Return the seconds to replan around one absence, with the default limit."""
    problem, taken = restaurant(0, 150).problem, []
    roster = checkout.solve(problem, time_limit=10).result.roster
    for shift in roster[:: len(roster) // 5][:5]:
        absence = Leave(worker_id=shift.worker_id, start=shift.start, end=shift.end)
        solved = checkout.solve(problem.model_copy(update={"published": roster, "leave": (*problem.leave, absence)}))
        print(solved.seconds, len(solved.result.open_shifts), len(solved.result.changes), file=sys.stderr)
        taken.append(solved.seconds)
    return f"{median(taken):.1f} s ({max(taken):.1f} s)"


def cafe(checkout: Checkout) -> str:
    """Return the seconds that the example takes, with the default limit."""
    return f"{checkout.solve(read_problem(CAFE)).seconds:.1f} s"


def second_thread(checkout: Checkout) -> str:
    """Return the cost with two threads against that with one, which has more time."""
    ratios = []
    for seed in range(3):
        problem = restaurant(seed, 150).problem
        problem = untidy(problem) if checkout.folder == HERE else problem
        two, one = (checkout.solve(problem, time_limit=s, threads=n).result.objective for s, n in ((3, 2), (5, 1)))
        ratios.append(two / one - 1)
    return f"{fmean(ratios):+.2%}"


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("against", type=Path, help="a checkout of another release")
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    measures = {
        **{f"Overrun of 1, 3 and 10 s, {size} workers": partial(overrun, workers=size) for size in (50, 150, 500)},
        "One absence replanned among 150: median of 5 (slowest)": replan,
        "The example café, given 10 s": cafe,
        "Cost of 3 restaurants of 150 with two threads for 3 s, against one for 5 s": second_thread,
    }
    with Checkout() as here, Checkout(args.against) as there:
        rows = [(name, measure(here), measure(there)) for name, measure in measures.items()]
    header = ("Measure", "This code", commit(args.against))
    method = "`speed`: each overrun is the worse of a restaurant and the same less a third of its staff."
    print(f"{table(header, rows)}\n\n{method}")
    if args.publish:
        publish("speed", f"{table_without_last_column(header, rows)}\n\n{method}")


if __name__ == "__main__":
    main()
