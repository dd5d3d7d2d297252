"""Moves a second on one thread, with this code and with another checkout, taking turns in one run."""

import argparse
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks import instances
from benchmarks.checkout import Checkout, commit
from benchmarks.report import publish, table, table_without_last_column
from shiftloom.examples import cafe, restaurant
from shiftloom_schemas import Problem
from tests.support.random_sites import random_problem

_SHORT, _LONG = 1_000_000, 5_000_000


def rate(checkout: Checkout, problem: Problem) -> float:
    """Return millions of moves a second. Taking a short solve from a long one leaves out all that is not a move."""
    short, long = (
        checkout.solve(problem, iterations=moves, threads=1, whole_limit=True).seconds for moves in (_SHORT, _LONG)
    )
    return (_LONG - _SHORT) / (long - short) / 1e6


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    instances.add_data_flag(parser)
    parser.add_argument("against", type=Path, help="another checkout")
    parser.add_argument("--turns", type=int, default=5)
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
            turns = [(rate(here, problem), rate(there, problem)) for _ in range(args.turns)]
            ours, theirs = map(median, zip(*turns, strict=True))
            rows.append((name, f"{ours:.2f}", f"{theirs:.2f}"))
            ratios.append(ours / theirs)
    header = ("Site", "Millions of moves a second", commit(args.against))
    print(table(header, rows))
    print(f"This code makes {geometric_mean(ratios):.3f} times as many moves a second.")
    if args.publish:
        publish("moves", f"{table_without_last_column(header, rows)}\n\n`moves`: one thread, median of {args.turns}.")


if __name__ == "__main__":
    main()
