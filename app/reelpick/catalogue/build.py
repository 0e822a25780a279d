"""Ratings to catalogue, step by step. scikit-learn is imported only when a step needs it."""

import numpy as np
from threadpoolctl import threadpool_limits

from reelpick.catalogue.catalogue import Catalogue, Region
from reelpick.catalogue.dataset import Dataset
from reelpick.catalogue.embedding import crowd_factors, embed, taste_factors
from reelpick.catalogue.genres import genre_table
from reelpick.catalogue.layout import map_positions
from reelpick.catalogue.names import distinct_names, profile_of
from reelpick.catalogue.options import BuildError, BuildOptions
from reelpick.catalogue.ratings import in_canonical_order, merit_of, panel_of, shrunk_mean_stars
from reelpick.catalogue.regions import gather_into_regions
from reelpick.progress import Progress, silent

_DEFAULTS = BuildOptions()


def build_catalogue(
    dataset: Dataset, options: BuildOptions = _DEFAULTS, progress: Progress = silent
) -> Catalogue:
    """The same dataset and options give the same catalogue, whatever the ids and the order of the rows."""
    progress("Choosing the movies", 0)
    dataset = in_canonical_order(dataset, options.min_ratings)
    if len(dataset.movies) < options.regions:
        raise BuildError(
            f"only {len(dataset.movies)} movies have {options.min_ratings} or more ratings, fewer than the "
            f"{options.regions} regions: lower --regions or --min-ratings"
        )
    import sklearn.cluster  # noqa: F401  (its thread pool must be loaded before it can be limited)

    # Threads would add up floats in an order that varies from run to run.
    with threadpool_limits(1):
        return _build(dataset, options, progress)


def _build(dataset: Dataset, options: BuildOptions, progress: Progress) -> Catalogue:
    movies, stars = dataset.movies, dataset.stars
    counts = np.bincount(stars.indices, minlength=len(movies)).astype(np.int32)
    weights = np.sqrt(counts)
    mean_stars = shrunk_mean_stars(stars, counts)
    genres, has_genre = genre_table(movies)

    progress("Embedding the movies", 0)
    points = embed(taste_factors(stars), has_genre, weights)
    crowds = crowd_factors(stars)

    progress("Finding the regions", 0)
    points, nearest = gather_into_regions(points, weights, options)
    home = nearest[:, 0].copy()
    membership = np.zeros((len(movies), options.regions), dtype=np.bool_)
    np.put_along_axis(membership, nearest, True, axis=1)

    progress("Naming the regions and drawing the map", 0)
    profiles = [
        profile_of(np.flatnonzero(home == region), movies, genres, has_genre, weights, mean_stars)
        for region in range(options.regions)
    ]
    regions = tuple(
        Region(region, name, int(membership[:, region].sum()), profiles[region].genres)
        for region, name in enumerate(distinct_names(profiles))
    )
    return Catalogue(
        name=dataset.name,
        movies=movies,
        regions=regions,
        points=points,
        crowds=crowds,
        membership=membership,
        home_region=home,
        rating_counts=counts,
        merit=merit_of(counts, mean_stars),
        map_xy=map_positions(points, home, options.regions),
        panel=panel_of(stars),
    )
