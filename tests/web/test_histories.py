from dataclasses import replace

import numpy as np
import pytest
from sqlalchemy import select

from reelpick.catalogue import Movie
from reelpick.interview import Interviewer, Visit
from reelpick.interview.visit import History
from reelpick.store import open_database, tables
from tests.browsing import finished_visit, shelves_at
from tests.conftest import install
from tests.exports import imdb_csv, letterboxd_zip
from tests.playing import SESSIONS, finish, ids, problem, read, start

HISTORIES = "/api/v1/histories"
HOME_VIDEO = Movie("", "<b>Our wedding</b>", 2011)


def upload(client, content, path=HISTORIES):
    return client.post(path, files={"file": ("export", content)})


def shelved(session):
    return ids(session["recommendation"]["movies"] + session["recommendation"]["also_loved"])


@pytest.fixture
def watched(catalogue):
    return catalogue.movies[:900:3]


def test_a_history_steers_the_pairs_and_stays_off_the_shelves(client, database_url, catalogue, watched):
    export = letterboxd_zip(
        [*watched, HOME_VIDEO], dict.fromkeys(watched[:40], 4.0), catalogue.movies[1:900:3]
    )
    response = upload(client, export)
    history = response.json()
    assert history == {"id": history["id"], "watched": 300, "rated": 40, "watchlist": 300, "unmatched": 1}
    assert client.get(response.headers["location"]).json() == history
    with open_database(database_url) as database, database.reading() as connection:
        assert "wedding" not in str(connection.execute(select(tables.histories)).all())

    known, listed = ({movie.id for movie in movies} for movies in (watched, catalogue.movies[1:900:3]))
    sessions = [finish(client, start(client, seed=seed, history=history["id"])) for seed in range(3)]
    assert np.mean([set(ids(a["pair"])) <= known for s in sessions for a in s["answers"]]) >= 0.9
    assert not known & {movie for session in sessions for movie in shelved(session)}
    movies = [movie for session in sessions for movie in session["recommendation"]["movies"]]
    assert all(movie["on_watchlist"] == (movie["id"] in listed) for movie in movies)
    assert np.mean([movie["on_watchlist"] for movie in movies]) > 0.25

    share = client.post(f"{SESSIONS}/{sessions[0]['id']}/shares")
    shown = client.get(share.headers["location"]).text + client.get(share.json()["path"]).text
    picked = [movie["title"] for each in sessions[0]["answers"] for movie in each["pair"]]
    assert not any(f"ike {title}" in shown or f'"title":"{title}"' in shown for title in picked)
    assert not any(
        sign in shown for sign in (history["id"], "your watchlist", 'on_watchlist":true', "Their picks")
    )

    assert client.delete(response.headers["location"]).status_code == 204
    problem(client.get(response.headers["location"]), 404)
    assert "no such history" in problem(client.post(SESSIONS, json={"history": history["id"]}), 422)
    assert shelved(read(client, sessions[0])) == shelved(sessions[0])
    share = client.post(f"{SESSIONS}/{sessions[1]['id']}/shares")
    assert client.get(share.headers["location"]).json()["answers"] == []


def test_an_upload_reaches_a_result_that_is_open(site, catalogue):
    upload(site, letterboxd_zip(catalogue.movies[3000:3001]), "/history")
    session = finish(site, start(site, history=site.cookies["reelpick_history"]))
    top = catalogue.movies[catalogue.index[shelved(session)[0]]]
    upload(site, letterboxd_zip([top]), "/history")
    assert shelved(read(site, session))[:9] == shelved(session)[1:10]


def test_a_rewatch_is_offered_only_on_request(site, catalogue):
    everything = upload(site, letterboxd_zip(catalogue.movies[:1500])).json()["id"]
    for rewatch in (False, True):
        session = finish(site, start(site, seed=0, history=everything, rewatch=rewatch))
        assert any(catalogue.index[movie] < 1500 for movie in shelved(session)) == rewatch


def test_a_history_outlives_a_change_of_catalogue(sqlite_client, sqlite_url, catalogue, watched):
    history = upload(sqlite_client, letterboxd_zip(watched)).json()["id"]
    # Every id now names another movie.
    shifted = [replace(m, id=catalogue.movies[n - 1].id) for n, m in enumerate(catalogue.movies)]
    install(sqlite_url, replace(catalogue, movies=tuple(shifted)))
    session = finish(sqlite_client, start(sqlite_client, seed=1, history=history))
    known = {movie.id for movie in shifted[:900:3]}
    assert set(ids(session["answers"][0]["pair"])) <= known
    assert not known & set(shelved(session))


def test_ratings_tilt_the_ranking(catalogue):
    stars = {m.id: 5.0 if "Horror" in m.genres else 2.5 for m in catalogue.movies[:600]}
    interviewer = Interviewer(catalogue)
    tilt = interviewer.scores(Visit(history=History(ratings=stars))) - interviewer.scores(Visit())
    assert (
        np.mean(["Horror" in catalogue.movies[600 + at].genres for at in np.argsort(-tilt[600:])[:50]]) > 0.9
    )


def test_seen_it_is_remembered_until_it_is_taken_back_and_uploads_add_up(each_site, catalogue):
    here = finished_visit(each_site)
    top = shelves_at(each_site, here)[0]
    each_site.post(f"{here}/seen", params={"movie": top})
    assert top not in shelves_at(each_site, finished_visit(each_site))
    each_site.post(f"{here}/unmark", params={"movie": top})
    assert top == shelves_at(each_site, finished_visit(each_site))[0]
    each_site.post(f"{here}/seen", params={"movie": top})

    rated = [movie for movie in catalogue.movies[2000:2100] if movie.imdb_id][:2]
    assert (
        "1 of 2 movies matched" in upload(each_site, letterboxd_zip([rated[0], HOME_VIDEO]), "/history").text
    )
    assert "<b>3</b> watched" in upload(each_site, imdb_csv({rated[1]: 4.0}), "/history").text


def test_a_file_of_another_kind_is_told_which_work(site):
    for text in (
        problem(upload(site, b"%PDF-1.7"), 422),
        upload(site, b"a,b", "/history").text,
    ):
        assert all(site in text for site in ("Letterboxd", "IMDb", "MovieLens", "Trakt"))
    assert "file" in problem(site.post(HISTORIES), 422)
    assert not site.cookies
