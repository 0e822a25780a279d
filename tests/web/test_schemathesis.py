import json
import subprocess
import sys
from pathlib import Path

import httpx

from tests.conftest import install
from tests.playing import finish, start
from tests.servers import running_server


def test_generated_requests_find_no_crash_and_no_mismatch(sqlite_url, catalogue, tmp_path):
    with running_server(install(sqlite_url, catalogue), rate_limit="off") as server:
        with httpx.Client(base_url=server.url) as client:
            sessions = [start(client, seed=seed)["id"] for seed in range(20)]
            sessions += [finish(client, start(client, seed=seed))["id"] for seed in range(10)]
        # Real ids take the generated requests past the 404. There are many, because some get deleted.
        (tmp_path / "schemathesis.toml").write_text(
            f"[dictionaries.sessions]\nvalues = {json.dumps(sessions)}\n"
            '[parameters]\n"path.session_id" = { dictionary = "sessions", probability = 0.8 }\n'
            # A generated wish can exceed the body's limit, and 413 is a refusal too.
            "[checks.negative_data_rejection]\nexpected-statuses = [403, 404, 405, 409, 413, 422]\n"
        )
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{server.url}/openapi.json",
            "--seed=20141",
            "--max-examples=15",
            "--generation-database=none",
            "--checks=all",
            # No schema can say that a pick must be in the pair, or that filters must leave a movie.
            "--exclude-checks=positive_data_acceptance",
            "--suppress-health-check=all",
            "--no-color",
        ]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=400)
        assert result.returncode == 0, result.stdout + result.stderr
        assert '/answers", "status": 200' in server.output
        assert '"status": 5' not in server.output
