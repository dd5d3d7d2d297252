"""The Kafka transport: connect, watch the connection, and build it anew whenever it fails."""

import asyncio
import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import structlog
from aiokafka.errors import MessageSizeTooLargeError, RecordListTooLargeError
from faststream.kafka import KafkaBroker
from faststream.security import BaseSecurity, SASLOAuthBearer, SASLPlaintext, SASLScram256, SASLScram512

from shiftloom.app.intake.ingest import Ingest
from shiftloom.app.jobs.runner import Runner
from shiftloom.app.monitoring.health import Health
from shiftloom.settings import Settings
from shiftloom.store import traces
from shiftloom.store.database import Unavailable
from shiftloom.store.outbox import Message
from shiftloom.streaming.admin import Admin
from shiftloom.streaming.connecting import BrokerError, client_options, producer_options
from shiftloom.streaming.embedded import POLL_SECONDS
from shiftloom.streaming.relay import Relay
from shiftloom.streaming.subscribers import Events, Jobs, Subscriber
from shiftloom.streaming.tasks import Family

log = structlog.get_logger()

_SASL = {"PLAIN": SASLPlaintext, "SCRAM-SHA-256": SASLScram256, "SCRAM-SHA-512": SASLScram512}
_REQUEST_SECONDS = 20
_WATCH_SECONDS = 2


def make_broker(settings: Settings) -> KafkaBroker:
    """Return a broker that is not yet connected."""
    options = client_options(settings)
    tls = {"ssl_context": options["ssl_context"], "use_ssl": options["ssl_context"] is not None}
    security = BaseSecurity(**tls)
    if tokens := options.get("sasl_oauth_token_provider"):
        security = SASLOAuthBearer(**tls)
    elif mechanism := options.get("sasl_mechanism"):
        security = _SASL[mechanism](options["sasl_plain_username"], options["sasl_plain_password"], **tls)
    return KafkaBroker(
        options["bootstrap_servers"],
        security=security,
        sasl_oauth_token_provider=tokens,
        client_id=options["client_id"],
        **producer_options(settings),
        request_timeout_ms=1000 * _REQUEST_SECONDS,
        graceful_timeout=3,
        apply_types=False,
        logger=logging.getLogger("aiokafka.faststream"),
        log_level=logging.DEBUG,
    )


