import csv
import io

import pytest

from reelpick.catalogue import Movie
from reelpick.web.other_sites import movies_csv
from tests.playing import SESSIONS, finish, ids, problem, read, start


@pytest.fixture
def done(client):
    return finish(client, start(client, seed=11))


def test_every_suggestion_is_explained_by_picks(done):
    picks = {given["pick"] for given in done["answers"]}
    assert done["recommendation"]["movies"][0]["because"]
    for movie in (*done["recommendation"]["movies"], *done["recommendation"]["also_loved"]):
        assert set(movie["because"]) <= picks
        assert movie["links"][0]["url"].startswith("https://www.imdb.com/")


def test_keep_going_asks_on_and_can_be_retried_and_repeated(client, done):
    for _ in range(2):
        address, body = f"{SESSIONS}/{done['id']}/keep-going", {"step": done["step"]}
        resumed = client.post(address, json=body).json()
        assert (resumed["mode"], resumed["status"]) == ("forgiving", "asking")
        assert resumed["answers"] == done["answers"]
        assert client.post(address, json=body).json() == resumed
        problem(client.post(address, json={"step": 0}), 409)
        done = finish(client, resumed)


def test_a_finished_session_that_turns_forgiving_asks_on(client, done):
    assert client.patch(f"{SESSIONS}/{done['id']}", json={"mode": "forgiving"}).json()["status"] == "asking"


def test_seen_it_brings_up_the_next_movie(client, done):
    top, *rest = ids(done["recommendation"]["movies"])
    address = f"{SESSIONS}/{done['id']}/seen"
    after = client.post(address, json={"movie": top}).json()
    *kept, added = ids(after["recommendation"]["movies"])
    assert (kept, after["seen"]) == (rest, [top])
    assert added not in (top, *rest)
    assert client.post(address, json={"movie": top}).json() == after == read(client, done)
    assert "not among" in problem(client.post(address, json={"movie": "no such"}), 422)


def test_a_share_is_a_fixed_copy_that_hides_the_session(client, done):
    created = client.post(f"{SESSIONS}/{done['id']}/shares")
    share = created.json()
    assert client.post(f"{SESSIONS}/{done['id']}/shares").json() == share
    client.delete(f"{SESSIONS}/{done['id']}/answers/0")
    shown = client.get(created.headers["location"])
    assert shown.json()["recommendation"] == done["recommendation"]
    assert shown.json()["answers"] == done["answers"]
    assert done["id"] not in shown.text + created.text
    problem(client.get(f"{SESSIONS}/{share['token']}"), 404)
    client.delete(f"{SESSIONS}/{done['id']}")
    problem(client.get(created.headers["location"]), 404)


def test_an_open_session_has_no_result_to_use(sqlite_client):
    address = f"{SESSIONS}/{start(sqlite_client)['id']}"
    problem(sqlite_client.post(f"{address}/shares"), 409)
    problem(sqlite_client.post(f"{address}/seen", json={"movie": "1"}), 409)
    problem(sqlite_client.post(f"{address}/keep-going", json={"step": 0}), 409)
    problem(sqlite_client.get(f"{address}/recommendation.csv"), 409)


def test_the_download_lists_both_shelves(client, done):
    response = client.get(f"{SESSIONS}/{done['id']}/recommendation.csv")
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


def test_keep_going_says_when_no_pair_is_left(sqlite_client):
    session = finish(sqlite_client, start(sqlite_client, filters={"year_from": 1920, "year_to": 1920}))
    response = sqlite_client.post(f"{SESSIONS}/{session['id']}/keep-going", json={"step": session["step"]})
    assert "no pair left" in problem(response, 409)
    assert read(sqlite_client, session) == session
    page = sqlite_client.post(f"/s/{session['id']}/keep-going", params={"step": session["step"]}).text
    assert "no pair left" in page
    assert "pass your filters, so the list is short" in page
    assert "Keep going" not in page


def test_the_recommended_region_leads_among_equals(sqlite_client):
    sessions = [finish(sqlite_client, start(sqlite_client, seed=seed)) for seed in range(30)]
    settled = [each for each in sessions if each["recommendation"]["reason"] == "fits_region"]
    assert len(settled) >= 24
    for session in settled:
        assert session["leading_regions"][0]["id"] == session["recommendation"]["region"]["id"]
