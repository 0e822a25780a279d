"""Subjects in the API and on the pages, and the catalogue from ratings alone."""

import re
from dataclasses import replace

import numpy as np
import pytest

from reelpick.catalogue import BuildOptions, build_catalogue
from reelpick.catalogue.building.bundled import bundled_dataset, ratings_only_catalogue
from reelpick.library import ensure_catalogue
from reelpick.store import catalogues, open_database
from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import finish, problem, start


@pytest.fixture(scope="module")
def ratings_only():
    return ratings_only_catalogue()


def test_the_api_lists_subjects_and_their_movies(site):
    subjects = site.get("/api/v1/subjects").json()
    assert len(subjects["items"]) == subjects["total"] == 150
    travel = next(each for each in subjects["items"] if each["id"] == "time-travel")
    movies = site.get("/api/v1/subjects/time-travel/movies", params={"limit": 1000}).json()
    assert (travel["name"], travel["size"]) == ("Time travel", len(movies["items"]))
    assert movies["items"][0]["title"] == "Back to the Future"
    assert all("time-travel" in movie["subjects"] for movie in movies["items"])
    assert "no such subject" in problem(site.get("/api/v1/subjects/knitting/movies"), 404)


def test_pages_lead_from_a_movie_to_its_subjects_and_keep_a_twist_quiet(site):
    page = site.get("/movies/2762").text  # The Sixth Sense
    assert 'href="/subjects/ghosts"' in page
    assert "twist" not in page.lower()
    assert "The Sixth Sense" in site.get("/subjects/ghosts").text
    assert 'href="/subjects/twist"' in site.get("/subjects").text
    assert 'href="/subjects/heist"' in site.get("/search", params={"q": "bank robbery"}).text
    assert site.get("/subjects/knitting").status_code == 404


def test_both_cards_of_a_pair_show_subjects(site):
    assert site.get(f"/s/{start(site, seed=1)['id']}").text.count('class="about"') == 2


def test_a_catalogue_without_notes_has_no_subjects(sqlite_url):
    with client_for(install(sqlite_url, made_up_catalogue())) as client:
        assert client.get("/api/v1/subjects").json() == {"items": [], "total": 0}
        assert "have no subjects" in client.get("/subjects").text


def test_ratings_alone_place_the_movies(ratings_only):
    rated = bundled_dataset()
    bare = tuple(replace(movie, genres=(), title=f"{movie.title} unknown") for movie in rated.movies)
    blind = build_catalogue(replace(rated, movies=bare), BuildOptions(ratings_only=True))
    ours = [ratings_only.index[movie.id] for movie in blind.movies[:300]]
    cosines = [
        each @ each.T / 1024**2 for each in (blind.points[:300] * 1.0, ratings_only.points[ours] * 1.0)
    ]
    assert np.abs(cosines[0] - cosines[1]).max() < 0.02
    assert (len(ratings_only.regions), ratings_only.k, ratings_only.rating_counts.min()) == (16, 3, 10)
    assert sum(bool(region.genres) for region in ratings_only.regions) >= 14


def test_every_page_works_on_ratings_alone(sqlite_url, ratings_only):
    with client_for(install(sqlite_url, ratings_only)) as client:
        asking, done = start(client), finish(client, start(client))
        party = client.post("/api/v1/parties").json()["id"]
        for name in "AB":
            finish(client, client.post(f"/api/v1/parties/{party}/members", json={"name": name}).json())
        share = client.post(f"/api/v1/sessions/{done['id']}/shares").json()["path"]
        paths = [
            "/",
            "/regions",
            "/regions/0",
            "/subjects",
            "/subjects/heist",
            "/movies/1",
            "/search?q=nolan",
        ]
        for path in (*paths, f"/s/{asking['id']}", f"/s/{done['id']}", f"/p/{party}", share, "/history"):
            page = client.get(path)
            assert (page.status_code, bool(re.search("<h1", page.text))) == (200, True), path


def test_ratings_alone_are_served_only_by_a_start_that_asks(sqlite_url):
    own = made_up_catalogue()
    names = []
    with open_database(install(sqlite_url, own)) as database:
        for ratings_only in (True, False):
            ensure_catalogue(database, ratings_only=ratings_only)
            with database.reading() as connection:
                names += [entry.name for entry in catalogues.listing(connection) if entry.active]
    assert names == ["bundled, ratings only", own.name]
