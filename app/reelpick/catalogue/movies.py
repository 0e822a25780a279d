"""A movie and what can be told from it: its moods, its genres and its series. A dataset adds the ratings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

# The fourteen moods that data/scales.md defines, each with the word that a page shows for it.
WORDS = {
    "funny": "funny",
    "scary": "scary",
    "violent": "violent",
    "action": "action-packed",
    "tense": "tense",
    "romantic": "romantic",
    "moving": "moving",
    "warm": "warm",
    "cerebral": "cerebral",
    "weird": "offbeat",
    "fantastical": "fantastical",
    "epic": "epic",
    "kids": "family-friendly",
    "slow": "unhurried",
}
MOODS = tuple(WORDS)
STRONGEST = 9
NOTABLE = 5  # a mood this strong is worth naming

MOST_SUBJECTS, MOST_KEYWORDS = 6, 8
_MOST_GENRES = 64
_FORMATS = {"IMAX"}  # MovieLens lists it as a genre, but it says how a movie was shown
_SUBTITLE = re.compile(r":| - | and the ")
_NUMBER = re.compile(r"(?<=\w),? (?:(?:part|vol\.?|episode|chapter) )?(?:[2-9]|ii|iii|iv|v|vi|vii|viii)$")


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

    def __hash__(self) -> int:
        """Movies are the keys of several caches, and hashing every field would slow each page."""
        return hash(self.id)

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
    """What every source of ratings is read into, and what a catalogue is built from.

    `stars` is (raters, movies) on MovieLens's scale of 0.5 to 5, with no entry where nobody rated.
    """

    name: str
    movies: tuple[Movie, ...]
    stars: "csr_array[np.float32]"
    always_kept: frozenset[str] = frozenset()  # ids of movies that stay however few ratings they have


def mood_words(moods: Sequence[float] | None) -> list[str]:
    """Up to three words for the strongest of `moods`, which are in the order of MOODS."""
    ranked = sorted(zip(moods, WORDS.values(), strict=True), key=lambda pair: -pair[0]) if moods else []
    return [word for strength, word in ranked[:3] if strength >= NOTABLE]


def genre_table(movies: Sequence[Movie]) -> tuple[list[str], NDArray[np.bool_]]:
    """The most used genres, in alphabetical order, and (movies, genres) of which movie carries which."""
    carriers: dict[str, list[int]] = {}
    for position, movie in enumerate(movies):
        for genre in movie.true_genres:
            carriers.setdefault(genre, []).append(position)
    genres = sorted(sorted(carriers, key=lambda genre: (-len(carriers[genre]), genre))[:_MOST_GENRES])
    table = np.zeros((len(movies), len(genres)), dtype=np.bool_)
    for column, genre in enumerate(genres):
        table[carriers[genre], column] = True
    return genres, table


@lru_cache(maxsize=8192)
def series_of(title: str) -> str:
    """The title without its subtitle and its number: "toy story" for "Toy Story 2"."""
    stem = _SUBTITLE.split(title.casefold(), maxsplit=1)[0].removeprefix("the ")
    return _NUMBER.sub("", stem).strip() or title


def sequels(movies: Sequence[Movie]) -> list[bool]:
    """Whether each follows an earlier movie of its series. A remake under the same title does not."""
    first: dict[str, Movie] = {}
    for movie in sorted(movies, key=lambda movie: movie.year or 9999):
        first.setdefault(series_of(movie.title), movie)
    return [first[series_of(movie.title)].title != movie.title for movie in movies]
