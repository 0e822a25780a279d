"""Records a new format version: `python -m tests.compatibility.record NUMBER`. Recorded ones never change."""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from reelpick.experiments.load.postgres import find_binaries, running_postgres
from reelpick.store import open_database, posters
from tests.browsing import add_titles, finished_visit, session_at, typed
from tests.conftest import client_for, install
from tests.exports import letterboxd_zip
from tests.made_up import made_up_catalogue
from tests.playing import SESSIONS, answer, finish, ids, read, start

FORMATS = Path(__file__).with_name("formats")


NOTED = 7


def with_notes(catalogue):
    """A note on one movie, and the arrays that only a catalogue with moods has."""
    note = {"logline": "A line.", "director": "A", "stars": ("B", "C"), "minutes": 90, "moods": (3,) * 14}
    note |= {"subjects": ("heist", "twist"), "keywords": ("vault",), "other_year": 1999}
    movies = tuple(
        replace(m, **note, for_kids=True) if m.id.endswith(f"/{NOTED}") else m for m in catalogue.movies
    )
    directions = (catalogue.points / 1024).astype("float32")
    return replace(catalogue, movies=movies, wishes=directions, traits=directions)


def fill_as_a_browser(client, catalogue):
    """A visitor who hosts a party with a guest and a veto, and whose last list can still be corrected."""
    add_titles(client, typed(catalogue, *(movie.id for movie in catalogue.movies[:40])), "watched")
    add_titles(client, typed(catalogue, catalogue.movies[50].id), "watchlist")
    party = client.post("/p").url.path
    forms = ({"name": "Sam", "with_history": True}, {"name": "Sam", "guest": True, "key": "k" * 24})
    seats = [client.post(f"{party}/join", data=form).url.path for form in forms]
    client.post(f"{seats[1]}/wish", params={"add": f"unlike:{catalogue.movies[60].id}"})
    paths = [f"/api/v1/parties/{party[3:]}", f"/api/v1/histories/{client.cookies['reelpick_history']}"]
    return [session_at(client, here) for here in (*seats, finished_visit(client))], paths


def fill(url):
    """Sessions in every state, on two catalogues. Returns what the API shows of them."""
    with client_for(install(url, made_up_catalogue(0, movies=60))) as client:
        with open_database(url) as database, database.writing() as connection:
            posters.save(connection, 5, "/summer.jpg", "A summer by the lake.")
        older = answer(client, start(client, seed=2**63 - 1))
        install(url, newer := with_notes(made_up_catalogue(1)))
        unsure = start(
            client, seed=1, mode="forgiving", filters={"year_from": 1955, "without_genres": ["Horror"]}
        )
        unsure = answer(client, unsure, pick=None, unseen=ids(unsure["pair"])[:1])
        done, resumed = (finish(client, start(client, seed=seed)) for seed in (2, 3))
        client.post(
            f"{SESSIONS}/{done['id']}/seen", json={"movie": done["recommendation"]["movies"][0]["id"]}
        )
        share = client.post(f"{SESSIONS}/{done['id']}/shares").headers["location"]
        client.post(f"{SESSIONS}/{resumed['id']}/keep-going", json={"step": resumed["step"]})
        export = letterboxd_zip(newer.movies[:40], {newer.movies[0]: 4.5}, newer.movies[40:45])
        history = client.post("/api/v1/histories", files={"file": export}).json()["id"]
        party = client.post("/api/v1/parties", json={"filters": {"year_to": 2005}}).headers["location"]
        member = client.post(f"{party}/members", json={"name": "Zoë", "history": history}).json()
        steered = finish(client, start(client, seed=4, like="set 1/9", history=history, rewatch=True))
        private_share = client.post(f"{SESSIONS}/{steered['id']}/shares").headers["location"]
        wish = {"genres": [newer.genres[0]], "like": [newer.movies[3].id], "unlike": [newer.movies[4].id]}
        wish |= {"subjects": ["heist"], "terms": ["vault"], "without_people": ["D"], "less": ["recent"]}
        wishing = finish(client, start(client, seed=5, wish=wish))
        wish_share = client.post(f"{SESSIONS}/{wishing['id']}/shares").headers["location"]
        listed = finish(client, start(client, seed=6, history=history, filters={"only_watchlist": True}))
        owned, paths = fill_as_a_browser(client, newer)
        played = (older, unsure, done, resumed, member, steered, start(client), wishing, listed, *owned)
        sessions = [read(client, each) for each in played]
        others = [share, private_share, wish_share, party, f"/api/v1/histories/{history}", *paths]
        others += ["/api/v1/catalogue", "/api/v1/regions", "/api/v1/movies/set 1/4"]
        others += [f"/api/v1/movies/set 1/{NOTED}"]
        return {"sessions": sessions, "others": {path: client.get(path).json() for path in others}}


def save(path, sql, shown):
    path.with_suffix(".sql.gz").write_bytes(gzip.compress(sql.encode(), mtime=0))
    path.with_suffix(".json.gz").write_bytes(gzip.compress(json.dumps(shown).encode(), mtime=0))


if __name__ == "__main__":
    folder = FORMATS / sys.argv[1]
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        shown = fill(f"sqlite:///{scratch}/dump")
        with closing(sqlite3.connect(f"{scratch}/dump")) as connection:
            save(folder / "sqlite", "\n".join(connection.iterdump()), shown)
    with running_postgres(find_binaries()) as server:
        shown = fill(server.url)
        dump = subprocess.check_output(
            [find_binaries() / "pg_dump", "--inserts", "--no-owner", server.url], text=True
        )
        # Without psql's own backslash commands, any client can load it.
        save(folder / "postgres", "".join(line for line in dump.splitlines(True) if line[0] != "\\"), shown)
