"""How `joint` scales: many copies of a retail instance as one site, beside another release."""

import argparse
import sys
from pathlib import Path

from benchmarks import instances
from benchmarks.checkout import Checkout, commit
from benchmarks.report import publish, table
from shiftloom_adapters.benchmark import parse_instance

Sections = dict[str, list[list[str]]]
_MOST_REFEREED = 10
"""The referee's matching is recursive, and fails on far more copies."""


def multiplied(instance: Sections, copies: int) -> Sections:
    """Return the instance with its workers, demand and daily caps multiplied."""
    workers = len(instance["WORKER_INFO"])
    offsets = range(0, copies * workers, workers)
    large = dict(instance)
    for name in {"WORKER_INFO", "WORKER_ROLE", "WORKER_DAYS_ON"} & set(instance):
        large[name] = [[str(int(worker) + offset), *cells] for offset in offsets for worker, *cells in instance[name]]
    for name in ("WORKER_NUMBERS", "MAX_NUMBER_OF_WORKERS_IN_A_DAY"):
        large[name] = [[str(copies * int(cell)) for cell in instance[name][0]]]
    groups = instance["INCOMPATIBLE_SET"][1:]
    groups = [[str(int(worker) + offset) for worker in group] for offset in offsets for group in groups]
    large["INCOMPATIBLE_SET"] = [[str(len(groups))], *groups]
    count, *demand = instance["DEMAND"]
    large["DEMAND"] = [count, *([*cells, str(copies * int(people))] for *cells, people in demand)]
    return large


def measure(checkout: Checkout, data: Path, name: str, copies: int, seconds: float) -> tuple[str, float]:
    """Return the gap to that many times the best known, and the process's peak megabytes."""
    large = multiplied(instances.sections(data, name), copies)
    text = "\n".join("\n".join([section, *map(",".join, rows)]) for section, rows in large.items())
    solved = checkout.solve(parse_instance(text, minimums=instances.has_minimums(name)), time_limit=seconds)
    score = instances.Score(solved.result.objective, {"incomplete": 1} if solved.result.status == "incomplete" else {})
    if copies <= _MOST_REFEREED:
        score = instances.score(data, name, solved.result, large)
    gap = instances.references(data)[name].gap(score.objective / copies)
    print(name, copies, gap, solved.seconds, solved.peak, score.violations, file=sys.stderr)
    return "rejected" if score.violations else f"{gap:+.2f}%", solved.peak


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    instances.add_data_flag(parser)
    parser.add_argument("against", type=Path, help="a checkout of another release, which gets the smaller size")
    parser.add_argument("--instances", nargs="+", default=["1_8", "4_4", "4_8", "8_3"], help="to multiply")
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    rows = []
    with Checkout() as here, Checkout(args.against) as there:
        for label, checkout, copies, seconds in (
            ("490, 10 s", here, 10, 10),
            (f"The same by {commit(args.against)}", there, 10, 10),
            ("4,900, 60 s", here, 100, 60),
        ):
            found = [measure(checkout, args.data, name, copies, seconds) for name in args.instances]
            gaps, peaks = zip(*found, strict=True)
            rows.append([label, *gaps, f"{max(peaks):,.0f}"])
    header = ["Workers, limit", *args.instances, "Peak MB"]
    method = (
        "`scale`: 10 or 100 copies of a retail instance as one site, and the gap to that many times the best known. "
        "The referee scores the smaller, and our audit the larger."
    )
    print(f"{table(header, rows)}\n\n{method}")
    if args.publish:
        smaller, _other_checkout, larger = rows
        publish("scale", f"{table(header, [smaller, larger])}\n\n{method}")


if __name__ == "__main__":
    main()
