"""Synthetic restaurants of a real one's shape: the cost in seconds, what the design buys, and the proven gap."""

import argparse
import sys
from datetime import timedelta
from pathlib import Path

from benchmarks.checkout import Checkout, commit
from benchmarks.report import publish, table, table_without_last_column
from shiftloom.examples import restaurant
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.solve import finish
from shiftloom.solver.warm_up import warm_up
from shiftloom_schemas import Problem, Result


def untidy(problem: Problem) -> Problem:
    """Return the problem with the objective as its only aim."""
    learning = problem.site.learning.model_copy(update={"tidy": False})
    return problem.model_copy(update={"site": problem.site.model_copy(update={"learning": learning})})


def cost(result: Result) -> str:
    """Return the objective, with all that the roster leaves undone."""
    hours = sum(gap.people * gap.duration / timedelta(hours=1) for gap in result.open_shifts)
    undone = [f"{hours:g} h open"] * bool(hours) + [f"{len(result.shortfalls)} short"] * bool(result.shortfalls)
    return ", ".join([f"{result.objective:,.0f}", *undone])


def measure(seed: int, here: Checkout, there: Checkout, args: argparse.Namespace) -> list[str]:
    """Return one restaurant's row."""
    problem, short = restaurant(seed, args.workers).problem, args.time_limit
    ours = here.solve(untidy(problem), time_limit=short, prove=args.prove).result
    warm_up()
    run, grid = Run(Budget(short)), build_grid(untidy(problem))
    bare = finish(grid, run, search(grid, run, SearchParameters(use_design=False)), "joint")
    theirs = there.solve(problem, time_limit=args.release_limit).result
    row = [str(seed), cost(ours), f"{ours.gap:.2%}", f"{1 - ours.objective / bare.objective:.1%}", cost(theirs)]
    print(*row, cost(bare), sep=" | ", file=sys.stderr)
    return row


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("against", type=Path, help="a checkout of another release")
    parser.add_argument("--seeds", type=int, default=3, help="how many restaurants")
    parser.add_argument("--workers", type=int, default=150)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--prove", type=float, default=55, help="further seconds for the bound")
    parser.add_argument("--release-limit", type=float, default=30, help="seconds for the other release's longer run")
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    with Checkout() as here, Checkout(args.against) as there:
        rows = [measure(seed, here, there, args) for seed in range(args.seeds)]
    header = ["Seed", f"Cost in {args.time_limit:g} s", f"Proven gap in {args.time_limit + args.prove:g} s"]
    header += ["The design buys", f"{commit(args.against)} in {args.release_limit:g} s"]
    method = (
        f"`restaurant`: synthetic restaurants of {args.workers} workers and 13 roles, with "
        "15-minute slots, UK rules and `learning.tidy` off. All demand and contracts are met unless a cell says not."
    )
    print(f"{table(header, rows)}\n\n{method}")
    if args.publish:
        publish("restaurant", f"{table_without_last_column(header, rows)}\n\n{method}")


if __name__ == "__main__":
    main()
