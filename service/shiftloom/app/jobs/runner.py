"""Run jobs on the pool: one at a time for each site, with failures recorded and metrics kept."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextvars import Context
from dataclasses import dataclass, field
from typing import TypeVar

import structlog

from shiftloom.app.jobs.pool import Pool
from shiftloom.app.jobs.work import Report, record_failure
from shiftloom.metrics import Metrics
from shiftloom.settings import Settings
from shiftloom.store.database import Database, Unavailable
from shiftloom_schemas.events import Job

log = structlog.get_logger()
T = TypeVar("T")

_PAUSE_SECONDS = 1


async def persist(work: Callable[[], T]) -> T:
    """Do blocking work in a thread, again and again until it succeeds."""
    while True:
        try:
            return await asyncio.to_thread(work)
        except Unavailable:
            pass  # The health check logs an outage once.
        except Exception:
            log.exception("a step failed and will be tried again")
        await asyncio.sleep(_PAUSE_SECONDS)


@dataclass
class _SiteQueue:
    """A site's jobs that are running or waiting. They take the lock in their order of arrival."""

    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    length: int = 0


class Runner:
    """Takes jobs from a transport, which learns through `done` when it may forget one.

    It holds the jobs of only a few sites at once, so that other sites' jobs stay on the transport for other replicas.
    The limit counts sites, not jobs: a site can use only one process, and its many weeks must not keep other sites out.
    A job that is held when its partition moves is also given to the new owner. Whichever comes second finds the week
    done, or loses the race to store it.
    """

    def __init__(self, database: Database, pool: Pool, settings: Settings, metrics: Metrics) -> None:
        self._database, self._pool, self._settings, self._metrics = database, pool, settings, metrics
        self._slots = asyncio.Semaphore(pool.size)
        self._most_sites = 2 * pool.size + 2  # A few wait, so that a process never idles between jobs.
        self._queues: dict[str, _SiteQueue] = {}
        self._site_left = asyncio.Event()
        self._tasks: set[asyncio.Task[None]] = set()
        self._stopping = False

    @property
    def is_full(self) -> bool:
        """Tell whether `submit` would make a job of another site wait."""
        return len(self._queues) >= self._most_sites

    async def submit(self, job: Job, done: Callable[[], Awaitable[None]]) -> None:
        """Wait for room, and start the job."""
        while self.is_full and job.site_id not in self._queues and not self._stopping:
            self._site_left.clear()
            await self._site_left.wait()
        if self._stopping:
            return
        self._queues.setdefault(job.site_id, _SiteQueue()).length += 1
        task = asyncio.create_task(self._see_through(job, done), context=Context())  # It outlives its transport.
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def stop(self) -> None:
        """Let running jobs finish for a while. The rest are never marked done, so they are delivered again."""
        self._stopping = True
        self._site_left.set()  # A waiting `submit` gives up.
        if self._tasks:
            _, late = await asyncio.wait(self._tasks, timeout=self._settings.shutdown_seconds)
            for task in late:
                task.cancel()
            await asyncio.gather(*late, return_exceptions=True)
        await self._pool.stop()

    async def _see_through(self, job: Job, done: Callable[[], Awaitable[None]]) -> None:
        queue = self._queues[job.site_id]
        try:
            async with queue.turn:
                while (report := await self._try(job)).outcome == "unavailable":
                    if self._stopping:
                        return
                    # The worker process has its own connection, so the health check must be told to try a write.
                    self._database.failed_write = report.message
                    await asyncio.sleep(_PAUSE_SECONDS)
                await self._record(job, report)
            await done()
        finally:
            queue.length -= 1
            if not queue.length:
                del self._queues[job.site_id]
                self._site_left.set()

    async def _try(self, job: Job) -> Report:
        async with self._slots:
            if self._stopping:
                return Report("unavailable")
            try:
                return await self._pool.run(job)
            except Exception as error:
                log.exception("no worker process could be had")
                return Report("crashed", f"no worker process could be had: {type(error).__name__}")

    async def _record(self, job: Job, report: Report) -> None:
        metrics, settings, outcome = self._metrics, self._settings, str(report.outcome)
        if report.outcome in ("crashed", "refused"):
            limits = settings.job_attempts, settings.retry_seconds
            again = await persist(lambda: record_failure(self._database, job, report, *limits, time.time()))
            outcome = "retried" if again else "failed"
            cause = (
                report.message if report.outcome == "crashed" else "its facts cannot be solved"
            )  # They may name people.
            log.error(f"job {outcome}", site=job.site_id, week=job.week_start and str(job.week_start), cause=cause)
        metrics.jobs.labels("plan" if job.week_start else "retrain", outcome).inc()
        if report.retrain_seconds is not None:
            metrics.retrain_seconds.observe(report.retrain_seconds)
            for name, count in report.models.items():
                metrics.models.labels(name).inc(count)
            log.info("retrained", site=job.site_id, **report.models)
        if report.solve_seconds is not None:
            metrics.solve_seconds.observe(report.solve_seconds)
        if report.status:
            metrics.rosters.labels(report.status).inc()
            log.info("roster made", site=job.site_id, week=str(job.week_start), status=report.status)
