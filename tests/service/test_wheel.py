import subprocess
import sys
import zipfile
from pathlib import Path

import httpx

from tests.exports import letterboxd_zip
from tests.playing import finish, start
from tests.servers import running_server

ROOT = Path(__file__).parents[2]


def test_the_wheel_serves_from_any_folder(tmp_path, sqlite_url, monkeypatch, catalogue):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.chdir(tmp_path)
    where = subprocess.check_output(
        [sys.executable, "-c", "import reelpick.assets as a; print(a.STATIC)"], text=True
    )
    assert Path(where.strip()).is_relative_to(tmp_path / "site")

    with running_server(sqlite_url, fresh=True) as server, httpx.Client(base_url=server.url) as client:
        session = finish(client, start(client, seed=2))
        assert session["recommendation"]["reason"] == "fits_region"
        wished = finish(client, start(client, seed=2, words="a heist"))
        assert "heist" in wished["recommendation"]["movies"][0]["subjects"]
        assert "9 of 9" in client.post("/history", files={"file": letterboxd_zip(catalogue.movies[:9])}).text
        party = client.post("/api/v1/parties").json()["id"]
        for name in ("Ann", "Bob"):
            finish(client, client.post(f"/api/v1/parties/{party}/members", json={"name": name}).json())
        assert "Where to watch" in client.get(f"/p/{party}").text
        for path in ("/", f"/s/{session['id']}", "/docs", "/static/api-docs/start.js"):
            assert client.get(path).status_code == 200
