"""Opening and migrating a database, and its connections and transactions, alike on SQLite and PostgreSQL."""

import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, inspect, make_url, select

from reelpick.errors import ReelpickError
from reelpick.store.tables import active_catalogue

POOL_SIZE = 4
_WAIT_SECONDS = 3
_SETUP_WAIT_SECONDS = 600
_SETUP_LOCK = int.from_bytes(b"reelpick")
_MIGRATIONS = Path(__file__).parent / "migrations"
_URL_EXAMPLES = "sqlite:///reelpick.sqlite3 or postgresql://user:password@host/name"


class DatabaseError(ReelpickError):
    """The database cannot be used as it is set up."""


class DatabaseUnavailableError(DatabaseError):
    """The database did not answer. The same call may work later."""


class NoDatabaseError(DatabaseError):
    def __init__(self, place: object) -> None:
        super().__init__(
            f"there is no Reelpick database at {place}: check REELPICK_DATABASE_URL,"
            " or make one with `reelpick serve`, `build` or `fetch`"
        )


class Database:
    """The driver runs in autocommit, so a read costs one round trip and `writing` says BEGIN itself."""

    def __init__(self, url: str, *, create: bool = True) -> None:
        self._url = _parse(url)
        self.is_sqlite = self._url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self._url, create) if self.is_sqlite else _postgresql_engine(self._url)
        self._writer = threading.Lock()

    def __str__(self) -> str:
        url = self._url
        if self.is_sqlite:
            return str(url.database)
        return f"{url.host or 'localhost'}{f':{url.port}' if url.port else ''}/{url.database or ''}"

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection on which each statement sees one consistent state."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError) as error:
            raise DatabaseUnavailableError(self.describe(error)) from None

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, committed durably when the block ends and rolled back if it raises."""
        with self._write_turn() if self.is_sqlite else nullcontext(), self.reading() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN")
            yield connection
            connection.commit()

    @contextmanager
    def exclusive(self) -> Iterator[Connection]:
        """A transaction that waits for every other `exclusive` one, in any process."""
        with self.reading() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {_SETUP_WAIT_SECONDS * 1000}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")
            else:
                connection.exec_driver_sql("BEGIN")
                connection.execute(select(func.pg_advisory_xact_lock(_SETUP_LOCK)))
            yield connection
            connection.commit()

    @contextmanager
    def _write_turn(self) -> Iterator[None]:
        """SQLite waits for its write lock by polling in steps of up to 100 ms; this lock wakes at once."""
        if not self._writer.acquire(timeout=_WAIT_SECONDS):
            raise DatabaseUnavailableError(f"cannot use the database at {self}: database is locked")
        try:
            yield
        finally:
            self._writer.release()

    def describe(self, error: exc.SQLAlchemyError) -> str:
        """One line, without the statement, its values or the password."""
        lines = str(getattr(error, "orig", None) or error).strip().splitlines()
        cause = " ".join(lines[0].split()) if lines else type(error).__name__
        return f"cannot use the database at {self}: {cause}"

    def close(self) -> None:
        self.engine.dispose()


@contextmanager
def open_database(url: str, *, create: bool = True) -> Iterator[Database]:
    """Connects and migrates. Processes that do so together take turns.

    Without `create`, a database that Reelpick has not set up before is refused.
    """
    with closing(Database(url, create=create)) as database:
        try:
            with database.exclusive() as connection:
                if not create and not inspect(connection).has_table(active_catalogue.name):
                    raise NoDatabaseError(database)
                _migrate(connection, database)
        except exc.DBAPIError as error:
            raise DatabaseError(database.describe(error)) from None
        yield database


def _migrate(connection: Connection, database: Database) -> None:
    # Workers never migrate, so they are spared Alembic's import.
    from alembic import command
    from alembic.config import Config
    from alembic.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    for revision in MigrationContext.configure(connection).get_current_heads():
        if revision not in known:
            raise DatabaseError(
                f"the database at {database} has schema {revision}, newer than this Reelpick's "
                f"({max(known)}): upgrade Reelpick, or restore a backup"
            )
    command.upgrade(config, "head")


def _parse(text: str) -> URL:
    try:
        url = make_url(text.strip())
    except (exc.ArgumentError, ValueError):
        raise DatabaseError(f"REELPICK_DATABASE_URL is not a URL such as {_URL_EXAMPLES}") from None
    backend = url.get_backend_name()
    if backend in ("postgresql", "postgres"):
        # In each of these, part of a password would be taken for the host or the name, and printed.
        printed = f"{url.host}{url.database}"
        if "@" in printed or re.search(r"@.*\?[^=]*@", text):
            raise DatabaseError("REELPICK_DATABASE_URL has a second @: write an @ in the password as %40")
        if "=" in printed:
            raise DatabaseError("REELPICK_DATABASE_URL has an = in the host or name: options follow a ?")
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise DatabaseError(f"REELPICK_DATABASE_URL names {backend!r}; use {_URL_EXAMPLES}")
    if url.host or url.username or url.database in (None, "", ":memory:"):
        raise DatabaseError("REELPICK_DATABASE_URL must name a SQLite file, as in sqlite:///reelpick.sqlite3")
    try:
        return url.set(drivername="sqlite", database=str(Path(str(url.database)).expanduser()))
    except RuntimeError:
        raise DatabaseError(f"REELPICK_DATABASE_URL: there is no home folder for {url.database}") from None


def _engine(url: URL, **options: Any) -> Engine:
    try:
        return create_engine(
            url,
            isolation_level="AUTOCOMMIT",
            pool_size=POOL_SIZE,
            max_overflow=2,
            pool_timeout=_WAIT_SECONDS,
            hide_parameters=True,  # session ids must not reach the logs
            **options,
        )
    except (exc.ArgumentError, TypeError, ValueError) as error:
        raise DatabaseError(f"REELPICK_DATABASE_URL has a bad option: {error}") from None


def _postgresql_engine(url: URL) -> Engine:
    # Without the TCP settings, a host that vanishes holds its connections for a quarter of an hour.
    defaults = {"connect_timeout": _WAIT_SECONDS, "tcp_user_timeout": 10_000, "keepalives_idle": 10}
    options = {name: value for name, value in defaults.items() if name not in url.query}
    return _engine(url, pool_pre_ping=True, connect_args=options | _psycopg_options(url))


def _psycopg_options(url: URL) -> dict[str, int | None]:
    """libpq reads its options from text and checks them. psycopg's own need Python values."""
    for name in ("context", "cursor_factory", "row_factory"):
        if name in url.query:
            raise DatabaseError(f"REELPICK_DATABASE_URL has a bad option: {name} cannot be set in a URL")
    if "prepare_threshold" not in url.query:
        return {}
    threshold = str(url.query["prepare_threshold"]).lower()
    if not re.fullmatch(r"none|[0-9]{1,9}", threshold):
        raise DatabaseError(
            "REELPICK_DATABASE_URL has a bad option: prepare_threshold is a whole number,"
            " or none to prepare no statements"
        )
    return {"prepare_threshold": None if threshold == "none" else int(threshold)}


def _sqlite_engine(url: URL, create: bool) -> Engine:
    file = Path(str(url.database))
    try:
        if create:
            file.parent.mkdir(parents=True, exist_ok=True)
        elif "uri" not in url.query and not file.exists():  # with `uri`, the name is not a path
            raise NoDatabaseError(file.absolute())
    except OSError as error:
        raise DatabaseError(f"cannot use the database's folder {file.parent}: {error.strerror}") from None
    engine = _engine(url, connect_args={"timeout": _WAIT_SECONDS})
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    with closing(connection.cursor()) as cursor:
        deadline = time.monotonic() + _WAIT_SECONDS
        while True:
            try:
                cursor.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                # Two processes that open a new file together collide here, and SQLite does not wait.
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
        cursor.execute("PRAGMA synchronous = FULL")
        cursor.execute("PRAGMA foreign_keys = ON")
