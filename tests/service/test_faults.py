"""Two replicas on real Kafka and PostgreSQL, through every fault in turn. FAULT_ROUNDS=N is the long form."""

import os
import random
import signal
from base64 import b64decode
from collections import defaultdict
from contextlib import closing

import pytest
from kafka import KafkaAdminClient
from sqlalchemy import func, select, text

from shiftloom.app.results.views import Views
from shiftloom.settings import Settings
from shiftloom.solver.warm_up import warm_up
from shiftloom.store.database import Database, lock_sites
from shiftloom.store.tables import OutboxRow, RevisionRow, WeekRow
from shiftloom.streaming.admin import Admin
from shiftloom.streaming.transfer import produce
from shiftloom_schemas.events import INPUT_TOPICS
from shiftloom_schemas.parsing import parse_event
from tests.service.harness import WEEK, Replica, Tail, forecast, history, request, site, staff, stored_facts, worker
from tests.support.processes import wait_until

SITES = [f"site-{number}" for number in range(20)]
ROUNDS = int(os.environ.get("FAULT_ROUNDS", "1"))


class Drill:
    def __init__(self, settings, database, replicas, broker, database_server):
        self.settings, self.database, self.replicas = settings, database, replicas
        self.broker, self.database_server = broker, database_server
        self.chance, self.good, self.bad = random.Random(6), [], []

    def send(self, good):
        """Send events shuffled, with a third of them twice, some old ones again, and poison among them."""
        chance = self.chance
        bad = [chance.randbytes(20), good[0][:-5], worker("x", site_id=SITES[0], hourly_rate=-len(self.good) - 1)]
        repeats = chance.sample(good, len(good) // 3) + chance.sample(self.good, min(20, len(self.good)))
        messages = [(data.TOPIC, data.site_id, value) for value in good + repeats for data in [parse_event(value).data]]
        messages += [(chance.choice(INPUT_TOPICS), chance.choice(SITES), value) for value in bad]
        produce(Settings(**self.settings), chance.sample(messages, len(messages)))
        self.good += good
        self.bad += bad

    def wave(self):
        """A new forecast, some history and a request for every site."""
        self.days = self.chance.sample(range(7), 4)
        past = [history("ann", self.days[0], site_id=name) for name in self.chance.sample(SITES, 3)]
        self.send(
            past + [value for name in SITES for value in (forecast(self.days, site_id=name), request(site_id=name))]
        )

    def count(self, table, *conditions):
        with self.database.read() as session:
            return session.scalar(select(func.count()).select_from(table).where(*conditions))

    def solver_at_work(self):
        def busy():
            running = [replica for replica in self.replicas if replica.running]
            found = [replica for replica in running if replica.metrics()["shiftloom_solver_processes busy"]]
            return found and self.count(WeekRow, WeekRow.starts > 0) >= len(found) and found[0]

        return wait_until(busy, "a solve", 300)

    def settle(self):
        """Bring every replica back, and wait until nothing is left to do."""
        for replica in self.replicas:
            if not replica.running:
                replica.start()
        prefix = self.settings["topic_prefix"]
        with closing(Admin(Settings(**self.settings))) as admin:

            def is_quiet():
                offsets = admin.offsets(f"{prefix}ingest", [prefix + topic for topic in INPUT_TOPICS])
                if any(done < end for done, end in offsets.values()):
                    return False
                return self.count(WeekRow, WeekRow.state == "published") == len(SITES) and not self.count(OutboxRow)

            wait_until(is_quiet, "every site's roster", 240)

    def kill_during_ingest(self):
        waiting = text("SELECT count(DISTINCT application_name) FROM pg_stat_activity WHERE wait_event_type = 'Lock'")
        with self.database.write() as holder:
            lock_sites(holder, SITES)  # Holds each replica inside its transaction.
            self.wave()
            with self.database.engine.connect() as connection:
                wait_until(lambda: connection.rollback() or connection.scalar(waiting) == 2, "both replicas to ingest")
            self.chance.choice(self.replicas).kill()

    def kill_during_a_solve_and_rejoin_during_another(self):
        self.wave()
        victim = self.solver_at_work()
        orphans = victim.workers()
        victim.kill()
        wait_until(lambda: not any(o.is_running() and o.status() != "zombie" for o in orphans), "its workers to end")
        self.wave()
        held = self.solver_at_work().workers()
        for process in held:
            process.send_signal(signal.SIGSTOP)
        try:
            victim.start()
            wait_until(lambda: victim.metrics()["shiftloom_solver_processes busy"], "the rebalance", 300)
        finally:
            for process in held:
                process.send_signal(signal.SIGCONT)

    def kill_between_store_and_publish(self):
        self.wave()
        self.solver_at_work()
        unsent = OutboxRow.topic == "schedules"

        def caught():
            with self.database.relay_turn() as mine:  # Keeps the replicas from publishing.
                if mine:
                    wait_until(lambda: self.count(OutboxRow, unsent), "a stored roster")
                    for replica in self.replicas:
                        replica.kill()
                return mine

        wait_until(caught, "the relay's turn")

    def restart_the_broker(self):
        self.restart(self.broker)

    def restart_the_database(self):
        self.restart(self.database_server)

    def restart(self, server):
        self.wave()
        self.solver_at_work()
        server.kill()
        for replica in self.replicas:
            wait_until(lambda replica=replica: replica.http.get("/health/ready").json()["faults"], "the outage to show")
            assert replica.status("/health/ready") == (200 if server is self.broker else 503)
            assert replica.status("/health/live") == 200
        server.start()
        for replica in self.replicas:
            replica.wait_ready()
        with closing(KafkaAdminClient(bootstrap_servers=self.broker.bootstrap_servers)) as admin:
            groups = [self.settings["topic_prefix"] + name for name in ("ingest", "solver")]

            def members():
                return [len(group["members"]) for group in admin.describe_groups(groups).values()]

            wait_until(lambda: members() == [2, 2], "the old connections to leave their groups")


@pytest.mark.slow
def test_no_fault_loses_an_event_or_gives_two_rosters_one_revision(
    kafka, on_kafka, postgres_server, postgres, steps, tmp_path
):
    warm_up()  # So that the replicas find the kernel compiled.
    settings = on_kafka | {"kafka_partitions": 4}
    quick = {"kafka_session_seconds": 4, "settle_seconds": 0.3, "retrain_settle_seconds": 0.3, "solver_processes": 1}
    one, two = (
        Replica(tmp_path / f"{name}.log", database_url=f"{postgres}?application_name={name}", **settings, **quick)
        for name in ("one", "two")
    )
    with one, two, Database(postgres) as database:
        drill = Drill(settings, database, [one, two], kafka, postgres_server)
        one.wait_ready()
        timed = {"time_limit": 0.1}  # So that solving a week twice does not give the same bytes.
        drill.send([value for name in SITES for value in (site(site_id=name, search=timed), *staff(site_id=name))])
        faults = [
            drill.kill_during_ingest,
            drill.kill_during_a_solve_and_rejoin_during_another,
            drill.kill_between_store_and_publish,
            drill.restart_the_broker,
            drill.restart_the_database,
        ]
        for round_number in range(ROUNDS):
            for fault in drill.chance.sample(faults, len(faults)) if round_number else faults:
                fault()
                drill.settle()

        steps.send(*drill.good)
        assert stored_facts(database) == stored_facts(steps.database)
        with Tail(settings, "dead-letters") as letters, Tail(settings, "schedules") as schedules:
            assert {b64decode(letter.original_base64) for letter in letters.payloads()} == set(drill.bad)
            records = schedules.records()

        versions, order = defaultdict(set), defaultdict(list)
        for record in records:
            roster = parse_event(record.value).data
            versions[roster.site_id, roster.revision].add(record.value)
            order[roster.site_id].append(roster)
        assert {len(values) for values in versions.values()} == {1}
        assert len(versions) == drill.count(RevisionRow)
        for name in SITES:
            revisions, stored = [roster.revision for roster in order[name]], Views(database).roster(name, WEEK)
            assert revisions == sorted(revisions)
            assert order[name][-1].result == stored.result
            assert {row.start.weekday() for row in stored.problem.demand} == set(drill.days)
        assert [replica.status("/health/live") for replica in (one, two)] == [200, 200]
