"""The catalogue that ships with Reelpick: the movies that have a note, with their bundled ratings."""

import hashlib
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from reelpick.assets import BUNDLED_RATINGS, EVENINGS, NOTES, SUBJECTS
from reelpick.catalogue.building.build import BuildOptions, build_catalogue
from reelpick.catalogue.building.notes import bundled_notes
from reelpick.catalogue.catalogue import Catalogue
from reelpick.catalogue.movies import Dataset, Movie
from reelpick.progress import Progress, silent

NAME, RATINGS_ONLY_NAME = "bundled", "bundled, ratings only"
_RECIPE = b"2"  # raise it when a change to the build should reach existing installs
# Format 1 did not mark its bundled catalogue: its name, movies, ratings, regions and k.
_FIRST_BUNDLED = ("ml-latest-small-2016", 2245, 81915, 16, 3)


def bundled_dataset(progress: Progress = silent) -> Dataset:
    from reelpick.catalogue.sources import read_source  # workers never build, and are spared PyArrow

    rated = read_source(BUNDLED_RATINGS, progress=progress).dataset
    noted = {note.movie.id: note.movie for note in bundled_notes()}
    columns = [at for at, movie in enumerate(rated.movies) if movie.id in noted]
    listed = {movie.id: _corrected(movie, noted[movie.id]) for movie in rated.movies if movie.id in noted}
    unlisted = [movie for movie in noted.values() if movie.id not in listed]
    unrated = csr_array((rated.stars.shape[0], len(unlisted)), dtype=np.float32)
    stars = hstack([rated.stars[:, np.array(columns)], unrated], format="csr")
    return Dataset(NAME, (*listed.values(), *unlisted), stars, always_kept=frozenset(noted))


def _corrected(movie: Movie, noted: Movie) -> Movie:
    """MovieLens has some working titles and misprints, such as "Star Trek 3" for Star Trek Beyond."""
    others = (title for title in (movie.title, *movie.other_titles) if title != noted.title)
    imdb_id = noted.imdb_id or movie.imdb_id  # IMDb has renumbered a few
    return replace(movie, title=noted.title, year=noted.year, other_titles=tuple(others), imdb_id=imdb_id)


def bundled_catalogue(progress: Progress = silent) -> Catalogue:
    built = build_catalogue(bundled_dataset(progress), progress=progress)
    return replace(built, bundled_edition=current_fingerprint())


def ratings_only_catalogue(progress: Progress = silent) -> Catalogue:
    """The paper's recipe on the bundled ratings."""
    built = build_catalogue(bundled_dataset(progress), BuildOptions(ratings_only=True), progress)
    return replace(built, name=RATINGS_ONLY_NAME, bundled_edition=current_fingerprint())


def current_fingerprint() -> str:
    """Changes when a note, a subject or an evening does."""
    files = b"".join(path.read_bytes() for path in (NOTES, SUBJECTS, EVENINGS))
    return hashlib.sha256(_RECIPE + files).hexdigest()[:16]


def is_outdated(catalogue: Catalogue) -> bool:
    """Whether it is a bundled catalogue other than today's. One that an operator built is not."""
    if catalogue.bundled_edition:
        return catalogue.bundled_edition != current_fingerprint()
    sizes = len(catalogue.movies), int(catalogue.rating_counts.sum()), len(catalogue.regions), catalogue.k
    return (catalogue.name, *sizes) == _FIRST_BUNDLED and not any(m.imdb_id for m in catalogue.movies)
