"""Apps that the web's tests share. Each test has cookies of its own, and keeps to its own sessions.

A test that counts rows or metrics, or switches the catalogue, takes the fresh `client` or `sqlite_client`.
"""

import pytest

from tests.browsing import browser_on
from tests.conftest import client_for, install, new_postgres_database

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
    with new_postgres_database() as engine:
        url = install(engine.url.render_as_string(hide_password=False), catalogue)
        with client_for(url, **HIGH_RATES) as client:
            yield client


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
