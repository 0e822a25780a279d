import json
import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import pytest
from sqlalchemy import text

from reelpick.store import open_database
from tests.conftest import install
from tests.playing import SESSIONS, answer, finish, pick_body, post_answer, problem, read, start
from tests.servers import eventually, http, running_server


def client_of(server):
    return httpx.Client(base_url=server.url, timeout=30)


def refuses_connections(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", httpx.URL(server.url).port)) != 0


def test_after_kill_9_under_load_every_acknowledged_answer_is_there(database_url, catalogue):
    acknowledged, enough = {}, threading.Event()

    def play(server, player):
        with client_of(server) as client, suppress(httpx.TransportError):
            for visit in range(100):
                session = start(client, seed=100 * player + visit)
                while session["status"] == "asking":
                    session = answer(client, session)
                    acknowledged[session["id"]] = session
                if len(acknowledged) >= 20:
                    enough.set()

    with running_server(install(database_url, catalogue), workers=2) as server, ThreadPoolExecutor(6) as pool:
        players = [pool.submit(play, server, player) for player in range(6)]
        assert enough.wait(90)
        server.kill()
        for player in players:
            player.result()
    with running_server(database_url) as server, client_of(server) as client:
        for session in acknowledged.values():
            found = read(client, session)
            assert found["answers"][: session["step"]] == session["answers"]
            assert len(finish(client, found)["recommendation"]["movies"]) == 10


def test_two_processes_racing_for_a_step_give_one_200_and_one_409(database_url, catalogue):
    install(database_url, catalogue)
    with (
        running_server(database_url) as one,
        running_server(database_url) as other,
        client_of(one) as left,
        client_of(other) as right,
        ThreadPoolExecutor(2) as pool,
    ):
        for seed in range(25):
            session = start(left, seed=seed)
            racers = [
                pool.submit(post_answer, client, session, pick_body(session, side))
                for side, client in enumerate((left, right))
            ]
            won, lost = sorted((racer.result() for racer in racers), key=lambda each: each.status_code)
            assert (won.status_code, lost.status_code) == (200, 409)
            assert read(right, session) == won.json()


def test_with_the_database_away_requests_get_503_and_then_recover(own_postgres, catalogue):
    with running_server(install(own_postgres.url, catalogue)) as server, client_of(server) as client:
        session = answer(client, start(client, seed=1))
        own_postgres.stop()
        for response in (post_answer(client, session, pick_body(session)), client.get("/readyz")):
            assert "Nothing is lost" in problem(response, 503)
            assert response.headers["retry-after"] == "2"
        page = client.get(f"/s/{session['id']}")
        assert (page.status_code, page.headers["retry-after"]) == (503, "2")
        assert page.headers["content-type"].startswith("text/html")
        assert client.get("/healthz").status_code == 200
        own_postgres.start()
        assert read(client, session) == session
        assert finish(client, session)["status"] == "done"
        assert "raceback" not in server.output
        assert session["id"] not in server.output


def test_a_database_that_hangs_gives_503_at_the_deadline(own_postgres, catalogue):
    url = install(own_postgres.url, catalogue)
    with running_server(url, request_timeout=2) as server, client_of(server) as client:
        session = start(client, seed=1)
        with open_database(url) as database, database.reading() as connection:
            others = "SELECT pid FROM pg_stat_activity WHERE usename = 'reelpick' AND pid <> pg_backend_pid()"
            frozen = [own_postgres.pid, *connection.scalars(text(others))]
        try:
            for pid in frozen:
                os.kill(pid, signal.SIGSTOP)
            with ThreadPoolExecutor(12) as pool:
                for response in pool.map(
                    lambda _: post_answer(client, session, pick_body(session)), range(12)
                ):
                    problem(response, 503)
            assert client.get("/healthz").status_code == 200
        finally:
            for pid in frozen:
                os.kill(pid, signal.SIGCONT)
        eventually(lambda: client.get("/readyz").status_code == 200)
        assert answer(client, session)["step"] == 1


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_finishes_the_request_in_flight(sqlite_url, catalogue, workers):
    with (
        running_server(install(sqlite_url, catalogue), workers=workers, fresh=True) as server,
        client_of(server) as client,
    ):
        session = start(client, seed=1)
        body = json.dumps(pick_body(session)).encode()
        with socket.create_connection(("127.0.0.1", httpx.URL(server.url).port), timeout=30) as connection:
            connection.sendall(
                f"POST {SESSIONS}/{session['id']}/answers HTTP/1.1\r\nHost: test\r\nExpect: 100-continue\r\n"
                f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            )
            assert connection.recv(1000).startswith(b"HTTP/1.1 100")
            server.process.terminate()
            eventually(lambda: refuses_connections(server))
            connection.sendall(body)
            assert connection.recv(1000).startswith(b"HTTP/1.1 200")
        assert server.process.wait(60) == 0


def test_workers_share_their_metrics_and_do_not_outlive_their_parent(sqlite_url, catalogue):
    with running_server(install(sqlite_url, catalogue), workers=2, rate_limit="off") as server:

        def logged():
            return [json.loads(line) for line in server.output.splitlines() if f'"{SESSIONS}"' in line]

        def both_workers_served():
            with ThreadPoolExecutor(4) as pool:
                started.extend(
                    pool.map(lambda _: http.post(server.url + SESSIONS, json={"seed": 1}), range(4))
                )
            return len({line["pid"] for line in logged()}) == 2

        started = []
        eventually(both_workers_served)
        expected = f'reelpick_sessions_started_total{{mode="exact"}} {len(started)}.0'
        assert all(expected in http.get(f"{server.url}/metrics").text for _ in range(6))
        request_ids = {response.headers["x-request-id"] for response in started}
        eventually(lambda: {line["request_id"] for line in logged()} == request_ids)

        server.process.kill()
        eventually(lambda: refuses_connections(server))
