from urllib.parse import quote

import pytest

from reelpick.store import open_database, posters
from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import finish, ids, problem, start
from tests.servers import eventually


def search(client, text):
    return [movie["title"] for movie in client.get("/api/v1/movies", params={"q": text}).json()["items"]]


def test_search_finds_natural_titles(each_site):
    movie = each_site.get("/api/v1/movies?q=the+MATRIX").json()["items"][0]
    assert (movie["title"], movie["year"]) == ("The Matrix", 1999)
    assert each_site.get(f"/api/v1/movies/{movie['id']}").json() == movie


def test_pages_of_a_list_join_up(site, catalogue):
    def page(query):
        return site.get(f"/api/v1/movies?{query}").json()

    assert ids(page("limit=3")["items"] + page("limit=2&offset=3")["items"]) == ids(page("limit=5")["items"])
    assert page(f"offset={10**30}") == {"items": [], "total": len(catalogue.movies)}
    assert "limit" in problem(site.get("/api/v1/movies?limit=1001"), 422)


def test_regions_list_their_movies(site):
    regions = site.get("/api/v1/regions").json()
    assert regions["total"] == len({region["name"] for region in regions["items"]}) == 21
    for region in regions["items"]:
        assert site.get(f"/api/v1/regions/{region['id']}/movies").json()["total"] == region["size"]


@pytest.mark.parametrize(
    "path", ["movies/nope", "regions/21/movies", "regions/-1/movies", "regions?catalogue=ab"]
)
def test_what_is_not_there_is_404(site, path):
    assert "no " in problem(site.get(f"/api/v1/{path}"), 404)


def test_the_catalogue_says_what_filters_can_name(site):
    summary = site.get("/api/v1/catalogue").json()
    assert "Horror" in summary["genres"]
    assert summary["first_year"] < 1950 < 2010 < summary["last_year"]


def test_awkward_ids_and_titles_stay_text(database_url):
    with client_for(install(database_url, made_up_catalogue())) as client:
        assert search(client, "ETE A zurich") == ["Été à Zürich"]
        assert search(client, "100%")[0] == "100% of_it"
        assert search(client, "Pict(u|x)re") == search(client, ".*") == []
        assert search(client, "(") == ["<script>alert(1)</script>"]
        assert client.get(f"/api/v1/movies/{quote('set 0/1', safe='')}").json()["title"] == "=1+1"
        assert finish(client, start(client, seed=2))["recommendation"]["reason"] == "fits_region"


def test_posters_appear_without_a_restart(database_url):
    with client_for(install(database_url, made_up_catalogue())) as client:
        assert client.get("/api/v1/movies/set 0/4").json()["poster_url"] is None
        with open_database(database_url) as database, database.writing() as connection:
            posters.save(connection, 5, "/summer.jpg", "A summer by the lake.")
        eventually(lambda: client.get("/api/v1/movies/set 0/4").json()["poster_url"], seconds=5)
        movie = client.get("/api/v1/movies/set 0/4").json()
    assert movie["poster_url"] == "https://image.tmdb.org/t/p/w500/summer.jpg"
    assert movie["synopsis"] == "A summer by the lake."
    assert [link["url"] for link in movie["links"]] == [
        "https://www.imdb.com/title/tt0000005/",
        "https://www.themoviedb.org/movie/5",
    ]
