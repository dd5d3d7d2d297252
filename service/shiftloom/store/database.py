"""Connections, transactions and migrations, on SQLite or PostgreSQL."""

import json
import os
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any, Self

from sqlalchemy import (
    JSON,
    Connection,
    Select,
    any_,
    cast,
    create_engine,
    event,
    exc,
    func,
    literal,
    literal_column,
    make_url,
    select,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from shiftloom.store.tables import OutboxRow, Row, SiteRow

_MIGRATION_LOCK, _RELAY_LOCK = 0x53484C01, 0x53484C02
_MOST_PARAMETERS = 5000
_PROBE_BYTES = 2**20
"""A full disk often still has room for a small write, in pages that are already allocated."""


class Unavailable(ConnectionError):
    """The database cannot be used just now. The work is sound and can be tried again."""


class WrongVersion(ValueError):
    """The tables belong to a later release."""


class Database:
    """A pool of connections. Nothing connects until it is used."""

    def __init__(self, url: str) -> None:
        try:
            address = make_url(url)
        except (exc.ArgumentError, ValueError):
            raise ValueError("settings: database_url cannot be read as a URL") from None
        self.is_sqlite = address.get_backend_name() == "sqlite"
        self.failed_write: str | None = None
        """Why a write failed, if one has since `prove_writable` was last called."""
        self._writing: AbstractContextManager[Any] = nullcontext()
        if self.is_sqlite:
            self.name = str(Path(address.database or "").expanduser().absolute())
            address = address.set(database=self.name)
            self._writing = threading.Lock()  # Fairer and quicker than SQLite's own polling.
            self.engine = create_engine(address, hide_parameters=True, connect_args={"timeout": 60})
            event.listen(self.engine, "connect", _prepare_sqlite)
            event.listen(self.engine, "begin", _begin_sqlite)
        else:
            self.name = f"The database {address.database}"
            timeouts = {"connect_timeout": 5, "keepalives_idle": 15, "tcp_user_timeout": 30_000}
            options: dict[str, Any] = {name: value for name, value in timeouts.items() if name not in address.query}
            # A prepared statement belongs to one server connection, and PgBouncer moves a client between them.
            options["prepare_threshold"] = None
            self.engine = create_engine(
                address.set(drivername="postgresql+psycopg"),
                hide_parameters=True,
                pool_pre_ping=True,
                connect_args=options,
            )
        self._writer = self.engine.execution_options(shiftloom_writes=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Session]:
        """Open a session that changes nothing."""
        with self._outages(), Session(self.engine) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Open one transaction, which commits unless the block raises."""
        session = Session(self._writer, expire_on_commit=False)
        try:
            with self._outages(), self._writing, session, session.begin():
                yield session
        except Unavailable as error:
            self.failed_write = str(error)
            raise

    @contextmanager
    def relay_turn(self) -> Iterator[bool]:
        """Tell whether this replica may empty the outbox. One does at a time, so messages keep their order."""
        if self.is_sqlite:
            yield True
            return
        with self.write() as session:
            session.execute(select(func.set_config("idle_in_transaction_session_timeout", "120s", True)))
            yield bool(session.scalar(select(func.pg_try_advisory_xact_lock(_RELAY_LOCK))))

    def forget_old_pages(self) -> None:
        """Empty SQLite's write-ahead log, which still holds what was erased."""
        if self.is_sqlite:
            with self._outages(), self._writing, closing(self.engine.raw_connection()) as connection:
                connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def ping(self) -> None:
        """Raise Unavailable unless the tables can be read."""
        with self.read() as session:
            session.execute(select(SiteRow.id).limit(1))

    def prove_writable(self) -> None:
        """Raise Unavailable unless data can be stored. A database that is full or read-only can still be read."""
        self.failed_write = None  # If this write fails, or another does meanwhile, it is set again.
        with self.write() as session:
            # No other transaction ever sees this row. Its bytes are random, so that they cannot be compressed.
            probe = OutboxRow(topic="", key="", value=os.urandom(_PROBE_BYTES), due_at=0, latest_at=0)
            session.add(probe)
            session.flush()
            session.delete(probe)

    def migrate(self) -> None:
        """Bring the tables up to date, in one transaction. Replicas that do so at once take turns."""
        from alembic import command

        with self.write() as session:
            if not self.is_sqlite:
                session.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            if not self._is_current(session.connection()):
                command.upgrade(_alembic(session.connection()), "head")

    def is_current(self) -> bool:
        """Tell whether the tables are up to date."""
        with self.read() as session:
            return self._is_current(session.connection())

    def require_current(self) -> None:
        """Raise unless the service has been run on this database."""
        if self.is_sqlite and not Path(self.name).exists():
            raise Unavailable(f"there is no database at {self.name}; set SHIFTLOOM_DATABASE_URL to the service's")
        if not self.is_current():
            raise Unavailable(f"{self.name} is not up to date; run `shiftloom migrate`")

    def _is_current(self, connection: Connection) -> bool:
        from alembic.migration import MigrationContext
        from alembic.script import ScriptDirectory

        known = [script.revision for script in ScriptDirectory.from_config(_alembic(connection)).walk_revisions()]
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise WrongVersion(f"{self.name} has the tables of a later release of Shiftloom (format {current})")
        return current == known[0]

    @contextmanager
    def _outages(self) -> Iterator[None]:
        try:
            yield
        except (exc.DataError, exc.IntegrityError):
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise Unavailable(f"{self.name} cannot be used: {cause}") from None


def insert(session: Session, row: type[Row]) -> Any:
    """Return an INSERT that takes ON CONFLICT in either database."""
    dialect = sqlite if _is_sqlite(session) else postgresql
    return dialect.insert(row.__table__)


def insert_many(session: Session, statement: Any, rows: Sequence[Mapping[str, Any]]) -> None:
    """Run an INSERT for rows of text, numbers and bytes, no two with the same key.

    PostgreSQL gets them as one JSON value, which is far quicker than a statement for each.
    """
    if _is_sqlite(session):
        session.connection().execute(statement, rows)
        return
    names, document = list(rows[0]), json.dumps(rows, default=_bytea)
    table: Any = literal_column(f"NULL::{statement.table.name}")
    source = func.json_populate_recordset(table, cast(literal(document), JSON)).table_valued(*names)
    session.connection().execute(statement.from_select(names, select(source)))


def append_many(session: Session, row: type[Row], names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Add rows that are known to be new. PostgreSQL gets them by COPY, which is quicker than INSERT."""
    if not rows:
        return
    connection, target = session.connection(), f"{row.__tablename__} ({', '.join(names)})"
    if _is_sqlite(session):
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({', '.join('?' * len(names))})", list(rows))
        return
    import psycopg
    from psycopg.types.string import BytesBinaryDumper

    statement = f"COPY {target} FROM STDIN (FORMAT BINARY)"
    types = [row.__table__.c[name].type.compile(connection.dialect).lower() for name in names]
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor:
            cursor.adapters.register_dumper(bytes, BytesBinaryDumper)  # The one that it finds by type is in Python.
            with cursor.copy(statement) as copy:
                copy.set_types(types)
                for values in rows:
                    copy.write_row(values)
    except psycopg.Error as error:  # As SQLAlchemy would report it.
        raise exc.DBAPIError.instance(statement, None, error, psycopg.Error) from None


def select_many(
    session: Session, query: Select[*tuple[Any, ...]], key: Any, values: Collection[bytes]
) -> Iterator[Any]:
    """Yield the query's rows whose key is one of the values, however many those are."""
    listed = list(values)
    for start in range(0, len(listed), _MOST_PARAMETERS):
        part = listed[start : start + _MOST_PARAMETERS]
        if _is_sqlite(session):
            among = key.in_(part)
        else:  # One string, since psycopg is slow to write a list.
            joined = func.string_to_array(",".join(map(_bytea, part)), ",")
            among = key == any_(cast(joined, postgresql.ARRAY(key.type)))
        yield from session.connection().execute(query.where(among))


def lock_sites(session: Session, site_ids: Collection[str]) -> dict[str, SiteRow]:
    """Lock the sites until the transaction ends, adding any that are new. One order of locking avoids deadlock."""
    query = select(SiteRow).where(SiteRow.id.in_(site_ids))
    if new := sorted({*site_ids} - {*session.scalars(query.with_only_columns(SiteRow.id))}):
        session.execute(insert(session, SiteRow).on_conflict_do_nothing(), [{"id": site_id} for site_id in new])
    return {site.id: site for site in session.scalars(query.order_by(SiteRow.id).with_for_update())}


def lock_site(session: Session, site_id: str) -> SiteRow:
    """Lock one site until the transaction ends."""
    return lock_sites(session, [site_id])[site_id]


def _bytea(raw: bytes) -> str:
    return f"\\x{raw.hex()}"


def _is_sqlite(session: Session) -> bool:
    return session.get_bind().dialect.name == "sqlite"


def _alembic(connection: Connection) -> Any:
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config


def _prepare_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # `_begin_sqlite` begins transactions, in place of the driver.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "secure_delete=ON", "wal_autocheckpoint=16000"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_sqlite(connection: Connection) -> None:
    writes = connection.get_execution_options().get("shiftloom_writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
