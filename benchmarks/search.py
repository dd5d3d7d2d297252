"""Roster quality on the retail benchmark: targets, gaps, every method side by side, and what each part of joint buys.

Solves run one at a time and are logged, so sections can be run separately and an interrupted run
resumes. The tables show all that the log holds for the given flags: keep them the same between runs.
"""

import argparse
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean, median

from benchmarks import instances
from benchmarks.report import PAGE, machine, publish, table
from benchmarks.search_runs import ABLATIONS, Log, Row, Trial

SECTIONS = ("gaps", "quick", "methods", "rival", "prove", "ablation")
METHODS = ("joint", "ma", "ga", "mip-two-stage", "mip-one-stage")
SIX = ("1_3", "1_8", "4_3", "4_8", "8_3", "8_8")
"""Of each size, the middle instance of each group."""
CACHE = Path(__file__).parent.parent / ".cache"
PUBLISHED = {"search-methods", "search-ablation"}
PLOT = "images/quality-time.svg"


def plan(flags: argparse.Namespace) -> dict[str, list[Trial]]:
    """Return each section's trials."""

    def trials(names: Sequence[str], method: str, seconds: float, seeds: int, without: str = "") -> list[Trial]:
        return [Trial(name, method, seconds, seed, without) for seed in range(seeds) for name in names]

    ablated = flags.ablation_instances or flags.sample
    return {
        "gaps": trials(flags.instances, "joint", flags.seconds, flags.seeds),
        "quick": trials(flags.instances, "joint", flags.quick_seconds, flags.quick_seeds or flags.seeds),
        "methods": [t for m in flags.methods for t in trials(flags.sample, m, flags.seconds, flags.method_seeds)],
        "rival": trials(flags.sample, "joint", flags.seconds, 1)
        + trials(flags.sample, "mip-one-stage", flags.rival_seconds, 1),
        "prove": [
            Trial(name, "joint", flags.seconds, prove=flags.prove) for name in flags.prove_instances or flags.instances
        ],
        "ablation": [
            trial
            for part in ("", *flags.parts)
            for trial in trials(ablated, "joint", flags.ablation_seconds or flags.seconds, flags.ablation_seeds, part)
        ],
    }