class Kafka:
    """Consumes for this replica's role, and relays the outbox."""

    def __init__(self, settings: Settings, ingest: Ingest, runner: Runner | None, health: Health) -> None:
        client_options(settings)  # A bad certificate file is a fault in the settings, not an outage.
        self._settings, self._ingest, self._runner, self._health = settings, ingest, runner, health
        self._relay = Relay(ingest.database, ingest.metrics)
        self._admin: Admin | None = None
        self._broker: KafkaBroker | None = None
        self._tasks = Family()
        self.subscribers: list[Subscriber] = []

    async def run(self) -> None:
        """Stay connected until cancelled."""
        while True:
            try:
                admin, broker = await self._connect()
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(self._watch(admin, broker))
                    tasks.create_task(self._publish(broker))
            except Exception as error:
                cause = error.exceptions[0] if isinstance(error, ExceptionGroup) else error
                if isinstance(cause, _Stalled):
                    log.warning("connecting to Kafka again", cause=str(cause))
                else:
                    self._health.set_dependency("broker", str(cause) or type(cause).__name__)
            await self.close()
            await asyncio.sleep(1)

    async def stop_taking_jobs(self) -> None:
        """Leave the solvers' group, so that other replicas get its partitions while the jobs in hand finish.

        Those jobs are then delivered again. Each does only what the database says is still to do.
        """
        self._runner = None
        leaving = [subscriber for subscriber in self.subscribers if isinstance(subscriber, Jobs)]
        self.subscribers = [subscriber for subscriber in self.subscribers if subscriber not in leaving]
        for subscriber in leaving:
            await subscriber.close()

    async def close(self) -> None:
        """Leave the groups and disconnect, without waiting long for a broker that is gone."""
        admin, broker, self._admin, self._broker = self._admin, self._broker, None, None
        subscribers, self.subscribers = self.subscribers, []
        await asyncio.gather(*(subscriber.close() for subscriber in subscribers), return_exceptions=True)
        steps = [*([broker.stop()] if broker else []), *([asyncio.to_thread(admin.close)] if admin else [])]
        with self._tasks.adopting():
            stopping = asyncio.gather(*steps, return_exceptions=True)
        await asyncio.wait([stopping], timeout=3)
        await self._tasks.end()

    async def _connect(self) -> tuple[Admin, KafkaBroker]:
        settings = self._settings
        self._admin = admin = await asyncio.to_thread(Admin, settings)
        await asyncio.to_thread(admin.ensure_topics)
        self._broker = broker = make_broker(settings)
        self.subscribers = [Events(broker, settings, self._ingest)] if settings.role != "solver" else []
        if self._runner:
            self.subscribers.append(Jobs(broker, settings, self._ingest, self._runner))
        async with asyncio.timeout(2 * (settings.kafka_session_seconds + _REQUEST_SECONDS)):
            with self._tasks.adopting():
                await broker.start()
        return admin, broker

    async def _watch(self, admin: Admin, broker: KafkaBroker) -> None:
        """Keep the broker's health, liveness and the lag current."""
        progress: dict[Subscriber, tuple[int, int]] = {}
        while True:
            if not await broker.ping(5):
                raise BrokerError("Kafka does not answer")
            self._health.set_dependency("broker", None)
            for subscriber in self.subscribers:
                await subscriber.catch_up()
                if subscriber not in self.subscribers:  # It has left its group meanwhile.
                    continue
                if subscriber.has_skipped:
                    raise _Stalled(f"the {subscriber.name} consumer must read some records again")
                if subscriber.is_dead:
                    self._health.set_dead(f"the {subscriber.name} consumer")
                try:
                    offsets = await asyncio.to_thread(admin.offsets, subscriber.group, subscriber.full_topics)
                except Exception as error:  # Such as while leaders change.
                    log.debug("the lag cannot be read", cause=type(error).__name__)
                    continue
                lag = Counter[str]()
                for (topic, _), (done, end) in offsets.items():
                    lag[topic.removeprefix(self._settings.topic_prefix)] += max(0, end - done)
                for topic, count in lag.items():
                    self._ingest.metrics.lag.labels(topic).set(count)
                before, progress[subscriber] = progress.get(subscriber), (subscriber.batches, sum(lag.values()))
                await self._check_progress(subscriber, offsets, before, progress[subscriber])
            await asyncio.sleep(_WATCH_SECONDS)

    async def _check_progress(
        self,
        subscriber: Subscriber,
        offsets: dict[tuple[str, int], tuple[int, int]],
        before: tuple[int, int] | None,
        now: tuple[int, int],
    ) -> None:
        """Reconnect a consumer that has records to read and reads none. If that does not help, liveness fails."""
        positions, limit = await subscriber.positions(), self._settings.stuck_seconds
        part = f"the {subscriber.name} consumer"
        idle = not subscriber.is_waiting and now[0] == (before[0] if before else 0)
        if positions:
            behind = any(at < offsets.get(tuple(partition), (0, 0))[1] for partition, at in positions.items())
            stalled_for = self._health.set_stalled(part, idle and behind)
            self._health.set_stalled(f"{part}'s joining", False)
        else:  # It may have dropped out of the group, or there may be more replicas than partitions.
            self._health.set_stalled(part, False)
            stalled_for = self._health.set_stalled(f"{part}'s joining", before is not None and 0 < before[1] <= now[1])
            if stalled_for > limit / 2:
                self._health.set_stalled(f"{part}'s joining", False)
        if limit / 2 < stalled_for < limit and subscriber.age > limit / 2:
            raise _Stalled(f"{part} makes no progress")

    async def _publish(self, broker: KafkaBroker) -> None:
        loop = asyncio.get_running_loop()

        def send(messages: Sequence[Message]) -> Sequence[Message]:
            return asyncio.run_coroutine_threadsafe(self._send(broker, messages), loop).result(3 * _REQUEST_SECONDS)

        while True:
            self._health.set_stalled("publishing", True)
            try:
                count = await asyncio.to_thread(self._relay.relay_once, send)
            except Unavailable:
                await asyncio.sleep(1)
                continue
            except Exception as error:
                raise _Stalled(f"publishing failed with {type(error).__name__}") from None
            self._health.set_stalled("publishing", False)
            if not count:
                await asyncio.sleep(POLL_SECONDS)

    async def _send(self, broker: KafkaBroker, messages: Sequence[Message]) -> list[Message]:
        async def is_refused(message: Message) -> bool:
            with suppress(MessageSizeTooLargeError, RecordListTooLargeError):
                kind = {"content-type": "application/cloudevents+json"} if message.value else {}
                topic, headers = self._settings.topic_prefix + message.topic, kind | traces.unpack(message.trace)
                await broker.publish(message.value or None, topic, key=message.key.encode(), headers=headers)
                return False
            return True

        async with asyncio.timeout(2 * _REQUEST_SECONDS):
            refusals = await asyncio.gather(*map(is_refused, messages))
            # The broker refuses whole batches, so find out alone which message is too large.
            return [
                message
                for message, refused in zip(messages, refusals, strict=True)
                if refused and await is_refused(message)
            ]


class _Stalled(Exception):
    """The broker answers, but our connection to it does no work."""
