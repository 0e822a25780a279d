"""The pages as plain HTTP. tests/browser plays them in Chromium."""

import html
import re
import struct
from dataclasses import replace

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

from reelpick.web.pages import router
from tests.browser.awkward import MARKUP, awkward
from tests.conftest import client_for, install


def actions(page, name):
    """The addresses of a page's buttons of one kind."""
    return [html.unescape(found) for found in re.findall(rf'formaction="([^"]*/{name}\b[^"]*)"', page.text)]


def finish(client, page=None, button=0):
    page = page or client.post("/s", data={"seed": 1})
    while answers := actions(page, "answer"):
        page = client.post(answers[button])
    assert page.status_code == 200
    return page


def stored(client, page):
    return client.get(f"/api/v1/sessions/{page.url.path.split('/')[-1]}").json()


def test_the_buttons_play_a_whole_session_on_each_database(each_site):
    page = finish(each_site)
    result = stored(each_site, page)["recommendation"]
    assert result["reason"] == "fits_region"
    assert all(movie["title"] in html.unescape(page.text) for movie in result["movies"])


def test_a_session_without_picks_ends_in_an_honest_best_guess(site):
    page = finish(site, button=-2)
    assert stored(site, page)["step"] == 12
    assert "Our best guess" in page.text
    assert 'class="why"' not in page.text


@pytest.mark.parametrize("name", ["undo", "keep-going", "seen", "share"])
def test_pressing_a_button_twice_is_pressing_it_once(site, name):
    address = actions(finish(site), name)[-1]
    once, twice = site.post(address), site.post(address)
    assert (twice.status_code, twice.text) == (200, once.text)
    assert "out of date" not in twice.text


def test_a_script_gets_the_next_page_without_a_redirect(site):
    page = site.post("/s", data={"seed": 1})
    direct = site.post(actions(page, "answer")[0], headers={"Prefer": "return=representation"})
    assert not direct.history
    assert direct.headers["content-location"] == page.url.path
    assert direct.text == site.get(page.url.path).text != page.text


def test_the_undo_of_an_old_page_takes_back_nothing(site):
    old = site.post(actions(site.post("/s"), "answer")[0])
    before = stored(site, finish(site, old))

    page = site.post(actions(old, "undo")[0])

    assert "out of date" in page.text
    assert stored(site, page) == before


@pytest.mark.parametrize("name", ["keep-going", "seen", "share"])
def test_the_buttons_of_a_result_taken_back_lead_to_the_pair(site, name):
    result = finish(site)
    site.post(actions(result, "undo")[-1])
    page = site.post(actions(result, name)[0])
    assert "out of date" in page.text
    assert actions(page, "answer")


def test_the_address_of_a_failed_action_leads_back_to_the_session(site):
    page = site.post("/s")
    again = site.get(actions(page, "answer")[0])
    assert (again.url, again.text) == (page.url, page.text)


def test_start_again_keeps_the_mode_and_the_filters(site):
    form = {"mode": "forgiving", "year_from": "1990", "year_to": "", "without": ["Horror", "War"]}
    page = finish(site, site.post("/s", data=form))
    assert re.findall(r'type="hidden" name="(\w+)" value="(\w+)"', page.text) == [
        ("mode", "forgiving"),
        ("year_from", "1990"),
        ("without", "Horror"),
        ("without", "War"),
    ]


@pytest.mark.parametrize(
    ("method", "path", "form", "status", "words"),
    [
        ("GET", "/s/unknown", None, 404, "no such session"),
        ("POST", "/s/unknown/answer?step=0", None, 404, "no such session"),
        ("POST", "/s/unknown/undo?step=0&at=1", None, 404, "no such session"),
        ("GET", "/r/unknown", None, 404, "no such shared result"),
        ("GET", "/regions/-1", None, 404, "no such region"),
        ("GET", "/search?page=0", None, 422, "page"),
        ("GET", "/search?q=" + "x" * 201, None, 422, "200"),
        ("POST", "/s", {"year_from": "soon"}, 422, "year_from"),
        ("POST", "/s", {"year_from": "2000", "year_to": "1990"}, 422, "wrong way round"),
        ("POST", "/s", {"year_from": "9" * 30}, 422, "from 0 to 9999"),
        ("POST", "/s", {"without": MARKUP}, 422, "no genre"),
        ("POST", "/s", {"seed": "-1"}, 422, "seed"),
    ],
)
def test_bad_input_gets_a_page_that_names_the_cause(site, method, path, form, status, words):
    page = site.request(method, path, data=form)
    assert (page.status_code, page.headers["content-type"]) == (status, "text/html; charset=utf-8")
    assert words in page.text
    assert "<script>" not in page.text


def test_a_page_past_the_end_is_the_last_one(site):
    assert re.search(r"Page (\d+) of \1\b", site.get(f"/search?page={10**30}").text)


def test_the_one_router_of_the_first_release_holds_every_page():
    app = FastAPI()
    app.include_router(router)
    assert app.url_path_for("session_page", session_id="abc") == "/s/abc"
    assert app.openapi()["paths"] == {}
    assert "How it works" in TestClient(app).get("/how-it-works").text


def test_head_is_answered_like_get(site):
    assert [site.head(path).status_code for path in ("/", "/regions", "/r/unknown")] == [
        200,
        200,
        404,
    ]


