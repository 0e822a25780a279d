"""The paper's MovieLens problem: SVD, k-means, the nearest centroids, and pairs of movies as tests."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import svds
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from reelpick.catalogue.movies import Dataset
from reelpick.engine import Problem
from reelpick.engine.arrays import Floats, Mask
from reelpick.errors import ReelpickError

DIMENSIONS = 10


@dataclass(frozen=True)
class Setting:
    regions: int
    overlap: int
    """The number of nearest centroids that a movie is assigned to: the paper's alpha, and k - 1."""

    def __str__(self) -> str:
        return f"{self.regions} regions, k = {self.overlap + 1}"


def embed(dataset: Dataset, *, scaled: bool = False) -> Floats:
    """(movies, 10): the right singular vectors of the raw ratings, `scaled` by the singular values or not."""
    ratings = dataset.stars.astype(np.float64)
    too_few = ReelpickError(f"{dataset.name} has too few different raters or movies for {DIMENSIONS} factors")
    if min(ratings.shape) <= DIMENSIONS:
        raise too_few
    raters, strengths, _ = svds(ratings, DIMENSIONS, rng=np.random.default_rng(0))
    if strengths.min() < 1e-6 * strengths.max():
        raise too_few
    # Projecting gives movies with the same ratings the very same point, so rounding cannot separate them.
    points: Floats = ratings.T @ raters
    return (points if scaled else points / strengths)[:, np.argsort(-strengths)]


def cluster(points: Floats, setting: Setting, seed: int) -> tuple[Floats, Mask]:
    """The centroids, and which of them are among each movie's nearest."""
    if len(np.unique(points, axis=0)) < setting.regions:
        raise ReelpickError(f"there are too few different movies for {setting.regions} regions")
    with threadpool_limits(1):  # threads would sum in an order of their own
        centroids = KMeans(setting.regions, n_init=10, random_state=seed).fit(points).cluster_centers_
    ranks = cdist(points, centroids).argsort(axis=1).argsort(axis=1)
    return centroids, ranks < setting.overlap


def compare_with_pairs(points: Floats, pairs: int, seed: int) -> Mask:
    """(movies, pairs): whether each movie is closer to the second of two different random movies."""
    generator = np.random.default_rng(seed)
    left = generator.integers(len(points), size=pairs)
    right = (left + generator.integers(1, len(points), size=pairs)) % len(points)
    return cdist(points, points[right], "sqeuclidean") < cdist(points, points[left], "sqeuclidean")


def movie_problem(points: Floats, setting: Setting, pairs: int, seed: int) -> Problem:
    return Problem(
        np.ones(len(points)), cluster(points, setting, seed)[1], compare_with_pairs(points, pairs, seed)
    )
