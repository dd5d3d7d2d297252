"""The tables and the plot of `benchmarks.search`. A *gap* is in percent, and is infinite for a rejected roster."""

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks import instances
from benchmarks.report import machine, table
from benchmarks.search_runs import Log, Row, Trial

PLOT = "images/quality-time.svg"

Rows = dict[Trial, Row]


class Verdict(NamedTuple):
    """What was measured for a target."""

    value: str
    met: bool


class Report:
    """Reports on the sections whose trials are all in the log."""

    def __init__(self, flags: argparse.Namespace, plan: Mapping[str, Sequence[Trial]], log: Log) -> None:
        self._flags = flags
        self._references = instances.references(flags.data)
        self.sections: dict[str, Rows] = {}
        """The rows of each section, or none if it is not complete."""
        for section, trials in plan.items():
            complete = all(trial in log.rows for trial in trials)
            self.sections[section] = {trial: log.rows[trial] for trial in trials} if complete else {}

    def blocks(self) -> dict[str, str]:
        """Return the text of each block of the docs for which there are results."""
        blocks = {"search-targets": self._targets()}
        for section, name, write in (
            ("gaps", "search-gaps", self._instance_table),
            ("methods", "search-methods", self._method_table),
            ("ablation", "search-ablation", self._ablation_table),
            ("prove", "search-proof", self._proof_table),
        ):
            if self.sections[section]:
                blocks[name] = write()
        return blocks

    # The targets.

    def _targets(self) -> str:
        """Each target beside its measured value."""
        flags = self._flags
        at_full_time = f"at {flags.seconds:g} s"
        lines = [
            self._target_line(
                "gaps",
                f"Gap to the best known {at_full_time}",
                "mean 0.2%, worst 1% at 10 s",
                lambda rows: self._judge_gaps(rows, max_mean=0.2, max_worst=1),
            ),
            self._target_line(
                "quick",
                f"Gap to the best known at {flags.quick_seconds:g} s",
                "mean 2% at 2 s",
                lambda rows: self._judge_gaps(rows, max_mean=2),
            ),
            self._target_line(
                "gaps",
                f"`joint` {at_full_time} against the paper's Gurobi one-stage values",
                "lower on 23 of 24",
                lambda rows: self._judge_against_paper(rows, min_lower=23),
            ),
            self._target_line(
                "rival",
                f"`joint` {at_full_time} against `mip-one-stage` at {flags.rival_seconds:g} s",
                "no worse on any, given 30 times as long",
                _judge_against_long_mip,
            ),
            self._target_line(
                "prove",
                f"Proven gap with `--prove {flags.prove:g}`",
                "mean 2.5% with `--prove 40`",
                lambda rows: _judge_proofs(rows, max_mean=2.5),
            ),
        ]
        revisions = len({row.code for rows in self.sections.values() for row in rows.values()})
        return (
            table(("Measure", "Target", "Measured", "Result"), lines)
            + f"\n\nMeasured by `python -m benchmarks.search` on {machine()}: one solve at a time, compiled, with "
            f"{flags.threads} threads, and every roster scored by the benchmark's referee. The comparison with the "
            "paper is indicative, as its code is not public. It leaves out the instances on which the paper reports "
            "values that no roster can reach under its printed formulas."
            + (f" The solves come from {revisions} revisions of the solver." if revisions > 1 else "")
        )

    def _target_line(
        self, section: str, measure: str, target: str, judge: Callable[[Rows], Verdict]
    ) -> tuple[str, ...]:
        """A target is missed if the referee rejects any of our rosters for it."""
        rows = self.sections[section]
        if not rows:
            return measure, target, "not measured", ""
        value, met = judge(rows)
        ours = _only(rows, method="joint")
        rejected = sum(1 for row in ours.values() if row.violations)
        if rejected:
            value += f"; {_count(rejected, 'roster')} rejected"
        instance_count = _count(len({trial.instance for trial in ours}), "instance")
        seed_count = _count(len({trial.seed for trial in ours}), "seed")
        return f"{measure} ({instance_count}, {seed_count})", target, value, "met" if met and not rejected else "missed"

    def _judge_gaps(self, rows: Rows, max_mean: float, max_worst: float = math.inf) -> Verdict:
        gaps = self._gaps(rows)
        return Verdict(_mean_and_worst(gaps), fmean(gaps) <= max_mean and max(gaps) <= max_worst)

    def _judge_against_paper(self, rows: Rows, min_lower: int) -> Verdict:
        names = [name for name in self._flags.instances if self._references[name].comparable]
        lower = [
            name
            for name in names
            if _mean_objective(_only(rows, instance=name)) < self._references[name].paper_one_stage
        ]
        return Verdict(f"mean over seeds lower on {len(lower)} of {len(names)}", len(lower) >= min_lower)

    # The other tables.

    def _instance_table(self) -> str:
        flags = self._flags
        header = ("Instance", "Best known", "Our best", "Mean gap", "Worst gap", f"At {flags.quick_seconds:g} s")
        return (
            table((*header, "Paper's Gurobi", "Proven gap"), [self._instance_line(name) for name in flags.instances])
            + f"\n\n`joint` at {flags.seconds:g} s over {_count(flags.seeds, 'seed')}. Gaps are to the best known "
            "roster, so a negative one beats it. The proven gap is from the first seed's roster down to the bound."
        )

    def _instance_line(self, name: str) -> tuple[str, ...]:
        reference = self._references[name]
        rows = _only(self.sections["gaps"], instance=name)
        best = min((row.objective for row in rows.values() if not row.violations), default=math.nan)
        proofs = _only(self.sections["prove"], instance=name)
        return (
            name,
            f"{reference.best_known:.2f}",
            f"{best:.2f}",
            self._mean_gap_cell(rows),
            f"{max(self._gaps(rows)):+.2f}%",
            self._mean_gap_cell(_only(self.sections["quick"], instance=name)),
            f"{reference.gap(reference.paper_one_stage):+.2f}%" if reference.comparable else "not comparable",
            "".join(f"{gap:.2f}%" for gap in _proven_gaps(proofs)),
        )

    def _method_table(self) -> str:
        flags = self._flags
        lines = []
        for label, rows in self._rows_by_method().items():
            by_instance = [self._mean_gap_cell(_only(rows, instance=name)) for name in flags.sample]
            lines.append((label, *by_instance, self._mean_gap_cell(rows), _mean_seconds(rows)))
        return (
            table(("Method", *flags.sample, "Mean", "Seconds taken"), lines)
            + f"\n\n`search`: the mean gap over {_count(flags.method_seeds, 'seed')}. `ga` and `ma` use one thread. "
            "With no history, `mlma` is `ma`."
            f"\n\n![The gap to the best known roster against time, for each method]({PLOT})"
        )

    def _ablation_table(self) -> str:
        """`joint` with each part switched off in turn."""
        all_rows = self.sections["ablation"]
        whole_gaps = self._gaps(_only(all_rows, without=""))
        lines = []
        for part in ("", *self._flags.parts):
            rows = _only(all_rows, without=part)
            gaps = self._gaps(rows)
            losses = [gap - whole for gap, whole in zip(gaps, whole_gaps, strict=True) if math.isfinite(gap - whole)]
            loss = f"{fmean(losses):+.2f}" if part and losses else ""
            label = f"without `{part}`" if part else "whole"
            lines.append((label, self._mean_gap_cell(rows), f"{max(gaps):+.2f}%", loss))
        names = ", ".join(dict.fromkeys(trial.instance for trial in all_rows))
        seconds = next(iter(all_rows)).seconds
        return (
            table(("`joint`", "Mean gap", "Worst gap", "Points that the part buys"), lines)
            + f"\n\nInstances {names} at {seconds:g} s, {_count(self._flags.ablation_seeds, 'seed')}."
        )

    def _proof_table(self) -> str:
        flags = self._flags
        lines = []
        for label, section in (("whole", "prove"), ("without column generation", "columns")):
            if rows := self.sections[section]:
                gaps = _proven_gaps(rows)
                lines.append((label, f"{fmean(gaps):.2f}%", f"{max(gaps):.2f}%", _mean_seconds(rows)))
        return (
            table((f"`--prove {flags.prove:g}`", "Mean proven gap", "Worst", "Seconds taken"), lines)
            + f"\n\n`search`: {_count(len(self.sections['prove']), 'instance')}, each with one roster of "
            f"{flags.seconds:g} s."
        )

    # The plot.

    def plot(self, path: Path) -> None:
        """Draw each method's median gap against time."""
        from matplotlib.figure import Figure
        from matplotlib.ticker import FixedLocator, LogLocator

        figure = Figure(figsize=(7.5, 4.2), layout="constrained")
        axes = figure.subplots(subplot_kw={"xscale": "log", "xlabel": "Seconds"})
        for label, rows in self._rows_by_method().items():
            times, gaps = self._median_gap_over_time(rows)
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

    def _median_gap_over_time(self, rows: Rows) -> tuple[list[float], list[float]]:
        traces = []
        for trial, row in rows.items():
            points = [] if row.violations else [*row.trace, (row.runtime, row.objective)]
            reference = self._references[trial.instance]
            traces.append([(seconds, reference.gap(objective)) for seconds, objective in points])
        times = sorted({seconds for trace in traces for seconds, _ in trace})
        if not any(row.trace for row in rows.values()):  # The method reports only when it ends.
            times = times[-1:]
        return times, [median(_gap_at(trace, moment) for trace in traces) for moment in times]

    # Helpers.

    def _rows_by_method(self) -> dict[str, Rows]:
        flags = self._flags
        by_label = {
            f"`{method}`, {flags.seconds:g} s": _only(self.sections["methods"], method=method)
            for method in flags.methods
        }
        if long_runs := _only(self.sections["rival"], method="mip-one-stage"):
            by_label[f"`mip-one-stage`, {flags.rival_seconds:g} s"] = long_runs
        return by_label

    def _gaps(self, rows: Rows) -> list[float]:
        return [
            math.inf if row.violations else self._references[trial.instance].gap(row.objective)
            for trial, row in rows.items()
        ]

    def _mean_gap_cell(self, rows: Rows) -> str:
        accepted = [gap for gap in self._gaps(rows) if gap < math.inf]
        parts = []
        if accepted:
            parts.append(f"{fmean(accepted):+.2f}%")
        if len(accepted) < len(rows):
            parts.append(f"{len(rows) - len(accepted)} of {len(rows)} rejected")
        return ", ".join(parts)


