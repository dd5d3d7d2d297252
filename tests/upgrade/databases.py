"""Restore the database that a release left, and check that migrating it loses nothing."""

import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, insert, select

from shiftloom.store.database import Database
from shiftloom.store.tables import Row

HERE = Path(__file__).parent
DIALECTS = ["sqlite", "postgresql"]


def restore(release, request: pytest.FixtureRequest):
    """Return the URL of a new database that holds the release's dump. `request.param` names the dialect."""
    dump = (HERE / f"{release}.{request.param}.sql").read_text()
    if request.param == "sqlite":
        path = request.getfixturevalue("tmp_path") / "old.db"
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(dump)
        return f"sqlite:///{path}"
    url = request.getfixturevalue("postgres")
    with psycopg.connect(url.replace("+psycopg", "")) as connection:
        connection.execute(dump)
    return url


def rows_of(database, tables):
    with database.read() as session:
        return {table.name: sorted(map(tuple, session.execute(select(table))), key=repr) for table in tables}


def check_migration(url):
    """Check that migrating keeps every value, and that the release can still write. Return its rows, by table."""
    with Database(url) as database:
        released = MetaData()
        released.reflect(database.engine, only=lambda name, _: name != "alembic_version")
        before = rows_of(database, released.sorted_tables)
        database.migrate()
        assert rows_of(database, released.sorted_tables) == before
        with database.write() as session:
            assert compare_metadata(MigrationContext.configure(session.connection()), Row.metadata) == []
            for table in released.sorted_tables:  # As a replica that has not been replaced yet would.
                session.execute(table.delete())
                for row in before[table.name]:
                    session.execute(insert(table).values(row))
        assert rows_of(database, released.sorted_tables) == before
    return before
