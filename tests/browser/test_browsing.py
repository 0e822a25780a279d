from playwright.sync_api import expect


def test_from_the_regions_to_a_second_page_of_one(visitor, catalogue):
    page, region = visitor.page, max(catalogue.regions, key=lambda region: region.size)
    visitor.go("/")
    visitor.use(page.get_by_role("link", name="Regions"))
    expect(page.locator(".regions li")).to_have_count(len(catalogue.regions))

    visitor.use(page.locator(f'.regions a[href="/regions/{region.id}"]'))
    expect(page.locator("h1")).to_have_text(region.name)
    visitor.use(page.get_by_role("link", name="Next", exact=True))

    second_page = catalogue.region_movies(region.id)[30:60]
    expect(page.locator(".title")).to_have_text([catalogue.movies[movie].title for movie in second_page])


def test_a_visit_without_a_seed_has_a_fixed_one_in_these_tests(visit):
    assert visit().api("POST", "/sessions", mode="exact").json()["seed"] == 1


def test_an_island_leads_to_its_region(visit):
    visitor = visit()
    visitor.go("/regions")
    island = visitor.page.locator(".shore").first
    address = visitor.site + island.get_attribute("data-href")
    island.click()
    expect(visitor.page).to_have_url(address)


def test_search_by_keyboard_ignores_case_and_accents(visitor):
    page = visitor.page
    visitor.go("/search")
    visitor.tab_to(page.get_by_role("searchbox"))
    page.keyboard.type("THE MÁTRIX")
    page.keyboard.press("Enter")
    expect(page.locator(".title").first).to_have_text("The Matrix")


def test_search_follows_the_typing_without_a_page_load(visit):
    visitor = visit()
    page = visitor.page
    visitor.go("/search")

    page.get_by_role("searchbox").fill("toy story")
    expect(page.locator(".title").first).to_have_text("Toy Story")
    page.get_by_role("searchbox").fill("qqqq")

    expect(page.get_by_role("status")).to_have_text("No movies for “qqqq”")
    expect(page.get_by_role("searchbox")).to_be_focused()
    assert (page.url, visitor.loads) == (f"{visitor.site}/search?q=qqqq", 1)


def test_how_it_works_is_illustrated_and_leads_to_a_pair(visit):
    visitor = visit(scripts=False, mouse=False)
    visitor.go("/how-it-works")
    expect(visitor.page.locator("main").get_by_role("img")).to_have_count(4)
    visitor.use("Start picking")
    visitor.expect_step(0)


def test_the_api_page_lists_its_routes_without_asking_another_site(visit):
    visitor = visit()
    addresses = visitor.record_requests()
    visitor.go("/docs")
    expect(visitor.page.locator('[data-path="/api/v1/sessions"]')).to_be_visible()
    assert [url for url in addresses if not url.startswith((visitor.site, "data:"))] == []
