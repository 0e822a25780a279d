"""Wishes through the API, and through the pages' forms without any script."""

import html
import re

import pytest

from tests.conftest import client_for, install
from tests.exports import letterboxd_zip
from tests.made_up import made_up_catalogue
from tests.playing import SESSIONS, answer, finish, ids, problem, read, start


def said(wish):
    return {kind: values for kind, values in wish.items() if values}


def put(client, session, **wish):
    return client.put(f"{SESSIONS}/{session['id']}/wish", json=wish)


def shelf(session):
    return session["recommendation"]["movies"]


def press(client, page, label):
    """The first button whose label or text begins so."""
    for attributes, text in re.findall(r"<button([^>]*)>(.*?)</button>", page.text, re.DOTALL):
        if f'aria-label="{label}' in attributes or text.startswith(label):
            return client.post(html.unescape(re.search('formaction="([^"#]*)', attributes)[1]))
    raise AssertionError(f"no button {label!r}")


def chips(page):
    return [html.unescape(label) for label in re.findall('aria-label="Remove: ([^"]*)"', page.text)]


def stored(client, page):
    return client.get(f"{SESSIONS}/{page.url.path.split('/')[2]}").json()


def test_words_become_a_stored_wish_and_filters_and_are_not_kept(each_site):
    session = start(each_site, words="a clever 90s heist, no horror, zzzsecret", wish={"less": ["violent"]})
    assert said(session["wish"]) == {"subjects": ["heist"], "more": ["cerebral"], "less": ["violent"]}
    assert said(session["filters"]) == {"year_from": 1990, "year_to": 1999, "without_genres": ["Horror"]}
    assert read(each_site, session) == session
    done = finish(each_site, session)
    assert shelf(done)[0]["why"].startswith("Asked for: Heist")
    shared = each_site.get(each_site.post(f"{SESSIONS}/{done['id']}/shares").headers["location"])
    assert (shared.json()["wish"], "zzzsecret" in shared.text) == (done["wish"], False)


def test_a_finished_session_stays_done_with_new_shelves_and_can_go_back(site):
    done = finish(site, start(site, seed=3))
    subject = done["suggested_subjects"][4]["id"]
    steered = put(site, done, subjects=[subject]).json()
    assert (steered["status"], steered["answers"]) == ("done", done["answers"])
    assert all(subject in movie["subjects"] for movie in shelf(steered)[:5])
    assert subject not in ids(steered["suggested_subjects"])
    assert put(site, done).json() == done


def test_an_asking_session_keeps_its_answers_and_undo_shows_nothing_avoided(site):
    session = answer(site, start(site, seed=1))
    avoided = session["answers"][0]["pair"][0]["subjects"][0]
    assert put(site, session, without_subjects=[avoided]).json()["answers"] == session["answers"]
    undone = site.delete(f"{SESSIONS}/{session['id']}/answers/0").json()
    assert not any(avoided in movie["subjects"] for movie in undone["pair"])


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        ({"subjects": ["knitting"]}, "wish.subjects: there is no subject 'knitting'"),
        ({"less": ["wet"]}, "no mood 'wet'"),
        ({"unlike": ["none"]}, "no movie 'none'"),
        ({"genres": ["Opera"]}, "no genre 'Opera'"),
        ({"terms": ["a\0"]}, "no control character"),
        ({"subject": []}, "Extra inputs"),
    ],
)
def test_a_bad_wish_is_named_and_changes_nothing(site, wish, message):
    session = start(site)
    assert message in problem(put(site, session, **wish), 422)
    assert message in problem(site.post(SESSIONS, json={"wish": wish}), 422)
    assert read(site, session) == session


def test_the_longest_words_fit_in_any_script(site):
    assert said(start(site, words="🎬" * 2000)["wish"]) == {}
    assert site.post("/s", data={"words": "映" * 2000}).status_code == 200
    assert "2000 characters" in problem(site.post(SESSIONS, json={"words": "a" * 2001}), 422)


def test_keep_going_never_returns_the_top_pick(site):
    session, turned_down = finish(site, start(site, seed=2)), set()
    for _ in range(3):
        turned_down.add(shelf(session)[0]["id"])
        session = finish(
            site, site.post(f"{SESSIONS}/{session['id']}/keep-going", json={"step": session["step"]}).json()
        )
        shown = [movie for given in session["answers"] for movie in given["pair"]]
        assert turned_down.isdisjoint(ids(shown + shelf(session) + session["recommendation"]["also_loved"]))


