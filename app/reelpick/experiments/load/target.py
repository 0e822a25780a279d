"""The server under load and its database: the real service, beside a plain FastAPI app for comparison."""

import os
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import httpx
from fastapi import FastAPI
from sqlalchemy import Column, Integer, MetaData, Table, create_engine, func, select
from sqlalchemy.schema import CreateTable
from starlette.types import ASGIApp, Receive, Scope, Send

from reelpick.catalogue import Catalogue
from reelpick.errors import ReelpickError
from reelpick.experiments.load.postgres import free_port, running_postgres
from reelpick.progress import Progress
from reelpick.store import Database, catalogues, open_database
from reelpick.store.tables import answers, sessions
from reelpick.web import server

BARE_ROUTE, CLOCK_ROUTE = "/bare", "/clock"
_START_SECONDS = 120
_COPIES_PER_BATCH = 2000
_bare_rows = Table("bare_rows", MetaData(), Column("id", Integer, primary_key=True), Column("value", Integer))


@dataclass(frozen=True)
class Target:
    port: int
    pid: int
    database_url: str

    def resident_megabytes(self) -> float:
        """Of the server's process and its workers."""
        listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
        rows = (tuple(map(int, line.split())) for line in listing.splitlines())
        return sum(kilobytes for pid, parent, kilobytes in rows if self.pid in (pid, parent)) / 1024


def app_with_bare_route() -> ASGIApp:
    """The two apps share a process and a database, but no middleware, routing or connection."""
    product = server.worker_app()
    plain = _plain_app(product.state.database)

    async def either(scope: Scope, receive: Receive, send: Send) -> None:
        await (plain if scope.get("path") in (BARE_ROUTE, CLOCK_ROUTE) else product)(scope, receive, send)

    return either


def _plain_app(database: Database) -> FastAPI:
    with database.exclusive() as connection:
        connection.execute(CreateTable(_bare_rows, if_not_exists=True))
    app, engine, insert = FastAPI(), create_engine(database.engine.url), _bare_rows.insert()

    @app.post(BARE_ROUTE, response_model=None)  # checking the reply would cost a second trip to a thread
    def commit_one_row() -> dict[str, bool]:
        with engine.begin() as connection:
            connection.execute(insert, {"value": 1})
        return {"stored": True}

    @app.post(CLOCK_ROUTE)
    async def cpu_seconds() -> float:
        """Of all this worker's threads, in user and kernel mode."""
        return time.process_time()

    return app


@contextmanager
def running_target(catalogue: Catalogue, workers: int, postgres: Path | None = None) -> Iterator[Target]:
    """On a throwaway database: PostgreSQL if `postgres` is the folder of its programs, and else SQLite."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url = f"sqlite:///{folder / 'load.sqlite3'}"
        if postgres:
            url = stack.enter_context(running_postgres(postgres)).url
        with open_database(url) as database, database.writing() as connection:
            catalogues.save(connection, catalogue)
            catalogues.activate(connection, catalogue.id)

        port, log = free_port(), folder / "server.log"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("REELPICK_")}
        environment |= {"REELPICK_DATABASE_URL": url, "REELPICK_RATE_LIMIT": "off"}
        command = [sys.executable, "-m", __name__, str(port), str(workers)]
        output = stack.enter_context(log.open("w"))
        process = stack.enter_context(
            subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        )
        stack.callback(process.terminate)
        if not _becomes_ready(process, port):
            raise ReelpickError(f"the server under test did not start:\n{log.read_text()}")
        yield Target(port, process.pid, url)


def _becomes_ready(process: subprocess.Popen[bytes], port: int) -> bool:
    deadline = time.monotonic() + _START_SECONDS
    with httpx.Client(trust_env=False) as client:
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if client.get(f"http://127.0.0.1:{port}/readyz").is_success:
                    return True
            time.sleep(0.1)
    return False


def fill_with_copies(database: Database, wanted_answers: int, progress: Progress) -> int:
    """Copies the stored sessions, which is far faster than playing more. Returns the number of answers."""
    with database.reading() as connection:
        stored = connection.scalar(select(func.count()).select_from(answers)) or 0
        played = select(sessions).where(sessions.c.id.in_(select(answers.c.session_id))).limit(200)
        originals = [
            (row._asdict(), connection.execute(select(answers).where(answers.c.session_id == row.id)).all())
            for row in connection.execute(played).all()
        ]
    source = cycle(originals)
    while originals and stored < wanted_answers:
        session_rows: list[dict[str, object]] = []
        answer_rows: list[dict[str, object]] = []
        while len(session_rows) < _COPIES_PER_BATCH and stored + len(answer_rows) < wanted_answers:
            session, evidence = next(source)
            copy_id = secrets.token_urlsafe(18)
            session_rows.append(session | {"id": copy_id})
            answer_rows += [answer._asdict() | {"session_id": copy_id} for answer in evidence]
        with database.writing() as connection:
            connection.execute(sessions.insert(), session_rows)
            connection.execute(answers.insert(), answer_rows)
        stored += len(answer_rows)
        progress(f"Storing {wanted_answers:,} answers", min(1, stored / wanted_answers))
    return stored


if __name__ == "__main__":
    listener = server.listen("127.0.0.1", int(sys.argv[1]))
    server.run(listener, int(sys.argv[2]), "reelpick.experiments.load.target:app_with_bare_route")
