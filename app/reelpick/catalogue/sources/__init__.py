"""Reads a folder of ratings into a `Dataset`."""

import csv
import gzip
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from reelpick.catalogue.dataset import Dataset, Movie
from reelpick.progress import Progress, silent


@dataclass(frozen=True)
class Summary:
    ratings: int


@dataclass(frozen=True)
class Reading:
    dataset: Dataset
    summary: Summary


def _movie(id: str, raw: str, genres: list[str]) -> Movie:
    found = re.fullmatch(r"(.+?)(?: \(.*\))? \((\d{4})\)\s*", raw)
    title = re.sub(r"(.*), (The|An?|L[ae]s?|Il|Das|Der|Die|El)$", r"\2 \1", found[1] if found else raw)
    return Movie(id, title, int(found[2]) if found else None, tuple(g for g in genres if g[0].isupper()))


def read_source(path: Path, progress: Progress = silent, *, merge_twins: bool = True) -> Reading:
    if (path / "u.data").exists():
        names = [line.split("|")[0] for line in (path / "u.genre").read_text().split()]
        items = [line.split("|") for line in (path / "u.item").read_text("latin-1").splitlines()]
        movies = [_movie(r[0], r[1], [n for n, f in zip(names, r[5:], strict=True) if f == "1"]) for r in items]
        rows = np.loadtxt(path / "u.data")
    else:
        with gzip.open(path / "movies.csv.gz", "rt", encoding="utf-8") as text:
            movies = [_movie(r[0], r[1], r[2].split("|")) for r in list(csv.reader(text))[1:] if r[1]]
        rows = np.loadtxt(path / "ratings.csv.gz", delimiter=",", skiprows=1)
    ids = np.array([int(movie.id) for movie in movies])
    known = rows[np.isin(rows[:, 1], ids)]
    places = (known[:, 0].astype(int) - 1, np.searchsorted(ids, known[:, 1]))
    stars = csr_array((known[:, 2].astype(np.float32), places))
    return Reading(Dataset(path.name, tuple(movies), stars), Summary(len(rows)))
