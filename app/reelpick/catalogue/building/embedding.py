"""Places the movies on a sphere, near each other when their admirers, genres, moods and subjects agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from reelpick.catalogue.building.ratings import rating_counts
from reelpick.catalogue.catalogue import RADIUS
from reelpick.catalogue.movies import Movie
from reelpick.catalogue.subjects import subject_table

_FACTORS, _FACTORS_WITH_NOTES = 20, 40
_HALF_TRUSTED = 15  # with this many ratings, a movie's taste is half its own and half an estimate
_FEW_RATERS = 1000
_DIMENSIONS, _DIMENSIONS_WITH_NOTES = 16, 32
_SHARES = (0.38, 0.62)  # of taste and genres
_SHARES_WITH_NOTES = (0.2, 0.2, 0.35, 0.25)  # of taste, genres, moods and subjects
_GENRE_WISH = 0.6  # the weight of genres beside moods, in what a visitor wants
_LONGEST_TRAITS = 1.15  # times the mean
_RIDGE = 1.0


class Embedding(NamedTuple):
    points: NDArray[np.int16]  # (movies, dimensions), of length RADIUS
    wishes: NDArray[np.float32] | None = None  # see Catalogue
    traits: NDArray[np.float32] | None = None


def embed_ratings(stars: "csr_array[np.float32]", fame: NDArray[np.float64]) -> Embedding:
    """The paper's recipe."""
    return Embedding(_joined((_taste_factors(stars, _FACTORS),), (1,), fame, _DIMENSIONS))


def embed_with_genres(
    stars: "csr_array[np.float32]", fame: NDArray[np.float64], has_genre: NDArray[np.bool_]
) -> Embedding:
    parts = _taste_factors(stars, _FACTORS), _weighted_by_rarity(has_genre)
    return Embedding(_joined(parts, _SHARES, fame, _DIMENSIONS))


def embed_with_notes(
    stars: "csr_array[np.float32]",
    fame: NDArray[np.float64],
    has_genre: NDArray[np.bool_],
    movies: Sequence[Movie],
) -> Embedding:
    """What a movie lacks of taste, moods and subjects is estimated from the rest."""
    taste, counts = _taste_factors(stars, _FACTORS_WITH_NOTES), rating_counts(stars)
    genres = _weighted_by_rarity(has_genre)
    trust = (counts / (counts + _HALF_TRUSTED))[:, None]
    taste_and_genres = np.hstack([trust * taste, genres])

    noted = np.array([movie.moods is not None for movie in movies])
    labels = np.array([movie.moods for movie in movies if movie.moods is not None], dtype=np.float64)
    # One scale for all moods, because the labels' anchors already make a point the same size on each.
    labels -= np.average(labels, axis=0, weights=fame[noted])
    labels /= max(np.linalg.norm(labels, axis=1).mean(), 1e-9)
    moods = _completed(labels, noted, taste_and_genres)

    centrality = subject_table(movies)[1]
    has_subjects = np.asarray(centrality.any(axis=1))
    subjects = _completed(_weighted_by_rarity(centrality)[has_subjects], has_subjects, taste_and_genres)

    labels_and_genres = np.hstack([unit_rows(moods), genres, subjects])
    taste = unit_rows(trust * taste + (1 - trust) * _estimated(taste, trust[:, 0], labels_and_genres))
    parts = (taste, genres, unit_rows(moods), subjects)
    points = _joined(parts, _SHARES_WITH_NOTES, fame, _DIMENSIONS_WITH_NOTES)

    # Someone in a movie's mood wants more of what it has, and does not mind about what it lacks.
    wishes = np.hstack([unit_rows(np.maximum(moods, 0)), _GENRE_WISH * genres])
    # Without a cap, the few movies that have a lot of everything would top every shelf.
    lengths = np.linalg.norm(moods, axis=1, keepdims=True)
    traits = np.hstack([unit_rows(moods) * np.minimum(lengths, _LONGEST_TRAITS), genres])
    traits -= np.average(traits, axis=0, weights=fame)
    traits /= max(float(np.average((wishes * traits).sum(axis=1), weights=fame)), 1e-9)
    return Embedding(points, wishes.astype(np.float32), traits.astype(np.float32))


