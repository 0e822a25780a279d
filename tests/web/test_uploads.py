"""Lists of any kind, through the API and the page, and how uploads share a worker."""

import asyncio
import tempfile
import threading

import pytest

from reelpick.store import tables
from reelpick.web.api import histories
from reelpick.web.middleware.limits import UploadQueue
from tests.browsing import add_titles, counts_of, words_on
from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import problem

HISTORIES = "/api/v1/histories"
IMDB_LIST = b"Position,Const,Title,Year,Your Rating\n1,tt0113277,Heat,1995,\n2,tt0078748,Alien,1979,8\n"
TITLES = b"Heat (1995)\nAlien (1979)"


@pytest.mark.parametrize(
    ("name", "content", "kind", "counts"),
    [
        ("list.csv", IMDB_LIST, None, [1, 1, 2, 0]),
        ("checkins.csv", IMDB_LIST, None, [2, 1, 0, 0]),
        ("checkins.csv", IMDB_LIST, "watchlist", [1, 1, 2, 0]),
        ("list.txt", TITLES, "watched", [2, 0, 0, 0]),
        ("watched.csv", b"Name,Year,Letterboxd URI\nSaw,2003,a\nSaw,2004,b\n", None, [1, 0, 0, 1]),
        ("watchlist.csv", b"Name,Year,Letterboxd URI\nCasablanca,,a\n", None, [0, 0, 0, 1]),
    ],
)
def test_the_api_goes_by_the_kind_and_then_by_the_name(site, name, content, kind, counts):
    history = site.post(HISTORIES, files={"file": (name, content)}, data=kind and {"kind": kind}).json()
    assert [history[count] for count in ("watched", "rated", "watchlist", "unmatched")] == counts


def test_a_title_with_a_typo_or_a_namesake_gets_guesses_to_tick(new_browser):
    browser = new_browser()
    page = browser.post("/history", data={"titles": "Dune\nShawshenk redemption", "kind": "watched"})
    meant = ["Dune (1984)", "Dune (2021)", "The Shawshank Redemption (1994)"]
    assert all(f'name="titles" value="{title}"' in page.text for title in meant)
    assert (
        "2 of 2 movies matched"
        in browser.post("/history", data={"titles": meant[1:], "kind": "watched"}).text
    )


def test_the_api_asks_for_a_kind_that_it_cannot_tell(site):
    files = {"file": ("list.txt", TITLES)}
    assert "watched, or your watchlist?" in problem(site.post(HISTORIES, files=files), 422)
    assert "kind" in problem(site.post(HISTORIES, files=files, data={"kind": "owned"}), 422)


@pytest.mark.parametrize(
    ("name", "content", "taken_as", "before", "other", "after"),
    [
        ("list.csv", IMDB_LIST, "your watchlist", [2, 1, 2], "watched", [2, 1, 0]),
        ("checkins.csv", IMDB_LIST, "movies you’ve seen", [2, 1, 0], "watchlist", [2, 1, 1]),
        ("list.txt", TITLES, "movies you’ve seen", [2, 0, 0], "watchlist", [1, 0, 2]),
    ],
)
def test_the_page_shows_the_kind_that_it_took_and_one_tap_changes_only_that_list(
    new_browser, name, content, taken_as, before, other, after
):
    browser = new_browser()
    add_titles(browser, "Heat (1995)\nOur wedding", "watched")
    browser.post("/history", files={"file": ("ratings.csv", b"Title,Year,Rating\nOur wedding,2011,5")})
    for _ in range(2):
        page = browser.post("/history", files={"file": (name, content)})
    assert (f"taken as {taken_as}" in words_on(page), counts_of(browser)) == (True, before)
    assert f'action="/history/kind?kind={other}"' in page.text
    browser.post(f"/history/kind?kind={other}")
    assert counts_of(browser) == after


def test_an_empty_list_is_refused_and_leaves_no_cookie(new_browser):
    browser = new_browser()
    page = add_titles(browser, " ", "watched")
    assert (page.status_code, "The list is empty." in page.text, dict(browser.cookies)) == (422, True, {})


def test_a_large_upload_stays_off_the_disk(site, monkeypatch):
    monkeypatch.delattr(tempfile, "TemporaryFile")
    content = TITLES + b" " * 7_000_000
    assert site.post(HISTORIES, files={"file": ("seen.txt", content)}).json()["watched"] == 2


def test_an_upload_that_runs_out_of_time_says_so_and_is_not_stored(sqlite_url, monkeypatch):
    answered, match_list = threading.Event(), histories.match_list
    monkeypatch.setattr(histories, "match_list", lambda *args: answered.wait() and match_list(*args))
    monkeypatch.setattr("reelpick.web.middleware.observer._UPLOAD_PATIENCE", 0.002)
    with client_for(install(sqlite_url, made_up_catalogue())) as client:
        response = client.post(HISTORIES, files={"file": ("seen.txt", TITLES)})
        answered.set()
    assert "upload took too long" in problem(response, 503)
    with client.app.state.database.reading() as connection:
        assert connection.execute(tables.histories.select()).all() == []


def test_uploads_take_turns_while_other_requests_pass():
    entered, statuses = [], {}

    async def scenario():
        gate = asyncio.Event()

        async def app(scope, receive, send):
            entered.append((await receive())["body"])
            if scope["path"] == HISTORIES:
                await gate.wait()
            await send({"type": "http.response.start", "status": 201})

        queue = UploadQueue(app)

        async def request(name, path=HISTORIES):
            messages = asyncio.Queue()
            messages.put_nowait({"type": "http.request", "body": name})
            if name == 3:
                messages.put_nowait({"type": "http.disconnect"})

            async def send(message):
                statuses.setdefault(name, message.get("status"))

            await queue({"type": "http", "method": "POST", "path": path, "headers": []}, messages.get, send)

        uploads = [asyncio.create_task(request(number)) for number in range(9)]
        await uploads[8]
        await request("pick", "/s/abc/answer")
        assert statuses == {8: 503, "pick": 201}
        assert set(entered) <= {0, "pick"}
        gate.set()
        await asyncio.gather(*uploads)

    asyncio.run(scenario())
    assert [name for name in entered if name != "pick"] == [0, 1, 2, 4, 5, 6, 7]
