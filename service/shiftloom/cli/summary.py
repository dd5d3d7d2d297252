"""A roster and its audit, as text for a terminal."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

import typer
from rich.cells import cell_len

from shiftloom.solver.model import words
from shiftloom.solver.model.spans import paid_time
from shiftloom_schemas import Change, DemandBasis, Problem, Result, Shift, Site

_MOST_ROWS = 50
_MOST_ITEMS = 20
_PARTS = {
    "base_pay": "Base pay",
    "premium_pay": "Premiums",
    "overtime_pay": "Overtime",
    "change_pay": "Pay for changes",
    "hours_fairness": "Uneven hours",
    "unpopular_fairness": "Uneven unpopular shifts",
    "weekend_fairness": "Uneven weekends",
    "preferences": "Unmet preferences",
    "wishes": "Unmet wishes",
    "over_cover": "People above the most",
}


def show(problem: Problem, result: Result, *, grid: bool = True, everything: bool = False) -> None:
    """Print the roster, its cost and its faults. Long lists are cut short unless `everything` is set."""
    for warning in result.warnings:
        say(f"warning: {warning}", err=True)
    site = problem.site
    weeks = "week of" if problem.weeks == 1 else f"{problem.weeks} weeks from"
    say(f"{site.name or site.id}, {weeks} {words.day(problem.week_start)} {problem.week_start.year}")
    say(_headline(result))
    if grid and result.shifts and len(problem.workers) <= _MOST_ROWS:
        for first in range(0, len(problem.days), 7):
            say("", *_grid(problem, result, problem.days[first : first + 7]))
    say("", *_costs(site, result))
    if basis := problem.demand_basis:
        say("", "Demand", *(f"  {line}" for line in _demand(site, basis)))
    names = {worker.id: words.name(worker) for worker in problem.workers}
    for title, items in (
        ("Broken rules", [f"{v.message} [{v.rule}{', fixed' if v.pinned else ''}]" for v in result.violations]),
        ("Open shifts", [gap.message for gap in result.open_shifts]),
        ("Missed minimums", [missed.message for missed in result.shortfalls]),
        ("Unmet wishes", [f"{wish.message} [{wish.rule}, {wish.cost:,.2f}]" for wish in result.unmet_wishes]),
        ("Changes", [_change(site, names, change) for change in result.changes]),
    ):
        shown = items if everything else items[:_MOST_ITEMS]
        if items:
            say("", f"{title} ({len(items)})", *(f"  {item}" for item in shown))
        if len(shown) < len(items):
            say(f"  and {len(items) - len(shown)} more, which a .json or .html output lists")
    if problem.published is not None and not result.changes:
        say("", "Nothing changes.")


def say(*lines: str, err: bool = False) -> None:
    """Print lines. Names come from files, so control characters are kept from the terminal."""
    for line in lines:
        typer.echo(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line).rstrip(), err=err)


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> Iterator[str]:
    """Yield the rows with their columns lined up, those named to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        yield "  ".join(gaps[at] + cell if at in right else cell + gaps[at] for at, cell in enumerate(row))


def _headline(result: Result) -> str:
    people = len({shift.worker_id for shift in result.shifts})
    work = f"{words.count(len(result.shifts), 'shift')} for {words.count(people, 'person', 'people')}"
    open_time = sum((gap.duration * gap.people for gap in result.open_shifts), timedelta())
    verdicts = [
        f"{words.count(len(result.violations), 'rule')} broken" if result.violations else "No rule is broken",
        f"{words.hours(open_time)} of work is open" if open_time else "all demand is covered",
        *([f"{words.count(len(result.shortfalls), 'minimum')} missed"] if result.shortfalls else []),
    ]
    early = " The search was stopped early; this is its best so far." if result.interrupted else ""
    return f"{work}, {words.hours(paid_time(list(result.shifts)))} paid. {'; '.join(verdicts)}.{early}"


def _grid(problem: Problem, result: Result, days: Sequence[date]) -> Iterator[str]:
    site = problem.site

    def clock(moment: datetime) -> str:
        local = site.local(moment)
        return f"{local.hour}:{local:%M}" if local.minute else str(local.hour)

    rows = [["", *(f"{day:%a} {day.day}" for day in days), "Hours"]]
    for worker in problem.workers:
        own = [s for s in result.shifts if s.worker_id == worker.id and site.business_day(s.start) in days]
        cells = [
            " ".join(s.name or f"{clock(s.start)}-{clock(s.end)}" for s in own if site.business_day(s.start) == day)
            or "."
            for day in days
        ]
        rows.append([words.name(worker), *cells, f"{paid_time(own) / timedelta(hours=1):.1f}"])
    return columns(rows, right=[8])


def _costs(site: Site, result: Result) -> Iterator[str]:
    amounts: dict[str, Decimal] = dict(result.cost)
    rows = [[label, f"{amounts[name]:,.2f}", ""] for name, label in _PARTS.items() if amounts[name]]
    wages = f"of which wages {result.cost.wages:,.2f} {site.currency}"
    rows.append(["Objective", f"{result.objective:,.2f}", wages])
    if result.lower_bound is not None:
        proof = "optimal" if result.status == "optimal" else f"gap {result.gap or 0:.1%}"
        rows.append(["Lower bound", f"{result.lower_bound:,.2f}", proof])
    return columns(rows, right=[1])


def _demand(site: Site, basis: DemandBasis) -> Iterator[str]:
    yield from (source.message for source in basis.sources)
    if safety := basis.safety:
        wages = f"{abs(safety.extra_wages):,.2f} {site.currency}".rstrip()
        effect = f"{'saves' if safety.quantile < 0.5 else 'adds'} {abs(safety.extra_hours):,.1f} h"
        yield f"Staffing to the {safety.quantile:g} quantile {effect}, or about {wages} in wages."


def _change(site: Site, names: dict[str, str], change: Change) -> str:
    def who(shift: Shift) -> str:
        return names.get(shift.worker_id or "", shift.worker_id or "")

    def when(shift: Shift) -> str:
        return words.period(site, shift.start, shift.end)

    before, after = change.before or change.after, change.after or change.before
    if before is None or after is None:
        return change.kind
    return {
        "added": f"{when(after)}: a new shift for {who(after)}",
        "removed": f"{when(before)}: {who(before)} no longer works it",
        "reassigned": f"{when(after)}: {who(after)} takes over from {who(before)}",
        "retimed": f"{when(before)}: {who(before)} now works {when(after)}",
        "rearranged": f"{when(after)}: {who(after)} has different breaks or roles",
    }[change.kind]
