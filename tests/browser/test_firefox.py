"""One short visit in the system's Firefox. Playwright cannot drive that one, so Mozilla's Marionette does."""

import shutil

import pytest

from tests.servers import eventually, free_port

FEWER_PROCESSES = {
    "browser.newtab.preload": False,
    "browser.tabs.remote.separatePrivilegedContentProcess": False,
    "dom.ipc.processCount": 1,
    "dom.ipc.processPrelaunch.enabled": False,
    "extensions.webextensions.remote": False,
    "fission.autostart": False,
}


@pytest.fixture
def firefox(tmp_path):
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        pytest.skip("no Firefox: put firefox-esr or firefox on PATH")
    driver = pytest.importorskip("marionette_driver.marionette")
    log = str(tmp_path / "firefox.log")
    browser = driver.Marionette(
        bin=path, app="fxdesktop", headless=True, port=free_port(), gecko_log=log, prefs=FEWER_PROCESSES
    )
    try:
        browser.start_session()
        browser.timeout.implicit = 30
        browser.set_window_rect(width=500, height=760)  # as narrow as its window gets
        yield browser
    finally:
        browser.cleanup()


def test_from_a_wish_to_a_steered_and_shared_result(firefox, site):
    def find(selector):
        return firefox.find_element("css selector", selector)

    def holds(expression):
        return firefox.execute_script(f"return {expression}", sandbox=None)

    def click(selector):
        element = find(selector)
        # A new page shields itself from a double click for a moment.
        shield = "getComputedStyle(document.querySelector('main'), '::after')"
        eventually(lambda: holds(f"{shield}.visibility == 'hidden'"))
        element.click()

    firefox.navigate(f"{site}/?seed=1")
    holds("window.firstPage = true")
    find("#words").send_keys("a clever heist")
    find("#start").click()
    assert find(".glance b").text.endswith("1 of at most 5")
    assert holds("document.querySelector('.otherwise').getBoundingClientRect().bottom <= innerHeight")

    click(".choice")
    find('[data-step="1"]')
    find("h1").send_keys("\ue014")  # the right arrow
    find('[data-step="2"]')
    click(".otherwise button:last-child")
    assert find(".watch .primary").text == "Where to watch"

    refused = find("#feature").text
    click('[aria-label^="Not this one"]')
    assert find(".wish li:nth-child(3)").text == f"Not “{refused}”"
    assert find("#feature").text != refused

    click("#way summary")
    assert find(".map").is_displayed()
    click('[formaction*="/share"]')
    assert find("#share-link:focus").get_property("value").startswith(f"{site}/r/")
    assert holds("window.firstPage && document.documentElement.scrollWidth <= innerWidth")
