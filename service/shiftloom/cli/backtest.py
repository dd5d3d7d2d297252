"""`shiftloom backtest`."""

import math
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shiftloom.cli import inputs, outputs
from shiftloom.cli.errors import Failure
from shiftloom.cli.progress import progress_display
from shiftloom.cli.summary import columns, say
from shiftloom_schemas import Learning, Site
from shiftloom_schemas.base import Weekday

if TYPE_CHECKING:
    from shiftloom.learning.backtest import Report
    from shiftloom_adapters.tables import History

_NAMES = {
    "actual": "The real rosters",
    "none": "No learning",
    "last_week": "Copy last week",
    "frequency": "Most frequent",
    "trees": "Trees",
    "lightgbm": "LightGBM",
}
_USUAL_SECONDS = 200
_MOST_FAULTS = 10


def backtest(
    history: Annotated[
        Path, typer.Argument(metavar="HISTORY", help="A timecard, a clock's log or a rota, in CSV or a workbook.")
    ],
    timezone: Annotated[str, typer.Option(help="The site's IANA time zone.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A .json file for the figures.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for each solve.", show_default="by size; about 3 minutes in all")
    ] = None,
    iterations: inputs.Iterations = None,
    seed: inputs.Seed = 0,
    threads: inputs.Threads = None,
    weeks: Annotated[int, typer.Option(min=1, help="Test at most this many of the newest weeks.")] = 12,
    week_starts_on: Annotated[
        Weekday | None, typer.Option(help="The week's first day.", show_default="the history's first")
    ] = None,
    hourly_rate: Annotated[
        float | None, typer.Option(min=0.01, max=1e6, help="Pay for those whose rate the table does not give.")
    ] = None,
    max_extra_wages_percent: Annotated[float, typer.Option(help="The most to pay for familiar rosters.")] = 2,
    options: inputs.Options = None,
) -> None:
    """Solve each later week of a history from the earlier ones, and compare with the real rosters."""
    from shiftloom.api import cancel_on_interrupt
    from shiftloom.learning.backtest import Trial, WeeklyHistory, available_variants, replay_week, summarise
    from shiftloom.machine import cores
    from shiftloom.solver.model.budget import Budget
    from shiftloom.solver.model.run import Run

    for flag, value in (("--time-limit", time_limit), ("--hourly-rate", hourly_rate)):
        if value is not None and not 0 < value < math.inf:
            raise Failure(f"{flag} must be above 0, not {value}")
    outputs.check_writable([output] if output else [], (".json",), history)
    learning = Learning(max_extra_wages_percent=max_extra_wages_percent)
    with inputs.tables_told():
        _, table = load_history(history, timezone, options)
        rate = Decimal(str(hourly_rate)) if hourly_rate else None
        past = WeeklyHistory(
            table.records,
            timezone,
            rates=table.rates,
            hourly_rate=rate,
            week_starts_on=week_starts_on,
            learning=learning,
        )
        testable, ways = past.testable_weeks(), available_variants()
        if not testable:
            span = f"{min(past.weeks)} to {past.site.business_day(past.weeks[max(past.weeks)][-1].period.start)}"
            raise Failure(f"{history}: a backtest needs two whole weeks of shifts; these run from {span}")
    tested = testable[-weeks:]
    if time_limit is None and iterations is None:
        staff = len({record.worker_id for record in past.weeks[tested[-1]]})
        time_limit = round(max(1, staff / 40, min(staff / 8, _USUAL_SECONDS / len(tested) / len(ways))), 1)
    each = f", up to {time_limit:g} s each" if time_limit else ""
    say(f"Solving {len(tested)} of {len(past.weeks)} weeks in {len(ways)} ways{each}.", err=True)
    if len(tested) < len(testable):
        say(f"For all that can be tested, add --weeks {len(testable)}", err=True)

    trials: list[Trial] = []
    with progress_display() as progress:
        run = Run(Budget(time_limit, iterations=iterations), seed=seed, threads=threads or cores(), progress=progress)
        with cancel_on_interrupt(run.budget.cancel):
            for week in tested:
                solved = list(replay_week(past, week, ways, run))
                if run.budget.cancel.is_set():
                    say("Stopped early; the figures are for the weeks that were finished.", err=True)
                    break
                trials += solved
                say(f"Week of {week} done.", err=True)
    if not trials:
        raise typer.Exit(130)
    report = summarise(past, trials).model_copy(update={"skipped": tuple(map(str, table.faults))})
    say(*_summary(report, priced=bool(rate or table.rates)))
    if output:
        outputs.save_text(output, report.model_dump_json(indent=2) + "\n")
        outputs.say_saved([output])


def load_history(path: Path, timezone: str, options: list[str] | None, quiet: bool = False) -> tuple[Site, "History"]:
    """Read a table of history, and tell of the rows that are left out."""
    from shiftloom_adapters.tables import read_history

    site = Site(id="history", timezone=timezone)
    table = read_history(path, site, options=inputs.named_options(options))
    if not table.records:
        raise table.faults[0] if table.faults else Failure(f"{path}: the table holds no shifts")
    if not quiet:
        for items, lead in ((table.notices, "note"), (table.faults, "warning: left out")):
            say(*(f"{lead}: {item}" for item in items[:_MOST_FAULTS]), err=True)
            if len(items) > _MOST_FAULTS:
                say(f"{lead}: {len(items) - _MOST_FAULTS} more", err=True)
    return site, table


def _summary(report: "Report", priced: bool) -> Iterator[str]:
    first, last = report.weeks[0].week_start, report.weeks[-1].week_start
    yield f"The week of {first}" if first == last else f"Means of {len(report.weeks)} weeks, from {first} to {last}"
    rows = [["", "Match", "Overlap", "Known times", "Hours off", "Hours", "Cost", "People", "Open hours"]]
    for way in report.hours:
        ours = way in report.overlap
        rows.append(
            [
                _NAMES[way],
                f"{report.match[way]:.3f}" if ours else "",
                f"{report.overlap[way]:.3f}" if ours else "",
                f"{report.known_times[way]:.0%}",
                f"{report.hours_error[way]:.1f}" if ours else "",
                f"{report.hours[way]:,.1f}",
                f"{report.cost[way]:,.2f}",
                f"{report.head_count[way]:.1f}",
                f"{report.open_hours[way]:.1f}" if ours else "",
            ]
        )
    yield from ("", *columns(rows, right=range(1, 9)), "")
    yield "Match is the part of all hours that go to the same person as in the real roster."
    yield "Overlap is the same for each person, over the lesser of their totals, so it flatters a short week."
    yield "Known times are those of an earlier shift in the role. Hours off is the mean error in a person's week."
    if report.skill:
        yield "The trees found habits: their rosters match the real ones by more than luck would."
    else:
        yield "This history does not show that the trees do better than luck. It may have few habits, or be too small."
    if not priced:
        yield "The table gives no pay, so an hour costs 1. Set --hourly-rate for money."
    if "lightgbm" not in report.overlap:
        yield "To compare LightGBM too: pip install lightgbm"
    if report.skipped:
        yield f"Rows left out: {len(report.skipped)}. A .json output lists each with its cause."
