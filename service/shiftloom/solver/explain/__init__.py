"""Put a roster into a manager's terms: its cost, the causes of its gaps, its changes, and who could stand in."""

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import Literal

from shiftloom.solver.audit import Audit, audit_week
from shiftloom.solver.explain.causes import Causes
from shiftloom.solver.explain.changes import changes
from shiftloom.solver.explain.standins import Barred, Replacement, Replacements, replacements
from shiftloom.solver.explain.trials import Trials
from shiftloom.solver.model import words
from shiftloom.solver.model.horizon import in_order
from shiftloom.solver.model.index import ProblemIndex
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.wage_budget import left_open
from shiftloom_schemas import Problem, Result, Shift
from shiftloom_schemas.naming import named
from shiftloom_schemas.presets import site_rules

__all__ = ["Barred", "Replacement", "Replacements", "assess", "changes", "replacements"]


def assess(problem: Problem, shifts: Iterable[Shift], in_time: Callable[[], bool] = lambda: True) -> Result:
    """Audit a roster, and give the cause of each open shift and missed minimum for as long as it is in time."""
    week, given = index_problem(problem), list(shifts)
    staffed = named(problem.site, in_order(shift for shift in given if shift.worker_id is not None))
    found = audit_week(week, staffed)
    causes = Causes(Trials(week, week.roster(staffed)), in_time)
    open_shifts = tuple(part for gap in found.open_shifts for part in causes.of_open_shift(gap))
    return Result(
        site_id=problem.site.id,
        week_start=problem.week_start,
        weeks=problem.weeks,
        status=_status(found),
        shifts=tuple(staffed),
        objective=round(found.objective, 2),
        cost=found.cost,
        open_shifts=open_shifts,
        shortfalls=tuple(causes.of_shortfall(missed) for missed in found.shortfalls),
        violations=found.violations,
        unmet_wishes=found.unmet_wishes,
        changes=() if problem.published is None else tuple(changes(problem.site, problem.published, staffed)),
        warnings=(*_warnings(week, len(given) - len(staffed)), *left_open(week, open_shifts)),
    )


def _status(found: Audit) -> Literal["feasible", "incomplete", "conflict"]:
    if found.violations:
        return "conflict"
    return "incomplete" if found.open_shifts or found.shortfalls else "feasible"


def _warnings(week: ProblemIndex, unstaffed: int) -> Iterator[str]:
    problem, notice = week.problem, site_rules(week.site.rules).notice_days
    if unstaffed:
        yield f"The roster has {words.count(unstaffed, 'shift')} with no worker, which covers nothing."
    if notice and problem.now and problem.published is None:
        due = week.site.day_start(problem.week_start - timedelta(days=notice))
        if problem.now > due:
            yield f"The roster is late: {notice} days' notice ran out on {words.moment(week.site, due)}."
    for person in week.people.values():
        if not person.roles:
            yield f"{person.name} has no role, and so can cover no demand."
