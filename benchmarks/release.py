"""The retail benchmark with this code and with another checkout, taking turns on each instance in one run."""

import argparse
import sys
from pathlib import Path
from statistics import fmean

from benchmarks import instances
from benchmarks.checkout import Checkout, commit
from benchmarks.report import publish, table, table_without_last_column


def take_turns(checkouts: list[Checkout], data: Path, name: str, seconds: float, seed: int) -> list[float]:
    """Return, for each checkout, the percentage by which the referee's value is above the best known."""
    problem, gaps = instances.load(data, name), []
    for checkout in checkouts:
        score = instances.score(data, name, checkout.solve(problem, time_limit=seconds, seed=seed).result)
        if score.violations:
            raise SystemExit(f"the referee rejects the roster of {name}: {score.violations}")
        gaps.append(instances.references(data)[name].gap(score.objective))
    print(name, seconds, seed, *(f"{gap:+.2f}" for gap in gaps), file=sys.stderr)
    return gaps


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    instances.add_data_flag(parser)
    parser.add_argument("against", type=Path, help="a checkout of the other release")
    parser.add_argument("--seconds", type=float, nargs="+", default=[0.5, 2, 10])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    names, rows = instances.references(args.data), []
    with Checkout() as here, Checkout(args.against) as there:
        for seconds in args.seconds:
            runs = [(name, seconds, seed) for seed in range(args.seeds) for name in names]
            ours, theirs = zip(*(take_turns([here, there], args.data, *run) for run in runs), strict=True)
            rows.append([f"{seconds:g} s", *(f"{gap:+.2f}%" for gap in (fmean(ours), max(ours), fmean(theirs)))])
    header = ("Time limit", "Mean gap", "Worst gap", f"Mean gap of {commit(args.against)}")
    method = f"`release`: all {len(names)} instances, each accepted by the referee. Seeds: {args.seeds}."
    print(f"{table(header, rows)}\n\n{method}")
    if args.publish:
        publish("release", f"{table_without_last_column(header, rows)}\n\n{method}")


if __name__ == "__main__":
    main()
