import pytest

from reelpick.catalogue.remote.retries import Patience
from reelpick.catalogue.remote.tmdb import Details, TmdbError, movie_details
from tests.catalogue.stand_in import Reply, stand_in

TOKEN = "secret.read.token"
MOVIE = Reply({"id": 603, "poster_path": "/f89U3A.jpg", "overview": "A hacker\nwakes up."})
UNKNOWN = Reply({"success": False, "status_code": 34, "status_message": "Not found."}, 404)


def ask(server, ids, token=TOKEN, pauses=None):
    patience = Patience(tries=3, sleep=(pauses if pauses is not None else []).append)
    return list(movie_details(ids, token, f"{server.url}/3/", patience))


def test_found_unknown_and_bare_movies():
    with stand_in(MOVIE, UNKNOWN, Reply({"poster_path": None, "overview": ""})) as server:
        assert ask(server, [603, 1, 2]) == [
            Details(603, "/f89U3A.jpg", "A hacker wakes up."),
            Details(1),
            Details(2),
        ]
    path, headers = server.requests[0]
    assert (path, headers["Authorization"]) == ("/3/movie/603", f"Bearer {TOKEN}")


def test_an_api_key_goes_into_the_query():
    with stand_in(MOVIE) as server:
        ask(server, [603], "ab12" * 8 + "\n")
    path, headers = server.requests[0]
    assert (path, headers["Authorization"]) == (f"/3/movie/603?api_key={'ab12' * 8}", None)


@pytest.mark.parametrize(("headers", "waits"), [({"Retry-After": "9"}, [9, 9]), ({}, [1, 2])])
def test_waits_after_429(headers, waits):
    busy, pauses = Reply({"status_code": 25}, 429, headers), []
    with stand_in(busy, busy, MOVIE) as server:
        assert ask(server, [603], pauses=pauses)[0].poster_path == "/f89U3A.jpg"
    assert pauses == waits


@pytest.mark.parametrize(
    ("reply", "token", "cause"),
    [
        (Reply({"status_code": 7}, 401), TOKEN, "refuses REELPICK_TMDB_TOKEN"),
        (Reply({"status_code": 9}, 503), TOKEN, "503 .* run the command again"),
        (Reply(b"<html>", 404), TOKEN, "check REELPICK_TMDB_API_URL"),
        (Reply(b"<html>"), TOKEN, "not a JSON object"),
        (MOVIE, "secret\nx", "characters that no token has"),
    ],
)
def test_faults_name_the_cause_and_never_the_token(reply, token, cause):
    with stand_in(reply) as server, pytest.raises(TmdbError, match=cause) as caught:
        ask(server, [603], token)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("path", ["//elsewhere.example/a.jpg", "/../a.jpg", '/a".jpg', 7])
def test_keeps_only_what_a_database_and_a_page_can_take(path):
    with stand_in(Reply({"poster_path": path, "overview": "A\0 \ud800"})) as server:
        assert ask(server, [603]) == [Details(603, None, "A ?")]
