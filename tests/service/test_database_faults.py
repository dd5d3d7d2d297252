"""The service on a database that cannot store anything, and behind a connection pooler."""

import pytest
from sqlalchemy import event
from structlog.testing import capture_logs

from tests.service.harness import Steps, every_row, forecast, history, in_threads, post, request, site, worker
from tests.support.fixtures import skip_if_unavailable
from tests.support.pgbouncer import PgBouncer
from tests.support.processes import wait_until

SQLITE_MOST_PAGES = 2**30


class SqliteDisk:
    """Fills up by SQLite's limit on pages, which fails a write with the error that a full disk gives."""

    cause = "database or disk is full"

    def __init__(self, database):
        self._pages = SQLITE_MOST_PAGES
        event.listen(database.engine, "checkout", self._limit)

    def _limit(self, connection, *_):
        connection.execute(f"PRAGMA max_page_count={self._pages}")

    def set_writable(self, writable):
        self._pages = SQLITE_MOST_PAGES if writable else 1  # A limit below the present size means the present size.


class PostgresDisk:
    """Turns read-only, as managed servers do when their disk is nearly full."""

    cause = "in a read-only transaction"

    def __init__(self, database):
        self._read_only = "off"
        event.listen(database.engine, "begin", self._limit)

    def _limit(self, connection):
        connection.exec_driver_sql(f"SET LOCAL transaction_read_only = {self._read_only}")

    def set_writable(self, writable):
        self._read_only = "off" if writable else "on"


def test_a_database_that_cannot_store_fails_readiness_and_is_logged_until_it_can(any_database):
    many = [site(), *(history(f"worker{number}", 0) for number in range(200))]
    with in_threads(database_url=any_database) as client, capture_logs() as logs:
        database = client.service.database
        disk = SqliteDisk(database) if database.is_sqlite else PostgresDisk(database)
        disk.set_writable(False)
        assert post(client, many).status_code == 503
        wait_until(lambda: client.get("/health/ready").status_code == 503, "readiness to fail", 20)
        assert client.get("/health/live").status_code == 200
        assert any(disk.cause in entry.get("cause", "") for entry in logs)

        disk.set_writable(True)
        wait_until(lambda: client.get("/health/ready").json()["status"] == "ok", "readiness", 20)
        assert every_row(database)["outbox"] == []
        assert post(client, many).status_code == 202


@pytest.mark.slow
def test_two_replicas_store_and_publish_through_pgbouncer(postgres):
    """psycopg prepares a statement once it has run five times with no rollback between, as in a steady flow."""
    with skip_if_unavailable(), PgBouncer(postgres) as pooler:
        first, second = Steps(pooler.url), Steps(pooler.url)
        with first.database, second.database:
            first.send(site())
            for number in range(20):
                for replica in (first, second):
                    replica.send(worker(f"worker{number}", roles=["till"], hourly_rate=12))
            (roster,) = second.run(forecast(), request())
            assert len(first.views.workers("shop")) == 20
    assert len(roster.result.shifts) == 3
