import json

from typer.testing import CliRunner

from reelpick.cli import app
from reelpick.experiments.load.postgres import find_binaries

CPU_ROUTES = ("bare", "exact", "forgiving", "page", "page, no scripts", "from words")


def bench_load(out, *options):
    result = CliRunner().invoke(app, ["bench", "load", "--out", str(out), *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output


def test_a_tiny_run_measures_every_part_without_errors(tmp_path, monkeypatch):
    monkeypatch.setattr("reelpick.experiments.load.benchmark.find_binaries", lambda: None)
    bench_load(tmp_path, "--seconds=1", "--visitors=3", "--workers=1", "--stored-answers=300")
    results = json.loads((tmp_path / "load.json").read_text())
    assert [row["route"] for row in results["flat_out"]] == ["bare", "exact", "forgiving"]
    assert tuple(row["route"] for row in results["cpu"]) == CPU_ROUTES
    assert all(row["picks"] > 0 and row["CPU ms"] > 0 for row in results["cpu"])
    assert len(results["stored"]) == 2
    assert all(row["requests"] == 6 for row in results["paced"])
    assert all(row["errors"] == 0 for table in ("paced", "flat_out", "stored") for row in results[table])
    assert (tmp_path / "load-rates.png").exists()


def test_one_part_runs_alone_on_each_database(tmp_path):
    bench_load(tmp_path, "--only=paced", "--seconds=1", "--visitors=1", "--workers=1")
    results = json.loads((tmp_path / "load.json").read_text())
    assert [part for part in ("cpu", "paced", "flat_out", "stored") if results[part]] == ["paced"]
    databases = {"SQLite", "PostgreSQL"} if find_binaries() else {"SQLite"}
    assert {(row["database"], row["errors"]) for row in results["paced"]} == {(each, 0) for each in databases}


def test_a_tiny_soak_plays_its_sessions(tmp_path):
    bench_load(tmp_path, "--soak=10")
    last = json.loads((tmp_path / "soak.json").read_text())["memory"][-1]
    assert last["sessions"] >= 10
    assert last["errors"] == 0
    assert last["resident MB"] > 0
