"""The running service on real Kafka and PostgreSQL: ingest rate and memory, a burst of deadlines, and sizing."""

import argparse
import asyncio
import json
import logging
import math
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import psutil
from aiokafka import AIOKafkaProducer
from faststream.kafka import KafkaBroker
from kafka import KafkaAdminClient
from sqlalchemy import text

from benchmarks.report import publish, table
from shiftloom import examples, machine
from shiftloom.settings import Settings
from shiftloom.store.database import Database
from shiftloom.streaming.admin import Admin
from shiftloom_schemas import Search
from shiftloom_schemas.base import weekday
from shiftloom_schemas.events import INPUT_TOPICS, INPUTS
from shiftloom_schemas.parsing import parse_event
from tests.service.harness import Replica, event, post, span
from tests.support.kafka import Kafka
from tests.support.postgres import Postgres
from tests.support.processes import wait_until

MB = 2**20
WARM_UP = 0.05
"""The part of a run that is left out of its rate: joining the group and filling caches."""


class IngestRun(NamedTuple):
    """Events a second, and resident bytes after each fifth of the events."""

    rate: float
    memory: list[int]
    cpu: float
    """The service's own CPU seconds for each event."""


class Burst(NamedTuple):
    """Many sites that fall due at once."""

    seconds: float
    solve_seconds: float
    processes: int
    health: list[float]
    worker_memory: float
    roster_bytes: float


def stream(count: int) -> Iterator[tuple[str, str, bytes]]:
    """Yield synthetic events for 200 sites: of every 20, 16 are punches, 3 worker updates and 1 leave."""
    began = datetime.now(UTC) - timedelta(days=1)
    for number in range(count):
        site, worker, day = f"site-{number // 20 % 200}", f"worker-{number * 7 % 150}", -(number % 180) - 1
        if number % 20 < 16:
            record = {"id": str(number), "worker_id": worker, "role": "till", "rostered": span(day)}
            kind, data = "attendance.recorded", {"records": [{**record, "worked": span(day, 9.1, 15.2)}]}
        elif number % 20 < 19:
            fields = {"name": worker.title(), "roles": ["till", "floor"], "hourly_rate": 12 + number % 9}
            kind, data = "worker.updated", {"worker": {"id": worker, **fields}}
        else:
            kind, data = "leave.recorded", {"leave_id": str(number), "leave": {**span(-day), "worker_id": worker}}
        yield (
            INPUTS[f"shiftloom.{kind}.v1"].TOPIC,
            site,
            event(kind, began + timedelta(milliseconds=number), site, **data),
        )


async def fill(servers: str, prefix: str, count: int) -> None:
    """Put the events on the input topics."""
    async with AIOKafkaProducer(bootstrap_servers=servers, linger_ms=200, max_batch_size=2**17) as producer:
        for topic, site, value in stream(count):
            await producer.send(prefix + topic, value, site.encode())


async def bare_rate(servers: str, prefix: str, count: int, *, batch: bool) -> float:
    """Return the rate of a FastStream consumer that only validates."""
    broker, seen, times, done = KafkaBroker(servers, logger=None), 0, [], asyncio.Event()

    async def raw(message: Any) -> Any:
        return message.body

    sizes: dict[str, Any] = {"batch": True, "max_records": 2000} if batch else {}
    sizes |= {"session_timeout_ms": 120_000, "rebalance_timeout_ms": 10_000}  # It is too busy to heartbeat.
    topics = (prefix + topic for topic in INPUT_TOPICS)

    @broker.subscriber(*topics, group_id=f"bare-{time.time_ns()}", auto_offset_reset="earliest", decoder=raw, **sizes)
    async def validate(body: Any) -> None:
        nonlocal seen
        for value in body if batch else [body]:
            parse_event(value, INPUTS)
            seen += 1
            if seen in (int(count * WARM_UP), count):
                times.append(time.perf_counter())
        if seen >= count:
            done.set()

    await broker.start()
    await done.wait()
    await broker.stop()
    return (count - int(count * WARM_UP)) / (times[1] - times[0])


