import csv

from playwright.sync_api import expect


def test_both_shelves_say_why_and_link_outside(visitor):
    page = visitor.jump_to_result().page

    expect(page.get_by_role("heading", name="People who picked like you also love")).to_be_visible()
    movies = len(visitor.texts(".card .title"))
    assert movies == 20
    assert len(visitor.texts(".why")) == movies
    assert page.locator('.links a[href^="https://www.imdb.com/"][rel="noreferrer"]').count() == movies
    reasons = set(visitor.texts(".why cite"))
    assert reasons
    assert reasons <= set(visitor.texts(".trail b"))


def test_seen_it_brings_up_the_next_movie_in_the_same_spot(visitor):
    page = visitor.jump_to_result().page
    before = visitor.texts("#loved + ol .title")

    page.locator("#loved-2").get_by_role("button", name="Seen it").click()

    expect(page.locator("#loved-2 .title")).to_have_text(before[2])
    expect(page.locator("#loved-2")).to_be_focused()
    expect(page.locator("#loved-2")).to_be_in_viewport()
    after = visitor.texts("#loved + ol .title")
    assert len(after) == len(before)
    assert before[1] not in after


def test_keep_going_asks_on_with_the_picks_kept(visitor):
    answers = visitor.jump_to_result().stored()["answers"]

    visitor.button("Not quite? Keep going").click()

    session = visitor.expect_step(len(answers)).stored()
    assert (session["mode"], session["answers"]) == ("forgiving", answers)


def test_start_again_opens_a_new_session_and_back_returns_to_the_result(visitor):
    first = visitor.jump_to_result().stored()["id"]

    visitor.button("Start again").click()
    assert visitor.expect_step(0).stored()["id"] != first

    visitor.page.go_back()
    expect(visitor.page.locator("main.result")).to_be_visible()


def test_the_download_lists_the_movies_on_the_page(visitor):
    page = visitor.jump_to_result().page
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV for Letterboxd").click()
    rows = csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert [row["Title"] for row in rows] == visitor.texts(".card .title")


def test_a_shared_link_shows_the_result_but_not_the_session(visitor, visit, scripts):
    session_id = visitor.jump_to_result().stored()["id"]
    visitor.button("Share").click()
    link = visitor.page.locator("#share-link").input_value()
    expect(visitor.button("Copy link")).to_be_visible(visible=scripts)

    friend = visit(scripts=scripts)
    friend.page.goto(link)

    assert friend.texts(".card .title") == visitor.texts(".card .title")
    assert session_id not in link + friend.page.content()
    assert friend.texts("main button") == ["Find your own movie"]
    friend.button("Find your own movie").click()
    friend.expect_step(0)


def test_the_link_is_copied(visit):
    visitor = visit(permissions=["clipboard-read", "clipboard-write"]).jump_to_result()
    visitor.button("Share").click()
    visitor.button("Copy link").click()
    expect(visitor.button("Copied")).to_be_visible()
    assert visitor.page.evaluate("navigator.clipboard.readText()").startswith(f"{visitor.site}/r/")
