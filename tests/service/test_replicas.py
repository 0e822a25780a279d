"""compose.yaml's topology as plain processes: nginx, two replicas and PostgreSQL."""

import json
import os
import re
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest

from tests.catalogue.stand_in import Reply, stand_in
from tests.conftest import client_for, install
from tests.made_up import made_up_catalogue
from tests.playing import SESSIONS, finish, problem, read, start, without_id
from tests.servers import eventually, free_port, http, running_server, starting_server

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
CONFIGURATION = Path(__file__).parents[2] / "deploy" / "nginx.conf"

pytestmark = pytest.mark.skipif(NGINX is None, reason="nginx is not installed")


@contextmanager
def running_nginx(folder, replicas):
    """deploy/nginx.conf, moved to a free port on loopback and a folder of its own."""
    port, log = free_port(), folder / "nginx.log"
    text = CONFIGURATION.read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    (folder / "nginx.conf").write_text(text.replace("/tmp/", f"{folder}/"))
    options = re.search(r"app:8000 resolve(.*);", CONFIGURATION.with_name("replicas.conf").read_text())[1]
    servers = (f"server 127.0.0.1:{httpx.URL(replica.url).port}{options};\n" for replica in replicas)
    (folder / "replicas.conf").write_text("".join(servers))
    with log.open("a") as file:
        command = [NGINX, "-c", folder / "nginx.conf", "-e", "stderr", "-g", "daemon off;"]
        process = subprocess.Popen(command, stdout=file, stderr=file)
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=30) as client:
            eventually(lambda: client.get("/metrics").status_code == 404)
            yield client, log
    finally:
        process.terminate()
        process.wait()


def test_replicas_behind_nginx_behave_as_one(postgres_url, tmp_path):
    with (
        starting_server(postgres_url, trusted_proxies="127.0.0.1") as one,
        starting_server(postgres_url, trusted_proxies="127.0.0.1") as other,
        running_nginx(tmp_path, [one.wait_until_ready(), other.wait_until_ready()]) as (client, log),
    ):
        assert sum("Embedding" in replica.output for replica in (one, other)) == 1

        played = [finish(client, start(client, seed=9, mode=mode)) for mode in ("exact", "forgiving")]
        with client_for(postgres_url) as single:
            for session in played:
                alone = finish(single, start(single, seed=9, mode=session["mode"]))
                assert without_id(session) == without_id(alone)
        posts = [json.loads(line) for line in log.read_text().splitlines() if '"POST"' in line]
        assert len(posts) == sum(session["step"] + 1 for session in played)
        assert all(first["replica"] != second["replica"] for first, second in pairwise(posts))
        assert posts[0]["request_id"] in one.output + other.output

        form = client.post("/s", headers={"origin": str(client.base_url).rstrip("/")})
        assert (form.status_code, len(form.headers.get_list("content-security-policy"))) == (303, 1)
        problem(client.post(SESSIONS, content=b" " * 2_000_000), 413)

        one.kill()
        assert finish(client, start(client, seed=1))["status"] == "done"
        assert read(client, played[0]) == played[0]
        other.kill()
        nobody = client.get(f"{SESSIONS}/{played[0]['id']}")
        assert "No replica" in problem(nobody, 503)
        assert nobody.headers["retry-after"] == "2"
        assert nobody.headers["content-security-policy"].startswith("default-src 'none'")
        assert all(session["id"] not in log.read_text() + one.output + other.output for session in played)


def test_replicas_that_are_back_are_used_at_once(tmp_path):
    def hang_up(path):
        raise ConnectionResetError

    with (
        stand_in(hang_up, Reply()) as one,
        stand_in(hang_up, Reply()) as other,
        running_nginx(tmp_path, [one, other]) as (client, _),
    ):
        assert [client.get("/").status_code for _ in range(3)] == [503, 200, 200]


def test_a_join_whose_answer_is_lost_is_one_join(sqlite_url, tmp_path):
    class Lossy(BaseHTTPRequestHandler):
        """Passes a join on to the replica, and hangs up in place of the answer."""

        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"]))
            lost.append(http.post(replica.url + self.path, content=body, headers=dict(self.headers)))

    lost = []
    with (
        running_server(install(sqlite_url, made_up_catalogue())) as replica,
        HTTPServer(("127.0.0.1", 0), Lossy) as lossy,
        running_nginx(tmp_path, [SimpleNamespace(url=f"http://127.0.0.1:{lossy.server_port}"), replica]) as (
            client,
            _,
        ),
    ):
        threading.Thread(target=lossy.serve_forever, args=(0.05,), daemon=True).start()
        party = http.post(f"{replica.url}/api/v1/parties").json()["id"]
        for name in "Ann", "Bob":
            assert client.post(f"/api/v1/parties/{party}/members", json={"name": name}).status_code == 201
        for name in "Cy", "Di":
            assert client.post(f"/p/{party}/join", data={"name": name}).status_code == 303
            client.cookies.clear()
        lossy.shutdown()
        members = http.get(f"{replica.url}/api/v1/parties/{party}").json()["members"]
    assert {reply.status_code for reply in lost} == {201, 303}
    assert [member["name"] for member in members] == ["Ann", "Bob", "Cy", "Di"]


def test_uploads_and_head_pass_through_nginx(sqlite_url, tmp_path):
    most = 8 * 2**20
    with (
        running_server(install(sqlite_url, made_up_catalogue()), root_path="/films") as replica,
        running_nginx(tmp_path, [replica]) as (client, _),
    ):
        for prefix in "", "/films":
            for path, form in ("/api/v1/histories", "application/problem+json"), ("/history", "text/html"):
                passed = client.post(prefix + path, content=bytes(most))
                assert "x-request-id" in passed.headers  # the replica answered
                assert passed.status_code == 422  # the size passed, and the bytes are no form
                refused = client.post(prefix + path, content=bytes(most + 1))
                assert (refused.status_code, refused.headers["content-type"]) == (413, form)
                assert "limit of 8 MB" in refused.text

        # A client library would hide a body that follows the headers.
        with socket.create_connection(("127.0.0.1", httpx.URL(replica.url).port), timeout=30) as connection:
            connection.sendall(b"HEAD /api/v1/regions HTTP/1.0\r\n\r\n")
            headers, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
        assert (headers.split()[1], body) == (b"200", b"")