def service_rate(log: Path, settings: dict[str, Any], url: str, count: int) -> IngestRun:
    """Run `serve --role ingest` from offset 0 until it has applied that many events."""
    readings: list[tuple[float, float, int, float]] = []
    with Replica(log, role="ingest", database_url=url, **settings) as replica:
        process = psutil.Process(replica.process.pid)
        while not readings or readings[-1][1] < count:
            time.sleep(1)
            applied = sum(n for name, n in replica.metrics().items() if name.startswith("shiftloom_events_total app"))
            if not readings or applied > readings[-1][1]:
                readings.append((time.perf_counter(), applied, process.memory_info().rss, sum(process.cpu_times()[:2])))
            elif time.perf_counter() - readings[-1][0] > 120:
                raise SystemExit(f"ingest stopped at {applied:.0f} events:\n{replica.output()[-2000:]}")
        replica.stop()
    with closing(KafkaAdminClient(bootstrap_servers=settings["kafka_bootstrap_servers"])) as admin:
        admin.delete_groups([settings["topic_prefix"] + "ingest"])

    def after(part: float) -> tuple[float, float, int, float]:
        return next(reading for reading in readings if reading[1] >= part * count)

    first, last = after(WARM_UP), after(1)
    done, memory = last[1] - first[1], [after(n / 5)[2] for n in range(1, 6)]
    return IngestRun(done / (last[0] - first[0]), memory, (last[3] - first[3]) / done)


def side_by_side(folder: Path, settings: dict[str, Any], postgres: Postgres, count: int) -> str:
    """Return a table of the bare batched consumer and the service in turn, twice, on the same events."""
    rows = []
    for number in (1, 2):
        began = time.process_time()
        bare = asyncio.run(bare_rate(settings["kafka_bootstrap_servers"], settings["topic_prefix"], count, batch=True))
        cpu = (time.process_time() - began) / count
        ours = service_rate(folder / "postgres.log", settings, postgres.new_database(), count)
        rows.append(
            (
                number,
                f"{bare:,.0f}",
                f"{ours.rate:,.0f}",
                f"{ours.rate / bare:.2f}",
                f"{1e6 * cpu:.0f} and {1e6 * ours.cpu:.0f}",
            )
        )
    return table(
        ["Run", "Bare, batched: events a second", "Shiftloom on PostgreSQL", "Ratio", "CPU microseconds an event"], rows
    )


def burst(log: Path, settings: dict[str, Any], url: str, sites: int, time_limit: float) -> Burst:
    """Give copies of the example café one deadline, and time from its firing to the last roster on the topic."""
    now = datetime.now(UTC)
    deadline, cores = now - timedelta(minutes=1), machine.cores()
    cafe = examples.cafe(deadline.date() + timedelta(days=3))
    names = [f"cafe-{number}" for number in range(sites + cores)]
    copies = [cafe.site.model_copy(update={"id": name, "search": Search(time_limit=time_limit)}) for name in names]
    with Replica(log, database_url=url, solver_processes=cores, solver_threads=1, **settings) as replica:
        replica.wait_ready()
        for number, site in enumerate(copies):
            feed = examples.as_events(cafe.model_copy(update={"site": site}), now - timedelta(hours=2))
            requested = number >= sites  # These few only warm the worker processes.
            post(
                replica.http, [item.to_json().encode() for item in (feed if requested else feed[:-1])]
            ).raise_for_status()

        def published() -> float:
            return float(replica.metrics()["shiftloom_messages_published_total schedules"])

        wait_until(lambda: published() == cores and not replica.metrics()["shiftloom_jobs_queued"], "the models", 900)
        before, local = replica.metrics(), cafe.site.local(deadline)
        clock = {"publication": {"weekday": weekday(local.date()), "time": f"{local:%H:%M}"}}
        described = [json.loads(site.model_dump_json(exclude_unset=True)) | clock for site in copies[:sites]]
        updates = [event("site.updated", now - timedelta(hours=1), site["id"], site=site) for site in described]
        began, health = time.perf_counter(), list[float]()
        post(replica.http, updates).raise_for_status()
        while len(health) % 5 or published() < sites + cores:
            asked = time.perf_counter()
            replica.http.get("/health/ready" if len(health) % 2 else "/health/live").raise_for_status()
            health.append(time.perf_counter() - asked)
            time.sleep(0.1)
            if asked - began > 120 + 5 * sites * time_limit:
                raise SystemExit(f"the burst did not finish:\n{replica.output()[-2000:]}")
        seconds, after = time.perf_counter() - began, replica.metrics()
    solving = after["shiftloom_solve_duration_seconds_sum"] - before["shiftloom_solve_duration_seconds_sum"]
    stored = scalar(url, "SELECT avg(length(result) + length(problem)) FROM revisions")
    return Burst(seconds, solving, cores, health, after["shiftloom_solver_peak_memory_bytes"], stored)


def scalar(url: str, query: str) -> float:
    """Return a figure from the database."""
    with Database(url) as database, database.read() as session:
        return float(session.scalar(text(query)))


