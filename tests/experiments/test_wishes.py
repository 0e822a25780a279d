"""`bench subjects` and `bench requests`, on made-up tags and requests."""

import json

import pytest

from reelpick.catalogue.building import bundled
from reelpick.errors import ReelpickError
from reelpick.experiments.requests import read_requests
from reelpick.experiments.subjects import Taste, read_tastes
from tests.experiments import tiny_runs


@pytest.fixture
def bench(tmp_path, catalogue, monkeypatch):
    monkeypatch.setattr(bundled, "bundled_catalogue", lambda progress: catalogue)
    return lambda name, *options: tiny_runs.bench(name, tmp_path, *options).saved


def test_bench_subjects(bench, tmp_path, catalogue):
    rows = [
        f"{movie.id},{subject},members" for movie in catalogue.movies[:1500] for subject in movie.subjects
    ]
    (tmp_path / "tags.csv").write_text("\n".join(["movieId,tag,source", *rows]))
    (tmp_path / "subjects.json").write_text('{"heist": "heists?", "zombies": "zombies"}')
    files = "--tags", tmp_path / "tags.csv", "--subjects", tmp_path / "subjects.json"
    results = bench("subjects", *files, "--per-subject", 1)["rows"]
    assert len(results) == 13
    assert [row["tuned_on"]["mean"] for row in results if row["way"] == "typed"] == [1, 1, 1]
    assert results[-1]["held_out"]["mean"] == 0


def test_only_tagged_movies_count_and_a_short_shelf_loses():
    taste = Taste("heist", {"a": 2.0, "b": 0.0, "c": 2.0}, frozenset("ac"))
    assert taste.share_of(["untagged", "a", "b", "c"]) == 0.4


def test_bench_requests(bench, tmp_path, catalogue):
    def request(text, subject):
        movies = (catalogue.movies[at] for at in catalogue.subject_movies(subject))
        return {"text": text, "mentioned": [], "suggested": [f"{m.title} ({m.year})" for m in movies]}

    requests = (
        request("a heist", "heist"),
        request("a heist", "silent"),
        request("too few", "heist") | {"suggested": []},
    )
    (tmp_path / "requests.jsonl").write_text("\n".join(map(json.dumps, requests)))
    results = bench("requests", "--data", tmp_path / "requests.jsonl")
    words = results["rows"][0]
    assert (results["requests"], words["tuned_on"]["mean"], words["held_out"]["mean"]) == (2, 1, 0)


@pytest.mark.parametrize(("text", "message"), [(None, "cannot read"), ("a,b\n1,2\n", "(is|are) not")])
def test_other_files_are_refused_by_name(tmp_path, catalogue, text, message):
    path = tmp_path / "data.txt"
    if text:
        path.write_text(text)
    for read in (lambda: read_requests(path, catalogue), lambda: read_tastes(path, path, catalogue)):
        with pytest.raises(ReelpickError, match=message):
            read()
