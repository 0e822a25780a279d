"""Every page, in both themes and at both widths. REELPICK_TEST_SCREENSHOTS names a folder to keep them in."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.awkward import MARKUP, TITLES

PHONE, DESKTOP = (390, 844), (1280, 800)
# What a phone's browser leaves of its screen between its own bars.
PHONE_WITH_BARS = (390, 664)


def pages_with_titles(visitor):
    """Goes to each in turn, and yields its name."""
    visitor.go("/")
    yield "start"
    visitor.start().pick()
    visitor.answer(visitor.button("Not seen").click)
    yield "pick"
    visitor.jump_to_result().button("Share").click()
    link = visitor.page.locator("#share-link").input_value()
    yield "result"
    visitor.page.goto(link)
    yield "shared"
    for name, path in (
        ("regions", "/regions"),
        ("region", "/regions/0?page=999"),
        ("search", "/search?q=night+of"),
    ):
        visitor.go(path)
        yield name


def all_pages(visitor):
    yield from pages_with_titles(visitor)
    visitor.go("/")
    visitor.page.get_by_text("Limit the years").click()
    visitor.page.get_by_label("From", exact=True).fill("2999")
    visitor.button("Start with these filters").click()
    expect(visitor.page.locator(".notice")).to_be_visible()
    yield "filters"
    visitor.jump_to_result(picking=False)
    yield "best-guess"
    for name, path in (
        ("nothing-found", "/search?q=qqqq"),
        ("how-it-works", "/how-it-works"),
        ("unknown", "/s/unknown"),
    ):
        visitor.go(path)
        yield name
    visitor.expect_refusals()


def check_layout(page, name):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{name} scrolls sideways"
    if folder := os.environ.get("REELPICK_TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def check_access(page, name):
    violations = Axe().run(page).response["violations"]
    assert [(name, each["id"], each["nodes"][0]["html"][:200]) for each in violations] == []


@pytest.mark.parametrize(("theme", "size"), [("light", DESKTOP), ("dark", PHONE)])
def test_every_page_fits_and_passes_axe(visit, theme, size):
    visitor = visit(color_scheme=theme, size=size)
    for name in all_pages(visitor):
        check_layout(visitor.page, f"{name}-{theme}-{size[0]}")
        check_access(visitor.page, name)


@pytest.mark.parametrize(("theme", "size"), [("light", PHONE), ("dark", DESKTOP)])
def test_hard_titles_fit_and_stay_text_under_a_path_prefix(visit, awkward_site, theme, size):
    visitor = visit(awkward_site, color_scheme=theme, size=size)
    page, addresses = visitor.page, []
    page.on("request", lambda request: addresses.append(request.url))

    for name in pages_with_titles(visitor):
        check_layout(page, f"hard-{name}-{theme}-{size[0]}")
        assert set(visitor.texts(".title")) <= set(TITLES)
        assert page.locator("body script, [onerror]").count() == 0
        if name == "pick":
            check_access(page, name)
            assert visitor.texts(".leaders span")[0].startswith(MARKUP)

    assert [url for url in addresses if not url.startswith(awkward_site) and "/t/p/w500/" not in url] == []


@pytest.mark.parametrize("site_name", ["site", "awkward_site"])
def test_both_cards_and_their_controls_fit_a_phone(visit, request, site_name):
    visitor = visit(request.getfixturevalue(site_name), size=PHONE_WITH_BARS, has_touch=True).start()
    visitor.answer(visitor.page.locator(".choice").first.tap)

    controls = visitor.page.locator(".duel :is(button, a)").all()
    assert len(controls) >= 9
    for control in controls:
        expect(control).to_be_in_viewport(ratio=0.99)
