"""What every source of ratings is read into, and what a catalogue is built from."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array


@dataclass(frozen=True, slots=True)
class Movie:
    id: str
    title: str
    year: int | None = None
    genres: tuple[str, ...] = ()
    other_titles: tuple[str, ...] = ()
    imdb_id: str | None = None  # "tt0133093"
    tmdb_id: int | None = None


@dataclass(frozen=True)
class Dataset:
    """`stars` is (raters, movies) on MovieLens's scale of 0.5 to 5, with no entry where nobody rated."""

    name: str
    movies: tuple[Movie, ...]
    stars: "csr_array[np.float32]"
