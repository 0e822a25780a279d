"""Every page, in both themes and at both widths. REELPICK_TEST_SCREENSHOTS names a folder to keep them in."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.awkward import MARKUP, TITLES
from tests.browser.visitor import lift_shield

PHONE, DESKTOP = {"width": 390, "height": 844}, {"width": 1280, "height": 800}
SMALL_PHONE = {"width": 360, "height": 640}
RULES_OF_COLOUR_AND_SIZE = ["color-contrast", "link-in-text-block", "target-size"]


def pages_with_titles(visitor):
    """Goes to each in turn, and yields its name."""
    visitor.go("/")
    yield "start"
    visitor.use("Start picking")
    visitor.expect_step(0).pick()
    visitor.answer("Not seen")
    yield "pick"
    visitor.jump_to_result().use("Share")
    link = visitor.page.locator("#share-link").input_value()
    for fold in ("more movies", "The map"):
        visitor.unfold(fold)
    yield "result"
    visitor.page.goto(link)
    yield "shared"
    visitor.use(visitor.page.locator("#feature a"))
    expect(visitor.page.locator("main.movie")).to_be_visible()
    yield "movie"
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
    visitor.unfold("Filters")
    visitor.page.get_by_label("From", exact=True).fill("2999")
    visitor.use("Start with these filters")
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


def show(page, name, theme, size):
    lift_shield(page)  # axe cannot judge the contrast of what lies under it
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size(size)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{name} scrolls sideways"
    if folder := os.environ.get("REELPICK_TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}-{theme}-{size['width']}.png", full_page=True)


def axe_findings(page, **options):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    violations = page.evaluate(
        "options => axe.run(options).then(results => results.violations)",
        {"resultTypes": ["violations"]} | options,
    )
    return [(each["id"], each["nodes"][0]["html"][:200]) for each in violations]


def test_every_page_fits_and_passes_axe_in_both_themes(visit):
    visitor = visit()
    for name in all_pages(visitor):
        show(visitor.page, name, "dark", PHONE)
        assert axe_findings(visitor.page, runOnly=RULES_OF_COLOUR_AND_SIZE) == [], name
        show(visitor.page, name, "light", DESKTOP)
        assert axe_findings(visitor.page) == [], name


def test_hard_titles_fit_and_stay_text_under_a_path_prefix(visit, awkward_site):
    visitor = visit(awkward_site)
    page, addresses = visitor.page, visitor.record_requests()

    for name in pages_with_titles(visitor):
        show(page, f"hard-{name}", "light", PHONE)
        show(page, f"hard-{name}", "dark", DESKTOP)
        assert set(visitor.texts(".title, #feature, .runners h3")) <= set(TITLES)
        assert page.locator("body script, [onerror]").count() == 0
        if name == "pick":
            assert axe_findings(page) == []
            assert visitor.texts(".leaders span")[0].startswith(MARKUP)

    assert [url for url in addresses if not url.startswith(awkward_site) and "/t/p/w500/" not in url] == []


@pytest.mark.parametrize(
    ("site_name", "words"),
    [
        ("site", ""),
        ("site", "funny and romantic, not too violent, no war, no horror, under two hours"),
        ("site", "zombies with audrey hepburn"),
        ("awkward_site", ""),
    ],
    ids=["plain", "chips", "gave-way", "hard-titles"],
)
def test_both_cards_and_their_controls_fit_a_small_phone(visit, request, site_name, words):
    visitor = visit(request.getfixturevalue(site_name), has_touch=True)
    page = visitor.page
    page.set_viewport_size(SMALL_PHONE)
    visitor.jump_to_pair(words=words)

    # The fourth pair also offers subjects.
    for step in range(4):
        if step:
            # "Neither" by its key: Playwright may scroll the page before a tap.
            visitor.answer(lambda: page.keyboard.press("Shift+ArrowDown"))
        controls = page.locator(":is(.pair, .otherwise) button, .neither")
        expect(controls).to_have_count(10)
        for control in controls.all() + page.locator(".strip li:first-child").all():
            expect(control).to_be_in_viewport(ratio=0.99)
        assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 360]
