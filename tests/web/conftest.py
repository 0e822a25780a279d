import pytest

from tests.browsing import browser_on
from tests.conftest import client_for, install


@pytest.fixture(scope="module")
def shared_client(tmp_path_factory, catalogue):
    """One app for the tests of a module that keep to their own visitors."""
    url = install(f"sqlite:///{tmp_path_factory.mktemp('shared') / 'reelpick.sqlite3'}", catalogue)
    with client_for(url, rate_limit=False) as client:
        yield client


@pytest.fixture
def new_browser(shared_client):
    return lambda: browser_on(shared_client)
