"""Generated ratings in the shape of ml-32m: a few hits, a long tail, and raters with tastes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from reelpick.catalogue.tables.cells import FLAGS_OF_100K
from reelpick.progress import Progress

RATINGS, RATERS, MOVIES = 32_000_000, 200_000, 87_585
_GENRES = FLAGS_OF_100K[1:]
_TASTES = 120
_FEWEST_RATINGS = 20
_RATERS_A_BATCH = 2_000
# How often a movie is drawn, by its rank among 87,585.
_RANKS = (1, 10, 100, 1_000, 3_000, 10_000, 32_000, 44_000, 65_000, MOVIES)
_DRAWS = (260_000, 150_000, 46_000, 7_000, 1_500, 140, 7, 3.5, 1.5, 0.8)


@dataclass(frozen=True)
class Shape:
    ratings: int
    raters: int
    movies: int
    megabytes: float
    top_percent_share: float  # of the ratings, held by the most rated 1% of the movies
    median_per_movie: float
    median_per_rater: float


def write_edition(folder: Path, share: float, progress: Progress, stage: str) -> Shape:
    """Writes ratings.csv, movies.csv and links.csv, with `share` of ml-32m's ratings, raters and movies."""
    rng = np.random.default_rng(32)
    raters, movies = round(RATERS * share), round(MOVIES * share)
    ids = rng.permutation(3 * movies)[:movies] + 1
    has_genre = rng.random((movies, len(_GENRES))) < 0.05
    has_genre[np.arange(movies), rng.integers(len(_GENRES), size=movies)] = True
    _write_movies(folder, ids, has_genre, rng)

    per_rater = _ratings_per_rater(raters, round(RATINGS * share), movies, rng)
    per_movie = np.zeros(movies, np.int64)
    labels = pa.array([f"{half / 2}" for half in range(11)])
    with (folder / "ratings.csv").open("wb") as file:
        file.write(b"userId,movieId,rating,timestamp\n")
        for rater, movie, halves in _batches(per_rater, has_genre, rng):
            per_movie += np.bincount(movie, minlength=movies)
            moments = rng.integers(820_000_000, 1_700_000_000, len(rater))
            table = pa.table([rater + 1, ids[movie], labels.take(halves), moments], names=list("umrt"))
            csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))
            progress(stage, (int(rater[-1]) + 1) / raters)
        size = file.tell()
    top = np.sort(per_movie)[-max(movies // 100, 1) :].sum() / per_movie.sum()
    medians = float(np.median(per_movie)), float(np.median(per_rater))
    return Shape(int(per_movie.sum()), raters, movies, size / 1e6, float(top), *medians)


def _write_movies(
    folder: Path, ids: NDArray[np.int64], has_genre: NDArray[np.bool_], rng: np.random.Generator
) -> None:
    years = 2023 - np.minimum(rng.exponential(25, len(ids)).astype(int), 120)
    movies, links = ["movieId,title,genres"], ["movieId,imdbId,tmdbId"]
    for at in np.argsort(ids):
        genres = "|".join(_GENRES[genre] for genre in np.flatnonzero(has_genre[at]))
        movies.append(f'{ids[at]},"Picture {ids[at]}, The ({years[at]})",{genres}')
        links.append(f"{ids[at]},{ids[at]:07},{ids[at]}")
    (folder / "movies.csv").write_text("\n".join(movies) + "\n", encoding="utf-8")
    (folder / "links.csv").write_text("\n".join(links) + "\n", encoding="utf-8")


def _ratings_per_rater(raters: int, ratings: int, movies: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Log-normal above MovieLens's floor of 20. Nobody rates more than a third of the movies."""
    most = movies // 3
    keenness = rng.lognormal(sigma=1.4, size=raters)
    counts = np.full(raters, min(_FEWEST_RATINGS, most))
    while (spare := min(ratings, most * raters) - counts.sum()) > 0:
        keenness[counts == most] = 0
        counts = np.minimum(counts + rng.multinomial(spare, keenness / keenness.sum()), most)
    return counts


def _batches(
    per_rater: NDArray[np.int64], has_genre: NDArray[np.bool_], rng: np.random.Generator
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]]:
    """(rater, movie, half stars). A taste decides both what a rater sees and how they rate it."""
    movies = len(has_genre)
    ranks = np.linspace(1, MOVIES, movies)
    fame = np.exp(np.interp(np.log(ranks), np.log(_RANKS), np.log(_DRAWS)))
    traits = has_genre @ rng.normal(size=(len(_GENRES), 12)) + 0.7 * rng.normal(size=(movies, 12))
    traits /= np.linalg.norm(traits, axis=1, keepdims=True)
    liking = (rng.normal(size=(_TASTES, 12)) @ traits.T).astype(np.float32)
    quality = rng.normal(3.1, 0.4, movies)
    chances = np.cumsum(fame * np.exp(0.7 * liking), axis=1)
    tastes = rng.integers(_TASTES, size=len(per_rater))
    for first in range(0, len(per_rater), _RATERS_A_BATCH):
        batch = np.arange(first, min(first + _RATERS_A_BATCH, len(per_rater)))
        rater = np.repeat(batch, per_rater[batch])
        movie = np.concatenate([_distinct_draws(chances[tastes[r]], int(per_rater[r]), rng) for r in batch])
        stars = quality[movie] + 0.6 * liking[tastes[rater], movie] + rng.normal(0, 0.75, len(rater))
        yield rater, movie, np.clip(np.rint(2 * stars), 1, 10).astype(np.int64)


def _distinct_draws(
    cumulative: NDArray[np.float64], count: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    if count < len(cumulative) / 50:
        drawn = np.searchsorted(cumulative, rng.random(2 * count) * cumulative[-1])
        first = np.sort(np.unique(drawn, return_index=True)[1])
        if len(first) >= count:
            return np.take(drawn, first[:count])
    # For keen raters, who would draw the hits over and over: an exponential race among all movies.
    arrival = rng.exponential(size=len(cumulative)) / np.diff(cumulative, prepend=0)
    return np.argpartition(arrival, count)[:count]
