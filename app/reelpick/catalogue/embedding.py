"""Places the movies on a sphere, near each other when the same people like them and their genres agree."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.catalogue import RADIUS

_TASTE_FACTORS = 20
_CROWD_FACTORS = 32
_DIMENSIONS = 16
_GENRE_SHARE = 0.62


def unit_rows(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12))


def taste_factors(stars: "csr_array[np.float32]") -> NDArray[np.float64]:
    """(movies, factors) of unit length, from who liked what, with popularity divided out."""
    from sklearn.utils.extmath import randomized_svd

    # Having seen a movie says a little even when the rating is low.
    liking = np.maximum(stars.data - 2.5, 0) + np.float32(0.1)
    matrix = csr_array((liking, stars.indices, stars.indptr), shape=stars.shape)
    by_rater, by_movie = matrix.sum(axis=1), matrix.sum(axis=0)
    matrix.data /= np.repeat(np.sqrt(by_rater), np.diff(matrix.indptr))
    matrix.data /= np.sqrt(by_movie)[matrix.indices]
    rank = min(_TASTE_FACTORS + 1, *matrix.shape)
    raters, strengths, _ = randomized_svd(matrix, rank, n_iter=5, random_state=0)
    # The first factor is only popularity, and the weakest of a small matrix are rounding noise.
    telling = np.flatnonzero(strengths > 1e-3)[1:]
    factors = (matrix.T @ raters[:, telling]).astype(np.float64)
    factors[np.linalg.norm(factors, axis=1) < 1e-5] = 0
    return unit_rows(factors)


def crowd_factors(stars: "csr_array[np.float32]") -> NDArray[np.float32]:
    """(movies, factors), whose dot products are a smoothed cosine between two movies' ratings."""
    from sklearn.utils.extmath import randomized_svd

    lengths = np.sqrt(np.bincount(stars.indices, weights=stars.data**2)).astype(np.float32)
    # The square root lets the well-known movies, whose cosines are the surest, decide the axes.
    matrix = csr_array(
        (stars.data / np.sqrt(lengths)[stars.indices], stars.indices, stars.indptr), stars.shape
    )
    raters, _, _ = randomized_svd(matrix, min(_CROWD_FACTORS, *matrix.shape), n_iter=2, random_state=0)
    return np.asarray(stars.T @ raters / lengths[:, None], dtype=np.float32)


def embed(
    taste: NDArray[np.float64], has_genre: NDArray[np.bool_], weights: NDArray[np.float64]
) -> NDArray[np.int16]:
    """(movies, dimensions), of length RADIUS."""
    rarity = np.log(len(has_genre) / np.maximum(has_genre.sum(axis=0), 1))
    joined = np.hstack(
        [np.sqrt(1 - _GENRE_SHARE) * taste, np.sqrt(_GENRE_SHARE) * unit_rows(has_genre * rarity)]
    )
    joined -= np.average(joined, axis=0, weights=weights)
    _, axes = np.linalg.eigh((joined.T * weights) @ joined)
    return np.rint(RADIUS * unit_rows(joined @ axes[:, ::-1][:, :_DIMENSIONS])).astype(np.int16)
