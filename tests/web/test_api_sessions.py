from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import (
    SESSIONS,
    answer,
    finish,
    ids,
    pick_body,
    post_answer,
    problem,
    read,
    start,
    without_id,
)


def test_a_new_session_needs_no_body(each_site, catalogue):
    response = each_site.post(SESSIONS)
    session = response.json()
    assert response.status_code == 201
    assert each_site.get(response.headers["location"]).json() == session
    assert (session["mode"], session["status"], session["step"]) == ("exact", "asking", 0)
    assert (session["answers"], session["recommendation"]) == ([], None)
    assert session["remaining"] == len(catalogue.movies)
    assert len(set(ids(session["pair"]))) == 2
    assert len(session["id"]) >= 22


def test_answering_ends_with_every_candidate_inside_the_recommended_region(each_site):
    session = start(each_site, seed=1)
    while session["status"] == "asking":
        before, session = session, answer(each_site, session)
        assert 0 < session["remaining"] <= before["remaining"]
        # Only the pair that checks an ending, which comes last, may rule out nothing.
        assert session["remaining"] < before["remaining"] or session["status"] == "done"
        assert session["answers"][-1] == {**pick_body(before), "pair": before["pair"], "unseen": []}
    result = session["recommendation"]
    pages = (f"/api/v1/regions/{result['region']['id']}/movies?limit=1000&offset={at}" for at in (0, 1000))
    region = {"items": [movie for page in pages for movie in each_site.get(page).json()["items"]]}
    candidates = each_site.get(f"{SESSIONS}/{session['id']}/candidates?limit=1000").json()
    shown = {movie for given in session["answers"] for movie in ids(given["pair"])}
    assert (result["reason"], session["pair"]) == ("fits_region", None)
    assert session["confidence"] == pytest.approx(1)
    assert candidates["total"] == session["remaining"]
    assert set(ids(candidates["items"])) <= set(ids(region["items"]))
    assert len(set(ids(result["movies"]))) == 10
    assert set(ids(result["movies"])) <= set(ids(region["items"])) - shown
    assert read(each_site, session) == session


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
def test_the_same_seed_replays(each_site, mode):
    first, second = (finish(each_site, start(each_site, seed=2**63 - 1, mode=mode)) for _ in range(2))
    assert first["id"] != second["id"]
    assert without_id(first) == without_id(second)


def test_visits_without_a_seed_differ(site):
    assert len({tuple(ids(start(site)["pair"])) for _ in range(12)}) > 1


def test_declining_12_pairs_ends_in_a_best_guess(site):
    session = start(site)
    while session["status"] == "asking":
        session = answer(site, session, pick=None)
    assert (session["step"], session["recommendation"]["reason"]) == (12, "best_guess")


def test_repeating_an_answer_changes_nothing_even_later(each_site):
    first = start(each_site)
    body = {"step": 0, "pick": None, "unseen": ids(first["pair"])}
    second = post_answer(each_site, first, body).json()
    assert post_answer(each_site, first, body | {"unseen": body["unseen"][::-1]}).json() == second
    done = finish(each_site, second)
    assert post_answer(each_site, first, body).json() == done


def test_any_other_answer_for_another_step_conflicts(each_site):
    first = start(each_site)
    second = answer(each_site, first)
    assert "Step 0" in problem(post_answer(each_site, first, pick_body(first, side=1)), 409)
    assert "step 1" in problem(post_answer(each_site, first, pick_body(second) | {"step": 10**30}), 409)
    done = finish(each_site, second)
    assert "done" in problem(post_answer(each_site, done, {"step": done["step"], "pick": None}), 409)
    assert read(each_site, done) == done


def test_of_many_racing_answers_one_side_wins(each_site):
    session = start(each_site)
    with ThreadPoolExecutor(8) as pool:
        results = list(
            pool.map(lambda n: post_answer(each_site, session, pick_body(session, n % 2)), range(8))
        )
    (stored,) = read(each_site, session)["answers"]
    winner = ids(session["pair"]).index(stored["pick"])
    assert [result.status_code for result in results] == [200 if n % 2 == winner else 409 for n in range(8)]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"step": 0, "pick": "no such"}, "pick: 'no such' is not in the pair"),
        ({"step": 0, "pick": None, "unseen": ["\x00"]}, "unseen:"),
        ({"step": 0}, "pick: Field required"),
        ({"step": True, "pick": None}, "step:"),
        ({"step": -1, "pick": None}, "step:"),
        ({"step": 0, "pick": None, "unsen": []}, "unsen:"),
        ([], "body:"),
    ],
)
def test_a_malformed_answer_names_its_fault(site, body, cause):
    session = start(site)
    assert cause in problem(post_answer(site, session, body), 422)
    assert read(site, session) == session


