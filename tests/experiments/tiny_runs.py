"""What the tiny versions of the engine's benchmarks run on."""

from dataclasses import replace

import numpy as np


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
