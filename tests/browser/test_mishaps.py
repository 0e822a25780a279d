"""Slips of the hand and failures of the service cost the visitor nothing."""

import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.servers import running_server


def test_reload_back_and_forward_keep_the_answers(visitor):
    page = visitor.start().page
    visitor.pick()
    pair, address = visitor.texts(".choice .title"), page.url

    page.reload()
    assert visitor.expect_step(1).texts(".choice .title") == pair
    while page.url == address:
        page.go_back()
    expect(visitor.button("Start picking")).to_be_visible()
    page.go_forward()

    assert visitor.expect_step(1).texts(".choice .title") == pair


def test_a_double_click_answers_one_pair(visitor):
    visitor.start().answer(visitor.page.locator(".choice").first.dblclick)
    visitor.answer(visitor.button("Can’t choose").click)
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_click_just_after_the_next_pair_arrives_misses_it(visitor):
    page = visitor.start().page
    box = page.locator(".choice").first.bounding_box()
    # Stops the clock of the animations, so that "just after" holds on a machine of any speed.
    devtools = page.context.new_cdp_session(page)
    page.locator(".choice").first.click(trial=True)
    devtools.send("Animation.enable")
    devtools.send("Animation.setPlaybackRate", {"playbackRate": 0})
    visitor.answer(lambda: page.mouse.click(box["x"] + 80, box["y"] + 80))

    page.mouse.click(box["x"] + 80, box["y"] + 80)

    devtools.send("Animation.setPlaybackRate", {"playbackRate": 1})
    visitor.answer(visitor.button("Can’t choose").click)
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_slow_double_click_misses_the_next_pair_too(visit):
    visitor = visit().start()
    visitor.pick()
    visitor.page.locator(".choice").first.hover()
    visitor.page.mouse.down(click_count=2)
    visitor.page.mouse.up(click_count=2)
    visitor.answer(visitor.button("Can’t choose").click)
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_a_key_held_down_answers_one_pair(visit):
    visitor = visit().start()
    keyboard = visitor.page.keyboard
    visitor.answer(lambda: keyboard.down("ArrowLeft"))
    for _ in range(5):
        keyboard.down("ArrowLeft")
    keyboard.up("ArrowLeft")
    visitor.answer(visitor.button("Can’t choose").click)
    assert [answer["pick"] is None for answer in visitor.stored()["answers"]] == [False, True]


def test_an_old_tab_catches_up_and_changes_nothing(visitor, visit, scripts):
    visitor.start()
    other = visit(scripts=scripts)
    other.page.goto(visitor.page.url)
    other.pick(0)
    answers = other.stored()["answers"]

    visitor.pick(1)

    expect(visitor.page.locator(".notice")).to_contain_text("out of date")
    assert visitor.stored()["answers"] == answers


def test_a_busy_database_keeps_the_place(visitor, scripts, site_database):
    page = visitor.start().page
    with closing(sqlite3.connect(site_database, timeout=30)) as database:
        database.execute("BEGIN IMMEDIATE")
        page.locator(".choice").nth(1).click()
        expect(page.get_by_text("The database is not answering")).to_be_visible()
        expect(page.locator(".duel")).to_be_visible(visible=scripts)

    visitor.button("Try again").click()

    (answer,) = visitor.expect_step(1).stored()["answers"]
    assert answer["pick"] == answer["pair"][1]["id"]
    expect(visitor.button("Try again")).to_be_hidden()
    visitor.expect_refusals()


def test_the_rate_limit_keeps_the_place(visit, site_database):
    with running_server(f"sqlite:///{site_database}", answers_per_minute=1) as server:
        scripted, plain = visit(server.url).start(), visit(server.url, scripts=False).start()
        pair = plain.texts(".choice .title")
        scripted.pick()

        scripted.page.keyboard.press("ArrowLeft")
        plain.page.locator(".choice").first.click()

        expect(scripted.page.get_by_role("alert")).to_contain_text("over the limit")
        scripted.expect_step(1).expect_refusals()
        plain.page.get_by_role("link", name="Back to where you were").click()
        assert plain.expect_step(0).texts(".choice .title") == pair
        plain.expect_refusals()


def test_a_lost_connection_keeps_the_place(visitor, scripts):
    page = visitor.start().page
    page.route("**/answer?*", lambda route: route.abort("internetdisconnected"), times=1)

    page.locator(".choice").first.click()
    if scripts:
        expect(page.get_by_role("alert")).to_contain_text("Your place is kept")
        visitor.expect_step(0).button("Try again").click()
    else:
        expect(page.locator(".duel")).to_be_hidden()
        page.go_back()
        visitor.expect_step(0).pick()

    assert visitor.expect_step(1).stored()["step"] == 1
    visitor.expect_refusals()


def test_an_unknown_session_gets_a_friendly_page(visitor):
    assert visitor.go("/s/no-such-session").status == 404
    visitor.page.get_by_role("link", name="Go to the start").click()
    expect(visitor.button("Start picking")).to_be_visible()
    visitor.expect_refusals()