@pytest.mark.parametrize(
    ("content", "kind", "cause"),
    [
        (b"{", "application/json", "not valid JSON"),
        (b'{"mode": "\xff"}', "application/json", "UTF-8"),
        (b"[" * 9000, "application/json", "body"),
        (b'{"seed": NaN}', "application/json", "seed"),
        (b'{"seed": 9223372036854775808}', "application/json", "seed"),
        (b'{"\\ud800": 1}', "application/json", ""),
        (b'{"filters": {"without_genres": ["\\ud800"]}}', "application/json", ""),
        (b'{"mode": "exact"}', "application/x-www-form-urlencoded", "Content-Type: application/json"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_an_unreadable_body_gets_422(site, content, kind, cause):
    assert cause in problem(site.post(SESSIONS, content=content, headers={"content-type": kind}), 422)


@pytest.mark.parametrize(
    "session_id", ["unknown", "%00", "x" * 500, "%F0%9F%8E%AC"], ids=lambda text: text[:8]
)
def test_an_unknown_session_is_404(each_site, session_id):
    for response in (
        each_site.get(f"{SESSIONS}/{session_id}"),
        each_site.delete(f"{SESSIONS}/{session_id}"),
        each_site.post(f"{SESSIONS}/{session_id}/answers", json={"step": 0, "pick": None}),
    ):
        assert "no such session" in problem(response, 404)


def test_a_wrong_method_lists_the_right_ones(site):
    response = site.put(f"{SESSIONS}/any")
    problem(response, 405)
    assert response.headers["allow"] == "GET, HEAD, PATCH, DELETE"


def test_undo_returns_to_the_very_state_of_that_step(each_site):
    second = answer(each_site, start(each_site, seed=3))
    done = finish(each_site, second)
    assert each_site.delete(f"{SESSIONS}/{done['id']}/answers/1").json() == second
    assert "step 1" in problem(each_site.delete(f"{SESSIONS}/{done['id']}/answers/1"), 404)
    assert answer(each_site, second, side=0)["answers"][1]["pick"] != done["answers"][1]["pick"]


def test_changing_the_mode_keeps_the_evidence(each_site):
    session = answer(each_site, answer(each_site, start(each_site)))
    changed = each_site.patch(f"{SESSIONS}/{session['id']}", json={"mode": "forgiving"}).json()
    assert (changed["mode"], changed["answers"]) == ("forgiving", session["answers"])
    assert each_site.patch(f"{SESSIONS}/{session['id']}", json={"mode": "forgiving"}).json() == changed
    back = each_site.patch(f"{SESSIONS}/{session['id']}", json={"mode": "exact"}).json()
    assert back == session


def test_a_deleted_session_is_gone(each_site):
    session = answer(each_site, start(each_site))
    assert each_site.delete(f"{SESSIONS}/{session['id']}").status_code == 204
    problem(each_site.get(f"{SESSIONS}/{session['id']}"), 404)


def test_filters_hold_for_pairs_and_both_shelves(each_site):
    filters = {"year_from": 1990, "year_to": 2005, "without_genres": ["Horror", "Drama"]}
    session = finish(each_site, start(each_site, filters=filters))
    result = session["recommendation"]
    offered = [movie for given in session["answers"] for movie in given["pair"]]
    assert read(each_site, session)["filters"] == filters | {
        "max_minutes": None,
        "for_kids": False,
        "only_watchlist": False,
    }
    for movie in (*offered, *result["movies"], *result["also_loved"]):
        assert 1990 <= movie["year"] <= 2005
        assert not {"Horror", "Drama"} & set(movie["genres"])


def test_a_filter_that_leaves_nothing_says_so(site):
    assert "filters" in problem(site.post(SESSIONS, json={"filters": {"year_from": 3000}}), 422)


def test_the_map_shows_the_candidates_going_out(site):
    session = answer(site, start(site))
    address = f"{SESSIONS}/{session['id']}/map"
    total = site.get(address).json()["total"]
    pages = (site.get(address, params={"offset": offset}).json() for offset in range(0, total, 1000))
    points = [point for page in pages for point in page["items"]]
    assert len({point["movie"] for point in points}) == total
    assert sum(point["candidate"] for point in points) == session["remaining"] < total


def test_a_session_survives_a_restart_and_a_new_catalogue(database_url, catalogue):
    with client_for(install(database_url, catalogue)) as client:
        expected = finish(client, start(client, seed=5))
        session = answer(client, start(client, seed=5))
        newer = made_up_catalogue()
        install(database_url, newer)
        assert start(client)["catalogue"] == newer.id
    with client_for(database_url) as client:
        assert read(client, session) == session
        assert without_id(finish(client, session)) == without_id(expected)
        movie = session["pair"][0]
        assert client.get(f"/api/v1/movies/{movie['id']}?catalogue={catalogue.id}").json() == movie


def test_a_replica_never_acts_on_its_own_stale_memory(each_site):
    one = each_site
    with client_for(one.app.state.settings.database_url) as other:
        first = start(one)
        answer(one, first, side=0)
        other.delete(f"{SESSIONS}/{first['id']}/answers/0")
        second = answer(other, first, side=1)
        problem(post_answer(one, first, pick_body(first, side=0)), 409)

        third = answer(one, second)
        other.delete(f"{SESSIONS}/{first['id']}/answers/1")
        problem(post_answer(one, first, pick_body(third)), 409)

        third = answer(one, second)
        other.delete(f"{SESSIONS}/{first['id']}")
        problem(post_answer(one, first, pick_body(third)), 404)
