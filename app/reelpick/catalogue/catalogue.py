"""The immutable result of a build. Movies stand in order of fame, best known first."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import blob
from reelpick.catalogue.lookup.matching import MovieFinder
from reelpick.catalogue.lookup.phrases import Phrases
from reelpick.catalogue.lookup.search import MovieSearch
from reelpick.catalogue.lookup.terms import TermIndex
from reelpick.catalogue.movies import Movie
from reelpick.catalogue.subjects import Subject, subject_table

RADIUS = 1024
"""The length of a point. Whole coordinates this small make every float32 distance exact on any machine."""

FAME_WEIGHT, STARS_WEIGHT = 2, 1.5
"""Merit is FAME_WEIGHT x log(fame) + STARS_WEIGHT x mean stars, less that of the best movie."""

_CENTRALITY_WEIGHT = 6  # a second subject costs about as much merit as a point of `known`
_ARRAYS = (
    *("points", "membership", "home_region", "rating_counts", "merit", "map_xy"),
    *("fame", "wishes", "traits"),
)
_MOVIE_FIELDS = attrgetter(*(field.name for field in fields(Movie)))


@dataclass(frozen=True, slots=True)
class Region:
    id: int
    name: str
    size: int
    genres: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Catalogue:
    name: str
    movies: tuple[Movie, ...]
    regions: tuple[Region, ...]
    points: NDArray[np.int16]  # (movies, dimensions), the embedding
    membership: NDArray[np.bool_]  # (movies, regions)
    home_region: NDArray[np.int16]  # (movies,), the nearest region
    rating_counts: NDArray[np.int32]  # (movies,)
    merit: NDArray[np.float32]  # (movies,), how good a recommendation it is before any pick, on a log scale
    map_xy: NDArray[np.float32]  # (movies, 2), from 0 to 1
    fame: NDArray[np.float64]  # (movies,), in proportion to how many people know it; 1 for the best known
    # Both (movies, features), if there are moods: wishes[m] . traits[x] is the appeal of x to someone in the
    # mood for m. It is 0 for an average movie, and on average 1 for m itself.
    wishes: NDArray[np.float32] | None = None
    traits: NDArray[np.float32] | None = None
    bundled_edition: str | None = None  # of the bundled catalogue: which notes it was built from

    def __post_init__(self) -> None:
        for array in self._arrays().values():
            array.flags.writeable = False

    @cached_property
    def id(self) -> str:
        return blob.content_hash(*self._stored())

    @cached_property
    def index(self) -> Mapping[str, int]:
        return {movie.id: position for position, movie in enumerate(self.movies)}

    @cached_property
    def finder(self) -> MovieFinder:
        return MovieFinder(self.movies)

    @cached_property
    def phrases(self) -> Phrases:
        return Phrases(self.movies)

    @cached_property
    def terms(self) -> TermIndex:
        return TermIndex(self.movies)

    @cached_property
    def genres(self) -> tuple[str, ...]:
        return tuple(sorted({genre for movie in self.movies for genre in movie.true_genres}))

    @cached_property
    def years(self) -> tuple[int, int] | None:
        years = [movie.year for movie in self.movies if movie.year is not None]
        return (min(years), max(years)) if years else None

    @cached_property
    def k(self) -> int:
        """The paper's k: min(most regions of a movie, most subregions of a region) + 1."""
        subregions = np.unique(self.membership, axis=0)
        return int(min(subregions.sum(axis=1).max(), subregions.sum(axis=0).max())) + 1

    @cached_property
    def stars_below_best(self) -> NDArray[np.float32]:
        """(movies,), the mean rating less the highest: merit without the fame."""
        stars = (self.merit - FAME_WEIGHT * np.log(self.fame)) / STARS_WEIGHT
        return np.asarray(stars - stars.max(), dtype=np.float32)

    def search(self, text: str) -> Sequence[int]:
        """By title, person or subject, best match first. Case, accents and a typo are forgiven."""
        return self._search.find(text) if text.strip() else range(len(self.movies))

    def search_subjects(self, text: str) -> list[Subject]:
        return [each for each in self._search.subjects(text) if each.id in self.subjects]

    @cached_property
    def subjects(self) -> Mapping[str, Subject]:
        """Those that some movie has, by id, in the order of `centrality`'s columns."""
        return {subject.id: subject for subject in self._subject_table[0]}

    @property
    def centrality(self) -> NDArray[np.float32]:
        """(movies, subjects), 1 for a movie's first subject, less for each later one, and 0 for the rest."""
        return self._subject_table[1]

    @cached_property
    def subject_sizes(self) -> Mapping[str, int]:
        return dict(zip(self.subjects, np.count_nonzero(self.centrality, axis=0).tolist(), strict=True))

    def subject_movies(self, subject_id: str) -> Sequence[int]:
        """The most typical first: by merit, and by how central the subject is to each."""
        centrality = self.centrality[:, list(self.subjects).index(subject_id)]
        members = np.flatnonzero(centrality)
        typical = self.merit[members] + _CENTRALITY_WEIGHT * centrality[members]
        return tuple(members[np.argsort(-typical, kind="stable")].tolist())

    def region_movies(self, region_id: int) -> Sequence[int]:
        """Best first: by merit, with the movies whose nearest region this is ahead of its borders."""
        members = np.flatnonzero(self.membership[:, region_id])
        order = np.lexsort((-self.merit[members], self.home_region[members] != region_id))
        return tuple(members[order].tolist())

    def similar(self, movie: int) -> Sequence[int]:
        """Every other movie, nearest first."""
        offsets = self.points.astype(np.int32) - self.points[movie]
        order = np.argsort((offsets**2).sum(axis=1), kind="stable")
        return tuple(order[order != movie].tolist())

    def regions_of(self, movie: int) -> list[Region]:
        """The home region first, then the others by id."""
        regions = [self.regions[region] for region in np.flatnonzero(self.membership[movie])]
        return sorted(regions, key=lambda region: region.id != self.home_region[movie])

    def to_bytes(self) -> bytes:
        header, arrays = self._stored()
        return blob.pack({**header, "id": self.id}, arrays)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        header, arrays = blob.unpack(stored)
        movies = tuple(Movie(*map(_field, values)) for values in header["movies"])
        regions = tuple(
            Region(position, name, size, tuple(genres))
            for position, (name, size, genres) in enumerate(header["regions"])
        )
        if "fame" not in arrays:  # format 1
            arrays = {**arrays, "fame": np.sqrt(arrays["rating_counts"] / arrays["rating_counts"].max())}
        catalogue = cls(
            header["name"],
            movies,
            regions,
            bundled_edition=header.get("bundled_edition"),
            **{key: arrays[key] for key in _ARRAYS if key in arrays},
        )
        # A catalogue keeps the id it was stored under, whatever format this code would write.
        catalogue.__dict__["id"] = header["id"]
        return catalogue

    @cached_property
    def _search(self) -> MovieSearch:
        return MovieSearch(self.movies)

    @cached_property
    def _subject_table(self) -> tuple[list[Subject], NDArray[np.float32]]:
        return subject_table(self.movies)

    def _stored(self) -> tuple[dict[str, Any], blob.Arrays]:
        header = {
            "name": self.name,
            "bundled_edition": self.bundled_edition,
            "movies": [_MOVIE_FIELDS(movie) for movie in self.movies],
            "regions": [(region.name, region.size, region.genres) for region in self.regions],
        }
        return header, self._arrays()

    def _arrays(self) -> blob.Arrays:
        return {name: array for name in _ARRAYS if (array := getattr(self, name)) is not None}


def _field(stored: Any) -> Any:
    """A movie's field from its JSON. Genres, names and keywords recur, so each is kept in memory once."""
    if isinstance(stored, list):
        return tuple(sys.intern(item) if isinstance(item, str) else item for item in stored)
    return stored
