"""A party's page as its members use it."""

import html
import itertools
import re

import pytest

from tests.browsing import add_titles, address_of, browser_on, counts_of, form_key, typed, words_on
from tests.playing import ids


@pytest.fixture(autouse=True)
def seeded_members(monkeypatch):
    seeds = itertools.count()
    monkeypatch.setattr("reelpick.sessions.parties.checked_seed", lambda _: next(seeds))


def party_at(browser, party):
    return browser.get(f"/api/v1/parties/{party[3:]}").json()


def names(browser, party):
    return [member["name"] for member in party_at(browser, party)["members"]]


def top_pick(browser, party):
    return party_at(browser, party)["recommendation"]["movies"][0]


def join(browser, party, name, *, finish=True, **form):
    here = browser.post(f"{party}/join", data={"name": name, **form}).url.path
    if finish:
        browser.post(f"{here}/finish?step=0", follow_redirects=False)
    return here


def poll_of(page):
    return html.unescape(re.search('data-poll="(.*?)"', page.text)[1])


@pytest.fixture
def couple(new_browser):
    """Ann has started the party, and she and Bob are done."""
    ann, bob = new_browser(), new_browser()
    party = ann.post("/p", data={"year_from": 1980}).url.path
    join(ann, party, "Ann")
    join(bob, party, "Bob")
    return party, ann, bob


def test_the_invitation_knows_its_members(new_browser):
    ann = new_browser()
    party = new_browser().post("/p").url.path
    here = join(ann, party, "Ann", finish=False)
    page = ann.get(party)
    assert (address_of(page, "Go on picking"), "Join in" in page.text) == (here, False)
    assert here not in new_browser().get(party).text
    assert address_of(ann.get("/"), "Continue") == here
    assert (join(ann, party, " ann "), names(ann, party)) == (here, ["Ann"])
    assert address_of(ann.get("/"), "Your party") == party


def test_a_retried_join_is_one_join(each_site):
    party = each_site.post("/p").url.path
    form = {"name": "Ann", "key": form_key(each_site.get(party))}
    lost, retried = browser_on(each_site), browser_on(each_site)
    assert lost.post(f"{party}/join", data=form).url == retried.post(f"{party}/join", data=form).url
    assert "Ann (you)" in words_on(retried.get(party))
    guest = {"name": "Ann", "guest": True, "key": form_key(retried.get(party))}
    assert len({retried.post(f"{party}/join", data=guest).url for _ in range(2)}) == 1

    def member(key):
        path = f"/api/v1/parties/{party[3:]}/members"
        return each_site.post(path, json={"name": "Bob"}, headers={"Idempotency-Key": key})

    first = [member(str(key)).json()["id"] for key in range(6)]
    assert (member("0").json()["id"], member("6").status_code) == (first[0], 409)
    assert names(each_site, party)[:4] == ["Ann", "Ann (2)", "Bob", "Bob (2)"]


def test_equal_names_stay_apart_when_the_first_leaves(new_browser):
    first, party = new_browser(), new_browser().post("/p").url.path
    join(first, party, "Zoë", finish=False)
    for name in "ZOE\u0308", "Zoë (2)":
        join(new_browser(), party, name, finish=False)
    leave = address_of(first.get(party), "Leave")
    assert "no longer in this party" in first.post(leave).text
    assert first.post(leave).url.path == "/"
    assert names(first, party) == ["ZOE\u0308 (2)", "Zoë (2) (2)"]


def test_a_guest_who_is_passed_the_phone_writes_into_no_history(couple):
    party, ann, _ = couple
    here = join(ann, party, "Cy", guest=True, with_history=True)
    assert address_of(ann.get(party), "Cy") == here
    ann.post(address_of(ann.get(f"{here}/party"), "Seen it"))
    assert counts_of(ann) == []
    ann.post(address_of(ann.get(party), "Seen it"))
    ann.post(address_of(ann.get(f"{here}/party"), "Seen it"))
    assert counts_of(ann) == [1, 0, 0]


