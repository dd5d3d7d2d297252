"""Wire the service together from its settings."""

import asyncio
import threading
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING, Any

import structlog
from prometheus_client import generate_latest

from shiftloom.app.editing.desk import Desks
from shiftloom.app.intake.ingest import Ingest
from shiftloom.app.jobs.pool import Pool
from shiftloom.app.jobs.runner import Runner, persist
from shiftloom.app.monitoring.health import Health
from shiftloom.app.monitoring.snapshot import take_snapshot
from shiftloom.app.results.views import Views
from shiftloom.app.upkeep.retention import prune
from shiftloom.app.weeks import clock
from shiftloom.metrics import Metrics
from shiftloom.settings import Settings
from shiftloom.store.database import Database, Unavailable, WrongVersion
from shiftloom.streaming.embedded import Embedded

if TYPE_CHECKING:
    from shiftloom.streaming.broker import Kafka

log = structlog.get_logger()

_TICK_SECONDS = 1
_TICKS_BETWEEN_SWEEPS = 60
_PRUNE_SECONDS = 60


class Service:
    """One replica. `ingest` and `views` work once it is made; nothing is solved or sent until it is `running`."""

    def __init__(self, settings: Settings, make_pool: Callable[[Settings, Metrics], Pool] = Pool) -> None:
        self.settings, self.metrics = settings, Metrics()
        self.database = Database(settings.database_url.get_secret_value())
        self.health = Health(self.metrics, settings.stuck_seconds)
        self.ingest = Ingest(self.database, settings, self.metrics)
        self.views = Views(self.database)
        self.desks = Desks(self.database)
        self.pool = make_pool(settings, self.metrics)
        self._runner = Runner(self.database, self.pool, settings, self.metrics)
        self._migrated = False
        self._scraping, self._fresh_until = threading.Lock(), 0.0
        self.transport: Embedded | Kafka
        if settings.kafka_bootstrap_servers:
            from shiftloom.streaming import broker

            runner = None if settings.role == "ingest" else self._runner
            self.transport = broker.Kafka(settings, self.ingest, runner, self.health)
        else:
            self.transport = Embedded(self.database, self._runner, self.health, self.metrics)
        try:
            self._check_database()
        except Unavailable:
            if self.database.is_sqlite:  # A server may come up later, but a file will not.
                raise

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Do the work of this replica's role. On leaving, finish or hand back the jobs in hand."""
        loops = {"the database check": self._watch_database, "the transport": self._transport}
        if self.settings.role != "solver":
            loops["the weekly clock"] = self._keep_time
            loops["retention"] = self._prune
        if self.settings.role != "ingest":
            await self.pool.start()
        tasks = [asyncio.create_task(self._for_ever(name, loop)) for name, loop in loops.items()]
        try:
            yield
        finally:
            await asyncio.gather(self._runner.stop(), self.transport.stop_taking_jobs())
            await asyncio.sleep(0.3)  # The relay's chance to send the last rosters; else they wait in the outbox.
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            await self.transport.close()
            self.database.engine.dispose()

    def scrape(self) -> bytes:
        """Return the metrics. However often it is asked, reading the shared state takes a tenth of the time."""
        with self._scraping:
            if (began := time.monotonic()) >= self._fresh_until:
                self.metrics.snapshot = None
                with suppress(Unavailable):
                    if self.health.is_up("database"):
                        self.metrics.snapshot = take_snapshot(
                            self.database, time.time(), self.settings.metrics_max_sites
                        )
                self._fresh_until = began + 10 * (time.monotonic() - began)
            return generate_latest(self.metrics.registry)

    def _check_database(self) -> None:
        if not self._migrated:
            if self.settings.migrate_on_start:
                self.database.migrate()
            self.database.require_current()
            self._migrated = True
        self.database.ping()
        if cause := self.database.failed_write:
            self.database.prove_writable()
            # It did not last, or struck only a larger write. An outage would have been logged as one.
            if self.health.is_up("database"):
                log.warning("a write to the database failed", cause=cause)
        self.health.set_dependency("database", None)

    async def _for_ever(self, name: str, loop: Callable[[], Coroutine[Any, Any, None]]) -> None:
        try:
            await loop()
        except Exception:
            log.exception("a task failed", task=name)
        self.health.set_dead(name)

    async def _watch_database(self) -> None:
        while True:
            try:
                async with asyncio.timeout(10 if self._migrated else None):
                    await asyncio.to_thread(self._check_database)
            except (Unavailable, WrongVersion, TimeoutError) as error:
                self.health.set_dependency("database", str(error) or "it does not answer")
            await asyncio.sleep(_TICK_SECONDS)

    async def _transport(self) -> None:
        while not self._migrated:
            await asyncio.sleep(_TICK_SECONDS)
        await self.transport.run()

    async def _keep_time(self) -> None:
        settle, ticks = self.settings.settle_seconds, 0
        await asyncio.sleep(settle)  # After downtime, a forecast that is waiting on its topic should come first.
        while True:
            if self._migrated:
                missed = await persist(lambda: clock.tick(self.database, time.time(), settle))
                self.metrics.forecasts_missed.inc(missed)
                if (ticks := ticks + 1) % _TICKS_BETWEEN_SWEEPS == 0:
                    await persist(lambda: clock.requeue_lost(self.database, time.time()))
            await asyncio.sleep(_TICK_SECONDS)

    async def _prune(self) -> None:
        """Delete in batches, resting for twice as long as each took, so that the database has time for others."""
        await asyncio.sleep(_TICK_SECONDS)
        while True:
            began, gone = time.monotonic(), None
            if self._migrated:
                gone = await persist(lambda: prune(self.database, self.settings, time.time()))
            for kind, count in (gone or {}).items():
                self.metrics.pruned.labels(kind).inc(count)
            await asyncio.sleep(_PRUNE_SECONDS if gone is None else min(2 * (time.monotonic() - began), _PRUNE_SECONDS))
