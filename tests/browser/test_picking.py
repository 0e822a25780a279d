import pytest
from playwright.sync_api import expect


def test_a_whole_session_from_one_click_to_the_result(visitor, scripts):
    visitor.start()
    assert visitor.texts(".choice .title") == [movie["title"] for movie in visitor.stored()["pair"]]

    pairs = visitor.play()

    result = visitor.stored()["recommendation"]
    assert result["reason"] == "fits_region"
    assert visitor.texts("h1") == [result["mood"].capitalize()]
    assert visitor.shelf() == [movie["title"] for movie in result["movies"] + result["also_loved"]]
    assert len(visitor.texts(".trail li")) == pairs
    assert visitor.loads == (1 if scripts else pairs + 2)


def test_a_pick_shrinks_the_count_and_puts_out_the_map(visit):
    visitor = visit(scripts=False)

    def dots(kind):
        return "".join(path.get_attribute("d") for path in visitor.page.locator(f".{kind} path").all()).count(
            "h0"
        )

    visitor.jump_to_pair()
    lit, picked = dots("lit"), visitor.texts(".choice .title")[1]
    assert dots("leaving") == 0

    visitor.pick(1)

    assert visitor.texts(".tally b") == [f"{visitor.stored()['remaining']:,}"]
    assert 0 < dots("lit") == lit - dots("leaving") < lit
    assert visitor.texts(".trail b") == [picked]
    expect(visitor.page.locator(".leaders li").first).to_be_visible()


@pytest.mark.parametrize(("motion", "animation"), [("no-preference", "go-out"), ("reduce", "none")])
def test_the_map_moves_only_for_those_who_allow_it(visit, motion, animation):
    visitor = visit(reduced_motion=motion).jump_to_pair()
    visitor.pick()
    expect(visitor.page.locator(".leaving path").first).to_have_css("animation-name", animation)


def test_not_seen_declining_and_undo(visitor):
    visitor.jump_to_pair()
    visitor.answer(visitor.page.get_by_role("button", name="Not seen:").nth(1))
    second_pair = visitor.texts(".choice .title")
    visitor.answer("Neither is what")
    visitor.answer("Not seen either")

    answers = visitor.stored()["answers"]
    assert [(answer["pick"], len(answer["unseen"])) for answer in answers] == [
        (None, 1),
        (None, 0),
        (None, 2),
    ]
    assert answers[0]["unseen"] == [answers[0]["pair"][1]["id"]]

    visitor.use("Undo")
    visitor.expect_step(2).use("Go back to pair 2")
    assert visitor.expect_step(1).texts(".choice .title") == second_pair


def test_forgiving_mode_and_filters_reach_the_session(visitor):
    visitor.go("/")
    visitor.unfold("Filters")
    visitor.use(visitor.page.get_by_label("Forgive my slips"), "Space")
    visitor.page.get_by_label("From", exact=True).fill("1980")
    visitor.page.get_by_label("To", exact=True).fill("1989")
    visitor.use(visitor.page.get_by_label("Comedy"), "Space")
    visitor.use("Start with these filters")

    session = visitor.expect_step(0).stored()
    assert session["mode"] == "forgiving"
    assert all(1980 <= movie["year"] <= 1989 and "Comedy" not in movie["genres"] for movie in session["pair"])


def test_filters_that_leave_nothing_say_so_and_stay_filled_in(visitor):
    visitor.go("/")
    visitor.unfold("Filters")
    visitor.page.get_by_label("From", exact=True).fill("2999")
    visitor.use(visitor.page.get_by_label("Horror"), "Space")
    visitor.use("Start with these filters")

    expect(visitor.page.locator(".notice")).to_contain_text("leave no movies")
    expect(visitor.page.locator(".notice")).to_be_focused()
    expect(visitor.page.get_by_label("From", exact=True)).to_have_value("2999")
    expect(visitor.page.get_by_label("Horror")).to_be_checked()
    visitor.expect_refusals()


def test_the_keys_answer_and_each_new_pair_is_announced(visit):
    visitor = visit().jump_to_pair()
    page = visitor.page
    for key in ("ArrowLeft", "Shift+ArrowRight", "Shift+ArrowDown", "ArrowRight"):
        visitor.answer(lambda key=key: page.keyboard.press(key))

    left, unseen, declined, right = visitor.stored()["answers"]
    assert (left["pick"], right["pick"]) == (left["pair"][0]["id"], right["pair"][1]["id"])
    assert (unseen["pick"], unseen["unseen"]) == (None, [unseen["pair"][1]["id"]])
    assert (declined["pick"], declined["unseen"]) == (None, [])

    page.keyboard.press("Backspace")
    titles = visitor.expect_step(3).texts(".choice .title")
    expect(page.locator("h1")).to_be_focused()
    expect(page.get_by_role("status")).to_contain_text(f"Pair 4: {titles[0]} or {titles[1]}.")


def test_the_keyboard_alone_reaches_the_result_and_shares_it(visit):
    visitor = visit()
    page = visitor.page

    def tab_and_enter(control):
        visitor.tab_to(control)
        page.keyboard.press("Enter")

    visitor.go("/?seed=1")
    tab_and_enter(visitor.button("Start picking"))
    visitor.expect_step(0).answer(lambda: tab_and_enter(page.locator(".choice").last))
    visitor.play(lambda: page.keyboard.press("ArrowLeft"))
    top = visitor.texts("#feature")[0]
    tab_and_enter(visitor.button("Seen it"))
    expect(page.get_by_role("status")).to_contain_text(f"{top} is off the list")
    tab_and_enter(visitor.button("Share"))
    expect(page.locator("#share-link")).to_be_focused()
