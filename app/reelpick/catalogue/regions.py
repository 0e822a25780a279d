"""The paper's decision regions: k-means centroids, with each movie in its nearest few."""

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.options import BuildError, BuildOptions

_FITTED_POINTS = 20_000
_RESTARTS = 20


def nearest_regions(
    points: NDArray[np.int16], weights: NDArray[np.float64], options: BuildOptions
) -> NDArray[np.int16]:
    """(movies, overlap), nearest first; regions are numbered from the heaviest down.

    Movies at the same point get the same regions, because no pair could ever tell them apart.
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
    distances = clusters.transform(distinct.astype(np.float64))
    region_masses = np.bincount(distances.argmin(axis=1), weights=masses, minlength=options.regions)
    distances = distances[:, np.argsort(-region_masses, kind="stable")]
    return np.argsort(distances, axis=1, kind="stable")[point_of, : options.overlap].astype(np.int16)
