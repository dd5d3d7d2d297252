"""What a worker process does with a job, and what is recorded when it fails.

A job names a site and a week and carries no facts. It does whatever the database says is still to do, so a repeat
does no harm.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from pydantic import ValidationError
from sqlalchemy import update

from shiftloom.app.weeks import states
from shiftloom.store import outbox
from shiftloom.store.database import Database, Unavailable, lock_site
from shiftloom.store.tables import WeekRow
from shiftloom_schemas.base import describe
from shiftloom_schemas.events import Job, ScheduleFailed

COMPILE_SECONDS = 900
RETRAIN_SECONDS = 600
READ_SECONDS = 600
"""Reading a week takes in forecasting its drivers."""
TRIM_SECONDS = 600


@dataclass
class Report:
    """How a job went. It crosses from the worker process to its replica, which keeps the metrics."""

    outcome: Literal["done", "skipped", "crashed", "refused", "unavailable"] = "skipped"
    """`refused` would fail again with the same facts; `unavailable` met a database that was down."""
    message: str = ""
    asked: int | None = None
    status: str | None = None
    """Of the revision that was made."""
    solve_seconds: float | None = None
    retrain_seconds: float | None = None
    models: dict[str, int] = field(default_factory=dict)


Watch = Callable[[str, float], None]
"""Told each stage of a job, and the seconds that it should need."""


def run_job(database: Database, job: Job, threads: int, watch: Watch, now: Callable[[], float] = time.time) -> Report:
    """Bring the site's models up to date, and then the week if the job names one."""
    from shiftloom.app.planning.solving import claim_week, solve_week, store_roster, weigh_trimming
    from shiftloom.learning import MissingLibrary
    from shiftloom.solver.model.budget import Budget
    from shiftloom.solver.model.run import Progress, Run, UnsupportedProblem

    report = Report()
    try:
        if job.week_start is None:
            try:
                _retrain(database, job.site_id, report, watch, now())
            except MissingLibrary as error:
                report.outcome, report.message = "refused", _cause(error)
            return report
        with database.read() as session:
            week = session.get(WeekRow, (job.site_id, job.week_start))
        if week is None or week.state != "queued":
            return report
        report.asked, warnings = week.asked, []
        if not week.revision:
            watch = _shown_on_the_page(database, job, watch, now)
        try:
            if not week.attempts:  # If learning is what hangs or crashes, the next try goes without it.
                _retrain(database, job.site_id, report, watch, now())
        except Unavailable:
            raise
        except Exception as error:
            warnings.append(f"The models could not be retrained: {_cause(error)}")
        watch("reading", READ_SECONDS)
        try:
            claim = claim_week(database, job.site_id, job.week_start, now())
        except ValueError as error:
            report.outcome, report.message = "refused", _cause(error)
            return report
        if claim is None:
            return report
        claim.brief.warnings.extend(warnings)
        search, stages = claim.brief.problem.site.search, [""]

        def progress(update: Progress) -> None:
            if update.stage != stages[-1]:
                stages.append(update.stage)
                watch(update.stage, COMPILE_SECONDS if update.stage == "compiling" else search.time_limit)

        watch("solving", search.time_limit)
        iterations = search.iterations if search.method == "joint" else None
        run = Run(
            Budget(None if iterations else search.time_limit, iterations=iterations),
            seed=search.seed,
            threads=threads,
            progress=progress,
        )
        started = time.monotonic()
        result = solve_week(claim, run)
        report.solve_seconds = time.monotonic() - started
        watch("trimming", TRIM_SECONDS)
        result, saving = weigh_trimming(claim, result)
        watch("storing", 60)
        if store_roster(database, claim, result, now(), saving):
            report.outcome, report.status = "done", result.status
    except Unavailable as error:
        report.outcome, report.message = "unavailable", str(error)
    except UnsupportedProblem as error:
        report.outcome, report.message = "refused", _cause(error)
    return report


def record_failure(database: Database, job: Job, report: Report, attempts: int, wait: float, now: float) -> bool:
    """Queue a failed job again after a wait that doubles, or give up and say so. Return whether it is tried again."""
    with database.write() as session:
        site = lock_site(session, job.site_id)
        if job.week_start is None:
            site.retrain_attempts += 1
            if again := report.outcome == "crashed" and site.retrain_attempts < attempts:
                outbox.add_jobs(session, [(site.id, None)], now, wait * 2 ** (site.retrain_attempts - 1))
            return again
        week = session.get(WeekRow, (site.id, job.week_start))
        if week is None or week.state != "queued" or report.asked not in (None, week.asked):
            return True
        week.attempts += 1
        week.starts = 0
        if report.outcome == "crashed" and week.attempts < attempts:
            states.enqueue(session, week, now, wait * 2 ** (week.attempts - 1))
            return True
        week.state, week.message = "failed", report.message
        event = ScheduleFailed(
            site_id=site.id, week_start=week.week_start, attempts=week.attempts, message=report.message
        )
        outbox.add(session, event, f"{week.week_start}/{week.asked}", now, week.trace)
        return False


def _shown_on_the_page(database: Database, job: Job, watch: Watch, now: Callable[[], float]) -> Watch:
    """Return a watch that also stores the long stages, for whoever waits for a week's first roster."""
    shown = [""]

    def tell(stage: str, seconds: float) -> None:
        watch(stage, seconds)
        stage = stage if stage in ("learning", "compiling") else "solving"
        if stage != shown[-1]:
            shown.append(stage)
            week = update(WeekRow).filter_by(site_id=job.site_id, week_start=job.week_start)
            with suppress(Unavailable), database.write() as session:
                session.execute(week.values(stage=stage, stage_at=now()))

    return tell


def _retrain(database: Database, site_id: str, report: Report, watch: Watch, now: float) -> None:
    from shiftloom.app.planning.retraining import retrain_site

    watch("learning", RETRAIN_SECONDS)
    if done := retrain_site(database, site_id, now):
        report.outcome, report.retrain_seconds = "done", done.seconds
        report.models = {"replaced": done.replaced, "kept": done.kept}


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        return describe(error)
    return " ".join(str(error).split()) if isinstance(error, ValueError) else type(error).__name__