def unit_rows(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12))


def _taste_factors(stars: "csr_array[np.float32]", count: int) -> NDArray[np.float64]:
    """(movies, factors) of unit length, from who liked what, with popularity divided out."""
    # Having seen a movie says a little even when the rating is low.
    liking = np.maximum(stars.data - 2.5, 0) + np.float32(0.1)
    matrix = csr_array((liking, stars.indices, stars.indptr), shape=stars.shape)
    by_rater, by_movie = matrix.sum(axis=1), matrix.sum(axis=0)
    matrix.data /= np.repeat(np.sqrt(by_rater), np.diff(matrix.indptr))
    matrix.data /= np.sqrt(by_movie)[matrix.indices]
    rank = min(count + 1, *matrix.shape)
    raters, strengths = _leading_raters(matrix, rank)
    # The first factor is only popularity, and the weakest of a small matrix are rounding noise.
    telling = np.flatnonzero(strengths > 1e-3)[1:]
    factors = (matrix.T @ raters[:, telling]).astype(np.float64)
    factors[np.linalg.norm(factors, axis=1) < 1e-5] = 0
    return unit_rows(factors)


def _leading_raters(
    matrix: "csr_array[np.float32]", rank: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The left singular vectors and their values. Few raters spare the first start scikit-learn's import."""
    if matrix.shape[0] <= _FEW_RATERS:
        rows = matrix.astype(np.float64)
        squares, vectors = np.linalg.eigh((rows @ rows.T).toarray())
        return vectors[:, ::-1][:, :rank], np.sqrt(squares[::-1][:rank].clip(0))
    from sklearn.utils.extmath import randomized_svd

    with threadpool_limits(1):  # the build's own limit misses the libraries that this import loads
        vectors, strengths, _ = randomized_svd(matrix, rank, n_iter=5, random_state=0)
    return vectors, strengths


def _weighted_by_rarity(has: NDArray[np.bool_] | NDArray[np.float32]) -> NDArray[np.float64]:
    """(movies, genres or subjects) of unit length, in which the rare ones weigh more."""
    rarity = np.log(len(has) / np.maximum(np.count_nonzero(has, axis=0), 1))
    return unit_rows(has * rarity)


def _completed(
    values: NDArray[np.float64], known: NDArray[np.bool_], features: NDArray[np.float64]
) -> NDArray[np.float64]:
    """A row for every movie: its own of `values` if it is `known`, and otherwise an estimate."""
    rows = np.zeros((len(known), values.shape[1]))
    rows[known] = values
    if not known.all():
        rows[~known] = _estimated(rows, known.astype(np.float64), features)[~known]
    return rows


def _estimated(
    values: NDArray[np.float64], weights: NDArray[np.float64], features: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Each movie's `values` as a weighted ridge regression on `features` has them."""
    features = np.column_stack([features, np.ones(len(features))])
    taught = features.T * weights
    slopes = np.linalg.solve(taught @ features + _RIDGE * np.eye(len(taught)), taught @ values)
    return np.asarray(features @ slopes)


def _joined(
    parts: Sequence[NDArray[np.float64]], shares: Sequence[float], fame: NDArray[np.float64], dimensions: int
) -> NDArray[np.int16]:
    """The parts side by side, each with its share of the variance, reduced to their principal axes."""
    joined = np.hstack([np.sqrt(share) * part for part, share in zip(parts, shares, strict=True)])
    joined -= np.average(joined, axis=0, weights=fame)
    _, axes = np.linalg.eigh((joined.T * fame) @ joined)
    return np.rint(RADIUS * unit_rows(joined @ axes[:, ::-1][:, :dimensions])).astype(np.int16)
