"""Solve a queued week, and store the roster once."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

from sqlalchemy.orm import Session

from shiftloom import learning
from shiftloom.app.planning.drivers import last_error
from shiftloom.app.planning.problems import Brief, NotYet, build_problem
from shiftloom.app.planning.retraining import read_models
from shiftloom.app.planning.trimming import Saving, has_fallen, trim
from shiftloom.app.records.reading import read_result
from shiftloom.app.weeks import states
from shiftloom.app.weeks.revisions import add_revision
from shiftloom.demand.staffing import with_basis
from shiftloom.solver.explain import assess
from shiftloom.solver.model.run import Run
from shiftloom.solver.model.terms import resolve
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.rules.registry import refuse_contradictions
from shiftloom.solver.solve import solve
from shiftloom.store import outbox
from shiftloom.store.database import Database, lock_site
from shiftloom.store.tables import RevisionRow, WeekRow
from shiftloom_schemas import Change, Problem, Result, Shift
from shiftloom_schemas.events import ScheduleOverstaffed

_MOST_OVERTAKEN = 2
_MOST_STARTS = 20


class Claim(NamedTuple):
    """A week as a solver found it. Its roster is stored only if these numbers still hold."""

    site_id: str
    week_start: date
    asked: int
    site_version: int
    brief: Brief
    models: dict[str, learning.WorkerModel]
    was_overstaffed: bool
    forecast_error: float | None
    """Of the last week that is over."""


def claim_week(database: Database, site_id: str, week_start: date, now: float) -> Claim | None:
    """Return the week's problem, or None if it is not queued or still waits for a fact."""
    with database.write() as session:
        site, week = lock_site(session, site_id), session.get(WeekRow, (site_id, week_start))
        if week is None or week.state != "queued":
            return None
        week.starts += 1
    if week.starts > _MOST_STARTS:
        raise ValueError(f"the service has stopped during each of the last {_MOST_STARTS} solves of this week")
    try:
        with database.read() as session:
            brief = build_problem(session, week, now, may_forecast=True)
            described = brief.problem.site
            error = last_error(session, described, described.business_day(datetime.fromtimestamp(now, UTC)))
            refuse_contradictions(resolve(brief.problem))
            models = read_models(session, site_id, [worker.id for worker in brief.problem.workers])
    except NotYet as wait:
        with database.write() as session:
            lock_site(session, site_id)
            held = session.get(WeekRow, (site_id, week_start))
            if held and (held.asked, held.state) == (week.asked, "queued"):
                held.state, held.message, held.starts = wait.state, str(wait), 0
        return None
    return Claim(site_id, week_start, week.asked, site.version, brief, models, bool(week.advice), error)


def solve_week(claim: Claim, run: Run) -> Result:
    """Return the claim's roster, guided by the stored models."""
    problem, to_solve = claim.brief.problem, claim.brief.to_solve
    method, grid = problem.site.search.method, build_grid(to_solve)
    if method in ("joint", "mlma"):
        run.preferences = learning.compile_preferences(grid, claim.models)
    result = solve(grid, run, method)
    if to_solve is not problem:  # Starting afresh pins the past, and edits bar hours that are not truly absences.
        unpinned = {(s.worker_id, s.start) for s in problem.published or () if not s.pinned}
        unpinned -= {(pin.worker_id, pin.start) for pin in problem.pinned}
        shifts = [
            s.model_copy(update={"pinned": False}) if (s.worker_id, s.start) in unpinned else s for s in result.shifts
        ]
        result = _with_shifts(problem, result, shifts)
    return _as_briefed(claim.brief, result)


def weigh_trimming(claim: Claim, result: Result) -> tuple[Result, Saving | None]:
    """Return the roster, trimmed if the site or the request wants that; and if not, what trimming would save."""
    problem, request = claim.brief.problem, claim.brief.request
    is_asked = request is not None and request.trim
    if problem.published is None or not (
        is_asked or claim.was_overstaffed or has_fallen(problem, claim.brief.earlier_demand)
    ):
        return result, None
    saving = trim(problem, result.shifts)
    if saving is None or not (is_asked or problem.site.publication.trim):
        return result, saving
    done = f"The roster was trimmed to the forecast, to cut {saving.in_words(problem.site.currency)}."
    return _as_briefed(claim.brief, _with_shifts(problem, result, saving.shifts), done), None