class Report:
    """The tables, from the sections whose trials are all in the log."""

    def __init__(self, flags: argparse.Namespace, log: Log) -> None:
        self.flags, self.log = flags, log
        self.known = instances.references(flags.data)
        self.done = {
            section: {trial: log.rows[trial] for trial in trials} if all(t in log.rows for t in trials) else {}
            for section, trials in plan(flags).items()
        }

    def blocks(self) -> dict[str, str]:
        """Return the text of each block of the docs for which there are results."""
        blocks = {"search-targets": self.targets()}
        for section, text in (("gaps", self.gaps), ("methods", self.methods), ("ablation", self.ablation)):
            if self.done[section]:
                blocks[f"search-{section}"] = text()
        return blocks

    def targets(self) -> str:
        """Each target beside its measured value. A roster that the referee rejects misses it."""
        flags, done, lines = self.flags, self.done, []

        def line(section: str, measure: str, target: str, judge: Callable[[], tuple[str, bool]]) -> None:
            if not done[section]:
                lines.append((measure, target, "not measured", ""))
                return
            value, met = judge()
            ours = {trial: row for trial, row in done[section].items() if trial.method == "joint"}
            rejected = sum(bool(row.violations) for row in ours.values())
            size = (
                f"{_count(len({t.instance for t in ours}), 'instance')}, {_count(len({t.seed for t in ours}), 'seed')}"
            )
            value += f"; {_count(rejected, 'roster')} rejected" if rejected else ""
            lines.append((f"{measure} ({size})", target, value, "met" if met and not rejected else "missed"))

        def gaps(section: str, mean: float, worst: float = math.inf) -> tuple[str, bool]:
            found = self._gaps(done[section])
            return f"mean {fmean(found):.2f}%, worst {max(found):.2f}%", fmean(found) <= mean and max(found) <= worst

        def paper() -> tuple[str, bool]:
            names = [name for name in flags.instances if self.known[name].comparable]
            lower = sum(_mean(_only(done["gaps"], instance=n)) < self.known[n].paper_one_stage for n in names)
            return f"mean over seeds lower on {lower} of {len(names)}", lower >= 23

        def rival() -> tuple[str, bool]:
            rows = list(done["rival"].values())
            pairs = list(zip(rows[: len(rows) // 2], rows[len(rows) // 2 :], strict=True))
            good = sum(bool(theirs.violations) or ours.objective <= theirs.objective for ours, theirs in pairs)
            return f"no worse on {good} of {len(pairs)}", good == len(pairs)

        def proven() -> tuple[str, bool]:
            found = [_proven_gap(row) for row in done["prove"].values()]
            return f"mean {fmean(found):.2f}%, worst {max(found):.2f}%", fmean(found) <= 2.5

        at, quick = f"at {flags.seconds:g} s", f"at {flags.quick_seconds:g} s"
        line("gaps", f"Gap to the best known {at}", "mean 0.2%, worst 1% at 10 s", lambda: gaps("gaps", 0.2, 1))
        line("quick", f"Gap to the best known {quick}", "mean 2% at 2 s", lambda: gaps("quick", 2))
        line("gaps", f"`joint` {at} against the paper's Gurobi one-stage values", "lower on 23 of 24", paper)
        against = f"`joint` {at} against `mip-one-stage` at {flags.rival_seconds:g} s"
        line("rival", against, "no worse on any, given 30 times as long", rival)
        line("prove", f"Proven gap with `--prove {flags.prove:g}`", "mean 2.5% with `--prove 40`", proven)
        rows = [row for section in done.values() for row in section.values()]
        versions = len({row.code for row in rows})
        return (
            table(("Measure", "Target", "Measured", "Result"), lines)
            + f"\n\nMeasured by `python -m benchmarks.search` on {machine()}: one solve at a time, compiled, with "
            f"{flags.threads} threads, and every roster scored by the benchmark's referee. The comparison with the "
            "paper is indicative, as its code is not public. It leaves out the instances on which the paper reports "
            "values that no roster can reach under its printed formulas."
            + (f" The solves come from {versions} revisions of the solver." if versions > 1 else "")
        )

    def gaps(self) -> str:
        """A line for each instance."""
        flags, lines = self.flags, []
        for name in flags.instances:
            known = self.known[name]
            own, quick, proof = (_only(self.done[section], instance=name) for section in ("gaps", "quick", "prove"))
            best = min((row.objective for row in own.values() if not row.violations), default=math.nan)
            values = (f"{known.best_known:.2f}", f"{best:.2f}", self._cell(own), f"{max(self._gaps(own)):+.2f}%")
            paper = f"{known.gap(known.paper_one_stage):+.2f}%" if known.comparable else "not comparable"
            proven = "".join(f"{_proven_gap(row):.2f}%" for row in proof.values())
            lines.append((name, *values, self._cell(quick), paper, proven))
        header = ("Instance", "Best known", "Our best", "Mean gap", "Worst gap", f"At {flags.quick_seconds:g} s")
        return (
            table((*header, "Paper's Gurobi", "Proven gap"), lines)
            + f"\n\n`joint` at {flags.seconds:g} s over {_count(flags.seeds, 'seed')}. Gaps are to the best known "
            "roster, so a negative one beats it. The proven gap is from the first seed's roster down to the bound."
        )

    def methods(self) -> str:
        """Every method on the sample."""
        flags = self.flags
        lines = [
            (
                label,
                *(self._cell(_only(rows, instance=name)) for name in flags.sample),
                self._cell(rows),
                f"{fmean(row.runtime for row in rows.values()):.1f}",
            )
            for label, rows in self._series().items()
        ]
        return (
            table(("Method", *flags.sample, "Mean", "Seconds taken"), lines)
            + f"\n\n`search`: the mean gap over {_count(flags.method_seeds, 'seed')}. `ga` and `ma` use one thread. "
            f"With no history, `mlma` is `ma`.{self._proof()}"
            f"\n\n![The gap to the best known roster against time, for each method]({PLOT})"
        )

    def _proof(self) -> str:
        if not (gaps := [_proven_gap(row) for row in self.done["prove"].values()]):
            return ""
        return (
            f" On {_count(len(gaps), 'instance')}, `--prove {self.flags.prove:g}` puts `joint` within "
            f"{fmean(gaps):.2f}% of the optimum on average, and {max(gaps):.2f}% at worst."
        )

    def ablation(self) -> str:
        """`joint` with each part switched off in turn."""
        rows, lines = self.done["ablation"], []
        whole = self._gaps(_only(rows, without=""))
        for part in ("", *self.flags.parts):
            own = _only(rows, without=part)
            gaps = self._gaps(own)
            losses = [gap - base for gap, base in zip(gaps, whole, strict=True) if math.isfinite(gap - base)]
            loss = f"{fmean(losses):+.2f}" if part and losses else ""
            lines.append((f"without `{part}`" if part else "whole", self._cell(own), f"{max(gaps):+.2f}%", loss))
        names = ", ".join(dict.fromkeys(trial.instance for trial in rows))
        return (
            table(("`joint`", "Mean gap", "Worst gap", "Points that the part buys"), lines)
            + f"\n\nInstances {names} at {next(iter(rows)).seconds:g} s, {_count(self.flags.ablation_seeds, 'seed')}."
        )

    def plot(self, path: Path) -> None:
        """Draw each method's median gap against time."""
        from matplotlib.figure import Figure
        from matplotlib.ticker import FixedLocator, LogLocator

        figure = Figure(figsize=(7.5, 4.2), layout="constrained")
        axes = figure.subplots(subplot_kw={"xscale": "log", "xlabel": "Seconds"})
        for label, rows in self._series().items():
            traces = [
                [
                    (at, self.known[trial.instance].gap(value))
                    for at, value in (*row.trace, (row.runtime, row.objective))
                ]
                if not row.violations
                else []
                for trial, row in rows.items()
            ]
            times = sorted({at for trace in traces for at, _ in trace})
            if not any(row.trace for row in rows.values()):  # It reports only when it ends.
                times = times[-1:]
            gaps = [median(_latest(trace, moment) for trace in traces) for moment in times]
            axes.step(times, gaps, "o-", where="post", markevery=[-1] if times else None, label=label.replace("`", ""))
        axes.set_yscale("symlog", linthresh=1)
        axes.yaxis.set_major_locator(FixedLocator([-2, -1, -0.5, 0, 0.5, 1, 2, 5, 10, 20, 50, 100]))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.minorticks_off()
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_ylabel("Median gap to the best known")
        axes.grid(alpha=0.3)
        axes.legend()
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, metadata={"Date": None})

    def _series(self) -> dict[str, dict[Trial, Row]]:
        flags = self.flags
        series = {f"`{m}`, {flags.seconds:g} s": _only(self.done["methods"], method=m) for m in flags.methods}
        if rival := _only(self.done["rival"], method="mip-one-stage"):
            series[f"`mip-one-stage`, {flags.rival_seconds:g} s"] = rival
        return series

    def _gaps(self, rows: dict[Trial, Row]) -> list[float]:
        return [math.inf if row.violations else self.known[t.instance].gap(row.objective) for t, row in rows.items()]

    def _cell(self, rows: dict[Trial, Row]) -> str:
        gaps = [gap for gap in self._gaps(rows) if gap < math.inf]
        rejected = f"{len(rows) - len(gaps)} of {len(rows)} rejected" if len(gaps) < len(rows) else ""
        return ", ".join(filter(None, [f"{fmean(gaps):+.2f}%" if gaps else "", rejected]))


def _only(rows: dict[Trial, Row], **wanted: str) -> dict[Trial, Row]:
    return {t: row for t, row in rows.items() if all(getattr(t, name) == value for name, value in wanted.items())}


def _mean(rows: dict[Trial, Row]) -> float:
    return fmean(math.inf if row.violations else row.objective for row in rows.values())


def _proven_gap(row: Row) -> float:
    return max(0, 100 * (1 - (row.lower_bound or 0) / row.objective))


def _latest(trace: list[tuple[float, float]], moment: float) -> float:
    return next((gap for at, gap in reversed(trace) if at <= moment), math.inf)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _flags(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add, parts = parser.add_argument, list(ABLATIONS)
    instances.add_data_flag(parser)
    add("--sections", nargs="*", choices=SECTIONS, default=SECTIONS, help="to solve; with none, only report")
    add("--instances", nargs="+", help="for gaps, quick and prove; all of them if left out")
    add("--sample", nargs="+", default=SIX, help="the instances for methods, rival and ablation")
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
    add("--publish", action="store_true", help="write the methods, their plot and the ablation into the docs")
    flags = parser.parse_args(arguments)
    known = instances.references(flags.data)
    flags.instances = flags.instances or list(known)
    named = {*flags.instances, *flags.sample, *(flags.prove_instances or ()), *(flags.ablation_instances or ())}
    if unknown := sorted(named - set(known)):
        parser.error(f"there is no instance {', '.join(unknown)}")
    return flags


def main(arguments: Sequence[str] | None = None) -> None:
    """Solve what the chosen sections lack, then report."""
    flags = _flags(arguments)
    log, trials = Log(flags.log, flags.data, flags.threads, flags.keep_stale), plan(flags)
    if flags.estimate:
        counted = set(log.rows)
        for section in flags.sections:
            new = {need for trial in trials[section] for need in (trial, trial._replace(prove=0))} - counted
            print(f"{section}: {len(new)} solves, {sum(t.prove or t.seconds for t in new) / 60:.1f} minutes")
            counted |= new
        return
    for section in flags.sections:
        for trial in trials[section]:
            log.measure(trial)
    report = Report(flags, log)
    blocks = report.blocks()
    print(*blocks.values(), sep="\n\n")
    if report.done["methods"]:
        report.plot(PAGE.parent / PLOT if flags.publish else flags.log.with_suffix(".svg"))
    for name in PUBLISHED & set(blocks) if flags.publish else ():
        publish(name, blocks[name])


if __name__ == "__main__":
    main()