def results(args: argparse.Namespace, rates: dict[str, float], full: IngestRun, due: Burst) -> str:
    """Return the block that states the measurements."""
    ratio = due.seconds / (due.solve_seconds / due.processes)
    rows = [(name, f"{rate:,.0f}") for name, rate in rates.items()]
    return f"""
{table(["Consumer", "Events a second"], rows)}

`service`: synthetic punches, worker updates and leave for 200 sites, with Kafka and PostgreSQL (durable commits) on the
same cores. PostgreSQL takes {args.events:,} events in {max(full.memory) / MB:.0f} MB, and the others {args.sample:,}.
When {args.sites} cafés fall due at once on {due.processes} processes, the last roster is out in {due.seconds:.0f} s,
{ratio:.2f} times their solving time, and health checks answer within {1000 * max(due.health):.0f} ms.
"""


def sizing(sites: int, full: IngestRun, event_bytes: Sequence[float], due: Burst) -> str:
    """Return the block that works out 10,000 sites."""
    overhead = max(0, due.seconds * due.processes - due.solve_seconds) / sites
    events, job = 10_000 * 500, 10 + overhead
    cores = math.ceil(10_000 * job / 3600)
    rosters = 10_000 * 3 * 52 * due.roster_bytes * 50 / 12
    fact, seen = (events * size / 7 for size in event_bytes)
    kept = 400 * fact + 35 * seen + rosters / 364 * (400 + 2 * 28) / 3
    rows = [
        (
            "Ingest",
            f"{events:,} events a week / {full.rate:,.0f} a second",
            f"{events / full.rate / 60:.0f} minutes of one replica",
        ),
        ("Solver cores, all due in 1 hour", f"10,000 x (10 + {overhead:.2f}) s / 3,600 s", cores),
        (
            "Solver memory, at least",
            f"{cores} x {due.worker_memory / MB:.0f} MB",
            f"{cores * due.worker_memory / 2**30:.1f} GB",
        ),
        (
            "Database, with retention",
            "400 days of history, 35 of ids and 28 of old revisions",
            f"{kept / 2**30:.0f} GB in all",
        ),
    ]
    return f"""
Reckoned from those figures, not run: 10,000 sites of 50 workers, each with 500 events and 3 revisions a week.

{table(["Need", "Working", "Result"], rows)}
"""


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=500_000, help="for the PostgreSQL run")
    parser.add_argument("--sample", type=int, default=40_000, help="for the bare consumers and SQLite")
    parser.add_argument("--sites", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=1.5, help="seconds for each solve")
    parser.add_argument("--ingest", action="store_true", help="only compare PostgreSQL with the bare batched consumer")
    parser.add_argument("--publish", action="store_true", help="write the results into docs/benchmarks.md")
    args = parser.parse_args()
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    args.sample = min(args.sample, args.events)
    with (
        tempfile.TemporaryDirectory() as name,
        Kafka(name, jvm=("-Xmx512m",)) as kafka,
        Postgres(durable=True) as postgres,
    ):
        folder, servers, url = Path(name), kafka.bootstrap_servers, postgres.new_database()
        settings: dict[str, Any] = {"kafka_bootstrap_servers": servers, "topic_prefix": "rate."}
        with closing(Admin(Settings(**settings))) as admin:
            admin.ensure_topics()
        asyncio.run(fill(servers, "rate.", args.events))

        if args.ingest:
            print(side_by_side(folder, settings, postgres, args.events))
            return

        def bare() -> list[float]:
            return [asyncio.run(bare_rate(servers, "rate.", args.sample, batch=on)) for on in (False, True)]

        before = bare()
        small = service_rate(folder / "sqlite.log", settings, f"sqlite:///{folder / 'state.db'}", args.sample)
        full = service_rate(folder / "postgres.log", settings, url, args.events)
        single, batched = map(fmean, zip(before, bare(), strict=True))
        sizes = (scalar(url, f"SELECT pg_total_relation_size('{name}')") for name in ("facts", "seen"))
        event_bytes = [size / args.events for size in sizes]
        due = burst(
            folder / "burst.log",
            settings | {"topic_prefix": "due."},
            postgres.new_database(),
            args.sites,
            args.time_limit,
        )
    rates = {
        "Bare FastStream that only validates": single,
        "The same in batches of 2,000": batched,
        "Shiftloom on PostgreSQL": full.rate,
        "Shiftloom on SQLite": small.rate,
    }
    blocks = {"service": results(args, rates, full, due), "sizing": sizing(args.sites, full, event_bytes, due)}
    print(*blocks.values())
    for block, content in blocks.items() if args.publish else ():
        publish(block, content)


if __name__ == "__main__":
    main()
