import csv

from playwright.sync_api import expect


def test_one_pick_and_three_runners_up_with_the_rest_a_tap_away(visit):
    visitor = visit(scripts=False)
    page = visitor.page
    page.set_viewport_size({"width": 360, "height": 640})
    result = visitor.jump_to_result().stored()["recommendation"]
    top, shown = result["movies"][0], page.locator(".card").filter(visible=True)

    expect(shown).to_have_count(4)
    expect(page.locator(".map")).to_be_hidden()
    assert page.locator("body").bounding_box()["height"] < 2000
    assert page.locator(".feature").inner_text().count(top["title"]) == 1
    assert visitor.texts(".primary, .strong") == ["Where to watch", "Trailer"]
    for link in page.locator('.watch a[href^="https://"][rel="noreferrer"]').all():
        expect(link).to_be_in_viewport(ratio=1)

    visitor.unfold("16 more movies")
    expect(shown).to_have_count(20)
    expect(page.get_by_role("heading", name="A little further afield")).to_be_visible()
    reasons = [movie["why"] for movie in result["movies"] + result["also_loved"] if movie["why"]]
    assert visitor.texts(".why") == reasons
    assert any(pick in reason for pick in visitor.texts(".trail b") for reason in reasons)

    visitor.unfold("The map and your picks")
    expect(page.locator(".map")).to_be_visible()
    expect(visitor.button("Go back to pair 1")).to_be_visible()


def test_seen_it_brings_up_the_next_movie_in_the_same_spot(visitor):
    page = visitor.jump_to_result().page
    before = visitor.texts("#loved + ol h3")
    visitor.unfold("more movies")

    visitor.use(page.locator("#loved-2").get_by_role("button", name="Seen it"))

    expect(page.locator("#loved-2 h3")).to_have_text(before[2])
    expect(page.locator("#loved-2")).to_be_focused()
    expect(page.locator("#loved-2")).to_be_in_viewport()
    after = visitor.texts("#loved + ol h3")
    assert len(after) == len(before)
    assert before[1] not in after

    visitor.unfold("1 marked as seen")
    visitor.use(f"Put back: {before[1]}")
    expect(page.locator("#loved + ol h3")).to_have_text(before)


def test_from_a_movies_page_to_something_now(visit):
    visitor = visit(scripts=False)

    def start_from(title):
        visitor.go(f"/search?q={title}")
        visitor.use(visitor.page.locator(".to-movie").first)
        visitor.use("Find one like this")
        expect(visitor.page.locator(".chosen")).to_have_text(f"Like {title}")

    start_from("Fight Club")
    visitor.answer("Show me something now")
    expect(visitor.page.locator(".verdict .eyebrow")).to_have_text("Our best guess")

    start_from("Paddington")  # all that are like it lie in one region, so there is nothing to ask
    expect(visitor.page.locator(".verdict h1")).to_contain_text("amily-friendly")


def test_keep_going_asks_on_with_the_picks_kept(visitor):
    answers = visitor.jump_to_result().stored()["answers"]

    visitor.use("Not quite? Keep going")

    session = visitor.expect_step(len(answers)).stored()
    assert (session["mode"], session["answers"]) == ("forgiving", answers)


def test_start_again_opens_a_new_session_and_back_returns_to_the_result(visitor):
    first = visitor.jump_to_result().stored()["id"]

    visitor.use("Start again")
    assert visitor.expect_step(0).stored()["id"] != first

    visitor.page.go_back()
    expect(visitor.page.locator("main.result")).to_be_visible()


def test_the_download_lists_the_movies_on_the_page(visit):
    visitor = visit(scripts=False, mouse=False)
    page = visitor.jump_to_result().page
    with page.expect_download() as download:
        visitor.use(page.get_by_role("link", name="CSV for Letterboxd"))
    rows = csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert [row["Title"] for row in rows] == visitor.shelf()


def test_a_shared_link_shows_the_result_but_not_the_session(visitor, scripts):
    session_id = visitor.jump_to_result().stored()["id"]
    visitor.use("Share")
    link = visitor.page.locator("#share-link").input_value()
    expect(visitor.button("Copy link")).to_be_visible(visible=scripts)
    titles = visitor.shelf()

    visitor.page.goto(link)

    assert visitor.shelf() == titles
    assert session_id not in link + visitor.page.content()
    assert visitor.texts("main button") == ["Find your own movie"]
    visitor.use("Find your own movie")
    assert visitor.expect_step(0).stored()["id"] != session_id


def test_the_link_is_copied(visit):
    visitor = visit().jump_to_result()
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.use("Share")
    visitor.use("Copy link")
    expect(visitor.button("Copied")).to_be_visible()
    assert visitor.page.evaluate("navigator.clipboard.readText()").startswith(f"{visitor.site}/r/")
