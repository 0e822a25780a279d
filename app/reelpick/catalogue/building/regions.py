"""The paper's decision regions: some centroids, with each movie in its nearest few."""

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from reelpick.catalogue.building.embedding import unit_rows
from reelpick.catalogue.building.options import BuildError
from reelpick.catalogue.catalogue import RADIUS

_FITTED_POINTS = 20_000
_RESTARTS = 20
_LEAST_COSINE = 0.1


def clusters_of(
    points: NDArray[np.int16], weights: NDArray[np.float64], regions: int
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The centroids by k-means, from the heaviest down, and each movie's own."""
    from sklearn.cluster import KMeans

    distinct, point_of = np.unique(points, axis=0, return_inverse=True)
    if len(distinct) < regions:
        raise BuildError(
            f"ratings and genres tell only {len(distinct)} distinct movies apart among the {len(points):,} "
            f"kept, fewer than the {regions} regions: lower --regions or add ratings"
        )
    masses = np.bincount(point_of, weights=weights)
    heaviest = np.argsort(-masses, kind="stable")[:_FITTED_POINTS]
    clusters = KMeans(regions, n_init=_RESTARTS, random_state=0)
    with threadpool_limits(1):  # again, for the libraries that the import has loaded
        clusters.fit(distinct[heaviest].astype(np.float64), sample_weight=masses[heaviest])
        home = clusters.predict(distinct.astype(np.float64))[point_of]
    order = np.argsort(-np.bincount(home, weights=weights, minlength=regions), kind="stable")
    return clusters.cluster_centers_[order], np.argsort(order)[home]


def barred_from(examples: list[list[int]], has_genre: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """(movies, regions), true where a movie lacks a genre that all of the region's examples have.

    That keeps a name true: a sober drama lies near the documentaries, and is not one.
    """
    needed = np.array([has_genre[movies].all(axis=0) for movies in examples])
    return np.asarray((~has_genre @ needed.T) & has_genre.any(axis=1, keepdims=True))


def clusters_around(
    points: NDArray[np.int16], examples: list[list[int]], barred: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The centroids of those lists of movies, and each movie's nearest. An example stays with its own."""
    centroids = np.array([points[movies].mean(axis=0) for movies in examples])
    home = np.where(barred, -np.inf, points @ unit_rows(centroids).T).argmax(axis=1)
    for region, movies in enumerate(examples):
        home[movies] = region
    return centroids, home


def drawn_together(
    points: NDArray[np.int16], centroids: NDArray[np.float64], pull: float
) -> NDArray[np.int16]:
    """Each point, moved toward its own centroid.

    That opens gaps between the regions, so that fewer picks go on movies that straddle a border.
    """
    return np.rint(RADIUS * unit_rows(points + pull * centroids)).astype(np.int16)


def memberships(
    points: NDArray[np.int16],
    centroids: NDArray[np.float64],
    home: NDArray[np.intp],
    overlap: int,
    barred: NDArray[np.bool_] | None = None,
) -> tuple[NDArray[np.int16], NDArray[np.bool_]]:
    """Each movie's home, and (movies, regions) of the `overlap` nearest that it lies in.

    With `barred`, the regions have names to live up to, and take no movie that is barred or far away.
    """
    nearness = points @ unit_rows(centroids).T
    if barred is not None:
        nearness[barred | (nearness < _LEAST_COSINE * RADIUS)] = -np.inf
    nearness[np.arange(len(points)), home] = np.inf
    nearest = np.argsort(-nearness, axis=1, kind="stable")[:, :overlap]
    membership = np.zeros(nearness.shape, dtype=np.bool_)
    np.put_along_axis(membership, nearest, True, axis=1)
    membership &= nearness > -np.inf
    # Movies at the same point must share their regions, because no pair could ever tell them apart.
    _, first, point_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    return home[first[point_of]].astype(np.int16), membership[first[point_of]]
