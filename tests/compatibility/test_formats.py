import gzip
import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import make_url

from reelpick.store import open_database, tables
from tests.browsing import counts_of, session_at
from tests.compatibility.record import FORMATS, fill
from tests.conftest import client_for
from tests.playing import finish, read

# Derived from the evidence by a model that a release may improve.
BELIEF = {"confidence", "leading_regions", "why", "suggested_subjects", "gave_way"}


def restore(folder, url):
    parsed = make_url(url)
    kind = "sqlite" if parsed.get_backend_name() == "sqlite" else "postgres"
    sql = gzip.decompress((folder / f"{kind}.sql.gz").read_bytes()).decode()
    if kind == "sqlite":
        with closing(sqlite3.connect(parsed.database)) as connection:
            connection.executescript(sql)
    else:
        with psycopg.connect(parsed.set(drivername="postgresql").render_as_string(False)) as connection:
            connection.execute(sql)
    return json.loads(gzip.decompress((folder / f"{kind}.json.gz").read_bytes()))


def assert_holds(found, recorded):
    """Later releases may add fields."""
    if isinstance(recorded, dict):
        modelled = recorded.get("mode") == "forgiving" or any(recorded.get("wish", {}).values())
        derived = BELIEF | ({"remaining"} if modelled else set())
        for name in recorded.keys() - derived:
            assert_holds(found[name], recorded[name])
    elif isinstance(recorded, list):
        for pair in zip(found, recorded, strict=True):
            assert_holds(*pair)
    else:
        assert found == recorded


@pytest.mark.parametrize("folder", sorted(FORMATS.iterdir()), ids=lambda folder: folder.name)
def test_a_database_of_each_format_opens_whole_and_plays_on(folder, database_url):
    shown = restore(folder, database_url)
    with open_database(database_url) as database, database.writing() as connection:
        connection.execute(tables.posters.update().values(fetched_at=tables.now()))  # or they expire
    with client_for(database_url) as client:
        for path, document in shown["others"].items():
            assert_holds(client.get(path).json(), document)
        for session in shown["sessions"]:
            assert_holds(read(client, session), session)
            assert finish(client, session)["recommendation"]["movies"]


def test_a_browser_with_the_cookie_of_format_2_keeps_its_history_and_its_visits(database_url):
    shown = restore(FORMATS / "2", database_url)
    history = next(each for path, each in shown["others"].items() if "/histories/" in path)
    member, steered = shown["sessions"][4:6]
    with open_database(database_url), client_for(database_url) as browser:
        browser.cookies["reelpick_history"] = history["id"]
        assert counts_of(browser) == [40, 1, 5]
        assert f"/s/{steered['id']}" in browser.get("/").text
        assert f"/s/{member['id']}" in browser.get(f"/p/{member['party']}").text
        here = browser.post("/s", data={"only_watchlist": True}).url.path
        assert len(finish(browser, session_at(browser, here))["recommendation"]["movies"]) == 5
        browser.post("/history/forget")
        statuses = [browser.get(f"/s/{each['id']}").status_code for each in shown["sessions"]]
        assert statuses == [200, 200, 200, 200, 404, 404, 200]


def test_the_next_format_can_be_recorded(sqlite_url):
    shown = fill(sqlite_url)
    assert [each["filters"]["only_watchlist"] for each in shown["sessions"]].count(True) == 1
    assert not [path for path, each in shown["others"].items() if "detail" in each]
