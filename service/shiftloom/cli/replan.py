"""`shiftloom replan`."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from shiftloom.cli import inputs, outputs
from shiftloom.cli.errors import Failure
from shiftloom.cli.solve import run
from shiftloom_schemas import Leave, Problem
from shiftloom_schemas.intervals import overlaps


def replan(
    input: inputs.Input,
    roster: inputs.RosterFile,
    output: inputs.Outputs = None,
    absent: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORKER[@FROM[/TO]]",
            help="Who is away: for the rest of the week, on a date, or between dates or times. May be repeated.",
        ),
    ] = None,
    demand: Annotated[Path | None, typer.Option(help="A table of demand that replaces the week's forecast.")] = None,
    now: Annotated[
        str | None,
        typer.Option(
            help="Nothing before this local time changes.", show_default="the clock, if the week is under way"
        ),
    ] = None,
    time_limit: inputs.TimeLimit = None,
    iterations: inputs.Iterations = None,
    seed: inputs.Seed = 0,
    threads: inputs.Threads = None,
    whole_limit: inputs.WholeLimit = False,
    no_minimums: inputs.NoMinimums = False,
    timezone: inputs.Timezone = None,
    week_start: inputs.WeekStart = None,
    option: inputs.Options = None,
) -> None:
    """Change a published roster as little as possible, after an absence or a new forecast, and list the changes."""
    outputs.check_writable(output or [], outputs.ROSTERS, input, roster, demand)
    problem = inputs.load_as_given(input, no_minimums, timezone, week_start, option)
    published = [shift for shift in inputs.load_week(roster, problem, option) if shift.worker_id is not None]
    moment = inputs.parse_moment(now, problem.site, "--now") if now else problem.now
    if moment is None and problem.start < (clock := datetime.now(UTC)) < problem.end:
        moment = clock
    problem = inputs.amended(problem, published=published, now=moment)
    problem = inputs.amended(problem, leave=[*problem.leave, *(_absence(problem, text) for text in absent or ())])
    if demand:
        from shiftloom_adapters.problems import read_demand

        problem = inputs.amended(problem, demand=read_demand(demand, problem, options=inputs.named_options(option)))
    run(
        inputs.staffed(problem),
        output or [],
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        whole_limit=whole_limit,
    )


def _absence(problem: Problem, text: str) -> Leave:
    """A date is a whole business day. A time with no end runs to the end of its day."""
    site, day = problem.site, timedelta(days=1)
    who, _, when = (text, "", "") if inputs.find_worker(problem, text) or "@" not in text else text.rpartition("@")
    worker = inputs.find_worker(problem, who)
    if worker is None:
        raise Failure(f"--absent: there is no worker {who!r}")
    start, end = max(problem.start, problem.now or problem.start), problem.end + day
    if when:
        first, _, last = when.partition("/")
        start = inputs.parse_moment(first, site, "--absent")
        until = inputs.parse_time(last, site, "--absent") if last else site.business_day(start)
        end = until if isinstance(until, datetime) else site.day_start(until + day)
    if when and end <= start:
        raise Failure(f"--absent: {when} ends before it starts")
    if not overlaps(start, end, problem.start, problem.end + day):
        raise Failure(f"--absent: {text} is not in {problem.title}")
    return Leave(worker_id=worker.id, start=start, end=end, kind="sick")
