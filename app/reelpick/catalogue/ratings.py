"""Puts a dataset in the build's own order and takes from it what a catalogue keeps of the ratings."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.dataset import Dataset

PANEL_RATERS = 4000
PANEL_RATINGS = 1_000_000
_PRIOR_RATINGS = 10
_STARS_WEIGHT = 1.5


def in_canonical_order(dataset: Dataset, min_ratings: int) -> Dataset:
    """The movies with enough ratings, best known first, and their raters in an order that ignores ids."""
    counts = np.bincount(dataset.stars.indices, minlength=len(dataset.movies)).tolist()

    def fame(position: int) -> tuple[int, str, int, list[str]]:
        movie = dataset.movies[position]
        return -counts[position], movie.title, movie.year or 0, sorted(movie.genres)

    kept = sorted((position for position, count in enumerate(counts) if count >= min_ratings), key=fame)
    stars = dataset.stars[:, np.array(kept, dtype=np.intp)]
    stars.sort_indices()
    # Sorting by a fingerprint of their ratings also shuffles the raters, so the first ones are a fair sample.
    fingerprints = 1e3 * np.asarray(stars @ np.random.default_rng(0).random(len(kept))) % 1
    active = np.flatnonzero(np.diff(stars.indptr))
    raters = active[np.argsort(fingerprints[active], kind="stable")]
    return Dataset(dataset.name, tuple(dataset.movies[position] for position in kept), stars[raters])


def shrunk_mean_stars(stars: "csr_array[np.float32]", counts: NDArray[np.int32]) -> NDArray[np.float64]:
    """Each movie's mean rating, drawn toward the overall mean where few people rated it."""
    totals = np.bincount(stars.indices, weights=stars.data, minlength=len(counts))
    overall = totals.sum() / counts.sum()
    return np.asarray((totals + _PRIOR_RATINGS * overall) / (counts + _PRIOR_RATINGS))


def merit_of(counts: NDArray[np.int32], mean_stars: NDArray[np.float64]) -> NDArray[np.float32]:
    """Rises with how many people saw a movie and with how well they rated it; 0 for the best."""
    merit = np.log(counts) + _STARS_WEIGHT * mean_stars
    return np.asarray(merit - merit.max(), dtype=np.float32)


def panel_of(stars: "csr_array[np.float32]") -> "csr_array[np.int8]":
    """The first raters, as many as the limits allow, with their ratings in tenths of a star."""
    fitting = int(np.searchsorted(stars.indptr, PANEL_RATINGS, side="right")) - 1
    sample = stars[: max(1, min(fitting, PANEL_RATERS))]
    tenths = np.rint(sample.data * 10).astype(np.int8)
    return csr_array((tenths, sample.indices, sample.indptr), shape=sample.shape)
