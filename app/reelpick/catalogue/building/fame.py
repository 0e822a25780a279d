"""How well known and how well liked each movie is: today, by its note, or else by its ratings."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.building.notes import Note
from reelpick.catalogue.catalogue import FAME_WEIGHT, STARS_WEIGHT

Floats = NDArray[np.float64]

_AVERAGE_RATINGS = 10  # a movie's mean is shrunk by this many average ratings
_NOTE_RATINGS = 100  # a note's `liked` counts as this many ratings
_FAME_PER_POINT = 1.4  # each point of `known` stands for this many times the people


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
    """The slope and intercept of the least-squares line, which is not let fall."""
    slope = max(float(np.mean((x - x.mean()) * y) / (x.var() + 1e-9)), 1e-3)
    return slope, float(y.mean() - slope * x.mean())
