import base64
import io

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from tests.browser.awkward import SYNOPSIS
from tests.servers import eventually


@pytest.fixture
def host(images):
    yield images
    images.status = 200
    images.answering.set()


def shows_poster(card):
    """Asks Chromium directly, because Playwright's own screenshot waits for a slow image."""
    box = card.bounding_box()
    scrolled = card.page.evaluate("scrollY")  # the box is measured in the window, and the spot in the page
    spot = {
        "x": box["x"] + box["width"] / 2,
        "y": scrolled + box["y"] + box["height"] / 16,  # a long title reaches far up
        "width": 2,
        "height": 2,
        "scale": 1,
    }
    devtools = card.page.context.new_cdp_session(card.page)
    shot = devtools.send("Page.captureScreenshot", {"clip": spot})
    devtools.detach()
    return tuple(imread(io.BytesIO(base64.b64decode(shot["data"])))[0, 0, :3]) == (0, 1, 0)


def comes_to_show_poster(card):
    """An image that has loaded is decoded and painted a little later."""
    return eventually(lambda: shows_poster(card), seconds=30)


def expect_loading_to_end(card):
    expect(card.locator(".poster")).to_have_js_property("complete", True)


def test_a_card_shows_poster_synopsis_links_and_attribution(visit, awkward_site):
    page = visit(awkward_site).jump_to_pair().page
    contender = page.locator(".contender").first

    expect_loading_to_end(contender)
    assert comes_to_show_poster(contender.locator(".card"))
    expect(contender.locator(".synopsis")).to_have_text(SYNOPSIS)
    expect(contender.get_by_role("link")).to_have_text(["IMDb", "TMDB"])
    expect(page.get_by_text("not endorsed or certified by TMDB")).to_be_visible()


def test_no_page_waits_for_a_slow_poster(visit, awkward_site, host, scripts):
    host.answering.clear()
    visitor = visit(awkward_site, scripts=scripts).jump_to_pair()
    visitor.pick()
    card = visitor.expect_step(1).page.locator(".card").first
    assert not shows_poster(card)

    host.answering.set()

    expect_loading_to_end(card)
    assert comes_to_show_poster(card)


def test_a_broken_poster_leaves_the_designed_card(visit, awkward_site, host, scripts):
    host.status = 404
    visitor = visit(awkward_site, scripts=scripts).jump_to_pair()
    card = visitor.page.locator(".card").first
    if scripts:
        expect(card.locator(".poster")).to_have_count(0)
    else:
        expect_loading_to_end(card)

    assert not shows_poster(card)
    expect(card.locator(".art")).to_be_visible()
    expect(card.locator(".title")).to_be_visible()
    visitor.expect_refusals()
