"""What a manager's edits mean for the next solve of their week."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy.orm import Session

from shiftloom.solver.model.fixed import identity
from shiftloom.solver.rules.apply import fixed_shifts, pinned_shifts
from shiftloom.store import facts
from shiftloom.store.tables import WeekRow
from shiftloom_schemas import Attendance, Leave, Problem, Shift, Site
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.result import Output


class Repair(Output):
    """A revision with a manager's edits made, which the next solve is to change as little as it can."""

    revision: int
    shifts: tuple[Shift, ...]
    notes: tuple[str, ...]


def read_repair(session: Session, week: WeekRow) -> Repair | None:
    """Return the repair that the week's newest revision waits for."""
    body = facts.get(session, week.site_id, "repair", str(week.week_start)).body
    repair = Repair.model_validate_json(body) if body else None
    return repair if repair and repair.revision == week.revision else None


def kept_off(session: Session, problem: Problem, shifts: Sequence[Shift]) -> list[Leave]:
    """Return the times at which the search must not give a shift back to someone from whom a manager took it.

    That is the whole day, unless they work other hours on it. `clear_pins` lifts it.
    """
    site, known = problem.site, {worker.id for worker in problem.workers}
    found = facts.find(session, site.id, "edit", after=problem.start, before=problem.end, workers=known)
    cleared, bars = facts.get(session, site.id, "unpin", str(problem.week_start)).stamp, []
    for fact in found:
        record = Attendance.model_validate_json(fact.body or "")
        taken, own = record.period, [shift for shift in shifts if shift.worker_id == record.worker_id]
        day = site.business_day(taken.start)
        whole_day = site.day_start(day), max(taken.end, site.day_start(day + timedelta(days=1)))
        for start, end in (whole_day, (taken.start, taken.end)) if record.missed and fact.stamp >= cleared else ():
            if not any(
                overlaps(s.start, s.end, start, end) and (s.start, s.end) != (taken.start, taken.end) for s in own
            ):
                bars.append(Leave(worker_id=record.worker_id, start=start, end=end, kind="unavailable"))
                break
    return bars


def released(problem: Problem, shifts: Sequence[Shift]) -> tuple[Problem, list[Shift]]:
    """Take out of `published` what a replan would have to keep, such as a shift off the slots, but a manager removed.

    Return those shifts too.
    """
    stay = {identity(shift) for shift in (*shifts, *pinned_shifts(problem))}
    gone = [s for s in fixed_shifts(problem) if identity(s) not in stay and not (problem.now and s.start < problem.now)]
    return problem.model_copy(update={"published": tuple(s for s in problem.published or () if s not in gone)}), gone


def without_change_pay(site: Site) -> Site:
    """Return the site for a revision whose changes earn no pay."""
    return site.model_copy(update={"rules": site.rules.model_copy(update={"change_pay_hours": 0})})
