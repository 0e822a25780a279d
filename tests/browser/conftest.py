import os
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.awkward import awkward, image_host, store_posters
from tests.browser.visitor import Visitor
from tests.conftest import install
from tests.servers import running_server


@pytest.fixture(scope="module")
def browser():
    """Playwright keeps an event loop running in this thread, so it must not outlive these tests."""
    with sync_playwright() as playwright:
        chosen = os.environ.get("REELPICK_TEST_CHROMIUM")
        path = chosen or shutil.which("chromium") or shutil.which("chromium-browser")
        if not path and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("no Chromium: put one on PATH, set REELPICK_TEST_CHROMIUM or run `make browser`")
        yield playwright.chromium.launch(
            executable_path=path,
            args=["--disable-background-networking", "--disable-component-update", "--disable-gpu"],
        )


@pytest.fixture(scope="session")
def site_database(tmp_path_factory, catalogue):
    path = tmp_path_factory.mktemp("site") / "reelpick.sqlite3"
    install(f"sqlite:///{path}", catalogue)
    return path


@pytest.fixture(scope="session")
def site(site_database):
    with running_server(f"sqlite:///{site_database}") as server:
        yield server.url


@pytest.fixture(scope="session")
def images():
    with image_host() as host:
        yield host


@pytest.fixture(scope="session")
def awkward_site(tmp_path_factory, catalogue, images):
    """Hard titles and posters, under a path prefix."""
    hard = awkward(catalogue)
    url = install(f"sqlite:///{tmp_path_factory.mktemp('awkward') / 'reelpick.sqlite3'}", hard)
    store_posters(url, hard)
    image_url = f"http://127.0.0.1:{images.server_port}/t/p/w500"
    with running_server(url, root_path="/films/tonight", tmdb_image_url=image_url) as server:
        yield server.url


@pytest.fixture
def visit(browser, request):
    """Opens a window. The test fails if its console shows an error."""
    visitors = []
    with ExitStack() as windows:

        def open_window(site=None, *, scripts=True, size=(1280, 800), **options):
            context = browser.new_context(
                java_script_enabled=scripts,
                viewport={"width": size[0], "height": size[1]},
                **{"reduced_motion": "reduce", **options},
            )
            page = windows.enter_context(context).new_page()
            visitors.append(Visitor(page, site or request.getfixturevalue("site")))
            return visitors[-1]

        yield open_window
    assert [error for visitor in visitors for error in visitor.errors] == []


@pytest.fixture(params=[True, False], ids=["scripts", "no-scripts"])
def scripts(request):
    return request.param


@pytest.fixture
def visitor(visit, scripts):
    """Runs the test with JavaScript and without."""
    return visit(scripts=scripts)