def test_the_lobby_stands_above_one_pick_and_three_runners_up(couple, new_browser):
    page = new_browser().get(couple[0])
    words = words_on(page)
    order = [
        words.index(part) for part in ("Ann done", "From 1980", "Join in", "Copy link", "Where to watch")
    ]
    assert order == sorted(order)
    assert page.text.partition('<details id="rest"')[0].count("data-movie=") == 4
    assert f'property="og:url" content="http://testserver{couple[0]}"' in couple[1].get(couple[0]).text


def test_a_guest_on_the_hosts_phone_is_offered_no_removal(couple):
    party, ann, _ = couple
    assert "Remove" not in words_on(ann.get(f"{join(ann, party, 'Cy', guest='true')}/party"))


def test_only_the_host_removes_someone(couple, new_browser):
    party, ann, bob = couple
    remove = address_of(ann.get(party), "Remove Bob")
    assert "Remove" not in words_on(bob.get(party))
    assert [browser.post(remove).status_code for browser in (bob, new_browser(), ann, ann)] == [
        403,
        403,
        200,
        200,
    ]
    assert names(ann, party) == ["Ann"]
    assert "Join in" in bob.get(party).text


def test_anyone_can_veto_and_the_page_says_why_the_top_pick_changed(couple, new_browser):
    party, ann, bob = couple
    cy = new_browser()
    here = join(cy, party, "<Cy>", finish=False, words="a western")

    def news_after(change):
        top, poll = top_pick(ann, party)["title"], poll_of(ann.get(party))
        change()
        return re.search(f"{re.escape(top)} is no longer the top pick: (.*?)\\.", words_on(ann.get(poll)))[1]

    first = top_pick(ann, party)["id"]
    assert news_after(lambda: cy.post(address_of(cy.get(party), "Veto"))) == "<Cy> vetoed it"
    assert first not in ids(party_at(ann, party)["recommendation"]["movies"])
    assert news_after(lambda: cy.post(address_of(cy.get(party), "Lift your"))) == "someone changed their mind"
    assert news_after(lambda: bob.post(address_of(bob.get(party), "Seen it"))) == "Bob has seen it"
    assert news_after(lambda: cy.post(f"{here}/finish?step=0")) == "<Cy>’s picks count now too"
    assert news_after(lambda: cy.post(f"{here}/leave")) == "someone has left or was removed"
    assert all(ann.get(party, params={"was": was}).status_code == 200 for was in ("", "...", "a.b.c.\0"))


def test_an_upload_returns_to_the_party_and_its_page_notices(couple, catalogue):
    party, ann, bob = couple
    history = address_of(bob.get(party), "Add what you’ve seen")
    for _ in range(2):  # the first makes the history, and the second adds to it
        top, poll = top_pick(ann, party), poll_of(ann.get(party))
        page = add_titles(bob, typed(catalogue, top["id"]), "watched", history)
        assert (page.url.path, "1 movie matched" in page.text) == (party, True)
        assert "no longer the top pick: someone’s history has changed." in words_on(ann.get(poll))
    page = add_titles(bob, "Our wedding", "watched", history)
    assert (address_of(page, "Back to the party"), "Start picking" in page.text) == (party, False)


def test_a_party_can_pick_from_anyones_watchlist(new_browser):
    ann, bob = new_browser(), new_browser()
    party = ann.post("/p", data={"only_watchlist": True}).url.path
    join(ann, party, "Ann")
    join(bob, party, "Bob")
    assert "No movie on anyone’s watchlist" in words_on(ann.get(party))
    add_titles(ann, "Heat (1995)\nAlien (1979)", "watchlist")
    add_titles(bob, "The Matrix (1999)", "watchlist")
    add_titles(bob, "Alien (1979)", "watched")
    assert sorted(ids(party_at(ann, party)["recommendation"]["movies"])) == ["2571", "6"]


def test_moods_are_far_apart_only_if_the_top_pick_is_a_compromise(new_browser):
    ann, bob = new_browser(), new_browser()
    add_titles(ann, "Saw (2004)\nCinderella (1950)", "watchlist")
    party = ann.post("/p", data={"only_watchlist": True}).url.path
    join(ann, party, "Ann", words="scary and violent", with_history=True)
    join(bob, party, "Bob", words="warm and romantic")
    assert min(top_pick(ann, party)["suits"]) < 90
    assert "far apart" in ann.get(party).text
