import os
import shutil
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.awkward import awkward, image_host, store_posters
from tests.browser.visitor import ANSWERS_PER_MINUTE, Visitor, wait_until_complete
from tests.conftest import install
from tests.servers import running_server

WINDOW = {"width": 1280, "height": 720}
# The shell is Chromium without its toolbars and tabs, and so needs much less CPU.
CHROMIUM_NAMES = ["chromium-headless-shell", "chromium", "chromium-browser"]
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    # No page lives long enough to repay V8's optimising compilers, or its collections of a small heap.
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --no-flush-bytecode"
    " --min-semi-space-size=64 --initial-old-space-size=512",
    # The first three cost seconds for each window. This flag replaces Playwright's own, hence the rest.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,"
    "RenderDocument,SpareRendererForSitePerProcess,PaintHolding,MediaRouter,OptimizationHints,Translate",
]


@pytest.fixture(scope="package")
def browser():
    """Playwright keeps an event loop running in this thread, so it must not outlive these tests."""
    with sync_playwright() as playwright:
        chosen = os.environ.get("REELPICK_TEST_CHROMIUM")
        path = chosen or next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
        if not path and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("no Chromium: put one on PATH, set REELPICK_TEST_CHROMIUM or run `make browser`")
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="package")
def site_database(tmp_path_factory, catalogue):
    path = tmp_path_factory.mktemp("site") / "reelpick.sqlite3"
    install(f"sqlite:///{path}", catalogue)
    return path


@pytest.fixture(scope="package")
def site(site_database):
    """Trusts the address that each visitor claims, so that one can use up a rate limit of their own."""
    limits = {"trusted_proxies": "127.0.0.1", "answers_per_minute": ANSWERS_PER_MINUTE}
    with running_server(f"sqlite:///{site_database}", **limits) as server:
        yield server.url


@pytest.fixture(scope="package")
def images():
    with image_host() as host:
        yield host


@pytest.fixture(scope="package")
def awkward_site(tmp_path_factory, catalogue, images):
    """Hard titles and posters, under a path prefix."""
    hard = awkward(catalogue)
    url = install(f"sqlite:///{tmp_path_factory.mktemp('awkward') / 'reelpick.sqlite3'}", hard)
    store_posters(url, hard)
    image_url = f"http://127.0.0.1:{images.server_port}/t/p/w500"
    with running_server(url, root_path="/films/tonight", tmdb_image_url=image_url) as server:
        yield server.url


@pytest.fixture(scope="package")
def tabs(browser):
    """One for each set of options, with cookies of its own. Tests share it, and so its renderer."""

    @cache
    def tab(**options):
        return browser.new_context(viewport=WINDOW, **options).new_page()

    return tab


def reset(page):
    """Takes back all that a test can do to a tab, except for filling its cache."""
    page.unroute_all()
    wait_until_complete(page)
    # Going to about:blank would cost a new renderer process, on the way there and on the way back.
    page.evaluate("stop(), document.body.replaceChildren()")
    page.context.clear_cookies()
    page.context.clear_permissions()
    page.emulate_media(color_scheme="light")
    page.set_viewport_size(WINDOW)
    page.mouse.move(0, 0)
    devtools = page.context.new_cdp_session(page)
    devtools.send("Page.resetNavigationHistory")
    devtools.detach()


@pytest.fixture
def visit(tabs, request):
    """Gives a blank tab. The test fails if its console shows an error."""
    visitors = []

    def open_tab(site=None, *, scripts=True, mouse=True, reduced_motion="reduce", **options):
        page = tabs(java_script_enabled=scripts, reduced_motion=reduced_motion, **options)
        assert all(page is not visitor.page for visitor in visitors), "give each visitor other options"
        visitors.append(Visitor(page, site or request.getfixturevalue("site"), mouse))
        return visitors[-1]

    yield open_tab
    for visitor in visitors:
        visitor.leave()
        reset(visitor.page)
    assert [error for visitor in visitors for error in visitor.errors] == []


@pytest.fixture(params=[True, False], ids=["scripts-and-mouse", "no-scripts-keyboard-only"])
def scripts(request):
    return request.param


@pytest.fixture
def visitor(visit, scripts):
    """Runs the test twice: with JavaScript and a mouse, and with neither."""
    return visit(scripts=scripts, mouse=scripts)
