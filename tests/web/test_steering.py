"""Finishing early, starting from a movie, taking back a "seen it", and answers to a pair that has changed."""

from tests.playing import SESSIONS, answer, finish, ids, pick_body, post_answer, problem, read, start


def test_show_me_something_now(each_site):
    session = answer(each_site, start(each_site, seed=1))
    finishing = f"{SESSIONS}/{session['id']}/finish"
    assert "at step 1" in problem(each_site.post(finishing, json={"step": 0}), 409)
    done = each_site.post(finishing, json={"step": 1}).json()
    assert (done["status"], done["recommendation"]["reason"]) == ("done", "best_guess")
    assert len(done["recommendation"]["movies"]) == 10
    assert each_site.post(finishing, json={"step": 1}).json() == done == read(each_site, session)
    assert each_site.post(f"{SESSIONS}/{session['id']}/keep-going", json={"step": 1}).json()["pair"]


def test_starting_from_a_movie(each_site):
    near = ids(each_site.get("/api/v1/movies/1258/similar?limit=600").json()["items"])  # The Shining
    session = finish(each_site, start(each_site, like="1258", seed=2))
    shelf = ids(session["recommendation"]["movies"])
    assert read(each_site, session)["like"] == "1258"
    assert "1258" not in shelf + [movie["id"] for each in session["answers"] for movie in each["pair"]]
    assert len(set(shelf) & set(near)) >= 8
    assert "no movie 'none'" in problem(each_site.post(SESSIONS, json={"like": "none"}), 422)


def test_seen_it_can_be_taken_back(each_site):
    session = finish(each_site, start(each_site, seed=3))
    for shelf in ("movies", "also_loved"):
        movie, seen = session["recommendation"][shelf][1]["id"], f"{SESSIONS}/{session['id']}/seen"
        assert movie not in ids(each_site.post(seen, json={"movie": movie}).json()["recommendation"][shelf])
        assert each_site.delete(f"{seen}/{movie}").json() == session
        assert "not marked" in problem(each_site.delete(f"{seen}/{movie}"), 404)


def test_an_answer_to_a_pair_that_has_changed_is_refused(site):
    first = start(site, seed=4)
    stale = answer(site, first, side=0)
    site.delete(f"{SESSIONS}/{first['id']}/answers/0")
    current = answer(site, first, side=1)
    declined = {"step": 1, "pick": None, "pair": ids(stale["pair"])}
    assert "another pair" in problem(post_answer(site, stale, declined), 409)
    assert answer(site, current, pick=None, pair=ids(current["pair"])[::-1])["step"] == 2
    assert "another answer" in problem(post_answer(site, stale, declined), 409)
    assert post_answer(site, first, pick_body(first, 1) | {"pair": ids(first["pair"])}).status_code == 200


def test_a_result_names_its_mood_its_reasons_and_its_catalogue(site):
    session = finish(site, start(site, seed=5))
    result = session["recommendation"]
    assert result["mood"] != result["region"]["name"]
    picked = {movie["id"]: movie["title"] for given in session["answers"] for movie in given["pair"]}
    reasoned = [movie for movie in result["movies"] if movie["why"]]
    assert reasoned
    assert all(any(picked[pick] in movie["why"] for pick in movie["because"]) for movie in reasoned)
    share = site.post(f"{SESSIONS}/{session['id']}/shares")
    shared = site.get(share.headers["location"]).json()
    assert share.json()["catalogue"] == shared["catalogue"] == session["catalogue"]
