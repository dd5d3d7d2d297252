"""Roster quality on the retail benchmark: targets, gaps, every method side by side, and what each part of joint buys.

Solves run one at a time and are logged, so sections can be run separately and an interrupted run
resumes. The tables show all that the log holds for the given flags: keep them the same between runs.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks import instances
from benchmarks.report import PAGE, publish
from benchmarks.search_report import PLOT, Report
from benchmarks.search_runs import ABLATIONS, COLUMNS, Log, Trial

SECTIONS = ("gaps", "quick", "methods", "rival", "prove", "columns", "ablation")
METHODS = ("joint", "ma", "ga", "mip-two-stage", "mip-one-stage")
SAMPLE = ("1_3", "1_8", "4_3", "4_8", "8_3", "8_8")
"""Of each size, the middle instance of each group."""
CACHE = Path(__file__).parent.parent / ".cache"
PUBLISHED = {"search-methods", "search-ablation", "search-proof"}
"""The blocks that the docs have."""


def plan(flags: argparse.Namespace) -> dict[str, list[Trial]]:
    """Return each section's trials."""

    def trials(names: Sequence[str], method: str, seconds: float, seeds: int, without: str = "") -> list[Trial]:
        return [Trial(name, method, seconds, seed, without) for seed in range(seeds) for name in names]

    methods = []
    for method in flags.methods:
        methods += trials(flags.sample, method, flags.seconds, flags.method_seeds)
    ablation = []
    for part in ("", *flags.parts):
        names = flags.ablation_instances or flags.sample
        ablation += trials(names, "joint", flags.ablation_seconds or flags.seconds, flags.ablation_seeds, part)
    long_mip = trials(flags.sample, "mip-one-stage", flags.rival_seconds, 1)
    proofs = [
        Trial(name, "joint", flags.seconds, prove=flags.prove) for name in flags.prove_instances or flags.instances
    ]
    return {
        "gaps": trials(flags.instances, "joint", flags.seconds, flags.seeds),
        "quick": trials(flags.instances, "joint", flags.quick_seconds, flags.quick_seeds or flags.seeds),
        "methods": methods,
        "rival": trials(flags.sample, "joint", flags.seconds, 1) + long_mip,
        "prove": proofs,
        "columns": [proof._replace(without=COLUMNS) for proof in proofs],
        "ablation": ablation,
    }


def _flags(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    parts = list(ABLATIONS)
    instances.add_data_flag(parser)
    add("--sections", nargs="*", choices=SECTIONS, default=SECTIONS, help="to solve; with none, only report")
    add("--instances", nargs="+", help="for gaps, quick, prove and columns; all of them if left out")
    add("--sample", nargs="+", default=SAMPLE, help="the instances for methods, rival and ablation")
    add("--seconds", type=float, default=10, help="for a solve")
    add("--seeds", type=int, default=3, help="for gaps and quick")
    add("--quick-seconds", type=float, default=2, help="for a quick solve")
    add("--quick-seeds", type=int, help="in place of --seeds")
    add("--methods", nargs="+", choices=METHODS, default=METHODS, help="to set side by side")
    add("--method-seeds", type=int, default=3, help="for methods")
    add("--rival-seconds", type=float, default=300, help="for the long run of mip-one-stage")
    add("--prove", type=float, default=40, help="seconds of proving for each instance")
    add("--prove-instances", nargs="+", help="in place of --instances")
    add("--parts", nargs="+", choices=parts, default=parts, help="of joint, to switch off in turn")
    add("--ablation-instances", nargs="+", help="in place of --sample")
    add("--ablation-seconds", type=float, help="in place of --seconds")
    add("--ablation-seeds", type=int, default=3, help="for ablation")
    add("--threads", type=int, default=2, help="for a solve")
    add("--log", type=Path, default=CACHE / "search.jsonl", help="the raw rows; delete it to measure afresh")
    add("--keep-stale", action="store_true", help="reuse rows that were logged before the solver's source changed")
    add("--estimate", action="store_true", help="print the minutes that each section still needs, and stop")
    add(
        "--publish",
        action="store_true",
        help="write the methods, their plot, the ablation and the proofs into the docs",
    )
    flags = parser.parse_args(arguments)
    known = instances.references(flags.data)
    flags.instances = flags.instances or list(known)
    named = {*flags.instances, *flags.sample, *(flags.prove_instances or ()), *(flags.ablation_instances or ())}
    if unknown := sorted(named - set(known)):
        parser.error(f"there is no instance {', '.join(unknown)}")
    return flags


def _print_estimate(sections: Sequence[str], trials: dict[str, list[Trial]], log: Log) -> None:
    """Print what each section still needs. A trial that two sections share counts in the first."""
    counted = set(log.rows)
    for section in sections:
        new = {needed for trial in trials[section] for needed in (trial, trial.roster_trial)} - counted
        minutes = sum(trial.prove or trial.seconds for trial in new) / 60
        print(f"{section}: {len(new)} solves, {minutes:.1f} minutes")
        counted |= new


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the trials that the chosen sections lack, and then report."""
    flags = _flags(arguments)
    log = Log(flags.log, flags.data, flags.threads, flags.keep_stale)
    trials = plan(flags)
    if flags.estimate:
        _print_estimate(flags.sections, trials, log)
        return
    for section in flags.sections:
        for trial in trials[section]:
            log.measure(trial)

    report = Report(flags, trials, log)
    blocks = report.blocks()
    print(*blocks.values(), sep="\n\n")
    if report.sections["methods"]:
        report.plot(PAGE.parent / PLOT if flags.publish else flags.log.with_suffix(".svg"))
    if flags.publish:
        for name in PUBLISHED & set(blocks):
            publish(name, blocks[name])


if __name__ == "__main__":
    main()
