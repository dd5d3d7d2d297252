"""What must hold on both databases."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import delete, text

from shiftloom.app.planning.solving import claim_week, solve_week, store_roster
from shiftloom.app.weeks import clock
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.store import dead_letters, outbox
from shiftloom.store.database import Database, Unavailable, WrongVersion
from shiftloom.store.dead_letters import Delivery
from shiftloom.store.tables import Row
from tests.service.harness import (
    WEEK,
    absence,
    at,
    event,
    forecast,
    history,
    request,
    shop,
    site,
    span,
    staff,
    stored_facts,
    worker,
)


def test_migrations_give_the_declared_tables_and_can_run_again(both):
    both.database.migrate()
    with both.database.read() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Row.metadata) == []


def test_replicas_that_migrate_at_once_take_turns(postgres):
    def migrate(_):
        with Database(postgres) as database:
            database.migrate()
            return database.is_current()

    with ThreadPoolExecutor(2) as threads:
        assert all(threads.map(migrate, range(2)))


def test_a_later_releases_tables_are_refused(both):
    with both.database.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(WrongVersion, match="later release"):
        both.database.migrate()


def test_any_order_and_any_repeats_give_the_same_facts(both):
    events = [
        *shop(),
        site(name="Renamed"),
        worker("ann", hourly_rate=15, limits={"max_days": 3}),
        worker("ann", limits={"max_weekly_hours": 20}),
        worker("cy", at(-9), contract_hours=1),
        worker("cy", at(-9), contract_hours=2),
        history("ann", 0),
        history("bob", 1),
        event("attendance.recorded", deleted=["ann-7"]),
        event("attendance.recorded", records=[{"id": "ann-14", "worker_id": "bob", "worked": span(-14)}]),
        absence("bob", 2),
        absence("cy", 1),
        event("leave.recorded", leave_id="cy-1", leave=None),
        request(pinned=[{**span(0), "worker_id": "bob"}]),
        event("schedule.approved", week_start=WEEK, revision=1),
        event("worker.erased", worker_id="bob"),
        worker("bob", roles=["bar"]),
        history("bob", 3),
        forecast([4]),
    ]
    both.send(*events)
    expected, chance = stored_facts(both.database), random.Random(1)
    for _ in range(4):
        with both.database.write() as session:
            for table in Row.metadata.sorted_tables:
                session.execute(delete(table))
        shuffled = chance.sample(events * 2, 2 * len(events))
        size = chance.choice([3, 7, 100])
        for first in range(0, len(shuffled), size):
            assert not any(receipt.fault for receipt in both.send(*shuffled[first : first + size]))
        assert stored_facts(both.database) == expected


def test_patches_of_one_worker_from_many_threads_all_count(both):
    fields = {"name": "Ann", "roles": ["till"], "hourly_rate": 12, "contract_hours": 8}
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(both.send, [worker("ann", **{name: value}) for name, value in fields.items()]))
    assert both.views.worker("shop", "ann").model_dump(mode="json", exclude_unset=True) == {"id": "ann", **fields}


def test_of_two_solves_of_one_input_only_the_first_is_stored(both):
    both.send(*shop())
    claims = [claim_week(both.database, "shop", WEEK, both.now) for _ in range(2)]
    results = [
        solve_week(claim, Run(Budget(iterations=5000), seed=seed, threads=1)) for seed, claim in enumerate(claims)
    ]
    assert [store_roster(both.database, *pair, both.now) for pair in zip(claims, results, strict=True)] == [True, False]
    (published,) = both.take(jobs=False)
    assert (published.revision, published.result) == (1, results[0])
    assert both.views.roster("shop", WEEK).result == results[0]


def test_a_deadline_fires_once_however_many_replicas_tick(both):
    both.send(site(publication={"weekday": "thu"}), *staff())
    with ThreadPoolExecutor(4) as threads:
        missed = threads.map(lambda _: clock.tick(both.database, at(-4, 9).timestamp()), range(4))
    assert sum(missed) == 1
    assert [type(payload).__name__ for payload in both.take(jobs=False)] == ["ForecastMissed"]


def test_a_job_asked_for_again_while_it_is_being_sent_is_not_lost(both):
    both.send(*shop())
    with both.database.read() as session:
        being_sent = outbox.due(session, both.now + 60, jobs=True, limit=10)
    both.send(request())
    with both.database.write() as session:
        outbox.remove(session, being_sent)
    assert [job.week_start for job in both.take(jobs=True)] == [WEEK]


def test_a_steady_stream_puts_a_job_off_but_not_for_ever(both):
    began = both.now
    for second in range(40):
        both.now = began + second
        both.send(request())
        with both.database.read() as session:
            assert len(outbox.due(session, both.now, jobs=True, limit=10)) == (second >= 30)


def test_a_dead_letter_is_kept_once_however_often_its_offset_is_read(both):
    odd_field = json.loads(worker("ann", **{"a\0b": 1}))
    deliveries = [
        Delivery(b"\xff\0", "t", 0, 1),
        Delivery(b"\xff\0", "t", 0, 2),
        Delivery(json.dumps(odd_field).encode()),
    ]
    both.ingest(deliveries)
    both.ingest(deliveries)
    with both.database.read() as session:
        assert sorted(letter.original for letter in dead_letters.waiting(session)) == sorted(
            d.value for d in deliveries
        )
    assert len(both.take(jobs=False)) == 3


def test_only_one_replica_relays_at_a_time(postgres):
    with Database(postgres) as one, Database(postgres) as other:
        with one.relay_turn() as first, other.relay_turn() as second:
            assert (first, second) == (True, False)
        with other.relay_turn() as later:
            assert later


def test_an_outage_names_no_password(postgres):
    with Database(postgres + "_missing") as database, pytest.raises(Unavailable, match="does not exist") as raised:
        database.ping()
    assert database.engine.url.password not in str(raised.value)
