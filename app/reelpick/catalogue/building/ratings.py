"""What the ratings and the notes say of each movie: whether it is kept, how well known and how well liked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.building.notes import Note
from reelpick.catalogue.catalogue import FAME_WEIGHT, STARS_WEIGHT
from reelpick.catalogue.movies import Dataset

Floats = NDArray[np.float64]

_AVERAGE_RATINGS = 10  # a movie's mean is shrunk by this many average ratings
_NOTE_RATINGS = 100  # a note's `liked` counts as this many ratings
_FAME_PER_POINT = 1.4  # each point of `known` stands for this many times the people


def rating_counts(stars: "csr_array[np.float32]") -> NDArray[np.int32]:
    return np.bincount(stars.indices, minlength=stars.shape[1]).astype(np.int32)


def kept_and_sorted(dataset: Dataset, min_ratings: int) -> Dataset:
    """The movies with enough ratings, most rated first, and their raters in an order that ignores ids."""
    counts = rating_counts(dataset.stars).tolist()

    def rank(position: int) -> tuple[int, str, int, list[str]]:
        movie = dataset.movies[position]
        return -counts[position], movie.title, movie.year or 0, sorted(movie.genres)

    kept = [
        position
        for position, movie in enumerate(dataset.movies)
        if counts[position] >= min_ratings or movie.id in dataset.always_kept
    ]
    kept.sort(key=rank)
    stars = dataset.stars[:, np.array(kept, dtype=np.intp)]
    stars.sort_indices()
    # A rater is placed by a number that depends only on their ratings.
    fingerprints = 1e3 * np.asarray(stars @ np.random.default_rng(0).random(len(kept))) % 1
    active = np.flatnonzero(np.diff(stars.indptr))
    raters = active[np.argsort(fingerprints[active], kind="stable")]
    return Dataset(dataset.name, tuple(dataset.movies[position] for position in kept), stars[raters])


def best_known_first(dataset: Dataset, notes: Sequence[Note | None]) -> tuple[Dataset, list[Note | None]]:
    """Both in order of fame. Of two movies that are as well known, the better liked comes first."""
    counts = rating_counts(dataset.stars)
    order = np.lexsort((-mean_stars_of(dataset.stars, counts, notes), -fame_of(counts, notes)))
    movies = tuple(dataset.movies[at] for at in order)
    return Dataset(dataset.name, movies, dataset.stars[:, order]), [notes[at] for at in order]


def fame_of(counts: NDArray[np.int32], notes: Sequence[Note | None]) -> Floats:
    """In proportion to how many people know each movie; 1 for the best known."""
    fame = np.sqrt(counts)
    known = _scale([note.known if note else None for note in notes])
    noted = ~np.isnan(known)
    if noted.any():
        # A movie without a note gets the score that is usual for its number of ratings, less one: notes
        # are written for the movies that people still know.
        log_counts = np.log1p(counts)
        slope, base = _line(log_counts[noted & (counts > 0)], known[noted & (counts > 0)])
        fame = _FAME_PER_POINT ** np.where(noted, known, base + slope * log_counts - 1)
    return np.asarray(fame / fame.max())


def mean_stars_of(
    stars: "csr_array[np.float32]", counts: NDArray[np.int32], notes: Sequence[Note | None]
) -> Floats:
    """Each movie's mean rating, drawn toward what its note suggests, or else toward the overall mean."""
    totals = np.bincount(stars.indices, weights=stars.data, minlength=len(counts))
    expected = np.full(len(counts), totals.sum() / counts.sum())
    liked = _scale([note.liked if note else None for note in notes])
    noted = ~np.isnan(liked)
    if (rated := noted & (counts >= _AVERAGE_RATINGS)).any():
        slope, base = _line(liked[rated], totals[rated] / counts[rated])
        expected[noted] = base + slope * liked[noted]
    weights = np.where(noted, _NOTE_RATINGS, _AVERAGE_RATINGS)
    return np.asarray((totals + weights * expected) / (counts + weights))


def merit_of(fame: Floats, mean_stars: Floats) -> NDArray[np.float32]:
    """Rises with how many people know a movie and with how well they like it; 0 for the best."""
    merit = FAME_WEIGHT * np.log(fame) + STARS_WEIGHT * mean_stars
    return np.asarray(merit - merit.max(), dtype=np.float32)


def _scale(scores: Sequence[int | None]) -> Floats:
    return np.array([np.nan if score is None else score for score in scores], dtype=np.float64)


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    """The slope and intercept of the least-squares line, with the slope kept above zero."""
    slope = max(float(np.mean((x - x.mean()) * y) / (x.var() + 1e-9)), 1e-3)
    return slope, float(y.mean() - slope * x.mean())
