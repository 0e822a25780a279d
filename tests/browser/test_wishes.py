"""Saying what you want, and steering a result, on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_looks import DESKTOP, RULES_OF_COLOUR_AND_SIZE, SMALL_PHONE, axe_findings, show

HEIST = "a clever heist, nothing too violent"
PARAGRAPH = "a funny clever 90s heist in space with tom hanks, no horror, no war, under two hours"


def expect_chips(visitor, labels):
    expect(visitor.page.locator(".chosen").filter(visible=True)).to_have_text(labels)


@pytest.fixture
def phone(visitor):
    visitor.page.set_viewport_size(SMALL_PHONE)
    return visitor


def test_a_typed_wish_becomes_chips_and_a_result_that_fits(phone):
    phone.go("/?seed=1")
    phone.page.get_by_label("Anything in mind?").fill(HEIST)
    phone.use("Start picking")
    expect_chips(phone, ["Heist", "Cerebral", "Not too violent"])
    expect(phone.page.locator(".glance b")).to_have_text("Pair 1 of at most 5")

    phone.use("Remove: Cerebral")
    expect_chips(phone, ["Heist", "Not too violent"])

    assert phone.play() <= 5
    expect_chips(phone, ["Heist", "Not too violent"])
    assert all("heist" in movie["subjects"] for movie in phone.stored()["recommendation"]["movies"][:4])


def test_a_tap_changes_the_shelf_in_sight_and_can_be_taken_back(phone, scripts):
    page = phone.jump_to_result().page
    before, steering = phone.shelf(), page.locator("#steering")
    page.evaluate("scrollTo(0, 100)")  # a wheel would still be scrolling when the place is measured
    expect(page.locator(".masthead")).not_to_be_in_viewport()
    place = steering.bounding_box()["y"]

    phone.use("Funnier")

    expect_chips(phone, ["Funny"])
    expect(page.locator("#feature")).not_to_have_text(before[0])
    expect(page.locator("#feature")).to_be_in_viewport()
    expect(phone.button("Remove: Funny")).to_be_in_viewport()
    expect(steering).to_be_focused()
    if scripts:
        assert steering.bounding_box()["y"] == pytest.approx(place, abs=1)

    phone.use("Remove: Funny")
    expect_chips(phone, [])
    assert phone.shelf() == before


def test_a_top_pick_with_more_to_say_keeps_its_title_in_sight(phone):
    """With this seed the tap brings a top pick whose text is longer, and so pushes the title up."""
    page = phone.jump_to_result(seed=11, side=1).page
    before = phone.shelf()
    page.evaluate("scrollTo(0, 100)")
    expect(page.locator("#feature")).to_be_in_viewport()

    phone.use("Funnier")

    expect(page.locator("#feature")).not_to_have_text(before[0])
    expect(page.locator("#feature")).to_be_in_viewport()
    expect(phone.button("Remove: Funny")).to_be_in_viewport()


def test_other_words_steer_a_result_or_are_answered_in_sight(phone):
    page = phone.jump_to_result().page
    page.get_by_label("Anything else").fill("asdf qwerty")
    phone.use("Add these words")
    expect(page.get_by_text("We found nothing in those words").first).to_be_in_viewport()

    page.get_by_label("Anything else").fill("courtroom")
    phone.use("Add these words")
    expect_chips(phone, ["Courtroom"])
    expect(page.locator("h1")).to_contain_text("Courtroom")


def test_movies_turned_down_fold_away_and_each_can_come_back(visit, scripts):
    visitor = visit(scripts=scripts, mouse=False).jump_to_result()
    refused = []
    for _ in range(6):
        refused.insert(0, visitor.shelf()[0])
        visitor.use("Not this one")
        expect(visitor.page.locator("#feature")).not_to_have_text(refused[0])
    expect_chips(visitor, [f"Not “{title}”" for title in refused[:4]])

    visitor.unfold("2 more")
    visitor.use(f"Remove: Not “{refused[-1]}”")
    expect(visitor.page.locator("#feature")).to_have_text(refused[-1])


def test_the_third_neither_offers_subjects(phone):
    phone.jump_to_pair()
    for _ in range(3):
        phone.answer("Neither")
    subject = phone.page.locator(".offer .tag").last
    name = subject.text_content()
    phone.use(subject)
    expect_chips(phone, [name])


def test_pages_full_of_wishes_fit_and_pass_axe(visit):
    visitor = visit()

    def pages():
        visitor.jump_to_pair(words="funny, no war")
        for _ in range(3):
            visitor.answer(lambda: visitor.page.keyboard.press("Shift+ArrowDown"))
        yield "subjects"
        visitor.jump_to_result(words=PARAGRAPH)
        visitor.use(visitor.page.locator("#more-chips summary"))
        yield "paragraph"

    for name in pages():
        show(visitor.page, name, "dark", SMALL_PHONE)
        assert axe_findings(visitor.page) == [], name
        show(visitor.page, name, "light", DESKTOP)
        assert axe_findings(visitor.page, runOnly=RULES_OF_COLOUR_AND_SIZE) == [], name
