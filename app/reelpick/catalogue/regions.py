"""The paper's decision regions: k-means centroids, with each movie in its nearest few."""

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.catalogue import RADIUS
from reelpick.catalogue.embedding import unit_rows
from reelpick.catalogue.options import BuildError, BuildOptions

_FITTED_POINTS = 20_000
_RESTARTS = 20
_PULL = 0.7


def gather_into_regions(
    points: NDArray[np.int16], weights: NDArray[np.float64], options: BuildOptions
) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    """The points, each drawn toward its centroid, and their (movies, overlap) regions, nearest first.

    The pull opens gaps between the regions, so that fewer picks go on movies that straddle a border.
    Regions are numbered from the heaviest down.
    """
    from sklearn.cluster import KMeans

    distinct, point_of = np.unique(points, axis=0, return_inverse=True)
    if len(distinct) < options.regions:
        raise BuildError(
            f"ratings and genres tell only {len(distinct)} distinct movies apart among the {len(points):,} "
            f"kept, fewer than the {options.regions} regions: lower --regions or add ratings"
        )
    masses = np.bincount(point_of, weights=weights)
    heaviest = np.argsort(-masses, kind="stable")[:_FITTED_POINTS]
    clusters = KMeans(options.regions, n_init=_RESTARTS, random_state=0)
    clusters.fit(distinct[heaviest].astype(np.float64), sample_weight=masses[heaviest])
    home = clusters.predict(distinct.astype(np.float64))[point_of]
    order = np.argsort(-np.bincount(home, weights=weights, minlength=options.regions), kind="stable")
    centroids, home = clusters.cluster_centers_[order], np.argsort(order)[home]

    gathered = np.rint(RADIUS * unit_rows(points + _PULL * centroids[home])).astype(np.int16)
    nearness = gathered @ unit_rows(centroids).T
    nearness[np.arange(len(points)), home] = np.inf
    nearest = np.argsort(-nearness, axis=1, kind="stable")[:, : options.overlap].astype(np.int16)
    # Movies at the same point must share their regions, because no pair could ever tell them apart.
    _, first, point_of = np.unique(gathered, axis=0, return_index=True, return_inverse=True)
    return gathered, nearest[first[point_of]]
