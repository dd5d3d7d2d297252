"""With no broker, the outbox hands jobs straight to the runner, and events to a feed in the database."""

import asyncio
import time
from functools import partial

from shiftloom.app.jobs.runner import Runner, persist
from shiftloom.app.monitoring.health import Health
from shiftloom.metrics import Metrics
from shiftloom.store import outbox
from shiftloom.store.database import Database
from shiftloom.store.outbox import Message
from shiftloom_schemas.events import Job
from shiftloom_schemas.parsing import parse_event

POLL_SECONDS = 0.1


class Embedded:
    """The transport of the embedded mode. A job stays in the outbox until it is done, so a crash loses none."""

    def __init__(self, database: Database, runner: Runner, health: Health, metrics: Metrics) -> None:
        self._database, self._runner, self._health, self._metrics = database, runner, health, metrics
        self._busy_sites: set[str] = set()

    async def run(self) -> None:
        """Relay until cancelled."""
        self._health.set_dependency("broker", None)
        while True:
            self._health.set_stalled("publishing", True)
            sent, jobs = await persist(partial(self._take, tuple(self._busy_sites), not self._runner.is_full))
            self._health.set_stalled("publishing", False)
            for message in jobs:
                if message.key not in self._busy_sites and not self._runner.is_full:
                    self._busy_sites.add(message.key)
                    self._metrics.published.labels(Job.TOPIC).inc()
                    await self._runner.submit(parse_event(message.value).data, partial(self._done, message))
            if not sent:
                await asyncio.sleep(POLL_SECONDS)

    async def stop_taking_jobs(self) -> None:
        """No other replica waits for them."""

    async def close(self) -> None:
        """Nothing is held open."""

    def _take(self, busy_sites: tuple[str, ...], has_room: bool) -> tuple[int, list[Message]]:
        now = time.time()
        with self._database.read() as session:
            waiting = outbox.due(session, now, jobs=False, limit=1)
            jobs = outbox.due(session, now, jobs=True, limit=50, but=busy_sites) if has_room else []
        if waiting:
            with self._database.relay_turn() as mine, self._database.write() as session:
                waiting = outbox.due(session, now, jobs=False, limit=100) if mine else []
                outbox.move_to_feed(session, waiting, now)
        for message in waiting:
            self._metrics.published.labels(message.topic).inc()
        return len(waiting), jobs

    async def _done(self, message: Message) -> None:
        def remove() -> None:
            with self._database.write() as session:
                outbox.remove(session, [message])

        await persist(remove)
        self._busy_sites.discard(message.key)
