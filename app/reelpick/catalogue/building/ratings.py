"""Puts a dataset in the build's own order."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.dataset import Dataset


def rating_counts(stars: "csr_array[np.float32]") -> NDArray[np.int32]:
    return np.bincount(stars.indices, minlength=stars.shape[1]).astype(np.int32)


def in_canonical_order(dataset: Dataset, min_ratings: int) -> Dataset:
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
    fingerprints = 1e3 * np.asarray(stars @ np.random.default_rng(0).random(len(kept))) % 1
    active = np.flatnonzero(np.diff(stars.indptr))
    raters = active[np.argsort(fingerprints[active], kind="stable")]
    return Dataset(dataset.name, tuple(dataset.movies[position] for position in kept), stars[raters])
