import json
import re
import signal
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
import typer

from reelpick import cli
from reelpick.catalogue import BuildOptions
from reelpick.catalogue.building.regions import USUAL_OVERLAP, USUAL_REGIONS
from reelpick.sessions import Sessions
from reelpick.store import catalogues, open_database, posters, tables
from tests.catalogue.sources.small_set import MOVIES, RATINGS, changed, save, save_zip, table, with_cell
from tests.catalogue.stand_in import Reply, stand_in

SMALL = ("--regions", 4, "--min-ratings", 1)


@pytest.fixture
def reelpick(monkeypatch, capsys, sqlite_url, tmp_path):
    """Runs a command, checks its exit status, and gives its output, or its last error line if it fails."""
    monkeypatch.setenv("REELPICK_DATABASE_URL", sqlite_url)
    monkeypatch.setenv("REELPICK_CACHE_DIR", str(tmp_path / "cache"))

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["reelpick", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        out, run.stderr = capsys.readouterr()
        assert stop.value.code == status, run.stderr
        assert not (status and out)
        return run.stderr.splitlines()[-1] if status else out

    return run


def build(reelpick, source, *options):
    return json.loads(reelpick("build", source, *SMALL, "--json", *options))


def stored(reelpick):
    return {entry["id"]: entry["active"] for entry in json.loads(reelpick("catalogues", "list", "--json"))}


def test_build_prints_one_object_and_activates(reelpick, tmp_path):
    made = build(reelpick, save(tmp_path / "set", [*RATINGS, RATINGS[1], ["1", "999", "3", ""]]))
    assert made.items() >= {"ratings": 542, "movies": 36, "regions": 4, "k": 3, "repeated_ratings": 1}.items()
    assert "Reading ratings.csv" in reelpick.stderr
    assert stored(reelpick) == {made["id"]: True}


def test_the_summary_counts_what_the_rules_handled(reelpick, tmp_path):
    source = save(tmp_path / "set", [*RATINGS, RATINGS[1], ["1", "999", "3", ""]], [*MOVIES, MOVIES[1]])
    out = reelpick("build", source, *SMALL)
    for line in (
        "Read 542 ratings",
        "1 repeated",
        "1 rating(s) of unknown",
        "1 movie(s) listed twice",
        "Kept 36",
    ):
        assert line in out


def test_the_summary_shows_the_most_rated_titles_and_what_is_missing(reelpick, tmp_path):
    fans = [
        [f"fan{n}", id_, "4", ""] for id_, count in (("23", 90), ("14", 70), ("2", 50)) for n in range(count)
    ]
    unknown = [[f"fan{n}", "999", "3", ""] for n in range(800)]
    source = save(tmp_path / "set", [*RATINGS, *fans, *unknown], with_cell(MOVIES, 20, 2, ""))
    out = reelpick("build", source, *SMALL)
    assert "Best known: Feature 7 (1957); 1917; La Grande Évasion (1963)\n" in out
    assert "3 movie(s) without a year\n  1 movie(s) without genres" in out
    assert "Warning: most ratings (800 of 1,550) match no listed movie" in out
    assert build(reelpick, source)["best_known"] == ["Feature 7 (1957)", "1917", "La Grande Évasion (1963)"]


def test_each_option_of_build_has_its_own_help():
    helps = [option.help for option in typer.main.get_command(cli.app).commands["build"].params]
    assert len(set(helps)) == len(helps)


def test_another_form_is_the_very_same_catalogue(reelpick, tmp_path):
    ratings = changed(changed(RATINGS, 2, lambda rating: f"{float(rating) * 20:g}"), 0, "user-{}".format)
    files = {
        "Export/Ratings.txt": table([row[2::-1] for row in (ratings[0], *ratings[:0:-1])], "\t").encode(
            "utf-16"
        ),
        "Export/Films.csv": table(MOVIES[:0:-1], ";", "\r\n").encode("cp1252"),
    }
    assert (
        build(reelpick, save_zip(tmp_path / "other.zip", files))["id"]
        == build(reelpick, save(tmp_path / "set"))["id"]
    )


def test_the_help_and_the_docs_state_the_real_defaults():
    docs = (Path(__file__).parents[2] / "docs" / "catalogues.md").read_text("utf-8")
    options = {option.name: option for option in typer.main.get_command(cli.app).commands["build"].params}
    defaults = {"regions": USUAL_REGIONS, "overlap": USUAL_OVERLAP, "min_ratings": BuildOptions().min_ratings}
    for name, default in defaults.items():
        assert str(default) in options[name].show_default
        assert re.search(rf"\| `{options[name].opts[0]} N` \|[^|]* {default}\b", docs)


def test_options_reach_the_reader(reelpick, tmp_path):
    movies = table(with_cell(MOVIES, 2, 1, "Брат")).encode("cp1251")
    source = save(tmp_path / "set", changed(RATINGS, 2, lambda rating: float(rating) - 3)[1:], movies)
    assert "cp1251 'Брат'" in reelpick("build", source, status=1)
    options = ("--encoding", "cp1251", "--scale", -2.5, 2, "--ratings-columns", "user,movie,rating")
    made = build(reelpick, source, *options, "--overlap", 1)
    assert (made["scale"], made["notes"], made["k"]) == ([-2.5, 2], [], 2)


@pytest.mark.parametrize(
    ("ratings", "options", "cause"),
    [
        (with_cell(RATINGS, 7, 2, "great"), SMALL, "ratings.csv, line 7: the rating 'great' is not a number"),
        (RATINGS[:4], SMALL, "ratings.csv: only 3 movies"),
        (RATINGS, ("--regions", 100_000), "regions must be"),
        (RATINGS, ("--overlap", 9), "overlap must be"),
    ],
)
def test_a_failed_build_changes_nothing(reelpick, tmp_path, ratings, options, cause):
    first = build(reelpick, save(tmp_path / "good"))
    assert cause in reelpick("build", save(tmp_path / "bad", ratings), "--json", *options, status=1)
    assert stored(reelpick) == {first["id"]: True}


def test_an_interrupt_while_storing_changes_nothing(reelpick, tmp_path, monkeypatch):
    first = build(reelpick, save(tmp_path / "a"))
    monkeypatch.setattr(catalogues, "activate", lambda *_: signal.raise_signal(signal.SIGINT))
    reelpick("build", save(tmp_path / "b", RATINGS[:400]), *SMALL, status=130)
    assert stored(reelpick) == {first["id"]: True}


def test_a_killed_build_changes_nothing(reelpick, tmp_path):
    first = build(reelpick, save(tmp_path / "a"))
    command = [sys.executable, "-m", "reelpick", "build", save(tmp_path / "b", RATINGS + RATINGS[1:] * 500)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if line.startswith("Checking"))
        child.kill()
    assert child.returncode != 0
    assert stored(reelpick) == {first["id"]: True}


def test_switching_catalogues_leaves_open_sessions_on_theirs(reelpick, tmp_path, monkeypatch, database_url):
    monkeypatch.setenv("REELPICK_DATABASE_URL", database_url)
    assert "no catalogue yet" in reelpick("catalogues")
    first = build(reelpick, save(tmp_path / "first"))["id"]
    with open_database(database_url) as database:
        service = Sessions(database)
        session = service.start()
        second = build(reelpick, save(tmp_path / "second", RATINGS[:400]))["id"]
        assert service.start().catalogue.id == second
        while session.pair:
            session = service.answer(session.id, session.step, session.pair[0])
        assert session.catalogue.id == first
        assert f"* {second[:12]}" in reelpick("catalogues", "list")
        assert "(first) is now active" in reelpick("catalogues", "use", first[:8])
        assert service.start().catalogue.id == first
    assert "no catalogue" in reelpick("catalogues", "use", "xyz", status=1)
    assert stored(reelpick) == {first: True, second: False}


def test_fetch_states_the_terms_and_builds(reelpick, tmp_path, monkeypatch):
    with stand_in(Reply(save_zip(tmp_path / "served.zip").read_bytes())) as server:
        monkeypatch.setenv("REELPICK_MOVIELENS_URL", server.url)
        assert "may have replaced" in reelpick("fetch", "ml-latest-small", status=1)
        made = json.loads(reelpick("fetch", "ml-latest-small", *SMALL, "--json", "--accept-unverified"))
    assert "no commercial use" in reelpick.stderr
    assert (made["name"], made["ratings"]) == ("ml-latest-small", 540)


def test_posters_resume_and_refresh(reelpick, tmp_path, monkeypatch, sqlite_url):
    def movie(path):
        return Reply({"poster_path": f"/{path.rpartition('/')[2]}.jpg", "overview": "About it."})

    unknown, refused = Reply({"status_code": 34}, 404), Reply({"status_code": 7}, 401)
    with stand_in(movie, unknown, refused, movie) as server, open_database(sqlite_url) as database:
        monkeypatch.setenv("REELPICK_TMDB_API_URL", server.url)
        assert "set REELPICK_TMDB_TOKEN" in reelpick("posters", status=1)
        monkeypatch.setenv("REELPICK_TMDB_TOKEN", "token")
        assert "links.csv" in reelpick("posters", status=1)
        build(
            reelpick,
            save(tmp_path / "set", links=[[row[0], 1, 100 + n] for n, row in enumerate(MOVIES[1:6])]),
        )
        assert "401" in reelpick("posters", status=1)
        assert "2 were stored already, and 2 are left" in reelpick("posters", "--limit", 1)
        assert "about 2 movie(s) and found 2" in reelpick("posters")
        assert "about 0 movie(s)" in reelpick("posters")
        assert len(server.requests) == 6
        with database.writing() as connection:
            found = posters.find(connection, range(100, 105))
            connection.execute(tables.posters.update().values(fetched_at=tables.now() - timedelta(days=160)))
        assert [poster.path for poster in found.values()] == [f"/{tmdb_id}.jpg" for tmdb_id in found]
        assert len(found) == 4
        assert "about 5 movie(s)" in reelpick("posters")
