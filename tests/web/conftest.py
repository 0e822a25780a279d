"""Apps that the web's tests share. Each test has cookies of its own, and keeps to its own sessions.

A test that counts rows or metrics, or switches the catalogue, takes the fresh `client` or `sqlite_client`.
"""

import uuid

import pytest
from sqlalchemy import NullPool, create_engine, make_url

from tests.browsing import browser_on
from tests.conftest import POSTGRES_URL, client_for, install

HIGH_RATES = {"sessions_per_minute": 10**6, "answers_per_minute": 10**6, "uploads_per_minute": 10**6}


@pytest.fixture(scope="session")
def site_url(tmp_path_factory, catalogue):
    """The SQLite database of `site`, for a test that needs an app with other settings."""
    return install(f"sqlite:///{tmp_path_factory.mktemp('site') / 'reelpick.sqlite3'}", catalogue)


@pytest.fixture(scope="session")
def sqlite_app(site_url):
    with client_for(site_url, **HIGH_RATES) as client:
        yield client


@pytest.fixture(scope="session")
def postgres_app(catalogue):
    """It has a database of its own, because that of `postgres_url` lasts for one test only."""
    if not POSTGRES_URL:
        pytest.skip("set REELPICK_TEST_POSTGRES_URL to test on PostgreSQL")
    server = make_url(POSTGRES_URL).set(drivername="postgresql+psycopg")
    name = f"reelpick_test_{uuid.uuid4().hex}"
    url = server.set(database=name).render_as_string(hide_password=False)
    with create_engine(server, isolation_level="AUTOCOMMIT", poolclass=NullPool).connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        with client_for(install(url, catalogue), **HIGH_RATES) as client:
            yield client
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def site(sqlite_app):
    return browser_on(sqlite_app)


@pytest.fixture(params=["sqlite", "postgres"])
def each_site(request):
    """Runs the test on each kind of database."""
    return browser_on(request.getfixturevalue(f"{request.param}_app"))


@pytest.fixture
def new_browser(sqlite_app):
    return lambda: browser_on(sqlite_app)
