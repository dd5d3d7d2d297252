"""`shiftloom replacements`."""

from datetime import datetime
from typing import Annotated

import typer

from shiftloom.cli import inputs
from shiftloom.cli.errors import Failure
from shiftloom_schemas import Duty, Problem, Shift


def replacements(
    input: inputs.Input,
    roster: inputs.RosterFile,
    worker: Annotated[str | None, typer.Option(help="Whose shift it is: an id or a name.")] = None,
    day: Annotated[
        str | None, typer.Option(help="The business day of their shift, like 2027-04-05; on a split day, its start.")
    ] = None,
    role: Annotated[str | None, typer.Option(help="For an open shift: the role that it needs.")] = None,
    start: Annotated[str | None, typer.Option(help="For an open shift: its start, like 2027-04-05T09:00.")] = None,
    end: Annotated[str | None, typer.Option(help="For an open shift: its end.")] = None,
    no_minimums: inputs.NoMinimums = False,
    timezone: inputs.Timezone = None,
    week_start: inputs.WeekStart = None,
    option: inputs.Options = None,
) -> None:
    """Rank who could take a shift, and give the rule that bars each of the others."""
    from shiftloom.cli.summary import columns, say
    from shiftloom.solver import explain
    from shiftloom.solver.model import words

    problem = inputs.load_problem(input, no_minimums, timezone, week_start, option)
    shifts = inputs.load_shifts(roster, problem, option)
    if worker and day and not (role or start or end):
        shift = _rostered(problem, shifts, worker, day)
    elif role and start and end and not (worker or day):
        shift = _open(problem, role, start, end)
    else:
        raise Failure("name the shift by --worker and --day, or an open one by --role, --start and --end")
    found = explain.replacements(problem, shifts, shift)

    names = {one.id: words.name(one) for one in problem.workers}
    whose = names.get(shift.worker_id or "", "open")
    say(f"{words.period(problem.site, shift.start, shift.end)}, {', '.join([*shift.roles, whose])}", "")
    if found.ranked:
        rows = [[names[one.worker_id], f"{one.extra_cost:+,.2f}", f"{one.extra_wages:+,.2f}"] for one in found.ranked]
        say(*columns([["Can take it", "Extra cost", "Of which wages"], *rows], right=[1, 2]))
    else:
        say("Nobody can take it.")
    if found.barred:
        say("", "Cannot take it", *(f"  {one.message} [{one.rule}]" for one in found.barred))


def _rostered(problem: Problem, shifts: list[Shift], who: str, when: str) -> Shift:
    site, worker = problem.site, inputs.find_worker(problem, who)
    if worker is None:
        raise Failure(f"--worker: there is no worker {who!r}")
    parsed = inputs.parse_time(when, site, "--day")
    day = site.business_day(parsed) if isinstance(parsed, datetime) else parsed
    own = sorted((shift for shift in shifts if shift.worker_id == worker.id), key=lambda shift: shift.start)
    if not (found := [shift for shift in own if site.business_day(shift.start) == day]):
        days = dict.fromkeys(str(site.business_day(shift.start)) for shift in own)
        raise Failure(f"{who} has no shift on {day}" + (f"; they work on {', '.join(days)}" if days else ""))
    held = [shift for shift in found if isinstance(parsed, datetime) and shift.start <= parsed < shift.end]
    if len(found) > 1 and not held:
        starts = " or ".join(f"{site.local(shift.start):%Y-%m-%dT%H:%M}" for shift in found)
        raise Failure(f"{who} has {len(found)} shifts on {day}; give --day as {starts}")
    return (held or found)[0]


def _open(problem: Problem, role: str, start: str, end: str) -> Shift:
    first = inputs.parse_moment(start, problem.site, "--start")
    last = inputs.parse_moment(end, problem.site, "--end")
    return Shift(start=first, end=last, duties=(Duty(role=role, start=first, end=last),))
