"""Jobs of different sites do not wait for each other while a worker process is free."""

import asyncio
from contextlib import closing
from datetime import timedelta

import pytest
from kafka import KafkaAdminClient

from shiftloom.app.jobs.pool import Pool
from shiftloom.app.jobs.runner import Runner
from shiftloom.app.jobs.work import Report
from shiftloom.bootstrap import Service
from shiftloom.metrics import Metrics
from shiftloom.settings import Settings
from shiftloom.store import outbox
from shiftloom.store.database import Database
from shiftloom_schemas.events import Job
from tests.service.harness import WEEK


class HeldPool(Pool):
    """Notes each job that it is given, and finishes none until `release` is set."""

    def __init__(self, settings, metrics):
        super().__init__(settings, metrics)
        self.started = asyncio.Queue()
        self.release = asyncio.Event()

    async def start(self):
        pass

    async def run(self, job):
        self.started.put_nowait(job)
        await self.release.wait()
        return Report("done")


def make_runner(url):
    settings = Settings(solver_processes=2)
    metrics = Metrics()
    pool = HeldPool(settings, metrics)
    return Runner(Database(url), pool, settings, metrics), pool


def test_one_sites_many_weeks_leave_the_other_process_to_another_site(sqlite):
    weeks = [Job(site_id="busy", week_start=WEEK + timedelta(weeks=ahead)) for ahead in range(13)]
    other = Job(site_id="other", week_start=WEEK)

    async def run():
        runner, pool = make_runner(sqlite)
        finished = asyncio.Queue()
        async with asyncio.timeout(20):
            for job in (*weeks, other):
                await runner.submit(job, lambda job=job: finished.put(job))
            assert [await pool.started.get(), await pool.started.get()] == [weeks[0], other]
            pool.release.set()
            order = [await finished.get() for _ in range(14)]
        assert [job for job in order if job != other] == weeks
        assert not runner.is_full

    asyncio.run(run())


def test_a_backlog_of_many_sites_stays_on_the_transport(sqlite):
    async def run():
        runner, pool = make_runner(sqlite)
        taken = 0
        while not runner.is_full:
            taken += 1
            await runner.submit(Job(site_id=f"site{taken}"), lambda: asyncio.sleep(0))
            assert taken < 20
        waiting = asyncio.create_task(runner.submit(Job(site_id="last"), lambda: asyncio.sleep(0)))
        await pool.started.get()
        assert not waiting.done()
        pool.release.set()
        await asyncio.wait_for(waiting, 20)
        await runner.stop()

    asyncio.run(run())


@pytest.mark.slow
def test_a_stopping_solver_gives_up_its_partitions_while_it_finishes_its_job(on_kafka, sqlite):
    def members():
        group = on_kafka["topic_prefix"] + "solver"
        with closing(KafkaAdminClient(bootstrap_servers=on_kafka["kafka_bootstrap_servers"])) as admin:
            return len(admin.describe_groups([group])[group]["members"])

    async def serve_until_a_job_runs(service, stopping):
        async with service.running():
            await service.pool.started.get()
            assert await asyncio.to_thread(members) == 1
            stopping.set()

    async def run():
        service = Service(Settings(database_url=sqlite, role="solver", shutdown_seconds=600, **on_kafka), HeldPool)
        with service.database.write() as session:
            outbox.add_jobs(session, [("shop", WEEK)], 0, 0)
        stopping = asyncio.Event()
        serving = asyncio.create_task(serve_until_a_job_runs(service, stopping))
        async with asyncio.timeout(90):
            await stopping.wait()
            while await asyncio.to_thread(members):
                await asyncio.sleep(0.2)
            assert not serving.done()
            service.pool.release.set()
            await serving
        assert service.health.liveness_faults() == []

    asyncio.run(run())
