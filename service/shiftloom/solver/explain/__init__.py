"""Put a roster into a manager's terms: its cost, the causes of its gaps, its changes, and who could take a shift.

`assess` makes the whole result. The explanations all rest on one question, which the audit's checks answer: what would
this worker newly break by working this shift, with the rest of the roster as it is?

- `what_if` asks that of one shift.
- `obstacles` chooses the shifts to ask about, to learn what keeps one worker from a slot.
- `open_shifts` and `shortfalls` sum up those obstacles as the causes of open demand and of missed minimums.
- `replacements` ranks who could take a shift, and `changes` compares two revisions.
- `messages` has the wordings.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from functools import cache
from typing import Literal

from shiftloom.solver.audit import Audit, audit_indexed
from shiftloom.solver.explain import messages
from shiftloom.solver.explain.changes import changes
from shiftloom.solver.explain.obstacles import ObstacleFinder
from shiftloom.solver.explain.open_shifts import OpenShiftExplainer
from shiftloom.solver.explain.replacements import Barred, Replacement, Replacements, replacements
from shiftloom.solver.explain.shortfalls import explain_shortfall
from shiftloom.solver.model.horizon import in_order
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex
from shiftloom.solver.model.messages import Message
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.team.wage_budget import budget_warnings
from shiftloom_schemas import Problem, Result, Shift
from shiftloom_schemas.naming import named
from shiftloom_schemas.presets import site_rules

__all__ = ["Barred", "Replacement", "Replacements", "assess", "changes", "replacements"]


def assess(problem: Problem, shifts: Iterable[Shift], in_time: Callable[[], bool] = lambda: True) -> Result:
    """Audit a roster, and give the cause of each open shift and missed minimum for as long as `in_time()` is true."""
    index = index_problem(problem)
    all_shifts = list(shifts)
    staffed = named(problem.site, in_order(shift for shift in all_shifts if shift.worker_id is not None))
    audit = audit_indexed(index, staffed)

    roster = IndexedRoster(index, index.roster(staffed))
    finder_for = cache(lambda person: ObstacleFinder(roster, person))
    explainer = OpenShiftExplainer(roster, finder_for, in_time)
    open_shifts = tuple(part for gap in audit.open_shifts for part in explainer.explain(gap))
    shortfalls = tuple(
        explain_shortfall(index.people[missed.worker_id], missed, finder_for, in_time) for missed in audit.shortfalls
    )
    warnings = [*_warnings(index, len(all_shifts) - len(staffed)), *budget_warnings(index, open_shifts)]
    return Result(
        site_id=problem.site.id,
        week_start=problem.week_start,
        weeks=problem.weeks,
        status=_status(audit),
        shifts=tuple(staffed),
        objective=round(audit.objective, 2),
        cost=audit.cost,
        open_shifts=open_shifts,
        shortfalls=shortfalls,
        violations=audit.violations,
        unmet_wishes=audit.unmet_wishes,
        changes=() if problem.published is None else tuple(changes(problem.site, problem.published, staffed)),
        warnings=tuple(warning.text() for warning in warnings),
    )


def _status(audit: Audit) -> Literal["feasible", "incomplete", "conflict"]:
    if audit.violations:
        return "conflict"
    return "incomplete" if audit.open_shifts or audit.shortfalls else "feasible"


def _warnings(index: ProblemIndex, unstaffed_shifts: int) -> Iterator[Message]:
    problem = index.problem
    if unstaffed_shifts:
        yield messages.shifts_without_worker(unstaffed_shifts)
    notice_days = site_rules(index.site.rules).notice_days
    if notice_days and problem.now and problem.published is None:
        deadline = index.site.day_start(problem.week_start - timedelta(days=notice_days))
        if problem.now > deadline:
            yield messages.roster_is_late(notice_days, index.site.local(deadline))
    for person in index.people.values():
        if not person.roles:
            yield messages.worker_has_no_role(person.name)
