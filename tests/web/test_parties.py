import itertools
import json
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient
from markupsafe import escape

from reelpick.settings import Settings
from reelpick.store import open_database, pruning
from reelpick.store.export import exported_sessions
from reelpick.web.app import create_app
from reelpick.web.pages import party_presenter
from tests.conftest import client_for
from tests.exports import letterboxd_zip
from tests.playing import SESSIONS, answer, finish, ids, problem

PARTIES = "/api/v1/parties"
MARKUP = '<img src=x onerror="alert(1)">'


@pytest.fixture(autouse=True)
def seeded_members(monkeypatch):
    seeds = itertools.count()
    monkeypatch.setattr("reelpick.sessions.parties.checked_seed", lambda _: next(seeds))


def party_of(client, *names, **body):
    path = client.post(PARTIES, json=body).headers["location"]
    return path, [client.post(f"{path}/members", json={"name": name}).json() for name in names]


def wanting(client, session, mood):
    while session["pair"]:
        strengths = [movie["moods"][mood] for movie in session["pair"]]
        side = int(strengths[1] > strengths[0])
        session = answer(client, session, side, **({} if max(strengths) > 3 else {"pick": None}))
    return session


def test_the_shelf_covers_those_who_are_done_and_follows_changes(each_site):
    path, (ann, bob, idle) = party_of(each_site, "Ann", "Bob", "Idle", filters={"year_from": 1980})
    ann = wanting(each_site, ann, "scary")
    assert each_site.get(path).json()["recommendation"] is None
    bob = wanting(each_site, bob, "funny")

    with client_for(each_site.app.state.settings.database_url) as replica:
        party = replica.get(path).json()
    result = party["recommendation"]
    assert [(m["name"], m["status"]) for m in party["members"]] == [
        ("Ann", "done"),
        ("Bob", "done"),
        ("Idle", "asking"),
    ]
    assert (result["members"], len(result["movies"]), result["far_apart"]) == (["Ann", "Bob"], 10, False)
    assert min(result["movies"][0]["suits"]) >= 90  # their moods are opposed, but a horror comedy suits both
    assert all(movie["year"] >= 1980 and min(movie["suits"]) >= 60 for movie in result["movies"])
    assert sum(m["moods"]["scary"] >= 3 and m["moods"]["funny"] >= 4 for m in result["movies"]) >= 5
    shown = json.dumps(party) + each_site.get(f"/p/{party['id']}").text
    assert not any(member["id"] in shown for member in (ann, bob, idle))
    assert bob["id"] not in each_site.get(f"/s/{ann['id']}/party").text

    wanting(each_site, idle, "kids")
    assert ids(each_site.get(path).json()["recommendation"]["movies"]) != ids(result["movies"])
    for member in (ann, bob):
        each_site.delete(f"{SESSIONS}/{member['id']}/answers/1")
    assert each_site.get(path).json()["recommendation"] is None


def test_a_shared_mood_is_named(site):
    path, members = party_of(site, "Ann", "Bob")
    for member in members:
        wanting(site, member, "romantic")
    result = site.get(path).json()["recommendation"]
    assert "romantic" in result["mood"]
    assert not result["far_apart"]


def test_nobodys_watched_movies_are_offered(site, catalogue):
    path, members = party_of(site, "Ann", "Bob")
    for member in members:
        finish(site, member)
    first = ids(site.get(path).json()["recommendation"]["movies"])
    export = letterboxd_zip([catalogue.movies[catalogue.index[movie]] for movie in first[:5]])
    history = site.post("/api/v1/histories", files={"file": ("export.zip", export)}).json()
    site.post(f"{path}/members", json={"name": "Late", "history": history["id"]})
    site.post(f"{SESSIONS}/{members[0]['id']}/seen", json={"movie": first[5]})
    assert not set(first[:6]) & set(ids(site.get(path).json()["recommendation"]["movies"]))


def test_of_many_who_join_at_once_eight_get_in(each_site):
    path, _ = party_of(each_site)
    with ThreadPoolExecutor(4) as threads:
        replies = list(
            threads.map(lambda n: each_site.post(f"{path}/members", json={"name": str(n)}), range(11))
        )
    assert sorted(reply.status_code for reply in replies) == [201] * 8 + [409] * 3
    assert "at most 8" in problem(each_site.post(f"{path}/members", json={"name": "Ninth"}), 409)
    page = each_site.post(f"/p/{path.split('/')[-1]}/join", data={"name": "Ninth"})
    assert (page.status_code, "at most 8" in page.text) == (409, True)


def test_names_stay_text_and_bad_requests_are_named(each_site):
    path, members = party_of(each_site, MARKUP, "  Zoë  李 ")
    for member in members:
        each_site.post(f"{SESSIONS}/{member['id']}/finish", json={"step": 0})
    assert [member["name"] for member in each_site.get(path).json()["members"]] == [MARKUP, "Zoë 李"]
    for page in (f"/p/{members[0]['party']}", f"/s/{members[0]['id']}"):
        assert escape(MARKUP) in each_site.get(page).text
        assert MARKUP not in each_site.get(page).text
    for name in (" ", "a\0b", "x" * 61, "\u202eAnn", "\u200b", "\u3164"):
        assert "name" in problem(each_site.post(f"{path}/members", json={"name": name}), 422)
    assert "no such party" in problem(each_site.post(f"{PARTIES}/none/members", json={"name": "Ann"}), 404)
    assert "no movies" in problem(each_site.post(PARTIES, json={"filters": {"year_from": 2999}}), 422)


def test_parties_are_exported_and_pruned(client, database_url):
    path, (member,) = party_of(client, "Ann")
    party_of(client)
    with open_database(database_url) as database:
        assert [each["party"] for each in exported_sessions(database)] == [
            {"id": member["party"], "name": "Ann"}
        ]
        assert pruning.prune(database, timedelta(hours=1)) == pruning.Pruned(0, 0)
        expected = pruning.Pruned(1, 0, parties=2)
        assert pruning.prunable(database, timedelta(0)) == expected == pruning.prune(database, timedelta(0))
    problem(client.get(path), 404)


@pytest.mark.parametrize(
    ("listening_on", "opened_at", "link", "advice"),
    [
        ("127.0.0.1", "http://127.0.0.1:8000", "http://127.0.0.1:8000/p/", "HOST=0.0.0.0"),
        ("0.0.0.0", "http://localhost:8000", "http://192.168.1.7:8000/p/", 'class="qr"'),
        ("127.0.0.1", "https://films.example", "https://films.example/p/", 'class="qr"'),
    ],
)
def test_the_invitation_works_from_another_device_or_says_how(
    site_url, monkeypatch, listening_on, opened_at, link, advice
):
    monkeypatch.setattr(party_presenter, "_network_address", lambda: "192.168.1.7")
    app = create_app(Settings(database_url=site_url, request_timeout=60), listening_on)
    with TestClient(app, base_url=opened_at) as client:
        page = client.post("/p").text
    assert f'value="{link}' in page
    assert advice in page


def test_the_page_is_sent_again_only_when_something_has_happened(each_site):
    path, (ann,) = party_of(each_site, "Ann")
    poll = re.search('data-poll="(.*?)"', each_site.get(f"/p/{ann['party']}").text)[1]
    assert each_site.get(poll).status_code == 204
    each_site.delete(f"{SESSIONS}/{ann['id']}")
    each_site.post(f"{path}/members", json={"name": "Bob"})
    assert "Bob" in each_site.get(poll).text
    assert each_site.get("/p/none?since=").status_code == 404
