"""Ratings to catalogue, step by step. scikit-learn is imported only when a step needs it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from reelpick.catalogue.building.embedding import (
    TASTE_FACTORS,
    TASTE_FACTORS_WITH_NOTES,
    embed,
    embed_ratings,
    embed_with_notes,
    taste_factors,
)
from reelpick.catalogue.building.evenings import evenings_among
from reelpick.catalogue.building.fame import fame_of, mean_stars_of, merit_of
from reelpick.catalogue.building.map_layout import map_positions
from reelpick.catalogue.building.notes import Note, bundled_notes
from reelpick.catalogue.building.options import (
    EVENINGS_OVERLAP,
    USUAL_OVERLAP,
    USUAL_REGIONS,
    BuildError,
    BuildOptions,
)
from reelpick.catalogue.building.ratings import in_canonical_order, rating_counts
from reelpick.catalogue.building.region_names import distinct_names, profile_of
from reelpick.catalogue.building.regions import (
    barred_from,
    clusters_around,
    clusters_of,
    drawn_together,
    memberships,
)
from reelpick.catalogue.catalogue import Catalogue, Region
from reelpick.catalogue.dataset import Dataset, Movie
from reelpick.catalogue.genres import genre_table
from reelpick.catalogue.lookup.matching import paired
from reelpick.progress import Progress, silent

_DEFAULTS = BuildOptions()
_PULL, _EVENINGS_PULL = 0.7, 0.25  # more would cost a movie its true neighbours in other regions
_FEWEST_NOTES = 100  # fewer cannot teach the build about the other movies, so they are only shown


def build_catalogue(
    dataset: Dataset, options: BuildOptions = _DEFAULTS, progress: Progress = silent
) -> Catalogue:
    """The same dataset and options give the same catalogue, whatever the ids and the order of the rows."""
    progress("Choosing the movies", 0)
    if options.ratings_only:
        dataset = replace(dataset, always_kept=frozenset())
    dataset = in_canonical_order(dataset, options.min_ratings)
    if len(dataset.movies) < (regions := options.regions or USUAL_REGIONS):
        raise BuildError(
            f"only {len(dataset.movies)} movies have {options.min_ratings} or more ratings, fewer than the "
            f"{regions} regions: lower --regions or --min-ratings"
        )
    # Threads would add up floats in an order that varies from run to run.
    with threadpool_limits(1):
        return _build(*_best_known_first(dataset, options), options, progress)


def _best_known_first(dataset: Dataset, options: BuildOptions) -> tuple[Dataset, Sequence[Note | None]]:
    """The dataset with its notes written on, and the note that the build goes by for each movie."""
    every = bundled_notes()
    matches = paired(dataset.movies, [note.movie for note in every])
    notes = [every[matches[at]] if at in matches else None for at in range(len(dataset.movies))]
    movies: list[Movie] = [
        note.written_on(movie) if note else movie for movie, note in zip(dataset.movies, notes, strict=True)
    ]
    if options.ratings_only or len(matches) < _FEWEST_NOTES:
        return Dataset(dataset.name, tuple(movies), dataset.stars), [None] * len(movies)
    counts = rating_counts(dataset.stars)
    order = np.lexsort((-mean_stars_of(dataset.stars, counts, notes), -fame_of(counts, notes)))
    ordered = Dataset(dataset.name, tuple(movies[at] for at in order), dataset.stars[:, order])
    return ordered, [notes[at] for at in order]


def _build(
    dataset: Dataset, notes: Sequence[Note | None], options: BuildOptions, progress: Progress
) -> Catalogue:
    movies, stars = dataset.movies, dataset.stars
    counts = rating_counts(stars)
    fame, mean_stars = fame_of(counts, notes), mean_stars_of(stars, counts, notes)
    genres, has_genre = genre_table(movies)

    progress("Embedding the movies", 0)
    taste = taste_factors(stars, TASTE_FACTORS_WITH_NOTES if any(notes) else TASTE_FACTORS)
    if any(notes):
        points, wishes, traits = embed_with_notes(taste, counts, has_genre, movies, fame)
    elif options.ratings_only:
        points, wishes, traits = embed_ratings(taste, fame)
    else:
        points, wishes, traits = embed(taste, has_genre, fame)

    progress("Finding the regions", 0)
    # Without genres, nothing would keep a crime movie out of "Westerns".
    evenings = [] if options.regions or has_genre.any(axis=1).mean() < 0.5 else evenings_among(notes)
    if examples := [evening.examples for evening in evenings]:
        barred = barred_from(examples, has_genre)
        centroids, nearest = clusters_around(points, examples, barred)
        points = drawn_together(points, centroids[nearest], _EVENINGS_PULL)
        home, membership = memberships(
            points, centroids, nearest, options.overlap or EVENINGS_OVERLAP, barred
        )
    else:
        centroids, nearest = clusters_of(points, fame, options.regions or USUAL_REGIONS)
        points = drawn_together(points, centroids[nearest], _PULL)
        home, membership = memberships(points, centroids, nearest, options.overlap or USUAL_OVERLAP)

    progress("Naming the regions and drawing the map", 0)
    profiles = [
        profile_of(np.flatnonzero(home == region), movies, genres, has_genre, fame, mean_stars)
        for region in range(len(centroids))
    ]
    names = [evening.name for evening in evenings] or distinct_names(profiles)
    regions = tuple(
        Region(region, name, int(membership[:, region].sum()), profiles[region].genres)
        for region, name in enumerate(names)
    )
    return Catalogue(
        name=dataset.name,
        movies=movies,
        regions=regions,
        points=points,
        membership=membership,
        home_region=home,
        rating_counts=counts,
        merit=merit_of(fame, mean_stars),
        map_xy=map_positions(points, home, len(regions)),
        fame=fame,
        wishes=wishes,
        traits=traits,
    )
