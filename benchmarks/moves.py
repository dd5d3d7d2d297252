"""Moves a second on one thread, with this code and with another checkout, taking turns in one run."""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks import instances
from benchmarks.checkout import Checkout, commit
from benchmarks.report import publish, table, table_without_last_column
from shiftloom.examples import cafe, restaurant
from shiftloom_schemas import Problem
from tests.support.random_sites import random_problem

_SHORT = 200_000
_LONG = 2_200_000


def rates(checkouts: Sequence[Checkout], problem: Problem, turns: int) -> list[float]:
    """Return each checkout's millions of moves a second.

    Taking a short solve from a long one leaves out all that is not a move. Many brief turns are fairer than a few long
    ones, since the speed of a shared machine drifts.
    """
    seconds = defaultdict(list)
    for _, moves, checkout in product(range(turns), (_SHORT, _LONG), checkouts):
        solved = checkout.solve(problem, iterations=moves, threads=1, whole_limit=True)
        seconds[checkout, moves].append(solved.seconds)
    return [(_LONG - _SHORT) / (median(seconds[one, _LONG]) - median(seconds[one, _SHORT])) / 1e6 for one in checkouts]


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    instances.add_data_flag(parser)
    parser.add_argument("against", type=Path, help="another checkout")
    parser.add_argument("--turns", type=int, default=20)
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    overtime = {"rules": {"presets": ["california"]}}
    californian = restaurant(0, 12).problem.model_dump(mode="json")
    californian["site"] |= overtime
    sites = {
        "Retail instance 4_8": instances.load(args.data, "4_8"),
        "The example café, with its history": cafe(),
        "A synthetic restaurant of 12, with California's overtime": Problem.model_validate(californian),
        "A random site with named duties and split shifts": random_problem(21, every_rule=True),
    }
    rows, ratios = [], []
    with Checkout() as here, Checkout(args.against) as there:
        for name, problem in sites.items():
            ours, theirs = rates((here, there), problem, args.turns)
            rows.append((name, f"{ours:.2f}", f"{theirs:.2f}"))
            ratios.append(ours / theirs)
    header = ("Site", "Millions of moves a second", commit(args.against))
    print(table(header, rows))
    print(f"This code makes {geometric_mean(ratios):.3f} times as many moves a second.")
    if args.publish:
        publish(
            "moves", f"{table_without_last_column(header, rows)}\n\n`moves`: one thread, median of {args.turns} turns."
        )


if __name__ == "__main__":
    main()
