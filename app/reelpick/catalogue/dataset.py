"""What every source of ratings is read into, and what a catalogue is built from."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

_FORMATS = {"IMAX"}  # MovieLens lists it as a genre, but it says how a movie was shown
MOST_SUBJECTS, MOST_KEYWORDS = 6, 8


@dataclass(frozen=True, slots=True)
class Movie:
    """A catalogue stores these fields in this order: add new ones at the end."""

    id: str
    title: str
    year: int | None = None
    genres: tuple[str, ...] = ()
    other_titles: tuple[str, ...] = ()
    imdb_id: str | None = None  # "tt0133093"
    tmdb_id: int | None = None
    logline: str | None = None
    director: str | None = None
    stars: tuple[str, ...] = ()
    minutes: int | None = None
    moods: tuple[int, ...] | None = None  # from 0 to 9, in the order of MOODS
    for_kids: bool | None = None
    subjects: tuple[str, ...] = ()  # ids from data/subjects.toml, the most central first
    keywords: tuple[str, ...] = ()
    other_year: int | None = None  # where the premiere and the release fell in different years

    @property
    def true_genres(self) -> tuple[str, ...]:
        return tuple(genre for genre in self.genres if genre not in _FORMATS)

    @property
    def people(self) -> tuple[str, ...]:
        """The directors, then the stars."""
        directors = self.director.replace(" and ", ", ").split(", ") if self.director else []
        return (*directors, *self.stars)


@dataclass(frozen=True)
class Dataset:
    """`stars` is (raters, movies) on MovieLens's scale of 0.5 to 5, with no entry where nobody rated."""

    name: str
    movies: tuple[Movie, ...]
    stars: "csr_array[np.float32]"
    always_kept: frozenset[str] = frozenset()  # ids of movies that stay however few ratings they have
