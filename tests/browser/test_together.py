from playwright.sync_api import expect

from tests.browser.test_looks import DESKTOP, PHONE, RULES_OF_COLOUR_AND_SIZE, axe_findings, show
from tests.exports import letterboxd_zip


def join(visitor, name, side=0):
    visitor.page.locator("#name").fill(name)
    visitor.use("Start picking")
    visitor.expect_step(0).pick(side)


def finish_early(visitor):
    visitor.use("Show me something now")
    expect(visitor.page.locator("main.party")).to_be_visible()


def looks_right(page, name):
    show(page, name, "dark", PHONE)
    assert axe_findings(page, runOnly=RULES_OF_COLOUR_AND_SIZE) == [], name
    show(page, name, "light", DESKTOP)
    assert axe_findings(page) == [], name


def test_two_browsers_and_a_phone_passed_on_get_one_shelf(visit):
    host, guest = visit(), visit(scripts=False, mouse=False)
    host.go("/")
    host.use("Pick with someone")
    link = host.page.locator("#invitation").input_value()
    join(host, "<i>Ann</i>")
    finish_early(host)
    looks_right(host.page, "party-waiting")

    host.unfold("Pass this phone")
    host.page.locator("#name").fill("Half a na")
    guest.page.goto(link)
    expect(guest.page.get_by_role("link", name="Refresh")).to_be_visible()
    join(guest, "Bob", side=1)
    expect(host.page.locator(".members li").last).to_contain_text("Bob on pair 2")
    finish_early(guest)
    expect(host.page.locator("#feature")).to_have_text(guest.texts("#feature")[0])
    expect(host.page.locator("#name")).to_have_value("Half a na")
    assert host.texts("#top-pick .suits bdi") == ["<i>Ann</i>", "Bob"]

    top = host.texts("#feature")[0]
    guest.use("Veto")
    expect(host.page.locator("#news")).to_have_text(f"{top} is no longer the top pick: Bob vetoed it.")
    top = host.texts("#feature")[0]
    host.use("Seen it")
    expect(host.page.locator("#feature")).not_to_have_text(top)
    host.unfold("Pass this phone")
    join(host, "Cy")
    finish_early(host)
    assert host.texts(".pin text") == ["1", "2", "3"]
    looks_right(host.page, "party-result")

    late = visit(mouse=False, color_scheme="dark")  # other options, and so other cookies
    late.page.set_viewport_size({"width": 360, "height": 640})
    late.page.goto(link)
    for control in late.button("Start picking"), late.page.locator("summary", has_text="Invite"):
        expect(control).to_be_in_viewport(ratio=1)
    join(late, "Di", side=1)
    finish_early(late)
    host.page.goto(link)  # the phone still showed its guest's page
    host.use(host.page.locator("#options > summary"))
    expect(host.button("Remove Di")).to_be_hidden()  # it asks first
    host.use(host.page.locator("summary", has_text="Remove Di"))
    host.use("Remove Di and their picks")
    expect(late.page.locator(".notice")).to_contain_text("no longer in this party")
    expect(late.page.get_by_role("heading", name="Join in")).to_be_visible()
    late.expect_refusals()  # her own page is gone


def test_the_lobby_does_not_reload_while_a_join_is_on_its_way(visit):
    host = visit()
    page, held = host.page, []
    host.go("/")
    host.use("Pick with someone")
    page.locator("#name").fill("Ann")
    page.route("**/join", lambda route: held.append((route, route.fetch(max_redirects=0))))

    with page.expect_response(lambda response: "since=" in response.url and response.status == 200):
        host.use("Start picking")
    with page.expect_request(lambda request: "since=" in request.url):
        pass  # the next poll shows that the news of the join has been dealt with

    assert host.loads == 1
    ((route, response),) = held
    route.fulfill(response=response)
    host.expect_step(0)


def test_an_upload_is_remembered_until_forget_me(visit, catalogue):
    visitor, watched = visit(), catalogue.movies[:900:3]
    visitor.go("/")
    visitor.use(visitor.page.get_by_role("link", name="Skip what you’ve seen"))
    export = {"name": "export.zip", "mimeType": "application/zip", "buffer": letterboxd_zip(watched)}
    visitor.page.get_by_label("Your export").set_input_files(export)
    visitor.use("Upload")
    expect(visitor.page.locator("#kept")).to_have_text("300 of 300 movies matched")
    looks_right(visitor.page, "history")

    visitor.use("Start picking")
    assert set(visitor.expect_step(0).texts(".pair .title")) <= {movie.title for movie in watched}
    visitor.go("/")
    expect(visitor.page.get_by_role("link", name="Continue")).to_be_visible()
    looks_right(visitor.page, "start-returning")
    visitor.go("/history")
    visitor.use("Remove")
    expect(visitor.page.locator(".counts li").first).to_have_text("299 watched")
    visitor.use(visitor.page.get_by_role("link", name="Forget me"))
    visitor.use("Yes, forget me")
    expect(visitor.page.locator(".notice")).to_contain_text("forgotten")
    assert visitor.page.context.cookies() == []
