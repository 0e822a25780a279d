"""compose.yaml's topology as plain processes: nginx, two replicas and PostgreSQL."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import httpx
import pytest

from tests.conftest import client_for
from tests.playing import SESSIONS, finish, problem, read, start, without_id
from tests.servers import eventually, free_port, starting_server

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
CONFIGURATION = Path(__file__).parents[2] / "deploy" / "nginx.conf"


@contextmanager
def running_nginx(folder, replicas):
    """deploy/nginx.conf, moved to a free port on loopback and a folder of its own."""
    port, log = free_port(), folder / "nginx.log"
    text = CONFIGURATION.read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    (folder / "nginx.conf").write_text(text.replace("/tmp/", f"{folder}/"))
    servers = (f"server {replica.url.removeprefix('http://')};\n" for replica in replicas)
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


@pytest.mark.skipif(NGINX is None, reason="nginx is not installed")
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
        assert finish(client, start(client))["status"] == "done"
        assert read(client, played[0]) == played[0]
        other.kill()
        nobody = client.get(f"{SESSIONS}/{played[0]['id']}")
        assert "No replica" in problem(nobody, 503)
        assert nobody.headers["retry-after"] == "2"
        assert nobody.headers["content-security-policy"].startswith("default-src 'none'")
        assert all(session["id"] not in log.read_text() + one.output + other.output for session in played)
