import csv
import io

import pytest

from reelpick.catalogue import Movie
from reelpick.web.other_sites import movies_csv
from tests.playing import SESSIONS, finish, ids, problem, read, start


@pytest.fixture
def done(each_site):
    return finish(each_site, start(each_site, seed=11))


def test_every_suggestion_is_explained_by_picks(done):
    picks = {given["pick"] for given in done["answers"]}
    assert done["recommendation"]["movies"][0]["because"]
    for movie in (*done["recommendation"]["movies"], *done["recommendation"]["also_loved"]):
        assert set(movie["because"]) <= picks
        assert movie["links"][0]["url"].startswith("https://www.imdb.com/")


def test_keep_going_asks_on_and_can_be_retried_and_repeated(each_site, done):
    for _ in range(2):
        address, body = f"{SESSIONS}/{done['id']}/keep-going", {"step": done["step"]}
        resumed = each_site.post(address, json=body).json()
        assert (resumed["mode"], resumed["status"]) == ("forgiving", "asking")
        assert resumed["answers"] == done["answers"]
        assert each_site.post(address, json=body).json() == resumed
        problem(each_site.post(address, json={"step": 0}), 409)
        done = finish(each_site, resumed)


def test_a_finished_session_that_turns_forgiving_asks_on(each_site, done):
    assert (
        each_site.patch(f"{SESSIONS}/{done['id']}", json={"mode": "forgiving"}).json()["status"] == "asking"
    )


def test_seen_it_brings_up_the_next_movie(each_site, done):
    top, *rest = ids(done["recommendation"]["movies"])
    address = f"{SESSIONS}/{done['id']}/seen"
    after = each_site.post(address, json={"movie": top}).json()
    *kept, added = ids(after["recommendation"]["movies"])
    assert (kept, after["seen"]) == (rest, [top])
    assert added not in (top, *rest)
    assert each_site.post(address, json={"movie": top}).json() == after == read(each_site, done)
    assert "not among" in problem(each_site.post(address, json={"movie": "no such"}), 422)


def test_a_share_is_a_fixed_copy_that_hides_the_session(each_site, done):
    created = each_site.post(f"{SESSIONS}/{done['id']}/shares")
    share = created.json()
    assert each_site.post(f"{SESSIONS}/{done['id']}/shares").json() == share
    each_site.delete(f"{SESSIONS}/{done['id']}/answers/0")
    shown = each_site.get(created.headers["location"])
    assert shown.json()["recommendation"] == done["recommendation"]
    assert shown.json()["answers"] == done["answers"]
    assert done["id"] not in shown.text + created.text
    problem(each_site.get(f"{SESSIONS}/{share['token']}"), 404)
    each_site.delete(f"{SESSIONS}/{done['id']}")
    problem(each_site.get(created.headers["location"]), 404)


def test_an_open_session_has_no_result_to_use(site):
    address = f"{SESSIONS}/{start(site)['id']}"
    problem(site.post(f"{address}/shares"), 409)
    problem(site.post(f"{address}/seen", json={"movie": "1"}), 409)
    problem(site.post(f"{address}/keep-going", json={"step": 0}), 409)
    problem(site.get(f"{address}/recommendation.csv"), 409)


def test_the_download_lists_both_shelves(each_site, done):
    response = each_site.get(f"{SESSIONS}/{done['id']}/recommendation.csv")
    movies = (*done["recommendation"]["movies"], *done["recommendation"]["also_loved"])
    rows = list(csv.DictReader(io.StringIO(response.text)))
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert [(row["Title"], int(row["Year"])) for row in rows] == [(m["title"], m["year"]) for m in movies]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t@SUM(A1)", "'@SUM(A1)"),
        ("-30-", "'-30-"),
        ("+1", "'+1"),
        ("11:14", "'11:14"),
        ("1984", "1984"),
        ('"Wide" Open, Again', "“Wide” Open, Again"),
        ("Two\r\n=lines\\", "Two =lines＼"),
    ],
)
def test_a_title_stays_text_whichever_way_quotes_are_escaped(title, cell):
    text = movies_csv([Movie("1", title, 1999, imdb_id="tt0000001", tmdb_id=7)])
    for dialect in ({}, {"doublequote": False, "escapechar": "\\"}):
        rows = list(csv.reader(io.StringIO(text), **dialect))
        assert rows == [["Title", "Year", "imdbID", "tmdbID"], [cell, "1999", "tt0000001", "7"]]


def test_keep_going_says_when_no_pair_is_left(site):
    session = finish(site, start(site, filters={"year_from": 1920, "year_to": 1920}))
    response = site.post(f"{SESSIONS}/{session['id']}/keep-going", json={"step": session["step"]})
    assert "no pair left" in problem(response, 409)
    assert read(site, session) == session
    page = site.post(f"/s/{session['id']}/keep-going", params={"step": session["step"]}).text
    assert "no pair left" in page
    assert "pass your filters, so the list is short" in page
    assert "Keep going" not in page


def test_the_recommended_region_leads_among_equals(site):
    sessions = [finish(site, start(site, seed=seed)) for seed in range(30)]
    settled = [each for each in sessions if each["recommendation"]["reason"] == "fits_region"]
    assert len(settled) >= 24
    for session in settled:
        assert session["leading_regions"][0]["id"] == session["recommendation"]["region"]["id"]
