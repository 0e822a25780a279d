"""What the tiny runs of the benchmarks are made with."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

from reelpick.cli import app
from reelpick.experiments.moods import judgements

TINY_PAPER = {"region_counts": (2, 5), "cardinalities": (2, 3), "small_problems": 2}


@dataclass(frozen=True)
class Run:
    name: str
    out: Path
    stdout: str = ""
    stderr: str = ""

    @property
    def saved(self):
        return json.loads((self.out / f"{self.name}.json").read_text())

    def drew(self, figure):
        return (self.out / f"{self.name}-{figure}.png").read_bytes().startswith(b"\x89PNG")


def bench(name, out, *options):
    arguments = ["bench", name, "--out", str(out), *map(str, options)]
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return Run(name, out, result.stdout, result.stderr)


def write_ratings(folder, raters=25, movies=30):
    rng = np.random.default_rng(0)
    folder.mkdir(exist_ok=True)
    rated = np.argwhere(rng.random((raters, movies)) < 0.6) + 1
    ratings = [f"{rater},{movie},{rng.integers(1, 6)}" for rater, movie in rated]
    titles = [f"{movie},Movie {movie} (1990),Drama" for movie in range(1, movies + 1)]
    (folder / "ratings.csv").write_text("\n".join(["userId,movieId,rating", *ratings, ""]))
    (folder / "movies.csv").write_text("\n".join(["movieId,title,genres", *titles, ""]))
    return folder


def shrink_plan(monkeypatch, benchmark, **sizes):
    """Makes the command run the benchmark at these sizes, for which it has no options."""
    plan = benchmark.Plan
    monkeypatch.setattr(benchmark, "Plan", lambda **options: replace(plan(**options), **sizes))


def only_two_moods(monkeypatch):
    monkeypatch.setattr(judgements, "ATTRIBUTES", {"funny": ("funny",), "scary": ("scary",)})
    monkeypatch.setattr(judgements, "BLENDS", ())