def test_a_share_that_hides_its_picks_keeps_their_confidence(site, catalogue):
    history = site.post("/api/v1/histories", files={"file": letterboxd_zip(catalogue.movies[:300])}).json()
    played = (finish(site, start(site, seed=seed, history=history["id"])) for seed in range(10))
    done = next(each for each in played if each["recommendation"]["reason"] == "fits_region")
    shared = site.get(site.post(f"{SESSIONS}/{done['id']}/shares").headers["location"]).json()
    assert (shared["answers"], shared["confidence"]) == ([], 1)


def test_no_answers_never_make_a_result_sure(site):
    session = start(site, filters={"year_from": 1937, "year_to": 1937, "for_kids": True})
    assert (session["step"], session["recommendation"]["reason"]) == (0, "best_guess")
    assert session["confidence"] < 0.97
    assert "Our best guess" in site.get(f"/s/{session['id']}").text


def test_each_member_of_a_party_has_a_wish(site, monkeypatch):
    monkeypatch.setattr("reelpick.sessions.parties.checked_seed", lambda _: 1)
    party = site.post("/api/v1/parties").headers["location"]
    for name, words in (("Ann", "something in space"), ("Bo", "funny, no cartoons")):
        finish(site, site.post(f"{party}/members", json={"name": name, "words": words}).json())
    top = site.get(party).json()["recommendation"]["movies"][0]
    assert ("space" in top["subjects"], top["moods"]["funny"] >= 5, "Animation" in top["genres"]) == (
        True,
        True,
        False,
    )


def test_the_founders_words_wait_in_the_form_that_joins(site):
    assert 'value="a &lt;heist&gt;"' in site.post("/p", data={"words": "a <heist>"}).text


def test_chips_show_what_was_understood_and_can_be_removed(site):
    page = site.post("/s", data={"words": "90s tom hanks, no war", "max_minutes": "150"})
    assert chips(page) == ["Tom Hanks", "1990 to 1999", "At most 150 min", "Avoid: War"]
    for label in ("1990", "Avoid", "At most"):
        page = press(site, page, f"Remove: {label}")
    assert (chips(page), said(stored(site, page)["filters"])) == (["Tom Hanks"], {})


@pytest.mark.parametrize(
    ("words", "notice"),
    [
        ("asdf qwerty", "We found nothing in those words"),
        ("a heist from 1901", "so that part gave way"),
        ("zombies with audrey hepburn", "This gave way: <b>Zombies</b>"),
    ],
)
def test_the_page_says_what_could_not_be_served(site, words, notice):
    assert notice in site.post("/s", data={"words": words}).text


def test_more_like_this_picks_the_movie_and_wishes_for_its_kind(site):
    page = site.post("/s", data={"seed": "1"})
    left = stored(site, page)["pair"][0]["id"]
    session = stored(site, press(site, page, "More like this"))
    assert (session["answers"][0]["pick"], session["wish"]["like"]) == (left, [left])


def test_the_third_neither_brings_subjects(site):
    page, left = site.post("/s", data={"seed": "1"}), []
    for _ in range(3):
        assert "After something in particular?" not in page.text
        page = press(site, page, "Neither")
        left.append(stored(site, page)["remaining"])
    assert left[0] > left[1] > left[2]
    subject = stored(site, page)["suggested_subjects"][0]["name"]
    assert chips(press(site, page, html.escape(subject))) == [subject]


def test_a_result_is_steered_by_taps_and_words(site):
    done = finish(site, start(site, seed=4))
    page = press(site, site.get(f"/s/{done['id']}"), "Not this one")
    refused = stored(site, page)
    assert (refused["seen"], shelf(done)[0]["id"] in ids(shelf(refused))) == ([], False)
    page = press(site, press(site, page, "Newer"), "Older")
    page = site.post(f"/s/{done['id']}/words", data={"words": "Courtroom"})
    assert chips(page) == ["Courtroom", "Older", f"Not “{shelf(done)[0]['title']}”"]
    assert "courtroom" in shelf(stored(site, page))[0]["subjects"]


def test_without_notes_titles_and_genres_still_work(sqlite_url):
    with client_for(install(sqlite_url, made_up_catalogue())) as client:
        done = finish(client, start(client, words="a funny heist"))
        assert (said(done["wish"]), done["suggested_subjects"]) == ({"genres": ["Comedy"]}, [])
        assert all("Comedy" in movie["genres"] for movie in shelf(done)[:5])
        assert "Funnier" not in client.get(f"/s/{done['id']}").text