def _judge_against_long_mip(rows: Rows) -> Verdict:
    pairs = list(zip(_only(rows, method="joint").values(), _only(rows, method="mip-one-stage").values(), strict=True))
    no_worse = sum(1 for ours, theirs in pairs if theirs.violations or ours.objective <= theirs.objective)
    return Verdict(f"no worse on {no_worse} of {len(pairs)}", no_worse == len(pairs))


def _judge_proofs(rows: Rows, max_mean: float) -> Verdict:
    gaps = _proven_gaps(rows)
    return Verdict(_mean_and_worst(gaps), fmean(gaps) <= max_mean)


def _only(rows: Rows, **wanted: str) -> Rows:
    """Return the rows whose trials have those values."""
    return {
        trial: row
        for trial, row in rows.items()
        if all(getattr(trial, name) == value for name, value in wanted.items())
    }


def _mean_objective(rows: Rows) -> float:
    return fmean(math.inf if row.violations else row.objective for row in rows.values())


def _mean_seconds(rows: Rows) -> str:
    return f"{fmean(row.runtime for row in rows.values()):.1f}"


def _mean_and_worst(gaps: Sequence[float]) -> str:
    return f"mean {fmean(gaps):.2f}%, worst {max(gaps):.2f}%"


def _proven_gaps(rows: Rows) -> list[float]:
    return [100 * (1 - (row.lower_bound or 0) / row.objective) for row in rows.values()]


def _gap_at(trace: list[tuple[float, float]], moment: float) -> float:
    """Return the last gap that was reported by that moment."""
    return next((gap for seconds, gap in reversed(trace) if seconds <= moment), math.inf)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
