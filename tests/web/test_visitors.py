"""Whose is what: a browser's visitor owns a history and visits, comes back to them, and can delete them."""

import gc
import re
import weakref
from datetime import datetime, timedelta

import pytest
from sqlalchemy import func, select

from reelpick.store import pruning, tables
from reelpick.store.export import exported_sessions
from tests.browsing import (
    add_titles,
    address_of,
    browser_on,
    counts_of,
    finished_visit,
    form_key,
    session_at,
    shelves_at,
    typed,
    words_on,
)
from tests.playing import SESSIONS, answer, ids, start

HEAT, MATRIX, ALIEN = "6", "2571", "1214"


def rows(client):
    with client.app.state.database.reading() as connection:
        return {
            table.name: connection.scalar(select(func.count()).select_from(table))
            for table in (tables.sessions, tables.histories, tables.shares, tables.parties)
        }


def test_someone_else_changes_the_visit_and_no_history(new_browser, catalogue):
    owner, other, program = new_browser(), new_browser(), new_browser()
    here = finished_visit(owner)
    first, second, third, fourth, *_ = shelves_at(owner, here)

    other.post(f"{here}/seen", params={"movie": first})
    add_titles(other, typed(catalogue, fourth), "watchlist")
    assert "On your watchlist" not in owner.get(here).text
    owner.post(f"{here}/seen", params={"movie": second})
    program.post(f"{SESSIONS}/{here[3:]}/seen", json={"movie": third})
    assert session_at(owner, here)["seen"] == [first, second, third]
    assert (counts_of(owner), counts_of(other)) == ([1, 0, 0], [0, 0, 1])

    other.post(f"{here}/unmark", params={"movie": second})
    assert counts_of(owner) == [1, 0, 0]


def test_a_programs_marks_go_into_the_history_that_it_began_with(new_browser):
    program = new_browser()
    history = program.post("/api/v1/histories", files={"file": ("seen.txt", b"Heat (1995)")}).json()["id"]
    here = f"/s/{start(program, seed=1, history=history)['id']}"
    program.post(f"{here}/finish?step=0")
    first, second, *_ = shelves_at(program, here)
    program.post(f"{SESSIONS}/{here[3:]}/seen", json={"movie": first})
    new_browser().post(f"{here}/seen", params={"movie": second})
    assert program.get(f"/api/v1/histories/{history}").json()["watched"] == 2


def test_an_upload_reaches_a_visit_that_began_before_it(new_browser, catalogue):
    browser = new_browser()
    here = finished_visit(browser)
    before = shelves_at(browser, here)
    add_titles(browser, typed(catalogue, before[0]), "watched")
    assert shelves_at(browser, here)[:9] == before[1:10]


def test_forget_me_asks_first_and_deletes_all_that_the_visitor_owns(client):
    browser, friend = browser_on(client), browser_on(client)
    here = finished_visit(browser, year_from=1950)
    for _ in range(2):
        browser.post(f"{here}/seen", params={"movie": shelves_at(browser, here)[0]})
    add_titles(browser, "Heat (1995)", "watched")
    browser.post(f"{here}/share")
    lonely, party = (browser.post("/p").url.path for _ in range(2))
    for who, form in (
        (browser, {"name": "Ann"}),
        (browser, {"name": "Cy", "guest": 1}),
        (friend, {"name": "Bo"}),
    ):
        who.post(f"{party}/join", data=form)

    assert "cannot be undone" in browser.get(address_of(browser.get("/history"), "Forget me")).text
    assert rows(client) == {"sessions": 4, "histories": 1, "shares": 1, "parties": 2}
    owners = [(each["visitor"], each["guest"]) for each in exported_sessions(client.app.state.database)]
    assert (len(set(owners)), len({visitor for visitor, _ in owners})) == (3, 2)
    assert browser.cookies["reelpick_history"] not in str(owners)

    assert "forgotten" in browser.post("/history/forget").text
    assert rows(client) == {"sessions": 1, "histories": 0, "shares": 0, "parties": 1}
    assert (dict(browser.cookies), browser.get(lonely).status_code) == ({}, 404)
    assert "Bo (you)" in words_on(friend.get(party))


def test_making_or_deleting_a_history_does_not_put_off_the_pruning_of_visits(client):
    database, browser = client.app.state.database, browser_on(client)
    finished_visit(browser)
    with database.writing() as connection:
        connection.execute(tables.sessions.update().values(updated_at=datetime(2001, 1, 1)))
    add_titles(browser, "Heat (1995)", "watched")
    assert browser.delete(f"/api/v1/histories/{browser.cookies['reelpick_history']}").status_code == 204
    assert pruning.prune(database, timedelta(days=1)) == pruning.Pruned(1, 0)
    add_titles(browser, "Alien (1979)", "watchlist")
    assert shelves_at(browser, finished_visit(browser, only_watchlist=True)) == [ALIEN]


def test_a_first_request_whose_response_was_lost_has_the_same_owner_as_its_retry(new_browser):
    lost, retried = new_browser(), new_browser()
    form = {"key": form_key(lost.get("/history")), "titles": "Heat (1995)", "kind": "watched"}
    assert not lost.cookies
    for browser in lost, retried:
        cookie = browser.post("/history", data=form).headers["set-cookie"]
    assert dict(lost.cookies) == dict(retried.cookies)
    assert all(flag in cookie for flag in ("HttpOnly", "SameSite=lax"))