def _with_shifts(problem: Problem, result: Result, shifts: Sequence[Shift]) -> Result:
    return assess(problem, shifts).model_copy(update=result.model_dump(include={"method", "seed", "runtime", "models"}))


def _as_briefed(brief: Brief, result: Result, *notes: str) -> Result:
    """Add what was settled before the search."""
    result = with_basis(result, brief.problem)
    changes = (*result.changes, *(Change(kind="removed", before=shift) for shift in brief.withdrawn))
    return result.model_copy(update={"warnings": (*brief.warnings, *result.warnings, *notes), "changes": changes})


def store_roster(database: Database, claim: Claim, result: Result, now: float, saving: Saving | None = None) -> bool:
    """Compare and set: store the roster as the next revision. Return False if it is not needed after all."""
    problem = claim.brief.problem
    advice = saving and f"Trimming to the forecast would cut {saving.in_words(problem.site.currency)}."
    if advice:
        result = result.model_copy(update={"warnings": (*result.warnings, advice)})
    stored_problem = problem.model_dump_json().encode()
    overlap = learning.overlap_with_history(problem.site, claim.week_start, result.shifts, claim.brief.history)
    with database.write() as session:
        site, week = lock_site(session, claim.site_id), session.get(WeekRow, (claim.site_id, claim.week_start))
        if week is None:  # The site was deleted meanwhile.
            return False
        week.starts = 0
        if week.answered >= claim.asked:
            return False
        overtaken = week.asked > claim.asked
        if site.version != claim.site_version or (overtaken and week.overtaken < _MOST_OVERTAKEN):
            week.overtaken += overtaken
            if not overtaken:  # New facts have sent their own job.
                states.enqueue(session, week, now, 0)
            return False
        is_new = week.requested > week.answered or not week.revision or _differs(session, week, result)
        week.answered, week.attempts, week.overtaken = claim.asked, 0, 0
        site.forecast_error = claim.forecast_error
        if is_new:
            if not week.revision:
                week.in_hindsight = problem.now is None
            add_revision(session, site, week, result, stored_problem, problem.site.publication.approval, now)
            site.overlap = overlap
        else:
            session.get_one(RevisionRow, (site.id, week.week_start, week.revision)).problem = stored_problem
        if saving and (is_new or advice != week.advice):
            _say_overstaffed(session, week, saving, now)
        week.advice = advice
        if not overtaken:
            states.rest(week)
        return is_new


def _say_overstaffed(session: Session, week: WeekRow, saving: Saving, now: float) -> None:
    notice = ScheduleOverstaffed(
        site_id=week.site_id,
        week_start=week.week_start,
        revision=week.revision,
        hours=saving.hours,
        shifts=saving.cut,
        saving=saving.wages,
        change_pay=saving.change_pay,
    )
    outbox.add(session, notice, f"{week.week_start}/{week.revision}/{week.answered}", now, week.trace)


def _differs(session: Session, week: WeekRow, result: Result) -> bool:
    """Tell whether anyone would notice the revision: it changes a shift, what is open, or whose forecast it is."""
    last = read_result(session, week.site_id, week.week_start, week.revision)

    def seen(roster: Result) -> tuple[object, ...]:
        shifts = {(s.worker_id, s.start, s.end, s.duties, s.breaks) for s in roster.shifts}
        gaps = {(gap.start, gap.end, gap.role, gap.people) for gap in roster.open_shifts}
        guessed = {own.driver for own in roster.demand_basis.guessed} if roster.demand_basis else set()
        return shifts, gaps, guessed, {(broken.rule, broken.worker_ids, broken.at) for broken in roster.violations}

    return seen(last) != seen(result)
