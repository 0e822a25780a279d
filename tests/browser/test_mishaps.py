"""Slips of the hand and failures of the service cost the visitor nothing."""

import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.browser.visitor import ANSWERS_PER_MINUTE, lift_shield, wait_until_complete
from tests.servers import eventually


def test_reload_back_and_forward_keep_the_answers(visitor):
    page = visitor.start().page
    visitor.pick()
    pair, address = visitor.texts(".choice .title"), page.url

    page.reload()
    assert visitor.expect_step(1).texts(".choice .title") == pair
    while page.url == address:
        page.go_back()
    expect(visitor.button("Start picking")).to_be_visible()
    wait_until_complete(page)
    page.go_forward()

    assert visitor.expect_step(1).texts(".choice .title") == pair


def test_a_double_click_answers_one_pair(visit, scripts):
    visitor = visit(scripts=scripts).jump_to_pair()
    lift_shield(visitor.page)
    visitor.answer(visitor.page.locator(".choice").first.dblclick)
    visitor.answer("Neither is what")
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_click_just_after_the_next_pair_arrives_misses_it(visit):
    visitor = visit(scripts=False).jump_to_pair()
    page = visitor.page
    lift_shield(page)
    box = page.locator(".choice").first.bounding_box()
    # Stops the clock of the animations, so that "just after" holds on a machine of any speed.
    devtools = page.context.new_cdp_session(page)
    devtools.send("Animation.enable")
    devtools.send("Animation.setPlaybackRate", {"playbackRate": 0})
    visitor.answer(lambda: page.mouse.click(box["x"] + 80, box["y"] + 80))

    page.mouse.click(box["x"] + 80, box["y"] + 80)

    devtools.send("Animation.setPlaybackRate", {"playbackRate": 1})
    devtools.detach()
    # The shield lifts by itself. Other tests do not wait for that.
    shield = "getComputedStyle(document.querySelector('main'), '::after').visibility"
    eventually(lambda: page.evaluate(shield) == "hidden")
    visitor.answer("Neither is what")
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_slow_double_click_misses_the_next_pair_too(visit):
    visitor = visit().jump_to_pair()
    visitor.pick()
    lift_shield(visitor.page)
    visitor.page.locator(".choice").first.hover()
    visitor.page.mouse.down(click_count=2)
    visitor.page.mouse.up(click_count=2)
    visitor.answer("Neither is what")
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_key_held_down_answers_one_pair(visit):
    visitor = visit().jump_to_pair()
    keyboard = visitor.page.keyboard
    visitor.answer(lambda: keyboard.down("ArrowLeft"))
    for _ in range(5):
        keyboard.down("ArrowLeft")
    keyboard.up("ArrowLeft")
    visitor.answer("Neither is what")
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_an_old_tab_catches_up_and_changes_nothing(visitor):
    session = visitor.jump_to_pair().stored()
    elsewhere = visitor.api(
        "POST", f"/sessions/{session['id']}/answers", step=0, pick=session["pair"][0]["id"]
    )

    visitor.pick(1)

    expect(visitor.page.locator(".notice")).to_contain_text("out of date")
    assert visitor.stored()["answers"] == elsewhere.json()["answers"]


def test_a_busy_database_keeps_the_place(visitor, scripts, site_database):
    page = visitor.jump_to_pair().page
    with closing(sqlite3.connect(site_database, timeout=30)) as database:
        database.execute("BEGIN IMMEDIATE")
        visitor.use(page.locator(".choice").nth(1))
        expect(page.get_by_text("The database is not answering")).to_be_visible()
        expect(page.locator(".duel")).to_be_visible(visible=scripts)

    visitor.use("Try again")

    (answer,) = visitor.expect_step(1).stored()["answers"]
    assert answer["pick"] == answer["pair"][1]["id"]
    expect(visitor.button("Try again")).to_be_hidden()
    visitor.expect_refusals()


def test_the_rate_limit_keeps_the_place(visitor, scripts):
    page = visitor.jump_to_pair().page
    pair = visitor.texts(".choice .title")
    for _ in range(ANSWERS_PER_MINUTE):
        visitor.api("POST", "/sessions/unknown/answers", step=0, pick=None)

    visitor.use(page.locator(".choice").first)

    expect(page.get_by_text("over the limit")).to_be_visible()
    if not scripts:
        visitor.use(page.get_by_role("link", name="Back to where you were"))
    assert visitor.expect_step(0).texts(".choice .title") == pair
    visitor.expect_refusals()


def test_a_lost_connection_keeps_the_place(visitor, scripts):
    page = visitor.jump_to_pair().page
    page.route("**/answer?*", lambda route: route.abort("internetdisconnected"), times=1)

    visitor.use(page.locator(".choice").first)
    if scripts:
        expect(page.get_by_role("alert")).to_contain_text("Your place is kept")
        visitor.expect_step(0).use("Try again")
    else:
        expect(page.locator(".duel")).to_be_hidden()
        page.go_back()
        visitor.expect_step(0).pick()

    assert visitor.expect_step(1).stored()["step"] == 1
    visitor.expect_refusals()


def test_an_unknown_session_gets_a_friendly_page(visit):
    visitor = visit(scripts=False, mouse=False)
    assert visitor.go("/s/no-such-session").status == 404
    visitor.use(visitor.page.get_by_role("link", name="Go to the start"))
    expect(visitor.button("Start picking")).to_be_visible()
    visitor.expect_refusals()