def test_a_share_hides_the_pairs_of_a_history_that_has_since_been_shortened(new_browser, catalogue):
    browser = new_browser()
    add_titles(browser, typed(catalogue, *(movie.id for movie in catalogue.movies[:40])), "watched")
    session = answer(browser, session_at(browser, browser.post("/s").url.path))
    browser.post(f"/s/{session['id']}/finish?step=1")
    browser.post("/history/kind?kind=watchlist")
    share = browser.post(f"{SESSIONS}/{session['id']}/shares").headers["location"]
    assert (counts_of(browser), browser.get(share).json()["answers"]) == ([0, 0, 40], [])


def test_an_open_session_keeps_no_history_in_memory(new_browser, catalogue):
    browser = new_browser()
    add_titles(browser, typed(catalogue, *(movie.id for movie in catalogue.movies[:40])), "watched")
    session = answer(browser, session_at(browser, browser.post("/s").url.path))
    sessions = browser.app.state.sessions
    history = weakref.ref(sessions.get(session["id"]).visit.history)
    assert len(history().watched) == 40

    sessions.histories._in_catalogue.cache_clear()
    gc.collect()
    assert history() is None


def test_the_start_page_offers_to_continue_and_the_last_three_results(new_browser, catalogue):
    browser = new_browser()
    results = [finished_visit(browser, seed=seed) for seed in range(4)]
    unfinished = browser.post("/s").url.path
    answer(browser, session_at(browser, unfinished))
    page = browser.get("/")
    assert re.findall(r'href="(/s/.*?)"', page.text) == [unfinished, results[3], results[2], results[1]]
    top = catalogue.movies[catalogue.index[shelves_at(browser, results[3])[0]]]
    assert f"Continue at pair 2 Lately: {top.title}" in words_on(page)
    assert "Continue" not in new_browser().get("/").text


def test_the_start_page_remembers_the_filters_until_they_are_cleared(new_browser):
    browser = new_browser()
    browser.post("/s", data={"year_from": 1990, "without": ["Horror", "War"], "words": "under 90 minutes"})
    browser.post("/s", data={"like": HEAT})
    page = browser.get("/")
    assert "Filters From 1990 · Avoid: Horror · Avoid: War Clear" in words_on(page)
    assert 'value="1990"' in page.text
    assert 'value="War" checked' in page.text
    browser.post("/s", data={"key": form_key(browser.get(address_of(page, "Clear the filters")))})
    assert "1990" not in browser.get("/").text


@pytest.mark.parametrize("cookie", ["reelpick_filters=year_from=x&mode=y", "reelpick_history=%00"])
def test_a_damaged_cookie_counts_as_none(new_browser, cookie):
    assert "Filters Only from" in words_on(new_browser().get("/", headers={"cookie": cookie}))


def test_the_history_lists_its_movies_and_each_can_be_removed(new_browser, catalogue):
    browser = new_browser()
    add_titles(browser, typed(catalogue, *(movie.id for movie in catalogue.movies[500:544])), "watched")
    page = add_titles(browser, "Heat (1995)\n<b>Our wedding</b>", "watchlist")
    assert all(words in words_on(page) for words in ("1 of 2 movies matched", "Page 1 of 3"))
    assert "&lt;b&gt;Our wedding" in page.text
    assert browser.get("/history?page=9").text.count("Remove: ") == 5

    found = browser.get("/history?q=HEAT")
    assert "Heat 1995 · watchlist" in words_on(found)
    new_browser().post(address_of(found, 'Remove: Heat"'))
    assert counts_of(browser) == [44, 0, 1]
    browser.post(address_of(found, 'Remove: Heat"'))
    assert counts_of(browser) == [44, 0, 0]


def test_only_the_watchlist_is_shelved_and_the_pairs_are_as_ever(new_browser, catalogue):
    browser = new_browser()
    refused = browser.post("/s", data={"only_watchlist": True})
    assert (refused.status_code, "needs a watchlist" in refused.text) == (422, True)
    add_titles(browser, typed(catalogue, HEAT, MATRIX, ALIEN), "watchlist")
    add_titles(browser, "Alien (1979)", "watched")

    history = browser.cookies["reelpick_history"]
    listed = start(browser, seed=1, history=history, filters={"only_watchlist": True})
    assert ids(listed["pair"]) == ids(start(browser, seed=1)["pair"])
    here = f"/s/{answer(browser, listed)['id']}"
    page = browser.post(f"{here}/finish?step=1")
    assert sorted(ids(session_at(browser, here)["recommendation"]["movies"])) == [MATRIX, HEAT]
    assert len(shelves_at(browser, here)) == 2
    assert len(shelves_at(browser, finished_visit(browser, only_watchlist=True, rewatch=True))) == 3
    assert browser.get(browser.post(f"{SESSIONS}/{here[3:]}/shares").json()["path"]).status_code == 200
    browser.post(address_of(page, "Remove: Watchlist only"))
    assert len(shelves_at(browser, here)) == 20

    refused = browser.post("/s", data={"only_watchlist": True, "year_from": 2005})
    assert (refused.status_code, "no movies on your watchlist" in refused.text) == (422, True)
