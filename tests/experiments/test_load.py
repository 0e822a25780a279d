from reelpick.experiments.load.postgres import find_binaries
from reelpick.experiments.load.traffic import Cost

CPU_ROUTES = ("bare", "exact", "forgiving", "page", "page, no scripts", "from words")


def test_a_tiny_run_measures_every_part_without_errors(load_run):
    results = load_run.saved
    assert [row["route"] for row in results["flat_out"]] == ["bare", "exact", "forgiving"]
    assert tuple(row["route"] for row in results["cpu"]) == CPU_ROUTES
    assert all(row["picks"] > 0 and row["CPU ms"] > 0 for row in results["cpu"])
    assert len(results["stored"]) == 2
    assert all(row["requests"] == 6 for row in results["paced"])
    assert all(row["errors"] == 0 for table in ("paced", "flat_out", "stored") for row in results[table])
    assert load_run.drew("rates")


def test_the_cpu_rows_say_what_they_are_per(load_run):
    per = {row["route"]: row["per"] for row in load_run.saved["cpu"]}
    assert (per["bare"], per["exact"]) == ("request", "pick")
    assert per["from words"] == "request, over the start and the picks"


def test_a_visit_from_words_shares_its_time_among_the_start_and_the_picks():
    assert Cost(picks=4, starts=1, seconds=0.5).milliseconds == 100


def test_one_part_runs_alone_on_each_database(load_runs):
    results = load_runs["one part"].saved
    assert [part for part in ("cpu", "paced", "flat_out", "stored") if results[part]] == ["paced"]
    databases = {"SQLite", "PostgreSQL"} if find_binaries() else {"SQLite"}
    assert {(row["database"], row["errors"]) for row in results["paced"]} == {(each, 0) for each in databases}


def test_a_tiny_soak_plays_its_sessions(soak_run):
    last = soak_run.saved["memory"][-1]
    assert last["sessions"] >= 10
    assert last["errors"] == 0
    assert last["resident MB"] > 0