def test_every_address_is_under_the_prefix_and_all_text_is_escaped(sqlite_url, catalogue):
    with client_for(install(sqlite_url, awkward(catalogue)), root_path="/films") as client:
        pair = client.post("/films/s")
        sharing = client.post(actions(finish(client, pair), "share")[0])
        link = re.search(
            r'id="share-link" readonly value="(http://testserver/films/r/[\w-]+)"', sharing.text
        )[1]
        others = ["/", "/regions", "/regions/0?page=2", "/how-it-works", "/s/unknown"]
        pages = [pair, sharing, client.get(link), client.get("/films/search", params={"q": MARKUP})]
        pages += [client.get(f"/films{path}") for path in others]

    for page in pages:
        addresses = re.findall(r'\b(?:href|src|action|formaction)="([^"]*)"', page.text)
        assert all(address.startswith(("/films/", "https://", "#")) for address in addresses)
        assert not re.search(r"<script>|<img src=x|<b>Bold|<style| style=", page.text)


def test_the_styles_and_scripts_are_served_under_their_content_hash(site):
    addresses = re.findall(r'"(/static/[^"]*)"', site.get("/").text)
    assert addresses
    for address in addresses:
        assert "immutable" in site.get(address).raise_for_status().headers["cache-control"]


def test_a_result_from_an_earlier_catalogue_does_not_link_to_the_new_regions(
    sqlite_client, sqlite_url, catalogue
):
    result = finish(sqlite_client)
    assert 'href="/regions/' in result.text
    install(sqlite_url, replace(catalogue, merit=catalogue.merit + 1))
    assert 'href="/regions/' not in sqlite_client.get(result.url).raise_for_status().text


def test_a_catalogue_without_years_or_genres_offers_no_filters(sqlite_url, catalogue):
    bare = tuple(replace(movie, year=None, genres=()) for movie in catalogue.movies)
    with client_for(install(sqlite_url, replace(catalogue, movies=bare))) as client:
        assert not re.search('name="(year_from|without)"', client.get("/").raise_for_status().text)
        assert "None" not in finish(client).text


def test_seeing_every_movie_leaves_a_page_that_says_so(site, catalogue):
    year = catalogue.years[0] + 10
    page = finish(site, site.post("/s", data={"year_to": year}))
    while seen := actions(page, "seen"):
        page = site.post(seen[0])
    assert "Nothing new is left" in page.text


def progress(page):
    """The words, and how full the bar is."""
    words, share = re.search(r'Pair </span>(.*?)</b>.*?width="([\d.]+)%"', page.text, re.DOTALL).groups()
    return words, float(share)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({}, "1 of about 8"),
        ({"mode": "forgiving"}, "1 of about 10"),
        ({"year_from": 1980, "year_to": 1981}, "1 of about 4"),
        ({"words": "a heist"}, "1 of at most 5"),
    ],
)
def test_the_first_pair_says_how_many_to_expect(site, form, words):
    page = site.post("/s", data=form)
    assert progress(page)[0] == words
    assert "Leading regions" not in page.text


@pytest.mark.parametrize(("words", "last"), [("", "12 of at most 12"), ("a heist", "5 of at most 5")])
def test_each_neither_fills_the_bar_and_the_promised_limit_holds(site, words, last):
    page, seen = site.post("/s", data={"seed": 1, "words": words}), []
    while answers := actions(page, "answer"):
        seen.append(progress(page))
        page = site.post(answers[-2])
    shares = [share for _, share in seen]
    assert (seen[-1][0], shares) == (last, sorted(set(shares)))
    assert shares[-1] < 100


def test_not_seen_is_no_progress_and_keep_going_counts_afresh(site):
    page = site.post(actions(site.post("/s", data={"seed": 1}), "answer")[-1])
    assert progress(page)[0] == "1 of about 8"
    assert progress(site.post(actions(finish(site, page), "keep-going")[0]))[0] == "1 of about 4"


@pytest.mark.parametrize(
    ("words", "caveat"), [("", "There are no picks to go by yet"), ("a heist", "your wish alone")]
)
def test_a_result_without_answers_is_called_a_guess(site, words, caveat):
    page = site.post(actions(site.post("/s", data={"words": words}), "finish")[0])
    assert "Our best guess" in page.text
    assert caveat in page.text


@pytest.mark.parametrize(
    ("movie", "addresses"),
    [
        (
            "2959",
            [
                "https://www.themoviedb.org/movie/550/watch",
                "https://www.youtube.com/results?search_query=Fight+Club+1999+trailer",
            ],
        ),
        (
            "youre-cordially-invited-2025",
            [
                "https://www.justwatch.com/us/search?q=You%27re+Cordially+Invited",
                "https://www.youtube.com/results?search_query=You%27re+Cordially+Invited+2025+trailer",
            ],
        ),
    ],
)
def test_where_to_watch_and_the_trailer_are_plain_links(site, movie, addresses):
    page = site.get(f"/movies/{movie}")
    assert re.findall(r'class="button (?:primary|strong)" href="([^"]*)"', page.text) == addresses


def test_a_shared_link_has_a_preview_at_absolute_addresses(site_url):
    with client_for(site_url, root_path="/films") as client:
        own = client.post(actions(finish(client, client.post("/films/s")), "share")[0])
        link = re.search(r'id="share-link" readonly value="([^"]*)"', own.text)[1]
        tags = dict(re.findall(r'property="og:([\w:]+)" content="([^"]*)"', client.get(link).text))
        picture = client.get(tags["image"])

    assert "og:url" not in own.text
    assert (tags["type"], tags["url"], tags["title"][:9]) == ("website", link, "Tonight: ")
    assert tags["image"].startswith("http://testserver/films/static/preview.png?v=")
    assert picture.headers["content-type"] == "image/png"
    assert struct.unpack(">II", picture.content[16:24]) == (1200, 630)
