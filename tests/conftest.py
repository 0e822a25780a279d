import gc
import os
import uuid
from collections import Counter
from contextlib import contextmanager
from functools import cache, lru_cache

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import NullPool, create_engine, make_url
from threadpoolctl import threadpool_limits

from reelpick.catalogue import Catalogue
from reelpick.library import bundled_catalogue
from reelpick.settings import Settings
from reelpick.store import catalogues, open_database
from reelpick.web.app import create_app

POSTGRES_URL = os.environ.get("REELPICK_TEST_POSTGRES_URL")
SLOW_FOLDERS = ["browser", "experiments", "service", "web"]


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in a hook of its own
def pytest_collection_modifyitems(items):
    """Slow folders go first, so that no core is left with a long file at the end.

    `--dist loadgroup` gives a whole file to one worker, and all the browser's files, which share a Chromium.
    """

    def rank(item):
        folder = item.path.parent.name
        return SLOW_FOLDERS.index(folder) if folder in SLOW_FOLDERS else len(SLOW_FOLDERS)

    items.sort(key=rank)
    for item in items:
        group = "browser" if item.path.parent.name == "browser" else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_collection_finish():
    """The modules and tests loaded so far stay to the end, so the garbage collector need not walk them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure, except for want of the benchmark data, which cannot be shipped."""
    report = yield
    if report.skipped and os.environ.get("CI") and "benchmark data" not in str(report.longrepr):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, instead of one for each test."""
    skipped = terminalreporter.stats.get("skipped", ())
    for reason, count in Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped).items():
        terminalreporter.write_line(f"Skipped {count}: {reason}")


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    """No test sees the developer's own settings, database or cache."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch, threadpool_limits(1):
        for name in list(os.environ):
            if name.startswith("REELPICK_") and not name.startswith("REELPICK_TEST_"):
                patch.delenv(name)
        patch.setenv("REELPICK_DATABASE_URL", f"sqlite:///{home / 'unused.sqlite3'}")
        patch.setenv("REELPICK_CACHE_DIR", str(home / "cache"))
        yield


@pytest.fixture(scope="session", autouse=True)
def shared_catalogues():
    """Apps that load the same bytes get the same immutable catalogue, and so build its indexes once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Catalogue, "from_bytes", staticmethod(lru_cache(8)(Catalogue.from_bytes)))
        yield


@pytest.fixture(scope="session")
def catalogue():
    """The bundled catalogue. It is packed once, however many databases it is installed in."""
    bundled = bundled_catalogue()
    vars(bundled)["to_bytes"] = cache(bundled.to_bytes)
    return bundled


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'reelpick.sqlite3'}"


@contextmanager
def new_postgres_database():
    """An engine for a throwaway database on the server that REELPICK_TEST_POSTGRES_URL names."""
    if not POSTGRES_URL:
        pytest.skip("set REELPICK_TEST_POSTGRES_URL to test on PostgreSQL")
    server = make_url(POSTGRES_URL).set(drivername="postgresql+psycopg")
    name = f"reelpick_test_{uuid.uuid4().hex}"
    admin = create_engine(server, isolation_level="AUTOCOMMIT", poolclass=NullPool)
    with admin.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield create_engine(server.set(database=name), isolation_level="AUTOCOMMIT", poolclass=NullPool)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def postgres_database():
    with new_postgres_database() as engine:
        yield engine


@pytest.fixture
def postgres_url(postgres_database):
    """An empty database. Emptying the last test's is cheaper than a new one, which forces a checkpoint."""
    with postgres_database.connect() as connection:
        connection.exec_driver_sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()"
        )
        connection.exec_driver_sql("DROP SCHEMA public CASCADE")
        connection.exec_driver_sql("CREATE SCHEMA public")
    return postgres_database.url.render_as_string(hide_password=False)


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """An empty database of each kind."""
    return request.getfixturevalue(f"{request.param}_url")


def install(url, catalogue):
    """Migrates that database and makes `catalogue` its active one."""
    with open_database(url) as database, database.writing() as connection:
        catalogues.save(connection, catalogue)
        catalogues.activate(connection, catalogue.id)
    return url


@contextmanager
def client_for(url, **settings):
    with TestClient(create_app(Settings(database_url=url, request_timeout=60, **settings))) as client:
        yield client


@pytest.fixture
def client(database_url, catalogue):
    with client_for(install(database_url, catalogue)) as client:
        yield client


@pytest.fixture
def sqlite_client(sqlite_url, catalogue):
    with client_for(install(sqlite_url, catalogue)) as client:
        yield client
