"""Notes in the API and on the pages, and the filters that rest on them."""

import pytest
from markupsafe import escape

from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import SESSIONS, finish, ids, problem, start


def test_a_movie_carries_its_notes(site):
    movie = site.get("/api/v1/movies/79132").json()
    assert (movie["title"], movie["director"], movie["minutes"]) == ("Inception", "Christopher Nolan", 148)
    assert movie["moods"]["cerebral"] > 6 > movie["moods"]["kids"]
    page = site.get("/movies/79132").text
    assert escape(movie["logline"]) in page
    assert movie["stars"][0] in page
    assert "Mind-bending science fiction" in page


def test_imax_is_no_genre_and_still_filters(site, catalogue):
    assert "IMAX" in catalogue.movies[catalogue.index["79132"]].genres
    for path in ("/api/v1/movies/79132", "/api/v1/catalogue", "/movies/79132", "/search?q=inception", "/"):
        assert "IMAX" not in site.get(path).text
    assert start(site, filters={"without_genres": ["IMAX"]})["remaining"] < len(catalogue.movies)


def test_similar_movies_and_one_region(site, catalogue):
    page = site.get("/api/v1/movies/1/similar?limit=1000").json()
    assert (len(page["items"]), page["total"]) == (1000, len(catalogue.movies) - 1)
    assert "1" not in ids(page["items"])
    assert "Toy Story 2" in [movie["title"] for movie in page["items"][:5]]
    regions = site.get("/api/v1/regions").json()["items"]
    assert site.get("/api/v1/regions/3").json() == regions[3]
    for path in ("/movies/none/similar", "/regions/99"):
        assert "no such" in problem(site.get(f"/api/v1{path}"), 404)


def test_length_and_children_hold_for_pairs_and_shelves(site):
    session = finish(site, start(site, filters={"max_minutes": 95, "for_kids": True}))
    result = session["recommendation"]
    shown = [movie for answer in session["answers"] for movie in answer["pair"]]
    assert all(m["for_kids"] and m["minutes"] <= 95 for m in shown + result["movies"] + result["also_loved"])
    again = site.get(f"/s/{session['id']}").text
    assert 'name="max_minutes" value="95"' in again
    assert 'name="for_kids" value="true"' in again


@pytest.mark.parametrize(
    ("filters", "cause"), [({"max_minutes": 200}, "no running times"), ({"for_kids": True}, "suit children")]
)
def test_an_unknown_value_fails_a_filter(sqlite_url, filters, cause):
    with client_for(install(sqlite_url, made_up_catalogue())) as client:
        assert cause in problem(client.post(SESSIONS, json={"filters": filters}), 422)


def test_a_shelf_leads_to_its_own_catalogues_movies(sqlite_url):
    first = made_up_catalogue(0)
    with client_for(install(sqlite_url, first)) as client:
        session = finish(client, start(client))
        install(sqlite_url, made_up_catalogue(1))
        top = session["recommendation"]["movies"][0]
        link = f"/movies/{top['id'].replace(' ', '%20').replace('/', '%2F')}?catalogue={first.id}"
        assert link in client.get(f"/s/{session['id']}").text
        assert escape(top["title"]) in client.get(link).text
        assert client.get(f"/api/v1/movies/{top['id']}/similar?catalogue={first.id}").json()["total"] == 119
